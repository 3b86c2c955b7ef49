//! Names every target that changed files may affect. People skip tests on its word, so a doubt widens the answer.
//!
//! It starts from what `rebuild` predicts, and adds what neither the reply nor the build's records can rule out.

use std::collections::BTreeSet;

use super::changed_files::{ChangedFile, FileKind, Locator};
use super::rebuild::{rebuild, with_consumers};
use super::remarks::why_no_reads;
use crate::analysis::Scope;
use crate::analysis::browsing::sources;
use crate::analysis::configure::TraceScope;
use crate::analysis::graph::{EdgeKind, Graph, impact};
use crate::analysis::lists::filter::by_name;
use crate::model::{Target, TargetId, TargetKind};
use crate::text::{count, paths};

pub struct Affected {
    /// Libraries and programs, by name.
    pub targets: Vec<TargetId>,
    /// They stand apart, because building one can do anything, such as deploy or flash.
    pub custom_targets: Vec<TargetId>,
    pub doubts: Vec<Doubt>,
}

/// Why the answer is wider or narrower than one might think.
pub struct Doubt {
    /// Empty where it is about the build.
    pub files: Vec<String>,
    pub reason: String,
}

/// The files are absolute, or relative to the source directory.
pub fn affected(scope: Scope, graph: &Graph, files: &[&str]) -> Affected {
    let mut search = Search { scope, graph, changed: BTreeSet::new(), generating: BTreeSet::new(), doubts: Vec::new() };
    let (locator, built) = (Locator::new(scope), scope.built());
    let files = Vec::from_iter(files.iter().flat_map(|&given| locator.locate(given)));
    let paths = Vec::from_iter(files.iter().map(|file| file.path.as_str()));
    let predicted = rebuild(scope, graph, &built.reads, &built.times, &paths);
    search.changed.extend(predicted.targets.iter().map(|rebuilt| rebuilt.target));
    files.iter().for_each(|file| search.widen_for(file));
    if !files.is_empty() {
        search.add_unreadable_targets();
    }
    search.spread();

    let is_buildable = |target: &Target| !target.is_abstract && !target.is_imported && !target.is_generator_provided;
    let mut all = Vec::from_iter(search.changed.into_iter().filter(|&id| is_buildable(scope.target(id))));
    all.sort_by(|&a, &b| by_name(scope.name(a), scope.name(b)));
    let (custom_targets, targets) = all.into_iter().partition(|&id| scope.target(id).kind == TargetKind::Utility);
    Affected { targets, custom_targets, doubts: search.doubts }
}

struct Search<'a> {
    scope: Scope<'a>,
    graph: &'a Graph,
    changed: BTreeSet<TargetId>,
    /// Those whose custom commands may run again. What they write can be read by anything downstream.
    generating: BTreeSet<TargetId>,
    doubts: Vec<Doubt>,
}

impl Search<'_> {
    fn widen_for(&mut self, file: &ChangedFile) {
        let scope = self.scope;
        if file.is_by_ending {
            self.doubt(file, format!("The build has no file of that path, so it is taken for {}.", file.path));
        }
        if let FileKind::OfCMake(reason) = file.kind {
            self.changed.extend(self.targets_where(&|_| true));
            return self.doubt(file, format!("{reason}, so every target is affected."));
        }
        // A reply does not show which source a unity build includes, nor what a listed file is good for.
        let listers = sources::uses(scope, &file.path).into_iter().map(|(target, _)| target);
        let listers = Vec::from_iter(listers);
        let is_known_to_compiles = scope.built().reads.find(scope.build, &file.path).is_some();
        if !(is_known_to_compiles && file.kind == FileKind::Header) {
            self.changed.extend(&listers);
        }
        let named = self.targets_where(&|target| names_in_commands(scope, target, paths::file_name(&file.path)));
        self.changed.extend(named);
        match file.kind {
            FileKind::Source if !listers.is_empty() || is_known_to_compiles => {}
            FileKind::Source => self.add_neighbours(file),
            FileKind::Header => self.add_unknown_readers(file),
            _ if is_known_to_compiles || !listers.is_empty() => self.add_unknown_readers(file),
            _ => {}
        }
        if file.kind == FileKind::Other {
            self.add_indirect_users(file);
        }
        if file.kind != FileKind::Source || listers.is_empty() || TraceScope::of_reply(scope).is_some() {
            self.add_custom_commands(file);
        }
        let is_explained = self.doubts.iter().any(|doubt| doubt.files.contains(&file.given));
        if !is_known_to_compiles && listers.is_empty() && !is_explained {
            let reason = match scope.built().reads.is_present() {
                true => "No target lists it, and no compile reads it.",
                false => "No target lists it, and by its name it is no code.",
            };
            self.doubt(file, reason.to_owned());
        }
    }

    fn add_unknown_readers(&mut self, file: &ChangedFile) {
        let (scope, reads) = (self.scope, &self.scope.built().reads);
        let blind = scope.config.targets().map(|(id, _)| id).filter(|&id| reads.unread_sources(scope, id) > 0);
        let blind = Vec::from_iter(blind);
        let reason = match reads.is_present() {
            _ if blind.is_empty() => return,
            true => format!("It may be read by {} whose sources were not all compiled.", count(blind.len(), "target")),
            false => format!("Nothing tells which compiles read it, so every one may. {}", why_no_reads(scope)),
        };
        self.changed.extend(blind);
        self.doubt(file, reason);
    }

    /// A source that is new or gone changes the target whose `file(GLOB)` takes it, and others can include it.
    fn add_neighbours(&mut self, file: &ChangedFile) {
        let build = self.scope.build;
        let compiles_under = |folder: &str| {
            let is_under = |path| build.source_path(path).starts_with(folder);
            self.targets_where(&|target| {
                target.sources.iter().any(|it| it.compile_group.is_some() && is_under(it.path))
            })
        };
        let mut folders = file.path.rmatch_indices('/').map(|(slash, _)| &file.path[..=slash]);
        let neighbours = folders.find_map(|folder| Some(compiles_under(folder)).filter(|found| !found.is_empty()));
        if let Some(neighbours) = neighbours {
            self.changed.extend(neighbours);
            let reason =
                "No target lists this source. It may be new or removed, so the targets of its folder are affected.";
            self.doubt(file, reason.to_owned());
        }
        self.add_unknown_readers(file);
    }

    /// For a file that is no code, and that a property or one of Qt's tools can make a step depend on.
    fn add_indirect_users(&mut self, file: &ChangedFile) {
        let (scope, name) = (self.scope, paths::file_name(&file.path));
        let with_qt = self.targets_where(&|target| has_qt_tools(scope, target));
        if !with_qt.is_empty() {
            self.generating.extend(with_qt);
            self.doubt(file, "Qt's tools may read it, so the targets that run them are affected.".to_owned());
        }
        let setters = ["set_property", "set_target_properties", "set_source_files_properties"];
        let is_dependency = TraceScope::of_reply(scope).is_some_and(|TraceScope { recording, .. }| {
            let mut all = recording.runs_of(&setters).map(|command| recording.arguments(command));
            all.any(|mut arguments| arguments.may_hold("_DEPENDS") && arguments.any(|it| has_word(&it, name)))
        });
        if is_dependency {
            self.changed.extend(self.targets_where(&|_| true));
            self.doubt(file, "A property such as LINK_DEPENDS names it, so every target may be affected.".to_owned());
        }
    }

    fn add_custom_commands(&mut self, file: &ChangedFile) {
        let (scope, name) = (self.scope, paths::file_name(&file.path));
        let reason = match TraceScope::of_reply(scope) {
            Some(trace) if !may_feed_a_command(trace, name) => return,
            Some(_) => "A custom command may read it, so the targets with generated sources are affected.",
            None => {
                "A reply does not have the inputs of custom commands, so the targets with generated sources are affected. \
                 A trace would narrow this."
            }
        };
        let generating = self.targets_where(&|target| generates(scope, target));
        let downstream = impact::downstream(self.graph, &generating, true);
        if downstream.iter().any(|step| scope.target(TargetId::new(step.node)).kind != TargetKind::Utility) {
            self.doubt(file, reason.to_owned());
        }
        self.generating.extend(generating);
    }

    fn add_unreadable_targets(&mut self) {
        let unread = self.targets_where(&|target| target.kind == TargetKind::Unread);
        if !unread.is_empty() {
            let reason =
                format!("{} could not be read, and may be affected by anything.", count(unread.len(), "target"));
            self.doubts.push(Doubt { files: Vec::new(), reason });
            self.generating.extend(unread);
        }
    }

    /// Follows links, and the edges along which a target runs or reads another's file, until nothing is added.
    fn spread(&mut self) {
        let (scope, graph) = (self.scope, self.graph);
        loop {
            let before = (self.changed.len(), self.generating.len());
            let downstream = impact::downstream(graph, &Vec::from_iter(self.generating.iter().copied()), true);
            self.changed.extend(downstream.iter().map(|step| TargetId::new(step.node)));
            self.changed.extend(with_consumers(scope, graph, &Vec::from_iter(self.changed.iter().copied())));
            for &used in &self.changed {
                let kind = scope.target(used).kind;
                let is_never_linked =
                    matches!(kind, TargetKind::Executable | TargetKind::ModuleLibrary | TargetKind::Utility);
                for edge in graph.edges_to(used.index()) {
                    let user = TargetId::new(edge.from);
                    if is_never_linked || edge.kind == EdgeKind::Order || scope.target(user).kind == TargetKind::Utility
                    {
                        self.generating.insert(user);
                    }
                }
            }
            if before == (self.changed.len(), self.generating.len()) {
                return;
            }
        }
    }

    fn targets_where(&self, test: &dyn Fn(&Target) -> bool) -> Vec<TargetId> {
        self.scope.config.targets().filter(|(_, target)| test(target)).map(|(id, _)| id).collect()
    }

    fn doubt(&mut self, file: &ChangedFile, reason: String) {
        match self.doubts.iter_mut().find(|doubt| doubt.reason == reason) {
            Some(doubt) => doubt.files.push(file.given.clone()),
            None => self.doubts.push(Doubt { files: vec![file.given.clone()], reason }),
        }
    }
}

/// Whether it has a custom command. CMake lists one as a source that ends in `.rule`.
fn generates(scope: Scope, target: &Target) -> bool {
    !target.is_generator_provided && target.sources.iter().any(|source| scope.build[source.path].ends_with(".rule"))
}

/// Qt's tools find their inputs by themselves: forms, resources and the files that those name.
fn has_qt_tools(scope: Scope, target: &Target) -> bool {
    target.sources.iter().any(|source| scope.build[source.path].contains("_autogen/"))
}

/// A linker script, a forced include or a prebuilt library stands only on a command line.
fn names_in_commands(scope: Scope, target: &Target, name: &str) -> bool {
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

/// Whether a custom command names the file, or has inputs that no command names.
fn may_feed_a_command(trace: TraceScope, name: &str) -> bool {
    let commands = ["add_custom_command", "add_custom_target"];
    let hidden = ["DEPFILE", "IMPLICIT_DEPENDS"];
    let mut arguments = trace.recording.runs_of(&commands).flat_map(|command| trace.recording.arguments(command));
    arguments.any(|argument| hidden.contains(&&*argument) || has_word(&argument, name))
}
