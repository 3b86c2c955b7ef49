//! One difference: its value and its backtrace on each side, and its targets.

use std::sync::Arc;

use cmake_reply_core::compare::{AFTER, Aspect, BEFORE, CausingLine, Difference, Place};
use cmake_reply_core::settings::origins::{self, Origin};
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::{Compared, change_badge, lead_and_place};
use crate::state::page::{Page, page};
use crate::state::route::Route;
use crate::views::install::rule_route;
use crate::widgets::*;

/// With more lines than this, each starts closed.
const LINES_OPEN: usize = 12;

pub fn view(compared: &Compared, difference: &Difference) -> AnyView {
    let lines = difference.lines(compared.scopes(), compared.graphs());
    let leading = lines.first().and_then(|line| line.places.first()).copied().unwrap_or_default();
    let sides = [(BEFORE, "Before"), (AFTER, "After")].map(|(side, heading)| {
        let content = on_page(compared.pages[side].clone(), || one_side(difference, side, leading[side]));
        section(format!("{heading}: {}", compared.labels[side]), None, content)
    });
    let title = block(
        "title-line",
        (change_badge(difference), heading(difference.subject()), dim(difference.aspect.names().1)),
    );
    if lines.len() > 1 {
        let starts_open = lines.len() <= LINES_OPEN;
        let summary =
            hint(format!("It comes from {}. Both sides are shown below for the first.", count(lines.len(), "place")));
        let sections = lines.into_iter().map(|line| line_section(compared.pages.clone(), line, starts_open));
        return sheet((title, summary, sections.collect_view(), sides.collect_view()));
    }
    let has_targets = leading.iter().any(|place| place.target.is_some());
    let targets = has_targets.then(|| {
        section(
            "Targets",
            Some(difference.places.len()),
            target_rows(compared.pages.clone(), difference.places.clone()),
        )
    });
    sheet((title, sides.collect_view(), targets))
}

fn line_section(pages: [Arc<Page>; 2], line: CausingLine, starts_open: bool) -> AnyView {
    let heading = match line.cause.map(lead_and_place) {
        Some((Some(lead), place)) => format!("{lead} {place}"),
        Some((None, place)) => place,
        None => "No backtrace".to_owned(),
    };
    let (number, side, top) = (line.places.len(), line.side, line.trace);
    let content = move || {
        let stack = top.map(|top| on_page(pages[side].clone(), || call_stack(top)));
        (stack, target_rows(pages.clone(), line.places.clone())).into_any()
    };
    if starts_open { section(heading, Some(number), content()) } else { lazy_section(heading, Some(number), content) }
}

fn target_rows(pages: [Arc<Page>; 2], places: Vec<[Place; 2]>) -> AnyView {
    rows(places, move |places: &[Place; 2]| {
        let name = [AFTER, BEFORE].into_iter().find_map(|side| Some(pages[side].scope().name(places[side].target?)));
        let links = [(BEFORE, "before"), (AFTER, "after")]
            .map(|(side, label)| places[side].target.map(|target| link(pages[side].target_route(target), label)));
        line((span("text", name.unwrap_or_default()), spacer(), links.collect_view()))
    })
}

fn one_side(difference: &Difference, side: usize, place: Place) -> AnyView {
    let page = page();
    let route = match (difference.aspect, place) {
        (_, Place { rule: Some(rule), .. }) => rule_route(rule),
        (_, Place { target: Some(target), .. }) => page.target_route(target),
        (Aspect::Cache, _) => Route::to(&["cache"]).with("q", &difference.name).with("entry", &difference.name),
        (Aspect::CMakeFiles, _) => {
            Route::to(&["files"]).with("q", cmake_reply_core::paths::file_name(difference.subject()))
        }
        (Aspect::Toolchains, _) => Route::to(&["toolchains"]),
        (Aspect::Install, _) => Route::to(&["install"]),
        (Aspect::Targets, _) => Route::to(&["targets"]),
        _ => Route::to(&[]),
    };
    let text = difference.values[side].as_deref().map_or_else(|| dim("not there"), value);
    let (mut top, mut cause, mut leads) = (place.item.and_then(|item| item.trace), None, None);
    if let (Some(kind), Some(target), Some(item)) =
        (difference.effect_at(page.scope(), place), place.target, place.item)
    {
        let value = difference.values[side].as_deref();
        match origins::origin(page.scope(), page.graph(), target, kind, item) {
            Origin::Inherited { declaration: Some(declaration), .. } => top = Some(declaration),
            Origin::Candidates(_) | Origin::Unrecorded => leads = value.and_then(mentions),
            _ => {}
        }
        let language = page.scope().target(target).language_of(item);
        cause = Some((sources_badge(target, kind, item), origin(target, kind, language, item, value)));
    }
    let row = block("rows", line((text, cause, spacer(), link(route, "Show on this side"))));
    (row, top.map(call_stack), leads, stack_panel()).into_any()
}
