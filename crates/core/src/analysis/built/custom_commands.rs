//! Tells which targets may depend on a file otherwise than by compiling it: through a command, a property or a tool.

use crate::analysis::Scope;
use crate::analysis::configure::TraceScope;
use crate::model::{Target, TargetId, TargetKind};
use crate::text::paths;

/// Whether it has a custom command. CMake lists one as a source that ends in `.rule`.
pub(super) fn generates(scope: Scope, target: &Target) -> bool {
    !target.is_generator_provided && target.sources.iter().any(|source| scope.build[source.path].ends_with(".rule"))
}

/// Qt's tools find their inputs by themselves: forms, resources and the files that those name.
pub(super) fn has_qt_tools(scope: Scope, target: &Target) -> bool {
    target.sources.iter().any(|source| scope.build[source.path].contains("_autogen/"))
}

/// A linker script, a forced include or a prebuilt library stands only on a command line.
pub(super) fn names_in_commands(scope: Scope, target: &Target, name: &str) -> bool {
    let compiling = target.compile_groups.iter().flat_map(|it| it.fragments.iter().chain(&it.precompile_headers));
    let linking = target.step().into_iter().flat_map(|step| &step.fragments).map(|fragment| &fragment.item);
    compiling.chain(linking).any(|item| has_word(&scope.build[item.text], name))
}

fn has_word(text: &str, name: &str) -> bool {
    let is_of_a_name = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    text.match_indices(name).any(|(at, _)| {
        let before = text[..at].strip_suffix("-T").unwrap_or(&text[..at]);
        !name.is_empty() && !before.ends_with(is_of_a_name) && !text[at + name.len()..].starts_with(is_of_a_name)
    })
}

/// Whether a custom command names the file or a folder of it, or has inputs that no command names.
pub(super) fn may_feed_a_command(trace: TraceScope, path: &str) -> bool {
    let recording = trace.recording;
    let folders = path.match_indices('/').map(|(slash, _)| &path[..slash]);
    let folders = Vec::from_iter(folders.filter(|folder| folder.len() > recording.source_root().len()));
    let names_it = |argument: &str| {
        let names_folder = |folder: &&str| argument.split(';').any(|word| word.trim_end_matches('/').ends_with(folder));
        has_word(argument, paths::file_name(path)) || folders.iter().any(names_folder)
    };
    let commands = recording.runs_of(&["add_custom_command", "add_custom_target"]);
    let mut arguments = commands.flat_map(|command| recording.arguments(command));
    arguments.any(|argument| ["DEPFILE", "IMPLICIT_DEPENDS"].contains(&&*argument) || names_it(&argument))
}

/// A custom target's own command runs in every build, and so need not declare what it reads.
pub(super) fn always_runs(trace: TraceScope, scope: Scope, target: &Target) -> bool {
    let creation =
        trace.properties.built_target(&scope.build[target.name]).map(|at| trace.properties.targets[at].created_by);
    let has_command = |command| {
        let words = Vec::from_iter(trace.recording.arguments(command).skip(1).filter(|word| word != "ALL"));
        let is_keyword = |word: &str| word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
        trace.recording.is_cmake_s_own(command)
            || words.iter().any(|word| word == "COMMAND")
            || words.first().is_some_and(|it| !is_keyword(it))
    };
    target.kind == TargetKind::Utility && creation.is_none_or(has_command)
}

/// The targets that `LINK_DEPENDS`, `OBJECT_DEPENDS` or the like may tie to the file.
pub(super) fn tied_by_property(trace: TraceScope, scope: Scope, path: &str) -> Vec<TargetId> {
    let mut tied = Vec::new();
    for command in trace.recording.runs_of(&["set_property", "set_target_properties", "set_source_files_properties"]) {
        let arguments = || trace.recording.arguments(command);
        if !arguments().may_hold("_DEPENDS") || !arguments().any(|it| has_word(&it, paths::file_name(path))) {
            continue;
        }
        let words = Vec::from_iter(arguments().items());
        let is_named = |target: &Target| {
            let sources = target.sources.iter().map(|source| paths::file_name(&scope.build[source.path]));
            sources.chain([&scope.build[target.name]]).any(|name| words.iter().any(|it| paths::file_name(it) == name))
        };
        let named = Vec::from_iter(scope.config.targets().filter(|(_, target)| is_named(target)).map(|(id, _)| id));
        // What is passed on reaches targets that the command does not name.
        let is_open = named.is_empty() || arguments().may_hold("INTERFACE_");
        tied.extend(scope.config.targets().map(|(id, _)| id).filter(|id| is_open || named.contains(id)));
    }
    tied
}
