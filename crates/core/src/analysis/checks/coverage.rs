//! Records what a check could not examine. A check without findings is shown as clean only if its coverage is whole.

use crate::analysis::Scope;
use crate::analysis::configure::TraceScope;
use crate::model::TargetKind;
use crate::text::{count, unreadable};

pub const NEEDS_TRACE: &str = "This requires the trace of the configure. Pack the build with -D WITH_TRACE=ON.";
pub const NEEDS_BUILD: &str =
    "This requires the .ninja_deps file or the .d files of a finished build. Build the project first.";

pub const NEEDS_NINJA: &str =
    "This requires build.ninja. Configure with the Ninja generator, and pack the build with the current script.";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// Why the check could not run at all.
    pub obstacle: Option<String>,
    /// Whether the obstacle is the version of CMake, as opposed to files that were not packed.
    pub needs_newer_cmake: bool,
    /// The parts of the build that it could not examine.
    pub blind_spots: Vec<String>,
}

impl Coverage {
    pub fn is_whole(&self) -> bool {
        self.obstacle.is_none() && self.blind_spots.is_empty()
    }

    pub(super) fn impossible(reason: &str) -> Self {
        Self { obstacle: Some(reason.to_owned()), ..Self::default() }
    }

    pub(super) fn impossible_with_this_cmake(reason: &str) -> Self {
        Self { needs_newer_cmake: true, ..Self::impossible(reason) }
    }

    pub(super) fn with_blind_spots(mut self, blind_spots: impl IntoIterator<Item = String>) -> Self {
        self.blind_spots.extend(blind_spots);
        self
    }

    /// For a check that reads only the targets of the reply.
    pub(super) fn of_targets(scope: Scope) -> Self {
        let unread = scope.config.targets().filter(|(_, target)| target.kind == TargetKind::Unread);
        Self::default().with_blind_spots(unreadable("target", unread.map(|(id, _)| scope.name(id)).collect()))
    }

    /// For a check that reads the trace.
    pub(super) fn of_trace(scope: Scope) -> Self {
        if TraceScope::of_reply(scope).is_some() { Self::default() } else { Self::impossible(NEEDS_TRACE) }
    }

    /// For a check that reads the trace, and also the text of the traced commands.
    pub(super) fn of_trace_and_sources(scope: Scope) -> Self {
        let Some(trace) = TraceScope::of_reply(scope) else { return Self::impossible(NEEDS_TRACE) };
        if trace.recording.files().any(|file| trace.configure.sources.text(file).is_some()) {
            return Self::default();
        }
        let unseen = "Only the CMake files show which variables a command reads. Pack with -D WITH_SOURCES=ON.";
        Self::default().with_blind_spots([unseen.to_owned()])
    }

    /// For a check that reads which headers each compilation included.
    pub(super) fn of_headers(scope: Scope) -> Self {
        let reads = &scope.built().reads;
        if !reads.is_present() {
            return Self::impossible(NEEDS_BUILD);
        }
        let unbuilt = scope.config.targets().filter(|&(id, _)| reads.unread_sources(scope, id) > 0).count();
        let mut coverage = Self::of_targets(scope);
        if unbuilt > 0 {
            let targets = count(unbuilt, "target");
            coverage
                .blind_spots
                .push(format!("Some headers of {targets} are unknown, because not every source was compiled."));
        }
        coverage
    }

    /// For a check that reads Ninja's graph.
    pub(super) fn of_ninja_graph(scope: Scope) -> Self {
        let ninja = scope.ninja_files();
        let Some(graph) = &ninja.graph else { return Self::impossible(NEEDS_NINJA) };
        let mut coverage = Self::of_targets(scope);
        if !graph.unrecorded.is_empty() {
            let steps = count(graph.unrecorded.len(), "build step");
            coverage.blind_spots.push(format!("The headers of {steps} are unknown, because not everything was built."));
        }
        coverage
    }

    /// For a check that reads Ninja's graph, and finds nothing before a build has run.
    pub(super) fn of_built_ninja_graph(scope: Scope) -> Self {
        let ninja = scope.ninja_files();
        let is_unbuilt =
            ninja.graph.as_ref().is_some_and(|graph| !graph.unrecorded.is_empty()) && !scope.built().reads.is_present();
        if is_unbuilt { Self::impossible(NEEDS_BUILD) } else { Self::of_ninja_graph(scope) }
    }

    /// For a check that reads the install rules, and falls back to the destinations of targets if there are none.
    pub(super) fn of_install_rules(scope: Scope) -> Self {
        let plan = scope.install_plan();
        if plan.has_rules(scope) {
            return Self::default().with_blind_spots(plan.doubts.clone());
        }
        let mut coverage = Self::of_targets(scope);
        if scope.config.directories.iter().any(|directory| directory.has_install_rule) {
            let only_targets = "Before CMake 3.21, a reply has the destinations of targets but no other install rules.";
            coverage.blind_spots.push(only_targets.to_owned());
        }
        coverage.with_blind_spots(plan.doubts.clone())
    }
}
