use std::collections::BTreeSet;

use super::support::*;
use crate::analysis::install::{self, InstallFilter, Installed};
use crate::model::{Build, InstallerKind};
use crate::paths;

fn predicted(build: &Build) -> Vec<Installed> {
    install::predict(scope(build), install::default_prefix(scope(build)).unwrap())
}

/// Returns the manifest's files that were not predicted, after checking that each is marked unknowable.
fn compare_with_manifest(build: &Build, manifest: &str) -> Vec<String> {
    let real: BTreeSet<String> = manifest.lines().map(paths::normalise).collect();
    let (mut known, mut open_folders) = (BTreeSet::new(), Vec::new());
    for entry in predicted(build) {
        let rule = &scope(build).config[entry.rule];
        let Some(path) = entry.path.filter(|_| !rule.is_excluded_from_all) else { continue };
        if install::unknown_part(scope(build), rule).is_some() {
            let is_directory = rule.kind == InstallerKind::Directory;
            open_folders.push(if is_directory { format!("{path}/") } else { path.replace(".cmake", "-") });
        }
        if rule.kind != InstallerKind::Directory && (!rule.is_optional || real.contains(&path)) {
            known.insert(path);
        }
    }
    assert_eq!(Vec::from_iter(known.difference(&real)), Vec::<&String>::new());
    let unpredicted: Vec<String> = real.difference(&known).cloned().collect();
    for path in &unpredicted {
        assert!(open_folders.iter().any(|start| path.starts_with(start)), "{path} is neither predicted nor marked");
    }
    unpredicted
}

#[test]
fn the_fixture_installs_as_predicted() {
    assert_eq!(
        compare_with_manifest(&fixture("features-4.5"), &truth("features-4.5-install-manifest.txt")),
        [
            "/usr/local/lib/cmake/Features/Features-release.cmake",
            "/usr/local/share/contents/intro.txt",
            "/usr/local/share/named/guide/intro.txt"
        ]
    );
}

#[test]
fn abseil_installs_as_predicted() {
    let Some(corpus) = corpus() else { return };
    let manifest = std::fs::read_to_string(corpus.join("truth/abseil-install-manifest.txt")).unwrap();
    let unpredicted = compare_with_manifest(&corpus_reply(&corpus, "projects/abseil.zip"), &manifest);
    assert!(unpredicted.iter().all(|path| path.contains("/include/") || path.ends_with("abslTargets-release.cmake")));
}

#[test]
fn only_different_sources_collide() {
    let build = fixture("features-4.5");
    let colliding: Vec<_> =
        predicted(&build).into_iter().filter(|entry| entry.collides).map(|entry| entry.path.unwrap()).collect();
    assert_eq!(colliding, ["/usr/local/share/clash.txt"; 2]);
}

#[test]
fn the_prefix_moves_all_but_absolute_destinations() {
    let build = fixture("features-4.5");
    let entries = install::predict(scope(&build), "c:\\Program Files\\x\\");
    let paths: Vec<&str> = entries.iter().filter_map(|entry| entry.path.as_deref()).collect();
    assert!(paths.contains(&"C:/Program Files/x/bin/app") && paths.contains(&"/etc/features/readme.txt"));
}

#[test]
fn every_type_of_rule_is_exported_and_an_export_finds_its_abstract_target() {
    let build = fixture("features-4.5");
    let entries = predicted(&build);
    let csv = install::table(scope(&build), &entries, &Vec::from_iter(0..entries.len())).to_csv();
    for (_, name) in InstallerKind::NAMED {
        assert_has(&csv, &[&format!(",{name},")]);
    }
    assert_has(
        &csv,
        &[
            "path,component,type,",
            "\n/usr/local/share/contents,Unspecified,directory,",
            "\n,Unspecified,script,",
            ",base;headers,",
        ],
    );
}

#[test]
fn a_component_includes_the_rules_for_all_components() {
    let build = fixture("features-4.5");
    let filter = InstallFilter { component: "Extra".into(), ..InstallFilter::default() };
    let entries = predicted(&build).into_iter().filter(|entry| filter.matches(scope(&build), entry));
    let kinds: Vec<_> = entries.map(|entry| scope(&build).config[entry.rule].kind).collect();
    assert_eq!(kinds, [InstallerKind::File, InstallerKind::Code]);
}

#[test]
fn a_target_includes_its_public_headers() {
    let commands = "add_library(core a.c)\nset_target_properties(core PROPERTIES PUBLIC_HEADER a.h)\n\
        install(TARGETS core DESTINATION out)\ninstall(FILES a.c DESTINATION out)";
    let Some(build) = configured(commands) else { return };
    let filter = InstallFilter { target: "core".into(), ..InstallFilter::default() };
    let entries =
        install::predict(scope(&build), "/p").into_iter().filter(|entry| filter.matches(scope(&build), entry));
    assert_eq!(Vec::from_iter(entries.filter_map(|entry| entry.path)), ["/p/out/libcore.a", "/p/out/a.h"]);
}

#[test]
fn the_tree_counts_each_entry_once() {
    let build = fixture("features-4.5");
    let entries = predicted(&build);
    let tree = install::tree(scope(&build), &entries, &Vec::from_iter(0..entries.len()), "/usr/local");
    let top = tree.nodes.iter().filter(|node| node.depth == 0);
    assert_eq!(top.map(|node| node.items.max(1)).sum::<usize>(), entries.len());
    assert!(tree.items().count() > entries.len(), "an export has a second row for what is unknown");
}

#[test]
fn unknown_parts_follow_the_files_and_say_whose_they_are() {
    let Some(build) = configured(
        "file(MAKE_DIRECTORY data)\ninstall(DIRECTORY data/ DESTINATION out)\ninstall(FILES a.c DESTINATION out)",
    ) else {
        return;
    };
    let tree = install::tree(scope(&build), &install::predict(scope(&build), "/p"), &[0, 1], "/p");
    assert_eq!(
        Vec::from_iter(tree.nodes.iter().map(|node| &node.label)),
        ["/p/out", "a.c", "the directory's contents: data"]
    );
}
