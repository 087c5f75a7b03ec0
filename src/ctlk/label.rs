//! Computes the set of points at which a formula holds, bottom-up from its subformulas. A *point*
//! is a world of the Kripke structure (a `Space`): a state or, with recall, a class of runs.
//!
//! This is the fixpoint algorithm for CTL (Burch, Clarke, McMillan, Dill and Hwang, "Symbolic model
//! checking: 10^20 states and beyond"). Every temporal operator is reduced to `EX`, `EU` and `EG`.
//! `EX` is a preimage, `EU` a least fixpoint, and `EG` a greatest fixpoint, which is nested when
//! there are fairness conditions. `K φ` holds at the points that are distinguishable from every
//! point where φ fails, and common knowledge takes the transitive closure of indistinguishability.
//!
//! Only `EG` and the strategic operators look at fairness. For the other operators it is enough
//! that the points from which no fair run starts have been removed.
//!
//! The *index* of a temporal operator, as in `AG{Ann.Action = look}`, restricts it to the steps
//! whose joint action satisfies that condition.

use super::model::Condition;
use super::property::{Knowers, Path, Property};
use super::space::{Set, Space};
use crate::error::Result;
use crate::source::with_stack_room;

/// Evaluates formulas on a space. The points from which no fair run starts must have been removed
/// from the space before a formula is checked.
pub(super) struct Labeller<'a, S> {
    pub space: &'a S,
}

/// The points that are reached from `start` by applying `image` any number of times.
pub(super) fn closure<T: Set>(start: T, mut image: impl FnMut(&T) -> Result<T>) -> Result<T> {
    let (mut reached, mut frontier) = (start.clone(), start);
    while !frontier.is_empty() {
        frontier = image(&frontier)?.minus(&reached)?;
        reached = reached.join(&frontier)?;
    }
    Ok(reached)
}

/// Applies `step` until it changes nothing.
fn fixpoint<T: Set>(mut set: T, mut step: impl FnMut(&T) -> Result<T>) -> Result<T> {
    loop {
        let next = step(&set)?;
        if next == set {
            return Ok(set);
        }
        set = next;
    }
}

impl<S: Space> Labeller<'_, S> {
    /// Whether `property` holds at every initial point.
    pub(super) fn holds(&self, property: &Property) -> Result<bool> {
        let initial = self.space.initial();
        let has_one_initial_point =
            || !initial.is_empty() && self.space.pick(initial).point == *initial;
        // Every point is reachable, so two cases need no fixpoint: `AG φ` holds if φ holds at every
        // point, and from a single initial point `EF φ` holds if φ holds at some point.
        match property {
            Property::ForAll(None, path) if let Path::Globally(part) = &**path => {
                Ok(self.failing(part)?.is_empty())
            }
            Property::Exists(None, path)
                if let Path::Until(stay, goal) = &**path
                    && stay.is_true()
                    && has_one_initial_point() =>
            {
                Ok(!self.holding(goal)?.is_empty())
            }
            _ => Ok(initial.minus(&self.holding(property)?)?.is_empty()),
        }
    }

    fn none(&self) -> Result<S::Set> {
        self.complement(self.space.all())
    }

    fn complement(&self, set: &S::Set) -> Result<S::Set> {
        self.space.all().minus(set)
    }

    /// The points at which `property` is false.
    pub(super) fn failing(&self, property: &Property) -> Result<S::Set> {
        self.complement(&self.holding(property)?)
    }

    /// The points at which `property` is true.
    pub(super) fn holding(&self, property: &Property) -> Result<S::Set> {
        let (space, all) = (self.space, self.space.all());
        with_stack_room(|| match property {
            Property::State(condition) => space.satisfying(condition),
            Property::Not(part) => self.failing(part),
            Property::And(parts) => {
                parts.iter().try_fold(all.clone(), |set, part| set.meet(&self.holding(part)?))
            }
            Property::Or(parts) => {
                parts.iter().try_fold(self.none()?, |set, part| set.join(&self.holding(part)?))
            }
            Property::Exists(index, path) => {
                self.exists_path(index.as_ref(), &self.fulfilments(path)?)
            }
            Property::ForAll(index, path) => {
                self.complement(&self.exists_path(index.as_ref(), &self.violations(path)?)?)
            }
            Property::Forces(group, path) => self.forced(&space.choices(group)?, path),
            Property::Knows(knowers, part) => {
                self.complement(&self.considers_possible(knowers, &self.failing(part)?)?)
            }
            Property::Ought(agent, part) => {
                // The agent is green where it behaves correctly, and red elsewhere. `O φ` says that
                // φ holds at all green points, so it has the same value everywhere.
                let green_violations =
                    self.failing(part)?.minus(&space.satisfying(&Condition::Red(*agent))?)?;
                if green_violations.is_empty() { Ok(all.clone()) } else { self.none() }
            }
        })
    }

    /// The patterns such that a run satisfies `path` if and only if it matches one of them.
    pub(super) fn fulfilments(&self, path: &Path) -> Result<Vec<PathPattern<S::Set>>> {
        Ok(vec![match path {
            Path::Next(part) => PathPattern::Next(self.holding(part)?),
            Path::Globally(part) => PathPattern::Globally(self.holding(part)?),
            Path::Until(stay, goal) => PathPattern::Until(self.holding(stay)?, self.holding(goal)?),
        }])
    }

    /// The patterns such that a run falsifies `path` if and only if it matches one of them.
    pub(super) fn violations(&self, path: &Path) -> Result<Vec<PathPattern<S::Set>>> {
        Ok(match path {
            Path::Next(part) => vec![PathPattern::Next(self.failing(part)?)],
            Path::Globally(part) => {
                vec![PathPattern::Until(self.space.all().clone(), self.failing(part)?)]
            }
            Path::Until(stay, goal) => {
                // Either `stay` fails before `goal` has held, or `goal` never holds.
                let not_goal = self.failing(goal)?;
                vec![
                    PathPattern::Until(not_goal.clone(), not_goal.minus(&self.holding(stay)?)?),
                    PathPattern::Globally(not_goal),
                ]
            }
        })
    }

    /// The points from which some run matches one of `patterns`. Under an index, runs are maximal
    /// rather than infinite, so a run that ends in a dead end can also match `Globally`.
    fn exists_path(
        &self,
        index: Option<&Condition>,
        patterns: &[PathPattern<S::Set>],
    ) -> Result<S::Set> {
        let steps = &self.space.steps(index)?;
        patterns.iter().try_fold(self.none()?, |found, pattern| {
            found.join(&match pattern {
                PathPattern::Next(goal) => self.space.preimage(steps, goal)?,
                PathPattern::Until(within, goal) => {
                    self.exists_until(steps, within, goal.clone())?
                }
                PathPattern::Globally(within) if index.is_none() => {
                    self.exists_globally(steps, within)?
                }
                PathPattern::Globally(within) => self
                    .exists_globally(steps, within)?
                    .join(&self.exists_until(steps, within, self.dead_ends(steps, within)?)?)?,
            })
        })
    }

    /// The points of `set` that have no successor along `steps`.
    pub(super) fn dead_ends(&self, steps: &S::Steps, set: &S::Set) -> Result<S::Set> {
        set.minus(&self.space.preimage(steps, self.space.all())?)
    }

    /// `E(within U goal)`, by a backward search from `goal`.
    fn exists_until(&self, steps: &S::Steps, within: &S::Set, goal: S::Set) -> Result<S::Set> {
        closure(goal, |frontier| self.space.preimage(steps, frontier)?.meet(within))
    }

    /// `EG within`: the points from which an infinite, fair run stays in `within`. With fairness,
    /// this is the Emerson-Lei fixpoint, which keeps the points that can reach every fairness set
    /// without leaving the current approximation.
    pub(super) fn exists_globally(&self, steps: &S::Steps, within: &S::Set) -> Result<S::Set> {
        let fairness = self.space.fairness()?;
        fixpoint(within.clone(), |set| {
            if fairness.is_empty() {
                return set.meet(&self.space.preimage(steps, set)?);
            }
            fairness.iter().try_fold(set.clone(), |set, fair_set| {
                let reaching = self.exists_until(steps, &set, set.meet(fair_set)?)?;
                set.meet(&self.space.preimage(steps, &reaching)?)
            })
        })
    }

    /// The points from which a group can make every fair run satisfy `path`. The fixpoints are
    /// those of Busard, Pecheur, Qu and Raimondi, "Reasoning about Strategies under Partial
    /// Observability and Fairness Constraints".
    fn forced(&self, choices: &S::Choices, path: &Path) -> Result<S::Set> {
        let (all, none) = (self.space.all(), self.none()?);
        let forcing = |set: &S::Set| self.space.controllable_preimage(choices, set);
        let fairness = self.space.fairness()?;
        // The points from which the group can make each run either stay in `stay` until it reaches
        // `goal`, or stay there for ever and be unfair.
        let until = |stay: &S::Set, goal: &S::Set| {
            fixpoint(goal.clone(), |won| {
                let mut next = won.join(&stay.meet(&forcing(won)?)?)?;
                for fair_set in &fairness {
                    // Where the group can stay in `stay` and avoid this fairness set, for ever or
                    // until it reaches `won`.
                    let avoiding = fixpoint(stay.minus(fair_set)?, |set| {
                        set.meet(&forcing(&set.join(won)?)?)
                    })?;
                    next = next.join(&avoiding)?;
                }
                Ok(next)
            })
        };
        // Where the group can make every run unfair, it enforces any path formula vacuously.
        let unfair = if fairness.is_empty() { none } else { until(all, &none)? };
        let holding_or_unfair = |part| self.holding(part)?.join(&unfair);
        match path {
            Path::Next(part) => forcing(&holding_or_unfair(part)?),
            Path::Globally(part) => {
                fixpoint(holding_or_unfair(part)?, |set| set.meet(&forcing(set)?))
            }
            Path::Until(stay, goal) => until(&self.holding(stay)?, &holding_or_unfair(goal)?),
        }
    }

    /// The points at which `knowers` consider some point of `set` possible. This is the dual of
    /// knowledge.
    fn considers_possible(&self, knowers: &Knowers, set: &S::Set) -> Result<S::Set> {
        let none = self.none()?;
        let by_anyone = |set: &S::Set| {
            knowers.observers.iter().try_fold(none.clone(), |found, observer| {
                found.join(&self.space.indistinguishable(observer, set)?)
            })
        };
        if knowers.is_common { closure(by_anyone(set)?, by_anyone) } else { by_anyone(set) }
    }
}

/// A path formula whose operands have been evaluated to sets of points.
pub(super) enum PathPattern<T> {
    /// The second point of the run is in the set.
    Next(T),
    /// The run stays in the first set until it reaches the second.
    Until(T, T),
    /// The run never leaves the set.
    Globally(T),
}
