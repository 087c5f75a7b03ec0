//! The varisat backend, with workarounds for two problems.
//!
//! varisat has no time-out, but it stops when it cannot write its proof. It is therefore given a
//! proof writer that discards its input, and fails once the budget has run out.
//!
//! varisat can also return a core that is too small, and hence satisfiable. Its analysis of a
//! failed assumption leaves marks on permanently fixed variables, whose internal numbers it later
//! reuses for new variables. A core that omits an assumption is therefore confirmed by a second
//! call, and replaced by all the assumptions if it is wrong.

use std::io;

use itertools::Itertools;
use varisat::{ExtendFormula, ProofFormat, Solver};

use super::{Answer, Backend, Values};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Lit, Var};

pub(super) struct Varisat {
    solver: Solver<'static>,
    budget: Budget,
    model: Values,
    /// Whether a call has failed. varisat panics if it is used again after that.
    has_failed: bool,
    /// The buffer in which `translate` leaves a clause or the assumptions, as varisat's literals.
    lits: Vec<varisat::Lit>,
}

/// The proof writer that enforces the budget.
struct Deadline(Budget);

impl io::Write for Deadline {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check().map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub(super) fn new(budget: &Budget) -> Varisat {
        let mut solver = Solver::new();
        // The DRAT formats panic on any assumption.
        solver.write_proof(Deadline(budget.clone()), ProofFormat::Varisat);
        let (budget, model) = (budget.clone(), Values::default());
        Varisat { solver, budget, model, has_failed: false, lits: Vec::new() }
    }

    fn is_satisfiable(&mut self, assume: &[Lit]) -> Result<bool> {
        self.budget.check()?;
        if !self.has_failed {
            // Assumptions persist from call to call, so they are set even when there are none.
            self.translate(assume);
            self.solver.assume(&self.lits);
            match self.solver.solve() {
                Ok(verdict) => return Ok(verdict),
                Err(_) => self.has_failed = true,
            }
        }
        self.budget.check()?;
        Err(Error::Solver("varisat stopped without an answer".into()))
    }

    fn translate(&mut self, lits: &[Lit]) {
        let theirs = |lit: &Lit| varisat::Lit::from_index(lit.var().index(), lit.is_positive());
        self.lits.clear();
        self.lits.extend(lits.iter().map(theirs));
    }
}

fn from_varisat(lit: &varisat::Lit) -> Lit {
    Var::from_index(lit.index()).lit(lit.is_positive())
}

impl Backend for Varisat {
    fn add_clause(&mut self, clause: &[Lit]) {
        if !self.has_failed {
            self.translate(clause);
            self.solver.add_clause(&self.lits);
        }
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        if self.is_satisfiable(assume)? {
            self.model = self.solver.model().iter().flatten().map(from_varisat).collect();
            return Ok(Answer::Sat);
        }
        let all = assume.iter().copied().unique().collect_vec();
        let core = self
            .solver
            .failed_core()
            .map(|core| core.iter().map(from_varisat).unique().collect_vec());
        Ok(Answer::Unsat(match core {
            Some(core) if core.len() < all.len() && !self.is_satisfiable(&core)? => core,
            _ => all,
        }))
    }

    fn value(&mut self, lit: Lit) -> bool {
        self.model.get(lit)
    }
}
