//! Checks a solver's models and proofs. The checkers share no code with any solver.

mod model;
mod proof;
mod steps;

pub(crate) use model::Assignment;
pub(super) use proof::refutes;
