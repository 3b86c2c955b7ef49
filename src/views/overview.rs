//! The build at a glance, with counts that lead onward.

use std::collections::BTreeMap;

use cmake_reply_core::install;
use cmake_reply_core::model::{Build, ObjectKind, TargetKind};
use cmake_reply_core::text::grouped;
use leptos::prelude::*;

use super::problems::problem_row;
use crate::state::page::{Page, page};
use crate::state::route::Route;
use crate::widgets::*;

const PROBLEMS_SHOWN: usize = 5;

pub fn view() -> AnyView {
    let page = page();
    let build = page.build();
    let failed = build.index.is_error_index().then(|| {
        let text = "The configure failed, so CMake wrote an error index and no targets. ";
        (notice(Tone::Bad, (text, link(Route::to(&["log"]), "See the configure log"))), super::log::why_it_failed())
    });
    let stale = page.is_stale().then(super::log::why_it_failed);
    let problems = (!build.problems.is_empty()).then(|| {
        let first = build.problems.iter().take(PROBLEMS_SHOWN).map(problem_row).collect_view();
        let more = (build.problems.len() > PROBLEMS_SHOWN)
            .then(|| paragraph(link(Route::to(&["problems"]), "See all problems")));
        section("Problems with the input", Some(build.problems.len()), (first, more))
    });
    let name = build.project_name().unwrap_or(&page.opened.input.name);
    let version = build.cache_value("CMAKE_PROJECT_VERSION").filter(|version| !version.is_empty());
    sheet(block(
        "overview",
        (
            block("title-line", (title(name), version.map(dim))),
            build.cache_value("CMAKE_PROJECT_DESCRIPTION").filter(|text| !text.is_empty()).map(hint),
            failed,
            stale,
            cards(&page),
            build.index.object(ObjectKind::Codemodel).map(|_| questions()),
            problems,
            block(
                "columns",
                (section("Build", None, build_facts(&page)), block("column", (types(&page), compilers(build)))),
            ),
        ),
    ))
}

fn cards(page: &Page) -> AnyView {
    let (build, config) = (page.build(), page.scope().config);
    let has = |kind| build.index.object(kind).is_some();
    let card = |number: Option<usize>, label: &'static str, route: Route| {
        view! { <a class="card" href=route.href()><strong>{number.map_or("–".to_owned(), grouped)}</strong>" "{label}</a> }
    };
    let of_codemodel = |number| has(ObjectKind::Codemodel).then_some(number);
    let sources = config.targets.iter().map(|target| target.sources.len()).sum();
    let targets = || Route::to(&["targets"]);
    block(
        "cards",
        vec![
            card(of_codemodel(config.targets.len()), "targets", targets()),
            card(of_codemodel(sources), "sources", targets().with("sort", "-sources")),
            card(of_codemodel(config.directories.len()), "directories", targets().with("group", "directory")),
            card(build.has_codemodel(3).then_some(config.installers.len()), "install rules", Route::to(&["install"])),
            card(has(ObjectKind::Cache).then_some(build.cache.len()), "cache entries", Route::to(&["cache"])),
            card(
                has(ObjectKind::CMakeFiles).then_some(build.cmake_files.inputs.len()),
                "CMake files",
                Route::to(&["files"]),
            ),
        ],
    )
}

fn questions() -> AnyView {
    toolbar(vec![
        button_link(Route::to(&["search"]).with("q", "flag:"), "Where did a flag come from?"),
        button_link(Route::to(&["why"]), "Why does A depend on B?"),
        button_link(Route::to(&["install"]), "What is installed where?"),
        button_link(Route::to(&["compare"]), "What changed?"),
        button_link(Route::to(&["checks"]), "What looks wrong?"),
        super::source::export_button(),
    ])
}

fn build_facts(page: &Page) -> AnyView {
    let (build, index) = (page.build(), &page.build().index);
    let known_path = |text: &str| (!text.is_empty()).then(|| path(text));
    let configurations = build.configurations.iter().enumerate().map(|(position, config)| {
        let (name, current) = (&build[config.name], (position == page.configuration).then_some("true"));
        view! { <a class="chip" aria-current=current href=Route::to(&[]).with("config", name).href()>{configuration_label(name)}</a> }
    });
    let multi_config = badges(&[(index.multi_config == Some(true), "multi-config", "")]);
    let top_directory = page.scope().config.directories.first();
    facts(vec![
        ("CMake", Some(value(&index.cmake_version))),
        ("Generator", Some((value(&index.generator), multi_config).into_any())),
        ("Platform", index.platform.as_deref().filter(|platform| !platform.is_empty()).map(value)),
        ("Configurations", (!build.configurations.is_empty()).then(|| configurations.collect_view().into_any())),
        ("Source", known_path(&build.source_root)),
        ("Build", known_path(&build.build_root)),
        (
            "Install prefix",
            install::prefix(page.scope()).map(|prefix| (path(prefix.path), prefix.remark.map(dim)).into_any()),
        ),
        ("Toolchain file", build.cache_value("CMAKE_TOOLCHAIN_FILE").and_then(known_path)),
        (
            "Requires CMake",
            top_directory.and_then(|directory| directory.minimum_cmake).map(|version| value(&build[version])),
        ),
        ("Index", Some(link(Route::to(&["queries"]), &index.name))),
        ("Opened from", Some(value(page.opened.name()))),
    ])
}

fn types(page: &Page) -> Option<AnyView> {
    let mut counts: BTreeMap<TargetKind, usize> = BTreeMap::new();
    for target in &page.scope().config.targets {
        *counts.entry(target.kind).or_default() += 1;
    }
    let row = |(&kind, &number): (&TargetKind, &usize)| {
        let label = match kind.name(page.build()) {
            "" => link(Route::to(&["problems"]), "not readable"),
            name => link(Route::to(&["targets"]).with("type", name), name),
        };
        line((kind_icon(kind), label, spacer(), grouped(number)))
    };
    let older = (!page.build().has_codemodel(9))
        .then(|| hint("Imported targets and pure interface libraries are listed from CMake 4.2."));
    (!counts.is_empty())
        .then(|| section("Targets by type", None, (block("rows", counts.iter().map(row).collect_view()), older)))
}

/// From the toolchains object, or else from the cache.
fn compilers(build: &Build) -> Option<AnyView> {
    let mut compilers: Vec<(&str, Option<AnyView>)> = Vec::new();
    for toolchain in build.toolchains.iter().filter(|toolchain| toolchain.path.is_some() || toolchain.id.is_some()) {
        let name = format!("{} {}", build.text(toolchain.id), build.text(toolchain.version));
        let name = (toolchain.id.is_some()).then(|| link(Route::to(&["toolchains"]), name));
        compilers
            .push((&build[toolchain.language], Some((name, toolchain.path.map(|at| path(&build[at]))).into_any())));
    }
    if build.toolchains.is_empty() {
        for entry in &build.cache {
            if let Some(language) =
                build[entry.name].strip_prefix("CMAKE_").and_then(|rest| rest.strip_suffix("_COMPILER"))
            {
                compilers.push((language, Some((path(&build[entry.value]), dim("from the cache")).into_any())));
            }
        }
    }
    (!compilers.is_empty()).then(|| section("Compilers", None, facts(compilers)))
}
