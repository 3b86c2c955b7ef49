//! A side's strings with all that depends on where it was configured taken out.

use super::Text;
use crate::analysis::Scope;
use crate::analysis::flags;
use crate::analysis::shell::Shell;
use crate::model::Str;
use crate::paths;
use crate::sorting::Sorting;

pub struct Neutral<'a> {
    scope: Scope<'a>,
    /// Each spelling of a root with what stands for it, the longest first.
    roots: Vec<(String, &'static str)>,
    /// The configuration's name, where the other side has another.
    configuration: Option<&'a str>,
    texts: Vec<Option<Text>>,
    words: Vec<Option<std::rc::Rc<[Text]>>>,
}

impl<'a> Neutral<'a> {
    pub fn new(scope: Scope<'a>, hides_configuration: bool) -> Self {
        let (build, index) = (scope.build, &scope.build.index);
        let home = |name| build.cache_value(name).unwrap_or_default();
        let named = [
            (build.source_root.as_str(), "<source>"),
            (home("CMAKE_HOME_DIRECTORY"), "<source>"),
            (&build.build_root, "<build>"),
            (home("CMAKE_CACHEFILE_DIR"), "<build>"),
            (&index.cmake_root, "<cmake-root>"),
            (&index.cmake_path, "<cmake>"),
            (&index.ctest_path, "<ctest>"),
            (&index.cpack_path, "<cpack>"),
        ];
        let mut roots = Vec::new();
        for (root, name) in named.into_iter().filter(|(root, _)| root.len() > 1) {
            roots.push((root.to_owned(), name));
            roots.extend((Shell::of(build) == Shell::Windows).then(|| (root.replace('/', "\\"), name)));
        }
        roots.order_by_key(|(root, _)| std::cmp::Reverse(root.len()));
        let configuration = Some(&build[scope.config.name]).filter(|name| hides_configuration && !name.is_empty());
        Self { scope, roots, configuration, texts: Vec::new(), words: Vec::new() }
    }

    pub fn text(&mut self, text: Str) -> Text {
        if let Some(Some(known)) = self.texts.get(text.index()) {
            return known.clone();
        }
        self.texts.resize(self.texts.len().max(text.index() + 1), None);
        let neutral = self.of(&self.scope.build[text]);
        self.texts[text.index()].insert(neutral).clone()
    }

    /// Words, because a root with a space in it changes a fragment's quoting.
    pub fn words(&mut self, fragment: Str) -> std::rc::Rc<[Text]> {
        if let Some(Some(known)) = self.words.get(fragment.index()) {
            return known.clone();
        }
        self.words.resize(self.words.len().max(fragment.index() + 1), None);
        let words = flags::words(self.scope.build, &self.scope.build[fragment]);
        // CMake pads an RPATH with colons, so that the install path fits in its place.
        let unpadded = words.iter().map(|word| if word.contains("-rpath") { word.trim_end_matches(':') } else { word });
        let neutral = unpadded.map(|word| self.of(word)).collect();
        self.words[fragment.index()].insert(neutral).clone()
    }

    /// A path that is relative to the source directory unless it is absolute.
    pub fn source(&self, path: Str) -> Text {
        let neutral = self.of(&self.scope.build.source_path(path));
        neutral.strip_prefix("<source>/").map_or(neutral.clone(), Text::from)
    }

    pub fn of(&self, text: &str) -> Text {
        let mut text = text.to_owned();
        for (root, name) in &self.roots {
            if may_hold(&text, root) {
                text = replace_root(&text, root, name);
            }
        }
        if text.contains("CMakeFiles") || self.configuration.is_some_and(|name| text.contains(name)) {
            let mut neutral = String::new();
            for segment in text.split_inclusive(['/', '\\', ':']) {
                let name = segment.trim_end_matches(['/', '\\', ':']);
                // A project can have a source folder named Debug.
                let is_of_source = neutral.rfind("<source>") > neutral.rfind("<build>");
                let is_folder = !is_of_source && (segment.ends_with(['/', '\\']) || neutral.contains("<build>"));
                neutral += match name {
                    _ if Some(name) == self.configuration && is_folder => "<config>",
                    // The folder of a custom command's rule file is a hash of an absolute path.
                    _ if neutral.ends_with("CMakeFiles/")
                        && name.len() >= 16
                        && name.bytes().all(|byte| byte.is_ascii_hexdigit()) =>
                    {
                        "<hash>"
                    }
                    _ => name,
                };
                neutral += &segment[name.len()..];
            }
            text = neutral.replace("/./", "/");
        }
        text.into()
    }
}

/// Setting up a real search takes longer than this on texts as short as paths.
fn may_hold(text: &str, root: &str) -> bool {
    let root = root.as_bytes();
    let last = root.len() - 1;
    text.as_bytes()
        .windows(root.len())
        .any(|part| part[last].eq_ignore_ascii_case(&root[last]) && part.eq_ignore_ascii_case(root))
}

/// Replaces `root` where it is a whole path or starts one, whatever option stands before it.
fn replace_root(text: &str, root: &str, name: &str) -> String {
    let folded = paths::has_drive(root).then(|| (text.to_ascii_lowercase(), root.to_ascii_lowercase()));
    let (haystack, needle) = folded.as_ref().map_or((text, root), |(text, root)| (text, root));
    let is_of_a_name = |c: char| c.is_alphanumeric() || "_-.+".contains(c);
    let (mut result, mut copied) = (String::new(), 0);
    for (at, _) in haystack.match_indices(needle) {
        let lead = text[..at].rsplit(|c: char| !is_of_a_name(c) && c != '/' && c != '>').next().unwrap_or_default();
        let starts_path = lead.is_empty()
            || (lead.starts_with(['-', '/'])
                && !lead[1..].contains('/')
                && (lead.starts_with('-') || folded.is_some()));
        if starts_path && !text[at + root.len()..].starts_with(is_of_a_name) {
            result = result + &text[copied..at] + name;
            copied = at + root.len();
        }
    }
    result + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::replace_root;

    #[test]
    fn a_root_is_replaced_only_where_a_path_starts_with_it() {
        for (text, root, expected) in [
            ("-I/src/inc;/src", "/src", "-I<r>/inc;<r>"),
            ("-Wl,-rpath,/src/a:/src/b", "/src", "-Wl,-rpath,<r>/a:<r>/b"),
            ("/usr/src/x /src2 lib/src <build>/src", "/src", "/usr/src/x /src2 lib/src <build>/src"),
            ("/Ic:/Src/é", "C:/src", "/I<r>/é"),
        ] {
            assert_eq!(replace_root(text, root, "<r>"), expected);
        }
    }
}
