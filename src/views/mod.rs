//! One module per view.

mod backtraces;
mod cache;
mod checks;
mod compare;
mod declared;
mod files;
mod graph;
mod impact;
mod install;
mod landing;
mod log;
mod overview;
mod presets;
mod problems;
mod queries;
mod search;
mod setting;
mod source;
pub mod target;
mod targets;
mod toolchains;
mod why;

use cmake_reply_core::kinds;
use cmake_reply_core::model::ObjectKind;
use leptos::prelude::*;

use crate::state::page::page;
use crate::state::route::Route;
use crate::widgets::{button_link, empty, requiring, sheet, still_reading, title};

pub fn for_section(section: &str) -> AnyView {
    match section {
        "targets" => requiring(ObjectKind::Codemodel, targets::view),
        _ if !page().build().is_complete => still_reading(),
        "" if !page().build().has_reply() => landing::view(),
        "" => overview::view(),
        "compare" => compare::view(),
        "presets" => presets::view(),
        "declared" => declared::view(),
        "search" => search::view(),
        "checks" => requiring(ObjectKind::Codemodel, checks::view),
        "defines" | "includes" | "flags" | "libraries" => requiring(ObjectKind::Codemodel, setting::view),
        "sources" => requiring(ObjectKind::Codemodel, source::view),
        "install" => requiring(ObjectKind::Codemodel, install::view),
        "backtraces" if page().evidence().has(&kinds::SOURCES) => backtraces::view(),
        "backtraces" => requiring(ObjectKind::Codemodel, backtraces::view),
        "graph" => requiring(ObjectKind::Codemodel, graph::view),
        "why" => requiring(ObjectKind::Codemodel, why::view),
        "impact" => requiring(ObjectKind::Codemodel, impact::view),
        "cache" => requiring(ObjectKind::Cache, cache::view),
        "files" => requiring(ObjectKind::CMakeFiles, files::view),
        "toolchains" => requiring(ObjectKind::Toolchains, toolchains::view),
        "log" => log::view(),
        "queries" if !page().build().has_reply() => without_reply(Some(section)),
        "queries" => queries::view(),
        "problems" => problems::view(),
        _ => empty(format!("There is no view named \"{section}\""), button_link(Route::to(&[]), "Go to the overview")),
    }
}

pub fn without_reply(section: Option<&str>) -> AnyView {
    match section {
        Some("queries") => sheet((title("Queries"), queries::builder())),
        _ => landing::view(),
    }
}
