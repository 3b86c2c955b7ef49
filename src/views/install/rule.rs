//! One install rule, and how links name it.

use cmake_reply_core::install::{self, Installed};
use cmake_reply_core::model::{FrameId, Installer, InstallerId, InstallerKind};
use cmake_reply_core::paths;
use leptos::prelude::*;

use crate::state::page::page;
use crate::state::route::Route;
use crate::widgets::*;

/// Names a rule by the call that made it, since its position differs between configurations.
pub fn rule_key(id: InstallerId) -> String {
    let page = page();
    let installers = &page.scope().config.installers;
    let rule = &installers[id.index()];
    let in_directory = installers[..id.index()].iter().rev().take_while(|other| other.directory == rule.directory);
    let (directory, call) = call_of(rule);
    format!("{directory}.{call}.{}", in_directory.filter(|other| other.trace == rule.trace).count())
}

pub fn find(key: &str) -> Option<InstallerId> {
    let numbers: Vec<usize> = key.split('.').filter_map(|number| number.parse().ok()).collect();
    let &[directory, call, nth] = numbers.as_slice() else { return None };
    page().scope().config.installers().filter(|(_, rule)| call_of(rule) == (directory, call)).nth(nth).map(|(id, _)| id)
}

pub fn rule_route(id: InstallerId) -> Route {
    Route::to(&["install"]).with("rule", &rule_key(id))
}

pub fn marks(entry: &Installed) -> AnyView {
    let page = page();
    let (build, rule) = (page.build(), &page.scope().config[entry.rule]);
    let namelink = build.text(rule.namelink);
    (
        entry.collides.then(|| badge(Tone::Bad, "collision", "A different source is installed to the same path")),
        paths::is_absolute(build.text(rule.destination))
            .then(|| badge(Tone::Warning, "absolute", "The destination ignores the prefix")),
        badges(&[
            (rule.is_optional, "optional", "Skipped if the source does not exist"),
            (rule.is_excluded_from_all, "excluded from all", "Installed only when its component is named"),
            (rule.is_for_all_components, "all components", "Runs for every component"),
            (rule.is_import_library, "import library", ""),
            (namelink == "only", "namelink", "Installs only the symbolic link that the linker looks for"),
            (
                !matches!(namelink, "" | "only"),
                &if namelink == "skip" { "without namelink".to_owned() } else { format!("namelink: {namelink}") },
                "The linker's symbolic link is left to another rule",
            ),
        ]),
    )
        .into_any()
}

pub fn view(entries: &[Installed], selected: usize, prefix: &str) -> AnyView {
    let page = page();
    let (build, scope, entry) = (page.build(), page.scope(), &entries[selected]);
    let rule = &scope.config[entry.rule];
    let is_export = rule.kind == InstallerKind::Export;
    let about = facts(vec![
        ("Installed as", entry.path.as_deref().map(path)),
        (if rule.script.is_some() { "Script" } else { "From" }, entry.source.as_deref().map(path)),
        ("Creates", (entry.is_directory && entry.source.is_none()).then(|| "an empty directory".into_any())),
        ("Rule type", Some(value(rule.kind.name(build)))),
        (
            "Component",
            Some(link(Route::to(&["install"]).with("component", &build[rule.component]), &build[rule.component])),
        ),
        ("Destination", rule.destination.map(|destination| value(&build[destination]))),
        ("With the prefix", install::destination(scope, rule, prefix).as_deref().map(path)),
        ("Target", rule.targets.first().filter(|_| !is_export).map(|&peer| peer_link(peer))),
        (if is_export { "Export" } else { "Set" }, rule.name.map(|name| value(&build[name]))),
        ("Set type", rule.set_type.map(|kind| value(&build[kind]))),
        (
            "Base directories",
            (!rule.base_directories.is_empty())
                .then(|| block("stacked", build.texts(&rule.base_directories).into_iter().map(path).collect_view())),
        ),
        ("Project", scope.config[rule.directory].project.map(|project| value(&build[scope.config[project].name]))),
        ("Directory", Some(path(&build.source_path(scope.config[rule.directory].source)))),
    ]);
    let rivals = install::collisions(scope, entries).into_iter().find(|group| group.contains(&selected)).map(|group| {
        let sources = rows(group.iter().map(|&entry| entries[entry].clone()).collect(), |entry: &Installed| {
            line((
                path(entry.source.as_deref().unwrap_or_default()),
                spacer(),
                trace(crate::state::page::page().scope().config[entry.rule].trace),
            ))
        });
        section(
            "Sources that land on this path",
            Some(group.len()),
            (hint("Where both are installed, one overwrites the other."), sources),
        )
    });
    let siblings: Vec<String> =
        entries.iter().filter(|other| other.rule == entry.rule).filter_map(|other| other.path.clone()).collect();
    let name = entry.path.as_deref().map_or(rule.kind.name(build), paths::file_name);
    sheet((
        block("title-line", (heading(name), marks(entry))),
        entry.unknown.map(|part| notice(Tone::Warning, format!("The reply cannot know {part}."))),
        about,
        rivals,
        rule.trace.map(|top| section("Backtrace", None, call_stack(top))),
        is_export.then(|| {
            section(
                "Exported targets",
                Some(rule.targets.len()),
                rows(rule.targets.to_vec(), |&peer| line(peer_link(peer))),
            )
        }),
        (siblings.len() > 1).then(|| {
            section("All paths of this rule", Some(siblings.len()), rows(siblings, |installed| line(path(installed))))
        }),
    ))
}

fn call_of(rule: &Installer) -> (usize, usize) {
    (rule.directory.index(), rule.trace.map_or(0, FrameId::index))
}
