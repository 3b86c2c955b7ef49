//! Shows the build at a glance, with counts that lead onward.

use std::collections::BTreeMap;

use cmake_reply_core::install;
use cmake_reply_core::model::{ObjectKind, TargetKind};
use cmake_reply_core::text::grouped;
use leptos::prelude::*;

use super::log::WhyItFailed;
use super::problems::ProblemRow;
use super::source::ExportCompileCommands;
use crate::state::page::use_page;
use crate::state::route::Route;
use crate::widgets::{
    Badge, ButtonLink, Dim, Fact, Facts, Hint, KindIcon, Line, Link, Notice, PathFact, PathValue, Section, Sheet,
    Spacer, Tone, Toolbar, Value, ValueFact, configuration_label, non_empty,
};

const PROBLEMS_SHOWN: usize = 5;

#[component]
pub fn OverviewView() -> impl IntoView {
    let page = &use_page();
    let build = page.build();
    let failed = build.index.is_error_index().then(|| {
        let text = "The configure failed, so CMake wrote an error index and no targets. ";
        view! {
            <Notice tone=Tone::Bad>{text} <Link to=Route::to(&["log"]) text="See the configure log" /></Notice>
            <WhyItFailed />
        }
    });
    let stale = page.is_stale().then(|| view! { <WhyItFailed /> });
    let problems = (!build.problems.is_empty()).then(|| {
        let first =
            build.problems.iter().take(PROBLEMS_SHOWN).map(|problem| view! { <ProblemRow problem /> }).collect_view();
        let more = (build.problems.len() > PROBLEMS_SHOWN).then(|| {
            view! {
                <p>
                    <Link to=Route::to(&["problems"]) text="See all problems" />
                </p>
            }
        });
        view! {
            <Section heading="Problems with the input" count=build.problems.len()>
                {first}
                {more}
            </Section>
        }
    });
    let name = build.project_name().unwrap_or(&page.opened.input.name);
    let version = build.cache_value("CMAKE_PROJECT_VERSION").filter(|version| !version.is_empty());
    view! {
        <Sheet>
            <div class="overview">
                <div class="title-line">
                    <h1>{name}</h1>
                    {version.map(|text| view! { <Dim text /> })}
                </div>
                {build
                    .cache_value("CMAKE_PROJECT_DESCRIPTION")
                    .filter(|text| !text.is_empty())
                    .map(|text| view! { <Hint>{text}</Hint> })}
                {failed}
                {stale}
                <Cards />
                {build.index.object(ObjectKind::Codemodel).map(|_| view! { <Questions /> })}
                {problems}
                <div class="columns">
                    <Section heading="Build">
                        <BuildFacts />
                    </Section>
                    <div class="column">
                        <TargetTypes />
                        <Compilers />
                    </div>
                </div>
            </div>
        </Sheet>
    }
}

#[component]
fn Cards() -> impl IntoView {
    let page = &use_page();
    let (build, config) = (page.build(), page.scope().config);
    let has = |kind| build.index.object(kind).is_some();
    let of_codemodel = |number| has(ObjectKind::Codemodel).then_some(number);
    let sources = config.targets.iter().map(|target| target.sources.len()).sum();
    let targets = || Route::to(&["targets"]);
    view! {
        <div class="cards">
            <Card number=of_codemodel(config.targets.len()) label="targets" to=targets() />
            <Card number=of_codemodel(sources) label="sources" to=targets().with("sort", "-sources") />
            <Card
                number=of_codemodel(config.directories.len())
                label="directories"
                to=targets().with("group", "directory")
            />
            <Card number=page.install_rule_count() label="install rules" to=Route::to(&["install"]) />
            <Card
                number=has(ObjectKind::Cache).then_some(build.cache.len())
                label="cache entries"
                to=Route::to(&["cache"])
            />
            <Card
                number=has(ObjectKind::CMakeFiles).then_some(build.cmake_files.inputs.len())
                label="CMake files"
                to=Route::to(&["files"])
            />
        </div>
    }
}

#[component]
fn Questions() -> impl IntoView {
    view! {
        <Toolbar>
            <ButtonLink to=Route::to(&["search"]).with("q", "flag:") text="Where did a flag come from?" />
            <ButtonLink to=Route::to(&["why"]) text="Why does A depend on B?" />
            <ButtonLink to=Route::to(&["install"]) text="What is installed where?" />
            <ButtonLink to=Route::to(&["compare"]) text="What changed?" />
            <ButtonLink to=Route::to(&["checks"]) text="What looks wrong?" />
            <ExportCompileCommands />
        </Toolbar>
    }
}

#[component]
fn BuildFacts() -> impl IntoView {
    let page = &use_page();
    let (build, index) = (page.build(), &page.build().index);

    let configurations = build.configurations.iter().enumerate().map(|(position, config)| {
        let (name, current) = (&build[config.name], (position == page.configuration).then_some("true"));
        view! {
            <a class="chip" aria-current=current href=Route::to(&[]).with("config", name).href()>
                {configuration_label(name)}
            </a>
        }
    });
    let top_directory = page.scope().config.directories.first();
    view! {
        <Facts>
            <Fact label="CMake">
                <Value text=&index.cmake_version />
            </Fact>
            <Fact label="Generator">
                <Value text=&index.generator />
                <Badge when=index.multi_config == Some(true) text="multi-config" />
            </Fact>
            <ValueFact label="Platform" text=index.platform.as_deref().and_then(non_empty) />
            {(!build.configurations.is_empty())
                .then(|| view! { <Fact label="Configurations">{configurations.collect_view()}</Fact> })}
            <PathFact label="Source" text=non_empty(&build.source_root) />
            <PathFact label="Build" text=non_empty(&build.build_root) />
            {install::prefix(page.scope())
                .map(|prefix| {
                    view! {
                        <Fact label="Install prefix">
                            <PathValue text=prefix.path />
                            {prefix.remark.map(|text| view! { <Dim text /> })}
                        </Fact>
                    }
                })}
            <PathFact label="Toolchain file" text=build.cache_value("CMAKE_TOOLCHAIN_FILE").and_then(non_empty) />
            <ValueFact
                label="Requires CMake"
                text=top_directory.and_then(|directory| directory.minimum_cmake).map(|version| &build[version])
            />
            <Fact label="Index">
                <Link to=Route::to(&["queries"]) text=&index.name />
            </Fact>
            <Fact label="Opened from">
                <Value text=page.opened.name() />
            </Fact>
        </Facts>
    }
}

#[component]
fn TargetTypes() -> impl IntoView {
    let page = &use_page();
    let mut counts: BTreeMap<TargetKind, usize> = BTreeMap::new();
    for target in &page.scope().config.targets {
        *counts.entry(target.kind).or_default() += 1;
    }
    let row = |(&kind, &number): (&TargetKind, &usize)| {
        let label = match kind.name(page.build()) {
            "" => view! { <Link to=Route::to(&["problems"]) text="not readable" /> }.into_any(),
            name => view! { <Link to=Route::to(&["targets"]).with("type", name) text=name /> }.into_any(),
        };
        view! {
            <Line>
                <KindIcon kind />
                {label}
                <Spacer />
                {grouped(number)}
            </Line>
        }
    };
    let older = (!page.build().has_codemodel(9))
        .then(|| view! { <Hint>"Imported targets and pure interface libraries are listed from CMake 4.2."</Hint> });
    (!counts.is_empty()).then(|| {
        view! {
            <Section heading="Targets by type">
                <div class="rows">{counts.iter().map(row).collect_view()}</div>
                {older}
            </Section>
        }
    })
}

/// From the toolchains object, or else from the cache.
#[component]
fn Compilers() -> impl IntoView {
    let page = use_page();
    let build = page.build();
    let mut compilers: Vec<AnyView> = Vec::new();
    for toolchain in build.toolchains.iter().filter(|toolchain| toolchain.path.is_some() || toolchain.id.is_some()) {
        let name = format!("{} {}", build.text(toolchain.id), build.text(toolchain.version));
        let name = (toolchain.id.is_some()).then(|| view! { <Link to=Route::to(&["toolchains"]) text=name /> });
        compilers.push(
            view! {
                <Fact label=&build[toolchain
                    .language]>{name} {toolchain.path.map(|at| view! { <PathValue text=&build[at] /> })}</Fact>
            }
            .into_any(),
        );
    }
    if build.toolchains.is_empty() {
        for entry in &build.cache {
            if let Some(language) =
                build[entry.name].strip_prefix("CMAKE_").and_then(|rest| rest.strip_suffix("_COMPILER"))
            {
                compilers.push(
                    view! {
                        <Fact label=language>
                            <PathValue text=&build[entry.value] />
                            <Dim text="from the cache" />
                        </Fact>
                    }
                    .into_any(),
                );
            }
        }
    }
    (!compilers.is_empty()).then(|| {
        view! {
            <Section heading="Compilers">
                <Facts>{compilers}</Facts>
            </Section>
        }
    })
}

/// A count that leads to its view. `None` means that the reply does not tell.
#[component]
fn Card(number: Option<usize>, label: &'static str, to: Route) -> impl IntoView {
    view! {
        <a class="card" href=to.href()>
            <strong>{number.map_or("–".to_owned(), grouped)}</strong>
            " "
            {label}
        </a>
    }
}
