//! Names every target that changed files may affect. People skip tests on its word, so a doubt widens the answer.
//!
//! It starts from what `rebuild` predicts, and adds what neither the reply nor the build's records can rule out.

use std::collections::BTreeSet;

use super::changed_files::{ChangedFile, FileKind, Locator};
use super::custom_commands::{
    always_runs, generates, has_qt_tools, may_feed_a_command, names_in_commands, tied_by_property,
};
use super::rebuild::{rebuild, with_consumers};
use super::remarks::why_no_reads;
use crate::analysis::Scope;
use crate::analysis::browsing::sources;
use crate::analysis::configure::TraceScope;
use crate::analysis::graph::{EdgeKind, Graph, impact};
use crate::analysis::lists::filter::by_name;
use crate::model::{Target, TargetId, TargetKind};
use crate::sorting::Sort;
use crate::text::{count, paths};

#[derive(Default)]
pub struct Affected<'a> {
    /// Libraries and programs, in the order of their names.
    pub targets: Vec<&'a str>,
    /// They stand apart, because building one can do anything, such as deploy or flash.
    pub custom_targets: Vec<&'a str>,
    pub doubts: Vec<Doubt>,
}

/// Why the answer is wider or narrower than one might think.
#[derive(PartialEq)]
pub struct Doubt {
    /// Empty where it is about the build.
    pub files: Vec<String>,
    pub reason: String,
}

/// Over these configurations, or over those that were built if any was. The files are absolute, or relative to the
/// source directory.
pub fn affected<'a>(configurations: &[(Scope<'a>, &Graph)], files: &[&str]) -> Affected<'a> {
    let is_built = |scope: Scope| scope.built().reads.is_present();
    let has_built = configurations.iter().any(|&(scope, _)| is_built(scope));
    let mut all = Affected::default();
    for &(scope, graph) in configurations.iter().filter(|&&(scope, _)| !has_built || is_built(scope)) {
        let Search { changed, doubts, .. } = search(scope, graph, files);
        for target in changed.into_iter().map(|id| scope.target(id)) {
            let list = if target.kind == TargetKind::Utility { &mut all.custom_targets } else { &mut all.targets };
            let is_buildable = !target.is_abstract && !target.is_imported && !target.is_generator_provided;
            list.extend(is_buildable.then_some(&scope.build[target.name]));
        }
        let new = Vec::from_iter(doubts.into_iter().filter(|doubt| !all.doubts.contains(doubt)));
        all.doubts.extend(new);
    }
    for names in [&mut all.targets, &mut all.custom_targets] {
        names.order_by(|a, b| by_name(a, b));
        names.dedup();
    }
    all
}

fn search<'a>(scope: Scope<'a>, graph: &'a Graph, files: &[&str]) -> Search<'a> {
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
    search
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
        let is_known_to_compiles = scope.built().reads.has_current_reader(scope.build, &file.path);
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
        self.add_custom_commands(file, is_known_to_compiles || (file.kind == FileKind::Source && !listers.is_empty()));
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
        let folder = paths::split_name(&file.path).0;
        let mut neighbours = compiles_under(folder);
        if neighbours.is_empty() {
            let is_above =
                |target: &Target| paths::strip_root(folder, &build.source_path(target.source_directory)).is_some();
            neighbours = self.targets_where(&|target| !target.compile_groups.is_empty() && is_above(target));
        }
        if !neighbours.is_empty() {
            self.changed.extend(neighbours);
            let reason =
                "No target lists this source. It may be new or removed, so the targets around it are affected.";
            self.doubt(file, reason.to_owned());
        }
        self.add_unknown_readers(file);
    }

    /// For a file that is no code, and that a property or one of Qt's tools can make a step depend on.
    fn add_indirect_users(&mut self, file: &ChangedFile) {
        let scope = self.scope;
        let with_qt = self.targets_where(&|target| has_qt_tools(scope, target));
        self.add_generating(file, with_qt, "Qt's tools may read it, so the targets that run them are affected.");
        let tied =
            TraceScope::of_reply(scope).map(|trace| tied_by_property(trace, scope, &file.path)).unwrap_or_default();
        if !tied.is_empty() {
            self.changed.extend(tied);
            self.doubt(file, "A property such as LINK_DEPENDS names it.".to_owned());
        }
    }

    fn add_custom_commands(&mut self, file: &ChangedFile, is_compiled: bool) {
        let scope = self.scope;
        let all = || self.targets_where(&|target| generates(scope, target));
        let (generating, reason) = match TraceScope::of_reply(scope) {
            Some(trace) if may_feed_a_command(trace, &file.path) => {
                (all(), "A custom command may read it, so the targets with generated sources are affected.")
            }
            Some(trace) if !is_compiled => (
                self.targets_where(&|target| generates(scope, target) && always_runs(trace, scope, target)),
                "A custom target that runs in every build may read it, so the targets that wait for one are affected.",
            ),
            None if !is_compiled || file.kind != FileKind::Source => (
                all(),
                "A reply does not have the inputs of custom commands, so the targets with generated sources are \
                 affected. A trace would narrow this.",
            ),
            _ => return,
        };
        self.add_generating(file, generating, reason);
    }

    fn add_generating(&mut self, file: &ChangedFile, generating: Vec<TargetId>, reason: &str) {
        let scope = self.scope;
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
            Some(doubt) if doubt.files.contains(&file.given) => {}
            Some(doubt) => doubt.files.push(file.given.clone()),
            None => self.doubts.push(Doubt { files: vec![file.given.clone()], reason }),
        }
    }
}
