//! One define, include, flag or library: which targets have it, with which values, from which lines.

use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::TargetId;
use cmake_reply_core::search::Subject;
use cmake_reply_core::settings::attribution::{self, DeclaringLine};
use cmake_reply_core::settings::effects::EffectKind;
use cmake_reply_core::settings::flags::{self, SettingKind, Use};
use cmake_reply_core::text::{count, grouped};
use leptos::prelude::*;
use rustc_hash::FxHashSet;

use crate::state::page::page;
use crate::state::route::{Route, segment};
use crate::widgets::*;

const VALUES_OPEN: usize = 3;
/// After more targets than this, the lines that hold the name would be out of sight.
const MAX_ABOVE_MENTIONS: usize = 20;

pub fn view() -> AnyView {
    let (section, name) = (segment(0).get_untracked().unwrap_or_default(), segment(1));
    let kind =
        SETTING_SECTIONS.iter().find(|(_, other)| *other == section).map_or(SettingKind::Flag, |&(kind, _)| kind);
    region(
        move || name.get().unwrap_or_default(),
        move |name| {
            let (qualifier, values) = (Subject::Setting(kind).qualifier(), flags::uses(page().scope(), kind, &name));
            let is_whole_value = flags::name_of(kind, &name) != name;
            if is_whole_value && values.first().is_some_and(|(value, _)| *value != name) {
                let others = button_link(setting_route(kind, &name), "See its other values");
                return empty(format!("No target has the {qualifier} {name} here"), others);
            } else if values.is_empty() {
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
            let summary = match values.len() - 1 {
                _ if !is_whole_value => {
                    format!("{qualifier} in {}, with {}", count(targets, "target"), count(values.len(), "value"))
                }
                0 => format!("{qualifier} in {}", count(targets, "target")),
                others => {
                    let own = targets_among(values[0].1.iter());
                    format!("{qualifier} in {}; {} below", count(own, "target"), count(others, "other value"))
                }
            };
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
                            let place = if targets > MAX_ABOVE_MENTIONS { 0 } else { parts.len() };
                            parts.insert(place, mentions(flags::name_of(kind, &name)).into_any());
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
        (causes(&text, &uses), subheading("Targets", ()), rows(uses.clone(), move |found| use_row(found, &text)))
            .into_any()
    };
    Some(if position < VALUES_OPEN {
        section(value, Some(number), content())
    } else {
        lazy_section(value, Some(number), content)
    })
}

/// The lines that declare the value, and what is known of the targets that none of them explains.
fn causes(value: &str, uses: &[Use]) -> AnyView {
    let page = page();
    let found = attribution::attribute(page.scope(), page.graph(), value, uses);
    let (all, explained) = (found.targets, found.targets - found.unexplained);
    let of_all = move |some: usize| format!("{} of {}", grouped(some), count(all, "target"));
    let declared = (explained > 0).then(|| {
        (subheading("Declared at", dim(format!("explains {}", of_all(explained)))), rows(found.lines, declaration_row))
    });
    let inherited = (found.inheriting > 0).then(|| {
        let reason = "inherited. A reply does not list INTERFACE-only items on the target that declares them. ";
        let lead = (!found.candidates.is_empty()).then_some("It may be: ");
        line((
            span("whole", count(found.inheriting, "target")),
            block("origin inline", (reason, lead, some_of(found.candidates))),
        ))
    });
    let without_backtrace = found.without_backtrace.iter().map(|(cause, targets)| {
        line((span("whole", count(*targets, "target")), block("origin inline", likely_cause(cause, uses[0].effect))))
    });
    let unexplained = (found.unexplained > 0).then(|| {
        let heading = subheading("Unexplained by any line", dim(of_all(found.unexplained)));
        (heading, block("rows", (without_backtrace.collect_view(), inherited)))
    });
    // What holds for most targets comes first.
    if found.unexplained > explained { (unexplained, declared).into_any() } else { (declared, unexplained).into_any() }
}

fn declaration_row(&DeclaringLine { top, targets, inferred }: &DeclaringLine) -> AnyView {
    let page = page();
    let why = "These inherit the value, and the reply does not say from which line. This one fits.";
    line((
        span("mono", format!("{}()", page.build().text(page.build()[top].command))),
        dim(format!("explains {}", count(targets, "target"))),
        (inferred > 0).then(|| badge(Tone::Plain, format!("{} inferred", grouped(inferred)), why)),
        spacer(),
        trace(Some(top)),
    ))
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
            (found.effect.is_of_link(), "link", ""),
            (found.effect == EffectKind::InterfaceInclude, "interface", "Passed on to consumers"),
        ]),
        sources_badge(found.target, found.effect, found.item),
        origin(found.target, found.effect, language, found.item, Some(value)),
        spacer(),
        trace(found.item.trace),
    ))
}
