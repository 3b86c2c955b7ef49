//! Finds shared libraries that an installed program needs but that are not installed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ByCause, Check, Citation, Coverage, Example, Finding, Level};
use crate::analysis::Scope;
use crate::analysis::graph::Graph;
use crate::analysis::graph::linking::{Artifacts, LinkInput};
use crate::analysis::install::{Installed, Rule, Skipped};
use crate::formats::need::Need;
use crate::model::{InstallerKind, TargetId, TargetKind};

pub const CHECK: Check = Check {
    id: "uninstalled-library",
    title: "Shared libraries that are needed but not installed",
    level: Level::Warning,
    needs: &[Need::InstallRules],
    explanation: "An installed target links a shared library of this build, and no rule installs that library. \
        A library that only `install(CODE)` or `install(SCRIPT)` copies is also reported, because a reply does \
        not show what code does.",
    consequence: "The installed program does not start, because the loader cannot find the library.",
    fix: "Add the library to an `install(TARGETS)` command, or make it a static library.",
    exceptions: &["A library that is installed only when its component is requested is a candidate."],
    example: Example {
        mistake: "
add_library(core SHARED core.c)
add_executable(app main.c)
target_link_libraries(app PRIVATE core)
install(TARGETS app)",
        fixed: "
add_library(core SHARED core.c)
add_executable(app main.c)
target_link_libraries(app PRIVATE core)
install(TARGETS app core)",
        ..Example::EMPTY
    },
    coverage,
    run,
};

/// How completely the rules install a target, from the least to the most.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Installation {
    /// Its rule is in a directory that the install skips.
    InExcludedDirectory,
    /// Only its name link or import library is installed. The linker uses those, but the loader does not.
    LinkerFileOnly,
    /// Its rule has `EXCLUDE_FROM_ALL`.
    OnRequest,
    /// It is in a directory that is installed, but it is unknown whether the rule copies it.
    WithinDirectory,
    Whole,
}

fn coverage(scope: Scope, graph: &Graph) -> Coverage {
    let installations = installations(scope);
    let mut covered =
        Vec::from_iter(needed_libraries(scope, graph, &installations).into_iter().map(|(_, input)| input.provider));
    if covered.is_empty() && scope.config.targets.iter().all(|target| target.kind != TargetKind::Unread) {
        // Nothing needs a shared library, so gaps in the rules matter only if they could hide a consumer.
        let is_whole =
            scope.config.directories.iter().all(|directory| directory.was_read || !directory.has_install_rule);
        if is_whole || !scope.build.has_codemodel(3) {
            return Coverage::default();
        }
    }
    covered.retain(|library| installations.get(library) == Some(&Installation::WithinDirectory));
    covered.sort();
    covered.dedup();
    let by_directory = covered.into_iter().map(|library| {
        format!(
            "{} is in a directory that a rule installs, but it is unknown whether the rule copies it.",
            scope.name(library)
        )
    });
    let unread_targets =
        Coverage::of_targets(scope).blind_spots.into_iter().filter(|_| scope.install_plan().has_rules(scope));
    Coverage::of_install_rules(scope).with_blind_spots(unread_targets).with_blind_spots(by_directory)
}

fn run(scope: Scope, graph: &Graph) -> Vec<Finding> {
    let installations = installations(scope);
    let mut findings = ByCause::default();
    for (consumer, input) in needed_libraries(scope, graph, &installations) {
        let state = match installations.get(&input.provider) {
            None => "is not installed",
            Some(Installation::InExcludedDirectory) => "is not installed, since its directory is EXCLUDE_FROM_ALL",
            Some(Installation::LinkerFileOnly) => "is not installed, only its name link or import library",
            Some(Installation::OnRequest) => "is installed only when its component is named",
            _ => continue,
        };
        let citation = Citation::of_target("links it", consumer, input.item.backtrace);
        let library = scope.name(input.provider);
        let is_candidate = installations.get(&input.provider) == Some(&Installation::OnRequest);
        findings.graded_entry(format!("{library} {state}"), is_candidate).add_case_of_target(citation, library);
    }
    findings.findings
}

/// Each link to a shared library of this build, from the installed targets and from the libraries that they need.
fn needed_libraries<'a>(
    scope: Scope,
    graph: &'a Graph,
    installations: &FxHashMap<TargetId, Installation>,
) -> Vec<(TargetId, &'a LinkInput)> {
    let is_installed = |id: &TargetId| installations.get(id) == Some(&Installation::Whole);
    let mut consumers = Vec::from_iter(scope.config.targets().map(|(id, _)| id).filter(is_installed));
    let (mut queued, mut needs, mut next) = (FxHashSet::from_iter(consumers.clone()), Vec::new(), 0);
    while let Some(&consumer) = consumers.get(next) {
        let mut seen = FxHashSet::default();
        for input in graph.links.of(consumer) {
            let library = scope.target(input.provider);
            if library.kind == TargetKind::SharedLibrary && !library.is_imported && seen.insert(input.provider) {
                needs.push((consumer, graph.links.find(consumer, input.provider).unwrap_or(input)));
                if queued.insert(input.provider) {
                    consumers.push(input.provider);
                }
            }
        }
        next += 1;
    }
    needs
}

fn installations(scope: Scope) -> FxHashMap<TargetId, Installation> {
    let plan = scope.install_plan();
    if !plan.has_rules(scope) {
        let installed = scope.config.targets().filter(|(_, target)| !target.install_destinations.is_empty());
        return installed.map(|(id, _)| (id, Installation::Whole)).collect();
    }
    let (artifacts, libraries) = (Artifacts::new(scope), libraries_by_directory(scope));
    let mut installations = FxHashMap::default();
    for entry in scope.installed().iter() {
        let at_most = match entry.skipped {
            None => Installation::Whole,
            Some(Skipped::Component) => Installation::OnRequest,
            Some(Skipped::Directory(_)) => Installation::InExcludedDirectory,
            Some(Skipped::Absent | Skipped::NoModules) => continue,
        };
        for (target, installation) in installed_by(scope, &artifacts, &libraries, &plan[entry.rule], entry) {
            let best = installations.entry(target).or_insert(installation.min(at_most));
            *best = installation.min(at_most).max(*best);
        }
    }
    installations
}

/// Runtime dependency sets are ignored, because they never install the build's own targets.
fn installed_by(
    scope: Scope,
    artifacts: &Artifacts,
    libraries: &ByDirectory,
    rule: &Rule,
    entry: &Installed,
) -> Vec<(TargetId, Installation)> {
    let Some(source) = &entry.source else { return Vec::new() };
    let is_for_linker =
        rule.is_for_linker || [".lib", ".dll.a", ".pdb", ".tbd"].iter().any(|end| source.ends_with(end));
    let installation = if is_for_linker { Installation::LinkerFileOnly } else { Installation::Whole };
    if rule.kind == InstallerKind::Target && !rule.targets.is_empty() {
        return rule.targets.iter().filter_map(|peer| Some((peer.target()?, installation))).collect();
    } else if !entry.is_directory() {
        // install(FILES $<TARGET_FILE:...>) installs a library as well as install(TARGETS) does.
        return artifacts.makers_of(source).iter().map(|&maker| (maker, installation)).collect();
    }
    let covered = libraries.get(&scope.build.folded(source.trim_end_matches('/')));
    covered.into_iter().flatten().map(|&library| (library, Installation::WithinDirectory)).collect()
}

type ByDirectory = FxHashMap<String, Vec<TargetId>>;

/// Lists each of the build's shared libraries under every directory above its file.
fn libraries_by_directory(scope: Scope) -> ByDirectory {
    let mut libraries = ByDirectory::default();
    for (id, target) in scope.config.targets() {
        if let (TargetKind::SharedLibrary, false, [artifact, ..]) =
            (target.kind, target.is_imported, &*target.artifacts)
        {
            let file = scope.build.folded(&scope.build.build_path(*artifact));
            for (slash, _) in file.match_indices('/') {
                libraries.entry(file[..slash].to_owned()).or_default().push(id);
            }
        }
    }
    libraries
}
