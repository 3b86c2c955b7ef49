//! The presets: their faults, their inheritance, and which of them the open build matches.

mod preset;

use cmake_reply_core::Severity;
use cmake_reply_core::graph::EdgeKind;
use cmake_reply_core::graph::diagram::{Diagram, DiagramEdge, DiagramNode, Shape};
use cmake_reply_core::graph::drawing::Drawing;
use cmake_reply_core::kinds;
use cmake_reply_core::matching::preset_ranking;
use cmake_reply_core::presets::{self, Availability, Host, Kind, Preset, Presets};
use cmake_reply_core::text::count;
use cmake_reply_core::tree::{Arrangement, TreeBuilder};
use leptos::prelude::*;

use crate::frame::pick;
use crate::state::page::page;
use crate::state::route::{Route, param, replace_param, segment};
use crate::widgets::*;

const BEST_MATCHES: usize = 5;

pub fn view() -> AnyView {
    if !page().evidence().has(&kinds::PRESETS) {
        let advice = paragraph(
            "Drop CMakePresets.json and the files that it includes, or the source folder. What is open stays open.",
        );
        return empty("No presets are open", (advice, action("Add presets", || pick("open-files"))));
    }
    let host = host();
    let presets = derived(move || presets::read(&page().evidence().presets(), &host.get()));
    let (name, kind, filter) = (segment(1), param("kind"), text_filter());
    let selected = Memo::new(move |_| {
        let (presets, name) = (presets.get(), name.get()?);
        Kind::ALL
            .into_iter()
            .filter(|candidate| kind.read().is_empty() || *kind.read() == candidate.name())
            .find_map(|kind| presets.find(kind, &name))
    });
    let tree = derived(move || {
        let (mut tree, presets) = (TreeBuilder::new(), presets.get());
        for kind in Kind::ALL {
            let of_kind = presets.presets.iter().enumerate().filter(|(_, preset)| preset.kind == kind);
            for (position, _) in of_kind.filter(|(_, preset)| {
                filter.read().matches(&[&preset.name, preset.node.text_of("displayName").unwrap_or_default()])
            }) {
                let folder = tree.folder(TreeBuilder::<usize>::ROOT, &format!("{} presets", kind.name()));
                tree.item(folder, "", position);
            }
        }
        tree.finish(Arrangement::AsAdded)
    });
    let row = move |_: &str, &position: &usize| {
        let presets = presets.get_untracked();
        let Some(preset) = presets.presets.get(position) else { return ().into_any() };
        let (kind, name) = (preset.kind, preset.name.clone());
        view! { <a class="line" href=move || route_to(kind, &name).href()>{shape_icon(shape_of(preset), "")}{span("text", &preset.name)}{marks(preset)}</a> }.into_any()
    };
    let list = pane((
        toolbar((
            view! { <h1><a class="quiet" href=move || Route::current().at(&["presets"]).with("kind", "").href()>"Presets"</a></h1> },
            filter_box("q", "Filter presets"),
        )),
        tree_list("Presets", tree, row, move |&position| selected.get() == Some(position)),
        host_panel(),
    ));
    let detail =
        move |(Same(presets), name, selected): (Same<Presets>, Option<String>, Option<usize>)| match (name, selected) {
            (_, Some(position)) => preset::view(&presets, position, &host.get_untracked()),
            (Some(name), None) => empty(
                format!("No preset is named \"{name}\""),
                "It may be in a file that is missing, or that is included only on another host.",
            ),
            (None, None) => summary(&presets),
        };
    split("presets", 32.0, list, region(move || (Same(presets.get()), name.get(), selected.get()), detail))
}

/// Keeps the host, which is in the route.
fn route_to(kind: Kind, name: &str) -> Route {
    Route::current().at(&["presets", name]).with("kind", if kind == Kind::Configure { "" } else { kind.name() })
}

fn preset_link(preset: &Preset) -> AnyView {
    link(untrack(|| route_to(preset.kind, &preset.name)), &preset.name)
}

fn shape_of(preset: &Preset) -> Shape {
    if preset.is_hidden { Shape::HiddenPreset } else { Shape::Preset }
}

fn marks(preset: &Preset) -> AnyView {
    let availability = match preset.availability {
        Availability::Enabled => "",
        Availability::Unknown => "conditional",
        Availability::LacksPackageGenerator | Availability::LacksGenerator => "no generator",
        Availability::Disabled => "disabled",
        Availability::VendorOnly => "vendor",
    };
    badges(&[
        (preset.is_hidden, "hidden", "Only there to be inherited from"),
        (!availability.is_empty(), availability, &preset.obstacle),
    ])
}

fn host() -> Derived<Host> {
    let (system, source, environment, whole) = (param("host"), param("source"), param("env"), param("unset"));
    distinct(move || {
        let page = page();
        let chosen = |typed: Memo<String>, known: Option<&str>| {
            Some(typed.get()).filter(|typed| !typed.is_empty()).or(known.map(str::to_owned))
        };
        let pairs = Vec::from_iter(
            environment
                .read()
                .lines()
                .filter_map(|line| line.split_once('='))
                .map(|(name, value)| (name.trim().to_owned(), value.to_owned())),
        );
        Host {
            system: chosen(system, preset_ranking::host_system(page.build())),
            source_directory: chosen(source, Some(page.build().source_root.as_str()).filter(|root| !root.is_empty())),
            environment: pairs,
            has_whole_environment: *whole.read() == "1",
        }
    })
}

fn host_panel() -> AnyView {
    let (page, environment) = (page(), param("env"));
    let unset = preset_ranking::host_system(page.build())
        .map_or("System: unknown".to_owned(), |system| format!("{system} (inferred from the reply)"));
    let systems = [
        ("", unset.as_str()),
        ("Linux", "Linux"),
        ("Darwin", "Darwin"),
        ("Windows", "Windows"),
        ("FreeBSD", "FreeBSD"),
    ];
    let variables = view! {
        <textarea
            aria-label="Environment"
            placeholder="NAME=value, one to a line"
            spellcheck="false"
            prop:value=move || environment.get()
            on:input=move |event| replace_param("env", &event_target_value(&event))
        ></textarea>
    };
    block(
        "host",
        section(
            "Host, for macros, conditions and generators",
            None,
            (
                toolbar((
                    choice("host", "Host system", &systems),
                    text_field("source", "Source directory", &page.build().source_root),
                )),
                variables,
                toggle("unset", "Other variables are unset"),
            ),
        ),
    )
}

fn summary(presets: &Presets) -> AnyView {
    let page = page();
    let missing = (!presets.missing.is_empty()).then(|| {
        notice(
            Tone::Warning,
            (
                format!("Missing: {}. ", presets.missing.join(", ")),
                action("Add the missing files", || pick("open-files")),
            ),
        )
    });
    let is_valid = presets.diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Note);
    let ranking = page.build().has_reply().then(|| {
        let best = preset_ranking::rank(presets, page.build()).into_iter().take(BEST_MATCHES).enumerate().map(
            |(rank, found)| {
                let preset = &presets.presets[found.preset];
                let tally = format!(
                    "{} of {} settings match",
                    found.count(preset_ranking::Verdict::Matches),
                    found.agreements.len()
                );
                line((
                    dim(format!("{}.", rank + 1)),
                    preset_link(preset),
                    marks(preset),
                    agreement_badge(&found.agreements),
                    spacer(),
                    dim(tally),
                ))
            },
        );
        section(
            "Closest to the open build",
            None,
            (block("rows", best.collect_view()), hint("A reply does not record its preset, so this is a ranking.")),
        )
    });
    let files = presets.files.iter().map(|file| line((path(&file.path), dim(format!("version {}", file.version)))));
    let drawings = Kind::ALL.into_iter().filter_map(|kind| {
        let members =
            Vec::from_iter((0..presets.presets.len()).filter(|&position| presets.presets[position].kind == kind));
        let has_parents = members.iter().any(|&member| !presets.presets[member].parents.is_empty());
        has_parents.then(|| {
            section(
                format!("Inheritance of {} presets", kind.name()),
                None,
                block("tall", inheritance(presets, &members, None)),
            )
        })
    });
    sheet((
        block(
            "title-line",
            (
                heading(count(presets.presets.len(), "preset")),
                is_valid.then(|| badge(Tone::Good, "valid", "By the rules of CMake 4.5")),
            ),
        ),
        missing,
        diagnostics(&presets.diagnostics),
        ranking,
        section("Files", Some(presets.files.len()), block("rows", files.collect_view())),
        drawings.collect_view(),
    ))
}

/// An arrow points at a parent. `members` are of one kind, and hold all their own parents.
fn inheritance(presets: &Presets, members: &[usize], home: Option<usize>) -> AnyView {
    let (kind, mut diagram) = (presets.presets[members[0]].kind, Diagram::default());
    for (from, preset) in members.iter().map(|&member| &presets.presets[member]).enumerate() {
        diagram.nodes.push(DiagramNode::lone(&preset.name, shape_of(preset)));
        let parents = preset.parents.iter().filter_map(|parent| members.iter().position(|member| member == parent));
        diagram.edges.extend(parents.map(|to| DiagramEdge {
            from,
            to,
            kind: EdgeKind::Public,
            members: Vec::new(),
            is_in_cycle: false,
            may_link: true,
            change: None,
        }));
    }
    super::graph::standalone(constant(Drawing::new(diagram)), home, true, move |name| route_to(kind, name).go())
}
