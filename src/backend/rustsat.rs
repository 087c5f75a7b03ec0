//! Adapts any incremental solver of the rustsat crate to the [`Backend`] trait.

use itertools::Itertools;
use rustsat::solvers::{SolveIncremental, SolverResult};
use rustsat::types::{self as theirs, TernaryVal};

use super::{Answer, Backend};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::Lit;
use crate::util::debug_by_name;

/// Makes a [`Backend`] of a solver that implements `SolveIncremental` of rustsat 0.7.
///
/// That trait has no way to stop a search, so the budget is checked only between calls, unless you
/// give the solver a termination callback of its own. rustsat returns a core as negated
/// assumptions, which the adapter negates back. A variable that the solver leaves unassigned is
/// reported as false.
///
/// ```
/// use kenning::sat::{Rustsat, SolveOptions, Verdict, solve};
/// use kenning::{Context, Source};
/// use rustsat_batsat::BasicSolver;
///
/// let cx = Context::default()
///     .with_backend(|budget| Ok(Box::new(Rustsat::new(BasicSolver::default(), budget))));
/// let file = Source::builtin("pairs.cnf")?;
/// assert_eq!(solve((&file).into(), &SolveOptions::default(), &cx)?.verdict, Verdict::Unsat);
/// # Ok::<(), kenning::Error>(())
/// ```
pub struct Rustsat<S> {
    solver: S,
    budget: Budget,
    /// The highest variable number that has been passed to the solver.
    variables: usize,
    /// Why a clause could not be added. No answer can be trusted after that.
    failure: Option<String>,
}

debug_by_name!(Rustsat<S>);

impl<S: SolveIncremental> Rustsat<S> {
    /// Wraps a solver that has no clauses yet.
    pub fn new(solver: S, budget: &Budget) -> Rustsat<S> {
        Rustsat { solver, budget: budget.clone(), variables: 0, failure: None }
    }

    fn translate<T: FromIterator<theirs::Lit>>(&mut self, lits: &[Lit]) -> T {
        self.variables = lits.iter().fold(self.variables, |n, lit| n.max(lit.var().index() + 1));
        lits.iter().map(|lit| lit.to_rustsat()).collect()
    }

    fn failed(&self, cause: impl std::fmt::Display) -> Error {
        Error::Solver(format!("{} failed: {cause}", self.solver.signature()))
    }
}

impl<S: SolveIncremental> Backend for Rustsat<S> {
    fn add_clause(&mut self, clause: &[Lit]) {
        let clause = self.translate(clause);
        if let Err(error) = self.solver.add_clause(clause) {
            self.failure = Some(error.to_string());
        }
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.budget.check()?;
        if let Some(cause) = &self.failure {
            return Err(self.failed(cause));
        }
        let lits: Vec<_> = self.translate(assume);
        match self.solver.solve_assumps(&lits).map_err(|error| self.failed(error))? {
            SolverResult::Sat => Ok(Answer::Sat),
            SolverResult::Unsat if assume.is_empty() => Ok(Answer::Unsat(Vec::new())),
            SolverResult::Unsat => {
                let core = self.solver.core().map_err(|error| self.failed(error))?;
                Ok(Answer::Unsat(
                    core.into_iter().map(|lit| !Lit::from_rustsat(lit)).unique().collect(),
                ))
            }
            SolverResult::Interrupted => {
                self.budget.check()?;
                Err(self.failed("it was interrupted"))
            }
        }
    }

    fn value(&mut self, lit: Lit) -> bool {
        let positive = lit.var().lit(true).to_rustsat();
        // The solver is not asked about a variable that it has never seen.
        let is_true = lit.var().index() < self.variables
            && matches!(self.solver.lit_val(positive), Ok(TernaryVal::True));
        is_true == lit.is_positive()
    }
}
