//! The files that CMake read, and the globs that it watches.

use cmake_reply_core::export::tables;
use cmake_reply_core::filter::Filter;
use cmake_reply_core::model::{Glob, ObjectKind, Str};
use cmake_reply_core::text::count;
use leptos::prelude::*;

use super::backtraces::file_tree;
use crate::state::page::page;
use crate::widgets::*;

pub fn view() -> AnyView {
    let filter = text_filter();
    let tree = derived(move || {
        let (page, filter) = (page(), filter.read());
        let inputs =
            page.build().cmake_files.inputs.iter().filter(|input| filter.matches(&[&page.build()[input.path]]));
        file_tree(inputs.map(|input| (input.path, input.owner())).collect())
    });
    let counts = move || (tree.get().items().count(), page().build().cmake_files.inputs.len());
    let inputs = pane((
        toolbar((title("CMake files"), filter_box("q", "Filter files and globs"))),
        tree_list("CMake files", tree, row, |_| false),
        list_footer("file", "cmake-files", counts, move || tables::files(page().build(), &filter.read_untracked())),
    ));
    split("files", 55.0, inputs, region(move || filter.get(), globs))
}

fn row(label: &str, &file: &Str) -> AnyView {
    let page = page();
    let traced = page.lines().files.get(&file).map(|lines| dim(format!("{} with effects", count(lines.len(), "line"))));
    let name = link(line_route(&page.build()[file], None), label);
    line((copyable(&page.build().source_path(file), name), spacer(), traced))
}

fn globs(filter: Filter) -> AnyView {
    let page = page();
    let build = page.build();
    if build.index.version_of(ObjectKind::CMakeFiles).is_some_and(|version| version.minor < 1) {
        return empty(
            format!("CMake {} cannot report globs", build.index.cmake_version),
            "It takes CMake 3.30 or later.",
        );
    } else if build.cmake_files.globs.is_empty() {
        return empty("No globs are watched", "A reply lists only the file(GLOB) calls that have CONFIGURE_DEPENDS.");
    }
    let glob = |glob: &Glob| {
        let options = badges(&[
            (glob.recurse, "GLOB_RECURSE", ""),
            (glob.list_directories, "LIST_DIRECTORIES", ""),
            (glob.follow_symlinks, "FOLLOW_SYMLINKS", ""),
        ]);
        let relative = glob.relative.map(|base| (dim("relative to"), path(&build[base])));
        let matches = rows(glob.matches.to_vec(), |&found| line(path(&crate::state::page::page().build()[found])));
        section(&build[glob.expression], Some(glob.matches.len()), (line((options, relative)), matches))
    };
    let shown = build.cmake_files.globs.iter().filter(|glob| filter.matches(&[&build[glob.expression]]));
    sheet((
        heading("Globs"),
        hint("CMake runs again when one of these matches other files."),
        shown.map(glob).collect_view(),
    ))
}
