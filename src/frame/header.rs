//! The bar at the top: what is open, its configuration, and the file pickers.

use cmake_reply_core::archive::InputFile;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, HtmlInputElement};

use crate::browser;
use crate::state::app::Opened;
use crate::state::opening;
use crate::state::page::Shown;
use crate::state::route::{Route, push_param};
use crate::widgets::{configuration_label, region};

pub fn header(shown: Memo<Option<Shown>>) -> AnyView {
    let open = |files| opening::open_files(std::future::ready(Ok(files)));
    let opened = move || shown.get().map(|shown| shown.opened);
    // In a report the icon is no file.
    let icon = document().query_selector("link[rel=icon]").ok().flatten().and_then(|icon| icon.get_attribute("href"));
    view! {
        <header class="top">
            <a class="brand" href=move || Route::default().with("config", Route::current().get("config")).href()>
                <img src=icon alt="" width="22" height="22" />
                <span>"CMake Reply Viewer"</span>
            </a>
            {region(opened, move |opened| opened.map(|opened| what_is_open(&opened, shown)).into_any())}
            <span class="spacer"></span>
            <button class="search-button" hidden=move || shown.read().is_none() on:click=|_| super::keys::start_search()>"Search"<kbd>"/"</kbd></button>
            {picker("open-files", "Open files", false, open)}
            {picker("open-folder", "Open folder", true, open)}
            <span hidden=move || shown.read().is_none()>{picker("compare-with", "Compare with", false, opening::compare_with)}</span>
            <button aria-label="Keyboard shortcuts" title="Keyboard shortcuts" on:click=|_| super::keys::show_help()>"?"</button>
        </header>
    }
    .into_any()
}

/// Opens one of the header's pickers from elsewhere on the page.
pub fn pick(id: &str) {
    if let Some(input) = document().get_element_by_id(id) {
        input.unchecked_into::<HtmlElement>().click();
    }
}

fn picker(id: &'static str, label: &'static str, is_folder: bool, receive: fn(Vec<InputFile>)) -> AnyView {
    let on_change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let files = input.files().map(|list| browser::picked_files(&list)).unwrap_or_default();
        // Otherwise picking the same file again would be no change.
        input.set_value("");
        if !files.is_empty() {
            receive(files);
        }
    };
    let input = view! { <input id=id type="file" class="unseen" multiple on:change=on_change /> };
    view! { <label class="button">{label} {input.attr("webkitdirectory", is_folder)}</label> }.into_any()
}

fn what_is_open(opened: &Opened, shown: Memo<Option<Shown>>) -> AnyView {
    let build = &opened.build;
    let name = build.project_name().unwrap_or(&opened.input.name).to_owned();
    document().set_title(&format!("{name} · CMake Reply Viewer"));
    let options = build.configurations.iter().enumerate().map(|(position, config)| {
        let name = &build[config.name];
        let is_shown = move || shown.read().as_ref().is_some_and(|shown| shown.configuration == position);
        view! { <option value=name.to_owned() prop:selected=is_shown>{configuration_label(name)}</option> }
    });
    let on_change = |event| push_param("config", &event_target_value(&event));
    let switch = (!build.configurations.is_empty()).then(|| {
        view! { <select id="configuration" aria-label="Configuration" on:change=on_change>{options.collect_view()}</select> }
    });
    view! { <strong class="project" title=opened.name().to_owned()>{name}</strong> {switch} }.into_any()
}
