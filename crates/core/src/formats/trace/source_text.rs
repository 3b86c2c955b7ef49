//! The source text of the traced files. It shows what a trace leaves out: which variables a command read, which
//! arguments were quoted, and where a block ends.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::recording::{CommandId, FileId, Recording};
use super::template::Template;
use crate::formats::cmake_commands::{self, Command};

/// Indexed by file.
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
    /// The bytes from the command's name to its closing parenthesis.
    span: Range<usize>,
    templates: OnceLock<Vec<Template>>,
}

#[derive(Clone, Copy)]
pub struct WrittenCommand<'a> {
    /// The arguments without their quotes, joined by spaces.
    pub arguments: &'a str,
    /// This command and those after it in the file.
    rest: &'a [Parsed],
    source: &'a str,
}

/// A command in a file, whether or not it ran.
#[derive(Clone, Copy)]
pub struct SourceCommand<'a> {
    pub file: FileId,
    pub line: u32,
    /// In lower case.
    pub name: &'a str,
    /// The arguments without their quotes, joined by spaces.
    pub arguments: &'a str,
    /// From its name to its closing parenthesis.
    source: &'a str,
}

impl<'a> SourceCommand<'a> {
    /// The command on one line, with its quotes but without comments.
    pub fn as_written(&self) -> String {
        let spans = cmake_commands::commands(self.source).into_iter().flat_map(|command| command.argument_spans);
        format!("{}({})", self.name, Vec::from_iter(spans.map(|span| &self.source[span])).join(" "))
    }

    pub fn first_argument(&self) -> &'a str {
        self.arguments.split(' ').next().unwrap_or_default()
    }
}

impl SourceTexts {
    /// `text_of` is given each path in the form that a reply uses.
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

    pub fn source_commands(&self, file: FileId) -> impl Iterator<Item = SourceCommand<'_>> {
        let commands = self.parsed(file).unwrap_or_default().iter();
        let text = self.text(file).map_or("", |text| text);
        commands.map(move |it| SourceCommand {
            file,
            line: it.lines.start,
            name: &it.name,
            arguments: &it.arguments,
            source: &text[it.span.clone()],
        })
    }

    pub(super) fn command(&self, recording: &Recording, command: CommandId) -> Option<WrittenCommand<'_>> {
        let site = recording.site(command);
        let all = self.parsed(site.file)?;
        let rest = &all[all.partition_point(|parsed| parsed.lines.start < site.line)..];
        let first =
            rest.first().filter(|first| first.lines.start == site.line && first.name == recording.name(command))?;
        Some(WrittenCommand { arguments: &first.arguments, rest, source: self.text(site.file)? })
    }

    /// Whether each argument of a command was quoted. Returns `None` without the file's text.
    pub fn quoting(&self, recording: &Recording, command: CommandId) -> Option<Vec<bool>> {
        let templates = self.command(recording, command)?.templates();
        let is_same_command = templates.len() == recording.arguments(command).count();
        is_same_command.then(|| templates.iter().map(|template| template.is_quoted).collect())
    }

    fn parsed(&self, file: FileId) -> Option<&[Parsed]> {
        let source = self.0.get(file.index())?.as_ref()?;
        Some(source.commands.get_or_init(|| parse(&source.text)))
    }
}

impl<'a> WrittenCommand<'a> {
    /// The name and the line of the command that follows this one in the file.
    pub fn following(self) -> Option<(&'a str, u32)> {
        self.rest.get(1).map(|next| (next.name.as_str(), next.lines.start))
    }

    /// One template for each argument. They are made on demand, since most commands are never asked about.
    pub fn templates(self) -> &'a [Template] {
        self.rest[0].templates.get_or_init(|| {
            let text = &self.source[self.rest[0].span.clone()];
            let Some(command) = cmake_commands::commands(text).pop() else { return Vec::new() };
            let arguments = command.argument_spans.into_iter().zip(command.arguments);
            arguments.map(|(span, plain)| Template::new(&text[span], &plain)).collect()
        })
    }

    /// The line of the next command named in `closers`, skipping nested constructs that start with `opener`.
    /// The first entry of `closers` must be the command that ends the construct.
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
    let parsed = |Command { name, arguments, line, span, .. }: Command| {
        let lines = line..line + text[span.clone()].lines().count() as u32;
        Parsed { lines, name, arguments: arguments.join(" "), span, templates: OnceLock::new() }
    };
    cmake_commands::commands(text).into_iter().map(parsed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_as_written_keeps_its_quotes() {
        let source = "SET(SHARED \"\" CACHE BOOL # why\n    \"Only shared libraries\" FORCE)";
        let command = SourceCommand { file: FileId(0), line: 1, name: "set", arguments: "", source };
        assert_eq!(command.as_written(), r#"set(SHARED "" CACHE BOOL "Only shared libraries" FORCE)"#);
    }
}
