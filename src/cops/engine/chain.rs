//! Solves the linear equations of an absorbing Markov chain by state elimination.
//!
//! A state's self-loop of probability p is removed by dividing by the sum of its other weights,
//! never by 1 − p, as in Grassmann, Taksar and Heyman, "Regenerative Analysis and Steady State
//! Distributions for Markov Chains". With no subtraction, floats keep their relative precision
//! however small the probability of leaving a state is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::cops::fraction::Scalar;
use crate::error::Result;

/// The equation of one state: x = `constant` + Σ weight · xᵢ, where the weights in `terms` and
/// `exit` sum to 1.
#[derive(Clone)]
pub(super) struct Equation<N> {
    pub constant: N,
    /// The probability of leaving the chain in one step.
    pub exit: N,
    pub terms: FxHashMap<usize, N>,
}

impl<N: Scalar> Equation<N> {
    /// Adds the term `weight` · x of `state`.
    pub(super) fn add(&mut self, state: usize, weight: N) {
        self.terms.entry(state).and_modify(|sum| *sum = sum.plus(&weight)).or_insert(weight);
    }
}

/// The value of each state. From every state, the chain must be left with probability 1.
pub(super) fn solve<N: Scalar>(mut equations: Vec<Equation<N>>, budget: &Budget) -> Result<Vec<N>> {
    // For each state, the states whose equations have a term for it.
    let mut dependents = vec![FxHashSet::default(); equations.len()];
    for (state, equation) in equations.iter().enumerate() {
        equation.terms.keys().for_each(|&used| _ = dependents[used].insert(state));
    }
    // To limit fill-in, the state whose elimination can create the fewest terms goes first
    // (Markowitz's rule). The costs in the queue are updated lazily.
    let (mut queue, mut order) =
        (BinaryHeap::from_iter((0..equations.len()).map(|state| Reverse((0, state)))), Vec::new());
    while let Some(Reverse((estimate, state))) = queue.pop() {
        let cost = dependents[state].len() * equations[state].terms.len();
        if cost > estimate {
            queue.push(Reverse((cost, state)));
            continue;
        }
        budget.check_at(order.len())?;
        let own = &mut equations[state];
        // Remove the self-loop, if there is one.
        if own.terms.remove(&state).is_some() {
            let outflow = own.terms.values().fold(own.exit.clone(), |sum, weight| sum.plus(weight));
            own.terms
                .values_mut()
                .chain([&mut own.constant, &mut own.exit])
                .for_each(|part| *part = part.divided_by(&outflow));
        }
        // Eliminate the state: substitute its equation into each remaining one that has a term for
        // it.
        let own = own.clone();
        own.terms.keys().chain([&state]).for_each(|&used| _ = dependents[used].remove(&state));
        for dependent in std::mem::take(&mut dependents[state]) {
            budget.check()?;
            let equation = &mut equations[dependent];
            let factor =
                equation.terms.remove(&state).expect("a dependent has a term for the state");
            (equation.constant, equation.exit) = (
                equation.constant.plus(&factor.times(&own.constant)),
                equation.exit.plus(&factor.times(&own.exit)),
            );
            for (&used, weight) in &own.terms {
                equation.add(used, factor.times(weight));
                dependents[used].insert(dependent);
            }
        }
        order.push(state);
    }
    // Back substitution: each equation refers only to states that were eliminated later.
    let mut values = vec![N::from_integer(0); equations.len()];
    for &state in order.iter().rev() {
        budget.check_at(state)?;
        let Equation { constant, terms, .. } = &equations[state];
        values[state] = terms
            .iter()
            .fold(constant.clone(), |sum, (&used, weight)| sum.plus(&weight.times(&values[used])));
    }
    Ok(values)
}
