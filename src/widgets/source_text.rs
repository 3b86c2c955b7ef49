//! CMake source where the input has it, and links to it where it lives.

use std::sync::Arc;

use cmake_reply_core::cmake_source::{self, Line, Token};
use cmake_reply_core::configure_log::Call;
use cmake_reply_core::kinds;
use cmake_reply_core::link_template::{self, SAFE_SCHEMES};
use leptos::prelude::*;

use super::{Tone, action, badge, block, hint, line, span};
use crate::state::app::app;
use crate::state::page::page;
use crate::{browser, frame};

const MAX_COMMAND_LINES: usize = 8;
const MAX_SPANS: usize = 200;
const TEMPLATES: [&str; 3] = [
    "vscode://file/{path}:{line}",
    "idea://open?file={path}&line={line}",
    "https://github.com/OWNER/REPOSITORY/blob/main/{relative}#L{line}",
];

pub struct SourceText {
    text: Arc<str>,
    lines: Vec<Line>,
}

impl SourceText {
    pub fn of(file: &str) -> Option<Self> {
        let text = page().evidence().document_at(&kinds::SOURCES, file)?.text.clone();
        Some(Self { lines: cmake_source::highlight(text.trim_end()), text })
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn has_command(&self, line: u32, command: &str) -> bool {
        cmake_source::has_command(&self.text, &self.lines, line, command)
    }

    pub fn line(&self, position: usize) -> AnyView {
        let spans = self.lines[position].spans.iter().take(MAX_SPANS).map(|(token, range)| {
            let class = match token {
                Token::Plain => "",
                Token::Command => "token-command",
                Token::Keyword => "token-keyword",
                Token::Variable => "token-variable",
                Token::Text => "token-text",
                Token::Comment => "token-comment",
            };
            span(class, &self.text[range.clone()])
        });
        view! { <span class="text source">{spans.collect_view()}</span> }.into_any()
    }
}

/// The lines of a call, if its file is at hand.
pub fn command_text(call: &Call) -> Option<AnyView> {
    let (number, source) = (call.line?, SourceText::of(&call.file)?);
    if !source.has_command(number, &call.command) {
        return Some(hint("The file has changed since CMake read it: this line no longer holds that command."));
    }
    let lines = cmake_source::command_lines(&source.lines, number);
    let more = (lines.len() > MAX_COMMAND_LINES).then(|| line(span("line-number", "…")));
    let shown = lines
        .take(MAX_COMMAND_LINES)
        .map(|position| line((span("line-number", (position + 1).to_string()), source.line(position))));
    Some(block("snippet", (shown.collect_view(), more)))
}

pub fn editor_link(file: &str, line: Option<u32>) -> AnyView {
    let (page, file) = (page(), file.to_owned());
    let link = move || {
        let href = link_template::link(&app().link_template.read(), page.build(), &file, line)?;
        let tab = href.starts_with("http").then_some("_blank");
        Some(view! { <a class="whole" href=href target=tab rel="noreferrer">"Open ↗"</a> })
    };
    link.into_any()
}

/// The link template, and a way to add the sources where they are missing.
pub fn source_tools() -> AnyView {
    let template = app().link_template;
    let change = move |event| {
        template.set(event_target_value(&event).trim().to_owned());
        browser::set_preference("link-template", &template.read_untracked());
    };
    let refusal = move || {
        let is_refused = !template.read().is_empty() && !link_template::is_safe(&template.read());
        is_refused.then(|| badge(Tone::Bad, "scheme not allowed", &format!("Allowed: {}", SAFE_SCHEMES.join(", "))))
    };
    view! {
        {(!page().evidence().has(&kinds::SOURCES)).then(|| action("Add the source folder", || frame::pick("open-folder")))}
        <label class="field template" title="Turns frames into links. It can hold {path}, {relative} and {line}.">
            "Link template"
            <input type="text" class="mono" list="templates" spellcheck="false" placeholder=TEMPLATES[0] prop:value=move || template.get() on:change=change />
        </label>
        <datalist id="templates">{TEMPLATES.map(|example| view! { <option value=example></option> }).collect_view()}</datalist>
        {refusal}
    }
    .into_any()
}
