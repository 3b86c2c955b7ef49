//! Matches targets by name and directory, and compares each pair.

use rustc_hash::FxHashMap;

use super::lists::Listed;
use super::neutral::Neutral;
use super::{ACTIVITY, AFTER, Aspect, BEFORE, Comparer, Place, Text};
use crate::analysis::Scope;
use crate::analysis::graph::Graph;
use crate::model::{CompileGroup, Item, ObjectKind, RelationKind, Target, TargetId, TargetKind};
use crate::pace::Pacer;
use crate::sorting::Sorting;
use crate::text::count;

/// What both sides can report.
#[derive(Clone, Copy)]
struct Shared {
    direct_edges: bool,
    standards: bool,
    precompiled_headers: bool,
    frameworks: bool,
    generator_targets: bool,
}

impl Comparer<'_> {
    pub(super) async fn targets(&mut self, pacer: &dyn Pacer) {
        if !self.both_have("Targets", ObjectKind::Codemodel) {
            return;
        }
        let mut since = |what, release, minor| {
            self.both(what, &format!("they are reported from CMake {release}"), |scope| {
                scope.build.has_codemodel(minor)
            })
        };
        let shared = Shared {
            direct_edges: since("Imported and interface targets, and direct dependencies with their scopes", "4.2", 9),
            standards: since("Language standards", "3.19", 2),
            precompiled_headers: since("Precompiled headers", "3.18", 1),
            frameworks: since("Frameworks", "3.27", 6),
            generator_targets: self.scopes[BEFORE].build.index.generator == self.scopes[AFTER].build.index.generator,
        };
        let mut unread = 0;
        pacer.tick(ACTIVITY, 0, 0).await;
        let pairs = self.match_targets(shared);
        for (done, &pair) in pairs.iter().enumerate() {
            pacer.tick(ACTIVITY, done as u64, pairs.len() as u64).await;
            let places = pair.map(|target| Place { target, ..Place::default() });
            let targets = [BEFORE, AFTER].map(|side| pair[side].map(|id| self.scopes[side].target(id)));
            match (pair, targets) {
                (_, [Some(before), Some(after)])
                    if before.kind == TargetKind::Unread || after.kind == TargetKind::Unread =>
                {
                    unread += 1
                }
                ([Some(before), Some(after)], _) => {
                    self.result.pairs.push([before, after]);
                    self.target_pair([before, after], shared);
                }
                _ => {
                    let side = if pair[BEFORE].is_some() { BEFORE } else { AFTER };
                    let (Some(target), mut places) = (targets[side], places) else { continue };
                    places[side].item = Some(Item { text: target.name, trace: target.trace });
                    let build = self.scopes[side].build;
                    let about =
                        format!("{} in {}", target.kind.name(build), self.sides[side].source(target.source_directory));
                    self.record(
                        Aspect::Targets,
                        &build[target.name],
                        targets.map(|target| target.map(|_| about.as_str().into())),
                        places,
                    );
                }
            }
        }
        self.result.not_comparable.extend(
            (unread > 0).then(|| format!("{}: the file could not be read on one side.", count(unread, "target"))),
        );
    }

    /// Ids are opaque, and differ with the build directory.
    fn match_targets(&self, shared: Shared) -> Vec<[Option<TargetId>; 2]> {
        let mut pairs: Vec<[Option<TargetId>; 2]> = Vec::new();
        let mut positions: FxHashMap<(&str, Text), Vec<usize>> = FxHashMap::default();
        for side in [BEFORE, AFTER] {
            let (scope, mut directories) = (self.scopes[side], FxHashMap::default());
            let is_reported = |target: &Target| {
                (shared.direct_edges || !target.is_abstract)
                    && (shared.generator_targets || !target.is_generator_provided)
            };
            for (id, target) in scope.config.targets().filter(|(_, target)| is_reported(target)) {
                let directory = directories
                    .entry(target.source_directory)
                    .or_insert_with(|| self.sides[side].source(target.source_directory));
                let alike = positions.entry((scope.name(id), directory.clone())).or_default();
                let position =
                    alike.iter().copied().find(|&position| pairs[position][side].is_none()).unwrap_or_else(|| {
                        alike.push(pairs.len());
                        pairs.push([None; 2]);
                        pairs.len() - 1
                    });
                pairs[position][side] = Some(id);
            }
        }
        pairs
    }

    fn target_pair(&mut self, ids: [TargetId; 2], shared: Shared) {
        let (scopes, graphs) = (self.scopes, self.graphs);
        let targets = [BEFORE, AFTER].map(|side| scopes[side].target(ids[side]));
        self.lists(Aspect::Types, ids, &|side, _| {
            vec![(
                targets[side].kind.name(scopes[side].build).into(),
                Item { text: targets[side].name, trace: targets[side].trace },
            )]
        });
        self.lists(Aspect::Artifacts, ids, &|side, neutral| {
            targets[side].artifacts.iter().map(|&text| (neutral.text(text), Item { text, trace: None })).collect()
        });
        self.lists(Aspect::Dependencies, ids, &|side, neutral| {
            dependencies(scopes[side], graphs[side], ids[side], neutral, shared)
        });
        self.lists(Aspect::LinkLine, ids, &|side, neutral| {
            let fragments = targets[side].step().into_iter().flat_map(|step| &step.fragments);
            let mut values = words(neutral, &mut fragments.map(|fragment| fragment.item));
            // These follow from the type, and only newer releases of CMake list them.
            values.retain(|(word, item)| {
                item.trace.is_some() || !["-shared", "-dynamiclib", "-bundle"].contains(&&**word)
            });
            values
        });
        let sources = [BEFORE, AFTER].map(|side| {
            Vec::from_iter(targets[side].sources.iter().map(|source| (self.sides[side].source(source.path), source)))
        });
        self.lists(Aspect::Sources, ids, &|side, _| {
            // Rule files, stamps and precompiled header wrappers are the generator's own bookkeeping.
            let own = sources[side].iter().filter(|(path, source)| {
                !(path.ends_with(".rule")
                    || (path.contains("CMakeFiles/") && (source.is_generated || path.contains("cmake_pch"))))
            });
            let own = own.filter(|(path, _)| shared.generator_targets || !path.ends_with("CMakeLists.txt"));
            own.map(|(path, source)| (path.clone(), Item { text: source.path, trace: source.trace() })).collect()
        });

        // Groups have no identity, so those that compile the same source are compared.
        let group_after: FxHashMap<&Text, Option<u32>> =
            sources[AFTER].iter().map(|(path, source)| (path, source.compile_group)).collect();
        for (path, source) in &sources[BEFORE] {
            let groups = [source.compile_group, group_after.get(path).copied().unwrap_or(source.compile_group)];
            if groups[BEFORE].is_some() != groups[AFTER].is_some() {
                let states = groups.map(|group| Some(if group.is_some() { "compiled" } else { "not compiled" }.into()));
                self.record(
                    Aspect::Sources,
                    path,
                    states,
                    ids.map(|id| Place { target: Some(id), ..Place::default() }),
                );
            }
        }
        let mut groups = Vec::from_iter(
            sources[BEFORE]
                .iter()
                .filter_map(|(path, source)| Some([source.compile_group?, (*group_after.get(path)?)?])),
        );
        groups.dedup();
        groups.order();
        groups.dedup();
        if groups.is_empty() && targets.iter().all(|target| target.compile_groups.len() == 1) {
            groups.push([0, 0]);
        }
        for pair in groups {
            self.group_pair(
                ids,
                [BEFORE, AFTER].map(|side| &targets[side].compile_groups[pair[side] as usize]),
                shared,
            );
        }
    }

    fn group_pair(&mut self, ids: [TargetId; 2], groups: [&CompileGroup; 2], shared: Shared) {
        let scopes = self.scopes;
        let whole =
            |neutral: &mut Neutral, items: &[Item]| items.iter().map(|&item| (neutral.text(item.text), item)).collect();
        self.lists(Aspect::Flags, ids, &|side, neutral| words(neutral, &mut groups[side].fragments.iter().copied()));
        self.lists(Aspect::Defines, ids, &|side, neutral| whole(neutral, &groups[side].defines));
        self.lists(Aspect::Includes, ids, &|side, neutral| {
            let includes =
                groups[side].includes.iter().chain(groups[side].frameworks.iter().filter(|_| shared.frameworks));
            let marked = includes.map(|include| match (neutral.text(include.item.text), include.is_system) {
                (path, true) => (format!("{path} (system)").into(), include.item),
                (path, false) => (path, include.item),
            });
            marked.collect()
        });
        if shared.precompiled_headers {
            self.lists(Aspect::PrecompiledHeaders, ids, &|side, neutral| {
                whole(neutral, &groups[side].precompile_headers)
            });
        }
        self.lists(Aspect::Standards, ids, &|side, _| {
            let (build, group) = (scopes[side].build, groups[side]);
            let standard = group.standard.filter(|_| shared.standards).map_or("default", |standard| &build[standard]);
            let item = Item { text: group.language, trace: group.standard_traces.first().copied() };
            vec![(format!("{} {standard}", &build[group.language]).into(), item)]
        });
    }

    fn lists(&mut self, aspect: Aspect, ids: [TargetId; 2], values: &dyn Fn(usize, &mut Neutral) -> Values) {
        let owners = ids.map(|id| Place { target: Some(id), ..Place::default() });
        let lists = [BEFORE, AFTER].map(|side| {
            let listed = values(side, &mut self.sides[side]).into_iter();
            listed.map(|(value, item)| Listed { value, place: Place { item: Some(item), ..owners[side] } }).collect()
        });
        self.list(aspect, lists, owners);
    }
}

type Values = Vec<(Text, Item)>;

fn words(neutral: &mut Neutral, fragments: &mut dyn Iterator<Item = Item>) -> Values {
    let mut values = Vec::new();
    fragments.for_each(|item| values.extend(neutral.words(item.text).iter().map(|word| (word.clone(), item))));
    values
}

/// Direct edges where both sides have them, and otherwise the build order, which both do.
fn dependencies(scope: Scope, graph: &Graph, id: TargetId, neutral: &Neutral, shared: Shared) -> Values {
    let item = |trace| Item { text: scope.target(id).name, trace };
    if shared.direct_edges {
        let edges = graph.edges_from(id.index()).map(|edge| {
            let peer = graph.nodes[edge.to];
            let name: Text =
                if peer.target().is_some() { scope.peer_name(peer).into() } else { neutral.of(scope.peer_name(peer)) };
            (format!("{name} ({})", edge.kind.label()).into(), item(edge.trace))
        });
        return edges.collect();
    }
    let order = scope.target(id).relations(RelationKind::BuildOrder);
    let order =
        order.filter(|relation| !relation.peer.target().is_some_and(|peer| scope.target(peer).is_generator_provided));
    order
        .map(|relation| (format!("{} (build order)", scope.peer_name(relation.peer)).into(), item(relation.trace)))
        .collect()
}
