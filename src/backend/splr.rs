//! splr, one shot at a time: its incremental feature gives wrong answers.
//!
//! splr cannot be interrupted, and its own clock counts whole seconds. So it runs on a thread of
//! its own, which we stop waiting for when the budget ends. That thread runs on until splr's clock
//! stops it; if the budget has no deadline, until it has its answer.

use std::sync::mpsc;
use std::thread;

use splr::{Certificate, Config, SolveIF, Solver, SolverError};

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Cnf, Lit};

const NO_DEADLINE: f64 = 1e9;

/// splr shortens learnt clauses by recursion.
const STACK: usize = 64 << 20;

pub(super) fn solve(cnf: &Cnf, budget: &Budget) -> Result<Option<Vec<Lit>>> {
    let numbers = |clause: &[Lit]| clause.iter().map(|lit| lit.to_dimacs()).collect();
    let clauses: Vec<Vec<i32>> = cnf.clauses().map(numbers).collect();
    let seconds = budget.time_left().map_or(NO_DEADLINE, |left| left.as_secs_f64().floor() + 1.0);
    let (answer, answers) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || answer.send(run(&clauses, seconds)).ok())?;
    match budget.wait_for(&answers)? {
        Some(Ok(Certificate::SAT(model))) => {
            Ok(Some(model.into_iter().filter_map(Lit::from_dimacs).collect()))
        }
        Some(Ok(Certificate::UNSAT)) => Ok(None),
        Some(Err(error)) => budget.check().and(Err(Error::Solver(format!("splr failed: {error}")))),
        None => Err(Error::Solver("splr crashed".into())),
    }
}

fn run(clauses: &[Vec<i32>], seconds: f64) -> Result<Certificate, SolverError> {
    // The eliminator stays on: without it splr calls (1 2)(-1 -2) unsatisfiable.
    let config = Config { c_timeout: seconds, quiet_mode: true, ..Config::default() };
    match Solver::try_from((config, clauses)) {
        Ok(mut solver) => solver.solve(),
        // A clash met while loading is a verdict.
        Err(Err(SolverError::EmptyClause)) => Ok(Certificate::UNSAT),
        Err(verdict) => verdict,
    }
}
