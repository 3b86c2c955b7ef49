//! Finds different files that are installed to the same path.

use super::{Check, Citation, Coverage, Example, Finding, Level};
use crate::analysis::graph::Graph;
use crate::analysis::{Scope, install};
use crate::formats::need::Need;
use crate::model::InstallerKind;
use crate::text::{count, paths};

pub const CHECK: Check = Check {
    id: "install-collision",
    title: "Install collisions",
    level: Level::Error,
    needs: &[Need::InstallRules],
    explanation: "Two different files are installed to the same path.",
    consequence: "Only one of the files ends up in the installation.",
    fix: "Give one of the files another `DESTINATION`, or another name with `RENAME`.",
    exceptions: &["The same file may be installed to the same path more than once."],
    example: Example {
        mistake: "
install(FILES net/util.h DESTINATION include)
install(FILES text/util.h DESTINATION include)",
        fixed: "
install(FILES net/util.h DESTINATION include/net)
install(FILES text/util.h DESTINATION include/text)",
        ..Example::EMPTY
    },
    coverage,
    run,
};

fn coverage(scope: Scope, _: &Graph) -> Coverage {
    let plan = scope.install_plan();
    if !plan.has_rules(scope) {
        return Coverage::impossible_with_this_cmake(
            "This requires CMake 3.21 or later, or the install scripts, which pack-reply.cmake packs.",
        );
    }
    let entries = scope.installed();
    let opaque = entries.iter().filter(|entry| {
        entry.unknown.is_some() && entry.skipped.is_none() && plan[entry.rule].kind != InstallerKind::Export
    });
    let mut rules = Vec::from_iter(opaque.map(|entry| entry.rule));
    rules.dedup();
    let unnamed = format!(
        "The files of {} are unknown. Such a rule runs code, or installs a directory whose contents were not listed.",
        count(rules.len(), "rule")
    );
    Coverage::of_install_rules(scope).with_blind_spots((!rules.is_empty()).then_some(unnamed))
}

fn run(scope: Scope, _: &Graph) -> Vec<Finding> {
    let (plan, entries) = (scope.install_plan(), scope.installed());
    let prefix = paths::normalise(&install::default_prefix(scope));
    let finding = |group: Vec<usize>| {
        let citations = Vec::from_iter(group.iter().map(|&entry| &entries[entry]).map(|entry| Citation {
            text: entry.source.clone().unwrap_or_default(),
            rule: Some(entry.rule),
            backtrace: plan[entry.rule].backtrace,
            ..Citation::default()
        }));
        let mut finding = Finding::new(entries[group[0]].path.clone().unwrap_or_default(), Vec::new());
        let subject = paths::strip_root(&finding.summary, &prefix).unwrap_or(&finding.summary).to_owned();
        let sources = citations.iter().map(|citation| format!("{} to {subject}", citation.text)).collect();
        finding.add_case(citations, Vec::new(), sources);
        finding
    };
    install::collisions(scope, &entries).into_iter().map(finding).collect()
}
