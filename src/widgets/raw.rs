//! A reply file as CMake wrote it.

use std::sync::Arc;

use cmake_reply_core::archive::FileId;
use cmake_reply_core::{paths, text};
use leptos::prelude::*;

use super::{Rows, Tone, action, block, empty, notice, pane, path, spacer, span, toolbar, virtual_list};
use crate::browser;
use crate::state::page::page;

/// The rest of a longer line is in the download.
const MAX_LINE_LENGTH: usize = 2000;
const MAX_LINES: usize = 1_000_000;
const MAX_PLAIN_BYTES: usize = 200_000;

pub fn raw_json(file: Option<FileId>) -> AnyView {
    let Some(file) = file else { return empty("The file is missing", "See Problems for its name.") };
    let input = page().opened.input.clone();
    let content = LocalResource::new(move || {
        let input = input.clone();
        async move {
            input.files.fetch([file]).await;
            input.files.read(file, &mut Vec::new()).map(|bytes| Arc::<str>::from(text::encoding::decode(bytes).text))
        }
    });
    let name = page().opened.input.files.path(file).to_owned();
    super::region(
        move || content.get(),
        move |content| match content {
            None => ().into_any(),
            Some(Err(problem)) => notice(Tone::Bad, problem.to_string()),
            Some(Ok(content)) => file_text(paths::file_name(&name).to_owned(), content),
        },
    )
}

fn file_text(name: String, content: Arc<str>) -> AnyView {
    let body = if content.len() <= MAX_PLAIN_BYTES {
        view! { <pre class="raw" tabindex="0">{content.to_string()}</pre> }.into_any()
    } else {
        let lines = content.lines().take(MAX_LINES).map(|line| line.chars().take(MAX_LINE_LENGTH).collect::<String>());
        let lines = Arc::new(Vec::from_iter(lines));
        block("raw long", virtual_list("Lines", move || Rows::of(lines.clone(), |line| span("text", line)), || None))
    };
    let shown_name = path(&name);
    pane((toolbar((shown_name, spacer(), action("Download", move || browser::save(&name, &content)))), body))
}
