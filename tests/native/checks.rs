use super::support::*;
use crate::analysis::checks::CHECKS;
use crate::analysis::graph::Graph;
use crate::model::Build;

/// Each finding's summary, and the places of its evidence.
fn findings(build: &Build, id: &str) -> Vec<(String, Vec<String>)> {
    let check = CHECKS.iter().find(|check| check.id == id).unwrap();
    let found = (check.run)(scope(build), &Graph::new(scope(build))).into_iter();
    found
        .map(|finding| {
            (finding.summary, finding.evidence.iter().map(|evidence| build.place_of(evidence.trace)).collect())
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
                finding("Climbing out of the prefix", &["share/../../out"]),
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

#[test]
fn the_corpus_gives_few_findings() {
    let Some(corpus) = corpus() else { return };
    for name in [
        "projects/abseil",
        "projects/fmt",
        "projects/vtk",
        "projects/hpx",
        "wild/esp-idf",
        "wild/vs2022-multiconfig",
        "wild/xcode-multiconfig",
        "wild/msvc-flutter-4-1",
        "wild/pico-sdk-mingw",
        "wild/makefiles-install",
    ] {
        let build = corpus_reply(&corpus, &format!("{name}.zip"));
        for check in &CHECKS {
            let found = findings(&build, check.id);
            assert!(found.len() <= 25, "{name} {}: {}", check.id, found.len());
        }
        assert!(name != "projects/abseil" || CHECKS.iter().all(|check| findings(&build, check.id).is_empty()));
    }
}
