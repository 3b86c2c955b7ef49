//! Shows dependency edges and paths as rows.

use cmake_reply_core::graph::{Edge, EdgeKind};
use cmake_reply_core::model::{Build, Frame, FrameId};
use leptos::prelude::*;

use super::layout::{Line, Spacer};
use super::list::RowList;
use super::stack::{LineLink, TraceButton};
use super::targets::{PeerLink, TargetLink};
use super::text::{Badge, Dim, Tone};
use crate::state::page::use_page;

/// One row per edge, with both of its ends.
#[component]
pub fn EdgeRows(edges: Vec<Edge>) -> impl IntoView {
    view! { <RowList items=edges row=|&edge| view! { <EdgeRow edge /> } /> }
}

#[component]
fn EdgeRow(edge: Edge) -> impl IntoView {
    let page = &use_page();
    let (build, nodes) = (page.build(), &page.graph().nodes);
    let caller = edge.trace.and_then(|top| calling_line(build, top)).map(|frame| {
        view! {
            <div class="origin">
                "through a call at " <LineLink file=&build[frame.file] line=frame.line.map(u32::from) />
            </div>
        }
    });
    view! {
        <Line>
            <PeerLink peer=nodes[edge.from] />
            <Dim text="→" />
            <PeerLink peer=nodes[edge.to] />
            <EdgeBadges edge=&edge />
            {caller}
            <Spacer />
            <TraceButton trace=edge.trace />
        </Line>
    }
}

/// Where a helper function made an edge, the line to edit is the one that called it.
fn calling_line(build: &Build, top: FrameId) -> Option<&Frame> {
    let is_in_list_file = |frame: &&Frame| frame.line.is_some() && build[frame.file].ends_with("CMakeLists.txt");
    build.stack(top).find(is_in_list_file).filter(|&frame| frame != build.main_frame(top))
}

#[component]
pub fn EdgeBadges<'a>(edge: &'a Edge) -> AnyView {
    let carries = edge.carries;
    let (compiles, links) = (carries.compile || carries.interface_compile, carries.link || carries.interface_link);
    let page = use_page();
    let is_target = page.graph().nodes[edge.to].target().is_some() && edge.has_known_scope;
    let has_link_step =
        page.graph().nodes[edge.from].target().is_some_and(|from| page.scope().target(from).link.is_some());
    let passes_link_on = edge.kind == EdgeKind::Private && carries.interface_link && has_link_step;
    view! {
        <Badge
            tone={if edge.kind == EdgeKind::Inferred { Tone::Warning } else { Tone::Plain }}
            text=edge.kind.label()
            explanation=edge.kind.explanation()
        />
        <Badge when=is_target && links && !compiles text="link only" explanation="$<LINK_ONLY>" />
        <Badge
            when=passes_link_on
            text="link passed on"
            explanation="Consumers link it too, through INTERFACE $<LINK_ONLY>"
        />
        <Badge when=compiles && !links text="compile only" explanation="$<COMPILE_ONLY>" />
        {edge
            .injected_by
            .map(|injector| {
                view! {
                    <Dim text="injected by" />
                    <TargetLink target=injector />
                }
            })}
    }
    .into_any()
}
