//! Shows everything downstream of a target or a source file.

use cmake_reply_core::export::tables;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::graph::impact;
use cmake_reply_core::graph::walk::Step;
use cmake_reply_core::model::TargetId;
use cmake_reply_core::sources;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::why::why_route;
use crate::state::page::use_page;
use crate::state::route::{Route, param, segment};
use crate::widgets::{
    Badge, Dim, EdgeBadges, EmptyState, FilterBox, Heading, Keyed, Line, Link, ListFooter, MAX_SUGGESTIONS,
    NoSuchTarget, Pane, Picker, Rows, Spacer, TargetLink, TargetPicker, Toolbar, TraceButton, VirtualList,
    constant_memo, shared_memo, text_filter,
};

const UNLISTED_HEADERS: &str = "A reply does not know what a source includes, so a header that no target lists is unknown to it, and a listed one may reach further.";

#[component]
pub fn ImpactView() -> impl IntoView {
    let (name, id, source) = (segment(1), param("id"), param("source"));
    let suggest = |filter: &Filter| {
        let page = use_page();
        let paths = sources::all(page.scope()).into_iter().map(|path| &page.build()[path]);
        paths.filter(|path| filter.matches(&[path])).take(MAX_SUGGESTIONS).map(str::to_owned).collect()
    };
    view! {
        <Pane>
            <Toolbar>
                <h1>"Impact"</h1>
                <Keyed
                    key=move || name.get()
                    children=|name| {
                        view! {
                            <TargetPicker
                                label="of the target"
                                initial=name.unwrap_or_default()
                                on_choose=|name| Route::to(&["impact", &name]).go()
                            />
                        }
                    }
                />
                <Keyed
                    key=move || source.get()
                    children=move |path| {
                        view! {
                            <Picker
                                label="or the source"
                                initial=path
                                suggest
                                on_choose=|path| Route::to(&["impact"]).with("source", &path).go()
                            />
                        }
                    }
                />
            </Toolbar>
            <Keyed
                key=move || (name.get(), id.get(), source.get())
                children=|(name, id, source)| view! { <Answer name id source /> }
            />
        </Pane>
    }
}

#[component]
fn Downstream(starts: Vec<TargetId>, of_source: bool) -> impl IntoView {
    let steps = impact::downstream(use_page().graph(), &starts, of_source);
    if steps.is_empty() {
        return view! { <EmptyState reason="Nothing is downstream">"No target depends on it."</EmptyState> }.into_any();
    }
    let (filter, total, start) = (text_filter(), steps.len(), starts[0]);
    let shown = shared_memo(move || {
        let (page, filter) = (use_page(), filter.read());
        Vec::from_iter(
            steps.iter().copied().filter(|step| filter.matches(&[page.scope().name(TargetId::new(step.node))])),
        )
    });
    let is_single = starts.len() == 1;
    let starts = constant_memo(starts);
    let row = move |step: &Step| {
        let (page, target) = (use_page(), TargetId::new(step.node));
        let Some(edge) = step.edge else {
            return view! {
                <Line>
                    <TargetLink target />
                    <Dim text="lists the file" />
                </Line>
            }
            .into_any();
        };
        view! {
            <Line>
                <TargetLink target />
                <Dim text=format!("{}, through", count(step.distance, "hop")) />
                <TargetLink target=TargetId::new(edge.to) />
                <EdgeBadges edge=&edge />
                <Badge
                    when=impact::links_any(page.scope(), page.graph(), target, &starts.get_untracked())
                    text="links it"
                    explanation="The reply records its file in this target's link or archive"
                />
                <Spacer />
                <TraceButton trace=edge.trace />
                {is_single.then(|| view! { <Link to=why_route(target, start) text="Why?" /> })}
            </Line>
        }
        .into_any()
    };
    view! {
        <Pane>
            <Toolbar>
                <Heading>{format!("{} downstream", count(total, "target"))}</Heading>
                <FilterBox name="q" label="Filter targets" />
            </Toolbar>
            <Toolbar>
                <Dim text=UNLISTED_HEADERS />
            </Toolbar>
            <VirtualList label="Affected targets" rows=move || Rows::of(shown.get(), row) />
            <ListFooter
                noun="target"
                file_stem="impact"
                counts=move || (shown.get().len(), total)
                table=move || tables::impact(
                    use_page().scope(),
                    use_page().graph(),
                    &starts.get_untracked(),
                    &shown.get_untracked(),
                )
            />
        </Pane>
    }
    .into_any()
}

/// The impact of the target `name`, or without one, of the file `source`.
#[component]
fn Answer(name: Option<String>, id: String, source: String) -> impl IntoView {
    let page = use_page();
    match name {
        Some(name) => match page.scope().find_target(&name, &id) {
            Some(target) => view! { <Downstream starts=vec![target] of_source=false /> }.into_any(),
            None => {
                view! { <NoSuchTarget name=&name route=|id| page.route_to(Route::to(&[]), "impact", id) /> }.into_any()
            }
        },
        None if source.is_empty() => view! {
            <EmptyState reason="Choose a target or a source file">
                {format!("You get every target that a change to it can affect. {UNLISTED_HEADERS}")}
            </EmptyState>
        }
        .into_any(),
        None => match Vec::from_iter(sources::uses(page.scope(), &source).into_iter().map(|(target, _)| target)) {
            owners if owners.is_empty() => {
                view! { <EmptyState reason=format!("No target lists {source}")>{UNLISTED_HEADERS}</EmptyState> }
                    .into_any()
            }
            owners => view! { <Downstream starts=owners of_source=true /> }.into_any(),
        },
    }
}
