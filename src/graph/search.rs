//! What can be reached from where.

use rustc_hash::FxHashSet;

use super::{Graph, Vertex};

impl Graph {
    /// The vertices at most `radius` edges ahead of `centre`, by paths that enter only `open` ones. They
    /// are in order.
    pub(crate) fn ball(
        &self,
        centre: Vertex,
        radius: usize,
        open: impl Fn(Vertex) -> bool,
    ) -> Vec<Vertex> {
        let mut known = FxHashSet::from_iter([centre]);
        self.flood(centre, radius, |next| open(next) && known.insert(next))
    }

    /// The components among the vertices that are `kept`, each in order. Edges must go both ways.
    pub(crate) fn components(&self, kept: impl Fn(Vertex) -> bool) -> Vec<Vec<Vertex>> {
        let mut is_left: Vec<_> = self.vertices().map(kept).collect();
        let mut take = |vertex: Vertex| std::mem::take(&mut is_left[vertex as usize]);
        let mut parts = Vec::new();
        for first in self.vertices() {
            if take(first) {
                parts.push(self.flood(first, usize::MAX, &mut take));
            }
        }
        parts
    }

    /// `enter` must take each vertex at most once, and `centre` never.
    fn flood(
        &self,
        centre: Vertex,
        radius: usize,
        mut enter: impl FnMut(Vertex) -> bool,
    ) -> Vec<Vertex> {
        let (mut found, mut rim) = (vec![centre], 0..1);
        for _ in 0..radius {
            for index in rim.clone() {
                found.extend(self.successors(found[index]).iter().filter(|&&next| enter(next)));
            }
            rim = rim.end..found.len();
            if rim.is_empty() {
                break;
            }
        }
        found.sort_unstable();
        found
    }
}
