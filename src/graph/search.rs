//! Breadth-first search, for balls and connected components.

use rustc_hash::FxHashSet;

use super::{Graph, Vertex};

impl Graph {
    /// The sorted vertices that can be reached from `centre` in at most `radius` steps, by paths
    /// that enter only `open` vertices.
    pub(crate) fn ball(
        &self,
        centre: Vertex,
        radius: usize,
        open: impl Fn(Vertex) -> bool,
    ) -> Vec<Vertex> {
        let mut known = FxHashSet::from_iter([centre]);
        self.breadth_first(centre, radius, |next| open(next) && known.insert(next))
    }

    /// The connected components, each sorted, of the subgraph on the vertices that are `kept`.
    /// Every edge must be present in both directions.
    pub(crate) fn components(&self, kept: impl Fn(Vertex) -> bool) -> Vec<Vec<Vertex>> {
        let mut is_left: Vec<_> = self.vertices().map(kept).collect();
        let mut take = |vertex: Vertex| std::mem::take(&mut is_left[vertex as usize]);
        let mut parts = Vec::new();
        for first in self.vertices() {
            if take(first) {
                parts.push(self.breadth_first(first, usize::MAX, &mut take));
            }
        }
        parts
    }

    /// The sorted vertices found by a search of depth `radius` from `centre`. `enter` says whether
    /// to visit a vertex. It must accept each vertex at most once, and `centre` never.
    fn breadth_first(
        &self,
        centre: Vertex,
        radius: usize,
        mut enter: impl FnMut(Vertex) -> bool,
    ) -> Vec<Vertex> {
        let (mut found, mut frontier) = (vec![centre], 0..1);
        for _ in 0..radius {
            for index in frontier.clone() {
                found.extend(self.successors(found[index]).iter().filter(|&&next| enter(next)));
            }
            frontier = frontier.end..found.len();
            if frontier.is_empty() {
                break;
            }
        }
        found.sort_unstable();
        found
    }
}
