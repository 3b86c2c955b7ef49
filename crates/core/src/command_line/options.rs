//! Groups compiler and linker options with their arguments, so that `-isystem dir` is treated as one setting.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

/// The style of command line that a build's compilers accept.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dialect {
    #[default]
    Gnu,
    /// cl, clang-cl and similar compilers, whose options may start with `/`.
    Msvc,
}

/// Options that forward their argument to another program.
static FORWARDING: Options = Options::new(
    "-Xanalyzer -Xarchive -Xassembler -Xcc -Xclang -Xcompiler -Xcuda-fatbinary -Xcuda-ptxas \
    -Xcudafe -Xfatbin -Xflang -Xfrontend -Xlinker -Xnvlink -Xopenmp-target -Xpreprocessor -Xptxas -Xswiftc -mllvm",
);

/// Options of clang and nvcc that take an argument in both dialects.
static WITH_ARGUMENT_EVERYWHERE: Options = Options::new(
    "--compiler-bindir --compiler-options --generate-code --linker-options -arch \
    -ccbin -code -gencode -include -include-pch -isystem -maxrregcount -target -x",
);

static WITH_ARGUMENT_IN_GNU: Options = Options::new(
    "--config --param --specs --sysroot -B -D -F -I -J -L -MF -MJ -MQ -MT -T -U \
    -allowable_client -aux-info -bundle_loader -compatibility_version -current_version -cxx-isystem -dumpbase \
    -dumpdir -e -exported_symbols_list -f -filelist -force_load -framework -gcc-toolchain -idirafter -iframework \
    -iframeworkwithsysroot -imacros -imultilib -install_name -iprefix -iquote -isysroot -isystem-after -ivfsoverlay \
    -iwithprefix -iwithprefixbefore -iwithsysroot -l -lazy_framework -lazy_library -lto_library -module-name \
    -multiply_defined -needed_framework -needed_library -o -order_file -reexport_framework -reexport_library \
    -resource-dir -rpath -sdk -specs -swift-version -u -umbrella -undefined -unexported_symbols_list \
    -weak_framework -weak_library -wrapper -z",
);

/// These are listed without their leading `/` or `-`.
static WITH_ARGUMENT_IN_MSVC: Options = Options::new(
    "AI D FI FU I Tc Tp U analyze:log analyze:plugin analyze:ruleset external:I \
    headerUnit headerUnit:angle headerUnit:quote ifcMap ifcOutput ifcSearchDir imsvc reference scanDependencies \
    sourceDependencies vctoolsdir winsdkdir winsysroot",
);

/// Options of the programs that the driver runs: the linker, and clang's front end.
static WITH_ARGUMENT_WHEN_FORWARDED: Options = Options::new(
    "--defsym --dynamic-linker --exclude-libs --out-implib --rpath --script \
    --undefined --version-script --wrap -Map -add-plugin -h -load -load_hidden -upward_library -m -plugin -rpath-link -soname",
);

/// A set of options, written with spaces between them.
struct Options {
    text: &'static str,
    set: OnceLock<FxHashSet<&'static str>>,
}

impl Options {
    const fn new(text: &'static str) -> Self {
        Self { text, set: OnceLock::new() }
    }

    fn has(&self, option: &str) -> bool {
        self.set.get_or_init(|| self.text.split(' ').collect()).contains(option)
    }
}

/// Whether the name is that of a library or an object file, on any platform.
pub fn is_library_file(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_ascii_lowercase();
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    matches!(extension, "a" | "dll" | "dylib" | "lib" | "o" | "obj" | "so" | "tbd")
        || name.contains(".so.")
        || path.contains(".framework/")
}

impl Dialect {
    /// Splits the arguments into groups: an option with its arguments, or any other argument on its own.
    pub fn options(self, mut arguments: &[String]) -> impl Iterator<Item = &[String]> {
        std::iter::from_fn(move || {
            let length = self.length_of_first(arguments)?.min(arguments.len());
            arguments.split_off(..length)
        })
    }

    /// For an MSVC-style linker, `/x/y.lib` is a file although it starts with a slash.
    pub fn is_option(self, word: &str) -> bool {
        let is_slash_option = || word.starts_with('/') && (word.contains(':') || !is_library_file(word));
        word.starts_with('-') || (self == Self::Msvc && is_slash_option())
    }

    /// Returns the `NAME` or `NAME=VALUE` that a `-D` option defines.
    pub fn defined_by(self, word: &str) -> Option<&str> {
        self.argument_of('D', word)
    }

    pub fn undefined_by(self, word: &str) -> Option<&str> {
        self.argument_of('U', word)
    }

    /// Whether a word asks the linker to search for a library, as do `-lm` and `-framework Cocoa`.
    pub fn searches_for_library(self, word: &str) -> bool {
        let option = word.split(' ').next().unwrap_or(word);
        let is_framework = option.starts_with('-') && option.ends_with("framework") && option != "-iframework";
        let is_other_option = option != "-l" && WITH_ARGUMENT_IN_GNU.has(option);
        self == Self::Gnu && (is_framework || (option.starts_with("-l") && !is_other_option))
    }

    /// Whether an option of the linker itself, as opposed to the compiler driver, takes a separate argument.
    pub fn linker_option_wants_argument(self, option: &str) -> bool {
        self == Self::Gnu && wants_argument_when_forwarded(option)
    }

    fn argument_of(self, letter: char, word: &str) -> Option<&str> {
        let option = word.strip_prefix('-').or_else(|| word.strip_prefix('/').filter(|_| self == Self::Msvc))?;
        Some(option.strip_prefix(letter)?.trim_start()).filter(|argument| !argument.is_empty())
    }

    fn length_of_first(self, arguments: &[String]) -> Option<usize> {
        let at = |position: usize| arguments.get(position).map_or("", String::as_str);
        let (option, next) = (arguments.first()?.as_str(), at(1));
        Some(match option {
            "-sectcreate" | "-sectalign" | "-segprot" => 4,
            // `-s NAME=VALUE` is an Emscripten setting. For any other driver, `-s` strips symbols.
            "-s" if next.starts_with(|c: char| c.is_ascii_uppercase()) && !is_library_file(next) => 2,
            // -Xlinker -rpath -Xlinker DIR
            _ if FORWARDING.has(option) && wants_argument_when_forwarded(next) && at(2) == option => 4,
            _ if FORWARDING.has(option) || option.starts_with("-Xarch_") => 2,
            // -Wl,-rpath -Wl,DIR
            _ if option.starts_with("-Wl,") => {
                let is_open = option.rsplit(',').next().is_some_and(wants_argument_when_forwarded);
                if is_open && next.starts_with("-Wl,") { 2 } else { 1 }
            }
            _ if self.wants_argument(option) || self.looks_like_long_option_and_value(option, next) => 2,
            _ => 1,
        })
    }

    fn wants_argument(self, option: &str) -> bool {
        WITH_ARGUMENT_EVERYWHERE.has(option)
            || match self {
                Self::Gnu => WITH_ARGUMENT_IN_GNU.has(option),
                Self::Msvc => option.strip_prefix(['/', '-']).is_some_and(|name| WITH_ARGUMENT_IN_MSVC.has(name)),
            }
    }

    /// Compilers for embedded targets have too many options like `--cpu Cortex-M4` to list them all.
    fn looks_like_long_option_and_value(self, option: &str, next: &str) -> bool {
        let is_value = !next.is_empty() && !next.starts_with('@') && !self.is_option(next) && !is_library_file(next);
        option.len() > 2 && option.starts_with("--") && !option.contains('=') && is_value
    }
}

fn wants_argument_when_forwarded(option: &str) -> bool {
    WITH_ARGUMENT_WHEN_FORWARDED.has(option) || Dialect::Gnu.wants_argument(option)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Bars separate the expected options in each line.
    #[test]
    fn options_keep_their_arguments() {
        for (dialect, line) in [
            (Dialect::Gnu, "-imacros /Data/settings.h|-z now|-T link.ld|--param ssp-buffer-size=4|-MD|-MT a.o|-Wall"),
            (Dialect::Gnu, "-Xclang -include-pch -Xclang a.pch|-Xclang -fno-pch-timestamp|-Xclang -ast-dump"),
            (Dialect::Gnu, "-Wl,-rpath -Wl,/lib|-Wl,-z,now|-Wl,--as-needed|-Xarch_arm64 -O3|-sectcreate a b c"),
            (Dialect::Gnu, "-s USE_SDL=2|-s|-O2|--cpu Cortex-M4|--coverage|libx.a|-include first.h|second.h"),
            (Dialect::Msvc, "-MT|/D A=1|/FI pch.h|-external:I dir|/W4|-Xclang -fno-pch-timestamp"),
        ] {
            let arguments = Vec::from_iter(line.split([' ', '|']).map(String::from));
            let options = Vec::from_iter(dialect.options(&arguments).map(|option| option.join(" ")));
            assert_eq!(options.join("|"), line);
        }
    }

    #[test]
    fn a_slash_starts_an_option_only_for_msvc() {
        assert_eq!([Dialect::Gnu, Dialect::Msvc].map(|dialect| dialect.defined_by("/DWIN32")), [None, Some("WIN32")]);
        assert!(Dialect::Msvc.is_option("/WHOLEARCHIVE:a.lib") && !Dialect::Msvc.is_option("/sdk/a.lib"));
    }
}
