//! One source file: the targets that list it, and its compile command in each.

use leptos::prelude::*;

use crate::analysis::shell::Shell;
use crate::analysis::{compile_commands, sources};
use crate::model::{Source, TargetId};
use crate::text::count;
use crate::ui::browser;
use crate::ui::page::page;
use crate::ui::route::{Route, segment};
use crate::ui::widgets::*;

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
                    Route::to(&["search"]).with("q", &format!("source:{}", crate::paths::file_name(&path))),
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
                    title(crate::paths::file_name(&path)),
                    dim(format!("in {}", count(uses.len(), "target"))),
                    spacer(),
                    button_link(Route::to(&["impact"]).with("source", &path), "Impact"),
                    export_button(),
                )),
                sheet((
                    line((crate::ui::widgets::path(&absolute), editor_link(&absolute, None))),
                    sections.collect_view(),
                )),
            ))
        },
    )
}

pub fn export_button() -> AnyView {
    action("Export compile_commands.json", || {
        browser::save("compile_commands.json", &compile_commands::database(page().scope()))
    })
}

fn in_target(target: TargetId, source: &Source) -> AnyView {
    let page = page();
    let command = match compile_commands::command(page.scope(), page.scope().target(target), source) {
        None => hint("It is listed here, but not compiled."),
        Some(command) => (
            code_block(&Shell::of(page.build()).join(&command.arguments)),
            line((dim("Run in"), path(&command.directory))),
            hint("A reply does not name the object file, so the command has no output option."),
            command
                .compiler_is_assumed
                .then(|| notice(Tone::Warning, "The reply does not name the compiler, so its usual name stands in.")),
        )
            .into_any(),
    };
    (
        line((target_link(target), badges(&[(source.is_generated, "generated", "")]), spacer(), trace(source.trace()))),
        command,
    )
        .into_any()
}
