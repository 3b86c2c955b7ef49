//! Names, values and badges.

use cmake_reply_core::export::diagram::look;
use cmake_reply_core::graph::diagram::Shape;
use cmake_reply_core::model::{Peer, TargetId, TargetKind};
use cmake_reply_core::paths;
use leptos::prelude::*;

use crate::browser;
use crate::state::page::page;
use crate::state::route::Route;

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Plain,
    Good,
    Warning,
    Bad,
}

impl Tone {
    pub fn class(self, base: &str) -> String {
        let tone = match self {
            Self::Plain => "",
            Self::Good => " good",
            Self::Warning => " warning",
            Self::Bad => " bad",
        };
        [base, tone].concat()
    }
}

pub fn span(class: &'static str, text: impl Into<String>) -> AnyView {
    view! { <span class=class>{text.into()}</span> }.into_any()
}

pub fn dim(text: impl Into<String>) -> AnyView {
    span("dim", text)
}

pub fn link(route: Route, text: impl Into<String>) -> AnyView {
    view! { <a href=route.href()>{text.into()}</a> }.into_any()
}

pub fn button_link(route: Route, text: &'static str) -> AnyView {
    view! { <a class="button" href=route.href()>{text}</a> }.into_any()
}

/// Monospaced text that can be copied.
pub fn value(text: &str) -> AnyView {
    if text.is_empty() { dim("(empty)") } else { copyable(text, span("text", text)) }
}

/// A value whose folder is dimmed.
pub fn path(text: &str) -> AnyView {
    copyable(text, dimmed_folder(text))
}

pub fn dimmed_folder(text: &str) -> AnyView {
    let (folder, name) = paths::split_name(text);
    view! { <span class="text path" title=text.to_owned()>{dim(folder)}{name.to_owned()}</span> }.into_any()
}

/// A path that loses its start, not its name, where there is too little room.
pub fn cut_at_start(text: &str) -> AnyView {
    let (folder, name) = paths::split_name(text);
    view! { <span class="cut-at-start"><span>{dim(folder)}{name.to_owned()}</span></span> }.into_any()
}

pub fn path_link(route: Route, text: &str) -> AnyView {
    view! { <a class="quiet" href=route.href()>{dimmed_folder(text)}</a> }.into_any()
}

pub fn copyable(text: &str, content: AnyView) -> AnyView {
    view! { <span class="value">{content}{copy_button(text)}</span> }.into_any()
}

pub fn copy_button(text: &str) -> AnyView {
    let text = text.to_owned();
    view! { <button class="copy" aria-label="Copy" title="Copy" on:click=move |_| browser::copy(&text)></button> }
        .into_any()
}

pub fn code_block(text: &str) -> AnyView {
    view! { <div class="code"><pre tabindex="0">{text.trim_end().to_owned()}</pre>{copy_button(text)}</div> }.into_any()
}

pub fn badge(tone: Tone, text: impl Into<String>, explanation: &str) -> AnyView {
    let title = Some(explanation.to_owned()).filter(|title| !title.is_empty());
    view! { <span class=tone.class("badge") title=title>{text.into()}</span> }.into_any()
}

/// The plain badges whose condition holds.
pub fn badges(candidates: &[(bool, &str, &str)]) -> AnyView {
    let shown = candidates.iter().filter(|(holds, ..)| *holds);
    shown.map(|&(_, text, explanation)| badge(Tone::Plain, text, explanation)).collect_view().into_any()
}

pub fn configuration_label(name: &str) -> String {
    if name.is_empty() { "(no build type)" } else { name }.to_owned()
}

pub fn kind_icon(kind: TargetKind) -> AnyView {
    shape_icon(Shape::Target(kind), kind.name(page().build()))
}

pub fn target_link(target: TargetId) -> AnyView {
    let page = page();
    let (scope, href) = (page.scope(), page.target_route(target).href());
    let name = scope.name(target);
    view! { <a class="target" href=href title=name.to_owned()>{kind_icon(scope.target(target).kind)}{span("text", name)}</a> }.into_any()
}

pub fn peer_link(peer: Peer) -> AnyView {
    let page = page();
    let name = page.scope().peer_name(peer);
    match peer {
        Peer::Target(target) => target_link(target),
        Peer::Library(_) => {
            view! { <span class="target">{shape_icon(Shape::Library, "Plain library")}{value(name)}</span> }.into_any()
        }
        Peer::Unlisted(_) => (
            value(name),
            badge(
                Tone::Plain,
                "not listed",
                "The reply gives only this id. Before CMake 4.2 it leaves out interface libraries.",
            ),
        )
            .into_any(),
    }
}

pub fn shape_icon(shape: Shape, title: &str) -> AnyView {
    let (class, ..) = look(shape);
    view! { <span class=format!("kind {class}") title=title.to_owned() aria-hidden="true"></span> }.into_any()
}
