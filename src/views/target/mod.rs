//! Shows all that the reply has on one target.

mod building;
mod compiling;
mod dependencies;
mod linking;
mod sources;
mod subject;

use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::{TargetId, TargetKind};
use leptos::prelude::*;

use super::graph::Neighbourhood;
use crate::state::page::use_page;
use crate::state::route::{Route, param};
use crate::widgets::{
    Badge, ButtonLink, CommandBlock, Copyable, Deferred, Dim, EmptyState, Fact, Facts, FilterBox, Heading, Keyed,
    KindIcon, Link, Pane, PathFact, PathText, PathValue, RawJson, Section, SheetWithContents, Tabs, Toolbar,
    TraceButton, Value, ValueFact,
};
use subject::Subject;

/// As in the style sheet.
const NEIGHBOURHOOD_HEIGHT: usize = 250;
/// The work of the facts and headings that are made at once.
const SUMMARY_ROWS: usize = 8;

#[component]
pub fn TargetView(id: TargetId) -> impl IntoView {
    let page = &use_page();
    let target = page.scope().target(id);
    let (tab, find, file) = (param("tab"), param("find"), target.file);
    let marks = view! {
        <Badge when=target.is_imported text="imported" explanation="Describes something that is built elsewhere" />
        <Badge when=target.is_local text="local" explanation="Visible only in the directory that imports it" />
        <Badge
            when=target.is_abstract
            text="abstract"
            explanation="Not part of the build system, so it cannot be built"
        />
        <Badge when=target.is_symbolic text="symbolic" explanation="Only marks that a feature is present" />
        <Badge
            when=target.is_generator_provided
            text="generator-provided"
            explanation="Made by the generator, not by the project"
        />
    };
    let name = page.scope().name(id);
    let route = |section| page.route_to(Route::to(&[]), section, id);
    let body = move |(is_raw, find): (bool, String)| {
        if is_raw {
            view! { <RawJson file /> }.into_any()
        } else {
            let content = move || view! { <TargetDetails id filter=Filter::new(&find) /> };
            view! { <Deferred cost=SUMMARY_ROWS content /> }.into_any()
        }
    };
    view! {
        <Pane>
            <Toolbar>
                <KindIcon kind=target.kind />
                <Copyable text=name>
                    <Heading>{name}</Heading>
                </Copyable>
                <Dim text=target.kind.name(page.build()) />
                {marks}
            </Toolbar>
            <Toolbar>
                <Tabs name="tab" label="Target" options=&[("", "Details"), ("raw", "Raw JSON")] />
                <FilterBox name="find" label="Find in this target" />
                <ButtonLink to=route("graph") text="Graph" />
                <ButtonLink to=route("why") text="Why" />
                <ButtonLink to=route("impact") text="Impact" />
            </Toolbar>
            <Keyed key=move || (*tab.read() == "raw", find.get()) children=body />
        </Pane>
    }
}

#[component]
fn TargetDetails(id: TargetId, filter: Filter) -> impl IntoView {
    let filter = &filter;
    let page = &use_page();
    let subject = Subject { page, id, target: page.scope().target(id), filter };
    if subject.target.kind == TargetKind::Unread {
        return view! {
            <EmptyState reason="This target's file could not be read">
                <p>"Only its name and directory are known, from the codemodel."</p>
                <ButtonLink to=Route::to(&["problems"]) text="See the problems" />
            </EmptyState>
        }
        .into_any();
    }
    let mut sections = Vec::from_iter(filter.is_empty().then(|| view! { <Summary subject /> }.into_any()));
    let edges = page.graph().edges_from(id.index()).chain(page.graph().edges_to(id.index())).count();
    if filter.is_empty() && edges > 0 {
        let content = move || view! { <Neighbourhood target=id /> };
        sections.push(
            view! {
                <Section heading="Neighbourhood">
                    <Deferred cost=edges height=NEIGHBOURHOOD_HEIGHT content />
                </Section>
            }
            .into_any(),
        );
    }
    sections.extend(dependencies::sections(subject));
    sections.extend(compiling::sections(subject));
    sections.extend(linking::sections(subject));
    sections.extend(building::sections(subject));
    sections.extend(sources::sections(subject));
    if sections.is_empty() {
        view! { <EmptyState reason="Nothing in this target matches">"Change or clear the text to find."</EmptyState> }
            .into_any()
    } else {
        view! { <SheetWithContents sections /> }.into_any()
    }
}

#[component]
fn Summary<'a>(subject: Subject<'a>) -> AnyView {
    let Subject { page, id, target, .. } = subject;
    let (build, config) = (page.build(), page.scope().config);
    let grouped_by = |group, text: &str| view! { <Link to=page.target_route(id).with("group", group) text /> };
    let artifacts = target.artifacts.iter().map(|&artifact| {
        view! {
            <Copyable text=build.build_path(artifact)>
                <PathText text=&build[artifact] />
            </Copyable>
        }
    });
    let launchers = target.launchers.iter().map(|launcher| {
        let words =
            Vec::from_iter([launcher.command].iter().chain(&launcher.arguments).map(|&word| build[word].to_owned()));
        let command =
            view! { <CommandBlock is_for_windows=build.has_windows_host() write=move |shell| shell.command(&words) /> };
        view! {
            <Badge text=&build[launcher.kind] />
            {command}
        }
    });
    view! {
        <Facts>
            {target
                .trace
                .map(|top| {
                    view! {
                        <Fact label="Defined at">
                            <TraceButton trace=Some(top) />
                        </Fact>
                    }
                })}
            {target
                .project
                .map(|project| {
                    view! { <Fact label="Project">{grouped_by("project", &build[config[project].name])}</Fact> }
                })}
            {target.folder.map(|folder| view! { <Fact label="FOLDER">{grouped_by("folder", &build[folder])}</Fact> })}
            {Some(page.scope().aliases_of(id))
                .filter(|aliases| !aliases.is_empty())
                .map(|aliases| {
                    view! {
                        <Fact label="Aliases">
                            {aliases.into_iter().map(|text| view! { <Value text /> }).collect_view()}
                        </Fact>
                    }
                })} <Fact label="Source directory">
                <PathValue text=build.source_path(target.source_directory) />
            </Fact> <Fact label="Build directory">
                <PathValue text=build.build_path(target.build_directory) />
            </Fact> <ValueFact label="Name on disk" text=target.name_on_disk.map(|name| &build[name]) />
            {(!target.artifacts.is_empty())
                .then(|| {
                    view! {
                        <Fact label="Artifacts">
                            <div class="stacked">{artifacts.collect_view()}</div>
                        </Fact>
                    }
                })}
            {(!target.launchers.is_empty())
                .then(|| {
                    view! {
                        <Fact label="Launchers">
                            <div class="stacked">{launchers.collect_view()}</div>
                        </Fact>
                    }
                })}
            <PathFact label="Debugger directory" text=target.debugger_directory.map(|directory| &build[directory]) />
            {target
                .shares_name
                .then(|| {
                    view! {
                        <Fact label="Id">
                            <Value text=&build[target.id] />
                        </Fact>
                    }
                })}
        </Facts>
    }
    .into_any()
}
