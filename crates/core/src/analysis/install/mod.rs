//! What `cmake --install` would create, and where a reply cannot tell.

mod prefix;

pub use prefix::prefix;

use rustc_hash::FxHashMap;

use super::Scope;
use super::lists::filter::{Filter, by_name};
use super::lists::tree::{Arrangement, Tree, TreeBuilder};
use crate::model::{InstallPath, Installer, InstallerId, InstallerKind};
use crate::text::{paths, unreadable};
use prefix::{expand_late_variables, has_variable};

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
    pub is_directory: bool,
    /// What it installs that the reply does not name.
    pub unknown: Option<&'static str>,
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

/// The build's own install prefix. The variable stands in where the reply does not tell it.
pub fn default_prefix<'a>(scope: Scope<'a>) -> &'a str {
    prefix(scope).map_or(UNKNOWN_PREFIX, |prefix| prefix.path)
}

const UNKNOWN_PREFIX: &str = "${CMAKE_INSTALL_PREFIX}";
const LATE_PATH: &str = "a path that is filled in while installing";

pub fn predict(scope: Scope, prefix: &str) -> Vec<Installed> {
    let mut entries = Vec::new();
    for (rule, installer) in scope.config.installers() {
        let blank = Installed {
            rule,
            position: 0,
            path: None,
            source: installer.script.map(|script| scope.build.source_path(script)),
            is_directory: false,
            unknown: unknown_part(scope, installer),
            collides: false,
        };
        let paths = installer.paths.iter().enumerate();
        entries.extend(
            paths.map(|(position, path)| with_path(scope, prefix, path, Installed { position, ..blank.clone() })),
        );
        entries.extend(installer.paths.is_empty().then_some(blank));
    }
    for group in collisions(scope, &entries) {
        group.into_iter().for_each(|entry| entries[entry].collides = true);
    }
    entries
}

fn with_path(scope: Scope, prefix: &str, path: &InstallPath, mut entry: Installed) -> Installed {
    let (installer, from, mut to) = (&scope.config[entry.rule], &scope.build[path.from], &scope.build[path.to]);
    entry.is_directory = installer.kind == InstallerKind::Directory;
    entry.source = Some(expand_late_variables(scope, &source_of(scope, installer, path), prefix));
    if entry.is_directory && from.is_empty() {
        // install(DIRECTORY DESTINATION ...) only creates the destination.
        (entry.source, entry.unknown) = (None, None);
    } else if installer.kind == InstallerKind::Target
        && to.split_once('/').is_some_and(|(top, _)| top == paths::file_name(from))
    {
        // For a bundle or a framework the reply names the binary within it, but the whole directory is copied.
        (to, entry.is_directory, entry.unknown) = (paths::file_name(from), true, Some("the bundle's contents"));
    }
    let folder = destination(scope, installer, prefix).unwrap_or_default();
    let installed = paths::resolve(&folder, expand_late_variables(scope, to, prefix).trim_start_matches('/'));
    if has_variable(&installed.replace(UNKNOWN_PREFIX, "")) {
        entry.unknown = entry.unknown.filter(|_| entry.is_directory).or(Some(LATE_PATH));
    }
    Installed { path: Some(installed), ..entry }
}

/// A destination is relative unless it is written as absolute, whatever a variable at its start turns into.
pub fn destination(scope: Scope, installer: &Installer, prefix: &str) -> Option<String> {
    Some(apply_prefix(scope, &scope.build[installer.destination?], prefix))
}

pub fn apply_prefix(scope: Scope, destination: &str, prefix: &str) -> String {
    let expanded = expand_late_variables(scope, destination, prefix);
    if paths::is_absolute(destination) {
        paths::normalise(&expanded)
    } else {
        paths::normalise(&format!("{}/{}", prefix.trim_end_matches(['/', '\\']), expanded.trim_start_matches('/')))
    }
}

/// Why the rules of the reply may not be the ones that an install runs.
pub fn doubts_about_rules(scope: Scope) -> Vec<String> {
    let Scope { build, config, .. } = scope;
    let unread = config
        .directories
        .iter()
        .filter(|directory| build.has_codemodel(3) && !directory.was_read && directory.has_install_rule);
    let mut doubts =
        Vec::from_iter(unreadable("directory", unread.map(|directory| &build[directory.source]).collect()));
    let is_below_top = |directory: &crate::model::Directory| directory.parent.is_some() && directory.has_install_rule;
    doubts.extend(config.directories.iter().any(is_below_top).then(|| {
        "A reply does not mark directories that are added with EXCLUDE_FROM_ALL. An install skips their rules, which count here as if it ran them.".to_owned()
    }));
    doubts
}

impl Installed {
    /// Whether it is one file, whose path is known.
    pub fn is_known_file(&self) -> bool {
        self.path.is_some() && !self.is_directory && self.unknown != Some(LATE_PATH)
    }
}

/// Groups of entries that put different sources on one path.
pub fn collisions(scope: Scope, entries: &[Installed]) -> Vec<Vec<usize>> {
    let ignores_case = scope.build.has_windows_host();
    let fold = |path: &str| if ignores_case { path.to_lowercase() } else { path.to_owned() };
    let mut by_path: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (position, entry) in entries.iter().enumerate() {
        // Directories merge, and whether their files clash cannot be known.
        if let Some(path) = entry
            .path
            .as_ref()
            .filter(|_| !entry.is_directory || scope.config[entry.rule].kind == InstallerKind::Target)
        {
            by_path.entry(fold(path)).or_default().push(position);
        }
    }
    let source = |entry: usize| entries[entry].source.as_deref().map(fold);
    let mut groups: Vec<Vec<usize>> = by_path
        .into_values()
        .filter(|group| group[1..].iter().any(|&other| source(other) != source(group[0])))
        .collect();
    groups.sort();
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
fn unknown_part(scope: Scope, installer: &Installer) -> Option<&'static str> {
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
    let is_named = Installed::is_known_file;
    shown.sort_by(|&a, &b| {
        let [a, b] = [&entries[a], &entries[b]];
        let [first, second] = [a, b].map(|entry| entry.path.as_deref().unwrap_or_default());
        is_named(b).cmp(&is_named(a)).then_with(|| by_name(first, second))
    });
    for position in shown {
        let entry = &entries[position];
        let installer = &scope.config[entry.rule];
        let folder = match &entry.path {
            Some(path) if entry.is_directory && entry.unknown.is_some() => tree.path(root, path),
            Some(path) => {
                let (folder, name) = paths::split_name(path);
                let folder = tree.path(root, folder);
                if entry.is_directory {
                    tree.item(folder, format!("{name}/"), InstallRow::Known(position));
                } else if is_named(entry) {
                    tree.item(folder, name, InstallRow::Known(position));
                }
                folder
            }
            None => tree.path(root, &destination(scope, installer, prefix).unwrap_or_default()),
        };
        match entry.unknown {
            Some(part) if is_named(entry) => tree.remark(folder, part, InstallRow::Unknown(position)),
            Some(part) => tree.item(folder, told_apart(scope, entry, part), InstallRow::Unknown(position)),
            None => {}
        }
    }
    tree.finish(Arrangement::Paths)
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
