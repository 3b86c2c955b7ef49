//! Records what a check could not look at. A check without findings says "none" only if this is empty.

use crate::analysis::Scope;
use crate::model::TargetKind;
use crate::text::unreadable;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// Why the check could not run at all.
    pub obstacle: Option<String>,
    pub blind_spots: Vec<String>,
}

impl Coverage {
    pub fn is_whole(&self) -> bool {
        self.obstacle.is_none() && self.blind_spots.is_empty()
    }

    pub(super) fn impossible(reason: &str) -> Self {
        Self { obstacle: Some(reason.to_owned()), blind_spots: Vec::new() }
    }

    pub(super) fn of_targets(scope: Scope) -> Self {
        let unread = scope.config.targets().filter(|(_, target)| target.kind == TargetKind::Unread);
        Self::default().with_blind_spots(unreadable("target", unread.map(|(id, _)| scope.name(id)).collect()))
    }

    pub(super) fn with_blind_spots(mut self, blind_spots: impl IntoIterator<Item = String>) -> Self {
        self.blind_spots.extend(blind_spots);
        self
    }
}
