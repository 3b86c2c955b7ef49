//! What a change to some targets can affect.

use serde_json::json;

use super::walk::{Direction, Step};
use super::{Graph, why};
use crate::analysis::Scope;
use crate::analysis::table::Table;
use crate::model::TargetId;

/// Nearest first. Only targets depend on anything, so every node is one.
pub fn downstream(graph: &Graph, starts: &[TargetId], with_starts: bool) -> Vec<Step> {
    let mut steps =
        graph.walk(&Vec::from_iter(starts.iter().map(|start| start.index())), Direction::Dependents, &|_| true);
    steps.retain(|step| with_starts || step.distance > 0);
    steps
}

/// Whether a file of one of the starts goes into the target's own link or archive.
pub fn links_any(scope: Scope, graph: &Graph, target: TargetId, starts: &[TargetId]) -> bool {
    starts.iter().any(|&start| why::link_record(scope, graph, target, start).is_some())
}

pub fn table(scope: Scope, graph: &Graph, starts: &[TargetId], steps: &[Step]) -> Table {
    let row = |step: &Step| {
        let target = TargetId::new(step.node);
        let through = step.edge.map(|edge| scope.name(TargetId::new(edge.to)));
        vec![
            json!(scope.name(target)),
            json!(scope.target(target).kind.name(scope.build)),
            json!(step.distance),
            json!(through),
            json!(links_any(scope, graph, target, starts)),
        ]
    };
    Table { columns: &["name", "type", "distance", "through", "links"], rows: steps.iter().map(row).collect() }
}
