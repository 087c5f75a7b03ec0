//! Finds the definitions that are not written as equivalences, such as a pair of implications.
//!
//! Let C be the constraints whose only undefined variable is y. If C cannot hold both with y true
//! and with y false, then y is equivalent to C with y true, wherever C holds. One call of a solver
//! decides that.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::propagation::Residual;
use crate::command::Context;
use crate::error::Result;
use crate::logic::Formula;
use crate::sat::Solver;
use crate::sentence::Sentence;

/// Replaces each such variable by its definition, and takes it out of the `undefined` ones.
pub(super) fn substitute_definitions(
    residual: &mut Residual,
    constraints: &mut Vec<Formula>,
    undefined: &mut FxHashMap<Formula, Sentence>,
    cx: &Context,
) -> Result<()> {
    let c = residual.circuit.clone();
    let mut solver = Solver::new(&c, cx);
    while !undefined.is_empty() {
        let only_variable = |&constraint: &Formula| {
            let variables = c.variables([constraint]).into_iter();
            Some((
                variables.filter(|it| undefined.contains_key(it)).exactly_one().ok()?,
                constraint,
            ))
        };
        let own = constraints.iter().filter_map(only_variable).into_group_map();
        let mut definitions = FxHashMap::default();
        for (variable, own) in own.into_iter().sorted() {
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
