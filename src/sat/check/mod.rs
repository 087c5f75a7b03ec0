//! Checking a solver's evidence, by code that no solver uses.

mod model;
mod proof;
mod steps;

pub(crate) use model::Assignment;
pub(super) use proof::refutes;
