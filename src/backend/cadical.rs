//! The CaDiCaL backend. No variable is frozen, because CaDiCaL restores an eliminated variable when
//! it is used again.
//!
//! CaDiCaL's light preprocessing detects equivalent gates, which can decide a hard circuit
//! immediately. On most of kenning's queries, however, it would take longer than the search. It is
//! therefore postponed until a call exceeds a conflict limit.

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

/// The number of conflicts in one call after which the formula is preprocessed. On kenning's
/// planning problems, preprocessing takes about as long as this many conflicts.
const CONFLICTS_BEFORE_PREPROCESSING: i32 = 5000;

/// The conflict limit of `solve_briefly`.
const BRIEF_CONFLICTS: i32 = 30;

pub(super) struct Cadical {
    solver: CaDiCal,
    budget: Budget,
    /// Whether preprocessing is still waiting for a call that exceeds the conflict limit.
    postpones_preprocessing: bool,
    proof: Option<Rc<RefCell<Lrat>>>,
}

/// Stops the search when the budget ends, or when its proof cannot be written.
struct Stop {
    budget: Budget,
    proof: Option<Rc<RefCell<Lrat>>>,
}

impl Terminator for Stop {
    fn terminated(&mut self) -> bool {
        self.budget.check().is_err()
            || self.proof.as_ref().is_some_and(|proof| proof.borrow().has_failed())
    }
}

fn configured(stop: Stop) -> CaDiCal {
    let mut solver = CaDiCal::new();
    // Options can be set only before the first clause.
    solver.set("preprocesslight", 1);
    // `factor` (bounded variable addition) allocates variables of its own, which would collide with
    // the caller's. It is turned off explicitly because an environment variable could turn it on.
    solver.set("factor", 0);
    // Calls are many and short, and their assumptions usually share a prefix with those of the
    // previous call. So reuse that part of the trail (`ilb`), and do not try the "lucky"
    // assignments, such as all true, before each call.
    solver.set("ilb", 1);
    solver.set("luckyassumptions", 0);
    solver.connect_terminator(stop);
    solver
}

impl Cadical {
    pub(super) fn new(budget: &Budget) -> Cadical {
        let mut solver = configured(Stop { budget: budget.clone(), proof: None });
        // CaDiCaL preprocesses in its first call and in `simplify`. Making the first call on the
        // empty formula leaves `search` to decide when the real formula is preprocessed.
        solver.solve();
        Cadical { solver, budget: budget.clone(), postpones_preprocessing: true, proof: None }
    }

    /// Returns `None` if the solver stopped without an answer although the budget has not run out.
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
        if !self.postpones_preprocessing {
            return self.solver.solve();
        }
        self.solver.limit("conflicts", CONFLICTS_BEFORE_PREPROCESSING);
        match self.solver.solve() {
            Status::UNKNOWN => {
                self.postpones_preprocessing = false;
                // With 0 rounds, `simplify` skips the full preprocessing and does only the light
                // one.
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
        self.solver.limit("conflicts", BRIEF_CONFLICTS);
        let status = self.solver.solve();
        self.answer(status, assume)
    }

    fn value(&mut self, lit: Lit) -> bool {
        // `val` answers with the literal itself if it is true, so its sign alone says nothing.
        self.solver.val(lit.to_dimacs()) == lit.to_dimacs()
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        // `fixed` is positive if the literal is implied, and negative if its negation is.
        self.solver.fixed(lit.to_dimacs()) > 0
    }

    fn conflicts(&self) -> u64 {
        self.solver.get_statistic_value("conflicts").try_into().unwrap_or(0)
    }

    fn prove(&mut self, clauses: usize, proof: Box<dyn Write>) -> Result<()> {
        let proof = Rc::new(RefCell::new(Lrat::new(clauses, proof)));
        // A tracer can be connected only before the first call, so this needs a new solver. That
        // solver preprocesses in its first call, which leaves nothing to postpone.
        self.solver =
            configured(Stop { budget: self.budget.clone(), proof: Some(Rc::clone(&proof)) });
        let (antecedents, finalize_clauses) = (true, false);
        self.solver.connect_proof_tracer1(Rc::clone(&proof), antecedents, finalize_clauses);
        (self.proof, self.postpones_preprocessing) = (Some(proof), false);
        Ok(())
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        match value {
            Some(value) => self.solver.phase(var.lit(value).to_dimacs()),
            None => self.solver.unphase(var.lit(true).to_dimacs()),
        }
    }
}
