//! The graph's toolbars, and its legend, whose entries are also its filters.

use cmake_reply_core::export::diagram::{self, dashes};
use cmake_reply_core::graph::EdgeKind;
use cmake_reply_core::graph::diagram::{DiagramOptions, PLAIN_LIBRARY, Shape};
use cmake_reply_core::graph::drawing::Drawing;
use cmake_reply_core::model::TargetKind;
use leptos::prelude::*;

use super::{list, with_listed};
use crate::browser;
use crate::state::page::page;
use crate::state::route::{Route, segment};
use crate::widgets::*;

/// Their names in `?hide=`.
pub const EDGE_KINDS: [(&str, &[EdgeKind]); 7] = [
    ("PUBLIC", &[EdgeKind::Public]),
    ("PRIVATE", &[EdgeKind::Private, EdgeKind::PublicOrPrivate]),
    ("INTERFACE", &[EdgeKind::Interface]),
    ("linked", &[EdgeKind::Linked]),
    ("objects", &[EdgeKind::Object]),
    ("order", &[EdgeKind::Order]),
    ("inferred", &[EdgeKind::Inferred]),
];

pub fn toolbars(options: Memo<DiagramOptions>) -> AnyView {
    let name = segment(1);
    let focus_on = |name: String| {
        let route = Route::current().with("id", "").with("node", "");
        if name.is_empty() { route.at(&["graph"]) } else { route.at(&["graph", &name]) }.go();
    };
    let around = |has_focus: bool| {
        let depths = [("", "Depth 1"), ("2", "Depth 2"), ("3", "Depth 3"), ("all", "Any depth")];
        let directions = [("", "Both ways"), ("dependencies", "What it needs"), ("dependents", "What needs it")];
        has_focus.then(|| (choice("depth", "Depth", &depths), choice("direction", "Direction", &directions))).into_any()
    };
    let groupings =
        [("", "By directory"), ("project", "By project"), ("folder", "By FOLDER"), ("none", "Fold leaves only")];
    toolbar((
        title("Graph"),
        region(move || name.get(), move |name| target_picker("Focus", name.unwrap_or_default(), focus_on)),
        region(move || options.read().focus.is_some(), around),
        choice("show", "Show", &[("", "Grouped if large"), ("nodes", "Every node"), ("all", "Every node and edge")]),
        choice("group", "Grouping", &groupings),
        toggle("implied", "Implied edges"),
        filter_box("q", "Filter by name"),
    ))
}

pub fn legend(drawing: Derived<Drawing>) -> AnyView {
    let page = page();
    let (graph, scope) = (page.graph(), page.scope());
    let present = |(kind, _): &&(TargetKind, &str)| scope.config.targets.iter().any(|target| target.kind == *kind);
    let mut types: Vec<(Shape, &'static str)> =
        TargetKind::NAMED.iter().filter(present).map(|&(kind, name)| (Shape::Target(kind), name)).collect();
    types.extend((graph.nodes.len() > scope.config.targets.len()).then_some((Shape::Library, PLAIN_LIBRARY)));
    let types = types
        .into_iter()
        .map(|(shape, name)| switch(name, &name.trim_end_matches("_LIBRARY").to_lowercase(), shape_icon(shape, name)));
    let kinds = EDGE_KINDS.iter().filter(|(_, kinds)| graph.edges.iter().any(|edge| kinds.contains(&edge.kind)));
    let kinds = kinds.map(|&(name, kinds)| switch(name, name, sample("edges", dashes(kinds[0]))));
    let has_cycle = move || drawing.get().diagram.edges.iter().any(|edge| edge.is_in_cycle);
    view! {
        <div class="legend" role="group" aria-label="Legend and filters">
            {types.collect_view()}
            {kinds.collect_view()}
            {switch("unconnected", "unconnected", ().into_any())}
            <span hidden=move || !has_cycle()>{sample("edges cycle", "")}"cycle"</span>
            <span>{sample("edges needs", "")}"needs"</span>
            <span>{sample("edges needed-by", "")}"needed by"</span>
        </div>
    }
    .into_any()
}

pub fn export_buttons(drawing: Derived<Drawing>) -> AnyView {
    let export = move |label, name: &'static str, write: fn(&Drawing) -> String| {
        action(label, move || browser::save(name, &write(&drawing.get_untracked())))
    };
    block(
        "footer",
        vec![
            export("Export SVG", "graph.svg", diagram::svg),
            export("Export DOT", "graph.dot", |drawing| diagram::dot(&drawing.diagram)),
            export("Export Mermaid", "graph.mmd", |drawing| diagram::mermaid(&drawing.diagram)),
        ],
    )
}

fn switch(name: &'static str, label: &str, icon: AnyView) -> AnyView {
    let is_shown = move || !list(&Route::current(), "hide").iter().any(|hidden| hidden == name);
    let flip = move |_| with_listed(Route::current(), "hide", name, is_shown()).go();
    view! { <button title="Show or hide these" aria-pressed=move || is_shown().to_string() on:click=flip>{icon}{label.to_owned()}</button> }.into_any()
}

fn sample(class: &'static str, dashes: &'static str) -> AnyView {
    view! { <svg class=class viewBox="0 0 26 8" width="26" aria-hidden="true"><path class="stroke" d="M0 4h26" stroke-dasharray=dashes /></svg> }.into_any()
}
