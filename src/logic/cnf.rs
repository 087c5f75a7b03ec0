//! Clauses in flat arrays.

use crate::logic::Lit;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cnf {
    /// At least the highest variable of any clause.
    pub variables: usize,
    lits: Vec<Lit>,
    /// Where each clause ends in `lits`. The limits on files and encodings keep this in 32 bits.
    ends: Vec<u32>,
}

impl Cnf {
    pub(crate) fn push(&mut self, clause: &[Lit]) {
        self.variables = clause.iter().fold(self.variables, |n, lit| n.max(lit.var().index() + 1));
        self.lits.extend_from_slice(clause);
        self.ends.push(self.lits.len() as u32);
    }

    /// Keeps only the first `len` clauses.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.lits.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The clause at this place, counted from 0.
    #[inline]
    pub(crate) fn clause(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.lits[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.ends.iter().scan(0, |start, &end| {
            Some(&self.lits[std::mem::replace(start, end as usize)..end as usize])
        })
    }
}
