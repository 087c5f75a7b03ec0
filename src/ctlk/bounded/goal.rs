//! The fragment of the logic that the engine `sat` supports: reachability of a goal that finitely
//! many finite runs can witness. After negations are pushed inward, a goal has only conditions on
//! the state, conjunction, disjunction, and the dual of knowledge ("considers possible").

use crate::ctlk::model::Condition;
use crate::ctlk::property::{Observer, Path, Property};
use crate::source::with_stack_room;

/// What must hold at the end of a run, in negation normal form.
pub(super) enum Goal<'a> {
    /// The condition has this value.
    State(&'a Condition, bool),
    All(Vec<Goal<'a>>),
    Any(Vec<Goal<'a>>),
    /// One of the observers considers the inner goal possible. The number identifies the auxiliary
    /// run that witnesses this: the observer cannot distinguish it from the enclosing goal's run,
    /// and the inner goal holds at its end.
    ConsidersPossible(&'a [Observer], usize, Box<Goal<'a>>),
}

/// A formula of the form `AG φ`, `!EF φ` or `EF φ`, restated as the search for a run to a goal.
pub(in crate::ctlk) struct Reachability<'a> {
    /// The condition on the joint action that each step of the main run must satisfy, as in
    /// `AG{Ann.Action = look}`.
    pub(super) index: Option<&'a Condition>,
    pub(super) goal: Goal<'a>,
    /// The number of runs in a witness. Run 0 is the main run, and the others are auxiliary.
    pub(super) runs: usize,
    /// Whether witnesses show the formula true, as for `EF`, rather than false.
    pub(in crate::ctlk) witness_proves: bool,
}

impl<'a> Reachability<'a> {
    /// The explanation given for a formula outside the fragment.
    pub(in crate::ctlk) const SCOPE: &'static str = "`--engine sat` takes only `AG p`, `!EF p` and `EF p`, where a run can show that p fails (under AG) or holds (under EF) by atoms and by what someone does not know";

    /// `None` if `property` is outside the fragment.
    pub(in crate::ctlk) fn of(property: &'a Property) -> Option<Reachability<'a>> {
        let (top, is_negated) =
            if let Property::Not(part) = property { (&**part, true) } else { (property, false) };
        // The run must end where the operand `end` has the truth value `value`.
        let (index, end, value) = match top {
            Property::ForAll(index, path)
                if let Path::Globally(end) = &**path
                    && !is_negated =>
            {
                (index, end, false)
            }
            Property::Exists(index, path)
                if let Path::Until(stay, end) = &**path
                    && stay.is_true() =>
            {
                (index, end, true)
            }
            _ => return None,
        };
        let mut runs = 1;
        let goal = Goal::of(end, value, &mut runs)?;
        Some(Reachability {
            index: index.as_ref(),
            goal,
            runs,
            witness_proves: value && !is_negated,
        })
    }
}

impl<'a> Goal<'a> {
    /// The goal that `property` has the truth value `value`, or `None` if it is outside the
    /// fragment. Each auxiliary run that the goal needs takes its number from the counter `runs`.
    fn of(property: &'a Property, value: bool, runs: &mut usize) -> Option<Goal<'a>> {
        with_stack_room(|| match property {
            Property::State(condition) => Some(Goal::State(condition, value)),
            Property::Not(part) => Goal::of(part, !value, runs),
            Property::And(parts) | Property::Or(parts) => {
                let parts =
                    parts.iter().map(|part| Goal::of(part, value, runs)).collect::<Option<_>>()?;
                // By De Morgan's laws, a false disjunction is a conjunction too.
                Some(if matches!(property, Property::And(_)) == value {
                    Goal::All(parts)
                } else {
                    Goal::Any(parts)
                })
            }
            Property::Knows(knowers, part) if !value && !knowers.is_common => {
                // Not to know φ is to consider its negation possible.
                let run = *runs;
                *runs += 1;
                Some(Goal::ConsidersPossible(
                    &knowers.observers,
                    run,
                    Box::new(Goal::of(part, false, runs)?),
                ))
            }
            _ => None,
        })
    }
}
