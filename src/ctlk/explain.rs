//! Builds the evidence for a verdict of the engine `bdd`: a witness or counter-example run, and, if
//! the verdict depends on an agent not knowing something at the end of that run, a second run that
//! the agent cannot distinguish from it.
//!
//! A finite run comes from a breadth-first search that keeps its layers, and then picks one point
//! from each layer, going backwards. An infinite run is a lasso whose cycle visits every fairness
//! set, as in Clarke, Grumberg, McMillan and Zhao, "Efficient generation of counterexamples and
//! witnesses in symbolic model checking". Each run is replayed by `rules` before it is returned.
//!
//! A *point* is a world of the Kripke structure (a `Space`): a state or, with recall, a class of
//! runs. The *index* of a temporal operator, as in `AG{Ann.Action = look}`, restricts it to the
//! steps whose joint action satisfies that condition.

use itertools::Itertools;

use super::label::{Labeller, PathPattern};
use super::model::{Condition, Connective};
use super::property::{Observer, Path, Property, Recall};
use super::rules::{Evidence, Run};
use super::space::{Set, Space};
use crate::error::{Error, Result};
use crate::source::with_stack_room;

/// A run as a sequence of points, each given as a singleton set.
struct Walk<T> {
    points: Vec<T>,
    /// For a lasso, the index of the point that follows the last one.
    back_to: Option<usize>,
}

impl<T> From<Vec<T>> for Walk<T> {
    fn from(points: Vec<T>) -> Self {
        Walk { points, back_to: None }
    }
}

pub(super) struct Explainer<'a, S> {
    pub space: &'a S,
    pub recall: Recall,
}

impl<S: Space> Explainer<'_, S> {
    fn labeller(&self) -> Labeller<'_, S> {
        Labeller { space: self.space }
    }

    /// The evidence that `property` has the truth value `holds`, if a single run can show that.
    pub(super) fn evidence(&self, property: &Property, holds: bool) -> Result<Option<Evidence>> {
        let (space, labeller) = (self.space, self.labeller());
        // The run must match one of `patterns`. `at_end` has the subformulas that are searched, at
        // its last point, for something that an agent does not know.
        let (index, patterns, at_end) = match (property, holds) {
            _ if space.initial().is_empty() => return Ok(None),
            (Property::Exists(index, path), true) => {
                (index.as_ref(), labeller.fulfilments(path)?, vec![last_part(path)])
            }
            (Property::ForAll(index, path), false) => {
                (index.as_ref(), labeller.violations(path)?, refutable_parts(path))
            }
            (Property::Not(part), false) if let Property::Exists(index, path) = &**part => {
                (index.as_ref(), labeller.fulfilments(path)?, vec![last_part(path)])
            }
            // Any other false formula fails at an initial point, so the shortest run has no step.
            (_, false) => (
                None,
                vec![PathPattern::Until(space.all().clone(), labeller.failing(property)?)],
                vec![property],
            ),
            (_, true) => return Ok(None),
        };
        let steps = space.steps(index)?;
        let mut walks = patterns
            .iter()
            .filter_map(|pattern| self.follow(&steps, pattern, index.is_some()).transpose());
        let walk = walks.next().expect("a verdict has a run that shows it")?;
        let run = self.run(&walk, |_| &steps)?;
        let end = walk.points.last().expect("a run has a point");
        let mut ignorances = at_end.iter().filter_map(|part| self.ignorance(part, end).transpose());
        let confusion = match ignorances.next().transpose()? {
            Some((observer, refuting)) => {
                Some((observer.clone(), self.confusion(observer, &refuting, &walk.points, &run)?))
            }
            None => None,
        };
        let evidence = Evidence { run, confusion };
        assert!(
            space.model().validates(&evidence, index, self.recall),
            "a trace breaks the model's rules"
        );
        Ok(Some(evidence))
    }

    /// A run from an initial point that matches `pattern`, if there is one. With `may_end`, which
    /// is set for an indexed operator, a run that ends where none of `steps` is possible can match
    /// `Globally`.
    fn follow(
        &self,
        steps: &S::Steps,
        pattern: &PathPattern<S::Set>,
        may_end: bool,
    ) -> Result<Option<Walk<S::Set>>> {
        let (space, initial) = (self.space, self.space.initial());
        match pattern {
            PathPattern::Next(goal) => {
                let ends = space.image(steps, initial)?.meet(goal)?;
                if ends.is_empty() {
                    return Ok(None);
                }
                Ok(Some(self.retrace(vec![initial.clone(), ends], |_| steps)?.into()))
            }
            PathPattern::Until(within, goal) => {
                Ok(self.shortest(steps, initial, within, goal)?.ok().map(Walk::from))
            }
            PathPattern::Globally(within) => {
                let region = self.labeller().exists_globally(steps, within)?;
                let starts = initial.meet(&region)?;
                if !starts.is_empty() {
                    return self.lasso(steps, &starts, &region).map(Some);
                }
                if !may_end {
                    return Ok(None);
                }
                let dead_ends = self.labeller().dead_ends(steps, within)?;
                Ok(self.shortest(steps, initial, within, &dead_ends)?.ok().map(Walk::from))
            }
        }
    }

    /// A shortest path from `starts` through `within` to `goal`. If there is none, the inner `Err`
    /// has the last layer of the search: the points of `within` that are farthest from `starts`.
    fn shortest(
        &self,
        steps: &S::Steps,
        starts: &S::Set,
        within: &S::Set,
        goal: &S::Set,
    ) -> Result<Result<Vec<S::Set>, S::Set>> {
        let (mut layers, mut frontier, mut reached) = (Vec::new(), starts.clone(), starts.clone());
        loop {
            let ends = frontier.meet(goal)?;
            if !ends.is_empty() {
                layers.push(ends);
                return self.retrace(layers, |_| steps).map(Ok);
            }
            let layer = frontier.meet(within)?;
            frontier = self.space.image(steps, &layer)?.minus(&reached)?;
            reached = reached.join(&frontier)?;
            if frontier.meet(&within.join(goal)?)?.is_empty() {
                return Ok(Err(layer));
            }
            layers.push(layer);
        }
    }

    /// Narrows the layers of a forward search to a path, by picking one point from each, last layer
    /// first. Every point of a layer must have a predecessor in the layer before. `steps(i)` gives
    /// the steps that are allowed from layer `i`.
    fn retrace<'s>(
        &self,
        mut layers: Vec<S::Set>,
        steps: impl Fn(usize) -> &'s S::Steps,
    ) -> Result<Vec<S::Set>>
    where
        S::Steps: 's,
    {
        for time in (0..layers.len()).rev() {
            if let Some(later) = layers.get(time + 1) {
                layers[time] = self.space.preimage(steps(time), later)?.meet(&layers[time])?;
            }
            layers[time] = self.space.pick(&layers[time]).point;
        }
        Ok(layers)
    }

    /// A fair lasso that starts in `starts` and stays in `region`, which must be the result of
    /// `exists_globally`.
    ///
    /// From an anchor point, the search visits each fairness set in turn and then tries to return
    /// to the anchor. If it cannot, it has left the anchor's strongly connected component, and it
    /// starts again from an anchor in a later component. There are finitely many components, so
    /// this ends.
    fn lasso(&self, steps: &S::Steps, starts: &S::Set, region: &S::Set) -> Result<Walk<S::Set>> {
        let space = self.space;
        let path = |from: &S::Set, to: &S::Set| {
            Ok::<_, Error>(
                self.shortest(steps, from, region, to)?
                    .ok()
                    .expect("a fair run starts at each point of the region"),
            )
        };
        let mut anchor = space.pick(starts).point;
        loop {
            let mut cycle = vec![anchor.clone()];
            for fair_set in &space.fairness()? {
                let from = cycle.pop().expect("the anchor at least is there");
                cycle.extend(path(&from, &fair_set.meet(region)?)?);
            }
            let onward = space.image(steps, &cycle[cycle.len() - 1])?.meet(region)?;
            match self.shortest(steps, &onward, region, &anchor)? {
                Err(farthest) => anchor = space.pick(&farthest).point,
                Ok(mut back) => {
                    let mut stem = path(starts, &anchor)?;
                    // Both paths end at the anchor, which `cycle` already has.
                    stem.pop();
                    back.pop();
                    return Ok(Walk {
                        back_to: Some(stem.len()),
                        points: [stem, cycle, back].concat(),
                    });
                }
            }
        }
    }

    /// Turns a walk into states and joint actions. `steps(i)` gives the steps that are allowed from
    /// its point `i`.
    fn run<'s>(&self, walk: &Walk<S::Set>, steps: impl Fn(usize) -> &'s S::Steps) -> Result<Run>
    where
        S::Steps: 's,
    {
        let pairs =
            walk.points.iter().chain(walk.back_to.map(|start| &walk.points[start])).tuple_windows();
        Ok(Run {
            states: walk.points.iter().map(|point| self.space.pick(point).state).collect(),
            actions: pairs
                .enumerate()
                .map(|(time, (from, to))| self.space.joint_action(steps(time), from, to))
                .try_collect()?,
            back_to: walk.back_to,
        })
    }

    /// Looks through the Boolean connectives of `property` for a knowledge operator that is false
    /// at `point`, and so contributes to the value of `property` there. Returns the observer who
    /// does not know, and the points that it considers possible at which the operand is false.
    fn ignorance<'p>(
        &self,
        property: &'p Property,
        point: &S::Set,
    ) -> Result<Option<(&'p Observer, S::Set)>> {
        let labeller = self.labeller();
        let value = |part| Ok::<_, Error>(point.minus(&labeller.holding(part)?)?.is_empty());
        match property {
            Property::Not(part) => return with_stack_room(|| self.ignorance(part, point)),
            Property::And(parts) | Property::Or(parts) => {
                let whole = value(property)?;
                for part in parts {
                    // Only an operand with the value of the whole can be a reason for it.
                    if value(part)? == whole
                        && let Some(found) = with_stack_room(|| self.ignorance(part, point))?
                    {
                        return Ok(Some(found));
                    }
                }
            }
            Property::Knows(knowers, part) => {
                let failing = labeller.failing(part)?;
                for observer in &knowers.observers {
                    let refuting = self.space.indistinguishable(observer, point)?.meet(&failing)?;
                    if !refuting.is_empty() {
                        return Ok(Some((observer, refuting)));
                    }
                }
            }
            _ => {}
        }
        Ok(None)
    }

    /// A run that ends in `refuting` and that `observer` cannot distinguish from `run`, whose
    /// points are `points`. Without recall only the last states must look alike, so any shortest
    /// run will do. With recall the runs must look alike at every step.
    fn confusion(
        &self,
        observer: &Observer,
        refuting: &S::Set,
        points: &[S::Set],
        run: &Run,
    ) -> Result<Run> {
        let (space, any) = (self.space, self.space.steps(None)?);
        if self.recall == Recall::None {
            let found = self.shortest(&any, space.initial(), space.all(), refuting)?;
            return self.run(&found.ok().expect("each point can be reached").into(), |_| &any);
        }
        let exactly = |actions: &Vec<usize>| {
            let each = actions
                .iter()
                .enumerate()
                .map(|(agent, &action)| Condition::Does { agent, action });
            space.steps(Some(&Condition::joined(Connective::And, each)))
        };
        // If actions are recalled, the other run must take the same ones. Otherwise it may take
        // any.
        let same_actions: Vec<_> = match self.recall {
            Recall::Actions => run.actions.iter().map(exactly).try_collect()?,
            _ => Vec::new(),
        };
        let steps = |time: usize| same_actions.get(time).unwrap_or(&any);
        // Each layer has the points that are reached by runs that have looked like `run` so far.
        let (mut layers, mut possible) = (Vec::new(), space.initial().clone());
        for (time, point) in points[..points.len() - 1].iter().enumerate() {
            layers.push(space.indistinguishable(observer, point)?.meet(&possible)?);
            possible = space.image(steps(time), &layers[time])?;
        }
        layers.push(possible.meet(refuting)?);
        self.run(&self.retrace(layers, steps)?.into(), steps)
    }
}

/// The operands of `path` that can be false at the end of a counter-example.
fn refutable_parts(path: &Path) -> Vec<&Property> {
    match path {
        Path::Until(stay, goal) => vec![goal, stay],
        _ => vec![last_part(path)],
    }
}

/// The operand of `path` that is evaluated at the end of a run.
fn last_part(path: &Path) -> &Property {
    match path {
        Path::Next(part) | Path::Globally(part) | Path::Until(_, part) => part,
    }
}
