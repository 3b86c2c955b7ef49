//! Searches the distinct names in a configuration, and ranks the matches.

use rustc_hash::FxHashMap;

use super::Scope;
use super::lists::filter::by_name;
use super::settings::effects::{self, EffectKind};
use super::settings::flags::{self, SettingKind};
use crate::model::{InstallerId, Str, TargetId};

#[derive(Default)]
pub struct SearchIndex {
    pub entries: Vec<Entry>,
    parts: usize,
}

pub struct Entry {
    pub text: String,
    pub subject: Subject,
    /// How often it occurs.
    pub uses: usize,
    folded: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Target(TargetId),
    Setting(SettingKind),
    Source,
    /// A rule, and the position of the path in it.
    Installed(InstallerId, usize),
    Cache(usize),
    CMakeFile,
}

/// What may stand before a colon to search one kind of thing. `type:` takes a target type.
pub const QUALIFIERS: [&str; 10] =
    ["target", "type", "source", "define", "include", "flag", "library", "install", "cache", "file"];

impl Subject {
    pub fn qualifier(self) -> &'static str {
        match self {
            Self::Target(_) => "target",
            Self::Setting(SettingKind::Define) => "define",
            Self::Setting(SettingKind::Include) => "include",
            Self::Setting(SettingKind::Flag) => "flag",
            Self::Setting(SettingKind::Library) => "library",
            Self::Source => "source",
            Self::Installed(..) => "install",
            Self::Cache(_) => "cache",
            Self::CMakeFile => "file",
        }
    }
}

impl SearchIndex {
    /// Adds whatever parts are still missing.
    pub fn finished(mut self, scope: Scope) -> Self {
        while self.parts < PARTS.len() {
            self.add_part(scope);
        }
        self
    }

    /// Lets the index be made a frame at a time.
    pub fn add_part(&mut self, scope: Scope) {
        let Some(part) = PARTS.get(self.parts) else { return };
        let mut entries = Vec::new();
        part(scope, &mut |subject, text, uses| {
            entries.push(Entry {
                text: text.to_owned(),
                subject,
                uses,
                folded: if text.is_ascii() { text.to_ascii_lowercase() } else { text.to_lowercase() },
            });
        });
        // Ties in a search keep this order.
        entries
            .sort_by(|a, b| by_name(&a.text, &b.text).then_with(|| a.subject.qualifier().cmp(b.subject.qualifier())));
        entries.dedup_by(|repeat, first| {
            let is_repeat = (repeat.subject, &repeat.text) == (first.subject, &first.text);
            first.uses += if is_repeat { repeat.uses } else { 0 };
            is_repeat
        });
        self.entries.append(&mut entries);
        self.parts += 1;
    }

    /// The targets that someone may have meant by a name that none has.
    pub fn targets_like(&self, scope: Scope, name: &str) -> Vec<TargetId> {
        const MAX_OFFERED: usize = 5;
        let stem = name.rsplit("::").next().unwrap_or(name).split('.').next().unwrap_or(name);
        let found = self.search(scope, &format!("target:{stem}")).into_iter();
        let target = |entry: usize| if let Subject::Target(id) = self.entries[entry].subject { Some(id) } else { None };
        found.filter_map(target).take(MAX_OFFERED).collect()
    }

    /// Positions in `entries`, best first.
    pub fn search(&self, scope: Scope, query: &str) -> Vec<usize> {
        let query = query.to_lowercase();
        let (mut words, mut kinds, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for word in query.split_whitespace() {
            match word.split_once(':').filter(|(name, rest)| QUALIFIERS.contains(name) && !rest.starts_with(':')) {
                Some(("type", wanted)) => types.push(wanted),
                Some((kind, rest)) => {
                    kinds.push(kind);
                    words.extend(Some(rest).filter(|rest| !rest.is_empty()));
                }
                None => words.push(word),
            }
        }
        if words.is_empty() && kinds.is_empty() && types.is_empty() {
            return Vec::new();
        }
        let has_type = |subject| match subject {
            Subject::Target(id) => {
                types.iter().any(|wanted| scope.target(id).kind.name(scope.build).to_lowercase().starts_with(wanted))
            }
            _ => false,
        };
        let rank = |entry: &Entry| {
            let is_wanted = (kinds.is_empty() || kinds.contains(&entry.subject.qualifier()))
                && (types.is_empty() || has_type(entry.subject));
            // These are often searched for as they stand on a command line.
            let options: &[&str] = match entry.subject {
                Subject::Setting(SettingKind::Define) => &["-d"],
                Subject::Setting(SettingKind::Include) => &["-isystem", "-i"],
                _ => &[],
            };
            let score = |word: &str| match options.iter().find_map(|option| word.strip_prefix(option)) {
                Some("") if words.len() > 1 => Some(0),
                Some(rest) if !rest.is_empty() => score(entry, rest),
                _ => score(entry, word),
            };
            let favour = if matches!(entry.subject, Subject::Target(_)) { 120 } else { 0 };
            is_wanted
                .then(|| words.iter().map(|word| score(word)).sum::<Option<i64>>())
                .flatten()
                .map(|sum| sum + favour - entry.text.len().min(120) as i64)
        };
        let mut ranked = Vec::from_iter(
            self.entries.iter().enumerate().filter_map(|(position, entry)| Some((-rank(entry)?, position))),
        );
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, position)| position).collect()
    }
}

/// Takes an entry's subject, text and number of uses.
type Add<'a> = &'a mut dyn FnMut(Subject, &str, usize);

pub const PARTS: [fn(Scope, Add); 3] = [add_names, add_sources_and_settings, add_installed];

fn add_names(scope: Scope, add: Add) {
    let build = scope.build;
    scope.config.targets().for_each(|(id, _)| add(Subject::Target(id), scope.name(id), 1));
    for (position, entry) in build.cache.iter().enumerate() {
        add(Subject::Cache(position), &[&build[entry.name], &build[entry.value]].join("="), 1);
    }
    let inputs = build.cmake_files.inputs.iter().map(|input| input.path);
    let files: rustc_hash::FxHashSet<Str> = build.frames.iter().map(|frame| frame.file).chain(inputs).collect();
    files.into_iter().for_each(|file| add(Subject::CMakeFile, &build[file], 0));
}

fn add_sources_and_settings(scope: Scope, add: Add) {
    for (kind, text, uses) in counted_effects(scope) {
        if kind == EffectKind::Source {
            add(Subject::Source, &scope.build[text], uses);
        }
        for (kind, value) in flags::settings_in(scope.build, kind, text) {
            add(Subject::Setting(kind), &value, uses);
        }
    }
}

fn add_installed(scope: Scope, add: Add) {
    for entry in scope.installed().iter() {
        entry.path.as_ref().inspect(|path| add(Subject::Installed(entry.rule, entry.position), path, 1));
    }
}

/// Hashing each of millions of effects would take most of the index's time, so strings index a table.
fn counted_effects(scope: Scope) -> Vec<(EffectKind, Str, usize)> {
    let (mut counted, mut latest) =
        (Vec::<(EffectKind, Str, usize)>::new(), vec![usize::MAX; scope.build.strings.count()]);
    let mut positions: FxHashMap<(EffectKind, Str), usize> = FxHashMap::default();
    effects::for_each(scope, &mut |effect| {
        let position = &mut latest[effect.text.index()];
        if *position == usize::MAX || counted[*position].0 != effect.kind {
            *position = *positions.entry((effect.kind, effect.text)).or_insert(counted.len());
            counted.extend((*position == counted.len()).then_some((effect.kind, effect.text, 0)));
        }
        counted[*position].2 += 1;
    });
    counted
}

/// A whole name beats the start of a word, that beats any other run of letters, and that beats scattered ones.
fn score(entry: &Entry, word: &str) -> Option<i64> {
    let text = entry.folded.as_bytes();
    let mut places = memchr::memchr_iter(*word.as_bytes().first()?, text)
        .filter(|&at| text[at..].starts_with(word.as_bytes()))
        .peekable();
    if places.peek().is_none() {
        return scattered(text, word.as_bytes());
    }
    let at_place = |at: usize| {
        let (before, after) = (at.checked_sub(1).map(|at| text[at]), text.get(at + word.len()));
        let starts_name = matches!(before, None | Some(b'/' | b':'));
        let starts_word = starts_name || before.is_some_and(|byte| !byte.is_ascii_alphanumeric());
        let ends_name = matches!(after, None | Some(b'='));
        1000 + 200 * i64::from(starts_word)
            + 100 * i64::from(starts_name)
            + 100 * i64::from(ends_name)
            + 400 * i64::from(at == 0 && ends_name)
    };
    places.map(at_place).max()
}

/// The word's letters in order, in few runs and close together.
fn scattered(text: &[u8], word: &[u8]) -> Option<i64> {
    let mut rest = text.iter();
    word.iter().try_for_each(|letter| rest.any(|byte| byte == letter).then_some(()))?;
    // Going back from the earliest end gives the tightest match that ends there.
    let end = text.len() - rest.len();
    let (mut at, mut runs) = (end, 1);
    for letter in word.iter().rev() {
        let found = text[..at].iter().rposition(|byte| byte == letter)?;
        runs += usize::from(found + 1 != at);
        at = found;
    }
    let gaps = end - at - word.len();
    (gaps <= 4 * word.len()).then(|| 600 - 25 * runs as i64 - 4 * gaps as i64)
}
