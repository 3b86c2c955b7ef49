//! A target's sources by group, its interface sources and its file sets.

use std::collections::BTreeMap;

use cmake_reply_core::model::{Source, TargetId};
use leptos::prelude::*;

use super::{Subject, sublist};
use crate::state::page::page;
use crate::state::route::Route;
use crate::widgets::*;

pub fn sections(subject: Subject) -> Vec<AnyView> {
    let target = subject.target;
    let lists = [
        by_group(subject, "Sources", &target.sources),
        by_group(subject, "Interface sources", &target.interface_sources),
    ];
    lists.into_iter().chain([file_sets(subject)]).flatten().collect()
}

pub fn source_row(target: TargetId, source: &Source) -> AnyView {
    let page = page();
    let (build, target) = (page.build(), page.scope().target(target));
    let sets = source
        .file_sets
        .iter()
        .map(|&set| badge(Tone::Plain, &build[target.file_sets[set as usize].name], "Its file set"));
    let group = source.compile_group.filter(|_| target.compile_groups.len() > 1);
    line((
        copyable(
            &build.source_path(source.path),
            path_link(Route::to(&["sources", &build[source.path]]), &build[source.path]),
        ),
        badges(&[(source.is_generated, "generated", "")]),
        group.map(|group| badge(Tone::Plain, format!("group {}", group + 1), "Its compile group")),
        sets.collect_view(),
        spacer(),
        source.traces.iter().map(|&top| trace(Some(top))).collect_view(),
    ))
}

fn by_group(Subject { page, id, target, filter }: Subject, heading: &str, sources: &[Source]) -> Option<AnyView> {
    let build = page.build();
    let mut groups: BTreeMap<Option<u32>, Vec<Source>> = BTreeMap::new();
    for source in sources.iter().filter(|source| filter.matches(&[&build[source.path]])) {
        groups.entry(source.source_group).or_default().push(source.clone());
    }
    let total = groups.values().map(Vec::len).sum();
    let lists = groups.into_iter().map(|(group, sources)| {
        let name = build.text(group.map(|group| target.source_groups[group as usize]));
        sublist(if name.is_empty() { "In no group" } else { name }, sources, move |source| source_row(id, source))
    });
    (total > 0).then(|| section(heading, Some(total), lists.collect_view()))
}

fn file_sets(Subject { page, id, target, filter }: Subject) -> Option<AnyView> {
    let build = page.build();
    let sets = (0..).zip(&target.file_sets).map(|(position, set)| {
        let mut members: Vec<Source> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        // A PUBLIC set's files are in both lists.
        for source in target.sources.iter().chain(&target.interface_sources) {
            if source.file_sets.contains(&position) && seen.insert(source.path) {
                members.push(source.clone());
            }
        }
        let bases = set.base_directories.iter().map(|&base| path(&build[base])).collect_view();
        let about = (badges(&[(true, &build[set.kind], ""), (true, &build[set.visibility], "")]), dim("under"), bases);
        (subheading(&build[set.name], about), rows(members, move |source| source_row(id, source)))
    });
    (filter.is_empty() && !target.file_sets.is_empty())
        .then(|| section("File sets", Some(target.file_sets.len()), sets.collect_view()))
}
