//! The capture probability with no deadline, the expected capture time where that probability is 1,
//! and a memoryless strategy that achieves both.
//!
//! Probabilities come from strategy iteration (Hoffman and Karp, "On Nonterminating Stochastic
//! Games"). A move that preserves the probability need not be optimal: waiting for ever preserves
//! it, and never catches the robber. So the cops start from their attractor strategy, which makes
//! progress, and switch a move only for a strict improvement. Times come from value iteration or,
//! if that converges slowly, from strategy iteration too.
//!
//! Both are first computed in floats, and then checked. Probabilities must lie between [close
//! bounds](super::bounds). For times it is enough that the Bellman residual is small, because every
//! round costs 1. Whatever fails its check is computed again in exact fractions.
//!
//! The parent module defines nodes, moves and weights, and `reach` the attractor. A slice `moves`
//! is a strategy for both players: for each node, an index among all the moves of the arena. Only
//! [`Values`] numbers the moves within each node.

use itertools::Either;

use super::bounds::Candidate;
use super::chain::{self, Equation};
use super::reach::Region;
use super::{Arena, NodeId, ROOT};
use crate::budget::Budget;
use crate::cops::fraction::{Scalar, Value};
use crate::cops::{Fraction, Player};
use crate::error::Result;

/// Value iteration stops when no time changes by more than this in a round. If the greatest change
/// is δ, each time is within a factor 1 ± 2δ of its true value.
pub(in crate::cops) const CONVERGED: f64 = 1e-11;

/// The greatest Bellman residual δ that is accepted, including the rounding errors of one round.
pub(in crate::cops) const TOLERANCE: f64 = 4e-10;

/// After this many rounds, value iteration gives way to strategy iteration.
const MAX_ROUNDS: usize = 4000;

/// The most steps of strategy iteration in floats, where rounding errors could make it cycle.
const MAX_SWITCHES: usize = 1000;

/// A value for each node, in floats or in fractions.
type NodeValues = Either<Vec<f64>, Vec<Fraction>>;

fn value_at(values: &NodeValues, node: NodeId) -> Value {
    values.as_ref().either(|it| it[node].to_value(), |it| it[node].to_value())
}

/// The solution of an arena: each node's capture probability, expected time and optimal move.
pub(in crate::cops) struct Values {
    probabilities: NodeValues,
    times: NodeValues,
    is_almost_sure: Vec<bool>,
    /// Each node's optimal move, as an index among that node's moves.
    moves: Vec<usize>,
}

impl Values {
    pub(in crate::cops) fn probability(&self, node: NodeId) -> Value {
        value_at(&self.probabilities, node)
    }

    /// The expected capture time, if the capture probability is 1.
    pub(in crate::cops) fn time(&self, node: NodeId) -> Option<Value> {
        self.is_almost_sure[node].then(|| value_at(&self.times, node))
    }

    pub(in crate::cops) fn best(&self, node: NodeId) -> usize {
        self.moves[node]
    }
}

/// What is optimised: the capture probability, or the expected capture time.
struct Objective<'a> {
    /// The nodes whose values are unknown.
    nodes: Vec<NodeId>,
    /// For the time, the almost-sure region, which the cops must not leave. For the probability,
    /// `None`.
    almost_sure: Option<&'a [bool]>,
}

impl Objective<'_> {
    fn is_time(&self) -> bool {
        self.almost_sure.is_some()
    }
}

impl Arena {
    /// Solves the arena. The values are fractions if `exact` is set, or if floats fail their check.
    pub(in crate::cops) fn values(&self, exact: bool, budget: &Budget) -> Result<Values> {
        let [positive, Region { contains: is_almost_sure, order, mut moves }] =
            self.regions(budget)?;
        // Only a probability strictly between 0 and 1 is still unknown.
        let reachability = Objective {
            nodes: positive.order.iter().copied().filter(|&node| !is_almost_sure[node]).collect(),
            almost_sure: None,
        };
        reachability.nodes.iter().for_each(|&node| moves[node] = positive.moves[node]);
        let approx = if exact {
            None
        } else {
            self.float_probabilities(&reachability, &is_almost_sure, &mut moves, budget)?
        };
        let probabilities = match approx {
            Some(probabilities) => Either::Left(probabilities),
            None => {
                let mut probabilities: Vec<_> =
                    is_almost_sure.iter().map(|&it| Fraction::from_integer(it.into())).collect();
                self.strategy_iteration(
                    &reachability,
                    &mut moves,
                    &mut probabilities,
                    usize::MAX,
                    budget,
                )?;
                Either::Right(probabilities)
            }
        };

        // The first node of `order` is `CAUGHT`, whose time is 0.
        let expected_time =
            Objective { nodes: order[1..].to_vec(), almost_sure: Some(&is_almost_sure) };
        let approx =
            if exact { None } else { self.float_times(&expected_time, &mut moves, budget)? };
        let times = match approx {
            Some(times) => Either::Left(times),
            None => Either::Right(self.times(&expected_time, &mut moves, usize::MAX, budget)?),
        };
        let moves = self.nodes().map(|node| moves[node] - self.moves(node).start).collect();
        Ok(Values { probabilities, times, is_almost_sure, moves })
    }

    /// The probabilities in floats, if they can be certified. Only then are `moves` replaced by the
    /// optimal ones.
    fn float_probabilities(
        &self,
        objective: &Objective,
        is_almost_sure: &[bool],
        moves: &mut [usize],
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>> {
        let mut probabilities: Vec<_> = is_almost_sure.iter().map(|&it| f64::from(it)).collect();
        let mut best = moves.to_vec();
        self.strategy_iteration(objective, &mut best, &mut probabilities, MAX_SWITCHES, budget)?;
        // With a cost of 1 for every step, a node's value is its expected number of steps.
        let mut steps = vec![0.0; moves.len()];
        self.evaluate(objective, &best, &self.scalar_weights(), &mut steps, |_| 1.0, budget)?;
        let candidate = Candidate {
            arena: self,
            nodes: &objective.nodes,
            moves: &best,
            probabilities: &probabilities,
            steps: &steps,
        };
        if !candidate.is_close(budget)? {
            return Ok(None);
        }
        moves.copy_from_slice(&best);
        // These probabilities are strictly between 0 and 1, and rounding must not hide that.
        objective.nodes.iter().for_each(|&node| {
            probabilities[node] = probabilities[node].max(f64::MIN_POSITIVE).below_one()
        });
        Ok(Some(probabilities))
    }

    /// The times, by at most `switches` steps of strategy iteration. In a deterministic game the
    /// attractor's moves are optimal already, and one pass in its order gives the times.
    fn times<N: Scalar>(
        &self,
        objective: &Objective,
        moves: &mut [usize],
        switches: usize,
        budget: &Budget,
    ) -> Result<Vec<N>> {
        let mut times = vec![N::from_integer(0); moves.len()];
        if self.is_stochastic() {
            self.strategy_iteration(objective, moves, &mut times, switches, budget)?;
        } else {
            // Each move has one successor, so `mean` needs no weights.
            for &node in &objective.nodes {
                times[node] =
                    self.cost::<N>(objective, node).plus(&self.mean(moves[node], &[], &times));
            }
        }
        Ok(times)
    }

    /// The times in floats, if their Bellman residual is small enough. Only then are `moves`
    /// replaced by the optimal ones.
    fn float_times(
        &self,
        objective: &Objective,
        moves: &mut [usize],
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>> {
        if !self.is_stochastic() {
            return self.times(objective, moves, 0, budget).map(Some);
        }
        let mut best = moves.to_vec();
        let times = match self.value_iteration(objective, &mut best, budget)? {
            Some(times) => times,
            None => self.times(objective, &mut best, MAX_SWITCHES, budget)?,
        };
        let (weights, rounding) = (self.scalar_weights::<f64>(), self.rounding());
        // The residual must be small both for a greedy move and for the move that was chosen.
        let is_close = |&node: &NodeId| {
            let (time, cost) = (times[node], self.cost::<f64>(objective, node));
            let means = [
                self.greedy(objective, node, &weights, &times).1,
                self.mean(best[node], &weights, &times),
            ];
            means.iter().all(|mean| (mean + cost - time).abs() + rounding * time <= TOLERANCE)
        };
        let is_close = objective.nodes.iter().all(is_close);
        if is_close {
            moves.copy_from_slice(&best);
        }
        Ok(is_close.then_some(times))
    }

    /// The cost of a step from `node`. For the time it is 1 at each move of the cops other than the
    /// opening, and for the probability it is always 0.
    fn cost<N: Scalar>(&self, objective: &Objective, node: NodeId) -> N {
        N::from_integer((objective.is_time() && self.is_cops[node] && node != ROOT).into())
    }

    /// The best move at `node` with respect to `values`, and the expected value after it.
    fn greedy<N: Scalar>(
        &self,
        objective: &Objective,
        node: NodeId,
        weights: &[N],
        values: &[N],
    ) -> (usize, N) {
        // For the time, the cops may take only moves that keep the capture almost sure.
        let moves = self.moves(node).filter(|&choice| {
            objective
                .almost_sure
                .is_none_or(|almost_sure| !self.is_cops[node] || self.stays(choice, almost_sure))
        });
        // The cops maximise the probability and minimise the time. The robber does the opposite.
        let is_highest = self.is_cops[node] != objective.is_time();
        super::best(moves, is_highest, |choice| self.mean(choice, weights, values))
    }

    /// The times by value iteration from 0, if it converges within `MAX_ROUNDS`. Only then are
    /// `moves` replaced by the greedy ones.
    fn value_iteration(
        &self,
        objective: &Objective,
        moves: &mut [usize],
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>> {
        let (weights, mut times, mut best) =
            (self.scalar_weights::<f64>(), vec![0.0; moves.len()], moves.to_vec());
        let order: Vec<_> = self
            .turns(Player::Robber)
            .chain(self.turns(Player::Cops))
            .filter(|&node| objective.almost_sure.is_some_and(|almost_sure| almost_sure[node]))
            .collect();
        for round in 0..MAX_ROUNDS {
            budget.progress("rounds", round as u64);
            let mut rise = 0.0_f64;
            for (index, &node) in order.iter().enumerate() {
                budget.check_at(index)?;
                let (choice, mean) = self.greedy(objective, node, &weights, &times);
                let time = mean + self.cost::<f64>(objective, node);
                (rise, times[node], best[node]) = (rise.max(time - times[node]), time, choice);
            }
            if rise <= CONVERGED {
                moves.copy_from_slice(&best);
                return Ok(Some(times));
            }
        }
        Ok(None)
    }

    /// Strategy iteration. The robber improves his strategy until it is a best response, then the
    /// cops improve theirs once, and this repeats until neither can, or for `switches` steps.
    fn strategy_iteration<N: Scalar>(
        &self,
        objective: &Objective,
        moves: &mut [usize],
        values: &mut [N],
        switches: usize,
        budget: &Budget,
    ) -> Result<()> {
        let weights = self.scalar_weights::<N>();
        for _ in 0..switches {
            self.evaluate(
                objective,
                moves,
                &weights,
                values,
                |node| self.cost(objective, node),
                budget,
            )?;
            if !(self.switch(objective, Player::Robber, moves, &weights, values, budget)?
                || self.switch(objective, Player::Cops, moves, &weights, values, budget)?)
            {
                break;
            }
        }
        Ok(())
    }

    /// Computes the values of the objective's nodes in the Markov chain where both sides follow
    /// `moves`, and a step from a node adds its `cost`.
    fn evaluate<N: Scalar>(
        &self,
        objective: &Objective,
        moves: &[usize],
        weights: &[N],
        values: &mut [N],
        cost: impl Fn(NodeId) -> N,
        budget: &Budget,
    ) -> Result<()> {
        // The objective's nodes are the states of the chain. Any other node has a known value, so a
        // step to it leaves the chain and adds to the constant.
        let mut index = vec![None; values.len()];
        objective
            .nodes
            .iter()
            .enumerate()
            .for_each(|(position, &node)| index[node] = Some(position));
        let equation = |&node: &NodeId| {
            let mut equation = Equation {
                constant: cost(node),
                exit: N::from_integer(0),
                terms: Default::default(),
            };
            for (target, weight) in
                self.transitions(moves[node]).map(|(target, weight)| (target, &weights[weight]))
            {
                match index[target] {
                    Some(state) => equation.add(state, weight.clone()),
                    None => {
                        equation.constant = weight.times(&values[target]).plus(&equation.constant);
                        equation.exit = weight.plus(&equation.exit);
                    }
                }
            }
            equation
        };
        let solved = chain::solve(objective.nodes.iter().map(equation).collect(), budget)?;
        objective.nodes.iter().zip(solved).for_each(|(&node, value)| values[node] = value);
        Ok(())
    }

    /// Switches one player to a greedy move wherever that is strictly better. Returns whether any
    /// move changed.
    fn switch<N: Scalar>(
        &self,
        objective: &Objective,
        player: Player,
        moves: &mut [usize],
        weights: &[N],
        values: &[N],
        budget: &Budget,
    ) -> Result<bool> {
        let (of_cops, mut has_switched) = (player == Player::Cops, false);
        for &node in objective.nodes.iter().filter(|&&node| self.is_cops[node] == of_cops) {
            budget.check_at(node)?;
            let ((choice, new), old) = (
                self.greedy(objective, node, weights, values),
                self.mean(moves[node], weights, values),
            );
            // A greedy move is never worse, so a difference in either direction is an improvement.
            if new.exceeds(&old) || old.exceeds(&new) {
                (moves[node], has_switched) = (choice, true);
            }
        }
        Ok(has_switched)
    }
}
