//! DIMACS CNF, with the two kinds of comment that carry meaning: `c var NUMBER NAME` and
//! `c p show … 0`.

mod lines;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use super::cnf::Cnf;
use crate::logic::Var;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dimacs {
    pub cnf: Cnf,
    pub names: BTreeMap<Var, String>,
    /// The variables that tell models apart, if the file says.
    pub shown: Option<BTreeSet<Var>>,
}
