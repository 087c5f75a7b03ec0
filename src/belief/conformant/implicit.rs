//! This module finds implicit definitions: those that are not written as equivalences, such as a
//! pair of implications.
//!
//! It uses Padoa's method. Let C be the conjunction of the constraints whose only undefined
//! variable is y. If `C[y := true] and C[y := false]` is unsatisfiable, then y is equivalent to
//! `C[y := true]` wherever C holds. Substituting that may leave other constraints with only one
//! undefined variable, so the method is repeated. Each round takes at most one solver call for each
//! variable.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::propagation::Residual;
use crate::command::Context;
use crate::error::Result;
use crate::logic::Formula;
use crate::sat::Solver;
use crate::sentence::Sentence;

/// Replaces each variable that this method finds to be defined by its definition, in the
/// `constraints` and in the formulas of `residual`, and removes it from `undefined`.
pub(super) fn substitute_definitions(
    residual: &mut Residual,
    constraints: &mut Vec<Formula>,
    undefined: &mut FxHashMap<Formula, Sentence>,
    cx: &Context,
) -> Result<()> {
    let c = residual.circuit.clone();
    let mut solver = Solver::new(&c, cx);
    while !undefined.is_empty() {
        let with_only_variable = |&constraint: &Formula| {
            let variables = c.variables([constraint]).into_iter();
            let only = variables.filter(|it| undefined.contains_key(it)).exactly_one().ok()?;
            Some((only, constraint))
        };
        let by_variable = constraints.iter().filter_map(with_only_variable).into_group_map();
        let mut definitions = FxHashMap::default();
        for (variable, own) in by_variable.into_iter().sorted() {
            let own = c.and(own);
            let [if_false, if_true] = [Formula::FALSE, Formula::TRUE]
                .map(|value| c.substitute(own, |it| if it == variable { value } else { it }));
            if solver.solve(&[c.and([if_false, if_true])])?.model().is_none() {
                definitions.insert(variable, if_true);
            }
        }
        if definitions.is_empty() {
            break;
        }
        let substituted = |formulas: &[Formula]| {
            c.copy(formulas, &c, |_| true, |it| *definitions.get(&it).unwrap_or(&it))
        };
        *constraints = substituted(constraints);
        let images = substituted(&residual.images.iter().flatten().copied().collect_vec());
        residual.images.iter_mut().flatten().set_from(images);
        undefined.retain(|variable, _| !definitions.contains_key(variable));
    }
    Ok(())
}
