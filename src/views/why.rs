//! Why one target depends on another.

use cmake_reply_core::graph::routes;
use cmake_reply_core::graph::verdict::verdict;
use cmake_reply_core::graph::why::{self, Path, Reach};
use cmake_reply_core::model::TargetId;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use crate::state::page::page;
use crate::state::route::{Route, param, segment};
use crate::widgets::*;

/// Stands in the route for the first target while only the second is chosen.
const UNCHOSEN: &str = "?";

pub fn view() -> AnyView {
    let (from, to, from_id, to_id) = (segment(1), segment(2), param("id"), param("to-id"));
    let name = |segment: Memo<Option<String>>| segment.get().filter(|name| name != UNCHOSEN).unwrap_or_default();
    let go = |from: &str, to: &str| Route::to(&["why", if from.is_empty() { UNCHOSEN } else { from }, to]).go();
    let swap = move || {
        let (first, second) = (name(to), name(from));
        Route::to(&["why", if first.is_empty() { UNCHOSEN } else { &first }, &second])
            .with("id", &to_id.get())
            .with("to-id", &from_id.get())
            .go();
    };
    pane((
        toolbar((
            title("Why"),
            region(
                move || name(from),
                move |initial| target_picker("does", initial, move |chosen| go(&chosen, &name(to))),
            ),
            region(
                move || name(to),
                move |initial| target_picker("depend on", initial, move |chosen| go(&name(from), &chosen)),
            ),
            action("Swap", swap),
        )),
        region(move || [(name(from), from_id.get()), (name(to), to_id.get())], answer),
    ))
}

pub fn why_route(from: TargetId, to: TargetId) -> Route {
    let page = page();
    let (first, second) = (page.target_route(from), page.target_route(to));
    Route::to(&["why", page.scope().name(from), page.scope().name(to)])
        .with("id", first.get("id"))
        .with("to-id", second.get("id"))
}

fn answer([(from_name, from_id), (to_name, to_id)]: [(String, String); 2]) -> AnyView {
    let page = page();
    let (scope, graph) = (page.scope(), page.graph());
    if from_name.is_empty() {
        return empty(
            "Choose two targets",
            "You get the shortest path between them and its alternatives, each hop with its scope and the line that made it.",
        );
    }
    let Some(from) = scope.find_target(&from_name, &from_id) else {
        return no_such_target(&from_name, |id| Route::to(&["why", scope.name(id), &to_name]));
    };
    if to_name.is_empty() {
        return candidates(from);
    }
    let library = || graph.nodes.iter().position(|&peer| scope.peer_name(peer) == to_name);
    let Some(to) = scope.find_target(&to_name, &to_id).map(TargetId::index).or_else(library) else {
        return no_such_target(&to_name, |id| why_route(from, id));
    };
    let answer = why::explain(scope, graph, from, to);
    if answer.paths.is_empty() {
        let reverse =
            graph.nodes[to].target().filter(|_| routes::shortest(graph, to, from.index(), &|_| true).is_some());
        let advice = match reverse {
            Some(to) => link(why_route(to, from), format!("But {to_name} depends on {from_name}.")),
            None if graph.is_inferred => {
                "This reply has only link lines and the build order, which leaves out interface libraries and cuts cycles.".into_any()
            }
            None => "No chain of link, object or order dependencies joins them.".into_any(),
        };
        return empty(format!("There is no path: {from_name} does not depend on {to_name}"), advice);
    }
    let verdict = verdict(scope, graph, from, to, &answer);
    let record = answer.record.map(|record| {
        let row = line((
            target_link(record.input.provider),
            path(&record.input.written),
            spacer(),
            trace(record.input.item.trace),
        ));
        section(if record.input.is_source { "Among the sources" } else { "On the link line" }, None, block("rows", row))
    });
    let fewest_hops = answer.paths.iter().map(|path| path.hops.len()).min();
    let paths = answer.paths.into_iter().enumerate().map(|(position, Path { hops: edges, reach })| {
        let heading = match position {
            0 if Some(edges.len()) == fewest_hops => "Shortest path".to_owned(),
            0 => "Shortest path to the link".to_owned(),
            _ => format!("Alternative {position}"),
        };
        let is_known = edges.iter().all(|edge| edge.has_known_scope);
        let carries = if is_known { format!(", {}", reach_label(reach)) } else { String::new() };
        section(format!("{heading}: {}{carries}", count(edges.len(), "hop")), None, hops(edges))
    });
    sheet((
        notice(Tone::Plain, span("verdict", verdict)),
        record,
        paths.collect_view(),
        answer.has_more.then(|| hint("There are more paths, none of them shorter.")),
    ))
}

fn reach_label(reach: Reach) -> &'static str {
    match reach {
        Reach { compile: true, link: true, .. } => "compile and link",
        Reach { compile: true, .. } => "compile",
        Reach { link: true, .. } => "link",
        Reach { order: true, .. } => "build order",
        _ => "for consumers",
    }
}

/// All that `from` depends on, to choose the second target from.
fn candidates(from: TargetId) -> AnyView {
    let page = page();
    let steps = page.graph().walk(&[from.index()], cmake_reply_core::graph::walk::Direction::Dependencies, &|_| true);
    let reached = Vec::from_iter(
        steps[1..].iter().filter_map(|step| Some((page.graph().nodes[step.node].target()?, step.distance))),
    );
    if reached.is_empty() {
        return empty(format!("{} depends on no target", page.scope().name(from)), "Choose another, or swap the two.");
    }
    let row = move |&(to, distance): &(TargetId, usize)| {
        line((target_link(to), dim(count(distance, "hop")), spacer(), link(why_route(from, to), "Why?")))
    };
    sheet(section(format!("{} depends on", page.scope().name(from)), Some(reached.len()), rows(reached, row)))
}
