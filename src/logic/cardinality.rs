//! Encodes cardinality constraints with rustsat's incremental totalizer (Bailleux and Boufkhad,
//! "Efficient CNF Encoding of Boolean Cardinality Constraints").
//!
//! A totalizer is a binary tree in which each node counts, in unary, the true inputs below it. A
//! bound on the count is then a single literal at the root.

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

/// A totalizer over one list of literals. Each new bound adds only the clauses that earlier bounds
/// have not written.
pub(crate) struct Counter(Totalizer);

impl Counter {
    /// A lower bound on the memory that a short clause takes in a solver, including its watches.
    pub(super) const BYTES_PER_CLAUSE: u64 = 40;

    pub(crate) fn new(inputs: &[Lit]) -> Counter {
        Counter(inputs.iter().map(|lit| lit.to_rustsat()).collect())
    }

    /// Estimates the number of clauses for the bound `k` on `n` inputs. A node needs one clause for
    /// each way to split a relevant count between its two children.
    pub(super) fn clauses_needed(k: usize, n: usize) -> u64 {
        n as u64 * k.min(n - k + 1) as u64
    }

    /// Returns a literal that implies that at least `k` inputs are true or, if `at_least` is false,
    /// that fewer than `k` are. Also returns the number of clauses written to `sink`.
    ///
    /// `variables` is the number of variables in use, and is increased by those that the totalizer
    /// allocates.
    pub(crate) fn bound(
        &mut self,
        k: usize,
        at_least: bool,
        variables: &mut usize,
        sink: Sink,
        budget: &Budget,
    ) -> Result<(Lit, u64)> {
        let allocator = &mut BasicVarManager::from_next_free(theirs::Var::new(*variables as u32));
        let mut out = Collector { sink, budget, clause: Vec::new(), clauses: 0, stopped: None };
        // In rustsat, `lb` is "at least" and `ub` is "at most". `encode` writes the clauses for a
        // range of bounds, and `enforce` returns the literals to assume for one of them.
        let bound = if at_least {
            let encoded = self.0.encode_lb_change(k..=k, &mut out, allocator);
            encoded.ok().and_then(|()| self.0.enforce_lb(k).ok())
        } else {
            let encoded = self.0.encode_ub_change(k - 1..k, &mut out, allocator);
            encoded.ok().and_then(|()| self.0.enforce_ub(k - 1).ok())
        };
        *variables = allocator.n_used() as usize;
        // A bound that is neither trivially true nor trivially false is exactly one literal.
        match bound.as_deref() {
            Some(&[bound]) => Ok((Lit::from_rustsat(bound), out.clauses as u64)),
            _ => Err(out.stopped.unwrap_or(Limit::Size("a totalizer is too large".into()).into())),
        }
    }
}

/// Forwards the totalizer's clauses to a sink, and interrupts the totalizer when the budget runs
/// out.
struct Collector<'a, 'b> {
    sink: Sink<'a>,
    budget: &'b Budget,
    clause: Vec<Lit>,
    clauses: usize,
    /// The budget's error. It is kept here because rustsat lets a collector fail only with
    /// `OutOfMemory`.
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
