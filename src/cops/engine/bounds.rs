//! Proves that chances of a capture in floats are close to the truth, by bounds from both sides.
//!
//! Strategy iteration in floats may miss a gain that is too small to see, and a long chain of such
//! gains can decide the game. So its result is only a candidate.
//!
//! - Values that no move of the cops can raise, while the robber keeps to his moves, are an upper bound,
//!   since the chance is the least fixpoint.
//! - Values that strictly rise on average under the cops' moves, whatever the robber does, are a lower
//!   bound: they cannot rise for ever, so the game ends, and is worth at least as much.
//!
//! Each bound starts a little off the candidate, in proportion to the expected number of steps, and is
//! then moved outwards wherever its condition fails, with rounding errors counted against it.

use super::{Arena, NodeId};
use crate::budget::Budget;
use crate::error::Result;

/// How far a bound may lie from the candidate.
const MAX_GAP: f64 = 4e-10;

/// After so many passes over the nodes, a bound is given up.
const MAX_PASSES: usize = 2000;

pub(super) struct Candidate<'a> {
    pub arena: &'a Arena,
    /// Those whose chance is neither 0 nor 1.
    pub nodes: &'a [NodeId],
    pub moves: &'a [usize],
    pub chances: &'a [f64],
    /// The expected number of steps under these moves, until the play leaves those nodes.
    pub steps: &'a [f64],
}

impl Candidate<'_> {
    pub(super) fn is_close(&self, budget: &Budget) -> Result<bool> {
        Ok(self.has_bound(true, budget)? && self.has_bound(false, budget)?)
    }

    fn has_bound(&self, is_upper: bool, budget: &Budget) -> Result<bool> {
        let Candidate { arena, nodes, moves, chances, steps } = *self;
        let (weights, error) = (arena.amounts::<f64>(), 2.0 * arena.rounding());
        // A lower bound is negated, so that both grow outwards.
        let sign = if is_upper { 1.0 } else { -1.0 };
        let start =
            chances.iter().zip(steps).map(|(chance, steps)| sign * chance + 3.0 * error * steps);
        let mut bound: Vec<_> = start.collect();
        for _ in 0..MAX_PASSES {
            budget.check()?;
            if !nodes.iter().all(|&node| (bound[node] - sign * chances[node]).abs() <= MAX_GAP) {
                return Ok(false);
            }
            let mut is_settled = true;
            for &node in nodes {
                let is_free = arena.is_cops[node] == is_upper;
                for choice in if is_free { arena.moves(node) } else { moves[node]..moves[node] + 1 }
                {
                    let mean = arena.mean(choice, &weights, &bound);
                    // No mean is above its greatest term, which lets the cops wait at no cost.
                    let greatest =
                        arena.draws(choice).map(|(to, _)| bound[to]).fold(f64::MIN, f64::max);
                    let cap = if is_upper { greatest } else { f64::MAX };
                    if bound[node] < cap.min(mean + error) {
                        (bound[node], is_settled) = (cap.min(mean + 3.0 * error), false);
                    }
                }
            }
            if is_settled {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
