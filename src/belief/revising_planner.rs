//! This module finds a shortest plan when an action or a precondition may give beliefs up.
//!
//! Belief is then not monotone in the actions taken: their order matters, and one may be needed
//! twice. So the method of [`super::planner`] does not apply, and the search is breadth-first over
//! the situations that the actions reach. There are finitely many, and each is expanded once. A
//! situation in which the base is inconsistent is never entered.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Base;
use super::planner::Problem;
use super::situation::Situation;
use crate::command::Context;
use crate::error::Result;
use crate::sentence::Sentence;

/// The indices of the rules of a shortest plan, if there is one of at most `max_length` actions. The
/// base must be consistent. `at_least` is kept up to date with a lower bound on the plan's length.
pub(super) fn search(
    base: &mut Base,
    Problem { rules, goal, .. }: Problem,
    max_length: usize,
    at_least: &mut usize,
    cx: &Context,
) -> Result<Option<Vec<usize>>> {
    let initial = base.initial.clone();
    if base.believes_in(&initial, goal)? {
        return Ok(Some(Vec::new()));
    }
    // Each situation found, with the plan that leads to it. The map is also the queue.
    let mut plans =
        IndexMap::<Situation, Vec<usize>, FxBuildHasher>::from_iter([(initial, Vec::new())]);
    let mut next = 0;
    while let Some((before, plan)) = plans.get_index(next).filter(|it| it.1.len() < max_length) {
        let (before, plan) = (before.clone(), plan.clone());
        *at_least = plan.len() + 1;
        cx.budget.progress("actions deep", *at_least as u64);
        for (number, action) in rules.iter().enumerate() {
            cx.budget.check()?;
            if !base.evaluate(&before, action.rule.sentence)? {
                continue;
            }
            let after = base.after(&before, action.change, action.formula)?;
            if plans.contains_key(&after) || base.believes_in(&after, Sentence::BOT)? {
                continue;
            }
            let longer = [&plan[..], &[number]].concat();
            if base.believes_in(&after, goal)? {
                return Ok(Some(longer));
            }
            plans.insert(after, longer);
        }
        next += 1;
    }
    Ok(None)
}
