//! Targets that depend on each other.

use super::{Check, Evidence, Finding};
use crate::analysis::Scope;
use crate::analysis::graph::{Graph, why};
use crate::model::TargetId;

pub const CYCLES: Check = Check {
    id: "cycle",
    title: "Dependency cycles",
    explanation: "CMake allows a cycle of static libraries, and repeats them on the link line; none can be used without the others. \
        Before CMake 4.2 a reply has its cycles cut, so none is found.",
    needs_install_rules: false,
    run: cycles,
};

fn cycles(scope: Scope, graph: &Graph) -> Vec<Finding> {
    let component = &graph.component;
    let mut members = vec![Vec::new(); graph.nodes.len()];
    for (id, _) in scope.config.targets() {
        members[component[id.index()]].push(id);
    }
    // A target that links itself costs nothing, and a cycle of imported ones is somebody else's.
    members.retain(|members| members.len() > 1 && members.iter().any(|&member| !scope.target(member).is_imported));
    let finding = |targets: Vec<TargetId>| {
        let start = targets[0].index();
        let hops = why::shortest(graph, start, start, &|edge| edge.from != edge.to).unwrap_or_default();
        let name = |node| scope.name(TargetId::new(node));
        let evidence = hops.iter().map(|hop| Evidence {
            setting: None,
            text: format!("{} {}", hop.kind.label(), name(hop.to)),
            target: Some(TargetId::new(hop.from)),
            rule: None,
            trace: hop.trace,
        });
        let summary = Vec::from_iter(hops.iter().map(|hop| name(hop.from)).chain([name(start)])).join(" → ");
        Finding { summary, evidence: evidence.collect(), targets }
    };
    members.into_iter().map(finding).collect()
}
