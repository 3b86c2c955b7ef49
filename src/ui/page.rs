//! What every view shows: one configuration of the open build.

use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use leptos::prelude::*;

use super::app::Opened;
use super::route::Route;
use crate::analysis::Scope;
use crate::analysis::checks::{CHECKS, Finding};
use crate::analysis::graph::Graph;
use crate::analysis::graph::diagram::{Diagram, DiagramOptions};
use crate::analysis::graph::drawing::Drawing;
use crate::analysis::install::{self, InstallRow, Installed};
use crate::analysis::lines::LineIndex;
use crate::analysis::search::SearchIndex;
use crate::analysis::targets::{self, SortKey};
use crate::analysis::tree::Tree;
use crate::configure_log::{self, Log};
use crate::model::{Build, Configuration, FrameId, TargetId};

/// Views are made anew for each page, so ids in them never outlive their build.
pub struct Page {
    pub opened: Opened,
    pub configuration: usize,
    /// What every link on the page carries: its configuration, and its side of a comparison.
    pub base: Route,
    /// The backtrace in the call stack panel.
    pub stack: RwSignal<Option<FrameId>>,
    kept: Kept,
}

/// Each is made when it is first asked for.
#[derive(Default)]
struct Kept {
    targets_by_name: OnceLock<Arc<Vec<TargetId>>>,
    installed: OnceLock<Arc<Vec<Installed>>>,
    install_tree: OnceLock<Arc<Tree<InstallRow>>>,
    opening_drawing: OnceLock<Arc<Drawing>>,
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

impl Shown {
    /// See `Page::base`.
    pub fn base(&self) -> Route {
        let build = &self.opened.build;
        let name =
            build.configurations.get(self.configuration).filter(|_| self.configuration > 0).map(|config| config.name);
        Route::default().with("config", build.text(name)).with("side", if self.is_other { "other" } else { "" })
    }
}

impl Page {
    pub fn new(shown: Shown) -> Arc<Self> {
        let (base, Shown { opened, configuration, .. }) = (shown.base(), shown);
        Arc::new(Self { opened, configuration, base, stack: RwSignal::new(None), kept: Kept::default() })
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
        self.kept.graph.get_or_init(|| Graph::new(self.scope()))
    }

    /// The graph as it is drawn when no option is set.
    pub fn opening_drawing(&self) -> Arc<Drawing> {
        let draw = || Arc::new(Drawing::new(Diagram::new(self.scope(), self.graph(), &DiagramOptions::opening())));
        self.kept.opening_drawing.get_or_init(draw).clone()
    }

    pub fn targets_by_name(&self) -> Arc<Vec<TargetId>> {
        self.kept.targets_by_name.get_or_init(|| Arc::new(targets::sorted(self.scope(), SortKey::Name, false))).clone()
    }

    /// The variable stands in where the reply has neither the cache nor an installed target.
    pub fn install_prefix(&self) -> &str {
        install::default_prefix(self.scope()).unwrap_or("${CMAKE_INSTALL_PREFIX}")
    }

    /// Under the build's own prefix.
    pub fn installed(&self) -> Arc<Vec<Installed>> {
        self.kept.installed.get_or_init(|| Arc::new(install::predict(self.scope(), self.install_prefix()))).clone()
    }

    /// All of `installed`.
    pub fn install_tree(&self) -> Arc<Tree<InstallRow>> {
        let entries = self.installed();
        let tree = || install::tree(self.scope(), &entries, &Vec::from_iter(0..entries.len()), self.install_prefix());
        self.kept.install_tree.get_or_init(|| Arc::new(tree())).clone()
    }

    pub fn lines(&self) -> &LineIndex {
        self.kept.lines.get_or_init(|| LineIndex::new(self.scope()))
    }

    pub fn search(&self) -> &SearchIndex {
        let begun =
            || self.kept.unfinished_search.lock().map(|mut index| std::mem::take(&mut *index)).unwrap_or_default();
        self.kept.search.get_or_init(|| begun().finished(self.scope()))
    }

    /// Does a part of the work of `search` ahead.
    pub fn extend_search(&self) {
        if let (None, Ok(mut index)) = (self.kept.search.get(), self.kept.unfinished_search.lock()) {
            index.add_part(self.scope());
        }
    }

    /// For each of the checks.
    pub fn findings(&self) -> impl Iterator<Item = &Vec<Finding>> {
        (0..CHECKS.len()).map(|check| self.findings_of(check))
    }

    pub fn findings_of(&self, check: usize) -> &Vec<Finding> {
        self.kept.findings[check].get_or_init(|| (CHECKS[check].run)(self.scope(), self.graph()))
    }

    pub fn log(&self) -> Option<&Log> {
        self.kept
            .log
            .get_or_init(|| self.opened.companions.log.as_ref().map(|log| configure_log::parse(&log.text)))
            .as_ref()
    }

    /// The reply is from a run before the one that failed.
    pub fn is_stale(&self) -> bool {
        let (build, errors) = (self.build(), &self.opened.companions.errors);
        build.has_reply() && !build.index.is_error_index() && (build.index.failed_run.is_some() || errors.is_some())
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
