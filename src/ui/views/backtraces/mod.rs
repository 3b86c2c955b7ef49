//! From a CMake file and a line to everything that it caused.

mod caused;

use leptos::prelude::*;

use crate::analysis::filter::by_name;
use crate::analysis::lines::Line;
use crate::analysis::tree::{Arrangement, Tree, TreeBuilder};
use crate::model::{FileOwner, Str};
use crate::paths;
use crate::sorting::Sorting;
use crate::text::{count, grouped};
use crate::ui::page::page;
use crate::ui::route::{Route, param};
use crate::ui::widgets::*;

pub fn view() -> AnyView {
    if page().lines().files.is_empty() {
        return empty(
            "This configuration has no backtraces",
            "It has no targets or install rules that a CMake command made.",
        );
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
    let files = pane((
        toolbar((title("Backtraces"), filter_box("q", "Filter files"))),
        tree_list("CMake files", tree, row, move |&id| page().build()[id] == *file.read()),
    ));
    split("backtraces", 28.0, files, region(move || file.get(), file_pane))
}

/// CMake files under their owners, and then by folder.
pub fn file_tree(mut files: Vec<(Str, FileOwner)>) -> Tree<Str> {
    let page = page();
    let build = page.build();
    let mut tree = TreeBuilder::new();
    files.order_by(|a, b| a.1.cmp(&b.1).then_with(|| by_name(&build[a.0], &build[b.0])));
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

fn file_pane(name: String) -> AnyView {
    if name.is_empty() {
        return empty(
            "Choose a CMake file",
            "Then choose a line to see every target, source, flag, dependency and install rule that it caused, directly or through the functions that it called.",
        );
    }
    let page = page();
    let build = page.build();
    let relative = paths::strip_root(&name, &build.source_root).and_then(|relative| build.strings.find(relative));
    let Some(file) =
        [build.strings.find(&name), relative].into_iter().flatten().find(|file| page.lines().files.contains_key(file))
    else {
        return empty(
            format!("No backtrace runs through {name}"),
            "Commands such as set() and option() leave no trace in a reply.",
        );
    };
    let line = param("line");
    let number = Memo::new(move |_| line.read().parse::<u32>().ok());
    let lines: std::sync::Arc<Vec<(u32, Line)>> =
        Vec::from_iter(page.lines().files[&file].iter().map(|(&number, &line)| (number, line))).into();
    let all = lines.clone();
    let list = virtual_list(
        "Lines",
        move || Rows::of(all.clone(), line_row),
        move || lines.iter().position(|&(at, _)| Some(at) == number.get()),
    );
    block(
        "pane stacked-panes",
        (pane((toolbar(path(&build[file])), list)), region(move || number.get(), move |line| caused::view(file, line))),
    )
}

fn line_row(&(number, line): &(u32, Line)) -> AnyView {
    let command = format!("{}()", page().build().text(line.command));
    view! {
        <a class="line" href=move || Route::current().with("line", &number.to_string()).href()>
            {span("line-number", number.to_string())}{span("text mono", command)}{spacer()}{dim(grouped(line.effects))}
        </a>
    }
    .into_any()
}
