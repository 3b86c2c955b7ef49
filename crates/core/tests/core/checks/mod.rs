//! The checks, on fixtures and on small projects that real CMake configures.

mod allow;
mod build_graph;
mod harm;
mod manual;
mod second_configure;

use std::sync::Arc;

use cmake_reply_core::Answers;
use cmake_reply_core::checks::{CHECKS, Check, Coverage, Level, NEEDS_BUILD, NEEDS_TRACE};
use cmake_reply_core::graph::Graph;
use cmake_reply_core::kinds::{InputKind, KINDS};
use cmake_reply_core::load::{self, Input};
use cmake_reply_core::model::Build;
use pollster::block_on;

use crate::project::Project;
use crate::support::*;

fn configure_traced(project: &Project, arguments: &[&str]) -> Build {
    let redirect = format!("--trace-redirect={}", project.built().join("cmake-trace.json").display());
    project.configure("4.5", &[&["--trace-expand", "--trace-format=json-v1", &redirect], arguments].concat())
}

/// Loads the reply and only these kinds of evidence, as the command does.
fn opened_with(files: &Files, kinds: &'static [InputKind]) -> Arc<[Answers]> {
    let input = block_on(Input::unpack_for(kinds, files.loose(), &Unpaced)).unwrap();
    let build = block_on(load::read_build(&input, 0, &Unpaced, &|_| {})).unwrap();
    let evidence = block_on(load::find_evidence(&input, Some(0), &build, &Unpaced));
    let evidence = block_on(load::read_trace(&evidence, &build, &Unpaced));
    Answers::all_of(&build.into(), &evidence.into())
}

fn traced(project: &Project, arguments: &[&str]) -> Arc<[Answers]> {
    configure_traced(project, arguments);
    opened_with(&project.files(), KINDS)
}

/// Each case as `line: severity: summary`.
fn printed(answers: &Answers, id: &str) -> Vec<String> {
    let cases = answers.reported_by(Check::with_id(id).unwrap()).into_iter();
    let lines =
        cases.map(|it| format!("{}: {}: {}", it.place(answers.scope()), it.level().label(), it.finding.summary));
    lines.map(|line| line.replace("CMakeLists.txt:", "")).collect()
}

/// Each finding's summary, and the places of its citations.
pub fn findings(build: &Build, id: &str) -> Vec<(String, Vec<String>)> {
    let check = CHECKS.iter().find(|check| check.id == id).unwrap();
    let found = (check.run)(scope(build), &Graph::new(scope(build))).into_iter();
    found
        .map(|finding| {
            (finding.summary, finding.citations.iter().map(|citation| build.place_of(citation.backtrace)).collect())
        })
        .collect()
}

#[test]
fn each_check_fires_on_its_mistake_and_not_on_the_lookalike_beside_it() {
    let build = fixture("mistakes-4.5");
    let at = |text: &str| line_with("mistakes", "CMakeLists.txt", text);
    let finding = |summary: &str, places: &[&str]| {
        (
            summary.to_owned(),
            Vec::from_iter(places.iter().map(|&text| if text.is_empty() { String::new() } else { at(text) })),
        )
    };
    for (id, expected) in [
        (
            "install-collision",
            vec![finding(
                "/usr/local/share/clash",
                &["one.c DESTINATION share RENAME clash", "two.c DESTINATION share RENAME clash"],
            )],
        ),
        (
            "stray-destination",
            vec![
                finding("Absolute, outside the prefix", &["/etc"]),
                finding("The path leaves the prefix with ..", &["share/../../out"]),
            ],
        ),
        ("uninstalled-library", vec![finding("forgotten is not installed", &["PRIVATE forgotten"])]),
        ("macro-conflict", vec![finding("LEVEL=1, then LEVEL=2", &["LEVEL=1", "LEVEL=2"])]),
        (
            "flag-conflict",
            vec![
                finding("-O3, then -O0", &["", "-O0"]),
                finding("/MD, then /MT", &["/MD", "/MD"]),
                finding("-std=c99, then -std=c11", &["-std=c99", "-std=c99"]),
            ],
        ),
        ("repeated-compile", vec![finding("1 source in each of 2 targets", &["add_library(again"])]),
        ("cycle", vec![finding("egg → hen → egg", &["egg PRIVATE hen", "hen PRIVATE egg"])]),
    ] {
        assert_eq!(findings(&build, id), expected, "{id}");
    }
}

#[test]
fn a_sound_project_has_only_the_findings_that_it_chose() {
    let build = fixture("sample");
    let fired = CHECKS.iter().filter(|check| !findings(&build, check.id).is_empty()).map(|check| check.id);
    assert_eq!(Vec::from_iter(fired), ["stray-destination"]);
    assert!(findings(&fixture("features-4.5"), "uninstalled-library").is_empty());
}

fn summaries(build: &Build, id: &str) -> Vec<String> {
    findings(build, id).into_iter().map(|(summary, _)| summary).collect()
}

fn coverage(build: &Build, id: &str) -> Coverage {
    (CHECKS.iter().find(|check| check.id == id).unwrap().coverage)(scope(build), &Graph::new(scope(build)))
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_versioned_library_is_missed_like_a_plain_one() {
    for version in ["3.28", "4.5"] {
        let build = Project::case("versioned-library").configure(version, &[]);
        assert_eq!(summaries(&build, "uninstalled-library"), ["versioned is not installed", "plain is not installed"]);
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_library_counts_as_installed_only_if_the_loader_would_find_it() {
    for (rules, expected, is_there) in [
        ("install(TARGETS x)", &[][..], true),
        ("install(FILES $<TARGET_FILE:x> DESTINATION lib)", &[], true),
        (
            "install(TARGETS x LIBRARY NAMELINK_ONLY)",
            &["x is not installed, only its name link or import library"],
            false,
        ),
        ("install(TARGETS x LIBRARY EXCLUDE_FROM_ALL)", &["x is installed only when its component is named"], false),
        ("install(TARGETS app RUNTIME_DEPENDENCIES PRE_EXCLUDE_REGEXES ^libc ^ld-)", &["x is not installed"], false),
    ] {
        let project = Project::of_commands(&format!(
            "add_library(x SHARED main.c)\nset_target_properties(x PROPERTIES SOVERSION 1)\n\
            add_executable(app a.c)\ntarget_link_libraries(app x)\ninstall(TARGETS app)\n{rules}"
        ));
        assert_eq!(summaries(&project.configure("4.5", &[]), "uninstalled-library"), expected);
        assert_eq!(project.install().contains("libx.so.1"), is_there, "{rules}");
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_library_below_an_installed_directory_is_not_reported() {
    for (directory, is_there) in [("out", true), ("out/", true), ("out/libs", true), ("out/lib", false)] {
        let project = Project::of_commands(&format!(
            "add_library(x SHARED main.c)\nset_target_properties(x PROPERTIES LIBRARY_OUTPUT_DIRECTORY out/libs)\n\
            file(WRITE ${{CMAKE_BINARY_DIR}}/out/lib/other.txt \"\")\n\
            add_executable(app a.c)\ntarget_link_libraries(app x)\ninstall(TARGETS app)\n\
            install(DIRECTORY ${{CMAKE_BINARY_DIR}}/{directory} DESTINATION lib)"
        ));
        let build = project.configure("4.5", &[]);
        assert_eq!(project.install().contains("libx.so"), is_there, "{directory}");
        assert_eq!(summaries(&build, "uninstalled-library").is_empty(), is_there, "{directory}");
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_macro_that_is_undefined_in_between_has_no_conflict() {
    let build = configured("add_library(x a.c)\ntarget_compile_options(x PRIVATE -DA=1 -UA -DA=2 -DB=1 -DB=2)");
    assert_eq!(summaries(&build, "macro-conflict"), ["B=1, then B=2"]);
}

#[test]
fn a_check_says_what_it_could_not_see() {
    let whole = fixture("mistakes-4.5");
    for check in CHECKS.iter().filter(|check| check.needs.is_empty()) {
        assert!(coverage(&whole, check.id).is_whole(), "{}", check.id);
    }
    for id in ["install-collision", "stray-destination", "uninstalled-library"] {
        assert!(coverage(&whole, id).is_whole(), "{id}");
    }
    for id in ["read-before-set", "forced-cache", "dropped-option"] {
        assert_eq!(coverage(&whole, id).obstacle.as_deref(), Some(NEEDS_TRACE));
    }
    for id in ["undeclared-dependency", "unused-dependency", "shadowed-header"] {
        assert_eq!(coverage(&whole, id).obstacle.as_deref(), Some(NEEDS_BUILD));
    }
    let without_target = Files::of("mistakes-4.5").set("target-egg", "{").open();
    for id in ["macro-conflict", "flag-conflict", "repeated-compile", "cycle", "uninstalled-library"] {
        assert_eq!(coverage(&without_target, id).blind_spots, ["1 target could not be read: egg."], "{id}");
    }
    let without_directory = Files::of("mistakes-4.5").without("directory-").open();
    for id in ["install-collision", "stray-destination", "uninstalled-library"] {
        assert_has(coverage(&without_directory, id).blind_spots.concat(), &["1 directory could not be read"]);
    }
    assert_has(
        coverage(&fixture("sample"), "install-collision").blind_spots.concat(),
        &["EXCLUDE_FROM_ALL", "contents"],
    );
    assert!(coverage(&fixture("features-3.28"), "cycle").obstacle.is_some());
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "needs CORPUS_DIR")]
fn the_corpus_gives_these_findings() {
    let projects = ["abseil", "fmt", "vtk", "hpx"].map(|name| format!("projects/{name}"));
    let wild = [
        "esp-idf",
        "vs2022-multiconfig",
        "xcode-multiconfig",
        "msvc-flutter-4-1",
        "pico-sdk-mingw",
        "makefiles-install",
        "vcpkg-opencv-4-2",
    ];
    let mut found = Vec::new();
    for name in projects.into_iter().chain(wild.map(|name| format!("wild/{name}"))) {
        let build = corpus_reply(&corpus(), &format!("{name}.zip"));
        let graph = Graph::new(scope(&build));
        for check in CHECKS {
            let findings = (check.run)(scope(&build), &graph).into_iter();
            found.extend(findings.map(|finding| {
                format!("{name} {} {}: {}", check.level_of(&finding).label(), check.id, finding.summary)
            }));
        }
    }
    assert_eq!(
        found,
        [
            "projects/fmt candidate repeated-compile: 4 sources in each of 4 targets",
            "projects/fmt candidate repeated-compile: 3 sources in each of 2 targets",
            "projects/vtk candidate flag-conflict: -std=c11, then -std=gnu11",
            "wild/esp-idf candidate flag-conflict: -O0, then -Og",
            "wild/msvc-flutter-4-1 candidate stray-destination: Absolute, outside the prefix",
            "wild/msvc-flutter-4-1 candidate duplicate-static: flutter_wrapper_plugin is loaded more than once by liftlink, \
             through app_links_plugin, connectivity_plus_plugin, sqlite3_flutter_libs_plugin, url_launcher_windows_plugin",
        ]
    );
}
