//! Checks of what is installed where.

use super::{ByCause, Check, Citation, Coverage, Finding};
use crate::analysis::graph::Graph;
use crate::analysis::{Scope, install};
use crate::model::InstallerKind;
use crate::text::{count, paths};

pub const COLLISIONS: Check = Check {
    id: "install-collision",
    title: "Install collisions",
    explanation: "Different sources are installed to one path, so one overwrites the other.",
    coverage: coverage_of_collisions,
    run: collisions,
};

pub const STRAY_DESTINATIONS: Check = Check {
    id: "stray-destination",
    title: "Destinations that ignore the prefix",
    explanation: "An absolute destination does not move with --prefix, and breaks CPack and relocatable packages. \
        One that climbs out with .. writes outside the prefix.",
    coverage: |scope, _| coverage_of_rules(scope),
    run: stray_destinations,
};

/// For a check that can make do with the destinations of targets where a reply has no rules.
pub fn coverage_of_rules(scope: Scope) -> Coverage {
    let has_rules = scope.config.directories.iter().any(|directory| directory.has_install_rule);
    if scope.build.has_codemodel(3) {
        return Coverage::default().without(install::doubts_about_rules(scope));
    }
    let only_targets = "Before CMake 3.21 a reply tells only where targets go, and has no other install rules.";
    Coverage::of_targets(scope)
        .without(has_rules.then(|| only_targets.to_owned()))
        .without(install::doubts_about_rules(scope))
}

fn coverage_of_collisions(scope: Scope, _: &Graph) -> Coverage {
    if !scope.build.has_codemodel(3) {
        return Coverage::impossible("Install rules are reported from CMake 3.21.");
    }
    let is_opaque = |kind| !matches!(kind, InstallerKind::Export);
    let entries = install::predict(scope, "").into_iter();
    let mut rules = Vec::from_iter(entries.filter(|entry| entry.unknown.is_some()).map(|entry| entry.rule));
    rules.dedup();
    rules.retain(|&rule| is_opaque(scope.config[rule].kind));
    let unnamed =
        format!("The reply does not name the files of {}, such as a directory's contents.", count(rules.len(), "rule"));
    coverage_of_rules(scope).without((!rules.is_empty()).then_some(unnamed))
}

fn collisions(scope: Scope, _: &Graph) -> Vec<Finding> {
    let entries = install::predict(scope, install::default_prefix(scope));
    let finding = |group: Vec<usize>| Finding {
        summary: entries[group[0]].path.clone().unwrap_or_default(),
        citations: Vec::from_iter(group.iter().map(|&entry| &entries[entry]).map(|entry| Citation {
            setting: None,
            command: None,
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
    let (build, prefix) = (scope.build, paths::normalise(install::default_prefix(scope)));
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
            false if normalised.starts_with("${CMAKE_INSTALL_PREFIX}") => {
                "Relative, and starting with the prefix, which then stands twice".to_owned()
            }
            false if paths::strip_root(&normalised, "..").is_some() => "Climbing out of the prefix".to_owned(),
            false => continue,
        };
        findings.entry(summary).citations.push(Citation {
            setting: None,
            command: None,
            text: build[destination].to_owned(),
            target,
            rule,
            trace,
        });
    }
    findings.findings
}
