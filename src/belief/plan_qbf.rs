//! This module encodes the problem of `belief plan` as a quantified Boolean formula with the prefix
//! ∃∀∃, for export to a QBF solver.
//!
//! The outer variables choose at most one action for each step. The universal variables describe
//! one state, and the inner variables are the auxiliary variables of the CNF. An *alternative after
//! t steps* is a state that satisfies the base and the effects of the first t actions.
//!
//! Each box in a precondition gets one outer variable for each step, which is constrained according
//! to the polarity of the box:
//!
//! - If the box occurs positively and its variable is true, its body must hold in the universal
//!   state whenever that state is an alternative.
//! - If the box occurs negatively and its variable is false, a fresh copy of the state, among the
//!   outer variables, must be an alternative in which the body fails.
//!
//! After the last step, the goal must hold in the universal state if that is an alternative, and
//! one more copy of the state witnesses that the base is still consistent.
//!
//! [`crate::belief`] defines the notation and the terms. The *effect* of an action `[+t, α]` is `α
//! and now>=t`.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Base;
use super::planner::Problem;
use crate::command::Context;
use crate::error::Result;
use crate::ken::{ActionRule, Lowering};
use crate::logic::{self, Circuit, Formula};
use crate::sat::{Encoding, Legend, Solver};
use crate::sentence::Node;
use crate::util::text::counted;

/// The QBF that is true if and only if there is a plan of at most `max_length` actions.
pub(super) fn plan_qbf(
    base: &mut Base,
    problem: Problem,
    max_length: usize,
    cx: &Context,
) -> Result<Encoding> {
    let Problem { rules, conditions, goal } = problem;
    let store = &mut *base.store;
    let times =
        rules.iter().map(|rule| store.time_reached(rule.time(), rule.formula)).collect_vec();
    let effect = |rule: &ActionRule| {
        let now = store.sentence(Node::Now(rule.time()));
        store.all([rule.formula, now])
    };
    let effects = rules.iter().map(effect).collect_vec();
    let bodies = store.box_bodies(conditions.iter().copied());
    let (effects, lowered, goal) =
        (base.lower(&effects)?, base.lower(&bodies)?, base.lower(&[goal])?[0]);
    let (facts, c) = (base.formula()?, base.circuit.clone());
    itertools::chain!(&effects, &lowered, [&facts, &goal])
        .try_for_each(|&it| base.check_exportable(it))?;
    // The variables of the state, in ascending order.
    let universal = c.variables([&effects[..], &lowered, &[facts, goal]].concat());
    let bodies: FxHashMap<_, _> = bodies.into_iter().zip(lowered).collect();

    // `done` says for each action whether it has been taken.
    let is_alternative = |done: &[Formula]| {
        c.and(
            done.iter()
                .zip(&effects)
                .map(|(&done, &effect)| c.implies(done, effect))
                .chain([facts]),
        )
    };
    // Copies a formula onto new variables, which will be among the outer ones.
    let in_fresh_state = |formula| {
        c.substitute(
            formula,
            |it| if universal.binary_search(&it).is_ok() { c.fresh() } else { it },
        )
    };
    // `required` collects the conjuncts of the matrix, and `actions` the entries of the legend.
    let (mut done, mut required, mut actions) =
        (vec![Formula::FALSE; rules.len()], Vec::new(), Vec::new());
    // No action need be taken twice, so no more steps are needed than there are actions.
    for _ in 0..max_length.min(rules.len()) {
        // `boxes` collects this step's variable for each box, with the body of the box.
        let (mut boxes, mut lowering) = (Vec::new(), Lowering::default());
        lowering.extend(base.store, conditions.iter().copied(), &c, &cx.budget, |leaf| {
            if let Node::Box(body) = base.store.node(leaf) {
                let believed = c.fresh();
                boxes.push((believed, bodies[body]));
                return believed;
            }
            let done = itertools::izip!(rules, &times, &done);
            base.leaf_holds_after(
                leaf,
                done.map(|(rule, &time, &done)| (rule.formula, time, done)),
                &c,
            )
        })?;
        let picked = rules.iter().map(|_| c.fresh()).collect_vec();
        let legal = c.and(
            picked
                .iter()
                .zip(conditions)
                .map(|(&it, &condition)| c.implies(it, lowering.get(condition))),
        );
        required.extend([legal, c.at_most(1, picked.iter().copied())]);
        let (polarities, alternative) = (signed_subformulas(&c, legal), is_alternative(&done));
        for (believed, body) in boxes {
            cx.budget.check()?;
            if polarities.contains(&believed) {
                required.push(c.or([!believed, !alternative, body]));
            }
            if polarities.contains(&!believed) {
                required.push(c.or([believed, in_fresh_state(c.and([alternative, !body]))]));
            }
        }
        done.iter_mut().zip(&picked).for_each(|(done, &picked)| *done = c.or([*done, picked]));
        actions.extend(picked.into_iter().zip(rules.iter().map(|it| it.rule.name(base.store))));
    }
    required
        .extend([c.implies(is_alternative(&done), goal), in_fresh_state(is_alternative(&done))]);

    let mut outer = c.variables(required.iter().copied());
    outer.retain(|variable| universal.binary_search(variable).is_err());
    let prefix = exists_for_all(outer, universal);
    let meaning = format!(
        "a plan of at most {} leaves the base consistent, and believing the goal",
        counted(max_length, "action")
    );
    let query = Solver::new(&c, cx).query(&required).describing(Legend::of_actions(actions));
    query.qdimacs(&prefix, &meaning, &cx.budget)
}

/// The quantifier prefix "∃ `existential` ∀ `universal`", in which each variable is paired with
/// whether it is universal. The export makes all unlisted variables existential and innermost.
pub(super) fn exists_for_all(
    existential: impl IntoIterator<Item = Formula>,
    universal: impl IntoIterator<Item = Formula>,
) -> Vec<(Formula, bool)> {
    let existential = existential.into_iter().map(|variable| (variable, false));
    existential.chain(universal.into_iter().map(|variable| (variable, true))).collect()
}

/// The subformulas of `root`, each in every polarity in which it occurs.
fn signed_subformulas(circuit: &Circuit, root: Formula) -> FxHashSet<Formula> {
    let (nodes, mut seen, mut work) = (circuit.nodes(), FxHashSet::default(), vec![root]);
    while let Some(formula) = work.pop() {
        match &nodes[formula.node()] {
            _ if !seen.insert(formula) => {}
            logic::Gate::Xor([a, b]) => work.extend([*a, !*a, *b, !*b]),
            node => {
                work.extend(node.children().iter().map(|child| child.is(!formula.is_negated())))
            }
        }
    }
    seen
}
