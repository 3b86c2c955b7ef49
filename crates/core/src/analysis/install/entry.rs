//! Describes one thing that an install creates, and names such things from the reply alone.

use super::prefix::PREFIX_VARIABLE;
use super::rule::Skipped;
use crate::analysis::Scope;
use crate::formats::install_script::Permissions;
use crate::model::{InstallPath, Installer, InstallerId, InstallerKind, TargetKind};
use crate::text::paths;

/// A file, the root of a directory that is copied, or a rule that names no path.
#[derive(Clone, Debug, PartialEq)]
pub struct Installed {
    /// Its position among the plan's rules.
    pub rule: InstallerId,
    /// Its position among the entries of the rule.
    pub position: usize,
    /// Normalised, once a prefix is applied.
    pub path: Option<String>,
    /// Absolute.
    pub source: Option<String>,
    pub shape: Shape,
    /// What it installs that the evidence does not name.
    pub unknown: Option<&'static str>,
    pub skipped: Option<Skipped>,
    pub size: Option<u64>,
    pub permissions: Option<Permissions>,
    /// A different source lands on the same path.
    pub collides: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    File,
    Link,
    /// It is empty, or its contents are unknown.
    Directory,
    /// Its files follow as entries of their own, so it is not counted itself.
    ListedDirectory,
}

pub(super) const LATE_PATH: &str = "a path that is filled in while installing";
pub(super) const DIRECTORY_CONTENTS: &str = "the directory's contents";
pub(super) const BUNDLE_CONTENTS: &str = "the bundle's contents";

impl Installed {
    pub(super) fn new(rule: InstallerId, path: Option<String>, source: Option<String>) -> Self {
        Self {
            rule,
            position: 0,
            path,
            source,
            shape: Shape::File,
            unknown: None,
            skipped: None,
            size: None,
            permissions: None,
            collides: false,
        }
    }

    pub fn is_directory(&self) -> bool {
        matches!(self.shape, Shape::Directory | Shape::ListedDirectory)
    }

    /// Whether it is one file, whose path is known.
    pub fn is_known_file(&self) -> bool {
        self.path.is_some() && !self.is_directory() && self.unknown != Some(LATE_PATH)
    }

    /// Whether the tree has a row for it, which its folders and the footer count.
    pub fn is_counted(&self) -> bool {
        self.shape != Shape::ListedDirectory
    }
}

/// The entries of a rule whose script is not there. Their paths still hold the variables.
pub(super) fn entries_from_reply(scope: Scope, rule: InstallerId) -> Vec<Installed> {
    let (build, installer) = (scope.build, &scope.config[rule]);
    let unknown = unknown_part(scope, installer);
    if installer.paths.is_empty() {
        let script = installer.script.map(|script| build.source_path(script));
        return vec![Installed { unknown, ..Installed::new(rule, None, script) }];
    }
    let destination = build.text(installer.destination);
    let folder = if paths::is_absolute(destination) {
        destination.to_owned()
    } else {
        format!("{PREFIX_VARIABLE}/{destination}")
    };
    let entry = |path: &InstallPath| {
        let (from, to, source) = (&build[path.from], &build[path.to], Some(source_of(scope, installer, path)));
        let at = |to: &str, source| Installed::new(rule, Some(format!("{folder}/{to}")), source);
        match installer.kind {
            // install(DIRECTORY DESTINATION ...) only creates the destination.
            InstallerKind::Directory if from.is_empty() => Installed { shape: Shape::Directory, ..at(to, None) },
            InstallerKind::Directory => Installed { shape: Shape::Directory, unknown, ..at(to, source) },
            InstallerKind::Target if binary_in_bundle(scope, path).is_some() => Installed {
                shape: Shape::Directory,
                unknown: Some(BUNDLE_CONTENTS),
                ..at(paths::file_name(from), source)
            },
            _ => Installed { unknown, ..at(to, source) },
        }
    };
    installer.paths.iter().map(entry).collect()
}

/// For a bundle or a framework the reply names the binary within it, but the whole directory is copied.
pub(super) fn binary_in_bundle<'a>(scope: Scope<'a>, path: &InstallPath) -> Option<&'a str> {
    let (top, binary) = scope.build[path.to].split_once('/')?;
    (top == paths::file_name(&scope.build[path.from])).then_some(binary)
}

/// What a rule installs that the reply does not name.
fn unknown_part(scope: Scope, installer: &Installer) -> Option<&'static str> {
    match installer.kind {
        InstallerKind::Directory => Some(DIRECTORY_CONTENTS),
        InstallerKind::Export if exports_binaries(scope, installer) => Some("the export's per-configuration file"),
        kind @ InstallerKind::Other(_) => Some(unknown_part_of_kind(kind)),
        kind => installer.paths.is_empty().then(|| unknown_part_of_kind(kind)),
    }
}

/// What stands for the files of a rule that names none.
pub(super) fn unknown_part_of_kind(kind: InstallerKind) -> &'static str {
    match kind {
        InstallerKind::Script => "whatever the script installs",
        InstallerKind::Code => "whatever the code installs",
        InstallerKind::ImportedRuntimeArtifacts => "imported runtime artifacts",
        InstallerKind::RuntimeDependencySet => "runtime dependencies, found while installing",
        InstallerKind::CxxModuleBmi => "compiled module interfaces",
        InstallerKind::Other(_) => "files of a kind of rule that this viewer does not know",
        _ => "files that the rule does not name",
    }
}

pub(super) fn source_of(scope: Scope, installer: &Installer, path: &InstallPath) -> String {
    match installer.kind {
        InstallerKind::Target | InstallerKind::Export => scope.build.build_path(path.from),
        _ => scope.build.source_path(path.from),
    }
}

/// CMake writes no per-configuration file for an export of interface libraries alone.
fn exports_binaries(scope: Scope, export: &Installer) -> bool {
    let mut targets = export.targets.iter().filter_map(|peer| peer.target());
    targets.any(|target| scope.target(target).kind != TargetKind::InterfaceLibrary)
}
