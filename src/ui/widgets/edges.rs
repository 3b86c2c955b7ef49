//! Dependency edges and paths as rows.

use leptos::prelude::*;

use super::{Tone, badge, badges, dim, line, peer_link, rows, spacer, target_link, trace};
use crate::analysis::graph::{Edge, EdgeKind};
use crate::ui::page::page;

/// One row per edge, with both of its ends.
pub fn hops(edges: Vec<Edge>) -> AnyView {
    rows(edges, |edge| {
        let page = page();
        let [from, to] = [edge.from, edge.to].map(|node| peer_link(page.graph().nodes[node]));
        line((from, dim("→"), to, edge_badges(edge), spacer(), trace(edge.trace)))
    })
}

pub fn edge_badges(edge: &Edge) -> AnyView {
    let carries = edge.carries;
    let (compiles, links) = (carries.compile || carries.interface_compile, carries.link || carries.interface_link);
    let is_target = page().graph().nodes[edge.to].target().is_some() && edge.kind != EdgeKind::Inferred;
    (
        badge(
            if edge.kind == EdgeKind::Inferred { Tone::Warning } else { Tone::Plain },
            edge.kind.label(),
            edge.kind.explanation(),
        ),
        badges(&[
            (is_target && links && !compiles, "link only", "$<LINK_ONLY>"),
            (compiles && !links, "compile only", "$<COMPILE_ONLY>"),
        ]),
        edge.injected_by.map(|injector| (dim("injected by"), target_link(injector))),
    )
        .into_any()
}
