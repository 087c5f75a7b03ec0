//! The points at which a formula holds, by fixpoints.

use super::model::Condition;
use super::property::{Knowers, Path, Property};
use super::space::{Set, Space};
use crate::error::Result;
use crate::source::deeper;

/// Labels the points of a space. Its unfair points must have been deleted before formulas are read.
pub(super) struct Labeller<'a, S>(pub &'a S);

/// The points that `spread` leads to from `start`, in any number of moves.
pub(super) fn closure<T: Set>(start: T, mut spread: impl FnMut(&T) -> Result<T>) -> Result<T> {
    let (mut reached, mut frontier) = (start.clone(), start);
    while !frontier.is_empty() {
        frontier = spread(&frontier)?.minus(&reached)?;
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
    /// Whether it holds at each initial point.
    pub(super) fn holds(&self, property: &Property) -> Result<bool> {
        let initial = self.0.initial();
        let is_single = || !initial.is_empty() && self.0.pick(initial).0 == *initial;
        // Each point can be reached, which spares these two their fixpoints.
        match property {
            Property::Always(None, path) if let Path::Globally(part) = &**path => {
                Ok(self.failing(part)?.is_empty())
            }
            Property::Exists(None, path)
                if let Path::Until(stay, goal) = &**path
                    && stay.is_true()
                    && is_single() =>
            {
                Ok(!self.holding(goal)?.is_empty())
            }
            _ => Ok(initial.minus(&self.holding(property)?)?.is_empty()),
        }
    }

    fn not(&self, set: &S::Set) -> Result<S::Set> {
        self.0.all().minus(set)
    }

    pub(super) fn failing(&self, property: &Property) -> Result<S::Set> {
        self.not(&self.holding(property)?)
    }

    pub(super) fn holding(&self, property: &Property) -> Result<S::Set> {
        let (space, all) = (self.0, self.0.all());
        deeper(|| match property {
            Property::State(condition) => space.satisfying(condition),
            Property::Not(part) => self.failing(part),
            Property::And(parts) => {
                parts.iter().try_fold(all.clone(), |set, part| set.meet(&self.holding(part)?))
            }
            Property::Or(parts) => {
                parts.iter().try_fold(self.not(all)?, |set, part| set.join(&self.holding(part)?))
            }
            Property::Exists(index, path) => {
                self.possible(index.as_ref(), &self.fulfilments(path)?)
            }
            Property::Always(index, path) => {
                self.not(&self.possible(index.as_ref(), &self.violations(path)?)?)
            }
            Property::Forces(group, path) => self.forced(&space.choices(group)?, path),
            Property::Knows(knowers, part) => {
                self.not(&self.suspected(knowers, &self.failing(part)?)?)
            }
            Property::Ought(agent, part) => {
                let green_faults =
                    self.failing(part)?.minus(&space.satisfying(&Condition::Red(*agent))?)?;
                if green_faults.is_empty() { Ok(all.clone()) } else { self.not(all) }
            }
        })
    }

    /// The ways in which a run can satisfy `path`.
    pub(super) fn fulfilments(&self, path: &Path) -> Result<Vec<Course<S::Set>>> {
        Ok(vec![match path {
            Path::Next(part) => Course::Next(self.holding(part)?),
            Path::Globally(part) => Course::Stay(self.holding(part)?),
            Path::Until(stay, goal) => Course::Reach(self.holding(stay)?, self.holding(goal)?),
        }])
    }

    /// The ways in which a run can falsify `path`.
    pub(super) fn violations(&self, path: &Path) -> Result<Vec<Course<S::Set>>> {
        Ok(match path {
            Path::Next(part) => vec![Course::Next(self.failing(part)?)],
            Path::Globally(part) => vec![Course::Reach(self.0.all().clone(), self.failing(part)?)],
            Path::Until(stay, goal) => {
                let short = self.failing(goal)?;
                vec![
                    Course::Reach(short.clone(), short.minus(&self.holding(stay)?)?),
                    Course::Stay(short),
                ]
            }
        })
    }

    /// The points from which a run takes one of these courses.
    fn possible(&self, index: Option<&Condition>, courses: &[Course<S::Set>]) -> Result<S::Set> {
        let steps = &self.0.steps(index)?;
        courses.iter().try_fold(self.not(self.0.all())?, |found, course| {
            found.join(&match course {
                Course::Next(goal) => self.0.before(steps, goal)?,
                Course::Reach(within, goal) => self.reaching(steps, within, goal.clone())?,
                Course::Stay(within) if index.is_none() => self.lasting(steps, within)?,
                Course::Stay(within) => self.lasting(steps, within)?.join(&self.reaching(
                    steps,
                    within,
                    self.stuck(steps, within)?,
                )?)?,
            })
        })
    }

    /// The points of `set` without a step.
    pub(super) fn stuck(&self, steps: &S::Steps, set: &S::Set) -> Result<S::Set> {
        set.minus(&self.0.before(steps, self.0.all())?)
    }

    fn reaching(&self, steps: &S::Steps, within: &S::Set, goal: S::Set) -> Result<S::Set> {
        closure(goal, |frontier| self.0.before(steps, frontier)?.meet(within))
    }

    /// The points from which an infinite, fair run stays `within`.
    pub(super) fn lasting(&self, steps: &S::Steps, within: &S::Set) -> Result<S::Set> {
        let fairness = self.0.fairness()?;
        fixpoint(within.clone(), |set| {
            if fairness.is_empty() {
                return set.meet(&self.0.before(steps, set)?);
            }
            fairness.iter().try_fold(set.clone(), |set, wanted| {
                let reaching = self.reaching(steps, &set, set.meet(wanted)?)?;
                set.meet(&self.0.before(steps, &reaching)?)
            })
        })
    }

    /// The points from which a group can make every fair run satisfy `path`. The fixpoints are those
    /// of Busard, Pecheur, Qu and Raimondi, "Reasoning about Strategies under Partial Observability
    /// and Fairness Constraints".
    fn forced(&self, choices: &S::Choices, path: &Path) -> Result<S::Set> {
        let (all, none) = (self.0.all(), self.not(self.0.all())?);
        let forcing = |set: &S::Set| self.0.forcing(choices, set);
        let fairness = self.0.fairness()?;
        // Each run stays in `stay` until it reaches `goal`, or stays there for ever and is unfair.
        let until = |stay: &S::Set, goal: &S::Set| {
            fixpoint(goal.clone(), |won| {
                let mut next = won.join(&stay.meet(&forcing(won)?)?)?;
                for wanted in &fairness {
                    let avoiding =
                        fixpoint(stay.minus(wanted)?, |set| set.meet(&forcing(&set.join(won)?)?))?;
                    next = next.join(&avoiding)?;
                }
                Ok(next)
            })
        };
        let unfair = if fairness.is_empty() { none } else { until(all, &none)? };
        let holding = |part| self.holding(part)?.join(&unfair);
        match path {
            Path::Next(part) => forcing(&holding(part)?),
            Path::Globally(part) => fixpoint(holding(part)?, |set| set.meet(&forcing(set)?)),
            Path::Until(stay, goal) => until(&self.holding(stay)?, &holding(goal)?),
        }
    }

    /// The points at which `knowers` cannot rule out all of `set`.
    fn suspected(&self, knowers: &Knowers, set: &S::Set) -> Result<S::Set> {
        let none = self.not(self.0.all())?;
        let by_anyone = |set: &S::Set| {
            knowers
                .observers
                .iter()
                .try_fold(none.clone(), |found, observer| found.join(&self.0.alike(observer, set)?))
        };
        if knowers.is_common { closure(by_anyone(set)?, by_anyone) } else { by_anyone(set) }
    }
}

/// What a run can do, in terms of sets of points.
pub(super) enum Course<T> {
    Next(T),
    /// Stay in the first set until it is in the second.
    Reach(T, T),
    /// Stay in the set for good.
    Stay(T),
}
