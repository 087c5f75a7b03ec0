//! The formulas that runs of bounded length can witness.

use crate::ctlk::model::Condition;
use crate::ctlk::property::{Observer, Path, Property};
use crate::source::deeper;

/// What must hold at the end of a run, with negations pushed inward.
pub(super) enum Goal<'a> {
    /// The condition has this value.
    State(&'a Condition, bool),
    All(Vec<Goal<'a>>),
    Any(Vec<Goal<'a>>),
    /// One of the observers cannot rule out the run with this number, at whose end the goal holds.
    Suspects(&'a [Observer], usize, Box<Goal<'a>>),
}

/// A formula that a run to some goal decides.
pub(in crate::ctlk) struct Reachability<'a> {
    pub(super) index: Option<&'a Condition>,
    pub(super) goal: Goal<'a>,
    /// How many runs a witness may have. The main one has the number 0.
    pub(super) runs: usize,
    /// Whether witnesses show the formula true, as for `EF`, rather than false.
    pub(in crate::ctlk) proves: bool,
}

impl<'a> Reachability<'a> {
    pub(in crate::ctlk) const SCOPE: &'static str = "`--engine sat` takes only `AG p`, `!EF p` and `EF p`, where a run can show that p fails (under AG) or holds (under EF) by atoms and by what someone does not know";

    pub(in crate::ctlk) fn of(property: &'a Property) -> Option<Reachability<'a>> {
        let (top, is_negated) =
            if let Property::Not(part) = property { (&**part, true) } else { (property, false) };
        let (index, end, value) = match top {
            Property::Always(index, path)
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
        Some(Reachability { index: index.as_ref(), goal, runs, proves: value && !is_negated })
    }
}

impl<'a> Goal<'a> {
    /// That `property` has `value`. Each run that this needs is counted in `runs`.
    fn of(property: &'a Property, value: bool, runs: &mut usize) -> Option<Goal<'a>> {
        deeper(|| match property {
            Property::State(condition) => Some(Goal::State(condition, value)),
            Property::Not(part) => Goal::of(part, !value, runs),
            Property::And(parts) | Property::Or(parts) => {
                let parts =
                    parts.iter().map(|part| Goal::of(part, value, runs)).collect::<Option<_>>()?;
                Some(if matches!(property, Property::And(_)) == value {
                    Goal::All(parts)
                } else {
                    Goal::Any(parts)
                })
            }
            Property::Knows(knowers, part) if !value && !knowers.is_common => {
                let run = std::mem::replace(runs, *runs + 1);
                Some(Goal::Suspects(
                    &knowers.observers,
                    run,
                    Box::new(Goal::of(part, false, runs)?),
                ))
            }
            _ => None,
        })
    }
}
