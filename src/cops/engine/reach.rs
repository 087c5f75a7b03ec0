//! Qualitative analysis: the nodes from which the cops can force a capture with positive
//! probability, and those from which they can do so almost surely (with probability 1).
//!
//! The first set is the positive attractor of the final node. The second is a greatest fixpoint:
//! the attractor is recomputed, using only moves that cannot leave the previous one, until it stops
//! shrinking. Both depend only on which transitions exist, and not on their weights. The parent
//! module defines nodes, moves and transitions.

use super::{Arena, CAUGHT, NodeId};
use crate::budget::Budget;
use crate::error::Result;
use crate::util::lists::Lists;

/// A positive attractor: the nodes from which the cops can force a capture with positive
/// probability while the play stays within a given set.
pub(super) struct Region {
    pub contains: Vec<bool>,
    /// The nodes in the order found. In a deterministic game that is the order of capture times.
    pub order: Vec<NodeId>,
    /// For each node of the region, a move that may lead to a node earlier in `order`: the first
    /// that was found for the cops, and the last for the robber.
    pub moves: Vec<usize>,
}

/// For each node, the pairs of a node and one of its moves that may lead there.
type Predecessors = Lists<(u32, u32)>;

impl Arena {
    fn predecessors(&self) -> Predecessors {
        let arrivals = |(node, choice): (NodeId, usize)| {
            self.transitions(choice)
                .map(move |(target, _)| (target as u32, (node as u32, choice as u32)))
        };
        let moves = |node| self.moves(node).map(move |choice| (node, choice));
        Lists::gathered(self.nodes().len(), || self.nodes().flat_map(moves).flat_map(arrivals))
    }

    /// Whether every successor of a move is in `within`.
    pub(super) fn stays(&self, choice: usize, within: &[bool]) -> bool {
        self.transitions(choice).all(|(node, _)| within[node])
    }

    /// Computes the positive attractor of `CAUGHT` in `within`, by backward breadth-first search. A
    /// move counts once it may lead into the region and cannot leave `within`. A node of the cops
    /// joins when one of its moves counts, and a node of the robber when all do.
    fn attractor(
        &self,
        within: &[bool],
        predecessors: &Predecessors,
        budget: &Budget,
    ) -> Result<Region> {
        // For each node, how many more of its moves must count before it joins.
        let mut remaining: Vec<_> = self
            .nodes()
            .map(|node| if self.is_cops[node] { 1 } else { self.moves(node).len() })
            .collect();
        let mut region = Region {
            contains: vec![false; within.len()],
            order: vec![CAUGHT],
            moves: self.nodes().map(|node| self.moves(node).start).collect(),
        };
        // `order` is also the queue, of which `done` nodes have been expanded. `is_seen` keeps a
        // move with several successors from counting twice.
        let (mut is_seen, mut done) = (vec![false; self.transitions.len()], 0);
        region.contains[CAUGHT] = true;
        while let Some(&target) = region.order.get(done) {
            budget.check_at(done)?;
            done += 1;
            for &(node, choice) in predecessors.of(target as u32) {
                let (node, choice) = (node as NodeId, choice as usize);
                if remaining[node] > 0
                    && within[node]
                    && !std::mem::replace(&mut is_seen[choice], true)
                    && self.stays(choice, within)
                {
                    remaining[node] -= 1;
                    region.moves[node] = choice;
                    region.contains[node] = remaining[node] == 0;
                    region.order.extend(region.contains[node].then_some(node));
                }
            }
        }
        Ok(region)
    }

    /// The region where the capture probability is positive, and the region where it is 1.
    pub(super) fn regions(&self, budget: &Budget) -> Result<[Region; 2]> {
        let predecessors = self.predecessors();
        let positive = self.attractor(&vec![true; self.nodes().len()], &predecessors, budget)?;
        let mut within = positive.contains.clone();
        loop {
            let almost_sure = self.attractor(&within, &predecessors, budget)?;
            if almost_sure.contains == within {
                return Ok([positive, almost_sure]);
            }
            within = almost_sure.contains;
        }
    }
}
