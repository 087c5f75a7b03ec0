//! Where a capture is possible, and where it is certain. Neither depends on the size of any weight.

use super::{Arena, CAUGHT, NodeId};
use crate::budget::Budget;
use crate::error::Result;
use crate::util::lists::Lists;

/// Nodes from which the cops can force a chance of capture, without leaving some larger set.
pub(super) struct Region {
    pub has: Vec<bool>,
    /// Its nodes in the order found. Without chance that is the order of their capture times.
    pub order: Vec<NodeId>,
    /// For each of them, a move that brings the capture nearer: the cops' first, or the robber's last.
    pub moves: Vec<usize>,
}

/// The moves that may lead to each node, with whose they are.
type Sources = Lists<(u32, u32)>;

impl Arena {
    fn sources(&self) -> Sources {
        let arrivals = |(node, choice): (NodeId, usize)| {
            self.draws(choice).map(move |(target, _)| (target as u32, (node as u32, choice as u32)))
        };
        let moves = |node| self.moves(node).map(move |choice| (node, choice));
        Lists::gathered(self.nodes().len(), || self.nodes().flat_map(moves).flat_map(arrivals))
    }

    pub(super) fn stays(&self, choice: usize, within: &[bool]) -> bool {
        self.draws(choice).all(|(node, _)| within[node])
    }

    /// Backwards from the capture, with a count of the moves that each of the robber's nodes has left.
    fn attractor(&self, within: &[bool], sources: &Sources, budget: &Budget) -> Result<Region> {
        let mut left: Vec<_> = self
            .nodes()
            .map(|node| if self.is_cops[node] { 1 } else { self.moves(node).len() })
            .collect();
        let mut region = Region {
            has: vec![false; within.len()],
            order: vec![CAUGHT],
            moves: self.nodes().map(|node| self.moves(node).start).collect(),
        };
        let (mut is_counted, mut done) = (vec![false; self.draws.len()], 0);
        region.has[CAUGHT] = true;
        while let Some(&target) = region.order.get(done) {
            budget.check_at(done)?;
            done += 1;
            for &(node, choice) in sources.of(target as u32) {
                let (node, choice) = (node as NodeId, choice as usize);
                if left[node] > 0
                    && within[node]
                    && !std::mem::replace(&mut is_counted[choice], true)
                    && self.stays(choice, within)
                {
                    left[node] -= 1;
                    region.moves[node] = choice;
                    region.has[node] = left[node] == 0;
                    region.order.extend(region.has[node].then_some(node));
                }
            }
        }
        Ok(region)
    }

    /// Where the chance of a capture is above 0, and where it is 1.
    pub(super) fn regions(&self, budget: &Budget) -> Result<[Region; 2]> {
        let sources = self.sources();
        let possible = self.attractor(&vec![true; self.nodes().len()], &sources, budget)?;
        let mut within = possible.has.clone();
        loop {
            let certain = self.attractor(&within, &sources, budget)?;
            if certain.has == within {
                return Ok([possible, certain]);
            }
            within = certain.has;
        }
    }
}
