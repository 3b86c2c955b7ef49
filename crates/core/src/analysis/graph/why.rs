//! Works out why one target depends on another, and how far that reaches into its build.

use rustc_hash::FxHashSet;

use super::linking::LinkInput;
use super::{Edge, EdgeKind, Graph, routes};
use crate::analysis::Scope;
use crate::model::{TargetId, TargetKind};
use crate::sorting::Sort;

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
    /// What is known to hold, over all paths and not only those listed.
    pub reach: Reach,
    /// Some path has a hop of unknown scope, so a compile that is not known to be reached may still be.
    pub is_compile_uncertain: bool,
    pub is_link_uncertain: bool,
    /// Where the reply records that the link takes it.
    pub record: Option<LinkRecord>,
    /// Those that explain the link first, and then the shortest. Some path shows each part of `reach`.
    pub paths: Vec<Path>,
    pub has_more: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LinkRecord {
    pub input: LinkInput,
    /// The input is a static library that holds the objects in question.
    pub is_archived: bool,
}

pub fn explain(scope: Scope, graph: &Graph, from: TargetId, to: usize) -> Answer {
    let search = Search::new(scope, graph, from);
    let arrivals = || search.states.iter().enumerate().filter(|(_, state)| state.node == to);
    let mut reach = arrivals().fold(Reach::default(), |reach, (_, state)| reach.or(state.flow.reach));
    let mut is_compile_uncertain = !reach.compile && arrivals().any(|(_, state)| state.flow.may_compile);
    let mut is_link_uncertain = !reach.link && arrivals().any(|(_, state)| state.flow.may_link);

    let provider = graph.nodes[to].target();
    let record = provider.and_then(|provider| link_record(scope, graph, from, provider));
    if provider.is_some_and(|provider| is_settled_by_link_line(scope, from, provider)) {
        // A link that no edge accounts for may bring usage requirements too.
        is_compile_uncertain |= !reach.compile && !reach.link && record.as_ref().is_some_and(|it| !it.is_archived);
        (reach.link, is_link_uncertain) = (record.is_some(), false);
    }
    let record = record.filter(|_| reach.link);

    let (mut routes, has_more) = routes::shortest_routes(graph, from.index(), to);
    for (position, state) in arrivals() {
        let flows = Vec::from_iter(routes.iter().map(|route| Flow::along(scope, graph, route)));
        let shown = flows.iter().fold(Reach::default(), |shown, flow| shown.or(flow.reach));
        let is_first_to_link = state.flow.may_link && !flows.iter().any(|flow| flow.may_link);
        if shown.or(state.flow.reach) != shown || is_first_to_link {
            routes.push(search.route_to(position));
        }
    }
    let mut paths = Vec::from_iter(routes.into_iter().map(|hops| (Flow::along(scope, graph, &hops), hops)));
    paths
        .order_by_key(|(flow, hops)| (reach.link && !flow.may_link, hops.len(), !flow.reach.compile, !flow.reach.link));
    let path =
        |(flow, hops): (Flow, _)| Path { hops, reach: Reach { link: flow.reach.link && reach.link, ..flow.reach } };
    let paths = paths.into_iter().map(path).collect();
    Answer { reach, is_compile_uncertain, is_link_uncertain, record, paths, has_more }
}

/// Whether the files of `provider` are on the link line of `consumer`, or within an archive that is.
pub fn link_record(scope: Scope, graph: &Graph, consumer: TargetId, provider: TargetId) -> Option<LinkRecord> {
    if let Some(input) = graph.links.find(consumer, provider) {
        return Some(LinkRecord { input: input.clone(), is_archived: false });
    } else if scope.target(provider).kind != TargetKind::ObjectLibrary {
        return None;
    }
    let holds_objects = |input: &&LinkInput| {
        scope.target(input.provider).kind == TargetKind::StaticLibrary
            && graph.links.find(input.provider, provider).is_some()
    };
    graph
        .links
        .of(consumer)
        .iter()
        .find(holds_objects)
        .map(|input| LinkRecord { input: input.clone(), is_archived: true })
}

/// A link line names every file of this build that it takes. Imported ones can hide behind `-l`.
fn is_settled_by_link_line(scope: Scope, consumer: TargetId, provider: TargetId) -> bool {
    let provider = scope.target(provider);
    let has_known_files = !provider.artifacts.is_empty() && !provider.is_imported;
    scope.target(consumer).link.is_some() && (has_known_files || provider.kind == TargetKind::Utility)
}

/// What passes along a path.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Flow {
    reach: Reach,
    /// What the path's end passes on for linking is linked too. Bare object files bring nothing with them.
    has_link_interface: bool,
    /// Some target on the path builds against what its end passes on.
    is_interface_used: bool,
    /// What `reach` would be if each hop of unknown scope passed everything on.
    may_compile: bool,
    may_link: bool,
}

impl Flow {
    fn along(scope: Scope, graph: &Graph, hops: &[Edge]) -> Self {
        hops.iter().fold(None, |so_far, edge| Some(Self::after(scope, graph, so_far, edge))).unwrap_or_default()
    }

    fn after(scope: Scope, graph: &Graph, so_far: Option<Self>, edge: &Edge) -> Self {
        let kind_of = |node: usize| graph.nodes[node].target().map(|target| scope.target(target).kind);
        let (carries, is_own) = (edge.carries, edge.kind != EdgeKind::Interface);
        let may_carry = !edge.has_known_scope && edge.may_link;
        let is_to_objects = kind_of(edge.to) == Some(TargetKind::ObjectLibrary);
        // Only the target that names an object library takes its objects, and only if it links or archives.
        let takes_objects = (edge.kind == EdgeKind::Object || (carries.link && is_to_objects))
            && kind_of(edge.from) != Some(TargetKind::ObjectLibrary);
        let Some(so_far) = so_far else {
            let link = edge.kind == EdgeKind::Linked || if is_to_objects { takes_objects } else { carries.link };
            return Self {
                reach: Reach { compile: carries.compile, link, order: is_own },
                has_link_interface: carries.link,
                is_interface_used: carries.link || carries.compile,
                may_compile: carries.compile || !edge.has_known_scope && kind_of(edge.to) != Some(TargetKind::Utility),
                may_link: link || may_carry,
            };
        };
        let has_link_interface = so_far.has_link_interface && carries.interface_link;
        let is_archived = so_far.reach.link && takes_objects && kind_of(edge.from) == Some(TargetKind::StaticLibrary);
        let link = if is_to_objects { is_archived } else { has_link_interface };
        let is_needed = is_own || so_far.is_interface_used;
        let passes_on = carries.interface_link || carries.interface_compile;
        let is_guess = so_far.may_link && !so_far.reach.link;
        Self {
            reach: Reach {
                compile: so_far.reach.compile && carries.interface_compile,
                link,
                order: so_far.reach.order && is_needed,
            },
            has_link_interface,
            is_interface_used: carries.link || carries.compile || (so_far.is_interface_used && passes_on),
            may_compile: so_far.may_compile && (carries.interface_compile || may_carry),
            may_link: link
                || ((so_far.may_link || so_far.has_link_interface) && may_carry)
                || (is_guess && carries.interface_link && !is_to_objects),
        }
    }
}

impl Reach {
    fn or(self, other: Self) -> Self {
        Self { compile: self.compile || other.compile, link: self.link || other.link, order: self.order || other.order }
    }
}

/// Every node that a target reaches, once for each way that it does, nearest first.
struct Search {
    states: Vec<State>,
}

struct State {
    node: usize,
    flow: Flow,
    edge: Edge,
    previous: Option<usize>,
}

impl Search {
    fn new(scope: Scope, graph: &Graph, from: TargetId) -> Self {
        let (mut states, mut seen) = (Vec::<State>::new(), FxHashSet::default());
        let mut previous = None;
        loop {
            let (node, so_far) =
                previous.map_or((from.index(), None), |at: usize| (states[at].node, Some(states[at].flow)));
            for &edge in graph.edges_from(node) {
                let flow = Flow::after(scope, graph, so_far, &edge);
                if seen.insert((edge.to, flow)) {
                    states.push(State { node: edge.to, flow, edge, previous });
                }
            }
            previous = Some(previous.map_or(0, |at| at + 1));
            if previous >= Some(states.len()) {
                return Self { states };
            }
        }
    }

    fn route_to(&self, position: usize) -> Vec<Edge> {
        let positions = std::iter::successors(Some(position), |&at| self.states[at].previous);
        let mut hops = Vec::from_iter(positions.map(|at| self.states[at].edge));
        hops.reverse();
        hops
    }
}

/// How `from` reaches each node by the graph's edges alone, without a look at its link line.
pub fn reach_by_edges(scope: Scope, graph: &Graph, from: TargetId) -> Vec<Reach> {
    let mut reach = vec![Reach::default(); graph.nodes.len()];
    for state in Search::new(scope, graph, from).states {
        reach[state.node] = reach[state.node].or(state.flow.reach);
    }
    reach
}
