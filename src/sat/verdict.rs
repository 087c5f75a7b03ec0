//! The one word that answers a question about satisfiability or validity.

use std::fmt;

use serde::Serialize;

/// Whether a formula has a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It has one.
    Sat,
    /// It has none.
    Unsat,
    /// It holds in every model: the answer when validity was asked.
    Valid,
    /// It fails in some model.
    Invalid,
    /// A model was found than which none is cheaper: the answer when that was asked.
    Optimal,
    /// A limit was reached first.
    Unknown,
}

impl Verdict {
    /// The verdict when a model was `found`, or not: of the formula or, if `validity` was asked,
    /// of its negation.
    pub(crate) fn of(found: bool, validity: bool) -> Verdict {
        match (validity, found) {
            (false, true) => Verdict::Sat,
            (false, false) => Verdict::Unsat,
            (true, true) => Verdict::Invalid,
            (true, false) => Verdict::Valid,
        }
    }

    /// The line that a solver prints in the SAT Competition and the MaxSAT Evaluation.
    pub(super) fn line(self) -> &'static str {
        match self {
            Verdict::Sat => "s SATISFIABLE",
            Verdict::Unsat => "s UNSATISFIABLE",
            Verdict::Optimal => "s OPTIMUM FOUND",
            _ => "s UNKNOWN",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            ["satisfiable", "unsatisfiable", "valid", "not valid", "optimal", "unknown"]
                [*self as usize],
        )
    }
}
