//! The open reply against another, or one of its configurations against another.

mod detail;
mod waiting;

use std::sync::Arc;

use cmake_reply_core::Scope;
use cmake_reply_core::compare::{self, pairing};
use cmake_reply_core::compare::{AFTER, Aspect, BEFORE, Cause, Comparison, Difference, overlay};
use cmake_reply_core::export::comparison;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::graph::Graph;
use cmake_reply_core::graph::drawing::Drawing;
use cmake_reply_core::text::count;
use cmake_reply_core::tree::{Arrangement, TreeBuilder};
use leptos::prelude::*;

use crate::browser;
use crate::frame::pick;
use crate::state::app::app;
use crate::state::page::{Page, Shown, page};
use crate::state::route::{Route, param, push_param};
use crate::widgets::*;

struct Compared {
    pages: [Arc<Page>; 2],
    labels: [String; 2],
    comparison: Arc<Comparison>,
}

type Export = fn([Scope; 2], [&Graph; 2], &[String; 2], &Comparison, &[&Difference]) -> String;

pub fn view() -> AnyView {
    if !page().build().has_reply() {
        return no_reply();
    } else if page().base.get("side") == "other" {
        return empty("This is the other side", button_link(Route::default().at(&["compare"]), "Go to the comparison"));
    }
    let (with, swap) = (param("with"), param("swap"));
    region(
        move || (app().other.get(), with.get(), *swap.read() == "1"),
        |(other, with, is_swapped)| {
            let (own, is_other) = (page(), other.is_some());
            let opened = other.unwrap_or_else(|| own.opened.clone());
            let names = Vec::from_iter(opened.build.configurations.iter().map(|config| &opened.build[config.name]));
            let alike = pairing::default_partner(own.scope(), &opened.build);
            let Some(configuration) = opened.build.configuration_named(&with).filter(|_| !with.is_empty()).or(alike)
            else {
                let advice = paragraph(
                    "Give a second reply, from another machine, commit or build type. Two archives can also be dropped together.",
                );
                return empty(
                    "Nothing to compare with yet",
                    (advice, action("Choose the other reply", || pick("compare-with"))),
                );
            };
            let options = Vec::from_iter(
                names
                    .iter()
                    .enumerate()
                    .map(|(position, &name)| (if Some(position) == alike && name != with { "" } else { name }, name)),
            );
            let choice = (names.len() > 1).then(|| choice("with", "Configuration to compare with", &options));
            let mut pages = [own, Page::new(Shown { opened: opened.clone(), configuration, is_other })];
            pages.rotate_left(usize::from(is_swapped));
            let labels = pairing::labels(
                pages.each_ref().map(|page| page.scope()),
                pages.each_ref().map(|page| page.opened.name()),
            );
            let [before, after] = labels.clone();
            pane((
                toolbar((
                    title("Compare"),
                    span("mono", before),
                    dim("→"),
                    span("mono", after),
                    choice,
                    spacer(),
                    action("Swap sides", move || push_param("swap", if is_swapped { "" } else { "1" })),
                    is_other.then(|| action("Close the other reply", crate::state::opening::close_other)),
                )),
                toolbar((
                    tabs("tab", "Show", &[("", "Differences"), ("graph", "Graph")]),
                    filter_box("q", "Filter differences"),
                )),
                waiting::when_compared(pages.clone(), move |comparison| {
                    let compared = Arc::new(Compared { labels: labels.clone(), pages: pages.clone(), comparison });
                    let tab = param("tab");
                    region(
                        move || *tab.read() == "graph",
                        move |is_graph| if is_graph { graph(compared.clone()) } else { differences(compared.clone()) },
                    )
                }),
            ))
        },
    )
}

impl Compared {
    fn scopes(&self) -> [Scope<'_>; 2] {
        self.pages.each_ref().map(|page| page.scope())
    }

    fn graphs(&self) -> [&Graph; 2] {
        self.pages.each_ref().map(|page| page.graph())
    }

    fn matching(&self, filter: &Filter) -> impl Iterator<Item = (usize, &Difference)> {
        self.comparison.differences.iter().enumerate().filter(move |(_, difference)| {
            let own = [difference.name.as_str(), difference.change(), difference.aspect.names().1].into_iter();
            let values = difference.values.iter().flatten().map(String::as_str);
            filter.is_empty()
                || filter.matches(&Vec::from_iter(
                    own.chain(values).chain(compare::target_names(self.scopes(), &difference.places)),
                ))
        })
    }

    fn not_comparable(&self) -> AnyView {
        let reasons = &self.comparison.not_comparable;
        let one_sided = (!reasons.is_empty()).then(|| {
            section(
                "Not comparable",
                Some(reasons.len()),
                reasons.iter().map(|reason| paragraph(reason.clone())).collect_view(),
            )
        });
        (one_sided, section("Not compared", None, self.comparison.notes.iter().map(hint).collect_view())).into_any()
    }
}

fn differences(compared: Arc<Compared>) -> AnyView {
    let (filter, change) = (text_filter(), param("change"));
    let export = |label, name: &'static str, write: Export| {
        let compared = compared.clone();
        action(label, move || {
            let filter = filter.get_untracked();
            let shown = Vec::from_iter(compared.matching(&filter).map(|(_, difference)| difference));
            browser::save(
                name,
                &write(compared.scopes(), compared.graphs(), &compared.labels, &compared.comparison, &shown),
            );
        })
    };
    let exports = (
        spacer(),
        export("Export Markdown", "build-changes.md", comparison::markdown),
        export("Export JSON", "build-changes.json", comparison::json),
    );
    let total = compared.comparison.differences.len();
    if total == 0 {
        let none = empty(
            "No differences",
            "The source, build and CMake directories are not counted, nor are lines that only moved.",
        );
        return pane((sheet((none, compared.not_comparable())), block("footer", exports)));
    }
    let compared = constant(compared);
    let tree = derived(move || {
        let mut tree = TreeBuilder::new();
        for (position, difference) in compared.get().matching(&filter.read()) {
            let folder = tree.folder(TreeBuilder::<usize>::ROOT, difference.aspect.names().1);
            tree.item(folder, "", position);
        }
        tree.finish(Arrangement::AsAdded)
    });
    let selected = Memo::new(move |_| change.read().parse::<usize>().ok().filter(|&position| position < total));
    let shown = view! { <span class="dim" role="status">{move || tally((tree.get().items().count(), total), "difference")}</span> };
    let list = pane((
        tree_list(
            "Differences",
            tree,
            move |_, &position| row(&compared.get_untracked(), position),
            move |&position| selected.get() == Some(position),
        ),
        block("footer", (shown, exports)),
    ));
    let detail = move |selected: Option<usize>| {
        let compared = compared.get_untracked();
        let intro = || {
            sheet((
                heading(count(total, "difference")),
                hint(
                    "Each row is one change. Choose one to see the lines that make it, and their targets on both sides.",
                ),
                compared.not_comparable(),
            ))
        };
        selected.map_or_else(intro, |position| detail::view(&compared, &compared.comparison.differences[position]))
    };
    split("compare", 60.0, list, region(move || selected.get(), detail))
}

fn change_badge(difference: &Difference) -> AnyView {
    let tone = match difference.values {
        [None, _] => Tone::Good,
        [_, None] => Tone::Bad,
        _ => Tone::Warning,
    };
    view! { <span class=tone.class("badge change")>{difference.change()}</span> }.into_any()
}

fn row(compared: &Compared, position: usize) -> AnyView {
    let difference = &compared.comparison.differences[position];
    let values = Vec::from_iter(
        difference.values.iter().flatten().map(|value| if value.is_empty() { "(empty)" } else { value }),
    )
    .join(" → ");
    let text = if difference.name.is_empty() { values } else { format!("{}: {values}", difference.name) };
    let reach = match compare::target_names(compared.scopes(), &difference.places).as_slice() {
        _ if difference.aspect == Aspect::Targets => String::new(),
        [] => String::new(),
        [only] => (*only).to_owned(),
        several => count(several.len(), "target"),
    };
    let mut lines = difference.lines(compared.scopes(), compared.graphs());
    let place = match lines.len() {
        1 => lines.remove(0).cause.map(|cause| {
            let (lead, place) = lead_and_place(cause);
            (lead.map(|lead| span("dim aside", lead)), block("dim reach mono", cut_at_start(&place))).into_any()
        }),
        _ => Some(span("dim aside", format!("from {}", count(lines.len(), "place")))),
    };
    let content =
        (change_badge(difference), span("text mono", &text), spacer(), place, span("reach whole", reach)).into_any();
    view! { <a class="line" title=text href=move || Route::current().with("change", &position.to_string()).href()>{content}</a> }.into_any()
}

fn lead_and_place(cause: Cause) -> (Option<&'static str>, String) {
    match cause {
        Cause::Declared(place) => (None, place),
        Cause::ProbablyDeclared(place) => (Some("probably"), place),
        Cause::Inherited(place) => (Some("inherited at"), place),
    }
}

fn graph(compared: Arc<Compared>) -> AnyView {
    let pages = compared.pages.clone();
    let drawing =
        derived(move || Drawing::new(overlay::diagram(compared.scopes(), compared.graphs(), &compared.comparison)));
    let diagram = &drawing.get_untracked().diagram;
    let (nodes, edges) = (
        diagram.nodes.iter().filter(|node| node.change.is_some()).count(),
        diagram.edges.iter().filter(|edge| edge.change.is_some()).count(),
    );
    if nodes + edges == 0 {
        return empty("No node or edge was added or removed", "Other changes are under Differences.");
    }
    let open = move |name: &str| {
        let found = [AFTER, BEFORE]
            .into_iter()
            .find_map(|side| Some(pages[side].target_route(pages[side].scope().find_target(name, "")?)));
        if let Some(route) = found {
            route.go();
        }
    };
    let legend = toolbar((
        badge(Tone::Good, "added", ""),
        badge(Tone::Bad, "removed", ""),
        dim(format!("{} and {}, among what they touch", count(nodes, "node"), count(edges, "edge"))),
    ));
    pane((
        legend,
        super::graph::standalone(drawing, diagram.nodes.iter().position(|node| node.change.is_some()), false, open),
    ))
}
