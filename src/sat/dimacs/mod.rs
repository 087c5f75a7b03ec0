//! Reads and writes DIMACS CNF and WCNF.
//!
//! Some comments carry data. `c var NUMBER NAME` names a variable, `c p show … 0` lists the
//! variables onto which models are projected, and the comments of a [`Legend`] say how to decode a
//! model. A long comment continues on lines of the form `c + TEXT`. `c ind … 0` is an older form of
//! `c p show`.

mod answer;
mod header;
mod legend;
mod read;
#[cfg(test)]
mod tests;
mod words;
mod write;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use answer::Output;
pub(crate) use legend::{Entry, Kind, Note};
pub(crate) use legend::{Legend, Topic};
pub use read::ReadOptions;

use crate::error::{Diagnostic, misuse};
use crate::logic::{Cnf, Lit, Var};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Plain,
    /// For MaxSAT: with the header `p wcnf`, with none, or with `p cnf` if all weights are 1.
    Weighted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weight {
    Hard,
    /// The cost of falsifying the clause.
    Soft(u64),
}

impl Weight {
    /// The weight of a soft clause, or `None` for a hard one.
    pub(crate) fn soft(self) -> Option<u64> {
        match self {
            Weight::Hard => None,
            Weight::Soft(weight) => Some(weight),
        }
    }
}

/// The contents of a DIMACS file: its clauses, and the data in its comments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dimacs {
    pub cnf: Cnf,
    /// In a weighted file, one for each clause.
    pub weights: Vec<Weight>,
    pub names: BTreeMap<Var, String>,
    pub legend: Legend<Lit>,
    /// The *shown* variables, onto which models are projected, if the file lists them.
    pub shown: Option<BTreeSet<Var>>,
    /// Whether a line `c ind` lists something other than the file's variables.
    pub is_shown_unclear: bool,
}

impl Dimacs {
    /// The names of the variables that are true.
    pub(crate) fn true_names(&self, is_true: impl Fn(Var) -> bool) -> Vec<String> {
        self.names.iter().filter(|(var, _)| is_true(**var)).map(|(_, name)| name.clone()).collect()
    }

    /// The shown variables, or all variables if the file lists none. They are split into those that
    /// occur in some clause and those that do not.
    pub(crate) fn shown_variables(&self) -> Result<(Vec<Var>, Vec<Var>), Diagnostic> {
        if self.is_shown_unclear {
            let hint = "write it as `c ind 1 2 3 0`, with variables that the header declares";
            return Err(misuse(
                "a line `c ind` lists something other than the file's variables",
                hint,
            ));
        }
        let mut used = vec![false; self.cnf.variables];
        self.cnf.clauses().flatten().for_each(|lit| used[lit.var().index()] = true);
        let all = (0..self.cnf.variables).map(Var::from_index);
        Ok(all
            .filter(|var| self.shown.as_ref().is_none_or(|shown| shown.contains(var)))
            .partition(|var| used[var.index()]))
    }
}
