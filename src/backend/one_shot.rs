//! Adapts a non-incremental solver to the [`Backend`] trait. The adapter stores the clauses, and
//! each call solves them from scratch, with the assumptions added as unit clauses.

use itertools::Itertools;

use super::{Answer, Backend, Values};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Cnf, Lit};

pub(crate) struct OneShot<F> {
    solve: F,
    budget: Budget,
    cnf: Cnf,
    model: Values,
}

impl<F> OneShot<F> {
    /// `solve` gives a model, or `None` if there is none.
    pub(crate) fn new(solve: F, budget: &Budget) -> OneShot<F> {
        OneShot { solve, budget: budget.clone(), cnf: Cnf::default(), model: Values::default() }
    }
}

impl<F: FnMut(&Cnf, &Budget) -> Result<Option<Vec<Lit>>>> Backend for OneShot<F> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.cnf.push(clause);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.budget.check()?;
        let kept = self.cnf.len();
        assume.iter().for_each(|&lit| self.cnf.push(&[lit]));
        let model = (self.solve)(&self.cnf, &self.budget);
        self.cnf.truncate(kept);
        let Some(model) = model? else {
            return Ok(Answer::Unsat(assume.iter().copied().unique().collect()));
        };
        self.model = model.into_iter().collect();
        Ok(Answer::Sat)
    }

    fn value(&mut self, lit: Lit) -> bool {
        self.model.get(lit)
    }
}
