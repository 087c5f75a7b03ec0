//! The CaDiCaL backend. No variable is frozen, because CaDiCaL restores an eliminated variable when
//! it is used again.
//!
//! Its options can be set only before the first clause, so each [`Mode`] has a solver of its own.
//!
//! In incremental use, calls are many and short. CaDiCaL's light preprocessing detects equivalent
//! gates, which can decide a hard circuit immediately, but on most of kenning's queries it would take
//! longer than the search. It is therefore postponed until a call exceeds a conflict limit.
//!
//! A single call can also use bounded variable addition (`factor`), which decides pigeonhole formulas
//! many times faster. But most large formulas need few conflicts, and on those the time goes into
//! inprocessing and into shrinking long learnt clauses: on 100 queens, four fifths of it. So a large
//! formula is first tried without both, and started again with everything if that fails.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};
use itertools::Itertools;

use super::lrat::Lrat;
use super::{Answer, Backend};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Cnf, Lit, Var};

/// The number of conflicts in one call after which the formula is preprocessed. On kenning's
/// planning problems, preprocessing takes about as long as this many conflicts.
const CONFLICTS_BEFORE_PREPROCESSING: i32 = 5000;

/// The conflict limit of `solve_briefly`.
const BRIEF_CONFLICTS: i32 = 30;

/// A single call on at least this many variables starts with a quick attempt, which has this many
/// conflicts.
const LARGE: usize = 5000;
const QUICK_CONFLICTS: i32 = 20_000;

pub(super) struct Cadical {
    solver: CaDiCal,
    budget: Budget,
    mode: Mode,
    proof: Option<Rc<RefCell<Lrat>>>,
}

/// How the solver is used.
enum Mode {
    /// Incrementally, and preprocessing still waits for a call that exceeds the conflict limit.
    Postponing,
    /// For a first attempt at a single call. It keeps the clauses for the second.
    Quick(Cnf),
    /// With no conflict limit.
    Unlimited,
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

/// Calls usually share a prefix of their assumptions with the previous call. So that part of the trail
/// is reused (`ilb`), and the "lucky" assignments, such as all true, are not tried before each call.
const INCREMENTAL: &[(&str, i32)] = &[("preprocesslight", 1), ("ilb", 1), ("luckyassumptions", 0)];
/// `target` makes the search return to its longest trail without a conflict, which helps to find models.
const QUICK: &[(&str, i32)] = &[("inprocessing", 0), ("shrink", 0), ("target", 2)];
const THOROUGH: &[(&str, i32)] = &[("preprocesslight", 1), ("factor", 1)];

fn configured(options: &[(&str, i32)], stop: Stop) -> CaDiCal {
    let mut solver = CaDiCal::new();
    // `factor` allocates variables of its own, which would collide with those that the caller adds
    // later. It is turned off explicitly because an environment variable could turn it on.
    solver.set("factor", 0);
    options.iter().for_each(|&(name, value)| _ = solver.set(name, value));
    solver.connect_terminator(stop);
    solver
}

impl Cadical {
    pub(super) fn new(budget: &Budget) -> Cadical {
        let mut solver = configured(INCREMENTAL, Stop { budget: budget.clone(), proof: None });
        // CaDiCaL preprocesses in its first call and in `simplify`. Making the first call on the
        // empty formula leaves `search` to decide when the real formula is preprocessed.
        solver.solve();
        Cadical { solver, budget: budget.clone(), mode: Mode::Postponing, proof: None }
    }

    /// Replaces the solver by an empty one for a single call.
    fn start_again(&mut self, options: &[(&str, i32)], variables: usize) {
        self.solver = configured(options, Stop { budget: self.budget.clone(), proof: None });
        self.solver.resize(variables as i32);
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

    fn search(&mut self, assume: &[Lit]) -> Result<Status> {
        assume.iter().for_each(|lit| self.solver.assume(lit.to_dimacs()));
        let conflicts = match self.mode {
            Mode::Postponing => CONFLICTS_BEFORE_PREPROCESSING,
            Mode::Quick(_) => QUICK_CONFLICTS,
            Mode::Unlimited => return Ok(self.solver.solve()),
        };
        self.solver.limit("conflicts", conflicts);
        let status = self.solver.solve();
        if status != Status::UNKNOWN {
            return Ok(status);
        }
        self.budget.check()?;
        if let Mode::Quick(cnf) = std::mem::replace(&mut self.mode, Mode::Unlimited) {
            self.start_again(THOROUGH, cnf.variables);
            for (index, clause) in cnf.clauses().enumerate() {
                self.budget.check_at(index)?;
                self.add_clause(clause);
            }
        } else {
            // With 0 rounds, `simplify` skips the full preprocessing and does only the light one.
            self.solver.simplify(0);
        }
        self.search(assume)
    }
}

impl Backend for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|lit| self.solver.add(lit.to_dimacs()));
        self.solver.add(0);
        if let Mode::Quick(cnf) = &mut self.mode {
            cnf.push(clause);
        }
    }

    fn expect_one_call(&mut self, variables: usize) {
        let is_large = variables >= LARGE;
        self.start_again(if is_large { QUICK } else { THOROUGH }, variables);
        self.mode = if is_large { Mode::Quick(Cnf::over(variables)) } else { Mode::Unlimited };
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.budget.check()?;
        let status = self.search(assume)?;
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
        self.solver = configured(
            INCREMENTAL,
            Stop { budget: self.budget.clone(), proof: Some(Rc::clone(&proof)) },
        );
        let (antecedents, finalize_clauses) = (true, false);
        self.solver.connect_proof_tracer1(Rc::clone(&proof), antecedents, finalize_clauses);
        (self.proof, self.mode) = (Some(proof), Mode::Unlimited);
        Ok(())
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        match value {
            Some(value) => self.solver.phase(var.lit(value).to_dimacs()),
            None => self.solver.unphase(var.lit(true).to_dimacs()),
        }
    }
}
