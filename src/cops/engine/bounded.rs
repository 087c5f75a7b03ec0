//! The chance of a capture within so many rounds: the slides' recursion, one pass for each round.

use super::{Arena, CAUGHT, NodeId, ROOT, TOLERANCE, too_rough};
use crate::budget::Budget;
use crate::cops::fraction::Amount;
use crate::error::Result;

impl Arena {
    /// The chance for each number of rounds up to `rounds`, and the best move at `watched` for the last.
    /// Moves are counted among those of that node.
    pub(in crate::cops) fn within<N: Amount>(
        &self,
        rounds: usize,
        watched: NodeId,
        budget: &Budget,
    ) -> Result<(Vec<N>, usize)> {
        let (weights, mut values) = (self.amounts::<N>(), vec![N::whole(0); self.nodes().len()]);
        let (mut chances, mut best, mut is_settled) = (Vec::new(), 0, false);
        values[CAUGHT] = N::whole(1);
        // The opening takes one pass of its own, so any other node is a round ahead of the root.
        while chances.len() <= rounds && !is_settled {
            budget.progress("rounds", chances.len() as u64);
            is_settled = true;
            for node in self.turns(false).chain(self.turns(true)) {
                budget.check_at(node - ROOT)?;
                let chance = |choice| self.chance(choice, &weights, &values);
                let (choice, value) = super::best(self.moves(node), self.is_cops[node], chance);
                if node == watched
                    && value != values[node]
                    && (node == ROOT || chances.len() < rounds)
                {
                    best = choice - self.moves(node).start;
                }
                is_settled &= value == values[node];
                values[node] = value;
            }
            chances.push(values[ROOT].clone());
        }
        // A round in which no float changes may still have lost that much.
        let passes = if N::IS_EXACT { 0 } else { 2 * rounds };
        if passes as f64 * self.rounding() > 2.0 * TOLERANCE {
            return Err(too_rough());
        }
        chances.resize(rounds + 1, values[ROOT].clone());
        Ok((chances, best))
    }

    /// The mean of `chances` after a move. It is 1 only if they all are.
    fn chance<N: Amount>(&self, choice: usize, weights: &[N], chances: &[N]) -> N {
        let (mean, one) = (self.mean(choice, weights, chances), N::whole(1));
        let is_rounded_up = mean >= one && self.draws(choice).any(|(node, _)| chances[node] < one);
        if is_rounded_up { mean.uncertain() } else { mean }
    }
}
