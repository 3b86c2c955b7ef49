//! Computes answers from the model. Each function here is pure, and `Answers` caches the expensive results.

pub mod affected;
pub mod backtraces;
pub mod browsing;
pub mod built;
pub mod certainty;
pub mod checks;
pub mod commands;
pub mod compare;
pub mod configure;
pub mod explain;
pub mod exports;
pub mod graph;
pub mod install;
pub mod lists;
pub mod matching;
pub mod names;
pub mod options;
pub mod project_commands;
pub mod search;
pub mod secrets;
pub mod settings;

use std::sync::{Arc, OnceLock};

use crate::formats::evidence::Evidence;
use crate::model::{Build, Configuration, Peer, Target, TargetId};

/// One configuration, with the build that holds its strings and the evidence that came with it.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub build: &'a Build,
    pub config: &'a Configuration,
    pub evidence: &'a Evidence,
    pub(crate) cache: Option<&'a ScopeCache>,
}

/// Results for one configuration that several analyses share. `Answers` owns this cache.
#[derive(Default)]
pub(crate) struct ScopeCache {
    install_plan: OnceLock<Arc<install::Plan>>,
    installed: OnceLock<Arc<Vec<install::Installed>>>,
    built: OnceLock<Arc<built::Built>>,
    exports: OnceLock<Arc<exports::Exports>>,
    symbols: OnceLock<Arc<explain::Symbols>>,
    fragment_words: OnceLock<Arc<explain::compile_flags::FragmentWords>>,
    options: OnceLock<Arc<options::Options>>,
    ninja_files: OnceLock<Arc<built::ninja::NinjaFiles>>,
}

impl ScopeCache {
    pub(crate) fn has_read_evidence(&self) -> bool {
        self.exports.get().is_some() && self.built.get().is_some() && self.ninja_files.get().is_some()
    }
}

impl<'a> Scope<'a> {
    /// Creates a scope for the configuration at this position, with the reply alone and no evidence.
    pub fn of_reply(build: &'a Build, configuration: usize) -> Self {
        static NONE: Evidence = Evidence::new();
        Self::new(build, &build.configurations[configuration], &NONE)
    }

    /// Creates a scope without a cache. Use `Answers::scope` to get one with a cache.
    pub fn new(build: &'a Build, config: &'a Configuration, evidence: &'a Evidence) -> Self {
        Self { build, config, evidence, cache: None }
    }

    pub fn install_plan(self) -> Arc<install::Plan> {
        self.cached(|cache| &cache.install_plan, install::Plan::new)
    }

    /// Returns everything that is installed with the build's own install prefix.
    pub fn installed(self) -> Arc<Vec<install::Installed>> {
        self.cached(|cache| &cache.installed, |scope| install::predict(scope, &install::default_prefix(scope)))
    }

    pub fn built(self) -> Arc<built::Built> {
        self.cached(|cache| &cache.built, built::Built::new)
    }

    /// Returns Ninja's build graph, if the input has it.
    pub fn ninja_files(self) -> Arc<built::ninja::NinjaFiles> {
        self.cached(|cache| &cache.ninja_files, built::ninja::NinjaFiles::read)
    }

    pub fn exports(self) -> Arc<exports::Exports> {
        self.cached(|cache| &cache.exports, exports::Exports::new)
    }

    pub fn symbols(self) -> Arc<explain::Symbols> {
        self.cached(|cache| &cache.symbols, explain::Symbols::new)
    }

    pub fn options(self) -> Arc<options::Options> {
        self.cached(|cache| &cache.options, options::Options::new)
    }

    fn cached<T>(self, slot: fn(&ScopeCache) -> &OnceLock<Arc<T>>, make: fn(Self) -> T) -> Arc<T> {
        let make = || Arc::new(make(self));
        self.cache.map_or_else(make, |cache| slot(cache).get_or_init(make).clone())
    }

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

    /// Returns the name of the target that an alias refers to. Aliases are known only from a trace.
    pub fn aliased_by(self, alias: &str) -> Option<&'a str> {
        let properties = &self.evidence.configure_of_reply()?.replay.properties;
        Some(&properties.targets[properties.find_target(alias, 0)?].name)
    }

    /// Returns each alias with the name of its target.
    pub fn aliases(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let traced = self.evidence.configure_of_reply().map(|configure| &configure.replay.properties);
        traced.into_iter().flat_map(|all| all.aliases.iter().map(|(alias, at, _)| (&**alias, &*all.targets[*at].name)))
    }

    pub fn aliases_of(self, target: TargetId) -> Vec<&'a str> {
        self.aliases().filter(|&(_, name)| name == self.name(target)).map(|(alias, _)| alias).collect()
    }

    /// Finds a target by name. If several targets have that name, `id` chooses between them.
    pub fn find_target(self, name: &str, id: &str) -> Option<TargetId> {
        let name = self.build.strings.find(self.aliased_by(name).unwrap_or(name))?;
        let mut named = self.config.targets().filter(|(_, target)| target.name == name);
        let first = named.next()?;
        Some(named.find(|(_, target)| &self.build[target.id] == id).unwrap_or(first).0)
    }
}
