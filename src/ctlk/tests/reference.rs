//! The reference implementation of the logic, which evaluates formulas from their definitions on an
//! explicit graph. With recall, a point is a state together with the history that led to it.
//!
//! The *index* of a temporal operator, as in `AG{Ann.Action = look}`, restricts it to the steps
//! whose joint action satisfies that condition. A *choice* of a group is an action for each of its
//! members.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::ctlk::model::{JointAction, Model, State};
use crate::ctlk::property::{Index, Observer, Path, Property, Recall};

/// The number of steps of history that a point records. Knowledge is exact up to this time, and at
/// all times in a model in which nothing changes later.
pub(super) const HORIZON: usize = 3;

type Set = BTreeSet<usize>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Point {
    state: State,
    /// The earlier states and joint actions.
    past: Vec<(State, JointAction)>,
}

pub(super) struct Reference<'a> {
    model: &'a Model,
    recall: Recall,
    points: IndexSet<Point>,
    /// For each point, its joint actions with the points to which they lead.
    steps: Vec<Vec<(JointAction, usize)>>,
    pub initial: Set,
    /// All points. After `keep_fair`, only those from which a fair run starts.
    all: Set,
    fairness: Vec<Set>,
}

fn successors(model: &Model, state: &State) -> Vec<(JointAction, State)> {
    let joint =
        (0..model.agents.len()).map(|agent| model.enabled(agent, state)).multi_cartesian_product();
    let after = |actions: JointAction| {
        let blocks = model.agents.iter().flat_map(|agent| &agent.evolution);
        let outcomes =
            blocks.map(|block| model.outcomes(block, state, &actions)).multi_cartesian_product();
        // The blocks of variables that are updated together are in the order of the variables, so
        // their outcomes concatenate to a state.
        outcomes.map(|parts| (actions.clone(), parts.concat())).collect_vec()
    };
    joint.flat_map(after).unique().collect()
}

fn fixpoint(start: Set, step: impl Fn(&Set) -> Set) -> Set {
    let next = step(&start);
    if next == start { start } else { fixpoint(next, step) }
}

impl<'a> Reference<'a> {
    /// Explores the model. Returns `None` if there are more than `max_points` points.
    pub(super) fn new(
        model: &'a Model,
        recall: Recall,
        max_points: usize,
    ) -> Option<Reference<'a>> {
        let values = model
            .variables
            .iter()
            .map(|variable| (0..variable.domain.size()).map(|code| variable.domain.value(code)));
        let starts = values
            .multi_cartesian_product()
            .filter(|state| model.holds(&model.initial, state, &[]));
        let mut points: IndexSet<_> =
            starts.map(|state| Point { state, past: Vec::new() }).collect();
        let (initial, mut steps) = ((0..points.len()).collect(), Vec::new());
        // Breadth-first search: the points that have no entry in `steps` yet are the queue.
        while let Some(point) = points.get_index(steps.len()).cloned() {
            let step = |(actions, state): (JointAction, State)| {
                let now = (recall != Recall::None && point.past.len() < HORIZON)
                    .then(|| (point.state.clone(), actions.clone()));
                (
                    actions,
                    points
                        .insert_full(Point {
                            state,
                            past: point.past.iter().cloned().chain(now).collect(),
                        })
                        .0,
                )
            };
            steps.push(successors(model, &point.state).into_iter().map(step).collect());
            if points.len() > max_points {
                return None;
            }
        }
        Some(Reference {
            model,
            recall,
            all: (0..points.len()).collect(),
            points,
            steps,
            initial,
            fairness: Vec::new(),
        })
    }

    pub(super) fn states(&self) -> usize {
        self.points.iter().map(|point| &point.state).unique().count()
    }

    pub(super) fn has_deadlock(&self) -> bool {
        self.steps.iter().any(Vec::is_empty)
    }

    pub(super) fn keep_fair(&mut self, modal: &[Property]) {
        let meeting =
            |it| self.such_that(|point| self.model.holds(it, &self.points[point].state, &[]));
        let modal = modal.iter().map(|property| self.holding(property));
        self.fairness = self.model.fairness.iter().map(meeting).chain(modal).collect();
        if !self.fairness.is_empty() {
            self.all = self.fair_globally(&None, &self.all);
            self.initial = &self.initial & &self.all;
        }
    }

    fn such_that(&self, test: impl Fn(usize) -> bool) -> Set {
        self.all.iter().copied().filter(|&point| test(point)).collect()
    }

    /// The successors of `point` along the steps that satisfy `index`.
    fn next(&self, index: &Index, point: usize) -> Set {
        let counts = |actions: &JointAction| {
            index.as_ref().is_none_or(|index| self.model.holds(index, &[], actions))
        };
        self.steps[point]
            .iter()
            .filter(|(actions, to)| counts(actions) && self.all.contains(to))
            .map(|step| step.1)
            .collect()
    }

    fn preimage(&self, index: &Index, set: &Set) -> Set {
        self.such_that(|point| !self.next(index, point).is_disjoint(set))
    }

    fn until(&self, index: &Index, stay: &Set, goal: &Set) -> Set {
        fixpoint(goal.clone(), |set| goal | &(stay & &self.preimage(index, set)))
    }

    /// The points from which a path inside `within` reaches a cycle inside `within` that meets
    /// every fairness condition.
    fn fair_globally(&self, index: &Index, within: &Set) -> Set {
        let next =
            (0..self.points.len()).map(|point| &self.next(index, point) & within).collect_vec();
        let reach = |point: usize| {
            fixpoint(next[point].clone(), |set| {
                set.iter().flat_map(|&from| &next[from]).chain(set).copied().collect()
            })
        };
        let reach = (0..self.points.len()).map(reach).collect_vec();
        let is_on_fair_cycle = |point: usize| {
            let component =
                reach[point].iter().filter(|&&other| reach[other].contains(&point)).collect_vec();
            let is_met = |fair_set: &Set| component.iter().any(|other| fair_set.contains(other));
            !component.is_empty() && self.fairness.iter().all(is_met)
        };
        self.until(index, within, &(&self.such_that(is_on_fair_cycle) & within))
    }

    /// `EG within`. With an index, a run that ends for lack of a step counts too.
    fn globally(&self, index: &Index, within: &Set) -> Set {
        let ends = self.such_that(|point| index.is_some() && self.next(index, point).is_empty());
        &self.fair_globally(index, within) | &self.until(index, within, &(&ends & within))
    }

    /// The points at which `group` has a choice whose successors in `all` lie in `set`.
    fn controllable_preimage(&self, group: &[usize], set: &Set) -> Set {
        self.such_that(|point| {
            let steps = &self.steps[point];
            let agree =
                |a: &JointAction, b: &JointAction| group.iter().all(|&agent| a[agent] == b[agent]);
            steps.iter().any(|(choice, _)| {
                steps.iter().all(|(actions, to)| {
                    !agree(choice, actions) || set.contains(to) || !self.all.contains(to)
                })
            })
        })
    }

    /// The points from which the agents outside `group` can force the run to stay in `within` until
    /// it reaches `goal`, or to stay there for ever and be fair. This is a generalised Büchi game.
    fn unavoidable(&self, group: &[usize], within: &Set, goal: &Set) -> Set {
        let preimage = |set: &Set| within - &self.controllable_preimage(group, &(&self.all - set));
        fixpoint(within | goal, |safe| {
            self.fairness.iter().fold(safe.clone(), |kept, fair_set| {
                let target = goal | &(&(safe & fair_set) & &preimage(safe));
                &kept & &fixpoint(target, |set| set | &preimage(set))
            })
        })
    }

    /// The points from which the agents outside `group` can force a fair run that falsifies `path`.
    fn spoiled(&self, group: &[usize], path: &Path) -> Set {
        let fair = self.unavoidable(group, &self.all, &Set::new());
        let preimage =
            |set: &Set| &self.all - &self.controllable_preimage(group, &(&self.all - set));
        match path {
            Path::Next(part) => preimage(&(&self.failing(part) & &fair)),
            Path::Globally(part) => {
                fixpoint(&self.failing(part) & &fair, |set| set | &preimage(set))
            }
            Path::Until(stay, goal) => {
                let not_goal = self.failing(goal);
                self.unavoidable(group, &not_goal, &(&(&not_goal & &self.failing(stay)) & &fair))
            }
        }
    }

    /// The points that one of `observers` cannot distinguish from some point of `set`.
    fn considers_possible(&self, observers: &[Observer], set: &Set) -> Set {
        // What the observer sees now, and what it recalls of each earlier step.
        let observation = |observer: &Observer, point: usize| {
            let sees = |variable: &usize| {
                observer
                    .agents
                    .iter()
                    .any(|&agent| self.model.agents[agent].sees.contains(variable))
            };
            let seen = |state: &State| {
                (0..state.len()).filter(sees).map(|variable| state[variable]).collect_vec()
            };
            let Point { state, past } = &self.points[point];
            (
                seen(state),
                past.iter()
                    .map(|(state, actions)| {
                        (seen(state), (self.recall == Recall::Actions).then_some(actions))
                    })
                    .collect_vec(),
            )
        };
        let by = |observer| {
            let observations: BTreeSet<_> =
                set.iter().map(|&point| observation(observer, point)).collect();
            self.such_that(|point| observations.contains(&observation(observer, point)))
        };
        observers.iter().flat_map(by).collect()
    }

    fn failing(&self, property: &Property) -> Set {
        &self.all - &self.holding(property)
    }

    pub(super) fn holding(&self, property: &Property) -> Set {
        let all = &self.all;
        match property {
            Property::State(condition) => {
                self.such_that(|point| self.model.holds(condition, &self.points[point].state, &[]))
            }
            Property::Not(part) => self.failing(part),
            Property::And(parts) => {
                all - &parts.iter().flat_map(|part| self.failing(part)).collect()
            }
            Property::Or(parts) => parts.iter().flat_map(|part| self.holding(part)).collect(),
            Property::Exists(index, path) => match &**path {
                Path::Next(part) => self.preimage(index, &self.holding(part)),
                Path::Globally(part) => self.globally(index, &self.holding(part)),
                Path::Until(stay, goal) => {
                    self.until(index, &self.holding(stay), &self.holding(goal))
                }
            },
            Property::ForAll(index, path) => {
                all - &match &**path {
                    Path::Next(part) => self.preimage(index, &self.failing(part)),
                    Path::Globally(part) => self.until(index, all, &self.failing(part)),
                    Path::Until(stay, goal) => {
                        let not_goal = self.failing(goal);
                        &self.until(index, &not_goal, &(&self.failing(stay) & &not_goal))
                            | &self.globally(index, &not_goal)
                    }
                }
            }
            Property::Forces(group, path) if !self.fairness.is_empty() => {
                all - &self.spoiled(group, path)
            }
            Property::Forces(group, path) => match &**path {
                Path::Next(part) => self.controllable_preimage(group, &self.holding(part)),
                Path::Globally(part) => fixpoint(self.holding(part), |set| {
                    set & &self.controllable_preimage(group, set)
                }),
                Path::Until(stay, goal) => {
                    let stay = self.holding(stay);
                    fixpoint(self.holding(goal), |set| {
                        set | &(&stay & &self.controllable_preimage(group, set))
                    })
                }
            },
            Property::Knows(knowers, part) => {
                let once = self.considers_possible(&knowers.observers, &self.failing(part));
                all - &if knowers.is_common {
                    fixpoint(once, |set| self.considers_possible(&knowers.observers, set))
                } else {
                    once
                }
            }
            Property::Ought(agent, part) => {
                let is_red = |&point: &usize| {
                    self.model.holds(
                        &self.model.agents[*agent].red_states,
                        &self.points[point].state,
                        &[],
                    )
                };
                if self.failing(part).iter().all(is_red) { all.clone() } else { Set::new() }
            }
        }
    }

    /// The fewest steps from an initial point to one where `end` has `value`.
    pub(super) fn distance(&self, index: &Index, end: &Property, value: bool) -> Option<usize> {
        let goal = if value { self.holding(end) } else { self.failing(end) };
        let layers = std::iter::successors(Some(goal), |set| Some(self.preimage(index, set)));
        layers.take(self.points.len()).position(|set| !set.is_disjoint(&self.initial))
    }
}
