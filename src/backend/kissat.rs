//! The Kissat backend. Kissat is not incremental, so each call solves from scratch.

use itertools::Itertools;

use super::detached::detached;
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Cnf, Lit, Var};

/// Returns a model, or `None` if there is none.
pub(super) fn solve(cnf: &Cnf, budget: &Budget) -> Result<Option<Vec<Lit>>> {
    let cnf = cnf.clone();
    detached("kissat", budget, move || {
        let mut solver = kissat::Solver::new();
        let vars = (0..cnf.variables).map(|_| solver.var()).collect_vec();
        let literal = |lit: &Lit| match lit.is_positive() {
            true => vars[lit.var().index()],
            false => !vars[lit.var().index()],
        };
        cnf.clauses().for_each(|clause| solver.add(&clause.iter().map(literal).collect_vec()));
        let model = solver.sat()?;
        let value = |(index, &var)| Var::from_index(index).lit(model.get(var) == Some(true));
        Some(vars.iter().enumerate().map(value).collect())
    })
}
