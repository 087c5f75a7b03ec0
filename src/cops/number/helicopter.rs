//! Decides whether k helicopter cops win, which they do exactly if the treewidth is below k
//! (Seymour and Thomas, "Graph Searching and a Min-Max Theorem for Tree-Width").
//!
//! If the cops can win, they can win monotonically: the robber's region never grows. So a position
//! is just that region, with a cop on each vertex of its boundary. Another cop lands inside it, and
//! the robber chooses a component of what remains. The search is memoised by region.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Graph, Vertex, VertexSet};
use crate::source::with_stack_room;

struct RegionSearch<'a> {
    graph: &'a Graph,
    cops: usize,
    budget: &'a Budget,
    /// Whether the cops win, for each region that has been searched.
    known: FxHashMap<VertexSet, bool>,
}

/// The minimum degree plus 1: a capture takes a cop on the robber's vertex, and one on each
/// neighbour. The graph must be reflexive, that is, have a loop at every vertex.
pub(super) fn lower_bound(graph: &Graph) -> usize {
    graph.vertices().map(|vertex| graph.successors(vertex).len()).min().unwrap_or(0)
}

/// Whether `cops` helicopters win. The graph must be connected and reflexive.
pub(super) fn is_enough(graph: &Graph, cops: usize, budget: &Budget) -> Result<bool> {
    RegionSearch { graph, cops, budget, known: FxHashMap::default() }
        .wins(&graph.vertices().collect_vec())
}

impl RegionSearch<'_> {
    /// Whether the cops win against a robber in `region`, given that they occupy its boundary.
    fn wins(&mut self, region: &[Vertex]) -> Result<bool> {
        let (graph, set) = (self.graph, VertexSet::of(self.graph.order(), region.iter().copied()));
        let neighbours = region.iter().flat_map(|&vertex| graph.successors(vertex)).copied();
        let [_, outside] = VertexSet::of(graph.order(), neighbours).parted_by(&set);
        let boundary = outside.iter().count();
        // The cops lose if none is free to land, and win if the free ones can fill the region.
        if boundary >= self.cops || boundary + region.len() <= self.cops {
            return Ok(boundary < self.cops);
        }
        if let Some(&wins) = self.known.get(&set) {
            return Ok(wins);
        }
        // The very first cop may land anywhere, because every vertex is in some bag of a tree
        // decomposition, and any bag can be the root.
        let (mut wins, tries) = (false, if boundary == 0 { 1 } else { region.len() });
        for &landing in &region[..tries] {
            self.budget.check()?;
            let parts = graph.components(|vertex| vertex != landing && set.contains(vertex));
            wins = parts
                .iter()
                .map(|part| with_stack_room(|| self.wins(part)))
                .process_results(|mut all| all.all(|wins| wins))?;
            if wins {
                break;
            }
        }
        self.known.insert(set, wins);
        Ok(wins)
    }
}
