//! Decides which library each header belongs to, for the checks of what compiles read.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Scope;
use crate::analysis::built::Reads;
use crate::analysis::graph::Graph;
use crate::analysis::graph::walk::Direction;
use crate::model::{Source, Target, TargetId, TargetKind};

pub(super) struct HeaderOwners {
    /// For each path of `Reads`, the targets that list it.
    listers: Vec<Vec<TargetId>>,
    /// For each path that none lists, the library in whose directory it lies.
    by_place: Vec<Option<TargetId>>,
    /// The libraries that have any header.
    with_headers: FxHashSet<TargetId>,
}

pub(super) fn is_own_library(target: &Target) -> bool {
    use TargetKind::{InterfaceLibrary, ObjectLibrary, SharedLibrary, StaticLibrary};
    !target.is_imported && matches!(target.kind, StaticLibrary | SharedLibrary | ObjectLibrary | InterfaceLibrary)
}

pub(super) fn listed_headers<'a>(scope: Scope<'a>, target: TargetId) -> impl Iterator<Item = &'a Source> {
    const ENDINGS: [&str; 9] = [".h", ".hh", ".hpp", ".hxx", ".h++", ".inc", ".inl", ".ipp", ".cuh"];
    let target = scope.target(target);
    let is_header = move |source: &&Source| ENDINGS.iter().any(|ending| scope.build[source.path].ends_with(ending));
    target
        .sources
        .iter()
        .chain(&target.interface_sources)
        .filter(|source| source.compile_group.is_none())
        .filter(is_header)
}

/// The target and all that it reaches by links or objects, passing over the edge to `without`.
pub(super) fn reached(graph: &Graph, from: TargetId, without: Option<TargetId>) -> FxHashSet<TargetId> {
    use crate::analysis::graph::{Edge, EdgeKind};
    let follows = |edge: &Edge| {
        edge.kind != EdgeKind::Order && (edge.from, Some(edge.to)) != (from.index(), without.map(TargetId::index))
    };
    let steps = graph.walk(&[from.index()], Direction::Dependencies, &follows);
    steps.into_iter().filter_map(|step| graph.nodes[step.node].target()).collect()
}

impl HeaderOwners {
    pub fn new(scope: Scope, reads: &Reads) -> Self {
        let mut owners = Self {
            listers: vec![Vec::new(); reads.paths.len()],
            by_place: Vec::new(),
            with_headers: FxHashSet::default(),
        };
        let mut by_directory: FxHashMap<String, Vec<TargetId>> = FxHashMap::default();
        for (id, target) in
            scope.config.targets().filter(|(_, target)| !target.is_imported && target.kind != TargetKind::Utility)
        {
            by_directory.entry(scope.build.source_path(target.source_directory)).or_default().push(id);
            for header in listed_headers(scope, id) {
                owners.with_headers.insert(id);
                reads
                    .find(scope.build, &scope.build[header.path])
                    .inspect(|&path| owners.listers[path as usize].push(id));
            }
        }
        // Many projects list no headers. The top directory holds those of everyone, so it tells nothing.
        let by_place = |path: &String| {
            let mut folders = path
                .rmatch_indices('/')
                .map(|(at, _)| &path[..at])
                .take_while(|&folder| folder != scope.build.source_root);
            let libraries = folders
                .find_map(|folder| by_directory.get(folder))?
                .iter()
                .filter(|&&id| is_own_library(scope.target(id)));
            match Vec::from_iter(libraries)[..] {
                [&only] if !owners.with_headers.contains(&only) => Some(only),
                _ => None,
            }
        };
        let mut places = vec![None; reads.paths.len()];
        for header in
            reads.headers.iter().map(|header| header.path as usize).filter(|&path| owners.listers[path].is_empty())
        {
            places[header] = by_place(&reads.paths[header]);
        }
        owners.with_headers.extend(places.iter().flatten());
        Self { by_place: places, ..owners }
    }

    pub fn of(&self, path: u32) -> impl Iterator<Item = TargetId> + Clone {
        self.listers[path as usize].iter().copied().chain(self.by_place[path as usize])
    }

    pub fn is_by_place(&self, path: u32) -> bool {
        self.by_place[path as usize].is_some()
    }

    pub fn has_headers(&self, library: TargetId) -> bool {
        self.with_headers.contains(&library)
    }
}
