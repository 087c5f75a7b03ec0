//! The verdict of a satisfiability, validity or optimisation query.

use std::fmt;

use serde::Serialize;

/// The outcome of a query about a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The formula has a model.
    Sat,
    /// The formula has no model.
    Unsat,
    /// The formula holds in every model. This answers a validity query.
    Valid,
    /// The formula fails in some model. This answers a validity query.
    Invalid,
    /// A model of minimum cost was found. This answers an optimisation query.
    Optimal,
    /// A limit was reached first.
    Unknown,
}

impl Verdict {
    /// The verdict, given whether a model was `found`. For a `validity` query, the model is one of
    /// the negated formula.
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
        f.write_str(match self {
            Verdict::Sat => "satisfiable",
            Verdict::Unsat => "unsatisfiable",
            Verdict::Valid => "valid",
            Verdict::Invalid => "not valid",
            Verdict::Optimal => "optimal",
            Verdict::Unknown => "unknown",
        })
    }
}
