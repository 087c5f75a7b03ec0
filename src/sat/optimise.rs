//! The cheapest model, guided by cores: OLL (Morgado, Dodaro and Marques-Silva, "Core-Guided MaxSAT
//! with Soft Cardinality Constraints").
//!
//! Each *wish* is a literal that costs its weight if it is false. The wishes are assumed. A core
//! shows that one of its members must fail, so its least weight goes from them to the lower bound,
//! and "at most one of them fails" becomes a wish of that weight. When "at most k fail" is itself in
//! a core, it passes that weight on to "at most k + 1 fail".
//!
//! Heavy wishes go first. New wishes wait until the others have a model, which keeps cores apart.
//! Each core is shrunk as far as that is easy, since a small one makes a small totalizer.

use std::cmp::Reverse;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Answer, Backend, contradiction};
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
    /// Each wish, and the weight that it has left.
    wishes: IndexMap<Lit, u64, FxBuildHasher>,
    waiting: IndexMap<Bound, u64, FxBuildHasher>,
    /// Only wishes of at least this weight are assumed.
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
        let mut wishes = IndexMap::default();
        weighted.into_iter().for_each(|(wish, weight)| *wishes.entry(wish).or_default() += weight);
        let (waiting, cores, bounds) = Default::default();
        Oll {
            lower_bound: 0,
            wishes,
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
                .wishes
                .iter()
                .filter(|(_, weight)| **weight >= self.level)
                .map(|(&wish, _)| wish)
                .collect_vec();
            self.heaviest_first(&mut assume);
            let Answer::Unsat(core) = backend.solve(&assume)? else { return Ok(true) };
            // A solver that has no cores of its own returns all the assumptions.
            let core = self.shrink(backend, core.len() == assume.len(), core)?;
            self.relax(backend, &core)?;
        }
        Ok(false)
    }

    /// Lets in the wishes that wait, or else lighter ones. Returns false if there are neither.
    fn widen(&mut self, backend: &mut dyn Backend) -> Result<bool> {
        self.wishes.retain(|_, weight| *weight > 0);
        if self.waiting.is_empty() {
            let heaviest = self.wishes.values().filter(|&&weight| weight < self.level).max();
            return Ok(heaviest.map(|heaviest| self.level = heaviest.div_ceil(2)).is_some());
        }
        for (bound, weight) in std::mem::take(&mut self.waiting) {
            let sink = &mut |clause: &[Lit]| backend.add_clause(clause);
            let (wish, _) = self.cores[bound.core].1.bound(
                bound.k,
                false,
                &mut self.variables,
                sink,
                &self.budget,
            )?;
            *self.wishes.entry(wish).or_default() += weight;
            self.bounds.insert(wish, bound);
        }
        Ok(true)
    }

    /// Makes a clause of each wish whose failure would cost more than the `best` model does.
    fn harden(&mut self, backend: &mut dyn Backend, best: u64) {
        for (wish, _) in self.wishes.extract_if(.., |_, weight| *weight > best - self.lower_bound) {
            backend.add_clause(&[wish]);
        }
    }

    fn heaviest_first(&self, wishes: &mut [Lit]) {
        wishes.sort_by_key(|wish| Reverse(self.wishes.get(wish)));
    }

    /// Drops spare wishes from a core, the lightest first. Unless it is `thorough`, it drops only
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
            && let Some(wish) = untried.pop()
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
                    untried.retain(|wish| core.contains(wish));
                    kept.retain(|wish| core.contains(wish));
                }
                _ => kept.push(wish),
            }
        }
        Ok([kept, untried].concat())
    }

    fn relax(&mut self, backend: &mut dyn Backend, core: &[Lit]) -> Result<()> {
        let core = core.iter().copied().unique().collect_vec();
        let weight = core
            .iter()
            .map(|wish| self.wishes.get(wish).copied())
            .min()
            .flatten()
            .ok_or_else(contradiction)?;
        self.lower_bound += weight;
        for wish in &core {
            self.wishes[wish] -= weight;
            if let Some(&Bound { core, k }) = self.bounds.get(wish) {
                self.wish_later(Bound { core, k: k + 1 }, weight);
            }
        }
        let failures = core.iter().map(|&wish| !wish).collect_vec();
        backend.add_clause(&failures);
        self.cores.push((failures.len(), Counter::new(&failures)));
        self.wish_later(Bound { core: self.cores.len() - 1, k: 2 }, weight);
        Ok(())
    }

    fn wish_later(&mut self, bound: Bound, weight: u64) {
        if bound.k <= self.cores[bound.core].0 {
            *self.waiting.entry(bound).or_default() += weight;
        }
    }
}
