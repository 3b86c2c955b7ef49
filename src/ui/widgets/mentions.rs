//! The lines of the CMake files that hold a name.

use leptos::prelude::*;

use super::{hint, line, line_link, rows, section, spacer, span};
use crate::ui::page::page;

const LONGEST_MENTION: usize = 200;

/// A lead where backtraces give none, as for `CMAKE_CXX_FLAGS` and INTERFACE-only items.
pub fn mentions(name: &str) -> Option<AnyView> {
    let page = page();
    let texts = page.opened.companions.sources.iter().map(|(file, text)| (file.as_str(), &**text));
    let found = crate::analysis::sources::mentions(texts, name).into_iter();
    let found = Vec::from_iter(
        found.map(|(file, number, text)| (file.to_owned(), number, text.chars().take(LONGEST_MENTION).collect())),
    );
    let number = Some(found.len()).filter(|&number| number > 0)?;
    let row = |(file, number, text): &(String, u32, String)| {
        line((span("text mono", text), spacer(), line_link(file, Some(*number))))
    };
    Some(section(
        "In the text of the CMake files",
        Some(number),
        (hint("These lines hold the name. They may not be its cause."), rows(found, row)),
    ))
}
