//! The targets of `CMakeTargets.json`, beside those that were built.

use cmake_reply_core::Severity;
use cmake_reply_core::declared::{self, Declared, DeclaredTarget, Entry};
use cmake_reply_core::kinds;
use cmake_reply_core::matching::declared_targets;
use cmake_reply_core::matching::preset_ranking::Agreement;
use cmake_reply_core::model::{ObjectKind, TargetId};
use cmake_reply_core::text::count;
use leptos::prelude::*;

use crate::frame::pick;
use crate::state::page::page;
use crate::state::route::{Route, param};
use crate::widgets::*;

pub fn view() -> AnyView {
    let Some(declared) = page().evidence().document(&kinds::DECLARED).map(declared::read).map(constant) else {
        let advice = paragraph(
            "Drop the project's CMakeTargets.json, if it uses the CMakeTargetsFile module. What is open stays open.",
        );
        return empty("No declared targets are open", (advice, action("Add CMakeTargets.json", || pick("open-files"))));
    };
    let (filter, directory) = (text_filter(), param("target"));
    let shown = derived(move || {
        let targets = &declared.get().targets;
        Vec::from_iter(
            (0..targets.len())
                .filter(|&position| filter.read().matches(&[targets[position].name(), &targets[position].directory])),
        )
    });
    let selected =
        Memo::new(move |_| declared.get().targets.iter().position(|target| target.directory == *directory.read()));
    let row = move |&position: &usize| {
        let target = &declared.get_untracked().targets[position];
        let (key, verdict) =
            (target.directory.clone(), held(target).map(|(_, agreements)| agreement_badge(&agreements)));
        let content = (span("text", target.name()), dim(&target.directory), spacer(), verdict).into_any();
        view! { <a class="line" href=move || Route::current().with("target", &key).href()>{content}</a> }.into_any()
    };
    let list = pane((
        toolbar((
            view! { <h1><a class="quiet" href=Route::to(&["declared"]).href()>"Declared"</a></h1> },
            filter_box("q", "Filter declared targets"),
        )),
        virtual_list(
            "Declared targets",
            move || Rows::of(shown.get(), row),
            move || shown.get().binary_search(&selected.get()?).ok(),
        ),
    ));
    let detail = move |selected: Option<usize>| {
        let declared = declared.get_untracked();
        selected.map_or_else(|| summary(&declared), |position| target_sheet(&declared.targets[position]))
    };
    split("declared", 32.0, list, region(move || selected.get(), detail))
}

fn held(target: &DeclaredTarget) -> Option<(Option<TargetId>, Vec<Agreement>)> {
    let page = page();
    page.build()
        .index
        .object(ObjectKind::Codemodel)
        .map(|_| declared_targets::hold_against(target, page.scope(), page.graph()))
}

fn summary(declared: &Declared) -> AnyView {
    let page = page();
    let is_valid = declared.diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Note);
    let later = declared.is_later_layout.then(|| notice(Tone::Plain, "This is a later layout than the documented one. Its extra members are shown, and where it differs is noted."));
    let is_undeclared = |target: &cmake_reply_core::model::Target| {
        target.step().is_some() && declared.targets.iter().all(|other| *other.name() != page.build()[target.name])
    };
    let undeclared =
        Vec::from_iter(page.scope().config.targets().filter(|(_, target)| is_undeclared(target)).map(|(id, _)| id));
    sheet((
        block(
            "title-line",
            (
                heading(count(declared.targets.len(), "declared target")),
                is_valid.then(|| badge(Tone::Good, "valid", "")),
            ),
        ),
        hint(if page.build().has_reply() {
            "Choose one to see its settings beside what was built."
        } else {
            "Choose one to see its settings. Whether its files exist cannot be told from here: add a reply to hold it against the build."
        }),
        later,
        diagnostics(&declared.diagnostics),
        (!undeclared.is_empty()).then(|| {
            section(
                "Built but not declared",
                Some(undeclared.len()),
                rows(undeclared, |&target| line(target_link(target))),
            )
        }),
        (!declared.extras.is_empty())
            .then(|| section("Extra members", Some(declared.extras.len()), entry_table(&declared.extras))),
    ))
}

fn target_sheet(target: &DeclaredTarget) -> AnyView {
    let (dependencies, settings): (Vec<Entry>, Vec<Entry>) =
        target.entries.iter().cloned().partition(|entry| entry.key.starts_with("dependencies"));
    let against = held(target).map(|(built, agreements)| {
        section(
            "Declared beside built",
            None,
            (built.map(|built| line((dim("Built as"), target_link(built)))), agreement_table("Declared", &agreements)),
        )
    });
    let printed: String =
        target.entries.iter().map(|entry| format!("{}: {}\n", entry.key, entry.serialised())).collect();
    let keys = Vec::from_iter(target.entries.iter().map(|entry| entry.key.as_str())).join(";");
    sheet((
        block("title-line", (heading(target.name()), dim(&target.directory))),
        against,
        section("Settings", None, entry_table(&settings)),
        section("Dependencies", Some(target.values("dependencies").len()), entry_table(&dependencies)),
        section(
            "Flattened, as the module holds it",
            None,
            (
                code_block(&printed),
                subheading("GET_SETTINGS", ()),
                code_block(&target.serialised()),
                subheading("GET_KEYS", ()),
                code_block(&keys),
            ),
        ),
    ))
}

fn entry_table(entries: &[Entry]) -> AnyView {
    let row = |entry: &Entry| {
        let extra = badges(&[(entry.is_extra, "extra", "The documented layout has no such member")]);
        vec![line((span("text mono", &entry.key), extra)), value(&entry.values.join(";"))]
    };
    table(&["Key", "Value (GET_VALUE)"], entries.iter().map(row).collect())
}
