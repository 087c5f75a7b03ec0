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

struct Sifter<'a> {
    nodes: &'a mut Nodes,
    /// From the root down.
    blocks: &'a mut [Block],
    /// How many edges lead to each node.
    parents: Vec<u32>,
    /// For each variable, whether some function depends both on it and on the moving block.
    meets: Vec<bool>,
    scratch: Vec<u32>,
}

/// `parents` are the counts of a collection from `roots`.
pub(super) fn sift(
    nodes: &mut Nodes,
    blocks: &mut [Block],
    roots: &[Edge],
    parents: Vec<u32>,
    budget: &Budget,
) -> Result<()> {
    let supports = roots.iter().map(|&root| nodes.support(root)).unique().collect_vec();
    let meets = vec![false; nodes.variables()];
    let mut sifter = Sifter { nodes, blocks, parents, meets, scratch: Vec::new() };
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

    /// Moves a block to the best place that it finds, looking towards the nearer end first.
    fn settle(&mut self, block: &Block, budget: &Budget) -> Result<()> {
        let start = self.blocks.iter().position(|other| other == block).expect("it is one of them");
        let (mut at, mut best) = (start, (self.nodes.live, start));
        let is_low = 2 * start > self.blocks.len();
        for down in [is_low, !is_low] {
            self.travel(&mut at, start, budget)?;
            let ahead = if down { at + 1..self.blocks.len() } else { 0..at };
            let met = |sifter: &Self, place: usize| {
                let block = &sifter.blocks[place];
                if sifter.is_met(block) { sifter.size(block) } else { 0 }
            };
            // Only these nodes, and the block's own, can vanish on the way.
            let mut ahead: usize = ahead.map(|place| met(self, place)).sum();
            while ahead > 0
                && self.nodes.live <= best.0 + best.0 / 5
                && self.nodes.live - ahead - self.size(block) < best.0
            {
                let next = if down { at + 1 } else { at - 1 };
                ahead -= met(self, next);
                self.travel(&mut at, next, budget)?;
                if self.nodes.live < best.0 {
                    best = (self.nodes.live, at);
                }
            }
        }
        self.travel(&mut at, best.1, budget)
    }

    /// Takes the block at the place `at` to the place `to`.
    fn travel(&mut self, at: &mut usize, to: usize, budget: &Budget) -> Result<()> {
        while *at != to {
            let next = if to > *at { *at + 1 } else { *at - 1 };
            let (upper, is_met) = (next.min(*at), self.is_met(&self.blocks[next]));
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
            *at = next;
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
