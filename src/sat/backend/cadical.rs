//! CaDiCaL. Eliminated variables come back when they are used again, so nothing is frozen.
//!
//! Its light preprocessing finds equal gates, which can settle a hard circuit at once. But on most
//! of our questions it would take longer than the search, so it waits until a call proves hard.

use cadical_sys::{CaDiCal, Status, Terminator};
use itertools::Itertools;

use super::{Answer, Backend};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Lit, Var};

/// How many conflicts a call must take for the formula to be worth preprocessing.
const EASY: i32 = 300;

pub(super) struct Cadical {
    solver: CaDiCal,
    budget: Budget,
    preprocessed: bool,
}

struct Deadline(Budget);

impl Terminator for Deadline {
    fn terminated(&mut self) -> bool {
        self.0.check().is_err()
    }
}

impl Cadical {
    pub(super) fn new(budget: &Budget) -> Cadical {
        let mut solver = CaDiCal::new();
        // Options can be set only before the first clause.
        solver.set("preprocesslight", 1);
        // `factor` takes variable numbers for itself, and the environment could turn it on.
        solver.set("factor", 0);
        solver.connect_terminator(Deadline(budget.clone()));
        // CaDiCaL preprocesses in its first call and in `simplify`. This uses up the first call.
        solver.solve();
        Cadical { solver, budget: budget.clone(), preprocessed: false }
    }

    fn search(&mut self, assume: &[Lit]) -> Status {
        assume.iter().for_each(|lit| self.solver.assume(lit.to_dimacs()));
        if self.preprocessed {
            return self.solver.solve();
        }
        self.solver.limit("conflicts", EASY);
        match self.solver.solve() {
            Status::UNKNOWN => {
                self.preprocessed = true;
                self.solver.simplify(0);
                self.search(assume)
            }
            verdict => verdict,
        }
    }
}

impl Backend for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|lit| self.solver.add(lit.to_dimacs()));
        self.solver.add(0);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.budget.check()?;
        match self.search(assume) {
            Status::SATISFIABLE => Ok(Answer::Sat),
            Status::UNSATISFIABLE => {
                let failed = assume.iter().filter(|lit| self.solver.failed(lit.to_dimacs()));
                Ok(Answer::Unsat(failed.copied().unique().collect()))
            }
            Status::UNKNOWN => {
                self.budget.check()?;
                Err(Error::Solver("cadical stopped without an answer".into()))
            }
        }
    }

    fn value(&mut self, lit: Lit) -> bool {
        // `val` answers with the literal itself if it is true, so its sign alone says nothing.
        self.solver.val(lit.to_dimacs()) == lit.to_dimacs()
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        self.solver.fixed(lit.to_dimacs()) > 0
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        match value {
            Some(value) => self.solver.phase(var.lit(value).to_dimacs()),
            None => self.solver.unphase(var.lit(true).to_dimacs()),
        }
    }
}
