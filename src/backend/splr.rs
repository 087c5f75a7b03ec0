//! The splr backend. Each call solves from scratch, because splr's incremental feature gives wrong
//! answers.
//!
//! splr cannot be interrupted, and its own time-out counts whole seconds. It therefore runs on a
//! separate thread, which ends at that time-out or, if the budget has no deadline, with the answer.

use splr::{Certificate, Config, SolveIF, Solver, SolverError};

use super::detached::detached;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Cnf, Lit};

/// The time-out, in seconds, that splr is given when the budget has no deadline.
const NO_DEADLINE: f64 = 1e9;

/// Returns a model, or `None` if there is none.
pub(super) fn solve(cnf: &Cnf, budget: &Budget) -> Result<Option<Vec<Lit>>> {
    let numbers = |clause: &[Lit]| clause.iter().map(|lit| lit.to_dimacs()).collect();
    let clauses: Vec<Vec<i32>> = cnf.clauses().map(numbers).collect();
    // Round up, so that splr's time-out never comes before the budget's.
    let seconds = budget.time_left().map_or(NO_DEADLINE, |left| left.as_secs_f64().floor() + 1.0);
    match detached("splr", budget, move || run(&clauses, seconds))? {
        Ok(Certificate::SAT(model)) => {
            Ok(Some(model.into_iter().filter_map(Lit::from_dimacs).collect()))
        }
        Ok(Certificate::UNSAT) => Ok(None),
        Err(error) => {
            // If splr's own time-out caused the error, report the budget's time limit.
            budget.check()?;
            Err(Error::Solver(format!("splr failed: {error}")))
        }
    }
}

fn run(clauses: &[Vec<i32>], seconds: f64) -> Result<Certificate, SolverError> {
    // Variable elimination must stay on: without it, splr reports (1 2)(-1 -2) as unsatisfiable.
    let config = Config { c_timeout: seconds, quiet_mode: true, ..Config::default() };
    match Solver::try_from((config, clauses)) {
        Ok(mut solver) => solver.solve(),
        // splr reports a conflict during loading as an error, but it means "unsatisfiable".
        Err(Err(SolverError::EmptyClause)) => Ok(Certificate::UNSAT),
        // Loading ended with a verdict, or with another error.
        Err(verdict) => verdict,
    }
}
