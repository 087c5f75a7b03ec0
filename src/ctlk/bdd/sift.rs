//! Sifting (Rudell, "Dynamic variable ordering for ordered binary decision diagrams"): each block
//! of variables in turn tries the places of the order, and stays where the nodes were fewest.
//!
//! Two neighbouring levels are swapped in place, so that each edge keeps its function.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Block;
use super::nodes::{BddNode, Edge, Nodes};
use crate::budget::Budget;
use crate::error::Result;

/// Only so many of the largest blocks are moved.
const MAX_MOVED: usize = 500;

/// A block goes no further once there are so many percent more nodes than at its best place.
const MOST_GROWTH: usize = 5;

/// While two blocks pass each other there may be so many times as many.
const MOST_SWELLING: usize = 4;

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
    saved: Saved,
    scratch: Vec<u32>,
}

/// All that a block's move changes, as it was before.
struct Saved {
    nodes: Nodes,
    parents: Vec<u32>,
    blocks: Vec<Block>,
}

/// `parents` are the counts of a collection, and `supports` the variables of each of its roots.
pub(super) fn sift(
    nodes: &mut Nodes,
    blocks: &mut [Block],
    supports: &[Vec<u32>],
    parents: Vec<u32>,
    budget: &Budget,
) -> Result<()> {
    let meets = vec![false; nodes.variables()];
    let saved = Saved { nodes: nodes.clone(), parents: Vec::new(), blocks: Vec::new() };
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

    /// Moves a block to the best place that it finds. After a limit, it is where it was.
    fn settle(&mut self, block: &Block, budget: &Budget) -> Result<()> {
        self.saved.nodes.copy_from(self.nodes);
        self.saved.parents.clone_from(&self.parents);
        self.saved.blocks.clear();
        self.saved.blocks.extend_from_slice(self.blocks);
        let start = self.blocks.iter().position(|other| other == block).expect("it is one of them");
        self.improve(start, budget).inspect_err(|_| self.restore())
    }

    /// Coming back by copying costs far less than by swapping.
    fn restore(&mut self) {
        self.nodes.copy_from(&self.saved.nodes);
        self.parents.clone_from(&self.saved.parents);
        self.blocks.clone_from_slice(&self.saved.blocks);
    }

    fn improve(&mut self, start: usize, budget: &Budget) -> Result<()> {
        let before = self.nodes.live;
        let mut best = (before, start);
        for down in [true, false] {
            if self.explore(start, down, &mut best, budget)? {
                self.restore();
            }
        }
        if 100 * (before - best.0) >= LEAST_GAIN * before {
            for at in start..best.1 {
                self.pass(at, at + 1, usize::MAX, budget)?;
            }
            for at in (best.1..start).rev() {
                self.pass(at + 1, at, usize::MAX, budget)?;
            }
        }
        Ok(())
    }

    /// Moves the block at the place `at` up or down while that may pay, and says whether it did.
    /// `best` is the fewest nodes so far, with the place.
    fn explore(
        &mut self,
        mut at: usize,
        down: bool,
        best: &mut (usize, usize),
        budget: &Budget,
    ) -> Result<bool> {
        let met = |sifter: &Self, place: usize| {
            let block = &sifter.blocks[place];
            if sifter.is_met(block) { sifter.size(block) } else { 0 }
        };
        // Only the nodes ahead, and the block's own, can vanish on the way.
        let places = if down { at + 1..self.blocks.len() } else { 0..at };
        let mut ahead: usize = places.map(|place| met(self, place)).sum();
        let mut has_moved = false;
        while ahead > 0
            && 100 * self.nodes.live <= (100 + MOST_GROWTH) * best.0
            && self.nodes.live - ahead - met(self, at) < best.0
        {
            let next = if down { at + 1 } else { at - 1 };
            ahead -= met(self, next);
            has_moved = true;
            if !self.pass(at, next, MOST_SWELLING * best.0, budget)? {
                break;
            }
            at = next;
            if self.nodes.live < best.0 {
                *best = (self.nodes.live, at);
            }
        }
        Ok(has_moved)
    }

    /// Takes the block at the place `at` past its neighbour at `next`. At more than `most` nodes it
    /// gives up half way, and returns false.
    fn pass(&mut self, at: usize, next: usize, most: usize, budget: &Budget) -> Result<bool> {
        let (upper, is_met) = (next.min(at), self.is_met(&self.blocks[next]));
        for rising in self.blocks[upper + 1].clone() {
            for sinking in self.blocks[upper].clone().rev() {
                self.nodes.levels.swap(sinking as usize, rising as usize);
                if is_met && self.nodes.count(rising) > 0 {
                    self.swap(sinking, rising);
                }
            }
            if is_met {
                budget.check()?;
            }
            if self.nodes.live > most {
                return Ok(false);
            }
        }
        self.blocks.swap(upper, upper + 1);
        Ok(true)
    }

    /// Rewrites each node that tests `x` and then `y` to test `y` and then `x`.
    fn swap(&mut self, x: u32, y: u32) {
        let mut taken = std::mem::take(&mut self.scratch);
        self.nodes.take(x, &mut taken, |all: &[BddNode], node| {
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
