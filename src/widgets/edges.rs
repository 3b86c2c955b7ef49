//! Dependency edges and paths as rows.

use cmake_reply_core::graph::{Edge, EdgeKind};
use cmake_reply_core::model::Frame;
use leptos::prelude::*;

use super::{Tone, badge, badges, block, dim, line, line_link, peer_link, rows, spacer, target_link, trace};
use crate::state::page::page;

/// One row per edge, with both of its ends.
pub fn hops(edges: Vec<Edge>) -> AnyView {
    rows(edges, |edge| {
        let page = page();
        let [from, to] = [edge.from, edge.to].map(|node| peer_link(page.graph().nodes[node]));
        // Where a helper function made the edge, the line to edit is the one that called it.
        let build = page.build();
        let is_list = |frame: &&Frame| frame.line.is_some() && build[frame.file].ends_with("CMakeLists.txt");
        let caller =
            edge.trace.and_then(|top| build.stack(top).find(is_list).filter(|&frame| frame != build.main_frame(top)));
        let caller = caller.map(|frame| line_link(&build[frame.file], frame.line.map(u32::from)));
        let caller = caller.map(|caller| block("origin", ("through a call at ", caller)));
        line((from, dim("→"), to, edge_badges(edge), caller, spacer(), trace(edge.trace)))
    })
}

pub fn edge_badges(edge: &Edge) -> AnyView {
    let carries = edge.carries;
    let (compiles, links) = (carries.compile || carries.interface_compile, carries.link || carries.interface_link);
    let page = page();
    let is_target = page.graph().nodes[edge.to].target().is_some() && edge.has_known_scope;
    let has_link_step =
        page.graph().nodes[edge.from].target().is_some_and(|from| page.scope().target(from).link.is_some());
    let passes_link_on = edge.kind == EdgeKind::Private && carries.interface_link && has_link_step;
    (
        badge(
            if edge.kind == EdgeKind::Inferred { Tone::Warning } else { Tone::Plain },
            edge.kind.label(),
            edge.kind.explanation(),
        ),
        badges(&[
            (is_target && links && !compiles, "link only", "$<LINK_ONLY>"),
            (passes_link_on, "link passed on", "Consumers link it too, through INTERFACE $<LINK_ONLY>"),
            (compiles && !links, "compile only", "$<COMPILE_ONLY>"),
        ]),
        edge.injected_by.map(|injector| (dim("injected by"), target_link(injector))),
    )
        .into_any()
}
