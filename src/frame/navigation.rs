//! The list of views, and what can be done with the open reply as a whole.

use cmake_reply_core::Severity;
use cmake_reply_core::text::grouped;
use leptos::prelude::*;

use crate::browser::report::is_report;
use crate::browser::storage;
use crate::state::app::app;
use crate::state::page::Shown;
use crate::state::persistence;
use crate::state::route::segment;
use crate::widgets::span;

/// Each view's route, name and icon, in groups. The icons are strokes in a 16 by 16 box.
const GROUPS: &[&[(&str, &str, &str)]] = &[
    &[
        ("", "Overview", "M2 7.5 8 2l6 5.5M3.5 6.5V14h9V6.5"),
        ("search", "Search", "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5 14 14"),
        ("targets", "Targets", "M8 1.5l5.5 3v7l-5.5 3-5.5-3v-7zM2.5 4.5 8 7.5l5.5-3M8 7.5v7"),
        ("install", "Install", "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 11v3h11v-3"),
        ("backtraces", "Backtraces", "M2 3h8M5 6.5h9M8 10h6M5 13.5h5"),
    ],
    &[
        ("graph", "Graph", "M1.5 6h4v4h-4zM10.5 1.5h4v4h-4zM10.5 10.5h4v4h-4zM5.5 8l5-4.5M5.5 8l5 4.5"),
        ("why", "Why", "M5 5.5a3 3 0 1 1 4.5 2.6C8.5 8.7 8 9.2 8 10.5M8 13.5v.1"),
        (
            "impact",
            "Impact",
            "M8 7.9v.2M5 5a4.2 4.2 0 0 0 0 6M11 5a4.2 4.2 0 0 1 0 6M3 3a7 7 0 0 0 0 10M13 3a7 7 0 0 1 0 10",
        ),
        ("checks", "Checks", "M8 1.5l5.5 2v4c0 3.5-2.5 6-5.5 7-3-1-5.5-3.5-5.5-7v-4zM5.5 8l2 2 3-4"),
        ("compare", "Compare", "M2 5h11M10 2l3 3-3 3M14 11H3M6 8l-3 3 3 3"),
    ],
    &[
        ("cache", "Cache", "M2 4.5h12M2 11.5h12M5.5 2.5v4M10.5 9.5v4"),
        ("files", "CMake files", "M3.5 1.5h6l3 3v10h-9zM9.5 1.5v3h3"),
        ("toolchains", "Toolchains", "M2 3h12v10H2zM4.5 6l2 2-2 2M8.5 10h3"),
        ("log", "Configure log", "M3 2h10v12H3zM5.5 5h5M5.5 8h5M5.5 11h3"),
    ],
    &[
        ("presets", "Presets", "M4 1.5h8v13l-4-3-4 3z"),
        ("declared", "Declared", "M5.5 2h-1v5L3 8l1.5 1v5h1M10.5 2h1v5L13 8l-1.5 1v5h-1"),
        ("queries", "Queries", "M2 3h12v8H7l-3 3v-3H2z"),
        ("problems", "Problems", "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1"),
    ],
];

/// It outlives pages, so that a change of configuration has less to draw and leaves the focus alone.
pub fn navigation(shown: Memo<Option<Shown>>) -> AnyView {
    let section = segment(0);
    let entry = |&(path, label, icon): &(&'static str, &'static str, &'static str)| {
        let href = move || {
            let route = shown.read().as_ref().map(Shown::base).unwrap_or_default().at(&[path]);
            if path == "compare" { route.with("side", "") } else { route }.href()
        };
        let current = move || (section.read().as_deref().unwrap_or_default() == path).then_some("page");
        let count = matches!(path, "targets" | "problems").then_some(move || count(shown.read().as_ref()?, path));
        view! { <a href=href aria-current=current title=label>{icon_and_label(icon, label)}{count}</a> }
    };
    let groups = GROUPS.iter().map(|group| view! { <div>{group.iter().map(entry).collect_view()}</div> });
    view! { <nav aria-label="Views">{groups.collect_view()} {commands(shown)}</nav> }.into_any()
}

fn count(Shown { opened, configuration, .. }: &Shown, path: &str) -> Option<AnyView> {
    let problems = opened.problems();
    let (count, is_bad) = match path {
        "targets" => (opened.build.configurations.get(*configuration)?.targets.len(), false),
        _ => (problems.len(), problems.iter().any(|problem| problem.severity != Severity::Note)),
    };
    (count > 0).then(|| span(if is_bad { "count bad" } else { "count" }, grouped(count)))
}

fn commands(shown: Memo<Option<Shown>>) -> AnyView {
    let command = |label, explanation: &'static str, icon, act: fn(), is_offered: fn() -> bool| {
        view! { <button title=explanation disabled=move || app().progress.read().is_some() hidden=move || !is_offered() on:click=move |_| act()>{icon_and_label(icon, label)}</button> }
    };
    let is_kept = || app().recent.read().iter().any(|kept| storage::of_this_tab().as_ref() == Some(&kept.id));
    let save = "Save as report: one HTML file that holds the viewer and this reply";
    view! {
        <div class="commands" hidden=move || !shown.read().as_ref().is_some_and(|shown| shown.opened.build.is_complete)>
            {command("Save as report", save, "M3 1.5h10v13H3zM8 4.5v6M5.5 8 8 10.5 10.5 8", persistence::save_report, || true)}
            {command("Forget", "Forget: remove this reply from the browser's storage", "M2.5 4h11M6 4V2h4v2M4 4l.7 10h6.6L12 4", persistence::forget_open, is_kept)}
            {command("Close", "Close, and see the recent replies", "M3.5 3.5l9 9M12.5 3.5l-9 9", persistence::close, || !is_report())}
        </div>
    }
    .into_any()
}

fn icon_and_label(icon: &'static str, label: &'static str) -> AnyView {
    view! { <svg viewBox="0 0 16 16" aria-hidden="true"><path d=icon /></svg> <span class="label">{label}</span> }
        .into_any()
}
