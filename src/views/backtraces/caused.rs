//! What one line, or one whole file, caused.

use cmake_reply_core::filter::Filter;
use cmake_reply_core::lines;
use cmake_reply_core::model::Str;
use cmake_reply_core::settings::effects::{Effect, EffectKind, Owner};
use cmake_reply_core::text::count;
use leptos::prelude::*;

use crate::state::page::page;
use crate::state::route::{Route, param};
use crate::views::install::rule_route;
use crate::widgets::*;

pub fn view(file: Str, number: Option<u32>) -> AnyView {
    let effects = lines::caused_by(page().scope(), file, number);
    let subject = number.map_or("This file".to_owned(), |number| format!("Line {number}"));
    if effects.is_empty() {
        return empty(
            format!("{subject} caused nothing that the reply records"),
            "A command counts for the line on which it starts.",
        );
    }
    let (find, summary) = (param("find"), format!("{subject} caused {}", count(effects.len(), "thing")));
    let build = page().opened.build.clone();
    let may_be_inherited = effects.iter().any(|effect| {
        let command = build.text(effect.trace.and_then(|top| build[top].command));
        matches!(effect.kind, EffectKind::Define | EffectKind::Include | EffectKind::Flag)
            && command.starts_with("target_")
            && command != "target_link_libraries"
    });
    let advice = "CMake credits inherited copies to the consumer's link line. A value's own page lists every target.";
    let opened = RwSignal::new(None::<Vec<Effect>>);
    let tree = derived(move || lines::group(page().scope(), &effects, &Filter::new(&find.read())));
    let row = move |_: &str, effects: &Vec<Effect>| match effects.as_slice() {
        [only] => line((effect_text(only), owner_link(only), spacer(), trace(only.trace))),
        several => {
            let all = several.to_vec();
            let show = view! { <button class="link" on:click=move |_| opened.set(Some(all.clone()))>{count(several.len(), "use")}</button> };
            let shared = several[0].trace.filter(|&top| several.iter().all(|effect| effect.trace == Some(top)));
            line((effect_text(&several[0]), show, spacer(), trace(shared)))
        }
    };
    let overview = pane((
        toolbar((heading(summary), filter_box("find", "Filter what it caused"))),
        tree_list("Effects", tree, row, |_| false),
        may_be_inherited.then(|| block("footer", dim(advice))),
    ));
    let uses = move |effects: Option<Vec<Effect>>| {
        let effects = std::sync::Arc::new(effects?);
        let bar = toolbar((
            action("Back", move || opened.set(None)),
            effect_text(&effects[0]),
            dim(count(effects.len(), "use")),
        ));
        let row = |effect: &Effect| line((owner_link(effect), spacer(), trace(effect.trace)));
        Some(pane((bar, virtual_list("Uses", move || Rows::of(effects.clone(), row), || None))))
    };
    view! {
        <div class="pane" hidden=move || opened.read().is_some()>{overview}</div>
        {region(move || opened.get(), move |effects| uses(effects).into_any())}
    }
    .into_any()
}

fn effect_text(effect: &Effect) -> AnyView {
    let page = page();
    let text = &page.build()[effect.text];
    match (effect.kind, effect.owner) {
        (EffectKind::Target, Owner::Target(target)) => target_link(target),
        (EffectKind::Install, _) if text.is_empty() => dim("no destination"),
        (EffectKind::Source, _) => copyable(text, path_link(Route::to(&["sources", text]), text)),
        (kind, _) => linked_settings(kind, effect.text),
    }
}

fn owner_link(effect: &Effect) -> AnyView {
    let page = page();
    match effect.owner {
        Owner::Target(_) if effect.kind == EffectKind::Target => ().into_any(),
        Owner::Target(target) => {
            (dim(if effect.kind == EffectKind::Dependency { "of" } else { "in" }), target_link(target)).into_any()
        }
        Owner::Rule(id) => {
            let rule = &page.scope().config[id];
            let first =
                rule.paths.first().map_or("", |path| cmake_reply_core::paths::file_name(&page.build()[path.from]));
            link(rule_route(id), format!("{} rule {first}", rule.kind.name(page.build())))
        }
    }
}
