//! Looks for likely mistakes in a build. `CHECKS` is the table of checks, and findings with one cause are one finding.

mod compiling;
mod configuring;
mod coverage;
mod cycles;
mod header_owners;
mod including;
mod installing;
mod runtime_libraries;

pub use configuring::NEEDS_TRACE;
pub use coverage::Coverage;
pub use including::NEEDS_BUILD;

use super::Scope;
use super::graph::Graph;
use super::settings::effects::EffectKind;
use crate::formats::trace::CommandId;
use crate::model::{InstallerId, Item, TargetId, Trace};

pub struct Check {
    /// Stands in routes and exports.
    pub id: &'static str,
    pub title: &'static str,
    pub explanation: &'static str,
    pub coverage: fn(Scope, &Graph) -> Coverage,
    pub run: fn(Scope, &Graph) -> Vec<Finding>,
}

#[derive(Clone)]
pub struct Finding {
    pub summary: String,
    pub citations: Vec<Citation>,
    /// Every target that it holds for, where the citation shows only the first.
    pub targets: Vec<TargetId>,
}

impl Finding {
    /// Checks go target by target, so only the last can be the same.
    fn add_target(&mut self, target: TargetId) {
        self.targets.extend((self.targets.last() != Some(&target)).then_some(target));
    }
}

#[derive(Clone, Default)]
pub struct Citation {
    pub text: String,
    pub target: Option<TargetId>,
    pub rule: Option<InstallerId>,
    pub trace: Trace,
    /// Where the configure trace knows better than `trace`.
    pub command: Option<CommandId>,
    /// The define or fragment that `text` stands in.
    pub setting: Option<(EffectKind, Item)>,
}

pub const CHECKS: &[Check] = &[
    installing::COLLISIONS,
    installing::STRAY_DESTINATIONS,
    runtime_libraries::UNINSTALLED_LIBRARIES,
    compiling::MACRO_CONFLICTS,
    compiling::FLAG_CONFLICTS,
    compiling::REPEATED_COMPILES,
    cycles::CYCLES,
    configuring::READ_BEFORE_SET,
    configuring::FORCED_CACHE,
    configuring::DROPPED_OPTIONS,
    including::UNDECLARED,
    including::UNUSED,
    including::SHADOWED,
];

/// Gathers findings by their cause, in the order in which the causes were first met.
#[derive(Default)]
struct ByCause {
    findings: Vec<Finding>,
    positions: rustc_hash::FxHashMap<String, usize>,
}

impl ByCause {
    fn entry(&mut self, summary: String) -> &mut Finding {
        let position = *self.positions.entry(summary.clone()).or_insert(self.findings.len());
        if position == self.findings.len() {
            self.findings.push(Finding { summary, citations: Vec::new(), targets: Vec::new() });
        }
        &mut self.findings[position]
    }
}
