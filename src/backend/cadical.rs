//! CaDiCaL. Eliminated variables come back when they are used again, so nothing is frozen.
//!
//! Its light preprocessing finds equal gates, which can settle a hard circuit at once. But on most
//! of our questions it would take longer than the search, so it waits until a call proves hard.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};
use itertools::Itertools;

use super::lrat::Lrat;
use super::{Answer, Backend};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Lit, Var};

/// How many conflicts a call must take for the formula to be worth preprocessing, which on our
/// planning problems costs about as much as these do.
const EASY: i32 = 5000;

/// How many conflicts a brief call may take.
const BRIEF: i32 = 30;

pub(super) struct Cadical {
    solver: CaDiCal,
    budget: Budget,
    preprocessed: bool,
    proof: Option<Rc<RefCell<Lrat>>>,
}

/// Stops the search when the budget ends, or when its proof cannot be written.
struct Stop(Budget, Option<Rc<RefCell<Lrat>>>);

impl Terminator for Stop {
    fn terminated(&mut self) -> bool {
        self.0.check().is_err() || self.1.as_ref().is_some_and(|proof| proof.borrow().has_failed())
    }
}

fn configured(stop: Stop) -> CaDiCal {
    let mut solver = CaDiCal::new();
    // Options can be set only before the first clause.
    solver.set("preprocesslight", 1);
    // `factor` takes variable numbers for itself, and the environment could turn it on.
    solver.set("factor", 0);
    // Our calls are many and short, and their assumptions mostly start as the last call's did. So
    // keep that part of the trail, and do not try "all true" and its kin before each call.
    solver.set("ilb", 1);
    solver.set("luckyassumptions", 0);
    solver.connect_terminator(stop);
    solver
}

impl Cadical {
    pub(super) fn new(budget: &Budget) -> Cadical {
        let mut solver = configured(Stop(budget.clone(), None));
        // CaDiCaL preprocesses in its first call and in `simplify`. This uses up the first call.
        solver.solve();
        Cadical { solver, budget: budget.clone(), preprocessed: false, proof: None }
    }

    fn answer(&mut self, status: Status, assume: &[Lit]) -> Result<Option<Answer>> {
        match status {
            Status::SATISFIABLE => Ok(Some(Answer::Sat)),
            Status::UNSATISFIABLE => {
                let failed = assume.iter().filter(|lit| self.solver.failed(lit.to_dimacs()));
                Ok(Some(Answer::Unsat(failed.copied().unique().collect())))
            }
            Status::UNKNOWN => self.budget.check().map(|()| None),
        }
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
        let status = self.search(assume);
        self.proof.iter().try_for_each(|proof| proof.borrow_mut().flush())?;
        self.answer(status, assume)?
            .ok_or_else(|| Error::Solver("cadical stopped without an answer".into()))
    }

    fn solve_briefly(&mut self, assume: &[Lit]) -> Result<Option<Answer>> {
        assume.iter().for_each(|lit| self.solver.assume(lit.to_dimacs()));
        self.solver.limit("conflicts", BRIEF);
        let status = self.solver.solve();
        self.answer(status, assume)
    }

    fn value(&mut self, lit: Lit) -> bool {
        // `val` answers with the literal itself if it is true, so its sign alone says nothing.
        self.solver.val(lit.to_dimacs()) == lit.to_dimacs()
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        self.solver.fixed(lit.to_dimacs()) > 0
    }

    fn conflicts(&self) -> u64 {
        self.solver.get_statistic_value("conflicts").try_into().unwrap_or(0)
    }

    fn prove(&mut self, clauses: usize, proof: Box<dyn Write>) -> Result<()> {
        let proof = Rc::new(RefCell::new(Lrat::new(clauses, proof)));
        self.solver = configured(Stop(self.budget.clone(), Some(Rc::clone(&proof))));
        self.solver.connect_proof_tracer1(Rc::clone(&proof), true, false);
        (self.proof, self.preprocessed) = (Some(proof), true);
        Ok(())
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        match value {
            Some(value) => self.solver.phase(var.lit(value).to_dimacs()),
            None => self.solver.unphase(var.lit(true).to_dimacs()),
        }
    }
}
