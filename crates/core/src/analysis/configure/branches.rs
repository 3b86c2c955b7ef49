//! Uses the text of the CMake files to find the lines that did not run, and the conditions that enclose a line.

use rustc_hash::FxHashMap;

use super::TraceScope;
use super::explanation::{CitedLine, Phrase, code};
use crate::formats::trace::{CommandId, FileId, SourceCommand};

/// An `if` or a function definition that is still open at some line.
enum Enclosure<'a> {
    /// The `if`, and each `elseif` and `else` up to the branch that contains the line.
    Branches(Vec<SourceCommand<'a>>),
    Definition(&'a str),
}

/// The search for a blocking condition follows at most this many functions that were never called.
const MAX_UNCALLED_FUNCTIONS: usize = 4;

impl<'a> TraceScope<'a> {
    fn last_run(self, command: &SourceCommand) -> Option<CommandId> {
        let runs = self.configure.observations.last_runs.get_or_init(|| {
            let sites = self.recording.sites().iter().zip(self.recording.last_runs());
            FxHashMap::from_iter(sites.filter_map(|(site, run)| Some(((site.file, site.line), run?))))
        });
        runs.get(&(command.file, command.line)).copied()
    }

    /// The commands that never ran, among those in the files that contain `text` and that pass `is_wanted`.
    pub fn skipped_commands(self, text: &str, is_wanted: &dyn Fn(&SourceCommand) -> bool) -> Vec<SourceCommand<'a>> {
        let (sources, mut skipped) = (&self.configure.sources, Vec::new());
        for file in self.recording.files().filter(|&file| sources.text(file).is_some_and(|it| it.contains(text))) {
            skipped.extend(sources.source_commands(file).filter(|it| is_wanted(it) && self.last_run(it).is_none()));
        }
        skipped
    }

    fn enclosures(self, file: FileId, line: u32) -> Vec<Enclosure<'a>> {
        let mut open = Vec::new();
        for command in self.configure.sources.source_commands(file).take_while(|command| command.line < line) {
            match (command.name, open.last_mut()) {
                ("if", _) => open.push(Enclosure::Branches(vec![command])),
                ("elseif" | "else", Some(Enclosure::Branches(heads))) => heads.push(command),
                ("function" | "macro", _) => open.push(Enclosure::Definition(command.first_argument())),
                ("endif" | "endfunction" | "endmacro", _) => drop(open.pop()),
                _ => {}
            }
        }
        open
    }

    /// The condition that kept a command from running. It was false, or it was true and chose an earlier branch.
    pub fn blocker_of(self, skipped: &SourceCommand<'a>) -> Option<CommandId> {
        let mut skipped = *skipped;
        for _ in 0..MAX_UNCALLED_FUNCTIONS {
            let mut function = None;
            for enclosure in self.enclosures(skipped.file, skipped.line).into_iter().rev() {
                let heads = match enclosure {
                    Enclosure::Branches(heads) => heads,
                    Enclosure::Definition(name) => {
                        function = Some(name);
                        break;
                    }
                };
                let Some((head, run)) = heads.iter().rev().find_map(|head| Some((head, self.last_run(head)?))) else {
                    continue;
                };
                let is_own_branch = heads.last().is_some_and(|last| last.line == head.line) && skipped.name != "elseif";
                let was_entered = is_own_branch && (head.name == "else" || self.recorded_result(run) == Some(true));
                return if was_entered { None } else { Some(run) };
            }
            let name = function?;
            if self.recording.has_command(&name.to_ascii_lowercase()) {
                return None;
            }
            skipped = *self.skipped_commands(name, &|call| call.name.eq_ignore_ascii_case(name)).first()?;
        }
        None
    }

    /// The conditions of the innermost `if` around a command, up to the branch in which it ran.
    pub fn guards_of(self, command: CommandId) -> Vec<CommandId> {
        let (recording, site) = (self.recording, self.recording.site(command));
        let Some(Enclosure::Branches(heads)) = self.enclosures(site.file, site.line).pop() else { return Vec::new() };
        let start = recording.caller(command).map_or(0, |caller| caller.index() + 1);
        let mut earlier = (start..command.index()).rev().map(CommandId::new);
        let mut guards = Vec::new();
        for head in heads.iter().rev().filter(|head| head.name != "else") {
            guards.extend(earlier.find(|&run| {
                let at = recording.site(run);
                at.line == head.line && at.file == site.file && recording.caller(run) == recording.caller(command)
            }));
        }
        guards
    }

    /// The commands that a condition skipped: its own branch if it was false, and the later branches if it was true.
    pub fn skipped_by(self, condition: CommandId) -> Vec<SourceCommand<'a>> {
        let site = self.recording.site(condition);
        let lines = || {
            let written = self.configure.written(condition).filter(|_| self.recording.name(condition) != "while")?;
            let branch_end = written.closing_line("if", &["endif", "elseif", "else"])?;
            match self.recorded_result(condition)? {
                true => Some(branch_end..written.closing_line("if", &["endif"])?),
                false => Some(site.line + 1..branch_end),
            }
        };
        let Some(lines) = lines() else { return Vec::new() };
        let is_control_flow = |name: &str| name.starts_with("end") || matches!(name, "if" | "elseif" | "else");
        let commands = self.configure.sources.source_commands(site.file);
        commands.filter(|command| lines.contains(&command.line) && !is_control_flow(command.name)).collect()
    }

    pub fn cite(self, command: &SourceCommand) -> Option<CitedLine> {
        Some(CitedLine::Written { file: self.recording.path(command.file).to_owned(), line: command.line })
    }
}

/// The command as it is written, for use in a sentence.
pub fn as_written(command: &SourceCommand) -> Phrase {
    code(&command.as_written())
}
