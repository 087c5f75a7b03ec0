//! Solves weighted MaxSAT by the core-guided algorithm OLL (Morgado, Dodaro and Marques-Silva,
//! "Core-Guided MaxSAT with Soft Cardinality Constraints").
//!
//! A *soft literal* costs its weight when it is false. The solver is called with the soft literals
//! as assumptions. An unsatisfiable core shows that at least one of its members is false. Its
//! minimum weight w is therefore subtracted from each member and added to the lower bound, and "at
//! most one member is false" becomes a new soft literal of weight w. When "at most k are false" is
//! itself in a core, "at most k + 1 are false" gains that core's w. These steps preserve the
//! optimum, which always equals the lower bound plus the least cost under the remaining weights.
//!
//! There are four refinements. Stratification assumes the heavy soft literals first. New soft
//! literals are deferred until the current ones are satisfiable, so that the cores found in between
//! do not depend on each other's totalizers. Hardening asserts a soft literal that no better model
//! can falsify. Each core is shrunk as far as is cheap, since a smaller core needs a smaller
//! totalizer.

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

/// The constraint that fewer than `k` members of the core with index `core` are false.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bound {
    core: usize,
    k: usize,
}

/// An unsatisfiable core that has been relaxed.
struct Core {
    size: usize,
    /// A totalizer that counts the core's false members.
    false_members: Counter,
}

/// The state of an OLL search.
pub(in crate::sat) struct Oll {
    /// No model costs less.
    pub lower_bound: u64,
    /// Each soft literal, with its remaining weight.
    softs: IndexMap<Lit, u64, FxBuildHasher>,
    /// The new cardinality constraints, with their weights, that have not been made soft literals
    /// yet.
    deferred: IndexMap<Bound, u64, FxBuildHasher>,
    /// The stratification level: only soft literals of at least this weight are assumed.
    level: u64,
    cores: Vec<Core>,
    /// The constraint behind each soft literal that is an output of a totalizer.
    bounds: FxHashMap<Lit, Bound>,
    /// The number of variables in use, including the totalizers'.
    variables: usize,
    budget: Budget,
}

impl Oll {
    /// `variables` is the number of variables in use, after which the totalizers allocate theirs.
    /// The hard clauses must be satisfiable.
    pub(in crate::sat) fn new(
        weighted: impl IntoIterator<Item = (Lit, u64)>,
        variables: usize,
        budget: &Budget,
    ) -> Oll {
        let mut softs = IndexMap::default();
        weighted.into_iter().for_each(|(soft, weight)| *softs.entry(soft).or_default() += weight);
        let (deferred, cores, bounds) = Default::default();
        Oll {
            lower_bound: 0,
            softs,
            deferred,
            level: u64::MAX,
            cores,
            bounds,
            variables,
            budget: budget.clone(),
        }
    }

    /// Extracts cores until the backend finds another model, and then returns true. That model may
    /// or may not be the best so far. Returns false when no cheaper model than the best exists.
    ///
    /// `least_cost` gives the cost of the best model. It is asked after each core, with the backend's
    /// number of conflicts, so that it can look for better models meanwhile.
    pub(in crate::sat) fn improve(
        &mut self,
        backend: &mut dyn Backend,
        mut least_cost: impl FnMut(u64) -> u64,
    ) -> Result<bool> {
        let mut best = least_cost(backend.conflicts());
        if self.lower_bound >= best || !self.activate_more(backend)? {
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
            // A solver that has no cores of its own returns all the assumptions. Such a core is
            // worth shrinking with full solver calls.
            let thorough = core.len() == assume.len();
            let core = self.shrink(backend, thorough, core)?;
            self.relax(backend, &core)?;
            best = least_cost(backend.conflicts());
        }
        Ok(false)
    }

    /// The soft literals that still have weight. Once [`improve`](Self::improve) has returned false
    /// with no bound on the cost, the optimal models are those in which they can all be true.
    pub(in crate::sat) fn softs(&self) -> impl Iterator<Item = Lit> {
        self.softs.iter().filter(|(_, weight)| **weight > 0).map(|(&soft, _)| soft)
    }

    /// Activates the deferred constraints or, if there are none, lowers the stratification level.
    /// Returns false if every soft literal is already assumed.
    fn activate_more(&mut self, backend: &mut dyn Backend) -> Result<bool> {
        self.softs.retain(|_, weight| *weight > 0);
        if self.deferred.is_empty() {
            let heaviest = self.softs.values().filter(|&&weight| weight < self.level).max();
            let Some(heaviest) = heaviest else { return Ok(false) };
            // The next stratum reaches down to half of the heaviest weight not yet assumed.
            self.level = heaviest.div_ceil(2);
            return Ok(true);
        }
        for (bound, weight) in std::mem::take(&mut self.deferred) {
            let sink = &mut |clause: &[Lit]| backend.add_clause(clause);
            let (totalizer, at_least) = (&mut self.cores[bound.core].false_members, false);
            let (soft, _) =
                totalizer.bound(bound.k, at_least, &mut self.variables, sink, &self.budget)?;
            *self.softs.entry(soft).or_default() += weight;
            self.bounds.insert(soft, bound);
        }
        Ok(true)
    }

    /// Turns a soft literal into a unit clause if falsifying it would push the cost above `best`.
    fn harden(&mut self, backend: &mut dyn Backend, best: u64) {
        for (soft, _) in self.softs.extract_if(.., |_, weight| *weight > best - self.lower_bound) {
            backend.add_clause(&[soft]);
        }
    }

    fn heaviest_first(&self, softs: &mut [Lit]) {
        softs.sort_by_key(|soft| Reverse(self.softs.get(soft)));
    }

    /// Removes redundant literals from a core, trying the lightest first. Unless `thorough` is set,
    /// a literal is removed only if a brief solver call shows it to be redundant.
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
            let answer = if thorough {
                Some(backend.solve(&others)?)
            } else {
                backend.solve_briefly(&others)?
            };
            match answer {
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

    /// Moves the core's minimum weight to the lower bound, and defers the cardinality constraints
    /// that account for further false members.
    fn relax(&mut self, backend: &mut dyn Backend, core: &[Lit]) -> Result<()> {
        let core = core.iter().copied().unique().collect_vec();
        // `None` is less than any weight, so this fails if the core is empty or has a member that
        // is not soft. A correct solver returns neither.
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
                self.defer(Bound { core, k: k + 1 }, weight);
            }
        }
        let negated = core.iter().map(|&soft| !soft).collect_vec();
        backend.add_clause(&negated);
        self.cores.push(Core { size: negated.len(), false_members: Counter::new(&negated) });
        // One false member has now been paid for. A second one costs `weight` again.
        self.defer(Bound { core: self.cores.len() - 1, k: 2 }, weight);
        Ok(())
    }

    /// Adds `weight` to a deferred constraint, unless the constraint is trivially true.
    fn defer(&mut self, bound: Bound, weight: u64) {
        if bound.k <= self.cores[bound.core].size {
            *self.deferred.entry(bound).or_default() += weight;
        }
    }
}
