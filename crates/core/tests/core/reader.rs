use std::cell::RefCell;
use std::rc::Rc;

use cmake_reply_core::archive::InputFile;
use cmake_reply_core::export::tables;
use cmake_reply_core::load::read_build;
use cmake_reply_core::model::{Absence, Build, ObjectKind, TargetKind};
use cmake_reply_core::targets::{self, Grouping, SortKey};
use cmake_reply_core::{Pacer, Progress, Severity};
use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;
use serde_json::json;

use crate::support::*;

#[test]
fn every_release_and_generator_reads_without_problems() {
    for (name, codemodel, configurations) in [
        ("features-3.14", "2.0", vec![""]),
        ("features-3.20", "2.2", vec!["Release"]),
        ("features-3.20-multi", "2.2", vec!["Debug", "Release"]),
        ("features-3.28", "2.6", vec!["Release"]),
        ("features-3.28-multi", "2.6", vec!["Debug", "Release"]),
        ("features-4.5", "2.12", vec!["Release"]),
        ("features-4.5-multi", "2.12", vec!["Debug", "Release"]),
        ("features-4.5-windows", "2.12", vec!["Release"]),
        ("features-4.5-apple", "2.12", vec!["Release"]),
    ] {
        let build = fixture(name);
        assert_eq!(problems(&build), "", "{name}");
        assert_eq!(build.index.version_of(ObjectKind::Codemodel).unwrap().to_string(), codemodel);
        assert_eq!(Vec::from_iter(build.configurations.iter().map(|config| &build[config.name])), configurations);
        assert_eq!(build.project_name(), Some("Features"));
        let base = target(&build, "base");
        assert_eq!((base.kind, build.text(base.folder)), (TargetKind::StaticLibrary, "Libraries/Static"));
        let defines: Vec<&str> = base.compile_groups[0].defines.iter().map(|define| &build[define.text]).collect();
        assert_eq!(defines, ["BASE_PRIVATE", "BASE_PUBLIC=1"], "{name}");
    }
}

#[test]
fn abstract_targets_and_repeated_names_are_told_apart_by_id() {
    let build = fixture("features-4.5");
    let blob = target(&build, "vendor::blob");
    assert!(blob.is_abstract && blob.is_imported && blob.is_local && blob.kind == TargetKind::UnknownLibrary);
    assert!(target(&build, "marker").is_symbolic);
    let twins: Vec<_> = scope(&build).config.targets().filter(|(_, target)| &build[target.name] == "twin").collect();
    assert_eq!(twins.len(), 2);
    for (id, twin) in twins {
        assert!(twin.shares_name);
        assert_eq!(scope(&build).find_target("twin", &build[twin.id]), Some(id));
    }
}

#[test]
fn the_reasons_for_an_absent_object_differ() {
    let unqueried = Files::of("features-4.5").edit("index", |index| {
        index["objects"].as_array_mut().unwrap().retain(|object| object["kind"] != "toolchains");
    });
    for (build, absence) in [
        (fixture("features-3.14"), Some(Absence::CMakeTooOld)),
        (unqueried.open(), Some(Absence::NotQueried)),
        (fixture("failed-4.5"), Some(Absence::ConfigureFailed)),
        (Files::of("features-4.5").without("toolchains").open(), Some(Absence::Unreadable)),
        (fixture("features-3.20"), None),
    ] {
        assert_eq!(build.index.absence_of(ObjectKind::Toolchains), absence);
    }
}

#[test]
fn a_failed_run_shows_the_last_good_index_as_stale() {
    let build = fixture("stale-4.5");
    assert!(build.index.name.starts_with("index-") && build.index.failed_run.as_ref().unwrap().starts_with("error-"));
    assert_eq!(target(&build, "app").kind, TargetKind::Executable);
    assert_has(problems(&build), &["stale"]);

    let failed = fixture("failed-4.5");
    assert!(failed.index.is_error_index() && failed.configure_log.is_some() && failed.configurations.is_empty());
}

#[test]
fn the_current_index_is_the_largest_name_without_its_prefix() {
    let files = Files::of("features-4.5");
    let (path, failed) = (files.path("index"), Files::of("failed-4.5").json("error").to_string());
    let older_error = Files::single(".cmake/api/v1/reply/error-2000.json", failed);
    let finder_copy = Files::single(&path.replace(".json", " 2.json"), "{}");
    let build = files.with(older_error).with(finder_copy).open();
    assert!(path.ends_with(&build.index.name));
    assert_eq!((problems(&build).as_str(), &build.index.failed_run), ("", &None));
}

#[test]
fn a_reply_from_the_future_opens_with_notes() {
    let mut files = Files::of("features-4.5");
    for content in files.0.values_mut() {
        *content = String::from_utf8_lossy(content).replace("\"minor\" : 12", "\"minor\" : 100").into();
    }
    let files = files
        .edit("index", |index| {
            let objects = index["objects"].as_array_mut().unwrap();

            let file = objects[0]["jsonFile"].clone();
            objects.insert(0, json!({"kind": "codemodel", "version": {"major": 3, "minor": 0}, "jsonFile": file}));
        })
        .edit("target-app", |app| {
            app["type"] = json!("HOLOGRAM");
            app["sources"][0]["colour"] = json!({"deep": [[1]]});
        });
    let build = files.open();
    assert_eq!(target(&build, "app").kind.name(&build), "HOLOGRAM");
    assert!(build.has_codemodel(100));
    assert!(build.problems.iter().all(|problem| problem.severity == Severity::Note));
    assert_has(problems(&build), &["\"colour\" of Source", "codemodel 3.0"]);
}

#[test]
fn only_referenced_files_are_fetched() {
    let mut files = Files::of("features-4.5").loose();
    let fetch = Rc::new(|| panic!("a leftover was fetched"));
    files.push(InputFile { path: ".cmake/api/v1/reply/target-old.json".into(), size: 2, fetch });
    assert_eq!(problems(&open_files(files).unwrap()), "");
}

#[test]
fn a_large_reply_lists_its_targets_first_and_stops_at_a_pause() {
    struct StuckOnceListed(RefCell<Option<Build>>);
    impl Pacer for StuckOnceListed {
        fn is_due(&self) -> bool {
            true
        }

        fn pause(&self, _: Progress) -> LocalBoxFuture<'_, ()> {
            if self.0.borrow().is_none() { Box::pin(async {}) } else { Box::pin(std::future::pending()) }
        }
    }
    let files = Files::of("features-4.5");
    let padded = files.json("target-app").to_string() + &" ".repeat(5 << 20);
    let input = unpack(files.set("target-app", padded).loose()).unwrap();
    let pacer = StuckOnceListed(RefCell::new(None));
    assert!(read_build(&input, 0, &pacer, &|build| *pacer.0.borrow_mut() = Some(build)).now_or_never().is_none());
    let partial = pacer.0.into_inner().unwrap();
    assert_eq!((partial.is_complete, target(&partial, "app").kind), (false, TargetKind::Unread));
}

#[test]
fn targets_group_by_directory_project_and_folder() {
    let build = fixture("sample");
    let ids = [id(&build, "ringbuf"), id(&build, "net"), id(&build, "core")];
    let rows = |grouping| -> Vec<String> {
        let tree = targets::grouped(scope(&build), &ids, grouping);
        tree.nodes.iter().map(|node| format!("{}{}", " ".repeat(node.depth), node.label)).collect()
    };
    assert_eq!(
        rows(Grouping::Directory),
        ["libs", " core", "  core", " net", "  net", "third_party/ringbuf", " ringbuf"]
    );
    assert_eq!(rows(Grouping::Project), ["Tidewatch", " Ringbuf", "  ringbuf", " net", " core"]);
    assert_eq!(rows(Grouping::Folder), ["Libraries", " net", " core", "Third party", " ringbuf"]);
    let by_kind = targets::sorted(scope(&build), SortKey::Kind, false);
    assert_has(
        tables::targets(scope(&build), &by_kind).to_csv(),
        &["id\nforecast_test,EXECUTABLE,tests,Tidewatch,Tests,"],
    );
}
