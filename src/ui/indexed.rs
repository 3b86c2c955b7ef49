//! One configuration of a build, with all that is worked out from it alone.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, Weak};

use crate::analysis::Scope;
use crate::analysis::checks::{CHECKS, Finding};
use crate::analysis::compare::{self, Comparison};
use crate::analysis::graph::Graph;
use crate::analysis::graph::diagram::{Diagram, DiagramOptions};
use crate::analysis::graph::drawing::Drawing;
use crate::analysis::install::{self, InstallRow, Installed};
use crate::analysis::lines::LineIndex;
use crate::analysis::search::SearchIndex;
use crate::analysis::targets::{self, SortKey};
use crate::analysis::tree::Tree;
use crate::model::{Build, Configuration, TargetId};
use crate::pace::Pacer;

pub struct Indexed {
    build: Arc<Build>,
    configuration: usize,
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
    last_comparison: Mutex<Option<ComparedWith>>,
}

/// It does not keep the other build open.
struct ComparedWith {
    build: Weak<Build>,
    configuration: usize,
    result: Arc<Comparison>,
}

impl Indexed {
    /// One for each configuration, and one for a build that has none.
    pub fn all_of(build: &Arc<Build>) -> Arc<[Self]> {
        let positions = 0..build.configurations.len().max(1);
        positions.map(|configuration| Self { build: build.clone(), configuration, kept: Kept::default() }).collect()
    }

    pub fn build(&self) -> &Build {
        &self.build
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

    pub fn install_prefix(&self) -> &str {
        install::default_prefix(self.scope())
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

    /// The result of `compare`, if `after` is what this was last compared with.
    pub fn known_comparison(&self, after: &Self) -> Option<Arc<Comparison>> {
        let last = self.kept.last_comparison.lock().ok()?;
        let last = last.as_ref()?;
        let is_same = last.build.as_ptr() == Arc::as_ptr(&after.build) && last.configuration == after.configuration;
        is_same.then(|| last.result.clone())
    }

    pub async fn compare(&self, after: &Self, pacer: &dyn Pacer) -> Arc<Comparison> {
        let sides = [self, after];
        let result = Arc::new(compare::compare(sides.map(Self::scope), sides.map(Self::graph), pacer).await);
        if let Ok(mut last) = self.kept.last_comparison.lock() {
            let build = Arc::downgrade(&after.build);
            *last = Some(ComparedWith { build, configuration: after.configuration, result: result.clone() });
        }
        result
    }

    /// For each of the checks.
    pub fn findings(&self) -> impl Iterator<Item = &Vec<Finding>> {
        (0..CHECKS.len()).map(|check| self.findings_of(check))
    }

    pub fn findings_of(&self, check: usize) -> &Vec<Finding> {
        self.kept.findings[check].get_or_init(|| (CHECKS[check].run)(self.scope(), self.graph()))
    }
}
