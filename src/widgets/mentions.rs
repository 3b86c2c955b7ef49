//! The lines of the CMake files that hold a name.

use cmake_reply_core::kinds;
use leptos::prelude::*;

use super::{hint, line, line_link, rows, section, spacer, span};
use crate::state::page::page;

const MAX_MENTION_LENGTH: usize = 200;

/// A lead where backtraces give none, as for `CMAKE_CXX_FLAGS` and INTERFACE-only items.
pub fn mentions(name: &str) -> Option<AnyView> {
    let page = page();
    let texts = page.evidence().documents(&kinds::SOURCES).map(|source| (source.path.as_str(), &*source.text));
    let found = cmake_reply_core::sources::mentions(texts, name).into_iter();
    let found = Vec::from_iter(
        found.map(|(file, number, text)| (file.to_owned(), number, text.chars().take(MAX_MENTION_LENGTH).collect())),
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
