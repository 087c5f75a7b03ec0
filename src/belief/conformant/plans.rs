//! This module holds the planning methods of a [`Problem`]. They decide whether some plan meets a
//! goal, and find the plans that meet preferences of the greatest total weight.
//!
//! A plan is *safe* if it is executable in every world. The [parent module](super) defines the
//! other terms.

use itertools::Itertools;

use super::matrix::Matrix;
use super::problem::{Compiled, Problem};
use super::search::{PlanSearch, Target};
use super::worlds::Worlds;
use crate::backend::contradiction;
use crate::error::Result;
use crate::ken::{Named, Role};
use crate::logic::{Circuit, Formula};
use crate::sat::Model;
use crate::sentence::Sentence;

impl Problem<'_> {
    /// The search, which is set up when it is first needed, and the worlds that it works on.
    pub(super) fn search(&mut self) -> Result<(&mut PlanSearch, &mut Worlds)> {
        let search = match self.compiled.search.take() {
            Some(search) => search,
            None => {
                let Compiled { roots, state, state_end, worlds, .. } = &*self.compiled;
                let matrix = Matrix::new(self.store, state, *state_end, roots, self.cx)?;
                PlanSearch::new(matrix, worlds, self.cx)?
            }
        };
        Ok((self.compiled.search.insert(search), &mut self.compiled.worlds))
    }

    /// The matrix of the [`search`](Self::search).
    pub(super) fn matrix(&mut self) -> Result<&Matrix> {
        let (search, _) = self.search()?;
        Ok(&search.matrix)
    }

    /// The circuit in which conditions on a plan are stated, and each action that propagation has
    /// not ruled out, with its formula there.
    pub(crate) fn actions(&mut self) -> Result<(Circuit, Vec<(Sentence, Formula)>)> {
        let matrix = self.matrix()?;
        Ok((matrix.circuit.clone(), matrix.actions().collect()))
    }

    /// Lowers goals, preferences or beliefs into the circuit of the matrix.
    pub(super) fn lower(
        &mut self,
        sentences: impl IntoIterator<Item = Sentence>,
    ) -> Result<Vec<Formula>> {
        let assumed = self.assumed.clone();
        let matrix = self.matrix()?;
        let (mut residual, propagator) = (matrix.assuming(&assumed), &matrix.propagator);
        let lower = |sentence| residual.formula(propagator, propagator.graph.root(sentence));
        sentences.into_iter().map(lower).collect::<Option<_>>().ok_or_else(contradiction)
    }

    /// What this problem adds to the cached constraints of the matrix: the conjunction of the
    /// assumed literals, and the kept beliefs that mention more than hidden atoms.
    pub(super) fn assumptions_and_beliefs(&mut self) -> Result<(Formula, Vec<Formula>)> {
        let beliefs =
            self.statements.iter().filter(|it| it.role == Role::Belief).map(|it| it.sentence);
        let beliefs = beliefs.filter(|&it| !self.classification.is_hidden_only(it)).collect_vec();
        let assumed = self.assumed.clone();
        let matrix = self.matrix()?;
        let assumed =
            matrix.circuit.and(assumed.into_iter().filter_map(|leaf| matrix.literal(leaf)));
        Ok((assumed, self.lower(beliefs)?))
    }

    /// The target of the plans that meet the `required` formulas.
    pub(super) fn target(&mut self, required: &[Formula]) -> Result<Target> {
        let (assumed, beliefs) = self.assumptions_and_beliefs()?;
        let (search, _) = self.search()?;
        Ok(search.target(&[required, &beliefs].concat(), assumed))
    }

    /// The target of the plans that meet `goal` and, subject to that, meet `preferences` of the
    /// greatest total weight. With no goal, a plan need only be safe. `None` if there is no such
    /// plan.
    pub(crate) fn best(
        &mut self,
        goal: Option<&Named>,
        preferences: &[Named],
    ) -> Result<Option<Target>> {
        let goal = goal.map_or(Ok(Formula::TRUE), |goal| self.lower_determined(goal))?;
        if goal == Formula::FALSE {
            return Ok(None);
        }
        // Each preference gets a variable that implies it. The sum of these variables, each
        // weighted by the `rank` of its preference, is then maximised by linear search from below.
        let circuit = self.matrix()?.circuit.clone();
        let (mut required, mut claims) = (vec![goal], Vec::new());
        for preference in preferences {
            let claim = circuit.fresh();
            required.push(circuit.implies(claim, self.lower_determined(preference)?));
            claims.push((claim, preference.rank.unsigned_abs()));
        }
        let (mut target, total) = (self.target(&required)?, circuit.weighted_sum(&claims));
        let (mut best, mut better) = (None, Formula::TRUE);
        while let Some(plan) = self.find(&mut target, &[better])? {
            // The plan may meet preferences whose variables are false, so count them afresh.
            let met = self.preferences_met(&plan, preferences)?;
            let weight = met.iter().map(|preference| preference.rank.unsigned_abs()).sum();
            (best, better) = (Some(weight), circuit.number_at_least(&total, weight + 1));
        }
        let Some(weight) = best else { return Ok(None) };
        target.assumptions.push(circuit.number_at_least(&total, weight));
        Ok(Some(target))
    }

    /// The preferences that a safe plan meets.
    pub(crate) fn preferences_met<'p>(
        &mut self,
        plan: &Model,
        preferences: &'p [Named],
    ) -> Result<Vec<&'p Named>> {
        let mut met = Vec::new();
        if !preferences.is_empty() {
            let formulas = self.lower(preferences.iter().map(|preference| preference.sentence))?;
            for (preference, formula) in preferences.iter().zip(formulas) {
                let mut target = self.target(&[formula])?;
                met.extend(self.accepts(&mut target, plan)?.then_some(preference));
            }
        }
        Ok(met)
    }

    /// A plan for `target` that satisfies the `conditions` on its actions.
    pub(crate) fn find(
        &mut self,
        target: &mut Target,
        conditions: &[Formula],
    ) -> Result<Option<Model>> {
        let state = self.revised;
        let (search, worlds) = self.search()?;
        search.find(target, conditions, worlds, state)
    }

    /// Whether an assignment is a plan for `target`. This does not call the candidate solver, so it
    /// is the fast way to test a small change to a plan.
    pub(crate) fn accepts(&mut self, target: &mut Target, candidate: &Model) -> Result<bool> {
        let state = self.revised;
        let (search, worlds) = self.search()?;
        search.accepts(target, candidate, worlds, state)
    }
}
