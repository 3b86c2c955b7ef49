//! Checks what is installed where: collisions, and destinations outside the prefix.

use super::{ByCause, Check, Citation, Coverage, Finding, configuring};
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

/// The coverage of a check that can make do with the destinations of targets where nothing tells the rules.
pub fn coverage_of_rules(scope: Scope) -> Coverage {
    let plan = scope.install_plan();
    if plan.has_rules(scope) {
        return Coverage::default().with_blind_spots(plan.doubts.clone());
    }
    let installs = scope.config.directories.iter().any(|directory| directory.has_install_rule);
    let only_targets = "Before CMake 3.21 a reply tells only where targets go, and has no other install rules.";
    Coverage::of_targets(scope)
        .with_blind_spots(installs.then(|| only_targets.to_owned()))
        .with_blind_spots(plan.doubts.clone())
}

fn coverage_of_collisions(scope: Scope, _: &Graph) -> Coverage {
    let plan = scope.install_plan();
    if !plan.has_rules(scope) {
        return Coverage::impossible(
            "Install rules are reported from CMake 3.21. pack-reply.cmake packs the install scripts, which have them too.",
        );
    }
    let entries = install::predict(scope, "").into_iter();
    let opaque = entries.filter(|entry| {
        entry.unknown.is_some() && entry.skipped.is_none() && plan[entry.rule].kind != InstallerKind::Export
    });
    let mut rules = Vec::from_iter(opaque.map(|entry| entry.rule));
    rules.dedup();
    let unnamed = format!(
        "Nothing names the files of {}, such as code or a directory whose contents were not listed.",
        count(rules.len(), "rule")
    );
    coverage_of_rules(scope).with_blind_spots((!rules.is_empty()).then_some(unnamed))
}

fn collisions(scope: Scope, _: &Graph) -> Vec<Finding> {
    let (plan, entries) = (scope.install_plan(), scope.installed());
    let finding = |group: Vec<usize>| Finding {
        summary: entries[group[0]].path.clone().unwrap_or_default(),
        citations: Vec::from_iter(group.iter().map(|&entry| &entries[entry]).map(|entry| Citation {
            setting: None,
            command: None,
            text: entry.source.clone().unwrap_or_default(),
            target: None,
            rule: Some(entry.rule),
            trace: plan[entry.rule].trace,
        })),
        targets: Vec::new(),
    };
    install::collisions(scope, &entries).into_iter().map(finding).collect()
}

fn stray_destinations(scope: Scope, _: &Graph) -> Vec<Finding> {
    let (build, plan, prefix) = (scope.build, scope.install_plan(), paths::normalise(&install::default_prefix(scope)));
    let running = plan.rules().filter(|(_, rule)| rule.skipped.is_none());
    let of_rules = running.filter_map(|(id, rule)| Some((rule.destination.as_deref()?, None, Some(id), rule.trace)));
    let of_targets = (scope.config.targets().filter(|_| !plan.has_rules(scope))).flat_map(|(id, target)| {
        target.install_destinations.iter().map(move |item| (&build[item.text], Some(id), None, item.trace))
    });
    let mut findings = ByCause::default();
    for (destination, target, rule, trace) in of_rules.chain(of_targets) {
        let normalised = paths::normalise(destination);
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
            text: destination.to_owned(),
            target,
            rule,
            trace,
        });
    }
    configuring::explain_destinations(scope, &mut findings.findings);
    findings.findings
}
