//! Says why a view has nothing to show.

use cmake_reply_core::model::{Absence, ObjectKind, TargetId};
use cmake_reply_core::search::Subject;
use leptos::prelude::*;

use super::{button_link, empty, link, paragraph};
use crate::state::page::page;
use crate::state::route::Route;

/// `view` if the reply has an object of that kind, and otherwise the reason and the remedy.
pub fn requiring(kind: ObjectKind, view: fn() -> AnyView) -> AnyView {
    let page = page();
    let (index, name) = (&page.build().index, kind.name());
    let (major, minor) = kind.releases()[0];
    let explain =
        |reason: String, advice: String, route, label| empty(reason, (paragraph(advice), button_link(route, label)));
    match index.absence_of(kind) {
        _ if !page.build().has_reply() => no_reply(),
        None => view(),
        Some(Absence::NotQueried) => explain(
            format!("The {name} object was not queried"),
            "CMake writes only what it is asked for. Add the query, re-run CMake and open the new reply.".to_owned(),
            Route::to(&["queries"]).with("kinds", name),
            "Build the query",
        ),
        Some(Absence::CMakeTooOld) => empty(
            format!("CMake {} cannot report {name}", index.cmake_version),
            format!("It takes CMake {major}.{minor} or later."),
        ),
        Some(Absence::ConfigureFailed) => explain(
            "The configure failed".to_owned(),
            format!("CMake writes the {name} object only after a successful run."),
            Route::to(&["log"]),
            "See the configure log",
        ),
        Some(Absence::Unreadable) => explain(
            format!("The {name} object could not be read"),
            "The index lists it, but its file is missing, damaged or of an unknown version.".to_owned(),
            Route::to(&["problems"]),
            "See the problems",
        ),
    }
}

/// With the nearest names, each as a link to `route` for that target.
pub fn no_such_target(name: &str, route: impl Fn(TargetId) -> Route) -> AnyView {
    const MAX_NEAR: usize = 5;
    let page = page();
    let query = format!("target:{}", name.rsplit("::").next().unwrap_or(name));
    let found = if page.build().is_complete { page.search().search(page.scope(), &query) } else { Vec::new() };
    let near = found.into_iter().take(MAX_NEAR).filter_map(|entry| match page.search().entries[entry].subject {
        Subject::Target(id) => Some((" ", link(route(id), page.scope().name(id)))),
        _ => None,
    });
    let near = Vec::from_iter(near);
    let advice = paragraph("It may be in another configuration or reply. An alias is listed under its real name.");
    empty(
        format!("No target is named \"{name}\" here"),
        (advice, (!near.is_empty()).then(|| paragraph(("Did you mean:", near)))),
    )
}

pub fn no_reply() -> AnyView {
    empty(
        "No reply is open",
        (
            paragraph("This view shows a File API reply. Drop one here, and what is open now stays."),
            button_link(Route::to(&[]), "How to get one"),
        ),
    )
}

pub fn still_reading() -> AnyView {
    empty("Still reading the reply", "The list of targets is ready, and the rest follows in a moment.")
}
