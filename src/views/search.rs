//! One box that finds anything.

use cmake_reply_core::search::{Entry, QUALIFIERS, Subject};
use cmake_reply_core::text::count;
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::install::rule_route;
use crate::browser;
use crate::state::page::page;
use crate::state::route::{Route, param, replace_param};
use crate::widgets::*;

pub fn view() -> AnyView {
    if !page().build().has_reply() {
        return no_reply();
    }
    let query = param("q");
    let found = derived(move || {
        let (page, query) = (page(), query.read());
        if query.trim().is_empty() { Vec::new() } else { page.search().search(page.scope(), &query) }
    });
    // The first keystroke should not have to wait for the index.
    let opened = page();
    browser::after_paint(move || _ = opened.search());
    Effect::new(|| _ = browser::focus(".search .filter"));
    let open_best = move |event: KeyboardEvent| {
        if let Some(&best) = found.get_untracked().first().filter(|_| event.key() == "Enter") {
            route_of(&page().search().entries[best]).go();
        }
    };
    let qualifier = |name: &'static str| {
        let narrow = move |_| {
            replace_param("q", &format!("{name}:{}", query.get_untracked().rsplit(':').next().unwrap_or_default()));
            browser::focus(".search .filter");
        };
        view! { <button class="link mono" on:click=narrow>{name}":"</button> }
    };
    let results = move |is_blank: bool| match is_blank {
        true => empty(
            "Search the whole build",
            "Targets, sources, defines, includes, flags, libraries, install paths, cache entries and CMake files. Letters may be left out, and Enter opens the best match.",
        ),
        false => virtual_list("Results", move || Rows::of(found.get(), row), || None),
    };
    block(
        "pane search",
        (
            view! { <div class="toolbar">{title("Search")}<div class="field" on:keydown=open_best>{filter_box("q", "Search everything")}</div></div> },
            toolbar((
                QUALIFIERS.map(qualifier).collect_view(),
                spacer(),
                view! { <span class="dim" role="status">{move || count(found.get().len(), "result")}</span> },
            )),
            region(move || query.read().trim().is_empty(), results),
        ),
    )
}

fn route_of(entry: &Entry) -> Route {
    let page = page();
    match entry.subject {
        Subject::Target(target) => page.target_route(target),
        Subject::Setting(kind) => setting_route(kind, &entry.text),
        Subject::Source => Route::to(&["sources", &entry.text]),
        Subject::Installed(rule, position) => rule_route(rule).with("item", &position.to_string()),
        Subject::Cache(position) => {
            Route::to(&["cache"]).with("entry", &page.build()[page.build().cache[position].name])
        }
        Subject::CMakeFile => line_route(&entry.text, None),
    }
}

fn row(&position: &usize) -> AnyView {
    let page = page();
    let entry = &page.search().entries[position];
    let (text, detail) = match entry.subject {
        Subject::Target(id) => {
            let target = page.scope().target(id);
            (
                (kind_icon(target.kind), span("text", &entry.text)).into_any(),
                page.build()[target.source_directory].to_owned(),
            )
        }
        Subject::Setting(_) => (span("text mono", &entry.text), count(entry.uses, "use")),
        Subject::Cache(_) => (span("text mono", &entry.text), String::new()),
        _ => (block("value", dimmed_folder(&entry.text)), String::new()),
    };
    view! { <a class="line" href=route_of(entry).href()>{span("result-kind dim", entry.subject.qualifier())}{text}{spacer()}{dim(detail)}</a> }.into_any()
}
