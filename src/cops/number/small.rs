//! Graphs of up to 64 vertices in machine words, and the tests that settle most of them with no table.

use super::pair;
use crate::graph::{Graph, Vertex};
use crate::util::bits::members;

/// How many branches one test may try. The table can always decide.
const EFFORT: u32 = 1 << 18;

pub(in crate::cops) struct Small {
    order: usize,
    /// N[v], for each vertex.
    near: [u64; Small::MAX],
}

impl Default for Small {
    fn default() -> Self {
        Small { order: 0, near: [0; Small::MAX] }
    }
}

impl Small {
    pub(super) const MAX: usize = 64;

    /// The graph must be reflexive.
    pub(super) fn of(graph: &Graph) -> Small {
        let mut small = Small { order: graph.order(), ..Small::default() };
        graph.arcs().for_each(|(from, to)| small.near[from as usize] |= 1 << to);
        small
    }

    pub(in crate::cops) fn order(&self) -> usize {
        self.order
    }

    /// Becomes the graph of a line of graph6 with up to 56 vertices. Anything else, good or bad, is for
    /// the full reader.
    #[inline]
    pub(super) fn read(&mut self, line: &[u8]) -> bool {
        let Some((&size @ 63..=119, digits)) = line.split_first() else { return false };
        let order = usize::from(size - 63);
        if digits.len() != (order * order.saturating_sub(1) / 2).div_ceil(6)
            || digits.iter().any(|digit| !(63..=126).contains(digit))
        {
            return false;
        }
        // Each column comes as the lowest bits of a queue.
        let (mut digits, mut queue, mut length) = (digits.iter(), 0_u64, 0);
        for vertex in 0..order {
            while length < vertex {
                queue |=
                    u64::from(digits.next().map_or(0, |digit| (digit - 63).reverse_bits() >> 2))
                        << length;
                length += 6;
            }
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

    /// The vertices that are left once corners are removed, again and again.
    #[inline]
    pub(super) fn without_corners(&self) -> u64 {
        let mut kept = u64::MAX.checked_shr(64 - self.order as u32).unwrap_or(0);
        let mut due = kept;
        while let Some(vertex) = members(due).next() {
            let (own, near) = (1 << vertex, self.near[vertex] & kept);
            due ^= own;
            // Those who are next to all his neighbours.
            if members(near).fold(kept ^ own, |common, other| common & self.near[other]) != 0 {
                (kept, due) = (kept ^ own, due | (near ^ own));
            }
        }
        kept
    }

    /// That of the first of `vertices`, among those.
    #[inline]
    pub(super) fn component(&self, vertices: u64) -> u64 {
        let (mut part, mut rim) = (0, vertices & vertices.wrapping_neg());
        while rim != 0 && part | rim != vertices {
            part |= rim;
            rim = members(rim).fold(0, |next, vertex| next | self.near[vertex]) & vertices & !part;
        }
        part | rim
    }

    pub(super) fn induced(&self, part: u64) -> Graph {
        let number = |vertex: usize| (part & ((1 << vertex) - 1)).count_ones() as Vertex;
        Graph::of_lists(members(part).map(|from| members(self.near[from] & part).map(number)))
    }

    /// Whether so many `cops` win on a component, if that takes no general table. They do if they can be next to every
    /// vertex, and do not if they can never be next to all of the robber's ways out.
    #[inline]
    pub(super) fn quickly(&self, part: u64, cops: usize) -> Option<bool> {
        let first = part.trailing_zeros() as usize;
        if self.cover(first, part, part, cops, &mut { EFFORT }) == Some(true) {
            return Some(true);
        }
        if cops == 2 && part >> pair::MAX == 0 {
            return Some(pair::wins(
                &std::array::from_fn(|vertex| (self.near[vertex] & part) as u16),
                part as u16,
            ));
        }
        let mut effort = EFFORT;
        members(part)
            .all(|robber| {
                self.cover(robber, self.near[robber] & part, part ^ 1 << robber, cops, &mut effort)
                    == Some(false)
            })
            .then_some(false)
    }

    /// Whether so many `cops` on `allowed` vertices can be on or next to all of `target`. One must be by
    /// `first`. `None` if the `effort` runs out.
    fn cover(
        &self,
        first: usize,
        target: u64,
        allowed: u64,
        cops: usize,
        effort: &mut u32,
    ) -> Option<bool> {
        let is_within_one = |target: u64| {
            members(target).fold(allowed, |common, vertex| common & self.near[vertex]) != 0
        };
        let mut rests = members(self.near[first] & allowed).map(|cop| target & !self.near[cop]);
        if cops == 2 {
            return Some(rests.any(is_within_one));
        }
        *effort = effort.checked_sub(1)?;
        let most = members(allowed)
            .map(|cop| (self.near[cop] & target).count_ones() as usize)
            .max()
            .unwrap_or(0);
        if most * cops < target.count_ones() as usize {
            return Some(false);
        }
        let mut answers = rests.map(|rest| {
            members(rest)
                .next()
                .map_or(Some(true), |next| self.cover(next, rest, allowed, cops - 1, effort))
        });
        answers.find(|&answer| answer != Some(false)).unwrap_or(Some(false))
    }
}
