//! Small, independent analysers of a build. Findings with one cause are one finding.

mod compiling;
mod coverage;
mod cycles;
mod installing;
mod runtime_libraries;

pub use coverage::{Coverage, unreadable};

use super::Scope;
use super::effects::EffectKind;
use super::graph::Graph;
use super::table::Table;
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
    pub evidence: Vec<Evidence>,
    /// Every target that it holds for, where the evidence shows only the first.
    pub targets: Vec<TargetId>,
}

#[derive(Clone, Default)]
pub struct Evidence {
    pub text: String,
    pub target: Option<TargetId>,
    pub rule: Option<InstallerId>,
    pub trace: Trace,
    /// The define or fragment that `text` stands in.
    pub setting: Option<(EffectKind, Item)>,
}

pub static CHECKS: [Check; 7] = [
    installing::COLLISIONS,
    installing::STRAY_DESTINATIONS,
    runtime_libraries::UNINSTALLED_LIBRARIES,
    compiling::MACRO_CONFLICTS,
    compiling::FLAG_CONFLICTS,
    compiling::REPEATED_COMPILES,
    cycles::CYCLES,
];

pub fn table(scope: Scope, findings: &[(&Check, &Finding)]) -> Table {
    let row = |(check, finding): &(&Check, &Finding)| {
        let places = finding
            .evidence
            .iter()
            .filter(|evidence| evidence.trace.is_some())
            .map(|evidence| scope.build.place_of(evidence.trace));
        vec![
            check.id.into(),
            finding.summary.as_str().into(),
            finding.targets.iter().map(|&target| scope.name(target)).collect(),
            places.collect(),
        ]
    };
    Table { columns: &["check", "summary", "targets", "places"], rows: findings.iter().map(row).collect() }
}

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
            self.findings.push(Finding { summary, evidence: Vec::new(), targets: Vec::new() });
        }
        &mut self.findings[position]
    }
}
