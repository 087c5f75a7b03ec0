//! The CaDiCaL backend. No variable is frozen, because CaDiCaL restores an eliminated variable when
//! it is used again.
//!
//! Its options can be set only before the first clause, so each [`Mode`] has a solver of its own.
//!
//! In incremental use, calls are many and short. CaDiCaL's light preprocessing detects equivalent
//! gates, which can decide a hard circuit immediately, but on most of kenning's queries it would take
//! longer than the search. It is therefore postponed until a call exceeds a conflict limit.
//!
//! A single call waits for all its clauses, and is set up to suit them. Most large formulas need few
//! conflicts, and there the time goes into inprocessing and into shrinking long learnt clauses: on
//! 100 queens, four fifths of it. So a large formula is first tried without both. Bounded variable
//! addition (`factor`) decides pigeonhole formulas fifty times faster, but slows others by a fifth, so
//! it is kept for formulas that look like those.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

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
    /// For a single call, whose clauses are kept here until it is made.
    Single(Cnf),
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

    /// Replaces the solver by one with these options and clauses.
    fn load(&mut self, options: &[(&str, i32)], cnf: &Cnf) -> Result<()> {
        self.solver = configured(options, Stop { budget: self.budget.clone(), proof: None });
        self.solver.resize(cnf.variables as i32);
        for (index, clause) in cnf.clauses().enumerate() {
            self.budget.check_at(index)?;
            self.add_clause(clause);
        }
        Ok(())
    }

    /// Returns `None` if the solver needs more than this many conflicts.
    fn solve_within(&mut self, conflicts: i32) -> Result<Option<Status>> {
        self.solver.limit("conflicts", conflicts);
        match self.solver.solve() {
            Status::UNKNOWN => self.budget.check().map(|()| None),
            verdict => Ok(Some(verdict)),
        }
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
        if let Mode::Single(cnf) = &mut self.mode {
            let cnf = std::mem::take(cnf);
            self.mode = Mode::Unlimited;
            return self.search_once(&cnf);
        }
        assume.iter().for_each(|lit| self.solver.assume(lit.to_dimacs()));
        if matches!(self.mode, Mode::Unlimited) {
            return Ok(self.solver.solve());
        }
        if let Some(verdict) = self.solve_within(CONFLICTS_BEFORE_PREPROCESSING)? {
            return Ok(verdict);
        }
        self.mode = Mode::Unlimited;
        // With 0 rounds, `simplify` skips the full preprocessing and does only the light one.
        self.solver.simplify(0);
        self.search(assume)
    }

    fn search_once(&mut self, cnf: &Cnf) -> Result<Status> {
        if cnf.variables >= LARGE {
            self.load(QUICK, cnf)?;
            if let Some(verdict) = self.solve_within(QUICK_CONFLICTS)? {
                return Ok(verdict);
            }
        }
        self.load(&[("preprocesslight", 1), ("factor", has_large_cliques(cnf).into())], cnf)?;
        Ok(self.solver.solve())
    }
}

/// Whether most binary clauses seem to belong to pairwise "at most one" constraints on nine literals or
/// more. The two literals of such a clause have seven partners in common. A sample is tested.
fn has_large_cliques(cnf: &Cnf) -> bool {
    const SAMPLE: usize = 200;
    let binary = cnf.clauses().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok()).collect_vec();
    let sample = binary.iter().step_by(binary.len() / SAMPLE + 1).collect_vec();
    let mut partners: FxHashMap<Lit, FxHashSet<Lit>> =
        sample.iter().copied().flatten().map(|&lit| (lit, FxHashSet::default())).collect();
    for (lit, other) in binary.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        partners.entry(lit).and_modify(|known| _ = known.insert(other));
    }
    let in_clique = |[a, b]: &&&[Lit; 2]| partners[a].intersection(&partners[b]).count() >= 7;
    2 * sample.iter().filter(in_clique).count() > sample.len()
}

impl Backend for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        if let Mode::Single(cnf) = &mut self.mode {
            return cnf.push(clause);
        }
        clause.iter().for_each(|lit| self.solver.add(lit.to_dimacs()));
        self.solver.add(0);
    }

    fn expect_one_call(&mut self, variables: usize) {
        self.mode = Mode::Single(Cnf::over(variables));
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
