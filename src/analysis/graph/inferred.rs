//! Edges for the part of the build order that no direct edge explains.
//!
//! Before codemodel 2.9 that is all of it. Later it is what a generator expression links for some
//! consumers only, since the direct lists are evaluated without a consumer.

use rustc_hash::FxHashSet;

use super::{Carries, Edge, EdgeKind, reduction};
use crate::analysis::Scope;
use crate::model::{RelationKind, Target};
use crate::paths;

pub fn add_edges(scope: Scope, nodes: usize, edges: &mut Vec<Edge>) {
    let mut pairs: Vec<(usize, usize)> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let component = reduction::components(nodes, &pairs);
    let mut joined: FxHashSet<(usize, usize)> =
        pairs.iter().map(|&(from, to)| (component[from], component[to])).collect();
    let has_direct_lists = scope.build.has_codemodel(9);
    let mut candidates = Vec::new();
    for (id, target) in scope.config.targets() {
        for relation in target.relations(RelationKind::BuildOrder) {
            // The direct lists leave out ZERO_CHECK on purpose.
            let Some(to) =
                relation.peer.target().filter(|&to| !(has_direct_lists && scope.target(to).is_generator_provided))
            else {
                continue;
            };
            let ends = (component[id.index()], component[to.index()]);
            if (ends.0 != ends.1 || !has_direct_lists) && joined.insert(ends) {
                pairs.push((id.index(), to.index()));
                candidates.push((id, to, relation.trace));
            }
        }
    }
    let implied = reduction::implied_edges(nodes, &pairs).split_off(edges.len());
    for ((from, to, trace), _) in candidates.into_iter().zip(implied).filter(|(_, is_implied)| !is_implied) {
        let carries =
            Carries { link: is_on_link_line(scope, scope.target(from), scope.target(to)), ..Carries::default() };
        edges.push(Edge {
            from: from.index(),
            to: to.index(),
            kind: EdgeKind::Inferred,
            carries,
            trace,
            injected_by: None,
        });
    }
}

pub fn is_on_link_line(scope: Scope, consumer: &Target, library: &Target) -> bool {
    let fragments = consumer.link.iter().flat_map(|link| &link.fragments);
    let mut files =
        fragments.filter_map(|fragment| scope.build[fragment.item.text].trim_matches('"').rsplit(['/', '\\']).next());
    files.any(|file| library.artifacts.iter().any(|&artifact| paths::file_name(&scope.build[artifact]) == file))
}
