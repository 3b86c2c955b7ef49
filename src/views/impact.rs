//! Everything downstream of a target or a source file.

use cmake_reply_core::export::tables;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::graph::impact;
use cmake_reply_core::graph::walk::Step;
use cmake_reply_core::model::TargetId;
use cmake_reply_core::sources;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::why::why_route;
use crate::state::page::page;
use crate::state::route::{Route, param, segment};
use crate::widgets::*;

const UNLISTED_HEADERS: &str = "A reply does not know what a source includes, so a header that no target lists is unknown to it, and a listed one may reach further.";

pub fn view() -> AnyView {
    let (name, id, source) = (segment(1), param("id"), param("source"));
    let suggest = |filter: &Filter| {
        let page = page();
        let paths = sources::all(page.scope()).into_iter().map(|path| &page.build()[path]);
        paths.filter(|path| filter.matches(&[path])).take(MAX_SUGGESTIONS).map(str::to_owned).collect()
    };
    pane((
        toolbar((
            title("Impact"),
            region(
                move || name.get(),
                |name| {
                    target_picker("of the target", name.unwrap_or_default(), |name| Route::to(&["impact", &name]).go())
                },
            ),
            region(
                move || source.get(),
                move |path| {
                    picker("or the source", path, suggest, |path| Route::to(&["impact"]).with("source", &path).go())
                },
            ),
        )),
        region(
            move || (name.get(), id.get(), source.get()),
            |(name, id, source)| {
                let page = page();
                match name {
                    Some(name) => match page.scope().find_target(&name, &id) {
                        Some(target) => downstream(vec![target], false),
                        None => no_such_target(&name, |id| page.route_to(Route::to(&[]), "impact", id)),
                    },
                    None if source.is_empty() => empty(
                        "Choose a target or a source file",
                        format!("You get every target that a change to it can affect. {UNLISTED_HEADERS}"),
                    ),
                    None => {
                        match Vec::from_iter(sources::uses(page.scope(), &source).into_iter().map(|(target, _)| target))
                        {
                            owners if owners.is_empty() => empty(format!("No target lists {source}"), UNLISTED_HEADERS),
                            owners => downstream(owners, true),
                        }
                    }
                }
            },
        ),
    ))
}

fn downstream(starts: Vec<TargetId>, of_source: bool) -> AnyView {
    let steps = impact::downstream(page().graph(), &starts, of_source);
    if steps.is_empty() {
        return empty("Nothing is downstream", "No target depends on it.");
    }
    let (filter, total, start) = (text_filter(), steps.len(), starts[0]);
    let shown = derived(move || {
        let (page, filter) = (page(), filter.read());
        Vec::from_iter(
            steps.iter().copied().filter(|step| filter.matches(&[page.scope().name(TargetId::new(step.node))])),
        )
    });
    let is_single = starts.len() == 1;
    let starts = constant(starts);
    let row = move |step: &Step| {
        let (page, target) = (page(), TargetId::new(step.node));
        let Some(edge) = step.edge else { return line((target_link(target), dim("lists the file"))) };
        let through = (
            dim(format!("{}, through", count(step.distance, "hop"))),
            target_link(TargetId::new(edge.to)),
            edge_badges(&edge),
        );
        line((
            target_link(target),
            through,
            badges(&[(
                impact::links_any(page.scope(), page.graph(), target, &starts.get_untracked()),
                "links it",
                "The reply records its file in this target's link or archive",
            )]),
            spacer(),
            trace(edge.trace),
            is_single.then(|| link(why_route(target, start), "Why?")),
        ))
    };
    pane((
        toolbar((heading(format!("{} downstream", count(total, "target"))), filter_box("q", "Filter targets"))),
        toolbar(dim(UNLISTED_HEADERS)),
        virtual_list("Affected targets", move || Rows::of(shown.get(), row), || None),
        list_footer(
            "target",
            "impact",
            move || (shown.get().len(), total),
            move || tables::impact(page().scope(), page().graph(), &starts.get_untracked(), &shown.get_untracked()),
        ),
    ))
}
