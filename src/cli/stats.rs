//! Implements `--stats`, by wrapping each SAT backend in one that counts calls, variables, clauses
//! and time.

use std::fmt::{self, Display};
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use crate::backend::{Answer, Backend};
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Lit, Var};

/// Totals over all the solvers of a run.
#[derive(Default)]
pub(super) struct Stats {
    solver: String,
    calls: AtomicU64,
    variables: AtomicU64,
    clauses: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Stats {
    pub(super) fn new(solver: impl Display) -> Stats {
        Stats { solver: solver.to_string(), ..Stats::default() }
    }

    /// The same context, with each of its solvers adding to `stats`.
    pub(super) fn gather(cx: Context, stats: Arc<Stats>) -> Context {
        let create = Arc::clone(&cx.backend);
        cx.with_backend(move |budget| {
            Ok(Box::new(Counting {
                inner: create(budget)?,
                stats: Arc::clone(&stats),
                variables: 0,
            }))
        })
    }
}

/// The totals, as a comment line in the syntax of DIMACS.
impl Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [calls, variables, clauses, nanoseconds] =
            [&self.calls, &self.variables, &self.clauses, &self.nanoseconds]
                .map(|n| n.load(Relaxed));
        let (solver, seconds) = (&self.solver, nanoseconds as f64 / 1e9);
        write!(
            f,
            "c {solver}: calls {calls}, variables {variables}, clauses {clauses}, seconds {seconds:.3}"
        )
    }
}

/// A backend that passes every call on to `inner`, and adds to `stats`.
struct Counting {
    inner: Box<dyn Backend>,
    stats: Arc<Stats>,
    /// One more than the highest variable index that this solver has seen.
    variables: usize,
}

impl Counting {
    fn call<T>(&mut self, assume: &[Lit], solve: impl FnOnce(&mut dyn Backend) -> T) -> T {
        self.count_variables(assume);
        let started = Instant::now();
        let answer = solve(&mut *self.inner);
        self.stats.calls.fetch_add(1, Relaxed);
        self.stats.nanoseconds.fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        answer
    }

    /// Raises this solver's variable count to cover `lits`, and adds the increase to the total.
    fn count_variables(&mut self, lits: &[Lit]) {
        let highest =
            lits.iter().fold(self.variables, |highest, lit| highest.max(lit.var().index() + 1));
        self.stats.variables.fetch_add((highest - self.variables) as u64, Relaxed);
        self.variables = highest;
    }
}

impl Backend for Counting {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.count_variables(clause);
        self.stats.clauses.fetch_add(1, Relaxed);
        self.inner.add_clause(clause);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.call(assume, |inner| inner.solve(assume))
    }

    fn solve_briefly(&mut self, assume: &[Lit]) -> Result<Option<Answer>> {
        self.call(assume, |inner| inner.solve_briefly(assume))
    }

    fn value(&mut self, lit: Lit) -> bool {
        self.inner.value(lit)
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        self.inner.is_fixed(lit)
    }

    fn conflicts(&self) -> u64 {
        self.inner.conflicts()
    }

    fn expect_one_call(&mut self, variables: usize) {
        self.inner.expect_one_call(variables);
    }

    fn prove(&mut self, clauses: usize, proof: Box<dyn Write>) -> Result<()> {
        self.inner.prove(clauses, proof)
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.inner.prefer(var, value);
    }
}
