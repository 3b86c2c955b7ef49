//! Small projects whose right answers are known, and idioms on which the checks must stay quiet.

use cmake_reply_core::Certainty;
use cmake_reply_core::configure::failure::failed_run;
use cmake_reply_core::export::configure as export;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::graph::EdgeKind;

use super::*;

fn case(name: &str) -> Arc<[Answers]> {
    opened(&packed(&Project::case(name), "4.5"))
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn an_interface_item_leads_to_its_declaration_by_its_links() {
    for version in ["3.28", "4.5"] {
        let answers = &opened(&packed(&Project::case("interface-define"), version))[0];
        let provenance = &origin_of(answers, "loom", "LOOM_NO_CASTS").provenance;
        assert_eq!(provenance.place().unwrap().stack(answers.scope()), ["CMakeLists.txt:4", "CMakeLists.txt:9"]);
        assert_eq!(Vec::from_iter(provenance.route.iter().map(|hop| &hop.target)).last().unwrap().as_str(), "dye");
        let csv = export::origins(answers.scope(), answers.origins().iter()).to_csv();
        assert_has(
            csv,
            &["target,kind,value,declaredAt,certainty", "loom,define,LOOM_NO_CASTS,CMakeLists.txt:4,recorded"],
        );
    }
    let answers = &case("imported-optimisation")[0];
    let provenance = &origin_of(answers, "abacus", "-O3").provenance;
    assert_eq!(provenance.place().unwrap().stack(answers.scope()), ["sdk/BeadsConfig.cmake:3", "CMakeLists.txt:4"]);
    assert_eq!(provenance.carrier, "INTERFACE_COMPILE_OPTIONS of Beads::rods");
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn the_checks_name_the_lines_at_fault() {
    let conflict = findings(&case("standard-overridden")[0], "flag-conflict");
    assert_eq!(conflict, ["-std=c++23, then -std=gnu++20: CMakeLists.txt:3 CMakeLists.txt:5"]);
    let early = findings(&case("option-read-early")[0], "read-before-set");
    assert_eq!(early, ["DIAL_CHECKED is tested before it is declared: src/CMakeLists.txt:2 CMakeLists.txt:4"]);
    let forced = findings(&case("cache-forced")[0], "forced-cache");
    assert_eq!(
        forced,
        ["BUILD_SHARED_LIBS is forced to OFF after its use: cmake/Tests.cmake:1 CMakeLists.txt:3 CMakeLists.txt:4"]
    );
    let dropped = findings(&case("repeated-option-dropped")[0], "dropped-option").join("\n");
    assert_has(dropped, &["-include is dropped before", "second.h: CMakeLists.txt:4"]);
    let answers = &case("empty-variable-destination")[0];
    assert_has(
        findings(answers, "read-before-set").join("\n"),
        &["CMAKE_INSTALL_LIBDIR is not set", "CMakeLists.txt:9"],
    );
    let stray = answers.findings_matching(&Filter::new("CMAKE_INSTALL_LIBDIR"));
    assert!(stray.iter().any(|(check, _)| check.id == "stray-destination"));
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn the_checks_pass_over_ordinary_idioms() {
    let project = Project::of_commands(
        r#"if(NOT MODE)
  set(MODE fast CACHE STRING "")
endif()
if(NOT DEFINED WITH_A)
  set(A_DEFAULT ON)
endif()
option(WITH_A "" ON)
if(WITH_LATE)
endif()
option(WITH_LATE "" OFF)
option(WITH_B "" ON)
if(WITH_B AND NOT B_FOUND)
  set(WITH_B OFF CACHE BOOL "" FORCE)
endif()
option(WITH_C "" ON)
set(WITH_C OFF CACHE BOOL "" FORCE)
if(WITH_C)
endif()
include(GNUInstallDirs)
add_library(a a.c)
target_compile_options(a PRIVATE "SHELL:-include a.h" "SHELL:-include stdio.h" -Wall -Wall)
install(FILES a.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/a)
install(FILES a.h DESTINATION ${CMAKE_CURRENT_BINARY_DIR}/a)
"#,
    );
    let files = packed(&project, "3.28");
    for files in [&files, &without_sources(&files)] {
        let answers = &opened(files)[0];
        assert_eq!(
            ["read-before-set", "forced-cache", "dropped-option"].map(|check| findings(answers, check)).concat(),
            [""; 0]
        );
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_failed_run_leads_to_its_command_or_to_the_link_at_fault() {
    let answers = &case("missing-from-export")[0];
    let (failure, recording) = (failed_run(answers.scope()).unwrap(), answers.trace().unwrap().recording);
    let links =
        Vec::from_iter(failure.links.iter().map(|link| (&*link.from, &*link.to, recording.place(link.command))));
    assert_eq!((links, failure.command), (vec![("tram", "rails", "CMakeLists.txt:5".to_owned())], None));

    let project = Project::of_commands(
        "set(LEVEL 3)\nif(NOT SDK)\n  message(SEND_ERROR \"No SDK for ${LEVEL}\")\nendif()\nset(LATER 1)\n",
    );
    let answers = &opened(&packed(&project, "3.28"))[0];
    let failure = failed_run(answers.scope()).unwrap();
    assert_eq!(answers.trace().unwrap().recording.place(failure.command.unwrap()), "CMakeLists.txt:5");
    assert_eq!(
        (failure.message.unwrap(), failure.variables),
        ("No SDK for 3".to_owned(), vec!["LEVEL".to_owned(), "SDK".to_owned()])
    );
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn packages_have_their_results_from_whichever_evidence_is_there() {
    let project = Project::of_commands(
        "find_package(Kit 2 CONFIG PATHS old new NO_DEFAULT_PATH)\nfind_package(Absent CONFIG QUIET)\n",
    );
    for (folder, version) in [("old", "1.5"), ("new", "2.1")] {
        project.write(&format!("{folder}/KitConfig.cmake"), "add_library(Kit::core INTERFACE IMPORTED)");
        let accepts =
            "if(PACKAGE_VERSION VERSION_GREATER PACKAGE_FIND_VERSION)\nset(PACKAGE_VERSION_COMPATIBLE ON)\nendif()";
        project
            .write(&format!("{folder}/KitConfigVersion.cmake"), &format!("set(PACKAGE_VERSION {version})\n{accepts}"));
    }
    let files = packed(&project, "4.5");
    for dropped in [TRACE, "build/CMakeFiles/CMakeConfigureLog.yaml"] {
        let mut files = files.clone();
        files.0.remove(dropped).unwrap();
        let answers = &opened(&files)[0];
        let [absent, kit] = answers.packages() else { panic!("not two packages") };
        assert_eq!((absent.is_found, kit.is_found, kit.certainty), (Some(false), Some(true), Certainty::Recorded));
        assert_eq!((kit.version.as_deref(), &*kit.asked_at(answers.scope())), (Some("2.1"), "CMakeLists.txt:3"));
        assert_eq!(kit.imported_targets, ["Kit::core"]);
        assert_has(kit.path.as_ref().unwrap(), &["new/KitConfig.cmake"]);
        assert_has(&kit.rejected[0].path, &["old/KitConfig"]);
    }
    let answers = &case("rejected-package")[0];
    let kit = &answers.packages()[0];
    assert_eq!((kit.is_found, kit.reason.as_deref()), (Some(false), Some("component Gui is missing")));

    let project = Project::of_commands(
        "macro(find_package)\n_find_package(${ARGV})\nendmacro()\nset(CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR})\n\
         find_package(Absent QUIET)\nfind_package(Tool REQUIRED)\n",
    );
    project.write(
        "FindTool.cmake",
        "include(FindPackageHandleStandardArgs)\nfind_package_handle_standard_args(Tool DEFAULT_MSG TOOL_PATH)",
    );
    let answers = &opened(&packed(&project, "3.28"))[0];
    assert_eq!(
        Vec::from_iter(answers.packages().iter().map(|it| (it.is_found, it.requests.len()))),
        [(Some(false), 1); 2]
    );
    assert_has(answers.packages()[1].reason.as_ref().unwrap(), &["missing: TOOL_PATH"]);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn an_old_reply_gets_the_scopes_that_a_new_one_lists_and_its_aliases() {
    let project = Project::of_commands(
        "foreach(name open hidden passed top)\nadd_library(${name} a.c)\nendforeach()\nadd_library(ns::open ALIAS open)\n\
         target_link_libraries(top PUBLIC ns::open PRIVATE hidden INTERFACE passed)\n",
    );
    let edges_of = |answers: &Answers| {
        let (graph, top) = (answers.graph(), id(answers.build(), "top").index());
        let mut edges = Vec::from_iter(
            graph.edges_from(top).map(|it| (answers.scope().peer_name(graph.nodes[it.to]).to_owned(), it.kind)),
        );
        edges.sort();
        edges
    };
    let old = &opened(&packed(&project, "3.20"))[0];
    std::fs::remove_dir_all(project.built()).unwrap();
    let listed = edges_of(&opened(&packed(&project, "4.5"))[0]);
    assert_eq!(
        Vec::from_iter(listed.iter().map(|edge| edge.1)),
        [EdgeKind::Private, EdgeKind::Public, EdgeKind::Interface]
    );
    assert_eq!(edges_of(old), listed);
    assert_eq!(old.scope().find_target("ns::open", ""), Some(id(old.build(), "open")));
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_word_that_several_places_hold_leads_to_the_one_that_applies() {
    let project = Project::of_commands(
        r#"cmake_policy(SET CMP0131 NEW)
add_library(x a.c)
set(FOR_CXX -Wall)
set(FOR_C -Wall)
target_compile_options(x PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${FOR_CXX}>" "$<$<COMPILE_LANGUAGE:C>:${FOR_C}>")
set(RELEASE "$<$<CONFIG:Release>:BY_CONFIG>")
set(DEBUG "$<$<CONFIG:Debug>:BY_CONFIG>")
set(THEIRS SEEN)
set(OURS SEEN)
target_compile_definitions(x PRIVATE ${RELEASE} ${DEBUG} INTERFACE ${THEIRS} PRIVATE ${OURS})
add_library(i INTERFACE)
add_library(j INTERFACE)
target_compile_definitions(i INTERFACE LINKED)
target_compile_definitions(j INTERFACE LINKED)
target_link_libraries(x PRIVATE $<LINK_ONLY:i> j)
set(HELD -Wvla)
target_compile_options(x PRIVATE $<$<CONFIG:Release>:-Wvla> ${HELD})
function(pick first second)
  target_compile_definitions(x PRIVATE ${second})
endfunction()
set(ONE PICKED)
set(TWO PICKED)
pick(${ONE} ${TWO})
add_subdirectory(sub)
set_source_files_properties(a.c PROPERTIES COMPILE_FLAGS -DOF_SOURCE)
cmake_language(EVAL CODE "target_compile_definitions(x PRIVATE EVALUATED)")
find_package(Threads)
find_package(Old 9)"#,
    );
    project.write(
        "sub/CMakeLists.txt",
        "add_library(s ../a.c)\nset_source_files_properties(../a.c PROPERTIES COMPILE_FLAGS -DOF_SOURCE)",
    );
    project.write(
        "FindOld.cmake",
        "include(FindPackageHandleStandardArgs)\nset(V 1.0)\nfind_package_handle_standard_args(Old REQUIRED_VARS V VERSION_VAR V)",
    );
    let modules = format!("-DCMAKE_MODULE_PATH={}", project.source().display());
    let answers = &opened(&packed_with(&project, "3.28", &[], &[], &["-DCMAKE_BUILD_TYPE=Debug", &modules]))[0];
    let rows = cmake_reply_core::export::configure::origins(answers.scope(), answers.origins().iter()).rows;
    let origin = |target: &str, value: &str| {
        let row = rows.iter().find(|row| row[0] == target && row[2].as_str().unwrap().ends_with(value)).unwrap();
        format!("{} {}", row[3].as_str().unwrap(), row[4].as_str().unwrap())
    };
    for (value, line) in [
        ("-Wall", 6),
        ("BY_CONFIG", 9),
        ("SEEN", 11),
        ("LINKED", 16),
        ("-Wvla", 18),
        ("OF_SOURCE", 27),
        ("EVALUATED", 28),
    ] {
        assert_eq!(origin("x", value), format!("CMakeLists.txt:{line} recorded"), "{value}");
    }
    assert_eq!(origin("s", "OF_SOURCE"), "sub/CMakeLists.txt:2 recorded");
    assert!(origin("x", "PICKED").ends_with("inferred"));
    let old = answers.packages().iter().find(|package| package.name == "Old").unwrap();
    assert_has(old.reason.as_deref().unwrap(), &["unsuitable version", "1.0"]);
}
