//! What every view shows: one configuration of the open build.

use std::sync::{Arc, LazyLock, OnceLock};

use leptos::prelude::*;

use super::app::Opened;
use super::route::Route;
use crate::analysis::Scope;
use crate::analysis::graph::Graph;
use crate::analysis::lines::LineIndex;
use crate::model::{Build, Configuration, FrameId, TargetId};

/// Views are made anew for each page, so ids in them never outlive their build.
pub struct Page {
    pub opened: Opened,
    pub configuration: usize,
    /// The backtrace in the call stack panel.
    pub stack: RwSignal<Option<FrameId>>,
    graph: OnceLock<Graph>,
    lines: OnceLock<LineIndex>,
}

/// The page that the calling view is part of.
pub fn page() -> Arc<Page> {
    expect_context()
}

impl Page {
    pub fn provide(opened: Opened, configuration: usize) {
        let stack = RwSignal::new(None);
        provide_context(Arc::new(Self {
            opened,
            configuration,
            stack,
            graph: OnceLock::new(),
            lines: OnceLock::new(),
        }));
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

    /// `route` moved to a target's place in one of the views that take a target's name.
    pub fn route_to(&self, route: Route, section: &str, id: TargetId) -> Route {
        let (scope, target) = (self.scope(), self.scope().target(id));
        route.at(&[section, scope.name(id)]).with("id", if target.shares_name { &scope.build[target.id] } else { "" })
    }

    pub fn target_route(&self, id: TargetId) -> Route {
        self.route_to(Route::to(&[]), "targets", id)
    }
}
