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
