//! Progress, failures, and what the user must know about the open reply in every view.

use cmake_reply_core::Problem;
use leptos::prelude::*;

use crate::state::app::app;
use crate::state::opening;
use crate::state::page::page;
use crate::state::route::{Route, param, segment};
use crate::widgets::{Tone, configuration_label, link, notice, progress_bar};

pub fn messages() -> AnyView {
    let app = app();
    let is_loading = Memo::new(move |_| app.progress.read().is_some());
    view! {
        {move || is_loading.get().then(progress)}
        {move || app.alert.get().map(alert)}
        <div class="toast" role="status">{move || app.status.get()}</div>
    }
    .into_any()
}

pub fn reply_notices() -> AnyView {
    let page = page();
    let (build, config) = (page.build(), param("config"));
    let stale = page.is_stale().then(|| {
        let text = "The newest configure failed. This reply is stale: it is from the last successful run. ";
        notice(Tone::Warning, (text, link(Route::to(&["log"]), "See the configure log")))
    });
    let (has_failed, section) = (build.index.is_error_index(), segment(0));
    // The overview says so itself, and the log is where the notice leads.
    let failed = move || {
        (has_failed && !matches!(section.read().as_deref(), None | Some("log"))).then(|| {
            notice(Tone::Bad, ("The configure failed, so this reply has no targets. ", link(Route::to(&[]), "See why")))
        })
    };
    let other_side = (page.base.get("side") == "other").then(|| {
        let text = format!("You are looking at the other side of the comparison, {}. ", page.opened.name());
        notice(Tone::Warning, (text, link(Route::default().at(&["compare"]), "Back to the comparison")))
    });
    let shown = build.configurations.get(page.configuration).map(|config| build[config.name].to_owned());
    let unknown_configuration = move || {
        let (asked, shown) = (config.get(), shown.as_ref()?);
        (!asked.is_empty() && !asked.eq_ignore_ascii_case(shown)).then(|| {
            notice(
                Tone::Warning,
                format!("This reply has no configuration \"{asked}\". Showing {}.", configuration_label(shown)),
            )
        })
    };
    view! { <div class="notices">{build_tree_choice()} {other_side} {failed} {stale} {unknown_configuration}</div> }
        .into_any()
}

fn build_tree_choice() -> Option<AnyView> {
    let opened = page().opened.clone();
    let replies = &opened.input.replies;
    if replies.len() < 2 || (replies.len() == 2 && opened.input.pair().is_some()) {
        return None;
    }
    let options = (0..replies.len()).map(|position| {
        let name = opened.input.name_of_reply(position);
        view! { <option value=position selected=position == opened.reply>{name.to_owned()}</option> }
    });
    let input = opened.input.clone();
    let choose =
        move |event| opening::open_other_reply((*input).clone(), event_target_value(&event).parse().unwrap_or(0));
    let choice = view! {
        {format!("The input holds {} build trees. Choose one: ", replies.len())}
        <select aria-label="Build tree" on:change=choose>{options.collect_view()}</select>
    };
    Some(notice(Tone::Plain, choice))
}

fn progress() -> AnyView {
    let progress = app().progress;
    view! {
        <div class="progress">
            <span>{move || progress.get().map(|now| now.activity)} "…"</span>
            {progress_bar("Loading", progress)}
            <button on:click=|_| opening::cancel()>"Cancel"</button>
        </div>
    }
    .into_any()
}

fn alert(problem: Problem) -> AnyView {
    view! {
        <div class="alert">
            <div role="alert">
                <strong>"Could not open " <span class="mono">{problem.file}</span></strong>
                <p>{problem.cause}</p>
                <p>{problem.remedy}</p>
            </div>
            <button on:click=|_| app().alert.set(None)>"Dismiss"</button>
        </div>
    }
    .into_any()
}
