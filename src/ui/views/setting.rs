//! One define, include, flag or library: which targets have it, with which values, from which lines.

use std::cmp::Reverse;

use leptos::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::effects::EffectKind;
use crate::analysis::filter::Filter;
use crate::analysis::flags::{self, SettingKind, Use};
use crate::analysis::origins::{self, Origin};
use crate::analysis::search::Subject;
use crate::model::{FrameId, TargetId};
use crate::sorting::Sorting;
use crate::text::count;
use crate::ui::page::page;
use crate::ui::route::{Route, segment};
use crate::ui::widgets::*;

const VALUES_OPEN: usize = 3;
/// After more targets than this, the lines that hold the name would be out of sight.
const MOST_ABOVE_MENTIONS: usize = 20;
/// Following every use of a common include would take long, and soon finds nothing new.
const MOST_FOLLOWED: usize = 40;

pub fn view() -> AnyView {
    let (section, name) = (segment(0).get_untracked().unwrap_or_default(), segment(1));
    let kind =
        SETTING_SECTIONS.iter().find(|(_, other)| *other == section).map_or(SettingKind::Flag, |&(kind, _)| kind);
    region(
        move || name.get().unwrap_or_default(),
        move |name| {
            let (qualifier, values) = (Subject::Setting(kind).qualifier(), flags::uses(page().scope(), kind, &name));
            if values.is_empty() {
                let search = button_link(Route::to(&["search"]).with("q", &format!("{qualifier}:{name}")), "Search");
                return empty(
                    if name.is_empty() {
                        format!("Choose a {qualifier}")
                    } else {
                        format!("No target has the {qualifier} {name} here")
                    },
                    search,
                );
            }
            let targets = targets_among(values.iter().flat_map(|(_, uses)| uses));
            let summary = format!("{qualifier} in {}, with {}", count(targets, "target"), count(values.len(), "value"));
            let filter = text_filter();
            block(
                "pane setting",
                (
                    toolbar((copyable(&name, title(&name)), dim(summary), filter_box("q", "Filter targets"))),
                    region(
                        move || filter.get(),
                        move |filter| {
                            let sections =
                                values.iter().enumerate().filter_map(|(at, value)| value_section(at, value, &filter));
                            let mut parts = Vec::from_iter(sections);
                            let place = if targets > MOST_ABOVE_MENTIONS { 0 } else { parts.len() };
                            parts.insert(place, mentions(&name).into_any());
                            sheet(parts)
                        },
                    ),
                ),
            )
        },
    )
}

fn value_section(position: usize, (value, uses): &(String, Vec<Use>), filter: &Filter) -> Option<AnyView> {
    let page = page();
    let uses =
        Vec::from_iter(uses.iter().copied().filter(|found| filter.matches(&[page.scope().name(found.target), value])));
    let (number, text) = (Some(targets_among(uses.iter())).filter(|&number| number > 0)?, value.clone());
    let content = move || {
        let text = text.clone();
        (causes(&uses), subheading("Targets", ()), rows(uses.clone(), move |found| use_row(found, &text))).into_any()
    };
    Some(if position < VALUES_OPEN {
        section(value, Some(number), content())
    } else {
        lazy_section(value, Some(number), content)
    })
}

/// The lines that declare the value, or else the targets that may. The most used come first.
fn causes(uses: &[Use]) -> AnyView {
    let page = page();
    let (mut lines, mut suspects, mut followed) = (FxHashMap::default(), FxHashMap::default(), 0);
    for found in uses {
        let declaration = match origins::is_declared_elsewhere(page.scope(), found.target, found.effect, found.item) {
            false => found.item.trace,
            true if followed == MOST_FOLLOWED => None,
            true => {
                followed += 1;
                match origins::origin(page.scope(), page.graph(), found.target, found.effect, found.item) {
                    Origin::Inherited { declaration, .. } => declaration,
                    Origin::Candidates(candidates) => {
                        for (rank, candidate) in candidates.into_iter().enumerate() {
                            suspects.entry(candidate).or_insert((0, rank)).0 += 1;
                        }
                        None
                    }
                    _ => None,
                }
            }
        };
        if let Some(top) = declaration {
            lines.entry((page.build()[top].file, page.build()[top].line)).or_insert((top, 0usize)).1 += 1;
        }
    }
    let mut lines = Vec::from_iter(lines.into_values());
    lines.order_by_key(|&(top, uses)| (Reverse(uses), top));
    let mut suspects = Vec::from_iter(suspects);
    suspects.order_by_key(|&(target, (uses, rank)): &(_, (usize, _))| (Reverse(uses), rank, target));
    let declared =
        (!lines.is_empty()).then(|| (subheading("Declared at", ()), rows(lines, |&(top, _)| declaration_row(top))));
    let inherited = (!suspects.is_empty()).then(|| {
        let reason = "A reply does not list INTERFACE-only items on the target that declares them. It may be: ";
        let candidates = some_of(suspects.into_iter().map(|(target, _)| target).collect());
        (subheading("Inherited", ()), block("rows", line(block("origin", (reason, candidates)))))
    });
    (declared, inherited).into_any()
}

fn declaration_row(top: FrameId) -> AnyView {
    let page = page();
    line((span("mono", format!("{}()", page.build().text(page.build()[top].command))), spacer(), trace(Some(top))))
}

/// A target can have a value more than once.
fn targets_among<'a>(uses: impl Iterator<Item = &'a Use>) -> usize {
    FxHashSet::<TargetId>::from_iter(uses.map(|found| found.target)).len()
}

fn use_row(found: &Use, value: &str) -> AnyView {
    let language = page().scope().target(found.target).language_of(found.item);
    line((
        target_link(found.target),
        badges(&[
            (found.effect == EffectKind::LinkFragment, "link", ""),
            (found.effect == EffectKind::InterfaceInclude, "interface", "Passed on to consumers"),
        ]),
        sources_badge(found.target, found.effect, found.item),
        origin(found.target, found.effect, language, found.item, Some(value)),
        spacer(),
        trace(found.item.trace),
    ))
}
