//! Pure functions of the model. Knows nothing of the browser.

pub mod attribution;
pub mod checks;
pub mod compare;
pub mod compile_commands;
pub mod effects;
pub mod filter;
pub mod flags;
pub mod graph;
pub mod highlight;
pub mod install;
pub mod layout;
pub mod lines;
pub mod link_template;
pub mod linking;
pub mod objects;
pub mod origins;
pub mod query_builder;
pub mod search;
pub mod sources;
pub mod table;
pub mod targets;
pub mod tree;
pub mod unrecorded;

use crate::model::{Build, Configuration, Peer, Target, TargetId};

/// One configuration, with the build that holds its strings.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub build: &'a Build,
    pub config: &'a Configuration,
}

impl<'a> Scope<'a> {
    pub fn target(self, target: TargetId) -> &'a Target {
        &self.config[target]
    }

    pub fn name(self, target: TargetId) -> &'a str {
        &self.build[self.config[target].name]
    }

    pub fn peer_name(self, peer: Peer) -> &'a str {
        match peer {
            Peer::Target(target) => self.name(target),
            Peer::Library(text) | Peer::Unlisted(text) => &self.build[text],
        }
    }

    /// The target of that name, and of that id where several share the name.
    pub fn find_target(self, name: &str, id: &str) -> Option<TargetId> {
        let name = self.build.strings.find(name)?;
        let mut named = self.config.targets().filter(|(_, target)| target.name == name);
        let first = named.next()?;
        Some(named.find(|(_, target)| &self.build[target.id] == id).unwrap_or(first).0)
    }
}
