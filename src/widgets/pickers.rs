//! Offers text boxes that suggest names while the user types.

use cmake_reply_core::filter::Filter;
use leptos::prelude::*;

use crate::state::page::use_page;

/// A text box that suggests what `suggest` finds for its text, and calls `on_choose` when the text is settled.
#[component]
pub fn Picker(
    label: &'static str,
    initial: String,
    suggest: impl Fn(&Filter) -> Vec<String> + Send + Sync + 'static,
    on_choose: impl Fn(String) + Clone + 'static,
) -> impl IntoView {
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
                on:change=move |event| on_choose(event_target_value(&event).trim().to_owned())
            /> <datalist id=list>{options}</datalist>
        </label>
    }
}

pub const MAX_SUGGESTIONS: usize = 50;

#[component]
pub fn TargetPicker(
    label: &'static str,
    initial: String,
    on_choose: impl Fn(String) + Clone + 'static,
) -> impl IntoView {
    let suggest = |filter: &Filter| {
        let page = use_page();
        let (scope, listed, mut seen) = (page.scope(), page.listed_targets(), rustc_hash::FxHashSet::default());
        let names = listed.iter().map(|&id| scope.name(id)).chain(scope.aliases().map(|(alias, _)| alias));
        names
            .filter(|name| filter.matches(&[name]) && seen.insert(*name))
            .take(MAX_SUGGESTIONS)
            .map(str::to_owned)
            .collect()
    };
    view! { <Picker label initial suggest on_choose /> }
}
