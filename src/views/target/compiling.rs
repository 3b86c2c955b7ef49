//! A target's compile groups, and the includes that it hands to its consumers.

use cmake_reply_core::model::{CompileGroup, Include, InterfaceInclude, Item, Str};
use cmake_reply_core::settings::effects::EffectKind;
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::sources::source_row;
use super::{Subject, setting_list, sublist, system_badge, unmarked};
use crate::state::page::page;
use crate::widgets::*;

/// Later groups mostly repeat the first, and a target can have one for each source.
const GROUPS_OPEN: usize = 4;

pub fn sections(subject: Subject) -> Vec<AnyView> {
    let groups = subject.target.compile_groups.iter().enumerate();
    let mut sections: Vec<AnyView> =
        groups.filter_map(|(position, group)| compile_group(subject, position, group)).collect();
    let includes = subject.target.interface_includes.iter().filter(|entry| subject.matches(&entry.include.item));
    let includes: Vec<InterfaceInclude> = includes.cloned().collect();
    if !includes.is_empty() {
        let id = subject.id;
        sections.push(section(
            "Interface includes",
            Some(includes.len()),
            rows(includes, move |entry| {
                let page = page();
                let languages = page.build().texts(&entry.languages).join(", ");
                let marks = (
                    system_badge(&entry.include),
                    badges(&[(!languages.is_empty(), &format!("{languages} only"), "")]),
                );
                setting_row(
                    id,
                    EffectKind::InterfaceInclude,
                    Str::default(),
                    entry.include.item,
                    None,
                    marks.into_any(),
                )
            }),
        ));
    }
    sections
}

fn compile_group(subject: Subject, position: usize, group: &CompileGroup) -> Option<AnyView> {
    let Subject { page, target, filter, id } = subject;
    let build = page.build();
    let has_match = [&group.fragments, &group.defines, &group.precompile_headers]
        .into_iter()
        .flatten()
        .chain(group.includes.iter().chain(&group.frameworks).map(|include| &include.item))
        .any(|item| subject.matches(item));
    if !filter.is_empty() && !has_match {
        return None;
    }
    let number = if target.compile_groups.len() > 1 { format!(" {}", position + 1) } else { String::new() };
    let heading = format!(
        "Compile group{number}: {}, {}",
        &build[group.language],
        count(target.sources_in(position).count(), "source")
    );
    if position < GROUPS_OPEN {
        return Some(section(heading, None, settings(subject, position)));
    }
    let filter = filter.clone();
    Some(lazy_section(heading, None, move || {
        let page = crate::state::page::page();
        settings(Subject { page: &page, id, target: page.scope().target(id), filter: &filter }, position)
    }))
}

fn settings(subject: Subject, position: usize) -> AnyView {
    let (build, target) = (subject.page.build(), subject.target);
    let group = &target.compile_groups[position];
    let items =
        |items: &[Item]| Vec::from_iter(items.iter().copied().filter(|item| subject.matches(item)).map(unmarked));
    let includes = |includes: &[Include]| {
        Vec::from_iter(includes.iter().copied().filter(|include| subject.matches(&include.item)))
    };
    let standard = group.standard.map(|standard| {
        let item = Item { text: standard, trace: group.standard_traces.first().copied() };
        let traces = group.standard_traces.iter().map(|&top| trace(Some(top))).collect_view();
        let from = origin(subject.id, EffectKind::Standard, group.language, item, None);
        block("rows", line((value(&build[standard]), from, spacer(), traces)))
    });
    let sources = target.sources_in(position).filter(|_| target.compile_groups.len() > 1 && subject.filter.is_empty());
    let (id, language) = (subject.id, group.language);
    let list = |heading, kind, items| setting_list(heading, id, kind, language, items);
    (
        facts(vec![("Standard", standard), ("Sysroot", group.sysroot.map(|sysroot| path(&build[sysroot])))]),
        list("Flags", EffectKind::Flag, items(&group.fragments)),
        list("Defines", EffectKind::Define, items(&group.defines)),
        list("Includes", EffectKind::Include, includes(&group.includes)),
        list("Frameworks", EffectKind::Framework, includes(&group.frameworks)),
        list("Precompiled headers", EffectKind::PrecompiledHeader, items(&group.precompile_headers)),
        sublist("Applies to", sources.cloned().collect(), move |source| source_row(id, source)),
    )
        .into_any()
}
