//! Whether so many helicopters win, which is whether the treewidth is below their number (Seymour and
//! Thomas, "Graph Searching and a Min-Max Theorem for Tree-Width").
//!
//! If they can win at all, they can without ever giving ground. So a position is just the robber's
//! region, with a cop on each vertex around it; one more lands within it, and he picks a part.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Graph, Vertex, VertexSet};
use crate::source::deeper;

struct Siege<'a> {
    graph: &'a Graph,
    cops: usize,
    budget: &'a Budget,
    known: FxHashMap<VertexSet, bool>,
}

/// To corner him on a vertex takes a cop on it, and one on each neighbour.
pub(super) fn lower_bound(graph: &Graph) -> usize {
    graph.vertices().map(|vertex| graph.successors(vertex).len()).min().unwrap_or(0)
}

/// The graph must be connected and reflexive.
pub(super) fn is_enough(graph: &Graph, cops: usize, budget: &Budget) -> Result<bool> {
    Siege { graph, cops, budget, known: FxHashMap::default() }.wins(&graph.vertices().collect_vec())
}

impl Siege<'_> {
    fn wins(&mut self, region: &[Vertex]) -> Result<bool> {
        let (graph, set) = (self.graph, VertexSet::of(self.graph.order(), region.iter().copied()));
        let around = VertexSet::of(
            graph.order(),
            region.iter().flat_map(|&vertex| graph.successors(vertex)).copied(),
        )
        .parted_by(&set)[1]
            .iter()
            .count();
        if around >= self.cops || around + region.len() <= self.cops {
            return Ok(around < self.cops);
        }
        if let Some(&wins) = self.known.get(&set) {
            return Ok(wins);
        }
        // The first landing may be anywhere, since every vertex is in some bag.
        let (mut wins, tries) = (false, if around == 0 { 1 } else { region.len() });
        for &landing in &region[..tries] {
            self.budget.check()?;
            let parts = graph.components(|vertex| vertex != landing && set.contains(vertex));
            wins = parts
                .iter()
                .map(|part| deeper(|| self.wins(part)))
                .process_results(|mut all| all.all(|wins| wins))?;
            if wins {
                break;
            }
        }
        self.known.insert(set, wins);
        Ok(wins)
    }
}
