//! The chance of a capture with no deadline, the expected time where that is 1, and moves that achieve
//! both.
//!
//! A move of the greatest chance is not enough: waiting has the same chance as pouncing, and never
//! catches. So the cops start from moves that make progress, and switch only for a strict gain.
//!
//! Both are first worked out in floats, and checked. Probabilities must lie between [close
//! bounds](super::bounds). For times it is enough that they nearly satisfy their equations, since every
//! round costs 1. What fails its check is worked out again in fractions.

use itertools::Either;

use super::bounds::Candidate;
use super::chain::{self, Equation};
use super::reach::Region;
use super::{Arena, NodeId, ROOT};
use crate::budget::Budget;
use crate::cops::Fraction;
use crate::cops::fraction::{Amount, Figure};
use crate::error::Result;

/// If no time changes by more than δ in a round, each is within a factor 1 ± 2δ of the truth.
pub(in crate::cops) const SETTLED: f64 = 1e-11;

/// The most that this δ may be, with the rounding errors of one round added to it.
pub(in crate::cops) const TOLERANCE: f64 = 4e-10;

/// After so many rounds of iteration, solving equations is the quicker road.
const MAX_ROUNDS: usize = 4000;

/// Rounding could make strategy iteration go round in a circle, so in floats it stops after this.
const MAX_SWITCHES: usize = 1000;

type Figures = Either<Vec<f64>, Vec<Fraction>>;

fn figure(figures: &Figures, node: NodeId) -> Figure {
    figures.as_ref().either(|it| it[node].figure(), |it| it[node].figure())
}

pub(in crate::cops) struct Values {
    chances: Figures,
    times: Figures,
    is_certain: Vec<bool>,
    /// Counted among each node's own.
    moves: Vec<usize>,
}

impl Values {
    pub(in crate::cops) fn chance(&self, node: NodeId) -> Figure {
        figure(&self.chances, node)
    }

    pub(in crate::cops) fn time(&self, node: NodeId) -> Option<Figure> {
        self.is_certain[node].then(|| figure(&self.times, node))
    }

    pub(in crate::cops) fn best(&self, node: NodeId) -> usize {
        self.moves[node]
    }
}

/// One of the two questions, on the nodes where it is open.
struct Task<'a> {
    nodes: Vec<NodeId>,
    /// For the time: the nodes that the cops must stay among.
    certain: Option<&'a [bool]>,
}

impl Arena {
    /// The values are fractions if they are to be `exact`, or if floats cannot be shown to be close.
    pub(in crate::cops) fn values(&self, exact: bool, budget: &Budget) -> Result<Values> {
        let [possible, Region { has: is_certain, order, mut moves }] = self.regions(budget)?;
        let doubtful = Task {
            nodes: possible.order.iter().copied().filter(|&node| !is_certain[node]).collect(),
            certain: None,
        };
        doubtful.nodes.iter().for_each(|&node| moves[node] = possible.moves[node]);
        let rough = if exact {
            None
        } else {
            self.rough_chances(&doubtful, &is_certain, &mut moves, budget)?
        };
        let chances = match rough {
            Some(chances) => Either::Left(chances),
            None => {
                let mut chances: Vec<_> =
                    is_certain.iter().map(|&it| Fraction::whole(it.into())).collect();
                self.improve(&doubtful, &mut moves, &mut chances, usize::MAX, budget)?;
                Either::Right(chances)
            }
        };

        let sure = Task { nodes: order[1..].to_vec(), certain: Some(&is_certain) };
        let rough = if exact { None } else { self.rough_times(&sure, &mut moves, budget)? };
        let times = match rough {
            Some(times) => Either::Left(times),
            None => Either::Right(self.times(&sure, &mut moves, usize::MAX, budget)?),
        };
        let moves = self.nodes().map(|node| moves[node] - self.moves(node).start).collect();
        Ok(Values { chances, times, is_certain, moves })
    }

    /// The chances as floats, if they can be shown to be close. Then `moves` become the best ones.
    fn rough_chances(
        &self,
        task: &Task,
        is_certain: &[bool],
        moves: &mut [usize],
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>> {
        let mut chances: Vec<_> = is_certain.iter().map(|&it| f64::from(it)).collect();
        let mut best = moves.to_vec();
        self.improve(task, &mut best, &mut chances, MAX_SWITCHES, budget)?;
        let mut steps = vec![0.0; moves.len()];
        self.evaluate(task, &best, &self.amounts(), &mut steps, |_| 1.0, budget)?;
        if !(Candidate {
            arena: self,
            nodes: &task.nodes,
            moves: &best,
            chances: &chances,
            steps: &steps,
        })
        .is_close(budget)?
        {
            return Ok(None);
        }
        moves.copy_from_slice(&best);
        task.nodes
            .iter()
            .for_each(|&node| chances[node] = chances[node].max(f64::MIN_POSITIVE).uncertain());
        Ok(Some(chances))
    }

    /// The times, after at most so many `switches` of strategy.
    fn times<N: Amount>(
        &self,
        task: &Task,
        moves: &mut [usize],
        switches: usize,
        budget: &Budget,
    ) -> Result<Vec<N>> {
        let mut times = vec![N::whole(0); moves.len()];
        if self.has_chance() {
            self.improve(task, moves, &mut times, switches, budget)?;
        } else {
            for &node in &task.nodes {
                times[node] = self.cost::<N>(task, node).plus(&self.mean(moves[node], &[], &times));
            }
        }
        Ok(times)
    }

    /// The times as floats, if they can be shown to be close. Then `moves` become the best ones.
    fn rough_times(
        &self,
        task: &Task,
        moves: &mut [usize],
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>> {
        if !self.has_chance() {
            return self.times(task, moves, 0, budget).map(Some);
        }
        let mut best = moves.to_vec();
        let times = match self.iterate(task, &mut best, budget)? {
            Some(times) => times,
            None => self.times(task, &mut best, MAX_SWITCHES, budget)?,
        };
        let (weights, rounding) = (self.amounts::<f64>(), self.rounding());
        let is_close = |&node: &NodeId| {
            let (time, cost) = (times[node], self.cost::<f64>(task, node));
            let means = [
                self.greedy(task, node, &weights, &times).1,
                self.mean(best[node], &weights, &times),
            ];
            means.iter().all(|mean| (mean + cost - time).abs() + rounding * time <= TOLERANCE)
        };
        let is_close = task.nodes.iter().all(is_close);
        if is_close {
            moves.copy_from_slice(&best);
        }
        Ok(is_close.then_some(times))
    }

    /// A round is counted at the cops' move, and the opening is none.
    fn cost<N: Amount>(&self, task: &Task, node: NodeId) -> N {
        N::whole((task.certain.is_some() && self.is_cops[node] && node != ROOT).into())
    }

    /// A player's best move, and the mean after it.
    fn greedy<N: Amount>(
        &self,
        task: &Task,
        node: NodeId,
        weights: &[N],
        values: &[N],
    ) -> (usize, N) {
        let moves = self.moves(node).filter(|&choice| {
            task.certain.is_none_or(|certain| !self.is_cops[node] || self.stays(choice, certain))
        });
        let is_highest = self.is_cops[node] == task.certain.is_none();
        super::best(moves, is_highest, |choice| self.mean(choice, weights, values))
    }

    /// The times, by rounds from 0, if they settle soon. Then `moves` become the best ones.
    fn iterate(
        &self,
        task: &Task,
        moves: &mut [usize],
        budget: &Budget,
    ) -> Result<Option<Vec<f64>>> {
        let (weights, mut times, mut best) =
            (self.amounts::<f64>(), vec![0.0; moves.len()], moves.to_vec());
        let order: Vec<_> = self
            .turns(false)
            .chain(self.turns(true))
            .filter(|&node| task.certain.is_some_and(|certain| certain[node]))
            .collect();
        for round in 0..MAX_ROUNDS {
            budget.progress("rounds", round as u64);
            let mut rise = 0.0_f64;
            for (index, &node) in order.iter().enumerate() {
                budget.check_at(index)?;
                let (choice, mean) = self.greedy(task, node, &weights, &times);
                let time = mean + self.cost::<f64>(task, node);
                (rise, times[node], best[node]) = (rise.max(time - times[node]), time, choice);
            }
            if rise <= SETTLED {
                moves.copy_from_slice(&best);
                return Ok(Some(times));
            }
        }
        Ok(None)
    }

    /// Strategy iteration: the robber improves until he is optimal, then the cops do once, and so on.
    fn improve<N: Amount>(
        &self,
        task: &Task,
        moves: &mut [usize],
        values: &mut [N],
        switches: usize,
        budget: &Budget,
    ) -> Result<()> {
        let weights = self.amounts::<N>();
        for _ in 0..switches {
            self.evaluate(task, moves, &weights, values, |node| self.cost(task, node), budget)?;
            if !(self.switch(task, false, moves, &weights, values, budget)?
                || self.switch(task, true, moves, &weights, values, budget)?)
            {
                break;
            }
        }
        Ok(())
    }

    /// The values of the task's nodes if all play `moves`, and each node has a `cost`.
    fn evaluate<N: Amount>(
        &self,
        task: &Task,
        moves: &[usize],
        weights: &[N],
        values: &mut [N],
        cost: impl Fn(NodeId) -> N,
        budget: &Budget,
    ) -> Result<()> {
        let mut index = vec![None; values.len()];
        task.nodes.iter().enumerate().for_each(|(position, &node)| index[node] = Some(position));
        let equation = |&node: &NodeId| {
            let mut equation =
                Equation { constant: cost(node), exit: N::whole(0), terms: Default::default() };
            for (target, weight) in
                self.draws(moves[node]).map(|(target, weight)| (target, &weights[weight]))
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
        let solved = chain::solve(task.nodes.iter().map(equation).collect(), budget)?;
        task.nodes.iter().zip(solved).for_each(|(&node, value)| values[node] = value);
        Ok(())
    }

    /// Gives one player every move that is strictly better, and says whether there was one.
    fn switch<N: Amount>(
        &self,
        task: &Task,
        of_cops: bool,
        moves: &mut [usize],
        weights: &[N],
        values: &[N],
        budget: &Budget,
    ) -> Result<bool> {
        let mut has_switched = false;
        for &node in task.nodes.iter().filter(|&&node| self.is_cops[node] == of_cops) {
            budget.check_at(node)?;
            let ((choice, new), old) =
                (self.greedy(task, node, weights, values), self.mean(moves[node], weights, values));
            if new.exceeds(&old) || old.exceeds(&new) {
                (moves[node], has_switched) = (choice, true);
            }
        }
        Ok(has_switched)
    }
}
