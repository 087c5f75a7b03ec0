//! The narrow interface to a SAT solver, and the solvers that are built in.
//!
//! Cores, backbones and models are written once, above this trait.

#[cfg(all(feature = "cadical", not(target_env = "msvc")))]
mod cadical;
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
/// To bring your own, implement this and pass a constructor to
/// [`Context::with_backend`](super::Context::with_backend).
pub trait Backend {
    /// Adds a clause for good. It may be empty, repeat a literal, or have both signs of one.
    fn add_clause(&mut self, clause: &[Lit]);

    /// Decides the clauses together with `assume`, which holds for this call only.
    ///
    /// A solver that runs out of its [`Budget`] returns the error of [`Budget::check`].
    fn solve(&mut self, assume: &[Lit]) -> Result<Answer>;

    /// Like [`solve`](Self::solve), but it gives up, with `None`, unless the answer is easy.
    fn solve_briefly(&mut self, _assume: &[Lit]) -> Result<Option<Answer>> {
        Ok(None)
    }

    /// Whether `lit` is true in the model. It is asked only after [`Answer::Sat`], and before any
    /// other call. A variable that the solver has never seen is false.
    fn value(&mut self, lit: Lit) -> bool;

    /// Whether `lit` is known, without search, to be true in every model.
    fn is_fixed(&mut self, _lit: Lit) -> bool {
        false
    }

    /// How many conflicts all calls have met, if it counts them. Unlike time, that is the same in every run.
    fn conflicts(&self) -> u64 {
        0
    }

    /// Hints at the value to try first for `var`. `None` clears the hint.
    fn prefer(&mut self, _var: Var, _value: Option<bool>) {}

    /// Asks, before the first clause, for a proof in text LRAT. So many `clauses` will be added,
    /// which the proof numbers from 1, and then [`solve`](Self::solve) is called once, with no
    /// assumptions. If that answers [`Answer::Unsat`], the whole proof has been written and flushed.
    fn prove(&mut self, _clauses: usize, _proof: Box<dyn Write>) -> Result<()> {
        Err(Diagnostic::new("this solver cannot write a proof")
            .with_hint("the built-in `cadical` can")
            .into())
    }
}

/// What a [`Backend`] found. "Unknown" is not here: it is an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model: [`Backend::value`] reads it.
    Sat,
    /// There is no model, even with only these of the assumptions. To return them all is always right.
    Unsat(Vec<Lit>),
}

/// The error for answers of which one must be wrong.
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
    /// splr, in pure Rust. It starts afresh for each call. A call that is cut short leaves a thread
    /// running until splr has finished.
    #[cfg(feature = "splr")]
    Splr,
}

impl BackendKind {
    /// The solvers of this build, the default first.
    pub const ALL: &[BackendKind] = &[
        #[cfg(all(feature = "cadical", not(target_env = "msvc")))]
        BackendKind::Cadical,
        BackendKind::Varisat,
        #[cfg(feature = "splr")]
        BackendKind::Splr,
    ];

    /// A new solver with no clauses, which stops when `budget` ends.
    pub fn create(self, budget: &Budget) -> Box<dyn Backend> {
        match self {
            #[cfg(all(feature = "cadical", not(target_env = "msvc")))]
            BackendKind::Cadical => Box::new(cadical::Cadical::new(budget)),
            BackendKind::Varisat => Box::new(varisat::Varisat::new(budget)),
            #[cfg(feature = "splr")]
            BackendKind::Splr => Box::new(OneShot::new(splr::solve, budget)),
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

/// A model as a table, for solvers that hand it over whole.
#[derive(Default)]
struct Values(Vec<bool>);

impl Values {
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
