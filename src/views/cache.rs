//! The cache entries.

use cmake_reply_core::export::tables;
use cmake_reply_core::objects::{self, CacheFilter};
use leptos::prelude::*;

use crate::state::page::page;
use crate::state::route::{Route, param};
use crate::widgets::*;

pub fn view() -> AnyView {
    let (text, kind, advanced, internal) =
        (text_filter(), param("type"), only_or_hide("advanced"), only_or_hide("internal"));
    let shown = derived(move || {
        let filter =
            CacheFilter { text: text.get(), kind: kind.get(), advanced: advanced.get(), internal: internal.get() };
        let page = page();
        Vec::from_iter(
            (0..page.build().cache.len()).filter(|&entry| filter.matches(page.build(), &page.build().cache[entry])),
        )
    });
    let (name, group) = (param("entry"), param("group"));
    let selected = Memo::new(move |_| {
        let page = page();
        page.build().cache.iter().position(|entry| page.build()[entry.name] == *name.read())
    });
    let list = move |is_grouped: bool| {
        if is_grouped {
            let tree = derived(move || objects::cache_by_prefix(page().build(), &shown.get()));
            tree_list("Cache entries", tree, |_, entry| row(entry), move |&entry| selected.get() == Some(entry))
        } else {
            let position = move || shown.get().binary_search(&selected.get()?).ok();
            virtual_list("Cache entries", move || Rows::of(shown.get(), row), position)
        }
    };
    let current = page();
    let build = current.build();
    let entries = pane((
        toolbar((title("Cache"), filter_box("q", "Filter names, values and help"))),
        toolbar((
            choice("group", "Grouping", &[("", "Flat list"), ("prefix", "By prefix")]),
            choice_among("type", "Type", "All types", build.cache.iter().map(|entry| &build[entry.kind]).collect()),
            only_or_hide_choice("advanced", "Advanced"),
            only_or_hide_choice("internal", "Internal"),
        )),
        region(move || *group.read() == "prefix", list),
        list_footer(
            "entry",
            "cache",
            move || (shown.get().len(), page().build().cache.len()),
            move || tables::cache(page().build(), &shown.get_untracked()),
        ),
    ));
    let nothing =
        || empty("Choose an entry", "Its help text, its allowed values and the -D argument that sets it appear here.");
    split("cache", 62.0, entries, region(move || selected.get(), move |entry| entry.map_or_else(nothing, detail)))
}

fn row(&entry: &usize) -> AnyView {
    let page = page();
    let (build, entry) = (page.build(), &page.build().cache[entry]);
    let name = build[entry.name].to_owned();
    let cells = (
        span("text mono half", &name),
        span("text mono half dim", &build[entry.value]),
        span("column-type dim", &build[entry.kind]),
    );
    view! { <a class="line" title=name.clone() href=move || Route::current().with("entry", &name).href()>{cells}</a> }
        .into_any()
}

fn detail(entry: usize) -> AnyView {
    let page = page();
    let (build, entry) = (page.build(), &page.build().cache[entry]);
    let (name, text) = (&build[entry.name], &build[entry.value]);
    let items = objects::split_list(text);
    let allowed = entry.property(build, "STRINGS").map(|allowed| {
        let chip = |option: String| view! { <span class="chip" aria-current=(option == text).then_some("true")>{option.clone()}</span> };
        objects::split_list(allowed).into_iter().map(chip).collect_view().into_any()
    });
    let mut about =
        vec![("Value", Some(value(text))), ("Type", Some(value(&build[entry.kind]))), ("Allowed values", allowed)];
    let others =
        entry.properties.iter().filter(|&&(key, _)| !matches!(&build[key], "HELPSTRING" | "STRINGS" | "ADVANCED"));
    about.extend(others.map(|&(key, text)| (&build[key], Some(value(&build[text])))));
    sheet((
        block(
            "title-line",
            (
                copyable(name, heading(name)),
                badges(&[(entry.is_advanced(build), "advanced", ""), (entry.is_internal(build), "internal", "")]),
            ),
        ),
        entry.property(build, "HELPSTRING").map(|help| paragraph(help.to_owned())),
        facts(about),
        (items.len() > 1).then(|| section("As a list", Some(items.len()), rows(items, |item| line(value(item))))),
        section("Copy as -D", None, define_block(entry.clone())),
    ))
}

fn define_block(entry: cmake_reply_core::model::CacheEntry) -> AnyView {
    command_block(page().build().has_windows_host(), move |shell| {
        objects::define_argument(page().build(), &entry, shell)
    })
}
