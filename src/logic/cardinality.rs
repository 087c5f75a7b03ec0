//! Counting in clauses, on rustsat's incremental totalizer (Bailleux and Boufkhad, "Efficient CNF
//! Encoding of Boolean Cardinality Constraints").

use rustsat::OutOfMemory;
use rustsat::encodings::CollectClauses;
use rustsat::encodings::card::{
    BoundLower, BoundLowerIncremental, BoundUpper, BoundUpperIncremental, Totalizer,
};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::types as theirs;

use super::Lit;
use super::literal::Sink;
use crate::budget::Budget;
use crate::error::{Error, Limit, Result};

/// Counts the true literals of one list. It writes only the clauses that each new bound lacks.
pub(crate) struct Counter(Totalizer);

impl Counter {
    /// The least that a short clause takes in a solver, with its watches.
    pub(super) const BYTES_A_CLAUSE: u64 = 40;

    pub(crate) fn new(inputs: &[Lit]) -> Counter {
        Counter(inputs.iter().map(|lit| lit.to_rustsat()).collect())
    }

    /// About how many clauses the bound `k` on `n` inputs takes: one for each way to split a count
    /// that matters between the two halves of a node.
    pub(super) fn clauses_needed(k: usize, n: usize) -> u64 {
        n as u64 * k.min(n - k + 1) as u64
    }

    /// A literal that implies that at least `k` inputs are true or, if not `reached`, that fewer
    /// are; and the number of clauses that it took. New variables come after `variables`.
    pub(crate) fn bound(
        &mut self,
        k: usize,
        reached: bool,
        variables: &mut usize,
        sink: Sink,
        budget: &Budget,
    ) -> Result<(Lit, u64)> {
        let numbers = &mut BasicVarManager::from_next_free(theirs::Var::new(*variables as u32));
        let mut out = Collector { sink, budget, clause: Vec::new(), clauses: 0, stopped: None };
        let bound = if reached {
            let encoded = self.0.encode_lb_change(k..=k, &mut out, numbers);
            encoded.ok().and_then(|()| self.0.enforce_lb(k).ok())
        } else {
            let encoded = self.0.encode_ub_change(k - 1..k, &mut out, numbers);
            encoded.ok().and_then(|()| self.0.enforce_ub(k - 1).ok())
        };
        *variables = numbers.n_used() as usize;
        match bound.as_deref() {
            Some(&[bound]) => Ok((Lit::from_rustsat(bound), out.clauses as u64)),
            _ => Err(out.stopped.unwrap_or(Limit::Size("a totalizer is too large".into()).into())),
        }
    }
}

/// Passes the totalizer's clauses on, and stops it when the budget ends.
struct Collector<'a, 'b> {
    sink: Sink<'a>,
    budget: &'b Budget,
    clause: Vec<Lit>,
    clauses: usize,
    stopped: Option<Error>,
}

impl CollectClauses for Collector<'_, '_> {
    fn n_clauses(&self) -> usize {
        self.clauses
    }

    fn extend_clauses<T>(&mut self, clauses: T) -> Result<(), OutOfMemory>
    where
        T: IntoIterator<Item = theirs::Clause>,
    {
        for clause in clauses {
            self.clause.clear();
            self.clause.extend(clause.iter().copied().map(Lit::from_rustsat));
            (self.sink)(&self.clause);
            self.clauses += 1;
            if self.clauses.is_multiple_of(1024)
                && let Err(error) = self.budget.check()
            {
                self.stopped = Some(error);
                return Err(OutOfMemory::ExternalApi);
            }
        }
        Ok(())
    }
}
