//! All that the reply has on one target.

mod compiling;
mod dependencies;
mod linking;
mod sources;

use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::{Include, Item, Str, Target, TargetId, TargetKind};
use cmake_reply_core::settings::effects::EffectKind;
use leptos::prelude::*;

use crate::state::page::{Page, page};
use crate::state::route::{Route, param};
use crate::widgets::*;

/// As in the style sheet.
const NEIGHBOURHOOD_HEIGHT: usize = 250;
/// The work of the facts and headings that are made at once.
const SUMMARY_ROWS: usize = 8;

pub fn view(id: TargetId) -> AnyView {
    let page = page();
    let target = page.scope().target(id);
    let (tab, find, file) = (param("tab"), param("find"), target.file);
    let marks = badges(&[
        (target.is_imported, "imported", "Describes something that is built elsewhere"),
        (target.is_local, "local", "Visible only in the directory that imports it"),
        (target.is_abstract, "abstract", "Not part of the build system, so it cannot be built"),
        (target.is_symbolic, "symbolic", "Only marks that a feature is present"),
        (target.is_generator_provided, "generator-provided", "Made by the generator, not by the project"),
    ]);
    let name = page.scope().name(id);
    let ask = |section, label| button_link(page.route_to(Route::to(&[]), section, id), label);
    let questions = (ask("graph", "Graph"), ask("why", "Why"), ask("impact", "Impact"));
    let body = move |(is_raw, find): (bool, String)| {
        if is_raw { raw_json(file) } else { in_turn(SUMMARY_ROWS, 0, move || details(id, &Filter::new(&find))) }
    };
    pane((
        toolbar((kind_icon(target.kind), copyable(name, heading(name)), dim(target.kind.name(page.build())), marks)),
        toolbar((
            tabs("tab", "Target", &[("", "Details"), ("raw", "Raw JSON")]),
            filter_box("find", "Find in this target"),
            questions,
        )),
        region(move || (*tab.read() == "raw", find.get()), body),
    ))
}

/// What each section needs.
#[derive(Clone, Copy)]
struct Subject<'a> {
    page: &'a Page,
    id: TargetId,
    target: &'a Target,
    filter: &'a Filter,
}

impl Subject<'_> {
    fn matches(self, item: &Item) -> bool {
        self.filter.matches(&[&self.page.build()[item.text]])
    }
}

fn details(id: TargetId, filter: &Filter) -> AnyView {
    let page = page();
    let subject = Subject { page: &page, id, target: page.scope().target(id), filter };
    if subject.target.kind == TargetKind::Unread {
        let advice = paragraph("Only its name and directory are known, from the codemodel.");
        return empty(
            "This target's file could not be read",
            (advice, button_link(Route::to(&["problems"]), "See the problems")),
        );
    }
    let mut sections = Vec::from_iter(filter.is_empty().then(|| summary(subject)));
    let edges = page.graph().edges_from(id.index()).chain(page.graph().edges_to(id.index())).count();
    let neighbourhood = || in_turn(edges, NEIGHBOURHOOD_HEIGHT, move || super::graph::neighbourhood(id));
    sections.extend((filter.is_empty() && edges > 0).then(|| section("Neighbourhood", None, neighbourhood())));
    sections.extend(dependencies::sections(subject));
    sections.extend(compiling::sections(subject));
    sections.extend(linking::sections(subject));
    sections.extend(sources::sections(subject));
    if sections.is_empty() {
        empty("Nothing in this target matches", "Change or clear the text to find.")
    } else {
        sheet_with_contents(sections)
    }
}

fn summary(Subject { page, id, target, .. }: Subject) -> AnyView {
    let (build, config) = (page.build(), page.scope().config);
    let grouped_by = |group, text: &str| link(page.target_route(id).with("group", group), text);
    let artifacts =
        target.artifacts.iter().map(|&artifact| copyable(&build.build_path(artifact), dimmed_folder(&build[artifact])));
    let launchers = target.launchers.iter().map(|launcher| {
        let words =
            Vec::from_iter([launcher.command].iter().chain(&launcher.arguments).map(|&word| build[word].to_owned()));
        let command = command_block(build.has_windows_host(), move |shell| shell.command(&words));
        (badge(Tone::Plain, &build[launcher.kind], ""), command)
    });
    facts(vec![
        ("Defined at", target.trace.map(|top| trace(Some(top)))),
        ("Project", target.project.map(|project| grouped_by("project", &build[config[project].name]))),
        ("FOLDER", target.folder.map(|folder| grouped_by("folder", &build[folder]))),
        ("Source directory", Some(path(&build.source_path(target.source_directory)))),
        ("Build directory", Some(path(&build.build_path(target.build_directory)))),
        ("Name on disk", target.name_on_disk.map(|name| value(&build[name]))),
        ("Artifacts", (!target.artifacts.is_empty()).then(|| block("stacked", artifacts.collect_view()))),
        ("Launchers", (!target.launchers.is_empty()).then(|| block("stacked", launchers.collect_view()))),
        ("Debugger directory", target.debugger_directory.map(|directory| path(&build[directory]))),
        ("Id", target.shares_name.then(|| value(&build[target.id]))),
    ])
}

/// A titled list within a section, or nothing if it is empty.
fn sublist<T: Send + Sync + 'static>(
    heading: &str,
    items: Vec<T>,
    render: impl Fn(&T) -> AnyView + Send + Sync + 'static,
) -> Option<AnyView> {
    (!items.is_empty()).then(|| {
        (subheading(heading, dim(cmake_reply_core::text::grouped(items.len()))), rows(items, render)).into_any()
    })
}

/// A `sublist` of items, each with its origin.
fn setting_list(heading: &str, id: TargetId, kind: EffectKind, language: Str, items: Vec<Include>) -> Option<AnyView> {
    let above = [None].into_iter().chain(items.iter().map(|include| Some(include.item)));
    sublist(heading, items.iter().copied().zip(above).collect(), move |(include, above)| {
        setting_row(id, kind, language, include.item, *above, system_badge(include))
    })
}

/// Only includes can be marked as the system's.
fn unmarked(item: Item) -> Include {
    Include { item, is_system: false }
}

fn system_badge(include: &Include) -> AnyView {
    badges(&[(include.is_system, "system", "The compiler does not warn about its headers")])
}
