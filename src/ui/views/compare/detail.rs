//! One difference: its value and its backtrace on each side, and its targets.

use leptos::prelude::*;

use super::{Compared, change_badge};
use crate::analysis::compare::{AFTER, Aspect, BEFORE, Difference, Place};
use crate::analysis::origins::{self, Origin};
use crate::ui::page::page;
use crate::ui::route::Route;
use crate::ui::views::install::rule_route;
use crate::ui::widgets::*;

pub fn view(compared: &Compared, difference: &Difference) -> AnyView {
    let sides = [(BEFORE, "Before"), (AFTER, "After")].map(|(side, heading)| {
        let content = on_page(compared.pages[side].clone(), || {
            one_side(difference, side, difference.leading_place(compared.scopes())[side])
        });
        section(format!("{heading}: {}", compared.labels[side]), None, content)
    });
    let pages = compared.pages.clone();
    let places = Vec::from_iter(
        difference.places.iter().filter(|places| places.iter().any(|place| place.target.is_some())).copied(),
    );
    let targets = (!places.is_empty()).then(|| {
        section(
            "Targets",
            Some(places.len()),
            rows(places, move |places: &[Place; 2]| {
                let name =
                    [AFTER, BEFORE].into_iter().find_map(|side| Some(pages[side].scope().name(places[side].target?)));
                let links = [(BEFORE, "before"), (AFTER, "after")].map(|(side, label)| {
                    places[side].target.map(|target| link(pages[side].target_route(target), label))
                });
                line((span("text", name.unwrap_or_default()), spacer(), links.collect_view()))
            }),
        )
    });
    sheet((
        block(
            "title-line",
            (change_badge(difference), heading(difference.subject()), dim(difference.aspect.names().1)),
        ),
        sides.collect_view(),
        targets,
    ))
}

fn one_side(difference: &Difference, side: usize, place: Place) -> AnyView {
    let page = page();
    let route = match (difference.aspect, place) {
        (_, Place { rule: Some(rule), .. }) => rule_route(rule),
        (_, Place { target: Some(target), .. }) => page.target_route(target),
        (Aspect::Cache, _) => Route::to(&["cache"]).with("q", &difference.name).with("entry", &difference.name),
        (Aspect::CMakeFiles, _) => Route::to(&["files"]).with("q", crate::paths::file_name(difference.subject())),
        (Aspect::Toolchains, _) => Route::to(&["toolchains"]),
        (Aspect::Install, _) => Route::to(&["install"]),
        (Aspect::Targets, _) => Route::to(&["targets"]),
        _ => Route::to(&[]),
    };
    let text = difference.values[side].as_deref().map_or_else(|| dim("not there"), value);
    let (mut top, mut cause, mut leads) = (place.item.and_then(|item| item.trace), None, None);
    if let (Some(kind), Some(target), Some(item)) = (difference.aspect.effect(), place.target, place.item) {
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
