//! Sifting (Rudell, "Dynamic variable ordering for ordered binary decision diagrams"): each block
//! of variables in turn tries the places of the order, and stays where the nodes were fewest.
//!
//! Two neighbouring levels are swapped in place, so that each edge keeps its function.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Block;
use super::nodes::{Edge, Node, Nodes};
use crate::budget::Budget;
use crate::error::Result;

/// Only so many of the largest blocks are moved.
const MAX_MOVED: usize = 500;

/// A block goes no further once there are so many percent more nodes than at its best place.
const MOST_GROWTH: usize = 5;

/// A block moves only to save so many percent of the nodes. Smaller gains suit just the functions
/// of the moment, and spoil a good order for those to come.
const LEAST_GAIN: usize = 1;

struct Sifter<'a> {
    nodes: &'a mut Nodes,
    /// From the root down.
    blocks: &'a mut [Block],
    /// How many edges lead to each node.
    parents: Vec<u32>,
    /// For each variable, whether some function depends both on it and on the moving block.
    meets: Vec<bool>,
    /// The nodes and their parents before the block moved.
    saved: (Nodes, Vec<u32>),
    scratch: Vec<u32>,
}

/// `parents` are the counts of a collection, and `supports` the variables of each of its roots.
pub(super) fn sift(
    nodes: &mut Nodes,
    blocks: &mut [Block],
    supports: &[Vec<u32>],
    parents: Vec<u32>,
    budget: &Budget,
) -> Result<()> {
    let (meets, saved) = (vec![false; nodes.variables()], (nodes.clone(), Vec::new()));
    let mut sifter = Sifter { nodes, blocks, parents, meets, saved, scratch: Vec::new() };
    let largest = sifter.blocks.iter().cloned().sorted_by_key(|block| Reverse(sifter.size(block)));
    for block in largest.take(MAX_MOVED) {
        sifter.meets.fill(false);
        let shared = supports
            .iter()
            .filter(|support| block.clone().any(|own| support.binary_search(&own).is_ok()));
        shared.flatten().for_each(|&variable| sifter.meets[variable as usize] = true);
        sifter.settle(&block, budget)?;
    }
    Ok(())
}

impl Sifter<'_> {
    fn size(&self, block: &Block) -> usize {
        block.clone().map(|variable| self.nodes.count(variable)).sum()
    }

    fn is_met(&self, block: &Block) -> bool {
        block.clone().any(|variable| self.meets[variable as usize])
    }

    /// Moves a block to the best place that it finds.
    fn settle(&mut self, block: &Block, budget: &Budget) -> Result<()> {
        let start = self.blocks.iter().position(|other| other == block).expect("it is one of them");
        let before = self.nodes.live;
        let mut best = (before, start);
        // Coming back by copying costs far less than by swapping.
        self.saved.0.copy_from(self.nodes);
        self.saved.1.clone_from(&self.parents);
        for down in [true, false] {
            let at = self.explore(start, down, &mut best, budget)?;
            if at != start {
                self.nodes.copy_from(&self.saved.0);
                self.parents.clone_from(&self.saved.1);
                if down {
                    self.blocks[start..=at].rotate_right(1)
                } else {
                    self.blocks[at..=start].rotate_left(1)
                }
            }
        }
        if 100 * (before - best.0) < LEAST_GAIN * before {
            Ok(())
        } else {
            self.travel(start, best.1, budget)
        }
    }

    /// Moves the block at the place `at` up or down while that may pay, and returns where it stopped.
    /// `best` is the fewest nodes so far, with the place.
    fn explore(
        &mut self,
        mut at: usize,
        down: bool,
        best: &mut (usize, usize),
        budget: &Budget,
    ) -> Result<usize> {
        let met = |sifter: &Self, place: usize| {
            let block = &sifter.blocks[place];
            if sifter.is_met(block) { sifter.size(block) } else { 0 }
        };
        // Only the nodes ahead, and the block's own, can vanish on the way.
        let mut ahead: usize = if down { at + 1..self.blocks.len() } else { 0..at }
            .map(|place| met(self, place))
            .sum();
        while ahead > 0
            && 100 * self.nodes.live <= (100 + MOST_GROWTH) * best.0
            && self.nodes.live - ahead - met(self, at) < best.0
        {
            let next = if down { at + 1 } else { at - 1 };
            ahead -= met(self, next);
            self.travel(at, next, budget)?;
            at = next;
            if self.nodes.live < best.0 {
                *best = (self.nodes.live, at);
            }
        }
        Ok(at)
    }

    /// Takes the block at the place `at` to the place `to`.
    fn travel(&mut self, mut at: usize, to: usize, budget: &Budget) -> Result<()> {
        while at != to {
            let next = if to > at { at + 1 } else { at - 1 };
            let (upper, is_met) = (next.min(at), self.is_met(&self.blocks[next]));
            if is_met {
                budget.check()?;
            }
            for rising in self.blocks[upper + 1].clone() {
                for sinking in self.blocks[upper].clone().rev() {
                    self.nodes.levels.swap(sinking as usize, rising as usize);
                    if is_met && self.nodes.count(rising) > 0 {
                        self.swap(sinking, rising);
                    }
                }
            }
            self.blocks.swap(upper, upper + 1);
            at = next;
        }
        Ok(())
    }

    /// Rewrites each node that tests `x` and then `y` to test `y` and then `x`.
    fn swap(&mut self, x: u32, y: u32) {
        let mut taken = std::mem::take(&mut self.scratch);
        self.nodes.take(x, &mut taken, |all: &[Node], node| {
            let [low, high] = all[node as usize].children;
            (all[low.node()].variable == y) | (all[high.node()].variable == y)
        });
        for &node in &taken {
            let [low, high] = self.nodes.all[node as usize].children;
            let ([f00, f01], [f10, f11]) =
                (self.nodes.cofactors(low, y), self.nodes.cofactors(high, y));
            let children = [self.hold(x, [f00, f10]), self.hold(x, [f01, f11])];
            self.let_go(low);
            self.let_go(high);
            self.nodes.link(node, y, children);
        }
        self.scratch = taken;
    }

    #[inline]
    fn hold(&mut self, variable: u32, cofactors: [Edge; 2]) -> Edge {
        let made = self.nodes.make(variable, cofactors);
        if made.node() == self.parents.len() {
            self.parents.push(0);
        }
        if self.parents[made.node()] == 0 {
            self.parents[cofactors[0].node()] += 1;
            self.parents[cofactors[1].node()] += 1;
        }
        self.parents[made.node()] += 1;
        made
    }

    /// The children of a node that is freed here live on, since the new nodes hold them.
    #[inline]
    fn let_go(&mut self, edge: Edge) {
        self.parents[edge.node()] -= 1;
        if self.parents[edge.node()] == 0 {
            let [low, high] = self.nodes.all[edge.node()].children;
            self.parents[low.node()] -= 1;
            self.parents[high.node()] -= 1;
            self.nodes.remove(edge.node() as u32);
        }
    }
}
