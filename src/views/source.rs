//! One source file: the targets that list it, and its compile command in each.

use cmake_reply_core::export::compile_database;
use cmake_reply_core::model::{Source, TargetId};
use cmake_reply_core::text::count;
use cmake_reply_core::{compile_commands, sources};
use leptos::prelude::*;

use crate::browser;
use crate::state::page::page;
use crate::state::route::{Route, segment};
use crate::widgets::*;

const COMMANDS_OPEN: usize = 10;

pub fn view() -> AnyView {
    let path = segment(1);
    region(
        move || path.get().unwrap_or_default(),
        |path| {
            let page = page();
            let uses = sources::uses(page.scope(), &path);
            let Some(&(_, first)) = uses.first() else {
                let search = button_link(
                    Route::to(&["search"]).with("q", &format!("source:{}", cmake_reply_core::paths::file_name(&path))),
                    "Search the sources",
                );
                return empty(
                    if path.is_empty() { "Choose a source".to_owned() } else { format!("No target lists {path} here") },
                    (search, " ", export_button()),
                );
            };
            let sections = uses.iter().enumerate().map(|(position, &(target, source))| {
                let (heading, source) = (format!("In {}", page.scope().name(target)), source.clone());
                if position < COMMANDS_OPEN {
                    section(heading, None, in_target(target, &source))
                } else {
                    lazy_section(heading, None, move || in_target(target, &source))
                }
            });
            let absolute = page.build().source_path(first.path);
            pane((
                toolbar((
                    title(cmake_reply_core::paths::file_name(&path)),
                    dim(format!("in {}", count(uses.len(), "target"))),
                    spacer(),
                    button_link(Route::to(&["impact"]).with("source", &path), "Impact"),
                    export_button(),
                )),
                sheet((line((crate::widgets::path(&absolute), editor_link(&absolute, None))), sections.collect_view())),
            ))
        },
    )
}

pub fn export_button() -> AnyView {
    action("Export compile_commands.json", || {
        browser::save("compile_commands.json", &compile_database::write(page().scope()))
    })
}

fn in_target(target: TargetId, source: &Source) -> AnyView {
    let page = page();
    let (scope, unity_sources) =
        (page.scope(), sources::unity_sources_for(page.build(), page.scope().target(target), source));
    let command = match compile_commands::command(scope, scope.target(target), source) {
        Some(command) => command_view(command),
        None if unity_sources.is_empty() => hint("It is listed here, but not compiled."),
        None => through_unity(target, &unity_sources),
    };
    (
        line((target_link(target), badges(&[(source.is_generated, "generated", "")]), spacer(), trace(source.trace()))),
        command,
    )
        .into_any()
}

fn through_unity(target: TargetId, unity_sources: &[&Source]) -> AnyView {
    let page = page();
    let which = if unity_sources.len() == 1 { "this one" } else { "one of these" };
    let text = format!(
        "It is compiled through a unity source, {which}, unless it is marked HEADER_FILE_ONLY: a reply shows both alike."
    );
    let paths = Vec::from_iter(unity_sources.iter().map(|source| page.build()[source.path].to_owned()));
    let command = compile_commands::command(page.scope(), page.scope().target(target), unity_sources[0]);
    let is_shared = unity_sources.iter().all(|source| source.compile_group == unity_sources[0].compile_group);
    (
        line((
            span("text", text),
            badge(Tone::Plain, "inferred", "From its extension, and the target's unity sources"),
        )),
        rows(paths, |path| line(path_link(Route::to(&["sources", path]), path))),
        command.filter(|_| is_shared).map(command_view),
    )
        .into_any()
}

fn command_view(command: compile_commands::Command) -> AnyView {
    let has_launcher = !command.launcher.is_empty();
    let words = [command.launcher, command.arguments].concat();
    (
        command_block(page().build().has_windows_host(), move |shell| shell.command(&words)),
        line((dim("Run in"), path(&command.directory))),
        hint(compile_commands::ALWAYS_LEFT_OUT),
        has_launcher.then(|| hint("The launcher is the one in the cache.")),
        command.caveats.into_iter().map(|caveat| notice(Tone::Warning, caveat)).collect_view(),
    )
        .into_any()
}
