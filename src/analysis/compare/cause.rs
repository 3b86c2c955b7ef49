//! The line to look at for a difference.

use super::{AFTER, Aspect, BEFORE, Difference};
use crate::analysis::Scope;
use crate::analysis::effects::EffectKind;
use crate::analysis::graph::Graph;
use crate::analysis::origins::{self, Origin};

/// Each holds `file:line`.
#[derive(Debug, PartialEq)]
pub enum Cause {
    Declared(String),
    ProbablyDeclared(String),
    /// Only the line is known that links whatever passes the value on.
    Inherited(String),
}

impl Difference {
    /// On the newer side that has a backtrace.
    pub fn cause(&self, scopes: [Scope; 2], graphs: [&Graph; 2]) -> Option<Cause> {
        let places = self.leading_place(scopes);
        [AFTER, BEFORE].into_iter().find_map(|side| {
            let (scope, item) = (scopes[side], places[side].item.filter(|item| item.trace.is_some())?);
            let origin = (self.aspect.effect().zip(places[side].target))
                .map(|(kind, target)| origins::origin(scope, graphs[side], target, kind, item));
            let at = |trace| scope.build.place_of(trace);
            Some(match origin {
                None | Some(Origin::Here | Origin::Unrecorded) => Cause::Declared(at(item.trace)),
                Some(Origin::Inherited { declaration: top @ Some(_), is_certain: true, .. }) => {
                    Cause::Declared(at(top))
                }
                Some(Origin::Inherited { declaration: top @ Some(_), .. }) => Cause::ProbablyDeclared(at(top)),
                Some(_) => Cause::Inherited(at(item.trace)),
            })
        })
    }
}

impl Aspect {
    /// For the aspects whose values targets pass on.
    pub fn effect(self) -> Option<EffectKind> {
        match self {
            Self::Flags => Some(EffectKind::Flag),
            Self::Defines => Some(EffectKind::Define),
            Self::Includes => Some(EffectKind::Include),
            Self::PrecompiledHeaders => Some(EffectKind::PrecompiledHeader),
            Self::LinkLine => Some(EffectKind::LinkFragment),
            _ => None,
        }
    }
}
