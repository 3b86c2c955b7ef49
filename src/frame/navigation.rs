//! Shows the list of views, and what can be done with the open reply as a whole.

use cmake_reply_core::Severity;
use cmake_reply_core::text::grouped;
use leptos::prelude::*;

use crate::browser::report::is_report;
use crate::browser::storage;
use crate::state::app::{App, use_app};
use crate::state::page::Shown;
use crate::state::route::segment;
use crate::state::{persistence, reports};
use crate::views::{Group, VIEWS, ViewEntry};

/// It outlives pages, so that a change of configuration has less to draw and leaves the focus alone.
#[component]
pub fn Navigation(shown: Memo<Option<Shown>>) -> impl IntoView {
    let group = move |group: Group| {
        let links = VIEWS.iter().filter_map(|entry| {
            let icon = entry.listing.as_ref().filter(|listing| listing.group == group)?.icon;
            Some(view! { <ViewLink entry icon shown /> }.into_any())
        });
        view! { <div>{links.collect_view()}</div> }
    };
    view! { <nav aria-label="Views">{Group::ALL.map(group).collect_view()} <Commands shown /></nav> }
}

#[component]
fn ViewLink(entry: &'static ViewEntry, icon: &'static str, shown: Memo<Option<Shown>>) -> impl IntoView {
    let (section, path) = (segment(0), entry.route);
    let href = move || {
        let route = shown.read().as_ref().map(Shown::base).unwrap_or_default().at(&[path]);
        if path == "compare" { route.with("side", "") } else { route }.href()
    };
    let current = move || (section.read().as_deref().unwrap_or_default() == path).then_some("page");
    let count = matches!(path, "targets" | "problems").then_some(move || count(shown.read().as_ref()?, path));
    view! {
        <a href=href aria-current=current title=entry.label>
            <IconAndLabel icon label=entry.label />
            {count}
        </a>
    }
}

fn count(Shown { opened, configuration, .. }: &Shown, path: &str) -> Option<AnyView> {
    let problems = opened.problems();
    let (count, is_bad) = match path {
        "targets" => (opened.build.configurations.get(*configuration)?.targets.len(), false),
        _ => (problems.len(), problems.iter().any(|problem| problem.severity != Severity::Note)),
    };
    (count > 0)
        .then(|| view! { <span class={if is_bad { "count bad" } else { "count" }}>{grouped(count)}</span> }.into_any())
}

#[component]
fn Commands(shown: Memo<Option<Shown>>) -> impl IntoView {
    let app = use_app();
    let is_complete = move || shown.read().as_ref().is_some_and(|shown| shown.opened.build.is_complete);
    let is_stored =
        move || app.recent.read().iter().any(|stored| storage::open_in_this_tab().as_ref() == Some(&stored.id));
    view! {
        <div class="commands" hidden=move || !is_complete()>
            <Command
                label="Save as report"
                explanation="Save as report: one HTML file that holds the viewer and this reply"
                icon="M3 1.5h10v13H3zM8 4.5v6M5.5 8 8 10.5 10.5 8"
                run=reports::save_report
            />
            <Command
                label="Forget"
                explanation="Forget: remove this reply from the browser's storage"
                icon="M2.5 4h11M6 4V2h4v2M4 4l.7 10h6.6L12 4"
                run=persistence::forget_open
                hidden=Signal::derive(move || !is_stored())
            />
            <Command
                label="Close"
                explanation="Close, and see the recent replies"
                icon="M3.5 3.5l9 9M12.5 3.5l-9 9"
                run=persistence::close
                hidden=is_report()
            />
        </div>
    }
}

#[component]
fn Command(
    label: &'static str,
    explanation: &'static str,
    icon: &'static str,
    run: fn(App),
    #[prop(optional, into)] hidden: Signal<bool>,
) -> impl IntoView {
    let app = use_app();
    view! {
        <button
            title=explanation
            disabled=move || app.progress.read().is_some()
            hidden=hidden
            on:click=move |_| run(app)
        >
            <IconAndLabel icon label />
        </button>
    }
}

#[component]
fn IconAndLabel(icon: &'static str, label: &'static str) -> impl IntoView {
    view! {
        <svg viewBox="0 0 16 16" aria-hidden="true">
            <path d=icon />
        </svg>
        <span class="label">{label}</span>
    }
}
