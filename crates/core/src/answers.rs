//! Answers questions about one configuration of a build, and caches what it works out.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, Weak};

use crate::analysis::backtraces::lines::LineIndex;
use crate::analysis::browsing::targets::{self, SortKey};
use crate::analysis::checks::{CHECKS, Check, Coverage, Finding, Reported};
use crate::analysis::compare::{self, Comparison};
use crate::analysis::configure::TraceScope;
use crate::analysis::configure::calls::Profile;
use crate::analysis::configure::history::VariableSummary;
use crate::analysis::configure::packages::{self, Package};
use crate::analysis::graph::Graph;
use crate::analysis::graph::diagram::{Diagram, DiagramOptions};
use crate::analysis::graph::drawing::Drawing;
use crate::analysis::install::{self, InstallFilter, InstallRow, Installed, Subproject};
use crate::analysis::lists::filter::Filter;
use crate::analysis::lists::tree::Tree;
use crate::analysis::search::{SearchIndex, Searchable};
use crate::analysis::settings::overview::{self, OriginGroup};
use crate::analysis::{Scope, ScopeCache};
use crate::formats::configure_log::{self, Ending, Event, Log};
use crate::formats::evidence::Evidence;
use crate::formats::kinds;
use crate::model::{Build, Configuration, TargetId};
use crate::sorting::Sort;
use crate::task::pacer::{Pacer, Unpaced};
use crate::task::problem::Problem;

pub struct Answers {
    build: Arc<Build>,
    evidence: Arc<Evidence>,
    configuration: usize,
    cache: Cache,
}

/// Each is made when it is first asked for.
#[derive(Default)]
struct Cache {
    listed_targets: OnceLock<Arc<Vec<TargetId>>>,
    of_scope: ScopeCache,
    install_prefix: OnceLock<String>,
    subprojects: OnceLock<Vec<Subproject>>,
    install_tree: OnceLock<Arc<Tree<InstallRow>>>,
    opening_drawing: OnceLock<Arc<Drawing>>,
    overview_drawing: OnceLock<Arc<Drawing>>,
    graph: OnceLock<Graph>,
    log: OnceLock<Log>,
    coverage: [OnceLock<Coverage>; CHECKS.len()],
    origins: OnceLock<Vec<OriginGroup>>,
    packages: OnceLock<Vec<Package>>,
    variables: OnceLock<Vec<VariableSummary>>,
    profile: OnceLock<Profile>,
    lines: OnceLock<LineIndex>,
    search: OnceLock<SearchIndex>,
    unfinished_search: Mutex<SearchIndex>,
    findings: [OnceLock<Vec<Finding>>; CHECKS.len()],
    last_comparison: Mutex<Option<ComparedWith>>,
}

/// It does not keep the other build open.
struct ComparedWith {
    build: Weak<Build>,
    evidence: Weak<Evidence>,
    configuration: usize,
    result: Arc<Comparison>,
}

impl Answers {
    /// One for each configuration, and one for a build that has none.
    pub fn all_of(build: &Arc<Build>, evidence: &Arc<Evidence>) -> Arc<[Self]> {
        let positions = 0..build.configurations.len().max(1);
        positions
            .map(|configuration| Self {
                build: build.clone(),
                evidence: evidence.clone(),
                configuration,
                cache: Cache::default(),
            })
            .collect()
    }

    pub fn build(&self) -> &Build {
        &self.build
    }

    pub fn scope(&self) -> Scope<'_> {
        static NO_CODEMODEL: LazyLock<Configuration> = LazyLock::new(Configuration::default);
        Scope {
            build: self.build(),
            config: self.build().configurations.get(self.configuration).unwrap_or(&NO_CODEMODEL),
            evidence: &self.evidence,
            cache: Some(&self.cache.of_scope),
        }
    }

    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    pub fn log(&self) -> Option<&Log> {
        let text = &self.evidence.document(&kinds::LOG)?.text;
        Some(self.cache.log.get_or_init(|| configure_log::read(text, self.ending())))
    }

    /// Each with its position in the log. A client must ignore the versions of events that the reply does not name.
    pub fn events(&self) -> impl Iterator<Item = (usize, &Event)> {
        let kinds = self.build.configure_log.as_ref().map(|log| self.build.texts(&log.event_kinds));
        let events = self.log().into_iter().flat_map(|log| log.events.iter().enumerate());
        events.filter(move |(_, it)| {
            it.kind().is_empty() || kinds.as_ref().is_none_or(|kinds| kinds.contains(&it.kind()))
        })
    }

    /// Whether the reply is from a run before the one that failed.
    pub fn is_stale(&self) -> bool {
        let has_failed = self.build.index.failed_run.is_some() || self.evidence.has(&kinds::ERRORS);
        has_failed && self.build.has_reply() && !self.build.index.is_error_index()
    }

    fn ending(&self) -> Ending<'_> {
        let errors = self.evidence.document(&kinds::ERRORS);
        if errors.is_some() || self.build.index.is_error_index() || self.is_stale() {
            Ending::Failed(errors.map(|errors| &*errors.text))
        } else if self.build.has_reply() {
            Ending::Succeeded
        } else {
            Ending::Unknown
        }
    }

    pub fn graph(&self) -> &Graph {
        self.cache.graph.get_or_init(|| Graph::new(self.scope()))
    }

    /// Whether any question has been answered yet, since nearly all need the graph.
    pub fn has_graph(&self) -> bool {
        self.cache.graph.get().is_some()
    }

    /// The graph as it is drawn when no option is set.
    pub fn opening_drawing(&self) -> Arc<Drawing> {
        let draw = || Arc::new(Drawing::new(Diagram::new(self.scope(), self.graph(), &DiagramOptions::opening())));
        self.cache.opening_drawing.get_or_init(draw).clone()
    }

    /// The project's own targets, few enough for a small box.
    pub fn overview_drawing(&self) -> Arc<Drawing> {
        let options = DiagramOptions { is_compact: true, is_of_own_targets: true, ..DiagramOptions::opening() };
        let draw = || Arc::new(Drawing::new(Diagram::new(self.scope(), self.graph(), &options)));
        self.cache.overview_drawing.get_or_init(draw).clone()
    }

    /// In the order in which the list of targets opens.
    pub fn listed_targets(&self) -> Arc<Vec<TargetId>> {
        self.cache.listed_targets.get_or_init(|| Arc::new(targets::sorted(self.scope(), SortKey::Owner, false))).clone()
    }

    pub fn install_prefix(&self) -> &str {
        self.cache.install_prefix.get_or_init(|| install::default_prefix(self.scope()))
    }

    /// Under the build's own prefix.
    pub fn installed(&self) -> Arc<Vec<Installed>> {
        self.scope().installed()
    }

    /// The tree of a plain install, under the build's own prefix.
    pub fn install_tree(&self) -> Arc<Tree<InstallRow>> {
        let tree = || {
            let (scope, entries) = (self.scope(), self.installed());
            install::tree(scope, &entries, &InstallFilter::default().select(scope, &entries), self.install_prefix())
        };
        self.cache.install_tree.get_or_init(|| Arc::new(tree())).clone()
    }

    /// Absent where nothing tells the rules. The scripts are read only where the reply cannot tell.
    pub fn install_rule_count(&self) -> Option<usize> {
        let scope = self.scope();
        match scope.build.has_codemodel(3) {
            true => Some(scope.config.installers.len()),
            false => Some(scope.install_plan()).filter(|plan| plan.has_scripts).map(|plan| plan.rules.len()),
        }
    }

    /// The first error that a failed configure printed, with its line.
    pub fn configure_error(&self) -> Option<String> {
        let printed = configure_log::printed::messages(&self.evidence.document(&kinds::ERRORS)?.text);
        let message = printed.into_iter().find(|message| message.is_error)?;
        let call = message.calls.first()?;
        Some(format!("{}:{}: {}", call.file, call.line.unwrap_or(1), message.text.trim_end()))
    }

    /// Faults in the evidence that is read only when a view needs it.
    pub fn late_problems(&self) -> Vec<Problem> {
        let (plan, built) = (self.scope().install_plan(), self.scope().built());
        plan.problems.iter().chain(&built.times.problem).chain(&built.reads.problem).cloned().collect()
    }

    /// Every fault of the input, with the late ones if their evidence has been read by now.
    pub fn known_problems(&self) -> Vec<Problem> {
        let early = self.build.problems.iter().chain(&self.evidence.problems).chain(self.evidence.trace_problem());
        let late = self.cache.of_scope.has_read_evidence().then(|| self.late_problems());
        early.cloned().chain(late.into_iter().flatten()).collect()
    }

    pub fn subprojects(&self) -> &[Subproject] {
        self.cache.subprojects.get_or_init(|| install::subprojects(self.scope(), &self.installed()))
    }

    /// The configure trace, once it is read, whichever run it is of.
    pub fn trace(&self) -> Option<TraceScope<'_>> {
        TraceScope::of_any_run(self.scope())
    }

    pub fn origins(&self) -> &[OriginGroup] {
        Unpaced::run(self.origins_paced(&Unpaced))
    }

    pub async fn origins_paced(&self, pacer: &dyn Pacer) -> &[OriginGroup] {
        if let Some(known) = self.cache.origins.get() {
            return known;
        }
        let found = overview::all_origins(self.scope(), self.graph(), pacer).await;
        self.cache.origins.get_or_init(|| found)
    }

    pub fn packages(&self) -> &[Package] {
        self.cache.packages.get_or_init(|| packages::packages(self.scope(), self.log()))
    }

    /// False only where `packages` is known to be empty. It reads nothing.
    pub fn may_know_packages(&self) -> bool {
        let has_sources = self.evidence.has(&kinds::TRACE) || self.evidence.has(&kinds::LOG) || self.build.has_reply();
        self.cache.packages.get().map_or(has_sources, |packages| !packages.is_empty())
    }

    /// The package whose search made an imported target.
    pub fn package_of(&self, target: TargetId) -> Option<&Package> {
        let name = Some(self.scope().name(target)).filter(|_| self.scope().target(target).is_imported)?;
        self.packages().iter().find(|package| package.imported_targets.iter().any(|imported| imported == name))
    }

    pub fn variables(&self) -> &[VariableSummary] {
        self.cache.variables.get_or_init(|| self.trace().map(TraceScope::variable_summaries).unwrap_or_default())
    }

    pub fn profile(&self) -> Option<&Profile> {
        self.trace().map(|trace| self.cache.profile.get_or_init(|| trace.profile()))
    }

    pub fn lines(&self) -> &LineIndex {
        self.cache.lines.get_or_init(|| LineIndex::new(self.scope()))
    }

    pub fn search(&self) -> &SearchIndex {
        let begun =
            || self.cache.unfinished_search.lock().map(|mut index| std::mem::take(&mut *index)).unwrap_or_default();
        self.cache.search.get_or_init(|| begun().finished(self))
    }

    /// Does a part of the work of `search` ahead.
    pub fn extend_search(&self) {
        if let (None, Ok(mut index)) = (self.cache.search.get(), self.cache.unfinished_search.lock()) {
            index.add_part(self);
        }
    }

    /// The result of `compare`, if `after` is what this was last compared with.
    pub fn known_comparison(&self, after: &Self) -> Option<Arc<Comparison>> {
        let last = self.cache.last_comparison.lock().ok()?;
        let last = last.as_ref()?;
        let is_same = last.build.as_ptr() == Arc::as_ptr(&after.build)
            && last.evidence.as_ptr() == Arc::as_ptr(&after.evidence)
            && last.configuration == after.configuration;
        is_same.then(|| last.result.clone())
    }

    pub async fn compare(&self, after: &Self, pacer: &dyn Pacer) -> Arc<Comparison> {
        let sides = [self, after];
        let result = Arc::new(compare::compare(sides.map(Self::scope), sides.map(Self::graph), pacer).await);
        if let Ok(mut last) = self.cache.last_comparison.lock() {
            let (build, evidence) = (Arc::downgrade(&after.build), Arc::downgrade(&after.evidence));
            *last = Some(ComparedWith { build, evidence, configuration: after.configuration, result: result.clone() });
        }
        result
    }

    /// One result for each entry of `CHECKS`.
    pub fn findings(&self) -> impl Iterator<Item = &Vec<Finding>> {
        (0..CHECKS.len()).map(|check| self.findings_of(check))
    }

    /// The findings whose check, summary, targets or citations pass the filter.
    pub fn findings_matching(&self, filter: &Filter) -> Vec<(&'static Check, &Finding)> {
        let all = CHECKS.iter().zip(self.findings()).flat_map(|(check, found)| found.iter().map(move |it| (check, it)));
        let matches = |(check, finding): &(&Check, &Finding)| {
            let names = finding.targets.iter().map(|&target| self.scope().name(target));
            let cited = finding.citations.iter().map(|citation| citation.text.as_str());
            filter.matches(&Vec::from_iter(
                [check.id, check.title, &finding.summary].into_iter().chain(names).chain(cited),
            ))
        };
        all.filter(matches).collect()
    }

    /// As `findings_matching`, the gravest first.
    pub fn findings_by_severity(&self, filter: &Filter) -> Vec<(&'static Check, &Finding)> {
        let mut found = self.findings_matching(filter);
        found.order_by_key(|(check, _)| std::cmp::Reverse(check.level));
        found
    }

    /// Whether the check has the evidence that it needs.
    pub fn could_run(&self, check: &Check) -> bool {
        self.coverage_of(check).obstacle.is_none()
    }

    /// What the check could not look at.
    pub fn coverage_of(&self, check: &Check) -> &Coverage {
        self.cache.coverage[check.position()].get_or_init(|| (check.coverage)(self.scope(), self.graph()))
    }

    /// The check's findings, case by case.
    pub fn reported_by(&self, check: &'static Check) -> Vec<Reported<'_>> {
        self.findings_of(check.position()).iter().flat_map(|finding| finding.cases(check)).collect()
    }

    pub fn findings_of(&self, check: usize) -> &Vec<Finding> {
        self.cache.findings[check].get_or_init(|| (CHECKS[check].run)(self.scope(), self.graph()))
    }
}

impl Searchable for Answers {
    fn scope(&self) -> Scope<'_> {
        self.scope()
    }

    fn packages(&self) -> &[Package] {
        self.packages()
    }

    fn variables(&self) -> &[VariableSummary] {
        self.variables()
    }

    fn events(&self) -> Vec<(usize, &Event)> {
        self.events().collect()
    }
}
