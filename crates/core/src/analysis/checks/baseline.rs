//! Tells which cases an earlier build had too.

use rustc_hash::FxHashSet;

use super::cases::Reported;
use crate::analysis::Scope;

pub struct Baseline(FxHashSet<String>);

impl Baseline {
    pub fn of<'a>(scope: Scope, cases: impl Iterator<Item = Reported<'a>>) -> Self {
        Self(cases.flat_map(|case| case.widest_identities(scope)).collect())
    }

    pub fn has(&self, scope: Scope, case: &Reported) -> bool {
        let mut known = case.identities(scope).into_iter().map(|identity| self.0.contains(&identity));
        if case.is_shared_by_targets() { known.any(|is_known| is_known) } else { known.all(|is_known| is_known) }
    }
}
