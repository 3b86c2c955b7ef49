//! Why one target depends on another, and how far that reaches into its build.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Edge, EdgeKind, Graph};
use crate::sorting::Sorting;

/// What the end of a path is to its start. Each flag holds only if every hop passes it on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reach {
    /// Its usage requirements apply to the start's sources.
    pub compile: bool,
    pub link: bool,
    /// It comes before the start in the build.
    pub order: bool,
}

#[derive(Clone, PartialEq)]
pub struct Path {
    pub hops: Vec<Edge>,
    pub reach: Reach,
}

pub struct Answer {
    /// Over all paths, not only those listed.
    pub reach: Reach,
    /// Shortest first, and of those the one that reaches furthest. Some path shows each part of `reach`.
    pub paths: Vec<Path>,
    pub has_more: bool,
}

const MOST_PATHS: usize = 8;
/// Each hop that is tried as a turning costs one search.
const MOST_TURNINGS: usize = 24;

pub fn explain(graph: &Graph, from: usize, to: usize) -> Answer {
    let (mut routes, has_more) = shortest_routes(graph, from, to);
    let reached = reach_from(graph, from);
    let mut total = Reach::default();
    for (position, state) in reached.iter().enumerate().filter(|(_, state)| state.node == to) {
        let shown = routes.iter().map(|route| reach_of(route)).fold(Reach::default(), Reach::or);
        if shown.or(state.reach) != shown {
            routes.push(route_to(&reached, position));
        }
        total = total.or(state.reach);
    }
    let mut paths = Vec::from_iter(routes.into_iter().map(|hops| Path { reach: reach_of(&hops), hops }));
    paths.order_by_key(|path| (path.hops.len(), !path.reach.compile, !path.reach.link));
    Answer { reach: total, paths, has_more }
}

/// A node, reached in one way.
pub struct Reached {
    pub node: usize,
    pub reach: Reach,
    edge: Edge,
    previous: Option<usize>,
}

/// Every node that `from` reaches, once for each way that it does, nearest first.
pub fn reach_from(graph: &Graph, from: usize) -> Vec<Reached> {
    let (mut reached, mut seen) = (Vec::<Reached>::new(), rustc_hash::FxHashSet::default());
    let mut previous = None;
    loop {
        let (node, so_far) = previous.map_or((from, None), |at: usize| (reached[at].node, Some(reached[at].reach)));
        for &edge in graph.edges_from(node) {
            let reach = Reach::after(so_far, &edge);
            if seen.insert((edge.to, reach)) {
                reached.push(Reached { node: edge.to, reach, edge, previous });
            }
        }
        previous = Some(previous.map_or(0, |at| at + 1));
        if previous >= Some(reached.len()) {
            return reached;
        }
    }
}

pub fn route_to(reached: &[Reached], position: usize) -> Vec<Edge> {
    let mut hops: Vec<Edge> =
        std::iter::successors(Some(position), |&at| reached[at].previous).map(|at| reached[at].edge).collect();
    hops.reverse();
    hops
}

impl Reach {
    fn after(so_far: Option<Self>, edge: &Edge) -> Self {
        let (carries, is_own) = (edge.carries, edge.kind != EdgeKind::Interface);
        let Some(so_far) = so_far else {
            return Self {
                compile: carries.compile,
                link: carries.link || edge.kind == EdgeKind::Object,
                order: is_own,
            };
        };
        let (compile, link) = (so_far.compile && carries.interface_compile, so_far.link && carries.interface_link);
        Self { compile, link, order: so_far.order && (is_own || so_far.link || so_far.compile) }
    }

    fn or(self, other: Self) -> Self {
        Self { compile: self.compile || other.compile, link: self.link || other.link, order: self.order || other.order }
    }
}

fn reach_of(hops: &[Edge]) -> Reach {
    hops.iter().fold(None, |so_far, edge| Some(Reach::after(so_far, edge))).unwrap_or_default()
}

/// Yen's method: each further route leaves a known one at some hop.
fn shortest_routes(graph: &Graph, from: usize, to: usize) -> (Vec<Vec<Edge>>, bool) {
    let mut routes: Vec<Vec<Edge>> = Vec::new();
    let mut candidates = Vec::from_iter(shortest(graph, from, to, &|_| true));
    while routes.len() < MOST_PATHS
        && let Some(best) = (0..candidates.len()).min_by_key(|&at| candidates[at].len())
    {
        let route = candidates.remove(best);
        routes.push(route.clone());
        for turning in 0..route.len().min(MOST_TURNINGS) {
            let shared = &route[..turning];
            let taken: Vec<usize> = routes
                .iter()
                .filter(|known| known.starts_with(shared))
                .filter_map(|known| Some(known.get(turning)?.to))
                .collect();
            let start = route[turning].from;
            let is_free = |edge: &Edge| {
                !(edge.from == start && taken.contains(&edge.to))
                    && (edge.to == to || shared.iter().all(|hop| hop.from != edge.to))
            };
            let detour = shortest(graph, start, to, &is_free).map(|rest| [shared, &rest].concat());
            candidates.extend(detour.filter(|detour| !candidates.contains(detour)));
        }
    }
    (routes, !candidates.is_empty())
}

/// Has at least one hop, so from a node to itself it is a cycle.
pub fn shortest(graph: &Graph, from: usize, to: usize, is_free: &dyn Fn(&Edge) -> bool) -> Option<Vec<Edge>> {
    let (mut arrival, mut pending) = (FxHashMap::<usize, Edge>::default(), VecDeque::from([from]));
    while !arrival.contains_key(&to) {
        for edge in graph.edges_from(pending.pop_front()?).filter(|edge| is_free(edge)) {
            arrival.entry(edge.to).or_insert_with(|| {
                pending.push_back(edge.to);
                *edge
            });
        }
    }
    let mut hops =
        Vec::from_iter(std::iter::successors(Some(arrival[&to]), |hop| (hop.from != from).then(|| arrival[&hop.from])));
    hops.reverse();
    Some(hops)
}
