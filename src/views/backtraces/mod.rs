//! From a CMake file and a line to everything that it caused.

mod caused;

use std::sync::Arc;

use cmake_reply_core::filter::by_name;
use cmake_reply_core::kinds;
use cmake_reply_core::lines::Line;
use cmake_reply_core::model::{FileOwner, Str};
use cmake_reply_core::paths;
use cmake_reply_core::text::{count, grouped};
use cmake_reply_core::tree::{Arrangement, Tree, TreeBuilder};
use leptos::prelude::*;

use crate::state::page::page;
use crate::state::route::{Route, param};
use crate::widgets::*;

pub fn view() -> AnyView {
    if page().lines().files.is_empty() && !page().evidence().has(&kinds::SOURCES) {
        return no_backtraces();
    }
    let (file, filter) = (param("file"), text_filter());
    let tree = derived(move || {
        let page = page();
        let files = page.lines().files.keys().map(|&file| (file, page.build().owner_of(&page.build()[file])));
        file_tree(files.filter(|&(file, _)| filter.read().matches(&[&page.build()[file]])).collect())
    });
    let row = |label: &str, &file: &Str| {
        let page = page();
        let (name, lines) = (page.build()[file].to_owned(), page.lines().files[&file].len());
        let href = move || Route::current().with("file", &name).with("line", "").with("find", "").href();
        view! { <a class="line" href=href>{span("text mono", label)}{spacer()}{dim(count(lines, "line"))}</a> }
            .into_any()
    };
    let list = match page().lines().files.is_empty() {
        true => no_backtraces(),
        false => tree_list("CMake files", tree, row, move |&id| page().build()[id] == *file.read()),
    };
    let files = pane((toolbar((title("Backtraces"), filter_box("q", "Filter files"))), list));
    split("backtraces", 28.0, files, region(move || file.get(), file_pane))
}

/// CMake files under their owners, and then by folder.
pub fn file_tree(mut files: Vec<(Str, FileOwner)>) -> Tree<Str> {
    let page = page();
    let build = page.build();
    let mut tree = TreeBuilder::new();
    files.sort_by(|a, b| a.1.cmp(&b.1).then_with(|| by_name(&build[a.0], &build[b.0])));
    for (file, owner) in files {
        let root = match owner {
            FileOwner::Project => &build.source_root,
            FileOwner::Generated => &build.build_root,
            FileOwner::CMake => &build.index.cmake_root,
            FileOwner::External => "",
        };
        let inside = paths::strip_root(&build[file], root).filter(|_| !root.is_empty());
        let (folder, name) = paths::split_name(inside.unwrap_or(&build[file]));
        let top = tree.folder(TreeBuilder::<Str>::ROOT, owner.label());
        let folder = tree.path(top, folder);
        tree.item(folder, name, file);
    }
    tree.finish(Arrangement::PathsUnderHeadings)
}

fn no_backtraces() -> AnyView {
    empty("This configuration has no backtraces", "It has no targets or install rules that a CMake command made.")
}

fn file_pane(name: String) -> AnyView {
    if name.is_empty() {
        return empty(
            "Choose a CMake file",
            "Then choose a line to see every target, source, flag, dependency and install rule that it caused, directly or through the functions that it called.",
        );
    }
    let page = page();
    let build = page.build();
    let name =
        paths::strip_root(&name, &build.source_root).filter(|_| build.strings.find(&name).is_none()).unwrap_or(&name);
    let file = build.strings.find(name).unwrap_or_default();
    let traced = Arc::new(page.lines().files.get(&file).cloned().unwrap_or_default());
    let source = SourceText::of(name).map(Arc::new);
    let bar = toolbar((path(name), editor_link(name, None), spacer(), source_tools()));
    if traced.is_empty() && source.is_none() {
        return pane((
            bar,
            empty(
                format!("No backtrace runs through {name}"),
                "Commands such as set() and option() leave no trace in a reply.",
            ),
        ));
    }
    let is_stale = source.as_ref().is_some_and(|source| {
        traced
            .iter()
            .any(|(&number, line)| line.command.is_some_and(|command| !source.has_command(number, &build[command])))
    });
    let numbers: Arc<Vec<u32>> = Arc::new(
        source
            .as_ref()
            .map_or_else(|| traced.keys().copied().collect(), |source| (1..=source.line_count() as u32).collect()),
    );
    let line = param("line");
    let number = Memo::new(move |_| line.read().parse::<u32>().ok());
    let rows = Rows::of(numbers.clone(), move |&number| line_row(number, traced.get(&number), source.as_deref()));
    let list = virtual_list("Lines", move || rows.clone(), move || numbers.binary_search(&number.get()?).ok());
    let stale = is_stale.then(|| {
        notice(Tone::Warning, "This file has changed since CMake read it, so its lines and their effects do not match.")
    });
    block(
        "pane stacked-panes",
        (
            pane((bar, stale, list)),
            region(move || number.get(), move |line| in_turn(ROWS_PER_TURN / 2, 0, move || caused::view(file, line))),
        ),
    )
}

/// A line of the file or, without the file, the command that stands there. The margin counts its effects.
fn line_row(number: u32, line: Option<&Line>, source: Option<&SourceText>) -> AnyView {
    let text = match source {
        Some(source) => source.line(number as usize - 1),
        None => span("text mono", format!("{}()", page().build().text(line.and_then(|line| line.command)))),
    };
    let margin = view! { <span class="margin">{line.map(|line| badge(Tone::Good, grouped(line.effects), "The number of things that this line caused"))}</span> };
    let content = (span("line-number", number.to_string()), margin, text).into_any();
    match line {
        Some(_) => view! { <a class="line" href=move || Route::current().with("line", &number.to_string()).href()>{content}</a> }.into_any(),
        None => crate::widgets::line(content),
    }
}
