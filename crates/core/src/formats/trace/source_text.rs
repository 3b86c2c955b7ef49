//! The text of the traced files, which tells what a trace does not: the variables that a command read, and where a
//! block ends.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::recording::{CommandId, FileId, Recording};
use crate::formats::cmake_commands::{self, Command};

/// By file.
#[derive(Default)]
pub struct SourceTexts(Vec<Option<SourceText>>);

struct SourceText {
    text: Arc<str>,
    commands: OnceLock<Vec<Parsed>>,
}

struct Parsed {
    lines: Range<u32>,
    name: String,
    arguments: String,
}

#[derive(Clone, Copy)]
pub struct WrittenCommand<'a> {
    /// Joined by spaces, without their quotes.
    pub arguments: &'a str,
    /// This command and those after it in the file.
    rest: &'a [Parsed],
}

impl SourceTexts {
    /// `text_of` takes a path as a reply spells it.
    pub fn new(recording: &Recording, text_of: &dyn Fn(&str) -> Option<Arc<str>>) -> Self {
        let source = |file| Some(SourceText { text: text_of(recording.path(file))?, commands: OnceLock::new() });
        Self(recording.files().map(source).collect())
    }

    pub fn text(&self, file: FileId) -> Option<&Arc<str>> {
        Some(&self.0.get(file.index())?.as_ref()?.text)
    }

    /// The lines of each command in a file, with its name.
    pub fn commands_in(&self, file: FileId) -> impl Iterator<Item = (Range<u32>, &str)> {
        self.parsed(file).unwrap_or_default().iter().map(|command| (command.lines.clone(), command.name.as_str()))
    }

    pub(super) fn command(&self, recording: &Recording, command: CommandId) -> Option<WrittenCommand<'_>> {
        let site = recording.site(command);
        let all = self.parsed(site.file)?;
        let rest = &all[all.partition_point(|parsed| parsed.lines.start < site.line)..];
        let first =
            rest.first().filter(|first| first.lines.start == site.line && first.name == recording.name(command))?;
        Some(WrittenCommand { arguments: &first.arguments, rest })
    }

    fn parsed(&self, file: FileId) -> Option<&[Parsed]> {
        let source = self.0.get(file.index())?.as_ref()?;
        Some(source.commands.get_or_init(|| parse(&source.text)))
    }
}

impl WrittenCommand<'_> {
    /// The line of the first of `closers` after this command that no `opener` in between accounts for.
    /// The first of `closers` is the one that ends the construct.
    pub fn closing_line(self, opener: &str, closers: &[&str]) -> Option<u32> {
        let mut depth = 0usize;
        for command in &self.rest[1..] {
            match command.name.as_str() {
                name if depth == 0 && closers.contains(&name) => return Some(command.lines.start),
                name if name == opener => depth += 1,
                name if name == closers[0] => depth -= 1,
                _ => {}
            }
        }
        None
    }
}

fn parse(text: &str) -> Vec<Parsed> {
    let parsed = |Command { name, arguments, line, span }: Command| {
        let lines = line..line + text[span].lines().count() as u32;
        Parsed { lines, name, arguments: arguments.join(" ") }
    };
    cmake_commands::commands(text).into_iter().map(parsed).collect()
}
