//! This module finds a shortest plan when an action or a precondition may give beliefs up.
//!
//! Belief is then not monotone in the actions taken: their order matters, and one may be needed
//! twice. So the method of [`super::planner`] does not apply, and the search is breadth-first over
//! the situations that the actions reach. There are finitely many, and each is expanded once. A
//! situation in which the base is inconsistent is never entered.
//!
//! Each useless action multiplies the situations, so those that have nothing to do with the goal are
//! removed first.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Base;
use super::planner::Problem;
use super::situation::Situation;
use crate::command::Context;
use crate::error::Result;
use crate::ken::{ActionRule, Named};
use crate::sentence::{Change, Node, Sentence, Store};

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

/// The actions that a shortest plan can need: those whose formula is connected with the goal, or with
/// the precondition of another such action, through statements and actions that share an atom.
///
/// Every operator revises unconnected parts of a base independently, and the base stays consistent.
/// So any other action changes no belief that the plan depends on.
pub(super) fn relevant_actions(
    store: &Store,
    base: &[Named],
    actions: Vec<ActionRule>,
    goal: Sentence,
) -> Vec<ActionRule> {
    let statements = base.iter().map(|statement| statement.sentence);
    let mut all =
        actions.iter().flat_map(|it| [it.formula, it.rule.sentence]).chain(statements.clone());
    // A box depends on the public facts and on explicit beliefs, which it does not mention.
    if store.has_other_box(goal) || all.any(|sentence| store.has_other_box(sentence)) {
        return actions;
    }
    // Subformulas link more than atoms do only where they are constants, as in `{m} Top`. All times of
    // the clock count as one atom, which is always connected.
    let parts = |sentence: Sentence| {
        let is_time = |&part: &Sentence| matches!(store.node(part), Node::Now(_));
        let parts = store.subformulas([sentence]).into_iter();
        parts.map(|part| if is_time(&part) { Sentence::TOP } else { part }).collect_vec()
    };
    // Each link has the parts through which it is reached, those that it reaches, and its action.
    let mut links = statements.map(|it| (parts(it), Vec::new(), None)).collect_vec();
    for (index, action) in actions.iter().enumerate() {
        let clock = matches!(action.change, Change::Learn(1..)).then_some(Sentence::TOP);
        let effect = parts(action.formula).into_iter().chain(clock).collect();
        links.push((effect, parts(action.rule.sentence), Some(index)));
    }
    let mut reached = FxHashSet::from_iter(parts(goal).into_iter().chain([Sentence::TOP]));
    let mut is_relevant = vec![false; actions.len()];
    let mut unreached = usize::MAX;
    while links.len() < unreached {
        unreached = links.len();
        links.retain(|(own, needed, action)| {
            let is_reached = own.iter().any(|part| reached.contains(part));
            if is_reached {
                reached.extend(own.iter().chain(needed));
                action.iter().for_each(|&index| is_relevant[index] = true);
            }
            !is_reached
        });
    }
    actions.into_iter().zip(is_relevant).filter_map(|(action, it)| it.then_some(action)).collect()
}
