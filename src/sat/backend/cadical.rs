//! CaDiCaL. Eliminated variables come back when they are used again, so nothing is frozen.

use cadical_sys::{CaDiCal, Status, Terminator};
use itertools::Itertools;

use super::{Answer, Backend};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Lit, Var};

pub(super) struct Cadical {
    solver: CaDiCal,
    budget: Budget,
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
        // Options can be set only before the first clause. This one finds equal gates early.
        solver.set("preprocesslight", 1);
        // `factor` takes variable numbers for itself, and the environment could turn it on.
        solver.set("factor", 0);
        solver.connect_terminator(Deadline(budget.clone()));
        Cadical { solver, budget: budget.clone() }
    }
}

impl Backend for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|lit| self.solver.add(lit.to_dimacs()));
        self.solver.add(0);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.budget.check()?;
        assume.iter().for_each(|lit| self.solver.assume(lit.to_dimacs()));
        match self.solver.solve() {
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
