//! The tree that `cmake --install` would create, and the rules behind it.

mod rule;

use std::sync::Arc;

use cmake_reply_core::export::tables;
use cmake_reply_core::install::{self, InstallFilter, InstallRow, Installed};
use cmake_reply_core::model::{InstallerId, Item, TargetId};
use cmake_reply_core::paths;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use rule::rule_key;
pub use rule::rule_route;

use crate::state::page::page;
use crate::state::route::{Route, param};
use crate::widgets::*;

#[derive(Clone, Copy)]
struct Prediction {
    prefix: Memo<String>,
    entries: Derived<Vec<Installed>>,
    /// The entries that pass the filters.
    shown: Derived<Vec<usize>>,
    selected: Memo<Option<usize>>,
}

pub fn view() -> AnyView {
    let page = page();
    let config = page.scope().config;
    if !page.build().has_codemodel(3) {
        return destinations_only();
    } else if config.installers.is_empty() && config.directories.iter().any(|directory| directory.has_install_rule) {
        return empty(
            "The reply lists no install rules",
            "The project has some, but they are for another configuration, install nothing, or are in files that were lost.",
        );
    } else if config.installers.is_empty() {
        return empty("Nothing is installed", "The project has no install() rules in this configuration.");
    }
    let prediction = predict();
    let detail = move |(selected, prefix): (Option<usize>, String)| match selected {
        Some(entry) => rule::view(&prediction.entries.get(), entry, &prefix),
        None => summary(&prediction.entries.get()),
    };
    split(
        "install",
        55.0,
        list_pane(prediction),
        region(move || (prediction.selected.get(), prediction.prefix.get()), detail),
    )
}

fn default_prefix() -> String {
    page().install_prefix().to_owned()
}

fn predict() -> Prediction {
    let (typed, text, component, kind, target) =
        (param("prefix"), text_filter(), param("component"), param("type"), param("target"));
    let prefix = Memo::new(move |_| Some(typed.get()).filter(|typed| !typed.is_empty()).unwrap_or_else(default_prefix));
    let entries = shared(move || match prefix.get() {
        prefix if prefix == default_prefix() => page().installed(),
        prefix => Arc::new(install::predict(page().scope(), &prefix)),
    });
    let shown = derived(move || {
        let filter =
            InstallFilter { text: text.get(), component: component.get(), kind: kind.get(), target: target.get() };
        let (page, entries) = (page(), entries.get());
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

fn list_pane(prediction: Prediction) -> AnyView {
    let Prediction { entries, shown, .. } = prediction;
    let page = page();
    let (build, scope, mode) = (page.build(), page.scope(), param("view"));
    let installers = || scope.config.installers.iter();
    let targets =
        installers().flat_map(|rule| &rule.targets).filter_map(|peer| peer.target()).map(|target| scope.name(target));
    pane((
        toolbar((
            title("Install"),
            tabs("view", "Show", &[("", "Tree"), ("rules", "Rules")]),
            filter_box("q", "Filter paths"),
        )),
        toolbar((
            text_field("prefix", "Prefix", &default_prefix()),
            choice_among(
                "component",
                "Component",
                "All components",
                installers().map(|rule| &build[rule.component]).collect(),
            ),
            choice_among("type", "Type", "All types", installers().map(|rule| rule.kind.name(build)).collect()),
            choice_among("target", "Target", "All targets", targets.collect()),
        )),
        region(
            move || *mode.read() == "rules",
            move |is_rules| if is_rules { rule_list(prediction) } else { file_tree(prediction) },
        ),
        list_footer(
            "entry",
            "install",
            move || (shown.get().len(), entries.get().len()),
            move || {
                tables::install(crate::state::page::page().scope(), &entries.get_untracked(), &shown.get_untracked())
            },
        ),
    ))
}

fn file_tree(Prediction { prefix, entries, shown, selected }: Prediction) -> AnyView {
    let tree = shared(move || {
        let (entries, shown, prefix) = (entries.get(), shown.get(), prefix.get());
        if shown.len() == entries.len() && prefix == default_prefix() {
            page().install_tree()
        } else {
            Arc::new(install::tree(page().scope(), &entries, &shown, &prefix))
        }
    });
    let row = move |label: &str, row: &InstallRow| {
        let (InstallRow::Known(position) | InstallRow::Unknown(position)) = *row;
        let entry = &entries.get_untracked()[position];
        let content = match row {
            InstallRow::Known(_) => span("text mono", label),
            InstallRow::Unknown(_) => {
                (span("text unknowable", label), badge(Tone::Warning, "unknown", "The reply does not name these files"))
                    .into_any()
            }
        };
        entry_link(entry, content)
    };
    tree_list("Install tree", tree, row, move |&(InstallRow::Known(entry) | InstallRow::Unknown(entry))| {
        selected.get() == Some(entry)
    })
}

fn rule_list(Prediction { prefix, entries, shown, selected }: Prediction) -> AnyView {
    let rules = derived(move || {
        let entries = entries.get();
        let mut firsts: Vec<Installed> = shown.get().iter().map(|&entry| entries[entry].clone()).collect();
        firsts.dedup_by_key(|entry| entry.rule);
        firsts
    });
    let row = move |entry: &Installed| {
        let page = page();
        let rule = &page.scope().config[entry.rule];
        let destination = install::destination(page.scope(), rule, &prefix.read_untracked());
        let what = match &*rule.paths {
            [] => page.build().text(rule.script).to_owned(),
            [only] => paths::file_name(&page.build()[only.from]).to_owned(),
            several => count(several.len(), "path"),
        };
        let kind = span("rule-type dim", rule.kind.name(page.build()));
        entry_link(
            entry,
            (kind, span("text mono", what), destination.map(|to| span("text mono dim", format!("→ {to}")))).into_any(),
        )
    };
    let selected_rule = move || selected.get().map(|entry| entries.get()[entry].rule);
    let position_of = move |rule: InstallerId| rules.get().iter().position(|entry| entry.rule == rule);
    virtual_list("Install rules", move || Rows::of(rules.get(), row), move || selected_rule().and_then(position_of))
}

fn entry_link(entry: &Installed, content: AnyView) -> AnyView {
    let page = page();
    let (key, item) = (rule_key(entry.rule), entry.position.to_string());
    let component = span("dim", &page.build()[page.scope().config[entry.rule].component]);
    view! {
        <a class="line" href=move || Route::current().with("rule", &key).with("item", &item).href()>
            {content}{rule::marks(entry)}{spacer()}{component}
        </a>
    }
    .into_any()
}

fn summary(entries: &[Installed]) -> AnyView {
    let page = page();
    let scope = page.scope();
    let unknown =
        entries.chunk_by(|a, b| a.rule == b.rule).filter(|rule| rule.iter().any(|it| it.unknown.is_some())).count();
    let flagged = Vec::from_iter(entries.iter().filter(|entry| entry.collides).cloned());
    let colliding = Vec::from_iter(install::collisions(scope, &flagged).iter().map(|group| flagged[group[0]].clone()));
    let collision = |entry: &Installed| entry_link(entry, span("text mono", entry.path.clone().unwrap_or_default()));
    sheet((
        heading("What cmake --install would create"),
        hint(format!("From {}. Choose a file to see its rule, its target and its backtrace.", count(scope.config.installers.len(), "rule"))),
        (unknown > 0).then(|| {
            let text = "A reply does not list the contents of a directory or a bundle, an export's per-configuration file, or what a script does.";
            notice(Tone::Warning, format!("The tree is incomplete at {}, marked \"unknown\". {text}", count(unknown, "rule")))
        }),
        doubts(),
        (!colliding.is_empty()).then(|| section("Paths that different sources land on", Some(colliding.len()), rows(colliding, collision))),
    ))
}

fn doubts() -> AnyView {
    let page = page();
    let remark = install::prefix(page.scope()).and_then(|prefix| prefix.remark);
    let doubts = install::doubts_about_rules(page.scope()).into_iter().map(|doubt| notice(Tone::Warning, doubt));
    (remark.map(|remark| notice(Tone::Plain, remark)), doubts.collect_view()).into_any()
}

/// Before codemodel 2.3 a reply has no rules, but each target names its destinations.
fn destinations_only() -> AnyView {
    let page = page();
    let (build, config) = (page.build(), page.scope().config);
    let destinations: Vec<(TargetId, Item)> = config
        .targets()
        .flat_map(|(id, target)| target.install_destinations.iter().map(move |&item| (id, item)))
        .collect();
    let row = |&(id, item): &(TargetId, Item)| {
        let page = crate::state::page::page();
        line((
            target_link(id),
            dim("→"),
            path(&install::apply_prefix(page.scope(), &page.build()[item.text], page.install_prefix())),
            spacer(),
            trace(item.trace),
        ))
    };
    let has_rules = config.directories.iter().any(|directory| directory.has_install_rule);
    let text = format!(
        "CMake {} cannot report install rules: that takes CMake 3.21 (codemodel 2.3). {}",
        build.index.cmake_version,
        if has_rules { "It tells only where targets go." } else { "It does say that this project has none." }
    );
    sheet((
        title("Install"),
        notice(Tone::Warning, text),
        doubts(),
        has_rules.then(|| section("Target destinations", Some(destinations.len()), rows(destinations, row))),
    ))
}
