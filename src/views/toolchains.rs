//! The compiler of each language.

use cmake_reply_core::export::tables;
use cmake_reply_core::model::{Build, Str, Toolchain};
use cmake_reply_core::objects;
use leptos::prelude::*;

use crate::state::page::page;
use crate::widgets::*;

pub fn view() -> AnyView {
    if page().build().toolchains.is_empty() {
        return empty("There are no toolchains", "The project enables no language.");
    }
    let filter = text_filter();
    let list = |filter| {
        let page = page();
        sheet(
            objects::toolchains_matching(page.build(), &filter)
                .into_iter()
                .map(|found| toolchain(page.build(), found))
                .collect_view(),
        )
    };
    let counts =
        move || (objects::toolchains_matching(page().build(), &filter.read()).len(), page().build().toolchains.len());
    pane((
        toolbar((title("Toolchains"), filter_box("q", "Filter toolchains"))),
        region(move || filter.get(), list),
        list_footer("toolchain", "toolchains", counts, move || {
            tables::toolchains(page().build(), &filter.read_untracked())
        }),
    ))
}

fn toolchain(build: &Build, toolchain: &Toolchain) -> AnyView {
    let one = |text: Option<Str>| text.map(|text| value(&build[text]));
    let reported = |text| one(text).or_else(|| Some(dim("not reported")));
    let paths = |texts: &[Str]| {
        (!texts.is_empty()).then(|| block("stacked", build.texts(texts).into_iter().map(path).collect_view()))
    };
    let words = |texts: &[Str]| (!texts.is_empty()).then(|| value(&build.texts(texts).join(" ")));
    section(
        &build[toolchain.language],
        None,
        facts(vec![
            ("Compiler", reported(toolchain.path)),
            ("Required arguments", one(toolchain.command_fragment)),
            ("Id", reported(toolchain.id)),
            ("Version", reported(toolchain.version)),
            ("Target", one(toolchain.target)),
            ("Implicit includes", paths(&toolchain.include_directories)),
            ("Implicit link directories", paths(&toolchain.link_directories)),
            ("Implicit framework directories", paths(&toolchain.framework_directories)),
            ("Implicit libraries", words(&toolchain.link_libraries)),
            ("Source extensions", words(&toolchain.extensions)),
        ]),
    )
}
