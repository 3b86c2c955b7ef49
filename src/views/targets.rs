//! The list of targets, beside the one that is selected.

use std::sync::Arc;

use cmake_reply_core::export::tables;
use cmake_reply_core::model::{TargetId, TargetKind};
use cmake_reply_core::targets::{self, Grouping, SortKey, TargetFilter};
use cmake_reply_core::text::grouped;
use leptos::prelude::*;

use super::target;
use crate::state::page::page;
use crate::state::route::{Route, param, push_param, segment};
use crate::widgets::*;

pub fn view() -> AnyView {
    let (name, id) = (segment(1), param("id"));
    let selected = Memo::new(move |_| page().scope().find_target(name.read().as_deref()?, &id.read()));
    let detail = |(name, selected): (Option<String>, Option<TargetId>)| match (name, selected) {
        (_, Some(_)) if !page().build().is_complete => still_reading(),
        (_, Some(selected)) => target::view(selected),
        (Some(name), None) => no_such_target(&name, |id| page().target_route(id)),
        (None, None) => empty(
            "Choose a target",
            "Its sources, flags, link line and dependencies appear here, each with the line that caused it.",
        ),
    };
    if page().scope().config.targets.is_empty() {
        return empty(
            "This configuration has no targets",
            "The project calls no add_executable(), add_library() or add_custom_target().",
        );
    }
    split("targets", 40.0, list_pane(selected), region(move || (name.get(), selected.get()), detail))
}

fn list_pane(selected: Memo<Option<TargetId>>) -> AnyView {
    let shown = shown_targets();
    let group = param("group");
    let list = move |grouping: Option<Grouping>| match grouping {
        Some(grouping) => {
            let tree = derived(move || targets::grouped(page().scope(), &shown.get(), grouping));
            tree_list("Targets", tree, |_, &id| row(id), move |&id| selected.get() == Some(id))
        }
        None => virtual_list(
            "Targets",
            move || Rows::of(shown.get(), |&id| row(id)),
            move || selected.get().and_then(|selected| shown.get().iter().position(|&id| id == selected)),
        ),
    };
    let counts = move || (shown.get().len(), page().scope().config.targets.len());
    let footer = page().build().is_complete.then(|| {
        list_footer("target", "targets", counts, move || tables::targets(page().scope(), &shown.get_untracked()))
    });
    block(
        "pane targets",
        (
            toolbar((title("Targets"), filter_box("q", "Filter targets"))),
            filters(),
            column_heads(),
            region(move || Grouping::from_name(&group.read()), list),
            footer,
        ),
    )
}

fn shown_targets() -> Derived<Vec<TargetId>> {
    let (text, kind, imported, generated, sort) =
        (text_filter(), param("type"), only_or_hide("imported"), only_or_hide("generator"), param("sort"));
    let sorted = shared(move || {
        let sort = sort.read();
        let key = COLUMNS.iter().find(|(name, ..)| *name == sort.trim_start_matches('-'));
        match (key.map_or(SortKey::Name, |&(_, _, key)| key), sort.starts_with('-')) {
            (SortKey::Name, false) => page().targets_by_name(),
            (key, descending) => Arc::new(targets::sorted(page().scope(), key, descending)),
        }
    });
    derived(move || {
        let filter = TargetFilter {
            text: text.get(),
            kind: kind.get(),
            imported: imported.get(),
            generator_provided: generated.get(),
        };
        let page = page();
        sorted.get().iter().copied().filter(|&id| filter.matches(page.scope(), page.scope().target(id))).collect()
    })
}

fn filters() -> AnyView {
    let page = page();
    let targets = &page.scope().config.targets;
    let kinds = targets.iter().map(|target| target.kind.name(page.build())).collect();
    toolbar((
        choice(
            "group",
            "Grouping",
            &[("", "Flat list"), ("directory", "By directory"), ("project", "By project"), ("folder", "By FOLDER")],
        ),
        choice_among("type", "Type", "All types", kinds),
        only_or_hide_choice("imported", "Imported"),
        only_or_hide_choice("generator", "Generator-provided"),
    ))
}

const COLUMNS: [(&str, &str, SortKey); 4] = [
    ("name", "Name", SortKey::Name),
    ("type", "Type", SortKey::Kind),
    ("directory", "Directory", SortKey::Directory),
    ("sources", "Sources", SortKey::Sources),
];

fn column_heads() -> AnyView {
    let sort = param("sort");
    let head = move |(key, label, _): (&'static str, &'static str, SortKey)| {
        let is_ascending = move || *sort.read() == key || (key == "name" && sort.read().is_empty());
        let arrow = move || {
            if is_ascending() {
                " ↑"
            } else if sort.read().strip_prefix('-') == Some(key) {
                " ↓"
            } else {
                ""
            }
        };
        let flip = move |_| push_param("sort", &format!("{}{key}", if untrack(is_ascending) { "-" } else { "" }));
        view! { <button class=format!("column-{key}") title=format!("Sort by {key}") on:click=flip>{label}{arrow}</button> }
    };
    block("line heads", COLUMNS.map(head).collect_view())
}

fn row(id: TargetId) -> AnyView {
    let page = page();
    let (build, target) = (page.build(), page.scope().target(id));
    let (name, is_read) = (&build[target.name], target.kind != TargetKind::Unread);
    let marks = badges(&[
        (target.is_imported, "imported", ""),
        (target.is_generator_provided, "generator", "Provided by the generator"),
    ]);
    let kind = target.kind.name(build).trim_end_matches("_LIBRARY").to_lowercase();
    view! {
        <a class="line" href=move || crate::state::page::page().route_to(Route::current().with("find", ""), "targets", id).href()>
            <span class="column-name" title=name.to_owned()>{kind_icon(target.kind)}{span("text", name)}{marks}</span>
            {span("column-type dim", kind)}
            {span("column-directory dim", &build[target.source_directory])}
            {span("column-sources dim", if is_read { grouped(target.sources.len()) } else { String::new() })}
        </a>
    }
    .into_any()
}
