//! Finds targets that depend on each other.

use super::{Check, Citation, Coverage, Example, Finding, Level};
use crate::analysis::Scope;
use crate::analysis::graph::{Graph, routes};
use crate::model::TargetId;

pub const CHECK: Check = Check {
    id: "cycle",
    title: "Dependency cycles",
    level: Level::Candidate,
    needs: &[],
    explanation: "Static libraries depend on each other. CMake allows this, and repeats them on the link line.",
    consequence: "None of the libraries can be used without the others, and they cannot become shared \
        libraries.",
    fix: "Merge the libraries, or move the code that both need into a third one.",
    exceptions: &["A target that links itself.", "A cycle that consists only of imported targets."],
    example: Example {
        mistake: "
add_library(parser STATIC parser.c)
add_library(lexer STATIC lexer.c)
target_link_libraries(parser PRIVATE lexer)
target_link_libraries(lexer PRIVATE parser)",
        fixed: "
add_library(syntax STATIC parser.c lexer.c)",
        ..Example::EMPTY
    },
    coverage,
    run,
};

fn coverage(scope: Scope, graph: &Graph) -> Coverage {
    if graph.is_inferred {
        return Coverage::impossible_with_this_cmake(
            "This requires CMake 4.2 or later. Earlier versions remove cycles from the reply.",
        );
    }
    let foreign = members_of_cycles(scope, graph).into_iter().filter(|members| is_foreign(scope, members));
    let names = Vec::from_iter(foreign.map(|members| scope.name(members[0])));
    let ignored = format!(
        "Cycles that consist only of imported targets are not reported. There is one at {}.",
        names.join(", and at ")
    );
    Coverage::of_targets(scope).with_blind_spots((!names.is_empty()).then_some(ignored))
}

fn members_of_cycles(scope: Scope, graph: &Graph) -> Vec<Vec<TargetId>> {
    let mut members = vec![Vec::new(); graph.nodes.len()];
    for (id, _) in scope.config.targets() {
        members[graph.component[id.index()]].push(id);
    }
    members.retain(|members| members.len() > 1);
    members
}

fn is_foreign(scope: Scope, members: &[TargetId]) -> bool {
    members.iter().all(|&member| scope.target(member).is_imported)
}

fn run(scope: Scope, graph: &Graph) -> Vec<Finding> {
    let mut members = members_of_cycles(scope, graph);
    members.retain(|members| !is_foreign(scope, members));
    let finding = |targets: Vec<TargetId>| {
        let start = targets[0].index();
        let hops = routes::shortest(graph, start, start, &|edge| edge.from != edge.to).unwrap_or_default();
        let name = |node| scope.name(TargetId::new(node));
        let citation = hops.iter().map(|hop| {
            Citation::of_target(
                format!("{} {}", hop.kind.label(), name(hop.to)),
                TargetId::new(hop.from),
                hop.backtrace,
            )
        });
        let summary = Vec::from_iter(hops.iter().map(|hop| name(hop.from)).chain([name(start)])).join(" → ");
        let members = targets.iter().map(|&target| scope.name(target).to_owned()).collect();
        let mut finding = Finding::new(summary, Vec::new());
        finding.targets.clone_from(&targets);
        finding.add_case(citation.collect(), targets, members);
        finding
    };
    members.into_iter().map(finding).collect()
}
