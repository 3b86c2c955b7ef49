//! Controls whose state is a parameter of the route, and export buttons.

use std::rc::Rc;
use std::sync::Arc;

use cmake_reply_core::export::table::Table;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::text::{count, grouped};
use leptos::html::Select;
use leptos::prelude::*;

use crate::browser;
use crate::state::route::{param, push_param, replace_param};

/// A longer drop-down is filled once its view is painted.
const MAX_OPTIONS_AT_FIRST: usize = 40;

/// The filter in `?q=`.
pub fn text_filter() -> Memo<Filter> {
    let query = param("q");
    Memo::new(move |_| Filter::new(&query.read()))
}

pub fn filter_box(key: &'static str, label: &'static str) -> AnyView {
    let text = param(key);
    view! {
        <input
            type="search"
            class="filter"
            aria-label=label
            placeholder=label
            title="Every word must match. A word after ! must not."
            spellcheck="false"
            prop:value=move || text.get()
            on:input=move |event| replace_param(key, &event_target_value(&event))
        />
    }
    .into_any()
}

pub fn text_field(key: &'static str, label: &'static str, default: &str) -> AnyView {
    let text = param(key);
    view! {
        <label class="field">
            {label}
            <input
                type="text"
                class="mono"
                placeholder=default.to_owned()
                spellcheck="false"
                prop:value=move || text.get()
                on:input=move |event| replace_param(key, &event_target_value(&event))
            />
        </label>
    }
    .into_any()
}

/// A drop-down of values and their labels.
pub fn choice(key: &'static str, label: &'static str, options: &[(&str, &str)]) -> AnyView {
    let (select, current) = (NodeRef::<Select>::new(), param(key));
    let options = Arc::<[_]>::from_iter(options.iter().map(|&(value, text)| (value.to_owned(), text.to_owned())));
    let is_long = options.len() > MAX_OPTIONS_AT_FIRST;
    let is_whole = RwSignal::new(!is_long);
    if is_long {
        browser::after_paint(move || _ = is_whole.try_set(true));
    }
    let option = move |(value, text): &(String, String)| {
        view! { <option value=value.clone() selected=*current.read_untracked() == *value>{text.clone()}</option> }
    };
    let (first, all) = (options.first().map(option), options.clone());
    let rest = move || is_whole.get().then(|| all.iter().skip(1).map(option).collect_view());
    // A link can carry a value that this reply does not have, and the control should not hide it.
    let stray = move || {
        let value =
            Some(current.get()).filter(|value| !value.is_empty() && options.iter().all(|(known, _)| known != value))?;
        Some(view! { <option value=value.clone() prop:selected=true>{value.clone()}</option> })
    };
    let show =
        move |value: &String, _: Option<&String>, _| _ = select.get_untracked().map(|select| select.set_value(value));
    Effect::watch(move || current.get(), show, false);
    view! {
        <select
            node_ref=select
            aria-label=label
            aria-busy=move || (!is_whole.get()).then_some("true")
            class:long=is_long
            class:set=move || !current.read().is_empty()
            on:change=move |event| push_param(key, &event_target_value(&event))
        >
            {first}{rest}{stray}
        </select>
    }
    .into_any()
}

/// A drop-down of the distinct `values`, after an entry for all of them.
pub fn choice_among(key: &'static str, label: &'static str, all: &str, mut values: Vec<&str>) -> AnyView {
    let mut seen = rustc_hash::FxHashSet::default();
    values.dedup();
    values.retain(|&value| !value.is_empty() && seen.insert(value));
    values.sort();
    choice(key, label, &Vec::from_iter([("", all)].into_iter().chain(values.into_iter().map(|value| (value, value)))))
}

/// What `only_or_hide_choice` is set to: keep only such rows, hide them, or neither.
pub fn only_or_hide(key: &'static str) -> Memo<Option<bool>> {
    let choice = param(key);
    Memo::new(move |_| (!choice.read().is_empty()).then(|| *choice.read() == "only"))
}

pub fn only_or_hide_choice(key: &'static str, label: &'static str) -> AnyView {
    choice(
        key,
        label,
        &[("", &format!("{label}: shown")), ("hide", &format!("{label}: hidden")), ("only", &format!("{label} only"))],
    )
}

pub fn tabs(key: &'static str, label: &'static str, options: &'static [(&'static str, &'static str)]) -> AnyView {
    let current = param(key);
    let tab = |&(value, text): &(&'static str, &'static str)| {
        let pressed = move || (*current.read() == value).to_string();
        view! { <button aria-pressed=pressed on:click=move |_| push_param(key, value)>{text}</button> }
    };
    view! { <div class="tabs" role="group" aria-label=label>{options.iter().map(tab).collect_view()}</div> }.into_any()
}

/// A checkbox that is ticked when the parameter is `1`.
pub fn toggle(key: &'static str, label: &'static str) -> AnyView {
    let current = param(key);
    let flip = move |event| push_param(key, if event_target_checked(&event) { "1" } else { "" });
    view! { <label class="toggle"><input type="checkbox" prop:checked=move || *current.read() == "1" on:change=flip />{label}</label> }.into_any()
}

/// A text box that suggests what `suggest` finds for its text, and calls `choose` when the text is settled.
pub fn picker(
    label: &'static str,
    initial: String,
    suggest: impl Fn(&Filter) -> Vec<String> + Send + Sync + 'static,
    choose: impl Fn(String) + Clone + 'static,
) -> AnyView {
    let (typed, list) = (RwSignal::new(None), format!("suggestions-{}", label.replace(' ', "-")));
    let options = move || {
        typed
            .get()
            .iter()
            .flat_map(|typed: &String| suggest(&Filter::new(typed)))
            .map(|text| view! { <option value=text></option> })
            .collect_view()
    };
    view! {
        <label class="field">
            {label}
            <input
                type="text"
                class="mono"
                list=list.clone()
                value=initial
                spellcheck="false"
                on:focus=move |_| _ = typed.try_update(|typed| _ = typed.get_or_insert_default())
                on:input=move |event| _ = typed.try_set(Some(event_target_value(&event)))
                on:change=move |event| choose(event_target_value(&event).trim().to_owned())
            />
            <datalist id=list>{options}</datalist>
        </label>
    }
    .into_any()
}

pub const MAX_SUGGESTIONS: usize = 50;

pub fn target_picker(label: &'static str, initial: String, choose: impl Fn(String) + Clone + 'static) -> AnyView {
    let suggest = |filter: &Filter| {
        let page = crate::state::page::page();
        let names = page.scope().config.targets.iter().map(|target| &page.build()[target.name]);
        names.filter(|name| filter.matches(&[name])).take(MAX_SUGGESTIONS).map(str::to_owned).collect()
    };
    picker(label, initial, suggest, choose)
}

pub fn action(label: &'static str, act: impl Fn() + 'static) -> AnyView {
    let act: Box<dyn Fn()> = Box::new(act);
    view! { <button on:click=move |_| act()>{label}</button> }.into_any()
}

/// The bar under a list: how much of it the filter lets through, and buttons that save all of that.
pub fn list_footer(
    noun: &'static str,
    file_stem: &'static str,
    counts: impl Fn() -> (usize, usize) + Send + 'static,
    table: impl Fn() -> Table + 'static,
) -> AnyView {
    let table: Rc<dyn Fn() -> Table> = Rc::new(table);
    let export = |label, extension: &'static str, write: fn(&Table) -> String| {
        let table = table.clone();
        action(label, move || browser::save(&format!("{file_stem}.{extension}"), &write(&table())))
    };
    view! {
        <div class="footer">
            <span class="dim" role="status">{move || tally(counts(), noun)}</span>
            <span class="spacer"></span>
            {export("Export CSV", "csv", Table::to_csv)}
            {export("Export JSON", "json", Table::to_json)}
        </div>
    }
    .into_any()
}

pub fn tally((shown, all): (usize, usize), noun: &str) -> String {
    if shown == all { count(all, noun) } else { format!("{} of {}", grouped(shown), count(all, noun)) }
}
