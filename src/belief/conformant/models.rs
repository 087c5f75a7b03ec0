//! This module builds the formula of the whole base, over all worlds, and uses it to check that the
//! actions and the world determine a goal.
//!
//! The check is Padoa's method. It takes two copies of the base that differ only in the undefined
//! atoms, and asks whether the goal can be true in one copy and false in the other.
//!
//! The [parent module](super) defines the worlds and the state. An atom is *undefined* if the
//! matrix has no definition of it from the actions and the hidden atoms.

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
    /// Lowers a goal or a preference, and fails unless the actions and the world determine its
    /// value. Only then does "true in some model with this world" mean "true in all such models".
    pub(super) fn lower_determined(&mut self, goal: &Named) -> Result<Formula> {
        let formula = self.lower([goal.sentence])?[0];
        let Matrix { circuit, undefined, .. } = self.matrix()?;
        // The undefined variables of the goal. Without any, it is determined.
        let mut free = if undefined.is_empty() { Vec::new() } else { circuit.variables([formula]) };
        free.retain(|variable| undefined.contains_key(variable));
        if free.is_empty() {
            return Ok(formula);
        }
        let (base, cx) = (self.base_formula()?, self.cx);
        let Matrix { circuit: c, undefined, .. } = self.matrix()?;
        let copies: FxHashMap<_, _> =
            undefined.keys().sorted().map(|&it| (it, c.fresh())).collect();
        let second_copy =
            c.substitute(c.and([base, !formula]), |it| *copies.get(&it).unwrap_or(&it));
        let mut solver = Solver::new(c, cx);
        solver.assert(c.and([base, formula, second_copy]));
        // A model shows that the goal is undetermined. Make the two copies agree on a maximal set
        // of the goal's variables, so that the error names one on which the goal really depends.
        let Some(mut model) = solver.solve(&[])?.model() else { return Ok(formula) };
        let (mut same, mut culprit) = (Vec::new(), None);
        for variable in free {
            let agrees = c.iff(variable, copies[&variable]);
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
        let matrix = self.matrix()?;
        Ok(matrix
            .circuit
            .and(matrix.constraints.iter().copied().chain(beliefs).chain([assumed, state])))
    }

    /// The revised state as a formula in the circuit of the matrix. It shares only the hidden atoms
    /// of the matrix. Its other variables are fresh, and are returned too.
    pub(super) fn state_formula(&mut self) -> Result<(Formula, Vec<Formula>)> {
        let revised = self.revised;
        let (PlanSearch { matrix, .. }, worlds) = self.search()?;
        let shared =
            matrix.hidden.iter().map(|(&variable, &atom)| (worlds.variable(atom), variable));
        let (shared, mut added): (FxHashMap<_, _>, _) = (shared.collect(), Vec::new());
        let state = worlds.circuit.and([worlds.asserted, revised]);
        let copy = worlds.circuit.copy(
            &[state],
            &matrix.circuit,
            |_| true,
            |variable| {
                shared.get(&variable).copied().unwrap_or_else(|| {
                    let fresh = matrix.circuit.fresh();
                    added.push(fresh);
                    fresh
                })
            },
        );
        Ok((copy[0], added))
    }
}
