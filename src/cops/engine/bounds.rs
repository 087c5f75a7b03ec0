//! Certifies capture probabilities that were computed in floats, by an upper and a lower bound.
//!
//! Strategy iteration in floats may miss an improvement that is smaller than its rounding errors,
//! and a long chain of such improvements can decide the game. So its result is only a candidate.
//!
//! - Fix the robber's strategy. Values that no move of the cops can increase in expectation are an
//!   upper bound, because the capture probability is the least fixpoint.
//! - Fix the cops' strategy. Values that strictly increase in expectation at every step, whatever
//!   the robber does, are a lower bound. They cannot increase for ever, so the play almost surely
//!   reaches a node of probability 0 or 1, and the expected value there is at least as high.
//!
//! Each bound starts slightly away from the candidate, in proportion to the expected number of
//! steps. It is then moved further away wherever its condition fails, with a margin for rounding.
//! The parent module defines nodes and moves.

use super::{Arena, NodeId};
use crate::budget::Budget;
use crate::error::Result;

/// How far a bound may lie from the candidate.
const MAX_GAP: f64 = 4e-10;

/// The search for a bound gives up after this many passes over the nodes.
const MAX_PASSES: usize = 2000;

/// A result of strategy iteration in floats, which is yet to be certified.
pub(super) struct Candidate<'a> {
    pub arena: &'a Arena,
    /// The nodes whose capture probability is neither 0 nor 1.
    pub nodes: &'a [NodeId],
    /// The move that the candidate strategies choose at each node.
    pub moves: &'a [usize],
    pub probabilities: &'a [f64],
    /// The expected number of steps until the play leaves `nodes`, if both sides follow `moves`.
    pub steps: &'a [f64],
}

#[derive(PartialEq)]
enum Bound {
    Upper,
    Lower,
}

impl Candidate<'_> {
    /// Whether both bounds can be found within `MAX_GAP` of the candidate.
    pub(super) fn is_close(&self, budget: &Budget) -> Result<bool> {
        Ok(self.has_bound(Bound::Upper, budget)? && self.has_bound(Bound::Lower, budget)?)
    }

    fn has_bound(&self, which: Bound, budget: &Budget) -> Result<bool> {
        let is_upper = which == Bound::Upper;
        let Candidate { arena, nodes, moves, probabilities, steps } = *self;
        let (weights, error) = (arena.scalar_weights::<f64>(), 2.0 * arena.rounding());
        // A lower bound is stored negated, so that loosening either bound means increasing it.
        let sign = if is_upper { 1.0 } else { -1.0 };
        let start = probabilities
            .iter()
            .zip(steps)
            .map(|(probability, steps)| sign * probability + 3.0 * error * steps);
        let mut bound: Vec<_> = start.collect();
        for _ in 0..MAX_PASSES {
            budget.check()?;
            if !nodes
                .iter()
                .all(|&node| (bound[node] - sign * probabilities[node]).abs() <= MAX_GAP)
            {
                return Ok(false);
            }
            let mut has_converged = true;
            for &node in nodes {
                // The free player may take any move, and the other follows the candidate.
                let is_free = arena.is_cops[node] == is_upper;
                for choice in if is_free { arena.moves(node) } else { moves[node]..moves[node] + 1 }
                {
                    let mean = arena.mean(choice, &weights, &bound);
                    // An expectation is at most its greatest term, with no rounding error. Without
                    // this cap, a cycle in which the cops wait would raise the bound for ever.
                    let greatest =
                        arena.transitions(choice).map(|(to, _)| bound[to]).fold(f64::MIN, f64::max);
                    let cap = if is_upper { greatest } else { f64::MAX };
                    // The condition must hold with one `error` to spare. A bound that fails it is
                    // raised by more than that, so that it need not be raised again at once.
                    if bound[node] < cap.min(mean + error) {
                        (bound[node], has_converged) = (cap.min(mean + 3.0 * error), false);
                    }
                }
            }
            if has_converged {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
