//! The cheapest model, guided by cores: OLL (Morgado, Dodaro and Marques-Silva, "Core-Guided MaxSAT
//! with Soft Cardinality Constraints").
//!
//! Each *soft* is a literal that costs its weight if it is false. The softs are assumed. A core
//! shows that one of its members must fail, so its least weight goes from them to the lower bound,
//! and "at most one of them fails" becomes a soft of that weight. When "at most k fail" is itself in
//! a core, it passes that weight on to "at most k + 1 fail".
//!
//! Heavy softs go first. New softs wait until the others have a model, which keeps cores apart.
//! Each core is shrunk as far as that is easy, since a small one makes a small totalizer.

use std::cmp::Reverse;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::backend::{Answer, Backend, contradiction};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Counter, Lit};

/// Shrinking a core stops once this many members have proved needed, since each costs a call.
const MAX_KEPT: usize = 100;

/// "Fewer than `k` members of the core number `core` fail."
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bound {
    core: usize,
    k: usize,
}

pub(super) struct Oll {
    /// No model costs less.
    pub lower_bound: u64,
    /// Each soft, and the weight that it has left.
    softs: IndexMap<Lit, u64, FxBuildHasher>,
    waiting: IndexMap<Bound, u64, FxBuildHasher>,
    /// Only softs of at least this weight are assumed.
    level: u64,
    /// For each core, its size and what counts its failures.
    cores: Vec<(usize, Counter)>,
    bounds: FxHashMap<Lit, Bound>,
    variables: usize,
    budget: Budget,
}

impl Oll {
    /// The first `variables` are taken; the backend must have a model.
    pub(super) fn new(
        weighted: impl IntoIterator<Item = (Lit, u64)>,
        variables: usize,
        budget: &Budget,
    ) -> Oll {
        let mut softs = IndexMap::default();
        weighted.into_iter().for_each(|(soft, weight)| *softs.entry(soft).or_default() += weight);
        let (waiting, cores, bounds) = Default::default();
        Oll {
            lower_bound: 0,
            softs,
            waiting,
            level: u64::MAX,
            cores,
            bounds,
            variables,
            budget: budget.clone(),
        }
    }

    /// Raises the lower bound until the backend has another model, which may be cheaper than the
    /// `best` so far. Returns false when no model is.
    pub(super) fn improve(&mut self, backend: &mut dyn Backend, best: u64) -> Result<bool> {
        if self.lower_bound >= best || !self.widen(backend)? {
            return Ok(false);
        }
        self.harden(backend, best);
        while self.lower_bound < best {
            self.budget.progress("between the bounds", best - self.lower_bound);
            let mut assume = self
                .softs
                .iter()
                .filter(|(_, weight)| **weight >= self.level)
                .map(|(&soft, _)| soft)
                .collect_vec();
            self.heaviest_first(&mut assume);
            let Answer::Unsat(core) = backend.solve(&assume)? else { return Ok(true) };
            // A solver that has no cores of its own returns all the assumptions.
            let core = self.shrink(backend, core.len() == assume.len(), core)?;
            self.relax(backend, &core)?;
        }
        Ok(false)
    }

    /// Lets in the softs that wait, or else lighter ones. Returns false if there are neither.
    fn widen(&mut self, backend: &mut dyn Backend) -> Result<bool> {
        self.softs.retain(|_, weight| *weight > 0);
        if self.waiting.is_empty() {
            let heaviest = self.softs.values().filter(|&&weight| weight < self.level).max();
            return Ok(heaviest.map(|heaviest| self.level = heaviest.div_ceil(2)).is_some());
        }
        for (bound, weight) in std::mem::take(&mut self.waiting) {
            let sink = &mut |clause: &[Lit]| backend.add_clause(clause);
            let (soft, _) = self.cores[bound.core].1.bound(
                bound.k,
                false,
                &mut self.variables,
                sink,
                &self.budget,
            )?;
            *self.softs.entry(soft).or_default() += weight;
            self.bounds.insert(soft, bound);
        }
        Ok(true)
    }

    /// Makes a clause of each soft whose failure would cost more than the `best` model does.
    fn harden(&mut self, backend: &mut dyn Backend, best: u64) {
        for (soft, _) in self.softs.extract_if(.., |_, weight| *weight > best - self.lower_bound) {
            backend.add_clause(&[soft]);
        }
    }

    fn heaviest_first(&self, softs: &mut [Lit]) {
        softs.sort_by_key(|soft| Reverse(self.softs.get(soft)));
    }

    /// Drops spare softs from a core, the lightest first. Unless it is `thorough`, it drops only
    /// what is easily shown to be spare.
    fn shrink(
        &self,
        backend: &mut dyn Backend,
        thorough: bool,
        mut untried: Vec<Lit>,
    ) -> Result<Vec<Lit>> {
        self.heaviest_first(&mut untried);
        let mut kept = Vec::new();
        while kept.len() < MAX_KEPT
            && let Some(soft) = untried.pop()
        {
            self.budget.check()?;
            let others = [&kept[..], &untried].concat();
            match if thorough {
                Some(backend.solve(&others)?)
            } else {
                backend.solve_briefly(&others)?
            } {
                Some(Answer::Unsat(core)) => {
                    let core = FxHashSet::from_iter(core);
                    untried.retain(|soft| core.contains(soft));
                    kept.retain(|soft| core.contains(soft));
                }
                _ => kept.push(soft),
            }
        }
        Ok([kept, untried].concat())
    }

    fn relax(&mut self, backend: &mut dyn Backend, core: &[Lit]) -> Result<()> {
        let core = core.iter().copied().unique().collect_vec();
        let weight = core
            .iter()
            .map(|soft| self.softs.get(soft).copied())
            .min()
            .flatten()
            .ok_or_else(contradiction)?;
        self.lower_bound += weight;
        for soft in &core {
            self.softs[soft] -= weight;
            if let Some(&Bound { core, k }) = self.bounds.get(soft) {
                self.soft_later(Bound { core, k: k + 1 }, weight);
            }
        }
        let failures = core.iter().map(|&soft| !soft).collect_vec();
        backend.add_clause(&failures);
        self.cores.push((failures.len(), Counter::new(&failures)));
        self.soft_later(Bound { core: self.cores.len() - 1, k: 2 }, weight);
        Ok(())
    }

    fn soft_later(&mut self, bound: Bound, weight: u64) {
        if bound.k <= self.cores[bound.core].0 {
            *self.waiting.entry(bound).or_default() += weight;
        }
    }
}
