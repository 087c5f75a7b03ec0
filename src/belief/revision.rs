//! This module revises a belief base. The *core* (the facts) is never given up, and an operator
//! decides which *volatile* beliefs are kept beside it. A set of beliefs is *consistent* if it has a
//! model together with the core. The beliefs of one priority form a *level*.
//!
//! - `linear` (Nebel, "Base Revision Operations and Schemes") visits the beliefs in order of
//!   decreasing priority, and keeps each one that is consistent with those kept so far.
//! - `inclusion` keeps the beliefs that are in every *preferred* subset. Such a subset takes, from the
//!   highest level down, a subset-maximal consistent part of each (Brewka, "Preferred Subtheories: An
//!   Extended Logical Framework for Default Reasoning"). The search finds a model that falsifies a
//!   belief still in question, improves it to a preferred subset, and excludes all models that are no
//!   better. In the worst case it visits every preferred subset.
//! - `cardinality` keeps the beliefs that are in every consistent subset whose sizes, level by level,
//!   are lexicographically greatest (Benferhat, Cayrol, Dubois, Lang and Prade, "Inconsistency
//!   Management and Prioritized Syntax-Based Entailment"). MaxSAT gives a formula for all those
//!   subsets at once, and the kept beliefs are its backbone.

use std::cmp::Reverse;
use std::rc::Rc;

use itertools::Itertools;

use crate::error::Result;
use crate::ken::Revision;
use crate::logic::Formula;
use crate::sat::{Model, Solver};

/// What becomes of one belief.
#[derive(Clone)]
pub(super) enum Fate {
    Kept,
    /// It is missing from this subset of the beliefs, which the operator favours. So it clashes with
    /// the members of no lower priority. The subset has a flag for each belief.
    Dropped(Rc<[bool]>),
}

impl Fate {
    pub(super) fn is_kept(&self) -> bool {
        matches!(self, Fate::Kept)
    }
}

/// The indices of beliefs with these priorities, highest priority first. Ties keep their order.
pub(crate) fn firmest_first(priorities: impl IntoIterator<Item = i64>) -> Vec<usize> {
    let numbered = priorities.into_iter().enumerate();
    numbered.sorted_by_key(|&(_, priority)| Reverse(priority)).map(|(index, _)| index).collect()
}

/// Returns the fate of each of the `beliefs`, which come with their priorities. The core consists of
/// the assertions of `solver` and the assumptions `core`. If the core has no model, nothing is given
/// up.
pub(super) fn revise(
    solver: &mut Solver,
    operator: Revision,
    core: &[Formula],
    beliefs: &[(Formula, i64)],
) -> Result<Vec<Fate>> {
    let mut fates = vec![Fate::Kept; beliefs.len()];
    let formulas = beliefs.iter().map(|&(belief, _)| belief).collect_vec();
    if beliefs.is_empty() || solver.solve(&[core, &formulas].concat())?.model().is_some() {
        return Ok(fates);
    }
    let Some(model) = solver.solve(core)?.model() else { return Ok(fates) };
    let order = firmest_first(beliefs.iter().map(|&(_, priority)| priority));
    let levels = order.chunk_by(|&a, &b| beliefs[a].1 == beliefs[b].1);
    let levels =
        levels.map(|level| level.iter().map(|&index| formulas[index]).collect_vec()).collect_vec();
    let (circuit, mut assumed) = (solver.circuit().clone(), core.to_vec());

    // Gives up each belief that is false in the model of a favoured subset, and returns the formula
    // that some belief which is still kept is false.
    let mut drop_missing = |model: &Model| {
        let subset: Rc<[bool]> = formulas.iter().map(|&belief| model.value(belief)).collect();
        let missing =
            fates.iter_mut().zip(&*subset).filter(|(fate, is_in)| fate.is_kept() && !**is_in);
        missing.for_each(|(fate, _)| *fate = Fate::Dropped(Rc::clone(&subset)));
        let kept = formulas.iter().zip(&fates).filter(|(_, fate)| fate.is_kept());
        !circuit.and(kept.map(|(&belief, _)| belief))
    };
    match operator {
        Revision::Linear => {
            _ = drop_missing(&solver.grow(model, &mut assumed, &levels.concat())?)
        }
        Revision::Inclusion => {
            let (mut next, selector) = (Some(model), circuit.fresh());
            while let Some(model) = next {
                let preferred = improved(solver, model, core, &levels)?;
                solver
                    .assert(circuit.implies(selector, is_undominated(solver, &preferred, &levels)));
                next =
                    solver.solve(&[core, &[selector, drop_missing(&preferred)]].concat())?.model();
            }
        }
        Revision::Cardinality => {
            for level in &levels {
                let optimal = solver.maximum(&assumed, level)?;
                assumed.extend(optimal);
            }
            let mut lacks_one = Formula::TRUE;
            while let Some(model) = solver.solve(&[&assumed[..], &[lacks_one]].concat())?.model() {
                lacks_one = drop_missing(&model);
            }
        }
    }
    circuit.check().map(|()| fates)
}

/// A model of a preferred subset that is at least as good as `model`: at the highest level where the
/// two differ, it has more beliefs.
fn improved(
    solver: &mut Solver,
    mut model: Model,
    core: &[Formula],
    levels: &[Vec<Formula>],
) -> Result<Model> {
    let mut kept = core.to_vec();
    for level in levels {
        let (present, absent): (Vec<_>, Vec<_>) =
            level.iter().partition(|&&belief| model.value(belief));
        kept.extend(present);
        model = solver.grow(model, &mut kept, &absent)?;
    }
    Ok(model)
}

/// The formula whose models differ from `preferred`, and at the highest level where they do, satisfy
/// a belief that it lacks. Every other preferred subset is among them.
fn is_undominated(solver: &Solver, preferred: &Model, levels: &[Vec<Formula>]) -> Formula {
    let c = solver.circuit();
    levels.iter().rfold(Formula::FALSE, |at_lower_level, level| {
        let (present, absent): (Vec<_>, Vec<_>) =
            level.iter().partition(|&&belief| preferred.value(belief));
        c.or([c.or(absent), c.and(present.into_iter().chain([at_lower_level]))])
    })
}
