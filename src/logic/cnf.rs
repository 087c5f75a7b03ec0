//! A formula in conjunctive normal form, with all its clauses in one array.

use crate::logic::Lit;
use crate::util::lists::Lists;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cnf {
    /// The number of variables, which is at least the highest variable of any clause.
    pub variables: usize,
    clauses: Lists<Lit>,
}

impl Cnf {
    /// No clauses, over this many variables.
    pub(crate) fn over(variables: usize) -> Cnf {
        Cnf { variables, ..Cnf::default() }
    }

    pub(crate) fn push(&mut self, clause: &[Lit]) {
        self.variables = clause.iter().fold(self.variables, |n, lit| n.max(lit.var().index() + 1));
        self.clauses.push(clause.iter().copied());
    }

    /// Keeps only the first `len` clauses.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.clauses.truncate(len);
    }

    pub(crate) fn len(&self) -> usize {
        self.clauses.len()
    }

    /// The clause with this index, counted from 0.
    #[inline]
    pub(crate) fn clause(&self, index: usize) -> &[Lit] {
        self.clauses.of(index as u32)
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.iter()
    }
}
