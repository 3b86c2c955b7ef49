use cmake_reply_core::graph::Graph;
use cmake_reply_core::link_template;
use cmake_reply_core::model::Build;
use cmake_reply_core::settings::attribution;
use cmake_reply_core::settings::effects::EffectKind;
use cmake_reply_core::settings::flags::{self, SettingKind};
use cmake_reply_core::settings::origins::{self, Origin};
use cmake_reply_core::settings::unrecorded::{self, Cause};

use crate::project::Project;
use crate::support::*;

fn origin_of(build: &Build, consumer: &str, kind: EffectKind, text: &str) -> String {
    let group = &target(build, consumer).compile_groups[0];
    let items = group.defines.iter().chain(&group.fragments).chain(group.includes.iter().map(|include| &include.item));
    let item = items.copied().find(|item| build[item.text].ends_with(text)).unwrap();
    let names = |targets: &[_]| Vec::from_iter(targets.iter().map(|&target| scope(build).name(target)));
    match origins::origin(scope(build), &Graph::new(scope(build)), id(build, consumer), kind, item) {
        Origin::Inherited { chain, declaration, is_certain, .. } => {
            format!(
                "{} at {}{}",
                names(&chain).join(" → "),
                build.place_of(declaration),
                if is_certain { "" } else { "?" }
            )
        }
        Origin::Candidates(candidates) => format!("one of {}", names(&candidates).join(", ")),
        other => format!("{other:?}"),
    }
}

#[test]
fn an_inherited_item_is_followed_to_its_declaration() {
    let build = fixture("sample");
    assert_eq!(
        origin_of(&build, "tidectl", EffectKind::Define, "LOG_LEVEL=info"),
        "tidectl → net → core at libs/core/CMakeLists.txt:3?"
    );
    let headers = line_with("tidewatch", "cmake/TidewatchTargets.cmake", "target_sources(");
    assert_eq!(
        origin_of(&build, "tidectl", EffectKind::Include, "core/include"),
        format!("tidectl → net → core at {headers}")
    );
    assert_eq!(origin_of(&build, "net", EffectKind::Define, "USE_EPOLL"), "Here");

    let declared = line_with("features", "CMakeLists.txt", "BASE_PUBLIC");
    for name in ["features-3.20", "features-4.5"] {
        assert_eq!(
            origin_of(&fixture(name), "app", EffectKind::Define, "BASE_PUBLIC=1"),
            format!("app → shared → base at {declared}?")
        );
    }
}

#[test]
fn an_interface_only_item_gets_candidates() {
    assert_eq!(origin_of(&fixture("sample"), "net", EffectKind::Flag, "-Wshadow"), "one of warnings");
    let build = fixture("features-4.5");
    assert_eq!(origin_of(&build, "app", EffectKind::Define, "BASE_INTERFACE"), "one of headers, base");
    assert_eq!(origin_of(&build, "app", EffectKind::Define, "HEADERS_ONLY"), "one of headers, shared");
}

#[test]
fn flags_without_a_backtrace_go_to_their_cache_variable() {
    let build = fixture("features-4.5");
    let base = target(&build, "base");
    let group = &base.compile_groups[0];
    let causes = unrecorded::causes(scope(&build), base, EffectKind::Flag, group.language, group.fragments[0]);
    let release = Cause::Cache("CMAKE_C_FLAGS_RELEASE".to_owned());
    assert_eq!(
        Vec::from_iter(causes.iter().map(|(word, cause)| (word.as_str(), cause.clone()))),
        [
            ("-O3", release.clone()),
            ("-DNDEBUG", release),
            ("-std=gnu99", Cause::CMake("the language standard")),
            ("-fPIC", Cause::CMake("position-independent code")),
        ]
    );
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn cmake_adds_at_most_one_standard_and_a_whole_value_has_a_page() {
    for version in ["3.28", "4.5"] {
        let build = Project::case("standard-overridden").configure(version, &[]);
        let values = flags::uses(scope(&build), SettingKind::Flag, "-std=c++23");
        let causes = values.iter().map(|(value, uses)| {
            let found = attribution::attribute(scope(&build), &Graph::new(scope(&build)), value, uses);
            (
                value.as_str(),
                Vec::from_iter(found.without_backtrace.into_iter().map(|(cause, uses)| (cause, uses.len()))),
            )
        });
        assert_eq!(
            Vec::from_iter(causes),
            [
                ("-std=c++23", vec![(Cause::Variable("CMAKE_CXX_FLAGS".to_owned()), 2)]),
                ("-std=gnu++20", vec![(Cause::CMake("the language standard"), 2)]),
            ]
        );
    }
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn each_line_counts_the_targets_that_it_explains_and_the_rest_are_unexplained() {
    let project = Project::of_commands(
        "add_library(own a.c)\ntarget_compile_options(own PUBLIC -Wall)\n\
        add_library(user a.c)\ntarget_link_libraries(user PRIVATE own)\nadd_subdirectory(sub)",
    );
    project.write(
        "sub/CMakeLists.txt",
        "set(CMAKE_C_FLAGS -Wall)\nforeach(name x y z)\nadd_library(${name} ../a.c)\nendforeach()",
    );
    let build = project.configure("4.5", &[]);
    let uses = &flags::uses(scope(&build), SettingKind::Flag, "-Wall")[0].1;
    let found = attribution::attribute(scope(&build), &Graph::new(scope(&build)), "-Wall", uses);
    let lines = found.lines.iter().map(|line| (build.place_of(Some(line.top)), line.targets, line.inferred));
    assert_eq!(Vec::from_iter(lines), [("CMakeLists.txt:4".to_owned(), 2, 1)]);
    assert_eq!((found.targets, found.unexplained), (5, 3));
}

#[test]
fn a_setting_lists_its_values_and_targets() {
    let build = fixture("sample");
    let values = flags::uses(scope(&build), SettingKind::Define, "SENSOR");
    let found = values.iter().map(|(value, uses)| (value.as_str(), scope(&build).name(uses[0].target), uses.len()));
    assert_eq!(
        Vec::from_iter(found),
        [("SENSOR=\"pressure\"", "driver_pressure", 1), ("SENSOR=\"radar\"", "driver_radar", 1)]
    );
}

#[test]
fn search_ranks_whole_names_first_and_takes_qualifiers() {
    let build = fixture("sample");
    let index = search_index(scope(&build));
    let search = |query| {
        Vec::from_iter(index.search(scope(&build), query).into_iter().map(|entry| index.entries[entry].text.as_str()))
    };
    assert_eq!(search("type:module"), ["driver_radar", "driver_pressure"]);
    assert_eq!(search("define:tls"), ["TIDEWATCH_TLS"]);
    assert!(search("zzzz").is_empty());
    for (query, best) in [
        ("net", "net"),
        ("drvrad", "driver_radar"),
        ("-DUSE_EPOLL", "USE_EPOLL"),
        ("fast-math", "-ffast-math"),
        ("harmonics.cpp", "libs/forecast/harmonics.cpp"),
        ("include: ringbuf", "/home/dev/src/tidewatch/third_party/ringbuf"),
        ("-I/home/dev/src/tidewatch/third_party/ringbuf", "/home/dev/src/tidewatch/third_party/ringbuf"),
        ("-isystem /home/dev/src/tidewatch/third_party/ringbuf", "/home/dev/src/tidewatch/third_party/ringbuf"),
        ("library:-lm", "-lm"),
        ("tidewatch.conf", "/etc/tidewatch/tidewatch.conf"),
        ("with_tls", "TIDEWATCH_WITH_TLS=ON"),
        ("file:tidewatchtargets", "cmake/TidewatchTargets.cmake"),
        ("Threads::Threads", "Threads::Threads"),
    ] {
        assert_eq!(search(query)[0], best, "{query}");
    }
}

#[test]
fn link_templates_take_only_safe_schemes_and_encode_paths() {
    let build = fixture("sample");
    let link = |template, file| link_template::link(template, &build, file, Some(7));
    assert_eq!(
        link("vscode://file/{path}:{line}", "a b#.cmake").unwrap(),
        "vscode://file/home/dev/src/tidewatch/a%20b%23.cmake:7"
    );
    assert_eq!(
        link("https://example.org/{relative}#L{line}", "x/{line}").unwrap(),
        "https://example.org/x/%7Bline%7D#L7"
    );
    assert_eq!(link("https://example.org/{relative}", "/opt/cmake/x.cmake"), None);
    for template in [
        "javascript://%0Aalert(1)",
        "JavaScript:alert(1)//https://",
        "data:text/html,x",
        "{relative}://x",
        " https://x",
    ] {
        assert_eq!(link(template, "javascript"), None);
    }
}

#[test]
fn sources_are_searched_for_a_whole_name() {
    let text = "add_definitions(-DFAST=1)\n# FAST\nset(FASTER NOT_FAST)\n  set(FLAGS \"FAST\")";
    assert_eq!(
        cmake_reply_core::sources::mentions([("a.cmake", text)].into_iter(), "FAST"),
        [("a.cmake", 1, "add_definitions(-DFAST=1)"), ("a.cmake", 4, "set(FLAGS \"FAST\")")]
    );
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_private_twin_of_an_interface_define_is_not_the_only_answer() {
    let commands = "add_library(util a.c)\ntarget_compile_definitions(util PRIVATE SAME)\n\
        add_library(cfg INTERFACE)\ntarget_compile_definitions(cfg INTERFACE SAME)\n\
        add_executable(app a.c)\ntarget_link_libraries(app PRIVATE util cfg)";
    let build = configured(commands);
    let item = target(&build, "app").compile_groups[0].defines[0];
    let origin =
        origins::origin(scope(&build), &Graph::new(scope(&build)), id(&build, "app"), EffectKind::Define, item);
    assert!(matches!(origin, Origin::Inherited { is_certain: false, rivals, .. } if rivals == [id(&build, "cfg")]));
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn an_inherited_link_option_is_declared_elsewhere_but_a_library_is_not() {
    let commands = "add_library(net a.c)\ntarget_link_options(net INTERFACE -Wl,--as-needed)\n\
        add_executable(app a.c)\ntarget_link_libraries(app net)";
    let build = configured(commands);
    let is_elsewhere = |text: &str| {
        let fragments = &target(&build, "app").link.as_ref().unwrap().fragments;
        let fragment = fragments.iter().find(|fragment| &build[fragment.item.text] == text).unwrap();
        origins::is_declared_elsewhere(&build, EffectKind::of_step_fragment(&build, fragment), fragment.item)
    };
    assert_eq!(["-Wl,--as-needed", "libnet.a"].map(is_elsewhere), [true, false]);
}

#[test]
#[cfg_attr(not(has_cmake), ignore = "needs CMAKE_RELEASES")]
fn a_flag_of_one_source_is_told_from_one_of_the_target() {
    let commands = "file(TOUCH slow.c)\nadd_library(net a.c slow.c)\ntarget_compile_options(net PRIVATE -Wall)\n\
        set_source_files_properties(slow.c PROPERTIES COMPILE_OPTIONS -O1)";
    let build = configured(commands);
    let sources = |flag| {
        let limited = origins::limited_to(target(&build, "net"), EffectKind::Flag, build.strings.find(flag).unwrap());
        limited.map(|sources| build.texts(&sources).join(" "))
    };
    assert_eq!(["-O1", "-Wall"].map(sources), [Some("slow.c".to_owned()), None]);
}
