//! Finds the target that a person means: by its name, an alias, one of its files, or another letter case.

use super::Scope;
use super::graph::linking::unversioned_names;
use crate::model::{Target, TargetId, TargetKind};
use crate::text::paths;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Named {
    pub target: TargetId,
    pub by: Naming,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Naming {
    OwnName,
    /// The trace records it.
    Alias,
    Artifact,
    LetterCase,
    /// A reply has no aliases, but most are made from the target's name.
    GuessedAlias,
}

type Fits<'a> = &'a dyn Fn(&Target) -> bool;

/// `id` chooses among targets that share a name. The error lists the targets that fit, where more than one does.
pub fn resolve(scope: Scope, asked: &str, id: &str) -> Result<Named, Vec<TargetId>> {
    if let Some(target) = scope.find_target(asked, id) {
        return Ok(Named { target, by: if scope.name(target) == asked { Naming::OwnName } else { Naming::Alias } });
    }
    let (asked, build) = (asked.trim(), scope.build);
    if asked.is_empty() {
        return Err(Vec::new());
    }
    let is_named = |target: &Target, name: &str| build[target.name].eq_ignore_ascii_case(name);
    let aliased = scope.aliases().filter(|(alias, _)| alias.eq_ignore_ascii_case(asked));
    let aliased = Vec::from_iter(aliased.map(|(_, name)| name));
    let (space, last) = asked.rsplit_once("::").filter(|_| scope.evidence.configure_of_reply().is_none()).unzip();
    let joined = Vec::from_iter(space.zip(last).into_iter().flat_map(|(space, last)| {
        ["_", "-", "", "."].map(|joint| [&space.replace("::", joint), joint, last].concat())
    }));
    let files = file_names(asked);
    // The first way that fits any target decides.
    let ways: [(Naming, Fits); 6] = [
        (Naming::LetterCase, &|target| is_named(target, asked) || aliased.contains(&&build[target.name])),
        (Naming::Artifact, &|target| has_file(scope, target, &|path| files.iter().any(|it| ends_with(path, it)))),
        (Naming::GuessedAlias, &|target| !target.is_imported && joined.iter().any(|name| is_named(target, name))),
        (Naming::GuessedAlias, &|target| !target.is_imported && last.is_some_and(|last| is_named(target, last))),
        (Naming::GuessedAlias, &|target| !target.is_imported && last.is_some_and(|last| has_stem(scope, target, last))),
        (Naming::Artifact, &|target| has_stem(scope, target, asked)),
    ];
    for (by, fits) in ways {
        let mut fitting = Vec::<TargetId>::new();
        for (found, target) in scope.config.targets().filter(|(_, target)| fits(target)) {
            fitting.extend(fitting.iter().all(|&known| scope.target(known).name != target.name).then_some(found));
        }
        match fitting[..] {
            [] => {}
            [only] => return Ok(Named { target: scope.find_target(scope.name(only), id).unwrap_or(only), by }),
            _ => return Err(fitting),
        }
    }
    Err(Vec::new())
}

/// The target's own name for what a route says, or that text itself if it fits none.
pub fn own_name<'a>(scope: Scope<'a>, asked: &'a str) -> &'a str {
    resolve(scope, asked, "").map_or(asked, |named| scope.name(named.target))
}

impl Named {
    /// How the name led to the target, unless it is the target's own.
    pub fn remark(self, scope: Scope, asked: &str) -> Option<String> {
        let name = scope.name(self.target);
        Some(match self.by {
            Naming::OwnName => return None,
            Naming::Alias => format!("{asked} is an alias of {name}."),
            Naming::Artifact => format!("{asked} is a file of {name}."),
            Naming::LetterCase => format!("{asked} is taken for {name}."),
            Naming::GuessedAlias => {
                format!("{asked} is probably an alias of {name}. That is a guess by the name: a trace would tell.")
            }
        })
    }
}

/// A library is also known by its versioned name, and by the option that links it.
fn file_names(asked: &str) -> Vec<String> {
    let path = paths::normalise(asked);
    let by_option = asked.strip_prefix("-l").into_iter();
    let by_option = by_option.flat_map(|name| [".so", ".dylib", ".a"].map(|suffix| format!("lib{name}{suffix}")));
    let is_versioned = path.contains(".so.") || path.ends_with(".dylib");
    unversioned_names(&path)
        .filter(|name| is_versioned && name.contains('.'))
        .chain(by_option)
        .chain([path.clone()])
        .collect()
}

/// Object files are artifacts too, but name a source rather than its target.
fn has_file(scope: Scope, target: &Target, fits: &dyn Fn(&str) -> bool) -> bool {
    let mut files = target.artifacts.iter().filter(|_| target.kind != TargetKind::ObjectLibrary);
    files.any(|&artifact| fits(&scope.build.build_path(artifact)))
}

fn has_stem(scope: Scope, target: &Target, stem: &str) -> bool {
    has_file(scope, target, &|path| {
        paths::file_name(path).split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(stem))
    })
}

fn ends_with(path: &str, ending: &str) -> bool {
    let Some((start, end)) = path.len().checked_sub(ending.len()).and_then(|at| path.split_at_checked(at)) else {
        return false;
    };
    end.eq_ignore_ascii_case(ending) && (start.is_empty() || start.ends_with('/'))
}
