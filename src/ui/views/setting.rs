//! One define, include, flag or library: which targets have it, with which values, from which lines.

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
const LONGEST_MENTION: usize = 200;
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
            let targets: FxHashSet<TargetId> =
                values.iter().flat_map(|(_, uses)| uses).map(|found| found.target).collect();
            let summary =
                format!("{qualifier} in {}, with {}", count(targets.len(), "target"), count(values.len(), "value"));
            let filter = text_filter();
            pane((
                toolbar((copyable(&name, title(&name)), dim(summary), filter_box("q", "Filter targets"))),
                region(
                    move || filter.get(),
                    move |filter| {
                        let sections =
                            values.iter().enumerate().filter_map(|(at, value)| value_section(at, value, &filter));
                        sheet((sections.collect_view(), mentions(&name)))
                    },
                ),
            ))
        },
    )
}

/// A lead where backtraces give none, as for `CMAKE_CXX_FLAGS` and INTERFACE-only items.
fn mentions(name: &str) -> Option<AnyView> {
    let page = page();
    let texts = page.opened.companions.sources.iter().map(|(file, text)| (file.as_str(), &**text));
    let found = crate::analysis::sources::mentions(texts, name).into_iter();
    let found = Vec::from_iter(
        found.map(|(file, number, text)| (file.to_owned(), number, text.chars().take(LONGEST_MENTION).collect())),
    );
    let number = Some(found.len()).filter(|&number| number > 0)?;
    let row = |(file, number, text): &(String, u32, String)| {
        line((span("text mono", text), spacer(), link(line_route(file, Some(*number)), format!("{file}:{number}"))))
    };
    Some(section(
        "In the text of the CMake files",
        Some(number),
        (hint("These lines hold the name. They may not be its cause."), rows(found, row)),
    ))
}

fn value_section(position: usize, (value, uses): &(String, Vec<Use>), filter: &Filter) -> Option<AnyView> {
    let page = page();
    let uses =
        Vec::from_iter(uses.iter().copied().filter(|found| filter.matches(&[page.scope().name(found.target), value])));
    let (number, text) = (Some(uses.len()).filter(|&number| number > 0)?, value.clone());
    let content = move || {
        let declarations = declarations(&uses);
        let declared = (!declarations.is_empty()).then(|| {
            let list = rows(declarations, |&(top, _)| {
                let page = crate::ui::page::page();
                line((
                    span("mono", format!("{}()", page.build().text(page.build()[top].command))),
                    spacer(),
                    trace(Some(top)),
                ))
            });
            (subheading("Declared at", ()), list)
        });
        let text = text.clone();
        (declared, subheading("Targets", ()), rows(uses.clone(), move |found| use_row(found, &text))).into_any()
    };
    Some(if position < VALUES_OPEN {
        section(value, Some(number), content())
    } else {
        lazy_section(value, Some(number), content)
    })
}

/// One stack for each line that declares the value, the most used first.
fn declarations(uses: &[Use]) -> Vec<(FrameId, usize)> {
    let page = page();
    let (mut lines, mut followed) = (FxHashMap::default(), 0);
    for found in uses {
        let declaration =
            match origins::is_inherited(page.build(), found.item) && found.effect != EffectKind::LinkFragment {
                false => found.item.trace,
                true if followed == MOST_FOLLOWED => None,
                true => {
                    followed += 1;
                    match origins::origin(page.scope(), page.graph(), found.target, found.effect, found.item) {
                        Origin::Inherited { declaration, .. } => declaration,
                        _ => None,
                    }
                }
            };
        if let Some(top) = declaration {
            lines.entry((page.build()[top].file, page.build()[top].line)).or_insert((top, 0)).1 += 1;
        }
    }
    let mut lines = Vec::from_iter(lines.into_values());
    lines.order_by_key(|&(top, uses)| (std::cmp::Reverse(uses), top));
    lines
}

fn use_row(found: &Use, value: &str) -> AnyView {
    let language = page().scope().target(found.target).language_of(found.item);
    line((
        target_link(found.target),
        badges(&[
            (found.effect == EffectKind::LinkFragment, "link", ""),
            (found.effect == EffectKind::InterfaceInclude, "interface", "Passed on to consumers"),
        ]),
        origin(found.target, found.effect, language, found.item, Some(value)),
        spacer(),
        trace(found.item.trace),
    ))
}
