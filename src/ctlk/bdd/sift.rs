//! Variable reordering by sifting (Rudell, "Dynamic variable ordering for ordered binary decision
//! diagrams"). A *block* is a range of variables that stay adjacent. The blocks are moved up and
//! down through the order, one at a time, and each is left at the position that gave the fewest
//! nodes if the gain is large enough.
//!
//! Adjacent levels are swapped in place, so every edge keeps denoting the same function and handles
//! stay valid. Nodes are reference-counted during sifting, so that the size is always exact.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Block;
use super::nodes::{BddNode, Edge, Nodes};
use crate::budget::Budget;
use crate::error::Result;

/// The maximum number of blocks that are moved. Those with the most nodes go first.
const MAX_MOVED: usize = 500;

/// A block stops moving in one direction when the number of nodes exceeds the best so far by more
/// than this percentage.
const MAX_GROWTH_PERCENT: usize = 5;

/// The exchange of two blocks is abandoned when the number of nodes exceeds this multiple of the
/// best so far.
const MAX_SWAP_GROWTH: usize = 4;

/// A block is moved only if that saves at least this percentage of the nodes. Smaller gains suit
/// only the functions that exist at the moment, and spoil a good order for later ones.
const MIN_GAIN_PERCENT: usize = 1;

struct Sifter<'a> {
    nodes: &'a mut Nodes,
    /// The current order, from the root down.
    blocks: &'a mut [Block],
    /// The reference count of each node.
    ref_counts: Vec<u32>,
    /// For each variable, whether some root may depend both on it and on the moving block. If none
    /// does, exchanging the two changes no node.
    interacts: Vec<bool>,
    saved: Saved,
    /// A buffer for the nodes that `swap` rewrites.
    scratch: Vec<u32>,
}

/// The least number of nodes so far, and the position of the moving block that gave it.
struct Best {
    nodes: usize,
    position: usize,
}

/// A snapshot of everything that moving a block changes.
struct Saved {
    nodes: Nodes,
    ref_counts: Vec<u32>,
    blocks: Vec<Block>,
}

/// Reorders `blocks`. `ref_counts` must come from a garbage collection just before. The support of
/// each root of that collection must be contained in one of the sorted lists in `supports`.
pub(super) fn sift(
    nodes: &mut Nodes,
    blocks: &mut [Block],
    supports: &[Vec<u32>],
    ref_counts: Vec<u32>,
    budget: &Budget,
) -> Result<()> {
    let interacts = vec![false; nodes.variable_count()];
    let saved = Saved { nodes: nodes.clone(), ref_counts: Vec::new(), blocks: Vec::new() };
    let mut sifter = Sifter { nodes, blocks, ref_counts, interacts, saved, scratch: Vec::new() };
    let largest = sifter.blocks.iter().cloned().sorted_by_key(|block| Reverse(sifter.size(block)));
    for block in largest.take(MAX_MOVED) {
        sifter.interacts.fill(false);
        let shared = supports
            .iter()
            .filter(|support| block.clone().any(|own| support.binary_search(&own).is_ok()));
        shared.flatten().for_each(|&variable| sifter.interacts[variable as usize] = true);
        sifter.sift_block(&block, budget)?;
    }
    Ok(())
}

impl Sifter<'_> {
    fn size(&self, block: &Block) -> usize {
        block.clone().map(|variable| self.nodes.count(variable)).sum()
    }

    fn is_interacting(&self, block: &Block) -> bool {
        block.clone().any(|variable| self.interacts[variable as usize])
    }

    /// Moves a block to the best position found. If a limit is reached, the block's move is undone.
    fn sift_block(&mut self, block: &Block, budget: &Budget) -> Result<()> {
        self.saved.nodes.copy_from(self.nodes);
        self.saved.ref_counts.clone_from(&self.ref_counts);
        self.saved.blocks.clear();
        self.saved.blocks.extend_from_slice(self.blocks);
        let start = self.blocks.iter().position(|other| other == block).expect("it is one of them");
        self.improve(start, budget).inspect_err(|_| self.restore())
    }

    /// Returns to the snapshot. Copying it costs far less than swapping the levels back.
    fn restore(&mut self) {
        self.nodes.copy_from(&self.saved.nodes);
        self.ref_counts.clone_from(&self.saved.ref_counts);
        self.blocks.clone_from_slice(&self.saved.blocks);
    }

    /// Explores both directions from the position `start`, returning to the snapshot after each,
    /// and then moves the block to the best position.
    fn improve(&mut self, start: usize, budget: &Budget) -> Result<()> {
        let before = self.nodes.stored;
        let mut best = Best { nodes: before, position: start };
        for down in [true, false] {
            if self.explore(start, down, &mut best, budget)? {
                self.restore();
            }
        }
        if 100 * (before - best.nodes) >= MIN_GAIN_PERCENT * before {
            for at in start..best.position {
                self.swap_blocks(at, at + 1, usize::MAX, budget)?;
            }
            for at in (best.position..start).rev() {
                self.swap_blocks(at + 1, at, usize::MAX, budget)?;
            }
        }
        Ok(())
    }

    /// Moves the block at position `at` up or down for as long as that may reduce the size, and
    /// returns whether it moved.
    fn explore(
        &mut self,
        mut at: usize,
        down: bool,
        best: &mut Best,
        budget: &Budget,
    ) -> Result<bool> {
        let interacting_size = |sifter: &Self, position: usize| {
            let block = &sifter.blocks[position];
            if sifter.is_interacting(block) { sifter.size(block) } else { 0 }
        };
        // Only the block's own nodes and those of the interacting blocks ahead of it can disappear,
        // which gives a lower bound on the size at any further position.
        let positions = if down { at + 1..self.blocks.len() } else { 0..at };
        let mut ahead: usize = positions.map(|position| interacting_size(self, position)).sum();
        let mut has_moved = false;
        while ahead > 0
            && 100 * self.nodes.stored <= (100 + MAX_GROWTH_PERCENT) * best.nodes
            && self.nodes.stored - ahead - interacting_size(self, at) < best.nodes
        {
            let next = if down { at + 1 } else { at - 1 };
            ahead -= interacting_size(self, next);
            has_moved = true;
            if !self.swap_blocks(at, next, MAX_SWAP_GROWTH * best.nodes, budget)? {
                break;
            }
            at = next;
            if self.nodes.stored < best.nodes {
                *best = Best { nodes: self.nodes.stored, position: at };
            }
        }
        Ok(has_moved)
    }

    /// Exchanges the moving block, at position `at`, with its neighbour at `next`. If there are
    /// more than `max_nodes` nodes, it stops half way and returns false, and the caller must
    /// restore the snapshot.
    fn swap_blocks(
        &mut self,
        at: usize,
        next: usize,
        max_nodes: usize,
        budget: &Budget,
    ) -> Result<bool> {
        let (upper, is_interacting) = (next.min(at), self.is_interacting(&self.blocks[next]));
        for rising in self.blocks[upper + 1].clone() {
            for sinking in self.blocks[upper].clone().rev() {
                self.nodes.levels.swap(sinking as usize, rising as usize);
                if is_interacting && self.nodes.count(rising) > 0 {
                    self.swap(sinking, rising);
                }
            }
            if is_interacting {
                budget.check()?;
            }
            if self.nodes.stored > max_nodes {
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
            // `fij` is the cofactor for `x = i` and `y = j`.
            let ([f00, f01], [f10, f11]) =
                (self.nodes.cofactors(low, y), self.nodes.cofactors(high, y));
            let children =
                [self.make_referenced(x, [f00, f10]), self.make_referenced(x, [f01, f11])];
            self.dereference(low);
            self.dereference(high);
            self.nodes.link(node, y, children);
        }
        self.scratch = taken;
    }

    /// Finds or creates a node, and counts one more reference to it.
    #[inline]
    fn make_referenced(&mut self, variable: u32, cofactors: [Edge; 2]) -> Edge {
        let made = self.nodes.make(variable, cofactors);
        if made.node() == self.ref_counts.len() {
            self.ref_counts.push(0);
        }
        // Only a node that was just created has no references, and it refers to its children.
        if self.ref_counts[made.node()] == 0 {
            self.ref_counts[cofactors[0].node()] += 1;
            self.ref_counts[cofactors[1].node()] += 1;
        }
        self.ref_counts[made.node()] += 1;
        made
    }

    /// Drops one reference to a node, and frees the node if that was the last. This need not
    /// recurse, because the nodes that `swap` has just made still refer to the children.
    #[inline]
    fn dereference(&mut self, edge: Edge) {
        self.ref_counts[edge.node()] -= 1;
        if self.ref_counts[edge.node()] == 0 {
            let [low, high] = self.nodes.all[edge.node()].children;
            self.ref_counts[low.node()] -= 1;
            self.ref_counts[high.node()] -= 1;
            self.nodes.remove(edge.node() as u32);
        }
    }
}
