//! Source files across targets.

use rustc_hash::FxHashSet;

use super::Scope;
use crate::model::{Source, Str, TargetId};
use crate::paths;

/// Each path that some target lists, once.
pub fn all(scope: Scope) -> Vec<Str> {
    let sources = scope.config.targets.iter().flat_map(|target| target.sources.iter().chain(&target.interface_sources));
    let mut seen = FxHashSet::default();
    sources.map(|source| source.path).filter(|&path| seen.insert(path)).collect()
}

/// The targets that list a file, which is named as in the reply or by its absolute path.
pub fn uses<'a>(scope: Scope<'a>, path: &str) -> Vec<(TargetId, &'a Source)> {
    let build = scope.build;
    let absolute = paths::resolve(&build.source_root, path);
    let is_it = |source: &&Source| {
        build[source.path].ends_with(paths::file_name(&absolute)) && build.source_path(source.path) == absolute
    };
    let targets = scope.config.targets();
    targets
        .filter_map(|(id, target)| Some((id, target.sources.iter().chain(&target.interface_sources).find(is_it)?)))
        .collect()
}

/// The lines of CMake sources that hold `word` whole, with their files and numbers. Comment lines are left out.
pub fn mentions<'a>(sources: impl Iterator<Item = (&'a str, &'a str)>, word: &str) -> Vec<(&'a str, u32, &'a str)> {
    let is_of_a_word = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    let holds = |line: &str| {
        line.match_indices(word).any(|(at, _)| {
            let before = line[..at].strip_suffix("-D").unwrap_or(&line[..at]);
            !before.ends_with(is_of_a_word) && !line[at + word.len()..].starts_with(is_of_a_word)
        })
    };
    let mut found = Vec::new();
    for (file, text) in sources.filter(|(_, text)| !word.is_empty() && text.contains(word)) {
        let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('#') && holds(line));
        found.extend(lines.map(|(number, line)| (file, number, line)));
    }
    crate::sorting::Sorting::order(found.as_mut_slice());
    found
}
