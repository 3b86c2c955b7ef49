//! What every view shows: one configuration of the open build.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, Weak};

use leptos::prelude::*;

use super::app::Opened;
use super::route::Route;
use crate::analysis::Scope;
use crate::analysis::checks::{CHECKS, Finding};
use crate::analysis::graph::Graph;
use crate::analysis::lines::LineIndex;
use crate::analysis::search::{self, SearchIndex};
use crate::configure_log::{self, Log};
use crate::model::{Build, Configuration, FrameId, TargetId};
use crate::problem::Problem;

/// Views are made anew for each page, so ids in them never outlive their build.
pub struct Page {
    pub opened: Opened,
    pub configuration: usize,
    /// What every link on the page carries: its configuration, and its side of a comparison.
    pub base: Route,
    /// The backtrace in the call stack panel.
    pub stack: RwSignal<Option<FrameId>>,
    graph: OnceLock<Graph>,
    lines: OnceLock<LineIndex>,
    search: OnceLock<SearchIndex>,
    unfinished_search: Mutex<SearchIndex>,
    findings: [OnceLock<Vec<Finding>>; CHECKS.len()],
    log: OnceLock<Option<Log>>,
}

#[derive(Clone, PartialEq)]
pub struct Shown {
    pub opened: Opened,
    pub configuration: usize,
    pub is_other: bool,
}

/// The page that the calling view is part of.
pub fn page() -> Arc<Page> {
    expect_context()
}

impl Page {
    pub fn new(Shown { opened, configuration, is_other }: Shown) -> Arc<Self> {
        let stack = RwSignal::new(None);
        let name =
            opened.build.configurations.get(configuration).filter(|_| configuration > 0).map(|config| config.name);
        let base =
            Route::default().with("config", opened.build.text(name)).with("side", if is_other { "other" } else { "" });
        let (graph, lines, search, unfinished_search, findings, log) = Default::default();
        Arc::new(Self { opened, configuration, base, stack, graph, lines, search, unfinished_search, findings, log })
    }

    /// Makes the indexes that views need, a part to a frame, so that the first visit need not wait for them.
    pub fn prepare_when_idle(self: &Arc<Self>) {
        fn from_step(page: Weak<Page>, step: usize) {
            if page.upgrade().is_some_and(|page| page.prepare(step)) {
                super::browser::after_paint(move || from_step(page, step + 1));
            }
        }
        let page = Arc::downgrade(self);
        if self.build().is_complete {
            set_timeout(move || from_step(page, 0), std::time::Duration::from_millis(250));
        }
    }

    /// False past the last step.
    pub fn prepare(&self, step: usize) -> bool {
        const FIRST_CHECK: usize = 2 + search::PARTS.len();
        match step {
            0 => _ = self.graph(),
            1 => _ = self.lines(),
            2..FIRST_CHECK if self.search.get().is_some() => {}
            2..FIRST_CHECK => _ = self.unfinished_search.lock().map(|mut index| index.add_part(self.scope())),
            _ if step < FIRST_CHECK + CHECKS.len() => _ = self.findings_of(step - FIRST_CHECK),
            _ => return false,
        }
        true
    }

    pub fn build(&self) -> &Build {
        &self.opened.build
    }

    pub fn scope(&self) -> Scope<'_> {
        static NO_CODEMODEL: LazyLock<Configuration> = LazyLock::new(Configuration::default);
        Scope {
            build: self.build(),
            config: self.build().configurations.get(self.configuration).unwrap_or(&NO_CODEMODEL),
        }
    }

    pub fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| Graph::new(self.scope()))
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(self.scope()))
    }

    pub fn search(&self) -> &SearchIndex {
        let begun = || self.unfinished_search.lock().map(|mut index| std::mem::take(&mut *index)).unwrap_or_default();
        self.search.get_or_init(|| begun().finished(self.scope()))
    }

    /// For each of the checks.
    pub fn findings(&self) -> impl Iterator<Item = &Vec<Finding>> {
        (0..CHECKS.len()).map(|check| self.findings_of(check))
    }

    fn findings_of(&self, check: usize) -> &Vec<Finding> {
        self.findings[check].get_or_init(|| (CHECKS[check].run)(self.scope(), self.graph()))
    }

    pub fn log(&self) -> Option<&Log> {
        self.log.get_or_init(|| self.opened.companions.log.as_ref().map(|log| configure_log::parse(&log.text))).as_ref()
    }

    /// The reply is from a run before the one that failed.
    pub fn is_stale(&self) -> bool {
        let (build, errors) = (self.build(), &self.opened.companions.errors);
        build.has_reply() && !build.index.is_error_index() && (build.index.failed_run.is_some() || errors.is_some())
    }

    pub fn problems(&self) -> Vec<&Problem> {
        self.build().problems.iter().chain(&self.opened.companions.problems).collect()
    }

    /// `route` moved to a target's place in one of the views that take a target's name.
    pub fn route_to(&self, route: Route, section: &str, id: TargetId) -> Route {
        let (scope, target) = (self.scope(), self.scope().target(id));
        route.at(&[section, scope.name(id)]).with("id", if target.shares_name { &scope.build[target.id] } else { "" })
    }

    pub fn target_route(&self, id: TargetId) -> Route {
        self.route_to(self.base.clone(), "targets", id)
    }
}
