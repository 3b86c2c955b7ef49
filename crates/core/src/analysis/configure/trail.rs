//! Follows a word back through variables and calls to the line that put it there.
//!
//! A trace shows arguments only expanded. With the file's text it is known which variables a command read. Without
//! it, a variable counts if its whole value stands in the command, and the answer is an inference.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::TraceScope;
use super::situation::{Situation, expanded};
use super::values::{Binding, IN_DOUBTFUL_BLOCK};
use super::words::{Reference, mentions, references, words_of};
use crate::analysis::certainty::Certainty;
use crate::formats::trace::CommandId;
use crate::formats::trace::replay::properties::Holder;
use crate::formats::trace::replay::variables::{Assignment, Operation, ScopeId, VariableId};

#[derive(Clone, Debug, PartialEq)]
pub struct Trail {
    /// From where the word was used to where it was written.
    pub steps: Vec<TrailStep>,
    /// Present where no command wrote it.
    pub outside: Option<Outside>,
    pub certainty: Certainty,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TrailStep {
    pub command: CommandId,
    /// The variable or the parameter into which the command put the word.
    pub variable: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Outside {
    /// The entry was given by `-D`, a preset or an earlier run.
    Cache(String),
    Environment(String),
}

const WITHOUT_TEXT: Certainty = Certainty::Inferred(
    "The value matches, but the file's text is not at hand to show that it was read. Pack with -D WITH_SOURCES=ON.",
);
const AMONG_SEVERAL: Certainty =
    Certainty::Inferred("The command reads several variables that hold the word. This follows the first.");
const COMPUTED: Certainty =
    Certainty::Inferred("The command's result is not traced, but nothing else there holds the word.");

/// One step back.
struct Lead {
    command: Option<CommandId>,
    variable: Option<String>,
    outside: Option<Outside>,
    certainty: Certainty,
}

pub struct TrailFinder<'a> {
    trace: TraceScope<'a>,
    situation: Situation<'a>,
}

impl Lead {
    fn to(command: CommandId, variable: &str, certainty: Certainty) -> Self {
        Self { command: Some(command), variable: Some(variable.to_owned()), outside: None, certainty }
    }

    fn to_command(command: CommandId) -> Self {
        Self { command: Some(command), variable: None, outside: None, certainty: Certainty::Recorded }
    }

    fn outside(outside: Outside) -> Self {
        Self { command: None, variable: None, outside: Some(outside), certainty: Certainty::Recorded }
    }

    fn at_most(self, certainty: Certainty) -> Self {
        Self { certainty: self.certainty.max(certainty), ..self }
    }
}

impl<'a> TrailFinder<'a> {
    pub fn new(trace: TraceScope<'a>) -> Self {
        Self { trace, situation: Situation::default() }
    }

    /// For a word among a command's arguments.
    pub fn of_argument(&self, command: CommandId, word: &str, situation: Situation<'a>) -> Trail {
        Self { situation, ..*self }.follow(Lead::to_command(command), word)
    }

    /// Nothing if the variable does not hold the word.
    pub fn of_variable(&self, name: &str, binding: Binding, word: &str) -> Option<Trail> {
        let value = self.trace.value(name, binding);
        let may_hold = value.text.as_ref().map_or(value.is_unknown(), |text| mentions(text, word));
        Some(self.follow(self.bringer(name, binding, word).filter(|_| may_hold)?, word))
    }

    fn follow(&self, first: Lead, word: &str) -> Trail {
        let mut trail = Trail { steps: Vec::new(), outside: None, certainty: Certainty::Recorded };
        let (mut next, mut word) = (Some(first), word);
        while let Some(Lead { command, variable, outside, certainty }) = next.take() {
            (trail.outside, trail.certainty) = (outside, trail.certainty.max(certainty));
            let Some(command) = command else { break };
            // A run of assignments that each repeat the last says no more than its first.
            if variable.is_some() && trail.steps.last().is_some_and(|last| last.variable == variable) {
                trail.steps.pop();
            }
            next = self.step_back(command, variable.as_deref(), word).filter(|lead| lead.command < Some(command));
            if let Some((call, rest)) = self.completing_call(command, word).filter(|_| next.is_none()) {
                (next, word) = (Some(Lead::to_command(call)), rest);
            }
            trail.steps.push(TrailStep { command, variable });
        }
        trail
    }

    /// For a flag written as `-W${name}`, the call that gave the parameter, and what it gave.
    fn completing_call<'w>(&self, command: CommandId, flag: &'w str) -> Option<(CommandId, &'w str)> {
        let text =
            self.trace.configure.written(command).filter(|_| flag.starts_with('-') && !flag.contains('='))?.arguments;
        text.split(|it: char| it.is_whitespace() || "\"();".contains(it)).filter(|_| !mentions(text, flag)).find_map(
            |token| {
                let (prefix, name) =
                    token.strip_suffix('}')?.split_once("${").filter(|(prefix, _)| !prefix.is_empty())?;
                let Binding::Parameter(call) = self.trace.binding_at(name, command) else { return None };
                flag.strip_prefix(prefix).filter(|rest| self.has_word(call, rest)).map(|rest| (call, rest))
            },
        )
    }

    /// Where a command got the word, unless it stands in its text. `assigned` is the variable that it wrote.
    fn step_back(&self, command: CommandId, assigned: Option<&str>, word: &str) -> Option<Lead> {
        let trace = self.trace;
        if trace.recording.is_cmake_s_own(command) {
            return self.within_cmake(command, assigned?, word);
        }
        let Some(written) = trace.configure.written(command) else {
            return self.by_value(command, assigned, word).map(|lead| lead.at_most(WITHOUT_TEXT));
        };
        // In `set(${lang}_FLAGS "${${lang}_FLAGS} -g")`, the trace has the name that the text leaves open.
        let first = written.arguments.split_whitespace().next().unwrap_or_default();
        let text = match assigned.filter(|_| first.contains("${") && trace.recording.name(command) == "set") {
            Some(name) => written.arguments.replace(first, name),
            None => written.arguments.to_owned(),
        };
        let read = references(&text, &|name| trace.value_at(name, command).text);
        let is_ruled_out = || {
            let is_decided = !self.situation.context.configuration.is_empty() && text.contains("$<");
            is_decided
                && !self.yields_through(None, &text, command, word)
                && self.giver_among(&read, &text, command, word).is_some()
        };
        if mentions(written.arguments, word) && !is_ruled_out() {
            // The word may stand here a second time.
            let reads_itself = |name: &&str| read.contains(&Reference::Variable((*name).to_owned()));
            return self.in_known_value(assigned.filter(reads_itself)?, command, word, |_| true);
        }
        let leads = read.iter().filter_map(|reference| match reference {
            Reference::Variable(name) => self.bringer(name, trace.binding_at(name, command), word),
            Reference::Cache(name) => self.bringer(name, trace.cache_binding(name, command), word),
            Reference::Environment(name) => self.in_environment(name, command, word),
            Reference::Unresolved => {
                self.by_value(command, assigned, word).map(|lead| lead.at_most(Certainty::Inferred(BY_COMPUTED_NAME)))
            }
        });
        // The command may also have put the word together, and a mere possibility must not displace that.
        let is_whole_argument = |name: &str| {
            let reference = format!("${{{name}}}");
            mentions(written.arguments, &reference) || read.len() == 1 && !written.arguments.contains(&reference)
        };
        let is_credible = |lead: &Lead| match (&lead.outside, &lead.variable) {
            (Some(Outside::Environment(name)), _) => mentions(written.arguments, &format!("$ENV{{{name}}}")),
            (_, Some(name)) if lead.certainty == COMPUTED => read.len() == 1 && is_whole_argument(name),
            _ => true,
        };
        let mut leads = Vec::from_iter(leads.filter(is_credible));
        let best = (0..leads.len()).min_by_key(|&at| (leads[at].certainty, leads[at].outside.is_some()))?;
        let best = leads.swap_remove(best);
        if !leads.iter().any(|rival| {
            rival.certainty <= best.certainty && (rival.command, &rival.outside) != (best.command, &best.outside)
        }) {
            return Some(best);
        }
        let giver = self.giver_among(&read, &text, command, word).filter(|_| self.passes_on_all_arguments(command));
        giver
            .and_then(|name| self.bringer(name, trace.binding_at(name, command), word))
            .or(Some(best.at_most(AMONG_SEVERAL)))
    }

    /// A function, or a command such as `string(REPLACE)`, can use one argument and drop another.
    fn passes_on_all_arguments(&self, command: CommandId) -> bool {
        let (name, mode) = (self.trace.recording.name(command), self.trace.recording.arguments(command).next());
        let is_adding = matches!(mode.as_deref(), Some("APPEND" | "PREPEND" | "CONCAT"));
        let is_plain = is_adding
            || matches!(name, "set" | "set_property" | "include_directories")
            || name.starts_with("target_")
            || name.starts_with("add_");
        is_plain && self.trace.definition_of(command).is_none()
    }

    /// The first variable that a command read through which the word arrives in this situation.
    fn giver_among<'r>(&self, read: &'r [Reference], text: &str, command: CommandId, word: &str) -> Option<&'r str> {
        read.iter().find_map(|reference| match reference {
            Reference::Variable(name) if self.yields_through(Some(name), text, command, word) => Some(name.as_str()),
            _ => None,
        })
    }

    /// Whether the command would yield the word if only this variable held it, or if only its own text did.
    fn yields_through(&self, variable: Option<&str>, text: &str, command: CommandId, word: &str) -> bool {
        let value_of = |name: &str| match self.trace.value_at(name, command).text.unwrap_or_default() {
            value if variable == Some(name) => value,
            value => value.replace(word, ""),
        };
        let text = if variable.is_some() && mentions(text, word) { &text.replace(word, "") } else { text };
        self.situation.yields(&expanded(text, &value_of), word)
    }

    fn in_environment(&self, name: &str, command: CommandId, word: &str) -> Option<Lead> {
        let (variables, key) = (self.trace.variables, format!("ENV{{{name}}}"));
        match variables.find(&key).and_then(|variable| variables.last_seen(variable, ScopeId::ENVIRONMENT, command)) {
            Some(assignment) => self.bringer(&key, Binding::Assigned(assignment), word),
            None => Some(Lead::outside(Outside::Environment(name.to_owned()))),
        }
    }

    /// CMake's modules are never packed, but how they fill the flags variables is documented.
    fn within_cmake(&self, command: CommandId, assigned: &str, word: &str) -> Option<Lead> {
        let recording = self.trace.recording;
        let module = recording.module_name(recording.site(command).file)?;
        if module == "CMakeInitializeConfigs.cmake" {
            let initial = format!("{assigned}_INIT");
            return self.bringer(&initial, self.trace.binding_at(&initial, command), word);
        }
        let is_language_setup = module.ends_with("Information.cmake") || module == "CMakeCommonLanguageInclude.cmake";
        self.in_known_value(assigned, command, word, |_| true).or_else(|| {
            let name =
                match assigned.strip_prefix("CMAKE_")?.strip_suffix("_FLAGS_INIT").filter(|_| is_language_setup)? {
                    "EXE_LINKER" | "SHARED_LINKER" | "MODULE_LINKER" => "LDFLAGS".to_owned(),
                    "Fortran" => "FFLAGS".to_owned(),
                    language => format!("{}FLAGS", language.to_ascii_uppercase()),
                };
            self.in_environment(&name, command, word)
        })
    }

    fn in_known_value(&self, name: &str, command: CommandId, word: &str, fits: impl Fn(&str) -> bool) -> Option<Lead> {
        let binding = self.trace.binding_at(name, command);
        let value = self.trace.value(name, binding).text?;
        (mentions(&value, word) && fits(value.trim())).then(|| self.bringer(name, binding, word))?
    }

    /// The variable or the call whose value stands in the command, where its text does not tell.
    fn by_value(&self, command: CommandId, assigned: Option<&str>, word: &str) -> Option<Lead> {
        let trace = self.trace;
        let arguments = Vec::from_iter(trace.recording.arguments(command));
        let stands_here = |value: &str| arguments.iter().any(|argument| argument.contains(value));
        let is_repeated = |value: &str| stands_here(value) || value.contains(trace.stated_value(command).trim());
        if let Some(lead) = assigned.and_then(|name| self.in_known_value(name, command, word, is_repeated)) {
            return Some(lead);
        }
        let known = self.holders().get(&key_of(word));
        // A target's name is in many variables by chance.
        let is_telling = |value: &str| value != word || trace.properties.find_target(word, 0).is_none();
        let names = known.into_iter().flatten().map(|&variable| trace.variables.name(variable));
        let fitting = names.filter(|name| !name.starts_with("CMAKE_REQUIRED_")).filter_map(|name| {
            let length = std::cell::Cell::new(0);
            let fits = |value: &str| {
                length.set(value.len());
                stands_here(value) && is_telling(value)
            };
            self.in_known_value(name, command, word, fits).map(|lead| (length.get(), lead))
        });
        let call = trace
            .recording
            .caller(command)
            .filter(|&call| trace.definition_of(call).is_some() && self.has_word(call, word));
        let of_call = call.map(|call| (word.len(), Lead::to_command(call)));
        let best = fitting.chain(of_call).max_by_key(|(length, lead)| (*length, lead.command)).map(|(_, lead)| lead);
        // An edit such as list(FILTER) leaves a value unknown, which can then only be followed by the word.
        best.or_else(|| {
            let names = known.into_iter().flatten().map(|&variable| trace.variables.name(variable));
            let unknown = names.filter(|name| is_telling(word) && trace.value_at(name, command).is_unknown());
            let leads = unknown.filter_map(|name| self.bringer(name, trace.binding_at(name, command), word));
            leads.filter(|lead| lead.certainty == Certainty::Recorded).max_by_key(|lead| lead.command)
        })
    }

    fn holders(&self) -> &FxHashMap<u32, Vec<VariableId>> {
        self.trace.configure.holders_of_words.get_or_init(|| {
            let (recording, mut holders) = (self.trace.recording, FxHashMap::<u32, Vec<VariableId>>::default());
            let mut is_seen = vec![false; recording.count()];
            for assignment in self.trace.variables.by_variable().flatten() {
                let states_words =
                    !matches!(assignment.operation, Operation::Opaque | Operation::Unset | Operation::Loop);
                let is_new = states_words
                    && !std::mem::replace(&mut is_seen[recording.arguments_number(assignment.command)], true);
                if !is_new || recording.is_cmake_s_own(assignment.command) {
                    continue;
                }
                for argument in recording.arguments(assignment.command).skip(1) {
                    for word in words_of(&argument) {
                        let known = holders.entry(key_of(word)).or_default();
                        known.extend((known.last() != Some(&assignment.variable)).then_some(assignment.variable));
                    }
                }
            }
            holders
        })
    }

    fn has_word(&self, command: CommandId, word: &str) -> bool {
        self.trace.recording.arguments(command).any(|argument| mentions(&argument, word))
    }

    /// The command that put the word into a variable's present value.
    fn bringer(&self, name: &str, binding: Binding, word: &str) -> Option<Lead> {
        let mut search = Search { pending: vec![(name.to_owned(), binding)], appended: None, possible: None };
        let mut seen = FxHashSet::default();
        while let Some((name, binding)) = search.pending.pop() {
            let found = match binding {
                Binding::Unset => None,
                Binding::Given => self.in_cache(&name, word),
                Binding::Parameter(call) => self.has_word(call, word).then(|| Lead::to_command(call)),
                Binding::Assigned(it) if !seen.insert((it.variable, it.scope, it.command)) => None,
                Binding::Assigned(assignment) => self.examine(&name, assignment, word, &mut search),
            };
            if found.is_some() {
                return found;
            }
        }
        search.appended.or(search.possible)
    }

    fn in_cache(&self, name: &str, word: &str) -> Option<Lead> {
        mentions(self.trace.final_cache_value(name)?, word).then(|| Lead::outside(Outside::Cache(name.to_owned())))
    }

    /// Returns a lead if the assignment settles the matter, and otherwise notes where to look next.
    fn examine(&self, name: &str, assignment: Assignment, word: &str, search: &mut Search) -> Option<Lead> {
        let (trace, command) = (self.trace, assignment.command);
        let certainty = if assignment.is_scope_in_doubt { IN_DOUBTFUL_BLOCK } else { Certainty::Recorded };
        let here = || Lead::to(command, name, certainty);
        let mut arguments = trace.recording.arguments(command);
        match assignment.operation {
            Operation::Unset => {}
            Operation::Set | Operation::Force => return mentions(&trace.stated_value(command), word).then(here),
            Operation::Declare | Operation::Find => {
                let value = trace.value(name, Binding::Assigned(assignment));
                let Some(text) = value.text else { return search.note_possible(here()) };
                let is_own =
                    assignment.operation == Operation::Find || text.trim() == trace.stated_value(command).trim();
                return if is_own { mentions(&text, word).then(here) } else { self.in_cache(name, word) };
            }
            Operation::Propagate => search.pending.push((name.to_owned(), trace.binding_read_by(assignment))),
            Operation::Edit => {
                let mode = arguments.next().unwrap_or_default();
                let is_given = arguments.skip(1).any(|argument| mentions(&argument, word));
                match &*mode {
                    "APPEND" | "PREPEND" | "INSERT" if is_given => search.appended = Some(here()),
                    "REMOVE_ITEM" if is_given => return None,
                    // These may have taken the word out before it was added again.
                    "FILTER" | "REMOVE_AT" | "POP_BACK" | "POP_FRONT" | "TRANSFORM" if search.appended.is_some() => {
                        return None;
                    }
                    "TRANSFORM" => _ = search.note_possible(here()),
                    _ => {}
                }
                search.pending.push((name.to_owned(), trace.binding_read_by(assignment)));
            }
            Operation::Loop if self.has_word(command, word) => return Some(here()),
            Operation::Loop => {
                let lists = arguments
                    .skip_while(|argument| argument != "LISTS")
                    .skip(1)
                    .take_while(|argument| argument != "ITEMS");
                search
                    .pending
                    .extend(lists.map(|list| (list.to_string(), trace.binding(&list, assignment.scope, command))));
            }
            Operation::Derive => {
                return self.examine_derived(name, assignment, word, search).map(|lead| lead.at_most(certainty));
            }
            Operation::Opaque => return search.note_possible(here()),
        }
        None
    }

    fn examine_derived(&self, name: &str, assignment: Assignment, word: &str, search: &mut Search) -> Option<Lead> {
        let (trace, command) = (self.trace, assignment.command);
        let here = Lead::to(command, name, Certainty::Recorded);
        if let Some(text) = trace.value(name, Binding::Assigned(assignment)).text {
            return mentions(&text, word).then_some(here);
        }
        let arguments = Vec::from_iter(trace.recording.arguments(command));
        let arguments = Vec::from_iter(arguments.iter().map(|argument| &**argument));
        let directory = trace.directory_at(command);
        let of_target = |target: &str| trace.properties.find_target(target, directory).map(Holder::Target);
        let property = match (trace.recording.name(command), &arguments[..]) {
            ("list", [_, source, ..]) | ("cmake_parse_arguments", ["PARSE_ARGV", source, ..]) => {
                let source = if arguments[0] == "PARSE_ARGV" { "ARGV" } else { source };
                search.pending.push((source.to_owned(), trace.binding(source, assignment.scope, command)));
                return if arguments[0] == "TRANSFORM" { search.note_possible(here) } else { None };
            }
            ("cmake_parse_arguments", _) => return self.has_word(command, word).then_some(here),
            ("get_target_property", [_, target, property])
            | ("get_property", [_, "TARGET", target, "PROPERTY", property]) => of_target(target).zip(Some(*property)),
            ("get_property", [_, "GLOBAL", "PROPERTY", property]) => Some((Holder::Global, *property)),
            ("get_directory_property", [_, property]) | ("get_property", [_, "DIRECTORY", "PROPERTY", property]) => {
                Some((Holder::Directory(directory), *property))
            }
            // An earlier value may have lost the word here, so a later addition goes first.
            _ if self.has_word(command, word) && search.appended.is_none() => return Some(here),
            _ => None,
        };
        let changes =
            property.map(|(holder, property)| trace.effective_changes(holder, property, command)).unwrap_or_default();
        match changes.iter().find(|change| change.values(trace.recording).iter().any(|value| mentions(value, word))) {
            Some(change) => Some(Lead::to_command(change.command)),
            None if property.is_some() => None,
            None => search.note_possible(here),
        }
    }
}

/// A define is the same word with and without its option.
fn key_of(word: &str) -> u32 {
    FxBuildHasher.hash_one(word.trim_start_matches("-D")) as u32
}

const BY_COMPUTED_NAME: &str = "The command reads a variable by a computed name, and this one's value matches.";

struct Search {
    pending: Vec<(String, Binding)>,
    /// The earliest command so far that added the word.
    appended: Option<Lead>,
    /// A command with an unknown result.
    possible: Option<Lead>,
}

impl Search {
    fn note_possible(&mut self, lead: Lead) -> Option<Lead> {
        self.possible.get_or_insert(lead.at_most(COMPUTED));
        None
    }
}
