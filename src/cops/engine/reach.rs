//! Where a capture is possible, and where it is certain. Neither depends on the size of any weight.

use super::{Arena, CAUGHT, Node};
use crate::budget::Budget;
use crate::error::Result;

/// Nodes from which the cops can force a chance of capture, without leaving some larger set.
pub(super) struct Region {
    pub has: Vec<bool>,
    /// Its nodes in the order found. Without chance that is the order of their capture times.
    pub order: Vec<Node>,
    /// For each of them, a move that brings the capture nearer: the cops' first, or the robber's last.
    pub moves: Vec<usize>,
}

/// The moves that may lead to each node, with whose they are.
struct Sources {
    starts: Vec<u32>,
    moves: Vec<(u32, u32)>,
}

impl Arena {
    fn sources(&self) -> Sources {
        let mut starts = vec![0_u32; self.nodes().len() + 1];
        self.targets.iter().for_each(|&(node, _)| starts[node as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut moves = vec![(0, 0); self.targets.len()];
        for (node, choice) in self
            .nodes()
            .rev()
            .flat_map(|node| self.moves(node).rev().map(move |choice| (node, choice)))
        {
            for (target, _) in self.draws(choice) {
                starts[target] -= 1;
                moves[starts[target] as usize] = (node as u32, choice as u32);
            }
        }
        Sources { starts, moves }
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
            for &(node, choice) in
                &sources.moves[sources.starts[target] as usize..sources.starts[target + 1] as usize]
            {
                let (node, choice) = (node as Node, choice as usize);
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
