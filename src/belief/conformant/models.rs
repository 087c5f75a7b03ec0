//! Questions about the models of the whole base, in any world. Above all: do the actions and the
//! world decide a goal? Two copies of the base that differ only in the undefined atoms answer that.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::matrix::Matrix;
use super::problem::Problem;
use super::search::PlanSearch;
use crate::backend::contradiction;
use crate::error::Result;
use crate::ken::Named;
use crate::logic::Formula;
use crate::sat::Solver;
use crate::util::text::quoted;

impl Problem<'_> {
    /// The formula of a goal or a preference, once it is known that the actions and the world decide
    /// it. Only then does "true in some model with this world" mean "true in all of them".
    pub(super) fn lower_decided(&mut self, goal: &Named) -> Result<Formula> {
        let formula = self.lower([goal.sentence])?[0];
        let Matrix { circuit, undefined, .. } = &self.search()?.0.matrix;
        let mut free = if undefined.is_empty() { Vec::new() } else { circuit.variables([formula]) };
        free.retain(|variable| undefined.contains_key(variable));
        if free.is_empty() {
            return Ok(formula);
        }
        let (base, cx) = (self.base_formula()?, self.cx);
        let Matrix { circuit: c, undefined, .. } = &self.search()?.0.matrix;
        let twins: FxHashMap<_, _> = undefined.keys().sorted().map(|&it| (it, c.fresh())).collect();
        let twin = c.substitute(c.and([base, !formula]), |it| *twins.get(&it).unwrap_or(&it));
        let mut solver = Solver::new(c, cx);
        solver.assert(c.and([base, formula, twin]));
        // As few of the goal's variables as possible should differ, so that the one named matters.
        let Some(mut model) = solver.solve(&[])?.model() else { return Ok(formula) };
        let (mut same, mut culprit) = (Vec::new(), None);
        for variable in free {
            let agrees = c.iff(variable, twins[&variable]);
            if !model.value(agrees) {
                let Some(closer) = solver.solve(&[&same[..], &[agrees]].concat())?.model() else {
                    culprit = culprit.or(Some(undefined[&variable]));
                    continue;
                };
                model = closer;
            }
            same.push(agrees);
        }
        let culprit = culprit.ok_or_else(contradiction)?;
        let atom = quoted(&self.store.brief(culprit, 100));
        let message = format!(
            "the actions and the world do not decide {atom}, on which {} depends",
            goal.described(self.store)
        );
        let hint = match self.store.atom_of(culprit) {
            Some(_) => {
                "if the machine cannot know it, declare it `#hidden`; else define it with `<=>`"
            }
            None => "define it with `<=>`, from actions, `#hidden` atoms or other defined ones",
        };
        Err(goal.span().error(message, hint).into())
    }

    /// The formula whose models are those of the whole base, in any world.
    pub(super) fn base_formula(&mut self) -> Result<Formula> {
        let ((assumed, beliefs), (state, _)) =
            (self.assumptions_and_beliefs()?, self.state_formula()?);
        let matrix = &self.search()?.0.matrix;
        Ok(matrix
            .circuit
            .and(matrix.constraints.iter().copied().chain(beliefs).chain([assumed, state])))
    }

    /// The revised state as a formula of the matrix, and the variables that it has gained for that.
    pub(super) fn state_formula(&mut self) -> Result<(Formula, Vec<Formula>)> {
        let revised = self.revised;
        let (PlanSearch { matrix, .. }, worlds) = self.search()?;
        let shared =
            matrix.hidden.iter().map(|(&variable, &atom)| (worlds.variable(atom), variable));
        let (shared, mut gained): (FxHashMap<_, _>, _) = (shared.collect(), Vec::new());
        let state = worlds.circuit.and([worlds.asserted, revised]);
        let copy = worlds.circuit.copy(
            &[state],
            &matrix.circuit,
            |_| true,
            |variable| {
                shared.get(&variable).copied().unwrap_or_else(|| {
                    gained.push(matrix.circuit.fresh());
                    gained[gained.len() - 1]
                })
            },
        );
        Ok((copy[0], gained))
    }
}
