//! Weighted MaxSAT: finds a model of the hard clauses that falsifies soft clauses of the least weight.
//!
//! A core-guided search (`oll`) raises the lower bound until it meets the cost of a model. Left to itself
//! it finds good models only at its end, so a `local_search` improves the best one between its cores,
//! and once more if a limit ends it. The local search's share is measured in conflicts and not in
//! time, so that a run which finishes always gives the same model.

mod local_search;
mod oll;

use super::dimacs::{Dimacs, Weight};
use super::loaded::Loaded;
use crate::backend::{Answer, Backend, contradiction};
use crate::command::Context;
use crate::error::{Limit, Result, up_to_limit};
use crate::logic::{Cnf, Lit, Var};
use crate::util::rng::Rng;
pub(super) use oll::Oll;

/// The work of the local search for each conflict of the solver, which is a few percent of its time.
const EFFORT_PER_CONFLICT: u64 = 100;
/// The least and the most work of one local search. The most takes about a tenth of a second.
const EFFORT: (u64, u64) = (200_000, 15_000_000);

/// What the search has found, even if a limit cut it short.
pub(super) struct Best {
    /// The cheapest model so far. If there is none and no `limit`, the hard clauses are unsatisfiable.
    pub model: Option<Vec<Lit>>,
    /// The weight that the model falsifies.
    pub cost: u64,
    /// No model costs less.
    pub lower_bound: u64,
    pub limit: Option<Limit>,
    rng: Rng,
    /// The solver's number of conflicts at the last local search.
    conflicts: u64,
}

impl Best {
    pub(super) fn find(file: &Dimacs, cx: &Context) -> Result<Best> {
        let (cost, rng) = (u64::MAX, Rng::new(0, 0));
        let mut best = Best { model: None, cost, lower_bound: 0, limit: None, rng, conflicts: 0 };
        best.limit = up_to_limit(best.search(file, cx))?.err();
        if let Some(Limit::Time(_) | Limit::Interrupted) = best.limit {
            best.search_locally(file, EFFORT.1);
        }
        Ok(best)
    }

    /// Keeps `model` if it satisfies the hard clauses, and is the cheapest so far.
    fn consider(&mut self, file: &Dimacs, model: &[Lit]) {
        let is_true = |lit: &Lit| model[lit.var().index()] == *lit;
        let weighted = file.cnf.clauses().zip(&file.weights);
        let falsified = weighted.filter(|(clause, _)| !clause.iter().any(is_true));
        // The sum is `None` if a hard clause is falsified.
        let cost: Option<u64> = falsified.map(|(_, weight)| weight.soft()).sum();
        if let Some(cost) = cost.filter(|&cost| cost < self.cost) {
            (self.cost, self.model) = (cost, Some(model.to_vec()));
        }
    }

    fn search_locally(&mut self, file: &Dimacs, effort: u64) {
        if let Some(model) = &self.model {
            let model = local_search::improved(file, model, effort as usize, &mut self.rng);
            self.consider(file, &model);
        }
    }

    /// The least cost, after a local search if the solver's `conflicts` have earned one. Each search
    /// is at least half as long as all before it, so that large files get a turn too.
    fn improved_cost(&mut self, file: &Dimacs, conflicts: u64) -> u64 {
        let earned = EFFORT_PER_CONFLICT * (conflicts - self.conflicts);
        if earned >= (EFFORT_PER_CONFLICT * self.conflicts / 2).clamp(EFFORT.0, EFFORT.1) {
            self.conflicts = conflicts;
            self.search_locally(file, earned.min(EFFORT.1));
        }
        self.cost
    }

    fn search(&mut self, file: &Dimacs, cx: &Context) -> Result<()> {
        let (mut hard, mut soft) = (Cnf::over(file.cnf.variables), Vec::new());
        for (clause, weight) in file.cnf.clauses().zip(&file.weights) {
            match *weight {
                Weight::Hard => hard.push(clause),
                Weight::Soft(weight) => soft.push((clause, weight)),
            }
        }
        let (mut solver, mut variables) = (Loaded::new(&hard, cx)?, hard.variables);
        // OLL works on soft literals, so each soft clause that is not a unit gets a selector that
        // implies it.
        let mut literal_of = |clause: &[Lit]| match *clause {
            [unit] => unit,
            _ => {
                let selector = Var::from_index(variables).lit(true);
                solver.add_clause(&[clause, &[!selector]].concat());
                variables += 1;
                selector
            }
        };
        let mut softs = Vec::with_capacity(soft.len());
        for &(clause, weight) in &soft {
            cx.budget.check_at(softs.len())?;
            softs.push((literal_of(clause), weight));
        }
        // The first model may be the only one before a time-out, so prefer the phases that satisfy
        // the soft clauses.
        softs.iter().for_each(|(soft, _)| solver.prefer(soft.var(), Some(soft.is_positive())));
        if solver.solve(&[])? != Answer::Sat {
            return Ok(());
        }
        softs.iter().for_each(|(soft, _)| solver.prefer(soft.var(), None));
        let mut oll = Oll::new(softs, variables, &cx.budget);
        loop {
            self.consider(file, &solver.model);
            // An error is passed on only after the lower bound has been saved.
            let found = oll.improve(&mut solver, |conflicts| self.improved_cost(file, conflicts));
            self.lower_bound = oll.lower_bound;
            if !found? {
                // With a correct solver, the bounds have met.
                return if self.cost == self.lower_bound { Ok(()) } else { Err(contradiction()) };
            }
        }
    }
}

impl Cnf {
    /// The true variables of a model with the fewest true variables. `None` if there is no model.
    pub(crate) fn fewest_true(&self, cx: &Context) -> Result<Option<Vec<Var>>> {
        let mut file = Dimacs {
            cnf: self.clone(),
            weights: vec![Weight::Hard; self.len()],
            ..Dimacs::default()
        };
        // Each variable that occurs in a clause costs 1 if it is true.
        let (used, _unused) = file.shown_variables()?;
        used.iter().for_each(|var| file.cnf.push(&[var.lit(false)]));
        file.weights.resize(file.cnf.len(), Weight::Soft(1));
        let best = Best::find(&file, cx)?;
        if let Some(limit) = best.limit {
            return Err(limit.into());
        }
        Ok(best
            .model
            .map(|model| used.into_iter().filter(|var| model[var.index()].is_positive()).collect()))
    }
}
