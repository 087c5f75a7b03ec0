//! The probability of a capture within n rounds, by finite-horizon value iteration.
//!
//! The value of a node is the expectation after its best move: the highest for the cops, and the
//! lowest for the robber. It starts at 1 for `CAUGHT` and at 0 elsewhere. This is the recursion wₙ
//! of Laviolette, Desharnais and Simard, "A Generalized Model for Games of Cops and Robbers with
//! Randomness". Each round is one pass that updates the values in place, first at the robber's
//! nodes and then at the cops'. The parent module defines nodes, moves and weights.

use super::{Arena, CAUGHT, NodeId, ROOT, TOLERANCE, too_imprecise};
use crate::budget::Budget;
use crate::cops::Player;
use crate::cops::fraction::Scalar;
use crate::error::Result;

impl Arena {
    /// The capture probability for each number of rounds from 0 to `rounds`, and the best move at
    /// the node `first` with all `rounds` to go. The move is an index among that node's moves.
    pub(in crate::cops) fn within<N: Scalar>(
        &self,
        rounds: usize,
        first: NodeId,
        budget: &Budget,
    ) -> Result<(Vec<N>, usize)> {
        let (weights, mut values) =
            (self.scalar_weights::<N>(), vec![N::from_integer(0); self.nodes().len()]);
        let (mut probabilities, mut best, mut has_converged) = (Vec::new(), 0, false);
        values[CAUGHT] = N::from_integer(1);
        // The opening takes a pass of its own. So after n passes the root has its value for n − 1
        // rounds, and every other node of the cops has its value for n rounds.
        while probabilities.len() <= rounds && !has_converged {
            budget.progress("rounds", probabilities.len() as u64);
            has_converged = true;
            for node in self.turns(Player::Robber).chain(self.turns(Player::Cops)) {
                budget.check_at(node - ROOT)?;
                let probability = |choice| self.probability(choice, &weights, &values);
                let (choice, value) =
                    super::best(self.moves(node), self.is_cops[node], probability);
                // Record a move only when the value changes, so that it reaches the final value in
                // the fewest rounds. Except at the root, the last pass is for one round too many.
                if node == first
                    && value != values[node]
                    && (node == ROOT || probabilities.len() < rounds)
                {
                    best = choice - self.moves(node).start;
                }
                has_converged &= value == values[node];
                values[node] = value;
            }
            probabilities.push(values[ROOT].clone());
        }
        // All rounds count towards the error, even if the loop ended early: a round that changes no
        // float may still change the true values by as much as its rounding error. Each round takes
        // two expectations, one for each player.
        let expectations = if N::IS_EXACT { 0 } else { 2 * rounds };
        if expectations as f64 * self.rounding() > 2.0 * TOLERANCE {
            return Err(too_imprecise());
        }
        probabilities.resize(rounds + 1, values[ROOT].clone());
        Ok((probabilities, best))
    }

    /// The expectation of `probabilities` after a move. It is 1 only if it is 1 at every successor.
    fn probability<N: Scalar>(&self, choice: usize, weights: &[N], probabilities: &[N]) -> N {
        let (mean, one) = (self.mean(choice, weights, probabilities), N::from_integer(1));
        let is_rounded_up =
            mean >= one && self.transitions(choice).any(|(node, _)| probabilities[node] < one);
        if is_rounded_up { mean.below_one() } else { mean }
    }
}
