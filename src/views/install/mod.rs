//! Shows the tree that `cmake --install` would create, and the rules behind it.

mod rule;
mod summary;

use std::sync::Arc;

use cmake_reply_core::export::tables;
use cmake_reply_core::install::{self, InstallFilter, InstallRow, Installed};
use cmake_reply_core::model::InstallerId;
use cmake_reply_core::paths;
use cmake_reply_core::text::count;
use leptos::prelude::*;

pub use rule::rule_route;

use crate::state::page::use_page;
use crate::state::route::param;
use crate::widgets::{
    Badge, ChoiceAmong, EmptyState, FilterBox, Keyed, ListFooter, Pane, Rows, Split, Tabs, TextField, Tone, Toolbar,
    TreeList, VirtualList, memo_of_shared, shared_memo, text_filter,
};
use rule::EntryLink;
use rule::RuleDetail;
use summary::{DestinationsOnly, Summary};

#[derive(Clone, Copy)]
struct Prediction {
    prefix: Memo<String>,
    entries: Memo<Arc<Vec<Installed>>>,
    /// The entries that pass the filters.
    shown: Memo<Arc<Vec<usize>>>,
    selected: Memo<Option<usize>>,
}

#[component]
pub fn InstallView() -> impl IntoView {
    let page = &use_page();
    let config = page.scope().config;
    if !page.build().has_codemodel(3) {
        return view! { <DestinationsOnly /> }.into_any();
    } else if config.installers.is_empty() && config.directories.iter().any(|directory| directory.has_install_rule) {
        return view! {
            <EmptyState reason="The reply lists no install rules">
                "The project has some, but they are for another configuration, install nothing, or are in files that were lost."
            </EmptyState>
        }.into_any();
    } else if config.installers.is_empty() {
        return view! {
            <EmptyState reason="Nothing is installed">
                "The project has no install() rules in this configuration."
            </EmptyState>
        }
        .into_any();
    }
    let prediction = predict();
    let detail = move |(selected, prefix): (Option<usize>, String)| {
        let entries = prediction.entries.get();
        match selected {
            Some(entry) => view! { <RuleDetail entries=&entries selected=entry prefix=&prefix /> }.into_any(),
            None => view! { <Summary entries=&entries /> }.into_any(),
        }
    };
    view! {
        <Split
            name="install"
            default_percent=55.0
            left=view! { <ListPane prediction /> }
            right=view! { <Keyed key=move || (prediction.selected.get(), prediction.prefix.get()) children=detail /> }
        />
    }
    .into_any()
}

fn default_prefix() -> String {
    use_page().install_prefix().to_owned()
}

fn predict() -> Prediction {
    let (typed, text, component, kind, target) =
        (param("prefix"), text_filter(), param("component"), param("type"), param("target"));
    let prefix = Memo::new(move |_| Some(typed.get()).filter(|typed| !typed.is_empty()).unwrap_or_else(default_prefix));
    let entries = memo_of_shared(move || match prefix.get() {
        prefix if prefix == default_prefix() => use_page().installed(),
        prefix => Arc::new(install::predict(use_page().scope(), &prefix)),
    });
    let shown = shared_memo(move || {
        let filter =
            InstallFilter { text: text.get(), component: component.get(), kind: kind.get(), target: target.get() };
        let (page, entries) = (use_page(), entries.get());
        (0..entries.len()).filter(|&entry| filter.matches(page.scope(), &entries[entry])).collect()
    });
    let (key, item) = (param("rule"), param("item"));
    let selected = Memo::new(move |_| {
        let (rule, position) = (rule::find(&key.read())?, item.read().parse().unwrap_or(0));
        let entries = entries.get();
        let at = |position| entries.iter().position(|entry| entry.rule == rule && entry.position == position);
        at(position).or_else(|| at(0))
    });
    Prediction { prefix, entries, shown, selected }
}

#[component]
fn ListPane(prediction: Prediction) -> impl IntoView {
    let Prediction { entries, shown, .. } = prediction;
    let page = &use_page();
    let (build, scope, mode) = (page.build(), page.scope(), param("view"));
    let installers = || scope.config.installers.iter();
    let targets =
        installers().flat_map(|rule| &rule.targets).filter_map(|peer| peer.target()).map(|target| scope.name(target));
    view! {
        <Pane>
            <Toolbar>
                <h1>"Install"</h1>
                <Tabs name="view" label="Show" options=&[("", "Tree"), ("rules", "Rules")] />
                <FilterBox name="q" label="Filter paths" />
            </Toolbar>
            <Toolbar>
                <TextField name="prefix" label="Prefix" default=page.install_prefix() />
                <ChoiceAmong
                    name="component"
                    label="Component"
                    all="All components"
                    values=installers().map(|rule| &build[rule.component]).collect()
                />
                <ChoiceAmong
                    name="type"
                    label="Type"
                    all="All types"
                    values=installers().map(|rule| rule.kind.name(build)).collect()
                />
                <ChoiceAmong name="target" label="Target" all="All targets" values=targets.collect() />
            </Toolbar>
            <Keyed
                key=move || *mode.read() == "rules"
                children=move |is_rules| {
                    if is_rules {
                        view! { <RuleList prediction /> }.into_any()
                    } else {
                        view! { <FileTree prediction /> }.into_any()
                    }
                }
            />
            <ListFooter
                noun="entry"
                file_stem="install"
                counts=move || (shown.get().len(), entries.get().len())
                table=move || { tables::install(use_page().scope(), &entries.get_untracked(), &shown.get_untracked()) }
            />
        </Pane>
    }
}

#[component]
fn FileTree(prediction: Prediction) -> impl IntoView {
    let Prediction { prefix, entries, shown, selected } = prediction;
    let tree = memo_of_shared(move || {
        let (entries, shown, prefix) = (entries.get(), shown.get(), prefix.get());
        if shown.len() == entries.len() && prefix == default_prefix() {
            use_page().install_tree()
        } else {
            Arc::new(install::tree(use_page().scope(), &entries, &shown, &prefix))
        }
    });
    let row = move |label: &str, row: &InstallRow| {
        let (InstallRow::Known(position) | InstallRow::Unknown(position)) = *row;
        let entry = &entries.get_untracked()[position];
        let content = match row {
            InstallRow::Known(_) => view! { <span class="text mono">{label}</span> }.into_any(),
            InstallRow::Unknown(_) => view! {
                <span class="text unknowable">{label}</span>
                <Badge tone=Tone::Warning text="unknown" explanation="The reply does not name these files" />
            }
            .into_any(),
        };
        view! { <EntryLink entry>{content}</EntryLink> }
    };
    view! {
        <TreeList
            label="Install tree"
            tree
            row
            is_selected=move |&(InstallRow::Known(entry) | InstallRow::Unknown(entry))| {
                selected.get() == Some(entry)
            }
        />
    }
}

#[component]
fn RuleList(prediction: Prediction) -> impl IntoView {
    let Prediction { prefix, entries, shown, selected } = prediction;
    let rules = shared_memo(move || {
        let entries = entries.get();
        let mut firsts: Vec<Installed> = shown.get().iter().map(|&entry| entries[entry].clone()).collect();
        firsts.dedup_by_key(|entry| entry.rule);
        firsts
    });
    let row = move |entry: &Installed| {
        let page = &use_page();
        let rule = &page.scope().config[entry.rule];
        let destination = install::destination(page.scope(), rule, &prefix.read_untracked());
        let what = match &*rule.paths {
            [] => page.build().text(rule.script).to_owned(),
            [only] => paths::file_name(&page.build()[only.from]).to_owned(),
            several => count(several.len(), "path"),
        };
        view! {
            <EntryLink entry>
                <span class="rule-type dim">{rule.kind.name(page.build())}</span>
                <span class="text mono">{what}</span>
                {destination.map(|to| view! { <span class="text mono dim">{format!("→ {to}")}</span> })}
            </EntryLink>
        }
    };
    let selected_rule = move || selected.get().map(|entry| entries.get()[entry].rule);
    let position_of = move |rule: InstallerId| rules.get().iter().position(|entry| entry.rule == rule);
    view! {
        <VirtualList
            label="Install rules"
            rows=move || Rows::of(rules.get(), row)
            selected=Memo::new(move |_| selected_rule().and_then(position_of))
        />
    }
}
