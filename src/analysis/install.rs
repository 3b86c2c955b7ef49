//! What `cmake --install` would create, and where a reply cannot tell.

use rustc_hash::FxHashMap;
use serde_json::json;

use super::Scope;
use super::filter::{Filter, by_name};
use super::table::Table;
use super::tree::{Arrangement, Tree, TreeBuilder};
use crate::model::{InstallPath, Installer, InstallerId, InstallerKind};
use crate::paths;
use crate::sorting::Sorting;

/// One rule and one of its paths, or a rule that names none.
#[derive(Clone, Debug, PartialEq)]
pub struct Installed {
    pub rule: InstallerId,
    /// The position of the path in the rule.
    pub position: usize,
    /// Normalised, with the prefix applied. A directory rule gives its root.
    pub path: Option<String>,
    /// Absolute.
    pub source: Option<String>,
    /// A different source lands on the same path.
    pub collides: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct InstallFilter {
    pub text: Filter,
    pub component: String,
    pub kind: String,
    pub target: String,
}

/// A row of the install tree, by its position in the prediction.
#[derive(Clone, Copy, PartialEq)]
pub enum InstallRow {
    Known(usize),
    /// Stands for files that the reply does not name.
    Unknown(usize),
}

/// The build's own install prefix, if the reply tells it.
pub fn default_prefix<'a>(scope: Scope<'a>) -> Option<&'a str> {
    let of_target = || scope.config.targets.iter().find_map(|target| target.install_prefix);
    of_target().map(|prefix| &scope.build[prefix]).or_else(|| scope.build.cache_value("CMAKE_INSTALL_PREFIX"))
}

pub fn predict(scope: Scope, prefix: &str) -> Vec<Installed> {
    let mut entries = Vec::new();
    for (rule, installer) in scope.config.installers() {
        let destination = destination(scope, installer, prefix).unwrap_or_default();
        let entry = |position, path, source| Installed { rule, position, path, source, collides: false };
        if installer.paths.is_empty() {
            entries.push(entry(0, None, installer.script.map(|script| scope.build.source_path(script))));
        }
        entries.extend(installer.paths.iter().enumerate().map(|(position, path)| {
            let installed = paths::resolve(&destination, scope.build[path.to].trim_start_matches('/'));
            entry(position, Some(installed), Some(source_of(scope, installer, path)))
        }));
    }
    for group in collisions(scope, &entries) {
        group.into_iter().for_each(|entry| entries[entry].collides = true);
    }
    entries
}

pub fn destination(scope: Scope, installer: &Installer, prefix: &str) -> Option<String> {
    installer.destination.map(|destination| paths::resolve(prefix, &scope.build[destination]))
}

/// Groups of entries that put different sources on one path.
pub fn collisions(scope: Scope, entries: &[Installed]) -> Vec<Vec<usize>> {
    let ignores_case = scope.build.has_windows_host();
    let fold = |path: &str| if ignores_case { path.to_lowercase() } else { path.to_owned() };
    let mut by_path: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (position, entry) in entries.iter().enumerate() {
        // Directories merge, and whether their files clash cannot be known.
        if let Some(path) = entry.path.as_ref().filter(|_| scope.config[entry.rule].kind != InstallerKind::Directory) {
            by_path.entry(fold(path)).or_default().push(position);
        }
    }
    let source = |entry: usize| entries[entry].source.as_deref().map(fold);
    let mut groups: Vec<Vec<usize>> = by_path
        .into_values()
        .filter(|group| group[1..].iter().any(|&other| source(other) != source(group[0])))
        .collect();
    groups.order();
    groups
}

/// `PUBLIC_HEADER` files get a rule that names no target, from the same call as the target's own rule.
fn header_owner<'a>(scope: Scope<'a>, rule: InstallerId) -> Option<&'a str> {
    let (before, after) = scope.config.installers.split_at(rule.index());
    let own = after.first().filter(|own| own.kind == InstallerKind::File && own.trace.is_some())?;
    let is_of_call = |other: &&Installer| other.trace == own.trace;
    let call = before.iter().rev().take_while(is_of_call).chain(after.iter().take_while(is_of_call));
    let mut targets = call.flat_map(|other| &other.targets);
    let first = targets.next()?;
    targets.all(|other| other == first).then(|| scope.peer_name(*first))
}

/// What a rule installs that the reply does not name.
pub fn unknown_part(scope: Scope, installer: &Installer) -> Option<&'static str> {
    Some(match installer.kind {
        InstallerKind::Directory => "the directory's contents",
        InstallerKind::Export if exports_binaries(scope, installer) => "the export's per-configuration file",
        InstallerKind::Script => "whatever the script installs",
        InstallerKind::Code => "whatever the code installs",
        InstallerKind::ImportedRuntimeArtifacts => "imported runtime artifacts",
        InstallerKind::RuntimeDependencySet => "runtime dependencies, found while installing",
        InstallerKind::CxxModuleBmi => "compiled module interfaces",
        InstallerKind::Other(_) => "files of a kind of rule that this viewer does not know",
        _ if installer.paths.is_empty() => "files that the rule does not name",
        _ => return None,
    })
}

impl InstallFilter {
    pub fn matches(&self, scope: Scope, entry: &Installed) -> bool {
        let (build, installer) = (scope.build, &scope.config[entry.rule]);
        let (component, kind) = (&build[installer.component], installer.kind.name(build));
        let names = || installer.targets.iter().map(|&peer| scope.peer_name(peer));
        let place = entry.path.as_deref().unwrap_or_else(|| build.text(installer.destination.or(installer.script)));
        let owner =
            names().next().filter(|_| installer.kind != InstallerKind::Export).unwrap_or(build.text(installer.name));
        (self.component.is_empty() || component == self.component || installer.is_for_all_components)
            && (self.kind.is_empty() || kind == self.kind)
            && (self.target.is_empty()
                || names().any(|name| name == self.target)
                || header_owner(scope, entry.rule) == Some(&self.target))
            && self.text.matches(&[place, owner])
    }
}

pub fn tree(scope: Scope, entries: &[Installed], shown: &[usize], prefix: &str) -> Tree<InstallRow> {
    let mut tree = TreeBuilder::new();
    let root = TreeBuilder::<InstallRow>::ROOT;
    let mut shown = shown.to_vec();
    let is_named =
        |entry: &Installed| entry.path.is_some() && scope.config[entry.rule].kind != InstallerKind::Directory;
    shown.order_by(|&a, &b| {
        let [a, b] = [&entries[a], &entries[b]];
        let [first, second] = [a, b].map(|entry| entry.path.as_deref().unwrap_or_default());
        is_named(b).cmp(&is_named(a)).then_with(|| by_name(first, second))
    });
    for position in shown {
        let entry = &entries[position];
        let installer = &scope.config[entry.rule];
        let folder = match &entry.path {
            Some(path) if installer.kind == InstallerKind::Directory => tree.path(root, path),
            Some(path) => {
                let (folder, name) = paths::split_name(path);
                let folder = tree.path(root, folder);
                tree.item(folder, name, InstallRow::Known(position));
                folder
            }
            None => tree.path(root, &destination(scope, installer, prefix).unwrap_or_default()),
        };
        match unknown_part(scope, installer) {
            Some(part) if is_named(entry) => tree.remark(folder, part, InstallRow::Unknown(position)),
            Some(part) => tree.item(folder, told_apart(scope, entry, part), InstallRow::Unknown(position)),
            None => {}
        }
    }
    tree.finish(Arrangement::Paths)
}

pub fn table(scope: Scope, entries: &[Installed], shown: &[usize]) -> Table {
    let build = scope.build;
    let row = |&position: &usize| {
        let entry = &entries[position];
        let installer = &scope.config[entry.rule];
        vec![
            json!(entry.path),
            json!(build[installer.component]),
            json!(installer.kind.name(build)),
            json!(entry.source),
            json!(installer.destination.map(|destination| &build[destination])),
            json!(installer.targets.iter().map(|&peer| scope.peer_name(peer)).collect::<Vec<_>>()),
            json!(installer.is_optional),
            json!(installer.is_excluded_from_all),
            json!(entry.collides),
            json!(unknown_part(scope, installer)),
            json!(build.place_of(installer.trace)),
        ]
    };
    Table {
        columns: &[
            "path",
            "component",
            "type",
            "source",
            "destination",
            "targets",
            "optional",
            "excludedFromAll",
            "collides",
            "unknown",
            "definedAt",
        ],
        rows: shown.iter().map(row).collect(),
    }
}

/// One folder can have hundreds of rows for the same unknown part.
fn told_apart(scope: Scope, entry: &Installed, part: &str) -> String {
    let source =
        entry.source.as_deref().map(|source| paths::strip_root(source, &scope.build.source_root).unwrap_or(source));
    let target = scope.config[entry.rule].targets.first().map(|&peer| scope.peer_name(peer));
    source.or(target).filter(|which| !which.is_empty()).map_or(part.to_owned(), |which| format!("{part}: {which}"))
}

fn source_of(scope: Scope, installer: &Installer, path: &InstallPath) -> String {
    match installer.kind {
        InstallerKind::Target | InstallerKind::Export => scope.build.build_path(path.from),
        _ => scope.build.source_path(path.from),
    }
}

/// CMake writes no per-configuration file for an export of interface libraries alone.
fn exports_binaries(scope: Scope, export: &Installer) -> bool {
    let mut targets = export.targets.iter().filter_map(|peer| peer.target());
    targets.any(|target| scope.target(target).kind != crate::model::TargetKind::InterfaceLibrary)
}
