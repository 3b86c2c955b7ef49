//! Shows names, values, links and badges.

use cmake_reply_core::paths;
use leptos::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::children::EagerChildren;
use crate::browser;
use crate::state::app::use_app;
use crate::state::route::Route;

/// The colour of a badge or a notice.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tone {
    #[default]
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

/// Text of less importance than its neighbours.
#[component]
pub fn Dim(#[prop(into)] text: String) -> impl IntoView {
    view! { <span class="dim">{text}</span> }
}

#[component]
pub fn Link(to: Route, #[prop(into)] text: String) -> impl IntoView {
    view! { <a href=to.href()>{text}</a> }
}

#[component]
pub fn ButtonLink(to: Route, #[prop(into)] text: String) -> impl IntoView {
    view! {
        <a class="button" href=to.href()>
            {text}
        </a>
    }
}

/// Monospaced text that can be copied.
#[component]
pub fn Value(#[prop(into)] text: String) -> impl IntoView {
    if text.is_empty() {
        return view! { <Dim text="(empty)" /> }.into_any();
    }
    view! {
        <Copyable text=text.clone()>
            <span class="text">{text}</span>
        </Copyable>
    }
    .into_any()
}

/// A path that can be copied, with its folder dimmed.
#[component]
pub fn PathValue(#[prop(into)] text: String) -> impl IntoView {
    view! {
        <Copyable text=text.clone()>
            <PathText text />
        </Copyable>
    }
}

/// A path with its folder dimmed.
#[component]
pub fn PathText(#[prop(into)] text: String) -> impl IntoView {
    let (folder, name) = paths::split_name(&text);
    view! {
        <span class="text path" title=text.clone()>
            <Dim text=folder />
            {name.to_owned()}
        </span>
    }
}

/// A path that is truncated at the start if it does not fit, so that the file name stays visible.
#[component]
pub fn ShortenedPath(#[prop(into)] text: String) -> impl IntoView {
    let (folder, name) = paths::split_name(&text);
    view! {
        <span class="cut-at-start">
            <span>
                <Dim text=folder />
                {name.to_owned()}
            </span>
        </span>
    }
}

#[component]
pub fn PathLink(to: Route, #[prop(into)] text: String) -> impl IntoView {
    view! {
        <a class="quiet" href=to.href()>
            <PathText text />
        </a>
    }
}

/// Shows its children with a button that copies `text`.
#[component]
pub fn Copyable(#[prop(into)] text: String, children: EagerChildren) -> impl IntoView {
    view! { <span class="value">{children}<CopyButton text /></span> }
}

#[component]
pub fn CopyButton(#[prop(into)] text: String) -> impl IntoView {
    let app = use_app();
    let copy = move |_| {
        let copying = browser::copy(&text);
        spawn_local(async move {
            app.confirm(if copying.await { "Copied" } else { "The browser refused to copy. Select the text instead." });
        });
    };
    view! { <button class="copy" aria-label="Copy" title="Copy" on:click=copy></button> }
}

#[component]
pub fn CodeBlock(#[prop(into)] text: String) -> impl IntoView {
    view! {
        <div class="code">
            <pre tabindex="0">{text.trim_end().to_owned()}</pre>
            <CopyButton text />
        </div>
    }
}

/// A short mark beside a name.
#[component]
pub fn Badge(
    #[prop(into)] text: String,
    #[prop(optional)] tone: Tone,
    /// The tooltip.
    #[prop(optional, into)]
    explanation: String,
    /// Whether it is shown at all.
    #[prop(default = true)]
    when: bool,
) -> impl IntoView {
    let title = Some(explanation).filter(|title| !title.is_empty());
    when.then(|| {
        view! {
            <span class=tone.class("badge") title=title>
                {text}
            </span>
        }
    })
}

pub fn configuration_label(name: &str) -> String {
    if name.is_empty() { "(no build type)" } else { name }.to_owned()
}

/// Shows the text between backticks as code.
pub fn with_code(text: &str) -> AnyView {
    with_code_or_link(text, &|_| None)
}

/// Like `with_code`, but shows a link instead wherever `link` returns one.
pub fn with_code_or_link(text: &str, link: &dyn Fn(&str) -> Option<AnyView>) -> AnyView {
    let part = |(position, part): (usize, &str)| match position % 2 {
        0 => part.to_owned().into_any(),
        _ => link(part).unwrap_or_else(|| view! { <code>{part.to_owned()}</code> }.into_any()),
    };
    text.split('`').enumerate().map(part).collect_view().into_any()
}
