//! Splits findings into cases, each of which is mended at one place.

use std::ops::Range;

use super::{Check, Citation, Finding};
use crate::analysis::Scope;
use crate::analysis::compare::Normaliser;
use crate::analysis::configure::Place;
use crate::model::TargetId;
use crate::text::some_of;

#[derive(Clone)]
pub(super) struct Case {
    /// Positions among the finding's citations.
    citations: Range<usize>,
    pub targets: Vec<TargetId>,
    subject: String,
    members: Members,
}

/// With its subject, this identifies a case. Neither holds a line or a count.
#[derive(Clone)]
pub(super) enum Members {
    /// Its targets, which all get it from the same lines. One more that inherits an old fault makes no new one.
    SharingTargets,
    /// It is new if any of these is.
    Parts(Vec<String>),
}

/// One case, with the finding and the check that it is of.
pub struct Reported<'a> {
    pub check: &'static Check,
    pub finding: &'a Finding,
    case: Case,
}

impl Finding {
    /// Adds the citations as a case of their own.
    pub(super) fn add_case(
        &mut self,
        citations: Vec<Citation>,
        targets: Vec<TargetId>,
        subject: String,
        members: Members,
    ) {
        let start = self.citations.len();
        self.citations.extend(citations);
        self.cases.push(Case { citations: start..self.citations.len(), targets, subject, members });
    }

    /// Adds a case that is about the citation's target.
    pub(super) fn add_case_of_target(&mut self, citation: Citation, subject: &str) {
        let targets = Vec::from_iter(citation.target);
        self.add_case(vec![citation], targets, subject.to_owned(), Members::SharingTargets);
    }

    pub fn cases(&self, check: &'static Check) -> Vec<Reported<'_>> {
        let (citations, targets, subject) = (0..self.citations.len(), self.targets.clone(), self.summary.clone());
        let whole = Case { citations, targets, subject, members: Members::Parts(vec![String::new()]) };
        let cases = if self.cases.is_empty() { vec![whole] } else { self.cases.clone() };
        cases.into_iter().map(|case| Reported { check, finding: self, case }).collect()
    }
}

impl Reported<'_> {
    pub fn targets(&self) -> &[TargetId] {
        &self.case.targets
    }

    pub fn message(&self) -> String {
        format!("{}: {}", self.check.title, self.finding.summary)
    }

    /// `file:line` of its first citation that has one, or else of its target. The top of the project is the last resort.
    pub fn place(&self, scope: Scope) -> String {
        let of_target = || self.targets().iter().find_map(|&target| scope.target(target).trace.map(Place::Frame));
        let place = self.citations().iter().find_map(Citation::place).or_else(of_target);
        place.map_or("CMakeLists.txt:1".to_owned(), |place| place.text(scope))
    }

    /// Each citation in words, with its `file:line` if it has one, and then the targets that none names.
    pub fn details(&self, scope: Scope) -> Vec<(Option<String>, String)> {
        let detail = |citation: &Citation| {
            let target = citation.target.map(|target| format!("{}: ", scope.name(target))).unwrap_or_default();
            let place = citation.place().map(|place| place.text(scope));
            let unplaced = if place.is_none() { " (no line is recorded)" } else { "" };
            (place, format!("{target}{}{unplaced}", citation.text))
        };
        let is_cited = |target: &TargetId| self.citations().iter().any(|citation| citation.target == Some(*target));
        let names = Vec::from_iter(self.targets().iter().map(|&target| scope.name(target)));
        let all = (!self.targets().iter().all(is_cited)).then(|| (None, format!("in {}", some_of(&names))));
        self.citations().iter().map(detail).chain(all).collect()
    }

    /// One for each member. They stay the same however lines move, and wherever the project is built.
    pub fn identities(&self, scope: Scope) -> Vec<String> {
        self.identities_with(scope, self.targets())
    }

    /// A finding can hold for targets that no case cites until another is mended.
    pub(super) fn widest_identities(&self, scope: Scope) -> Vec<String> {
        let is_first = self.case.citations.start == 0;
        self.identities_with(scope, &[self.targets(), if is_first { &self.finding.targets } else { &[] }].concat())
    }

    pub(super) fn is_shared_by_targets(&self) -> bool {
        matches!(self.case.members, Members::SharingTargets)
    }

    fn identities_with(&self, scope: Scope, targets: &[TargetId]) -> Vec<String> {
        let normaliser = Normaliser::of_roots(scope);
        let identity =
            |member: &str| normaliser.of(&[self.check.id, &self.case.subject, member].join("\n")).to_string();
        match &self.case.members {
            Members::SharingTargets => targets.iter().map(|&target| identity(scope.name(target))).collect(),
            Members::Parts(parts) => parts.iter().map(|part| identity(part)).collect(),
        }
    }

    fn citations(&self) -> &[Citation] {
        &self.finding.citations[self.case.citations.clone()]
    }
}
