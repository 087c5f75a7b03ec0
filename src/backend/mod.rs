//! The interface to a SAT solver, and the built-in solvers that implement it.
//!
//! The [`Backend`] trait is kept small. Core minimisation, backbones and model enumeration are
//! implemented once, in the `sat` module, on top of it.

#[cfg(all(feature = "cadical", not(target_env = "msvc")))]
mod cadical;
#[cfg(any(feature = "kissat", feature = "splr"))]
mod detached;
#[cfg(feature = "kissat")]
mod kissat;
#[cfg(all(feature = "cadical", not(target_env = "msvc")))]
mod lrat;
mod one_shot;
mod rustsat;
#[cfg(feature = "splr")]
mod splr;
#[cfg(test)]
mod suite;
mod varisat;

use std::fmt;
use std::io::Write;
use std::str::FromStr;

pub use self::rustsat::Rustsat;
pub(crate) use one_shot::OneShot;

use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Result};
use crate::logic::{Lit, Var};
use crate::util::text::{listed, quoted};

/// An incremental SAT solver. The caller numbers the variables.
///
/// To use your own solver, implement this trait and pass a constructor to
/// [`Context::with_backend`](crate::Context::with_backend).
pub trait Backend {
    /// Adds a clause permanently. It may be empty, repeat a literal, or be a tautology.
    fn add_clause(&mut self, clause: &[Lit]);

    /// Decides the clauses together with `assume`, which holds for this call only.
    ///
    /// A solver that runs out of its [`Budget`] returns the error of [`Budget::check`].
    fn solve(&mut self, assume: &[Lit]) -> Result<Answer>;

    /// Like [`solve`](Self::solve), but it returns `None` unless the answer takes very little
    /// search. The default implementation always returns `None`.
    fn solve_briefly(&mut self, _assume: &[Lit]) -> Result<Option<Answer>> {
        Ok(None)
    }

    /// Whether `lit` is true in the model. This is called only after [`Answer::Sat`], before any
    /// other method. A variable that the solver has never seen is false.
    fn value(&mut self, lit: Lit) -> bool;

    /// Whether `lit` is known, without search, to be true in every model.
    fn is_fixed(&mut self, _lit: Lit) -> bool {
        false
    }

    /// The total number of conflicts in all calls so far, or 0 if the solver does not count them.
    /// Unlike time, this measure of effort is the same in every run.
    fn conflicts(&self) -> u64 {
        0
    }

    /// Sets the preferred phase of `var`: the value to try first. `None` clears the preference.
    fn prefer(&mut self, _var: Var, _value: Option<bool>) {}

    /// Announces, before the first clause is added, that [`solve`](Self::solve) will be called once,
    /// with no assumptions, on clauses over this many `variables`. The solver may then use techniques
    /// that would not pay, or not be sound, in incremental use.
    fn expect_one_call(&mut self, _variables: usize) {}

    /// Requests a proof in text LRAT. This is called before the first clause is added.
    ///
    /// The caller then adds exactly `clauses` clauses, which the proof numbers from 1, and calls
    /// [`solve`](Self::solve) once, with no assumptions. If that returns [`Answer::Unsat`], the
    /// whole proof has been written and flushed.
    fn prove(&mut self, _clauses: usize, _proof: Box<dyn Write>) -> Result<()> {
        Err(Diagnostic::new("this solver cannot write a proof")
            .with_hint("the built-in `cadical` can")
            .into())
    }
}

/// The result of a call to a [`Backend`]. There is no "unknown": a call that does not finish
/// returns an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model: [`Backend::value`] reads it.
    Sat,
    /// There is no model. The literals are an unsatisfiable core: a subset of the assumptions that
    /// contradicts the clauses. It is always correct to return all the assumptions.
    Unsat(Vec<Lit>),
}

/// The error for a solver whose answers cannot all be correct.
pub(crate) fn contradiction() -> Error {
    Error::Solver("the solver's answers contradict each other".into())
}

/// A solver that is compiled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackendKind {
    /// CaDiCaL, the default.
    #[cfg(all(feature = "cadical", not(target_env = "msvc")))]
    Cadical,
    /// varisat, in pure Rust: the default when the feature `cadical` is off.
    Varisat,
    /// splr, in pure Rust. It solves from scratch on each call. An interrupted call leaves a thread
    /// running until splr has finished.
    #[cfg(feature = "splr")]
    Splr,
    /// Kissat, as it entered the SAT Competition 2021. Like splr, it solves from scratch on each call,
    /// and an interrupted call leaves a thread running.
    #[cfg(feature = "kissat")]
    Kissat,
}

impl BackendKind {
    /// The solvers of this build, the default first.
    pub const ALL: &[BackendKind] = &[
        #[cfg(all(feature = "cadical", not(target_env = "msvc")))]
        BackendKind::Cadical,
        BackendKind::Varisat,
        #[cfg(feature = "splr")]
        BackendKind::Splr,
        #[cfg(feature = "kissat")]
        BackendKind::Kissat,
    ];

    /// A new solver with no clauses, which stops when `budget` ends.
    pub fn create(self, budget: &Budget) -> Box<dyn Backend> {
        match self {
            #[cfg(all(feature = "cadical", not(target_env = "msvc")))]
            BackendKind::Cadical => Box::new(cadical::Cadical::new(budget)),
            BackendKind::Varisat => Box::new(varisat::Varisat::new(budget)),
            #[cfg(feature = "splr")]
            BackendKind::Splr => Box::new(OneShot::new(splr::solve, budget)),
            #[cfg(feature = "kissat")]
            BackendKind::Kissat => Box::new(OneShot::new(kissat::solve, budget)),
        }
    }
}

impl Default for BackendKind {
    fn default() -> Self {
        BackendKind::ALL[0]
    }
}

impl fmt::Display for BackendKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            #[cfg(all(feature = "cadical", not(target_env = "msvc")))]
            BackendKind::Cadical => "cadical",
            BackendKind::Varisat => "varisat",
            #[cfg(feature = "splr")]
            BackendKind::Splr => "splr",
            #[cfg(feature = "kissat")]
            BackendKind::Kissat => "kissat",
        })
    }
}

impl FromStr for BackendKind {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Self, Diagnostic> {
        let found = Self::ALL.iter().find(|kind| kind.to_string().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            Diagnostic::new(format!("no solver is called {}", quoted(name))).with_hint(format!(
                "this build has {}; another program is `external:COMMAND`",
                listed(Self::ALL, "and")
            ))
        })
    }
}

/// A model indexed by variable, for solvers that return the whole model at once.
#[derive(Default)]
struct Values(Vec<bool>);

impl Values {
    /// Whether `lit` is true. A variable beyond the end of the list is false.
    fn get(&self, lit: Lit) -> bool {
        self.0.get(lit.var().index()).is_some_and(|&value| value) == lit.is_positive()
    }
}

impl FromIterator<Lit> for Values {
    fn from_iter<I: IntoIterator<Item = Lit>>(lits: I) -> Values {
        let mut values = Vec::new();
        for index in lits.into_iter().filter(|lit| lit.is_positive()).map(|lit| lit.var().index()) {
            values.resize(values.len().max(index + 1), false);
            values[index] = true;
        }
        Values(values)
    }
}
