//! Breaks cycles, and puts each node on a layer.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::give_way;
use crate::analysis::graph::components;
use crate::sorting::Sort;
use crate::task::pacer::Pacer;

/// A light set of edges without which there is no cycle, by the greedy method of Eades, Lin and Smyth.
/// Each lies on a cycle. Self-edges are not among them.
pub fn backward_edges(nodes: usize, edges: &[(usize, usize)], weights: &[i64]) -> Vec<bool> {
    let component = components(nodes, edges);
    let is_cyclic = |&(from, to): &(usize, usize)| from != to && component[from] == component[to];
    // For each node its weight going out and coming in, and its edges with the side that the other end is on.
    let mut degree = vec![[0; 2]; nodes];
    let mut touching: Vec<Vec<(usize, usize, i64)>> = vec![Vec::new(); nodes];
    for (&(from, to), &weight) in edges.iter().zip(weights).filter(|(edge, _)| is_cyclic(edge)) {
        degree[from][0] += weight;
        degree[to][1] += weight;
        touching[from].push((to, 1, weight));
        touching[to].push((from, 0, weight));
    }
    let urgency = |[out, into]: [i64; 2]| Reverse(if out == 0 || into == 0 { i64::MAX } else { out - into });
    let mut queue: BTreeSet<_> =
        (0..nodes).filter(|&node| !touching[node].is_empty()).map(|node| (urgency(degree[node]), node)).collect();
    let (mut rank, mut front, mut back) = (vec![0; nodes], 0, nodes);
    while let Some((_, node)) = queue.pop_first() {
        if degree[node][0] == 0 {
            (rank[node], back) = (back, back - 1);
        } else {
            (rank[node], front) = (front, front + 1);
        }
        for &(other, side, weight) in &touching[node] {
            if queue.remove(&(urgency(degree[other]), other)) {
                degree[other][side] -= weight;
                queue.insert((urgency(degree[other]), other));
            }
        }
    }
    let mut order = Vec::from_iter((0..nodes).filter(|&node| !touching[node].is_empty()));
    if order.len() <= MAX_SIFTED {
        order.order_by_key(|&node| rank[node]);
        sift(&mut order, &touching);
        order.iter().enumerate().for_each(|(position, &node)| rank[node] = position);
    }
    edges.iter().map(|edge| is_cyclic(edge) && rank[edge.0] > rank[edge.1]).collect()
}

const MAX_SIFTED: usize = 200;

/// Moves each node to the place where the least weight runs backward. The greedy order errs most
/// where weights differ widely, as those of the edges between groups do.
fn sift(order: &mut Vec<usize>, touching: &[Vec<(usize, usize, i64)>]) {
    const ROUNDS: usize = 6;
    for node in order.repeat(ROUNDS) {
        // What it costs to stand after another node instead of before it.
        let mut cost: FxHashMap<usize, i64> = FxHashMap::default();
        touching[node].iter().for_each(|&(other, side, weight)| {
            *cost.entry(other).or_default() += if side == 1 { weight } else { -weight }
        });
        order.retain(|&other| other != node);
        let (mut total, mut best) = (0, (0, 0));
        for (position, other) in order.iter().enumerate() {
            total += cost.get(other).unwrap_or(&0);
            best = best.min((total, position + 1));
        }
        order.insert(best.1, node);
    }
}

/// Layers for a graph without cycles, such that every edge goes to a later one and few are long.
pub async fn assign(nodes: usize, edges: &[(usize, usize)], pacer: &dyn Pacer) -> Vec<usize> {
    const ROUNDS: usize = 12;
    let (mut before, mut after) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for &(from, to) in edges.iter().filter(|(from, to)| from != to) {
        after[from].push(to);
        before[to].push(from);
    }
    give_way(pacer).await;
    let mut dependencies_first = vec![0; nodes];
    components(nodes, edges).into_iter().enumerate().for_each(|(node, rank)| dependencies_first[rank] = node);

    let mut layer = vec![nodes; nodes];
    for &node in &dependencies_first {
        layer[node] = after[node].iter().map(|&next| layer[next] - 1).min().unwrap_or(nodes);
    }
    // Each node moves as far as it can towards the side with more edges, which shortens them in sum.
    for round in 0..ROUNDS {
        give_way(pacer).await;
        for step in 0..nodes {
            let node = dependencies_first[if round % 2 == 0 { nodes - 1 - step } else { step }];
            let earliest = before[node].iter().map(|&previous| layer[previous] + 1).max();
            let latest = after[node].iter().map(|&next| layer[next] - 1).min();
            let goes_up = before[node].len() + usize::from(round % 2 == 0) > after[node].len();
            layer[node] = if goes_up { earliest } else { latest }.unwrap_or(layer[node]);
        }
    }
    let mut used = layer.clone();
    used.sort();
    used.dedup();
    layer.iter().map(|layer| used.partition_point(|earlier| earlier < layer)).collect()
}
