//! Graphs of up to 64 vertices, in which a vertex set is one machine word, and the domination tests
//! that decide the classic game on most of them without a table of all positions. The parent module
//! defines the classic game and corners. A cop *dominates* her own vertex and its neighbours.

use super::pair;
use crate::graph::{Graph, Vertex};
use crate::util::bits::members;

/// How many branches one domination test may try before it gives up. A table then decides.
const MAX_BRANCHES: u32 = 1 << 18;

pub(in crate::cops) struct SmallGraph {
    order: usize,
    /// The closed neighbourhood of each vertex.
    near: [u64; SmallGraph::MAX],
}

impl Default for SmallGraph {
    fn default() -> Self {
        SmallGraph { order: 0, near: [0; SmallGraph::MAX] }
    }
}

impl SmallGraph {
    pub(super) const MAX: usize = 64;

    /// The graph must have at most [`MAX`](Self::MAX) vertices, and a loop at each.
    pub(super) fn of(graph: &Graph) -> SmallGraph {
        let mut small = SmallGraph { order: graph.order(), ..SmallGraph::default() };
        graph.arcs().for_each(|(from, to)| small.near[from as usize] |= 1 << to);
        small
    }

    pub(in crate::cops) fn order(&self) -> usize {
        self.order
    }

    /// Replaces `self` by the graph of a graph6 line with up to 56 vertices. Returns false for any
    /// other line, valid or not, which is left to the general reader.
    #[inline]
    pub(super) fn read(&mut self, line: &[u8]) -> bool {
        // Each byte of graph6 is a six-bit number plus 63. The first is the number of vertices.
        let Some((&size @ 63..=119, digits)) = line.split_first() else { return false };
        let order = usize::from(size - 63);
        if digits.len() != (order * order.saturating_sub(1) / 2).div_ceil(6)
            || digits.iter().any(|digit| !(63..=126).contains(digit))
        {
            return false;
        }
        // graph6 lists the upper triangle of the adjacency matrix by columns, six bits to a byte.
        // `queue` buffers `length` of these bits, with the next column in its lowest ones. A byte
        // has its first bit highest, so it is reversed.
        let (mut digits, mut queue, mut length) = (digits.iter(), 0_u64, 0);
        for vertex in 0..order {
            while length < vertex {
                queue |=
                    u64::from(digits.next().map_or(0, |digit| (digit - 63).reverse_bits() >> 2))
                        << length;
                length += 6;
            }
            // The column lists the neighbours below `vertex`. Each of them gets the edge too.
            let earlier = queue & ((1 << vertex) - 1);
            (queue, length) = (queue >> vertex, length - vertex);
            self.near[vertex] = earlier | 1 << vertex;
            self.near[..vertex]
                .iter_mut()
                .enumerate()
                .for_each(|(other, near)| *near |= (earlier >> other & 1) << vertex);
        }
        self.order = order;
        true
    }

    /// The vertices that remain after repeatedly removing corners.
    #[inline]
    pub(super) fn without_corners(&self) -> u64 {
        // At first all vertices are kept. `pending` holds those that have yet to be tested.
        let mut kept = u64::MAX.checked_shr(64 - self.order as u32).unwrap_or(0);
        let mut pending = kept;
        while let Some(vertex) = members(pending).next() {
            let (own, near) = (1 << vertex, self.near[vertex] & kept);
            pending ^= own;
            // The vertex is a corner if another one is adjacent to its whole closed neighbourhood.
            if members(near).fold(kept ^ own, |common, other| common & self.near[other]) != 0 {
                (kept, pending) = (kept ^ own, pending | (near ^ own));
            }
        }
        kept
    }

    /// The component of the lowest of `vertices`, in the subgraph that they induce.
    #[inline]
    pub(super) fn component(&self, vertices: u64) -> u64 {
        let (mut part, mut frontier) = (0, vertices & vertices.wrapping_neg());
        // Breadth-first search, which stops early once it has seen all of `vertices`.
        while frontier != 0 && part | frontier != vertices {
            part |= frontier;
            frontier = members(frontier).fold(0, |next, vertex| next | self.near[vertex])
                & vertices
                & !part;
        }
        part | frontier
    }

    /// The subgraph that `part` induces, with its vertices renumbered from 0 in the same order.
    pub(super) fn induced(&self, part: u64) -> Graph {
        let number = |vertex: usize| (part & ((1 << vertex) - 1)).count_ones() as Vertex;
        Graph::of_lists(members(part).map(|from| members(self.near[from] & part).map(number)))
    }

    /// Whether `cops` cops, at least two, win on the component `part`, or `None` if that takes the
    /// general table. They win if they can dominate the component. They lose if no vertex's closed
    /// neighbourhood can be dominated from other vertices, because the robber then always has a
    /// safe move.
    #[inline]
    pub(super) fn decide_quickly(&self, part: u64, cops: usize) -> Option<bool> {
        let first = part.trailing_zeros() as usize;
        if self.can_dominate(first, part, part, cops, &mut { MAX_BRANCHES }) == Some(true) {
            return Some(true);
        }
        // Two cops have a small table of their own, if all vertices are below `pair::MAX`.
        if cops == 2 && part >> pair::MAX == 0 {
            return Some(pair::wins(
                &std::array::from_fn(|vertex| (self.near[vertex] & part) as u16),
                part as u16,
            ));
        }
        let mut fuel = MAX_BRANCHES;
        members(part)
            .all(|robber| {
                self.can_dominate(
                    robber,
                    self.near[robber] & part,
                    part ^ 1 << robber,
                    cops,
                    &mut fuel,
                ) == Some(false)
            })
            .then_some(false)
    }

    /// Whether `cops` cops, at least two, can dominate `target` from `allowed` vertices. It
    /// branches on the cop who dominates `first`, a vertex of `target`. Returns `None` if `fuel`
    /// runs out.
    fn can_dominate(
        &self,
        first: usize,
        target: u64,
        allowed: u64,
        cops: usize,
        fuel: &mut u32,
    ) -> Option<bool> {
        // Whether one allowed vertex dominates all of `target`.
        let is_within_one = |target: u64| {
            members(target).fold(allowed, |common, vertex| common & self.near[vertex]) != 0
        };
        // For each cop who could dominate `first`, the part of `target` that she leaves.
        let mut remainders =
            members(self.near[first] & allowed).map(|cop| target & !self.near[cop]);
        if cops == 2 {
            return Some(remainders.any(is_within_one));
        }
        *fuel = fuel.checked_sub(1)?;
        // Prune if the target is too large even with every cop dominating as much as one can.
        let max_dominated = members(allowed)
            .map(|cop| (self.near[cop] & target).count_ones() as usize)
            .max()
            .unwrap_or(0);
        if max_dominated * cops < target.count_ones() as usize {
            return Some(false);
        }
        let mut answers = remainders.map(|remainder| {
            members(remainder).next().map_or(Some(true), |next| {
                self.can_dominate(next, remainder, allowed, cops - 1, fuel)
            })
        });
        // Stop at the first branch that succeeds or runs out of fuel.
        answers.find(|&answer| answer != Some(false)).unwrap_or(Some(false))
    }
}
