//! What a target needs, and what needs it.

use cmake_reply_core::filter::by_name;
use cmake_reply_core::graph::Edge;
use cmake_reply_core::model::{Relation, RelationKind};
use leptos::prelude::*;

use super::Subject;
use crate::state::page::page;
use crate::widgets::*;

pub fn sections(Subject { page, id, target, filter }: Subject) -> Vec<AnyView> {
    let (graph, scope) = (page.graph(), page.scope());
    let name = |node: usize| scope.peer_name(graph.nodes[node]);
    let needs: Vec<Edge> =
        graph.edges_from(id.index()).filter(|edge| filter.matches(&[name(edge.to)])).copied().collect();
    let mut users: Vec<Edge> =
        graph.edges_to(id.index()).filter(|edge| filter.matches(&[name(edge.from)])).copied().collect();
    users.sort_by(|a, b| by_name(name(a.from), name(b.from)));
    let mut before: Vec<Relation> = target
        .relations(RelationKind::BuildOrder)
        .filter(|relation| filter.matches(&[scope.peer_name(relation.peer)]))
        .copied()
        .collect();
    before.sort_by(|a, b| by_name(scope.peer_name(a.peer), scope.peer_name(b.peer)));

    let list = |heading, edges: Vec<Edge>, none, end: fn(&Edge) -> usize| {
        let content =
            if edges.is_empty() { hint(none) } else { rows(edges.clone(), move |edge| edge_row(edge, end(edge))) };
        (filter.is_empty() || !edges.is_empty()).then(|| section(heading, Some(edges.len()), content))
    };
    let inferred = (graph.is_inferred && !(needs.is_empty() && users.is_empty()))
        .then(|| hint("This reply has only link lines and the transitive build order, so which dependencies are direct is inferred. CMake 4.2 reports exact ones."));
    let order = (!before.is_empty()).then(|| {
        let row = |relation: &Relation| line((peer_link(relation.peer), spacer(), trace(relation.trace)));
        lazy_section("Built before it", Some(before.len()), move || rows(before.clone(), row))
    });
    let needs = list("Dependencies", needs, "It depends on nothing.", |edge| edge.to);
    let users = list("Dependents", users, "No target depends on it.", |edge| edge.from);
    [inferred, needs, users, order].into_iter().flatten().collect()
}

fn edge_row(edge: &Edge, end: usize) -> AnyView {
    line((peer_link(page().graph().nodes[end]), edge_badges(edge), spacer(), trace(edge.trace)))
}
