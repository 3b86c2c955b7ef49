//! Predicts what a build does after some files change: which objects are compiled, and which targets are linked.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::owners::Role;
use super::reads::Reads;
use super::steps::Times;
use crate::analysis::Scope;
use crate::analysis::browsing::sources;
use crate::analysis::graph::Graph;
use crate::model::{TargetId, TargetKind};
use crate::text::paths;

#[derive(Default)]
pub struct Rebuild {
    /// Those that compile something come first.
    pub targets: Vec<RebuiltTarget>,
    /// The newest steps of the log that would run again.
    pub steps: Vec<usize>,
    /// Given files that make CMake run again, after which anything can change.
    pub cmake_inputs: Vec<String>,
    /// Given files that no compile is known to read.
    pub unread: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct RebuiltTarget {
    pub target: TargetId,
    /// Positions among the objects of `Reads`.
    pub objects: Vec<usize>,
    /// The number of links between it and a target that compiles something.
    pub distance: usize,
    /// The target whose new file it takes.
    pub through: Option<TargetId>,
    pub relinks: bool,
    pub milliseconds: u64,
}

/// The files are absolute, or relative to the source directory.
pub fn rebuild(scope: Scope, graph: &Graph, reads: &Reads, times: &Times, files: &[&str]) -> Rebuild {
    let mut rebuild = Rebuild::default();
    let mut compiled = BTreeMap::new();
    let mut is_changed = vec![false; reads.paths.len()];
    let inputs = scope.build.cmake_files.inputs.iter();
    let cmake_inputs = FxHashSet::from_iter(inputs.map(|input| scope.build.source_path(input.path)));
    for &file in files {
        let read = reads.find_by_ending(scope.build, file);
        read.inspect(|&read| is_changed[read as usize] = true);
        let is_compiled = add_own_objects(scope, reads, read.map_or(file, |read| reads.path(read)), &mut compiled);
        if cmake_inputs.contains(&paths::resolve(&scope.build.source_root, file)) {
            rebuild.cmake_inputs.push(file.to_owned());
        } else if read.is_none() && !is_compiled {
            rebuild.unread.push(file.to_owned());
        }
    }
    for (position, object) in reads.objects.iter().enumerate().filter(|(_, object)| object.owner.role.is_compile()) {
        if let Some(target) = object.owner.target.filter(|_| object.reads.iter().any(|&read| is_changed[read as usize]))
        {
            compiled.entry(target).or_default().push(position);
        }
    }
    for (target, mut objects) in compiled {
        add_users_of_precompiled(scope, reads, target, &mut objects);
        objects.sort_unstable();
        objects.dedup();
        rebuild.targets.push(rebuilt(scope, target, objects, None));
    }
    add_consumers(scope, graph, &mut rebuild.targets);
    rebuild.add_times(scope, reads, times);
    rebuild
}

fn rebuilt(scope: Scope, target: TargetId, objects: Vec<usize>, through: Option<&RebuiltTarget>) -> RebuiltTarget {
    let relinks = scope.target(target).kind != TargetKind::ObjectLibrary;
    let distance = through.map_or(0, |through| through.distance + 1);
    RebuiltTarget { target, objects, distance, through: through.map(|it| it.target), relinks, milliseconds: 0 }
}

/// MSVC's lists leave out the source itself, and a source that was never compiled has no list.
fn add_own_objects(scope: Scope, reads: &Reads, file: &str, compiled: &mut BTreeMap<TargetId, Vec<usize>>) -> bool {
    let mut uses = sources::uses(scope, file);
    uses.retain(|(_, source)| source.compile_group.is_some());
    for &(target, source) in &uses {
        let is_its = |&object: &usize| {
            (reads.objects[object].owner.target, reads.objects[object].owner.source)
                == (Some(target), Some(source.path))
        };
        compiled.entry(target).or_default().extend((0..reads.objects.len()).filter(is_its));
    }
    !uses.is_empty()
}

/// A compiler need not list the headers that came with a precompiled one.
fn add_users_of_precompiled(scope: Scope, reads: &Reads, target: TargetId, objects: &mut Vec<usize>) {
    let group = |object: usize| super::headers::group_of(scope, &reads.objects[object]);
    let precompiled = objects.iter().filter(|&&object| reads.objects[object].owner.role == Role::Precompile);
    let languages = Vec::from_iter(precompiled.filter_map(|&object| Some(group(object)?.language)));
    let uses_one = |&object: &usize| {
        reads.objects[object].owner.target == Some(target)
            && group(object)
                .is_some_and(|group| languages.contains(&group.language) && !group.precompile_headers.is_empty())
    };
    if !languages.is_empty() {
        objects.extend((0..reads.objects.len()).filter(uses_one));
    }
}

/// The targets, and all that take a new file from them.
pub(super) fn with_consumers(scope: Scope, graph: &Graph, starts: &[TargetId]) -> Vec<TargetId> {
    let mut targets = Vec::from_iter(starts.iter().map(|&start| rebuilt(scope, start, Vec::new(), None)));
    add_consumers(scope, graph, &mut targets);
    targets.into_iter().map(|rebuilt| rebuilt.target).collect()
}

/// A static library does not take another's file, so it stays as it is.
fn add_consumers(scope: Scope, graph: &Graph, targets: &mut Vec<RebuiltTarget>) {
    let mut consumers = vec![Vec::new(); scope.config.targets.len()];
    for (consumer, _) in scope.config.targets() {
        graph.links.of(consumer).iter().for_each(|input| consumers[input.provider.index()].push(consumer));
    }
    let mut is_listed = vec![false; consumers.len()];
    targets.iter().for_each(|rebuilt| is_listed[rebuilt.target.index()] = true);
    let mut next = 0;
    while let Some(provider) = targets.get(next).map(|provider| RebuiltTarget { objects: Vec::new(), ..*provider }) {
        for &consumer in &consumers[provider.target.index()] {
            if !std::mem::replace(&mut is_listed[consumer.index()], true) {
                targets.push(rebuilt(scope, consumer, Vec::new(), Some(&provider)));
            }
        }
        next += 1;
    }
}

impl Rebuild {
    fn add_times(&mut self, scope: Scope, reads: &Reads, times: &Times) {
        let mut links = vec![Vec::new(); scope.config.targets.len()];
        for &step in times.newest.iter().filter(|&&step| times.steps[step].owner.role == Role::Link) {
            times.steps[step].owner.target.inspect(|target| links[target.index()].push(step));
        }
        for rebuilt in &mut self.targets {
            let compiles = rebuilt.objects.iter().filter_map(|&object| reads.objects[object].step);
            let steps = Vec::from_iter(compiles.chain(links[rebuilt.target.index()].iter().copied()));
            rebuilt.milliseconds = times.sum_of(&steps);
            self.steps.extend(steps);
        }
    }

    pub fn objects(&self) -> usize {
        self.targets.iter().map(|rebuilt| rebuilt.objects.len()).sum()
    }

    pub fn relinks(&self) -> usize {
        self.targets.iter().filter(|rebuilt| rebuilt.relinks).count()
    }
}
