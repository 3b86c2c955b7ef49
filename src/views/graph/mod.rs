//! The dependency graph: its options, which all live in the route, and its panes.

mod camera;
mod canvas;
mod controls;
mod inspector;
mod scene;

use std::sync::Arc;

use cmake_reply_core::filter::Filter;
use cmake_reply_core::graph::diagram::{Diagram, DiagramOptions, Focus, Shape};
use cmake_reply_core::graph::drawing::Drawing;
use cmake_reply_core::graph::walk::Direction;
use cmake_reply_core::model::TargetId;
use cmake_reply_core::targets::Grouping;
use leptos::prelude::*;

use crate::browser::Timing;
use crate::state::page::page;
use crate::state::route::{Route, param, segment};
use crate::widgets::*;
use canvas::{Canvas, Pick};

pub fn view() -> AnyView {
    let name = segment(1);
    let options = Memo::new(move |_| options(&Route::current()));
    let drawing = shared(move || match &*options.read() {
        options if *options == DiagramOptions::opening() => page().opening_drawing(),
        options => Arc::new(draw(options)),
    });
    let (node, to, find) = (param("node"), param("to"), param("find"));
    let selected = Memo::new(move |_| {
        let drawing = drawing.get();
        let diagram = &drawing.diagram;
        let from = diagram.find(&node.read())?;
        let edge = diagram
            .find(&to.read())
            .and_then(|to| diagram.edges.iter().position(|edge| (edge.from, edge.to) == (from, to)));
        Some(edge.map_or(Pick::Node(from), Pick::Edge))
    });
    let found = Memo::new(move |_| {
        let (page, filter) = (page(), Filter::new(&find.read()));
        let matches = |&member: &usize| filter.matches(&[page.scope().peer_name(page.graph().nodes[member])]);
        let drawing = drawing.get();
        let nodes = &drawing.diagram.nodes;
        (0..nodes.len()).filter(|&node| !filter.is_empty() && nodes[node].members.iter().any(matches)).collect()
    });
    let canvas = canvas::canvas(Canvas {
        drawing,
        selected: selected.into(),
        found: found.into(),
        home: Signal::derive(move || home(&drawing.get_untracked().diagram, &options.read_untracked())),
        is_embedded: false,
        on_pick: Arc::new(|diagram, pick| selecting(Route::current(), diagram, pick).go()),
        on_activate: Arc::new(|diagram, node| match diagram.nodes[node].shape {
            Shape::Group => inspector::setting_open(Route::current(), &diagram.nodes[node].key, true).go(),
            _ => inspector::focusing(diagram.nodes[node].members[0]).map_or((), Route::go),
        }),
    });
    let unknown = move || {
        let name = name.get().filter(|_| options.read().focus.is_none())?;
        Some(notice(Tone::Warning, format!("No target is named \"{name}\" here, so the whole graph is shown.")))
    };
    let inferred = page().graph().is_inferred.then(|| {
        notice(Tone::Warning, "Edges marked linked or objects are recorded. The others are inferred from the transitive build order, and some direct ones are missing. CMake 4.2 gives exact ones.")
    });
    pane((
        controls::toolbars(options),
        view! { <div class="notices">{unknown}{inferred}</div> },
        split("graph", 77.0, pane((canvas, controls::legend(drawing))), inspector::view(drawing, selected, found)),
    ))
}

/// A target with what it uses and what uses it, for its own page.
pub fn neighbourhood(target: TargetId) -> AnyView {
    let options = DiagramOptions {
        focus: Some(Focus { target, depth: 1, direction: None }),
        is_compact: true,
        ..DiagramOptions::opening()
    };
    let drawing = constant(draw(&options));
    let open = move |diagram: &Diagram, pick| {
        let page = page();
        let lone = match pick {
            Some(Pick::Node(node)) if diagram.nodes[node].shape != Shape::Group => {
                page.graph().nodes[diagram.nodes[node].members[0]].target()
            }
            Some(_) => None,
            None => return,
        };
        lone.map_or_else(
            || selecting(page.route_to(Route::to(&[]), "graph", target), diagram, pick),
            |other| page.target_route(other),
        )
        .go();
    };
    block(
        "neighbourhood",
        canvas::canvas(Canvas {
            drawing,
            selected: None.into(),
            found: Vec::new().into(),
            home: home(&drawing.get_untracked().diagram, &options).into(),
            is_embedded: true,
            on_pick: Arc::new(open),
            on_activate: Arc::new(|_, _| ()),
        }),
    )
}

/// A diagram that is not of the open build's graph, with buttons that save it unless it is embedded.
pub fn standalone(
    drawing: Derived<Drawing>,
    home: Option<usize>,
    is_embedded: bool,
    open: impl Fn(&str) + Send + Sync + 'static,
) -> AnyView {
    let on_pick = move |diagram: &Diagram, pick| {
        if let Some(Pick::Node(node)) = pick {
            open(&diagram.nodes[node].key);
        }
    };
    let (selected, found, home) = (None.into(), Vec::new().into(), home.into());
    let canvas = canvas::canvas(Canvas {
        drawing,
        selected,
        found,
        home,
        is_embedded,
        on_pick: Arc::new(on_pick),
        on_activate: Arc::new(|_, _| ()),
    });
    if is_embedded { block("neighbourhood", canvas) } else { pane((canvas, controls::export_buttons(drawing))) }
}

/// The value of a parameter that holds several.
fn list(route: &Route, key: &str) -> Vec<String> {
    route.get(key).split('|').filter(|item| !item.is_empty()).map(str::to_owned).collect()
}

fn with_listed(route: Route, key: &str, item: &str, is_listed: bool) -> Route {
    let mut items = list(&route, key);
    items.retain(|other| other != item);
    items.extend(is_listed.then(|| item.to_owned()));
    route.with(key, &items.join("|"))
}

fn options(route: &Route) -> DiagramOptions {
    let target = route.path.get(1).and_then(|name| page().scope().find_target(name, route.get("id")));
    let direction = match route.get("direction") {
        "dependencies" => Some(Direction::Dependencies),
        "dependents" => Some(Direction::Dependents),
        _ => None,
    };
    let depth = if route.get("depth") == "all" { usize::MAX } else { route.get("depth").parse().unwrap_or(1) };
    let overrides = |key, is_open| list(route, key).into_iter().map(move |path| (path, is_open));
    let hidden = list(route, "hide");
    DiagramOptions {
        focus: target.map(|target| Focus { target, depth, direction }),
        every_node: matches!(route.get("show"), "all" | "nodes"),
        implied_edges: route.get("show") == "all" || route.get("implied") == "1",
        is_compact: false,
        grouping: if route.get("group").is_empty() {
            DiagramOptions::opening().grouping
        } else {
            Grouping::from_name(route.get("group"))
        },
        overrides: overrides("open", true).chain(overrides("closed", false)).collect(),
        text: Filter::new(route.get("q")),
        hidden_edges: controls::EDGE_KINDS
            .iter()
            .filter(|(name, _)| hidden.iter().any(|item| item == name))
            .flat_map(|(_, kinds)| *kinds)
            .copied()
            .collect(),
        hides_unconnected: hidden.iter().any(|item| item == "unconnected"),
        hidden_types: hidden,
    }
}

fn draw(options: &DiagramOptions) -> Drawing {
    let page = page();
    let diagram = Diagram::new(page.scope(), page.graph(), options);
    let _timing = Timing::start("layout");
    Drawing::new(diagram)
}

fn home(diagram: &Diagram, options: &DiagramOptions) -> Option<usize> {
    let focus = options.focus?.target.index();
    diagram.nodes.iter().position(|node| node.members == [focus])
}

fn selecting(route: Route, diagram: &Diagram, pick: Option<Pick>) -> Route {
    let key = |node: usize| diagram.nodes[node].key.as_str();
    let (node, to) = match pick {
        Some(Pick::Node(node)) => (key(node), ""),
        Some(Pick::Edge(edge)) => (key(diagram.edges[edge].from), key(diagram.edges[edge].to)),
        None => ("", ""),
    };
    route.with("node", node).with("to", to)
}
