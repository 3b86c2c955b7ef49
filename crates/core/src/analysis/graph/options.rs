//! Holds what the user can choose about a diagram.

use rustc_hash::FxHashMap;

use super::EdgeKind;
use super::walk::Direction;
use crate::analysis::browsing::targets::Grouping;
use crate::analysis::lists::filter::Filter;
use crate::model::TargetId;

#[derive(Clone, Default, PartialEq)]
pub struct DiagramOptions {
    pub focus: Option<Focus>,
    /// No grouping, and nothing left out unasked.
    pub every_node: bool,
    pub implied_edges: bool,
    /// The diagram stands in a small box within another view.
    pub is_compact: bool,
    /// Only the project's own libraries and programs, and the imported targets that they name.
    pub is_of_own_targets: bool,
    pub grouping: Option<Grouping>,
    pub overrides: Overrides,
    pub text: Filter,
    /// CMake's names for target types.
    pub hidden_types: Vec<String>,
    pub hidden_edges: Vec<EdgeKind>,
    pub hides_unconnected: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Focus {
    pub target: TargetId,
    pub depth: usize,
    /// Both, if absent.
    pub direction: Option<Direction>,
}

/// What the user opened (`true`) and closed (`false`), by path.
pub type Overrides = FxHashMap<String, bool>;

impl DiagramOptions {
    /// What the graph is drawn with until the user sets anything.
    pub fn opening() -> Self {
        Self { grouping: Some(Grouping::Directory), ..Self::default() }
    }
}
