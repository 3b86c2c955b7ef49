//! A target's compile groups, and the includes that it hands to its consumers.

use leptos::prelude::*;

use super::sources::source_row;
use super::{Subject, sublist};
use crate::analysis::effects::EffectKind;
use crate::model::{CompileGroup, Include, InterfaceInclude, Item, Str};
use crate::text::count;
use crate::ui::page::page;
use crate::ui::widgets::*;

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
                setting_row(id, EffectKind::InterfaceInclude, Str::default(), entry.include.item, marks.into_any())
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
        let page = crate::ui::page::page();
        settings(Subject { page: &page, id, target: page.scope().target(id), filter: &filter }, position)
    }))
}

fn settings(subject: Subject, position: usize) -> AnyView {
    let (build, target) = (subject.page.build(), subject.target);
    let group = &target.compile_groups[position];
    let items = |items: &[Item]| Vec::from_iter(items.iter().copied().filter(|item| subject.matches(item)));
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
    let item_row = |kind| move |item: &Item| setting_row(id, kind, language, *item, ().into_any());
    let include_row =
        |kind| move |include: &Include| setting_row(id, kind, language, include.item, system_badge(include));
    (
        facts(vec![("Standard", standard), ("Sysroot", group.sysroot.map(|sysroot| path(&build[sysroot])))]),
        sublist("Flags", items(&group.fragments), item_row(EffectKind::Flag)),
        sublist("Defines", items(&group.defines), item_row(EffectKind::Define)),
        sublist("Includes", includes(&group.includes), include_row(EffectKind::Include)),
        sublist("Frameworks", includes(&group.frameworks), include_row(EffectKind::Framework)),
        sublist("Precompiled headers", items(&group.precompile_headers), item_row(EffectKind::PrecompiledHeader)),
        sublist("Applies to", sources.cloned().collect(), move |source| source_row(id, source)),
    )
        .into_any()
}

fn system_badge(include: &Include) -> AnyView {
    badges(&[(include.is_system, "system", "The compiler does not warn about its headers")])
}
