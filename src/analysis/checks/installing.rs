//! Checks of what is installed where.

use rustc_hash::FxHashSet;

use super::{ByCause, Check, Evidence, Finding};
use crate::analysis::Scope;
use crate::analysis::graph::{Graph, is_on_link_line};
use crate::analysis::install;
use crate::model::{InstallerKind, RelationKind, Target, TargetKind};
use crate::paths;

pub const COLLISIONS: Check = Check {
    id: "install-collision",
    title: "Install collisions",
    explanation: "Different sources are installed to one path, so one overwrites the other.",
    needs_install_rules: true,
    run: collisions,
};

pub const STRAY_DESTINATIONS: Check = Check {
    id: "stray-destination",
    title: "Destinations that ignore the prefix",
    explanation: "An absolute destination does not move with --prefix, and breaks CPack and relocatable packages. \
        One that climbs out with .. writes outside the prefix.",
    needs_install_rules: false,
    run: stray_destinations,
};

pub const UNINSTALLED_LIBRARIES: Check = Check {
    id: "uninstalled-library",
    title: "Shared libraries that are needed but not installed",
    explanation: "An installed target links a shared library of this build that no rule installs, so it may not load. \
        A script or a directory rule could still install it: a reply does not show that.",
    needs_install_rules: false,
    run: uninstalled_libraries,
};

fn collisions(scope: Scope, _: &Graph) -> Vec<Finding> {
    let entries = install::predict(scope, install::default_prefix(scope).unwrap_or_default());
    let finding = |group: Vec<usize>| Finding {
        summary: entries[group[0]].path.clone().unwrap_or_default(),
        evidence: Vec::from_iter(group.iter().map(|&entry| &entries[entry]).map(|entry| Evidence {
            setting: None,
            text: entry.source.clone().unwrap_or_default(),
            target: None,
            rule: Some(entry.rule),
            trace: scope.config[entry.rule].trace,
        })),
        targets: Vec::new(),
    };
    install::collisions(scope, &entries).into_iter().map(finding).collect()
}

fn stray_destinations(scope: Scope, _: &Graph) -> Vec<Finding> {
    let (build, prefix) = (scope.build, paths::normalise(install::default_prefix(scope).unwrap_or_default()));
    let of_rules =
        scope.config.installers().filter_map(|(id, rule)| Some((rule.destination?, None, Some(id), rule.trace)));
    let of_targets = (scope.config.targets().filter(|_| !build.has_codemodel(3))).flat_map(|(id, target)| {
        target.install_destinations.iter().map(move |item| (item.text, Some(id), None, item.trace))
    });
    let mut findings = ByCause::default();
    for (destination, target, rule, trace) in of_rules.chain(of_targets) {
        let normalised = paths::normalise(&build[destination]);
        let summary = match paths::is_absolute(&normalised) {
            true if paths::strip_root(&normalised, &prefix).is_some() => {
                format!("Absolute, with the prefix {prefix} written into them")
            }
            true => "Absolute, outside the prefix".to_owned(),
            false if paths::strip_root(&normalised, "..").is_some() => "Climbing out of the prefix".to_owned(),
            false => continue,
        };
        findings.entry(summary).evidence.push(Evidence {
            setting: None,
            text: build[destination].to_owned(),
            target,
            rule,
            trace,
        });
    }
    findings.findings
}

fn uninstalled_libraries(scope: Scope, _: &Graph) -> Vec<Finding> {
    let (build, rules) = (scope.build, &scope.config.installers);
    if rules.iter().any(|rule| rule.kind == InstallerKind::RuntimeDependencySet && !rule.is_excluded_from_all) {
        return Vec::new();
    }
    // install(FILES $<TARGET_FILE:...>) installs a library as well as install(TARGETS) does.
    let installed_names: FxHashSet<&str> =
        rules.iter().flat_map(|rule| &rule.paths).map(|path| paths::file_name(&build[path.from])).collect();
    let is_installed = |target: &Target| {
        !target.install_destinations.is_empty() || installed_names.contains(build.text(target.name_on_disk))
    };
    let mut findings = ByCause::default();
    for (id, consumer) in scope.config.targets().filter(|(_, target)| target.link.is_some() && is_installed(target)) {
        for relation in consumer.relations(RelationKind::BuildOrder) {
            let Some(library) = relation.peer.target().map(|library| scope.target(library)) else { continue };
            if library.kind == TargetKind::SharedLibrary
                && !is_installed(library)
                && is_on_link_line(scope, consumer, library)
            {
                let finding = findings.entry(format!("{} is not installed", &build[library.name]));
                finding.evidence.push(Evidence {
                    setting: None,
                    text: "links it".to_owned(),
                    target: Some(id),
                    rule: None,
                    trace: relation.trace,
                });
            }
        }
    }
    findings.findings
}
