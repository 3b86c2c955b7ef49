//! The graph as lists: its nodes, or what is selected with its edges.

use std::sync::Arc;

use cmake_reply_core::filter::by_name;
use cmake_reply_core::graph::diagram::{Diagram, Shape};
use cmake_reply_core::graph::drawing::{Drawing, caption};
use cmake_reply_core::graph::walk::Direction;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::canvas::Pick;
use super::{controls, selecting, with_listed};
use crate::state::page::page;
use crate::state::route::{Route, param};
use crate::widgets::*;

pub fn view(drawing: Derived<Drawing>, selected: Memo<Option<Pick>>, found: Memo<Vec<usize>>) -> AnyView {
    let content = move |(Same(drawing), pick): (Same<Drawing>, Option<Pick>)| match pick {
        Some(Pick::Node(node)) => node_details(drawing, node),
        Some(Pick::Edge(edge)) => edge_details(&drawing, edge),
        None => node_list(drawing, found),
    };
    pane((
        toolbar(filter_box("find", "Find a node")),
        region(move || (Same(drawing.get()), selected.get()), content),
        controls::export_buttons(drawing),
    ))
}

/// `key` is a group's path, with or without its closing slash.
pub fn setting_open(route: Route, key: &str, is_open: bool) -> Route {
    let path = key.trim_end_matches('/');
    with_listed(with_listed(route, "open", path, is_open), "closed", path, !is_open).with("node", "").with("to", "")
}

pub fn focusing(node: usize) -> Option<Route> {
    let page = page();
    Some(page.route_to(Route::current().with("node", "").with("to", ""), "graph", page.graph().nodes[node].target()?))
}

fn node_list(drawing: Arc<Drawing>, found: Memo<Vec<usize>>) -> AnyView {
    let Diagram { nodes, edges, implied, .. } = &drawing.diagram;
    let hidden = if *implied > 0 { format!(", {} hidden", count(*implied, "implied edge")) } else { String::new() };
    let has_groups = nodes.iter().any(|node| node.shape == Shape::Group);
    let both_ways = if has_groups { " Groups can need each other without any cycle of targets." } else { "" };
    let summary = format!(
        "{}, {}{hidden}. An arrow points at what is needed.{both_ways}",
        count(nodes.len(), "node"),
        count(edges.len(), "edge")
    );
    let find = param("find");
    let rows = move || {
        let (drawing, nodes) = (drawing.clone(), &drawing.diagram.nodes);
        let mut shown = if find.read().trim().is_empty() { Vec::from_iter(0..nodes.len()) } else { found.get() };
        shown.sort_by(|&a, &b| by_name(&nodes[a].label, &nodes[b].label));
        Rows::of(Arc::new(shown), move |&node| line(node_link(&drawing, node)))
    };
    pane((toolbar(dim(summary)), virtual_list("Nodes", rows, || None)))
}

fn node_link(drawing: &Drawing, position: usize) -> AnyView {
    let node = &drawing.diagram.nodes[position];
    let href = selecting(untrack(Route::current), &drawing.diagram, Some(Pick::Node(position))).href();
    view! { <a class="target" href=href title=node.key.clone()>{shape_icon(node.shape, "")}{span("text", caption(node))}</a> }.into_any()
}

fn back() -> AnyView {
    paragraph(link(Route::current().with("node", "").with("to", ""), "← All nodes"))
}

fn node_details(drawing: Arc<Drawing>, position: usize) -> AnyView {
    let (page, node) = (page(), &drawing.diagram.nodes[position]);
    let mut actions = Vec::new();
    if node.shape == Shape::Group {
        actions.push(button_link(setting_open(Route::current(), &node.key, true), "Expand"));
    } else if let Some(target) = page.graph().nodes[node.members[0]].target() {
        actions.extend(focusing(target.index()).map(|route| button_link(route, "Focus")));
        let views = [("targets", "Details"), ("why", "Why"), ("impact", "Impact")];
        actions
            .extend(views.map(|(section, label)| button_link(page.route_to(Route::to(&[]), section, target), label)));
    }
    actions.extend(
        node.within
            .as_ref()
            .map(|group| button_link(setting_open(Route::current(), group, false), "Collapse its group")),
    );
    let edges = |heading, direction: Direction| {
        let (drawing, all) = (drawing.clone(), &drawing.diagram.edges);
        let touching =
            Vec::from_iter((0..all.len()).filter(|&edge| direction.ends(all[edge].from, all[edge].to).0 == position));
        section(
            heading,
            Some(touching.len()),
            rows(touching, move |&at| {
                let edge = &drawing.diagram.edges[at];
                let label = if edge.members.len() > 1 {
                    count(edge.members.len(), "edge")
                } else {
                    edge.kind.label().to_owned()
                };
                let route = selecting(untrack(Route::current), &drawing.diagram, Some(Pick::Edge(at)));
                line((node_link(&drawing, direction.ends(edge.from, edge.to).1), spacer(), link(route, label)))
            }),
        )
    };
    let members = (node.shape == Shape::Group).then(|| {
        section(
            "Members",
            Some(node.members.len()),
            rows(node.members.clone(), |&member| line(peer_link(crate::state::page::page().graph().nodes[member]))),
        )
    });
    sheet((
        back(),
        block("title-line", (shape_icon(node.shape, ""), heading(&node.label))),
        toolbar(actions),
        edges("Needs", Direction::Dependencies),
        edges("Needed by", Direction::Dependents),
        members,
    ))
}

fn edge_details(drawing: &Drawing, position: usize) -> AnyView {
    let (page, edge) = (page(), &drawing.diagram.edges[position]);
    let members = Vec::from_iter(edge.members.iter().map(|&member| page.graph().edges[member]));
    let only = (members.len() == 1).then(|| {
        let stack = members[0].trace.map_or_else(|| hint("The reply has no backtrace for this edge."), call_stack);
        (hint(members[0].kind.explanation()), section("Made by", None, stack))
    });
    sheet((
        back(),
        block("title-line", (node_link(drawing, edge.from), dim("→"), node_link(drawing, edge.to))),
        edge.is_in_cycle.then(|| notice(Tone::Bad, "This is part of a dependency cycle.")),
        section("Edges", Some(members.len()), hops(members)),
        only,
    ))
}
