//! The values of a Markov chain, by eliminating its states one at a time.
//!
//! A state's loop is removed by dividing by the sum of its other weights, never by 1 − p. So there is
//! no subtraction, and floats keep their digits however rare a way out is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::cops::fraction::Amount;
use crate::error::Result;

/// x = `constant` + Σ weight · xᵢ, where the weights and `exit` sum to 1.
#[derive(Clone)]
pub(super) struct Equation<N> {
    pub constant: N,
    /// The weight of leaving the chain.
    pub exit: N,
    pub terms: FxHashMap<usize, N>,
}

impl<N: Amount> Equation<N> {
    pub(super) fn add(&mut self, state: usize, weight: N) {
        self.terms.entry(state).and_modify(|sum| *sum = sum.plus(&weight)).or_insert(weight);
    }
}

/// The chain must be left sooner or later, from every state.
pub(super) fn solve<N: Amount>(mut equations: Vec<Equation<N>>, budget: &Budget) -> Result<Vec<N>> {
    let mut users = vec![FxHashSet::default(); equations.len()];
    for (state, equation) in equations.iter().enumerate() {
        equation.terms.keys().for_each(|&used| _ = users[used].insert(state));
    }
    // The state whose elimination makes the fewest new terms goes first.
    let (mut queue, mut order) =
        (BinaryHeap::from_iter((0..equations.len()).map(|state| Reverse((0, state)))), Vec::new());
    while let Some(Reverse((reckoned, state))) = queue.pop() {
        let cost = users[state].len() * equations[state].terms.len();
        if cost > reckoned {
            queue.push(Reverse((cost, state)));
            continue;
        }
        budget.check_at(order.len())?;
        let own = &mut equations[state];
        if own.terms.remove(&state).is_some() {
            let onward = own.terms.values().fold(own.exit.clone(), |sum, weight| sum.plus(weight));
            own.terms
                .values_mut()
                .chain([&mut own.constant, &mut own.exit])
                .for_each(|part| *part = part.over(&onward));
        }
        let own = own.clone();
        own.terms.keys().chain([&state]).for_each(|&used| _ = users[used].remove(&state));
        for user in std::mem::take(&mut users[state]) {
            budget.check()?;
            let equation = &mut equations[user];
            let share = equation.terms.remove(&state).expect("a user has a term for it");
            (equation.constant, equation.exit) = (
                equation.constant.plus(&share.times(&own.constant)),
                equation.exit.plus(&share.times(&own.exit)),
            );
            for (&used, weight) in &own.terms {
                equation.add(used, share.times(weight));
                users[used].insert(user);
            }
        }
        order.push(state);
    }
    let mut values = vec![N::whole(0); equations.len()];
    for &state in order.iter().rev() {
        budget.check_at(state)?;
        let Equation { constant, terms, .. } = &equations[state];
        values[state] = terms
            .iter()
            .fold(constant.clone(), |sum, (&used, weight)| sum.plus(&weight.times(&values[used])));
    }
    Ok(values)
}
