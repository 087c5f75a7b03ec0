//! The run that shows a verdict, and the run that an agent confuses with it.

use itertools::Itertools;

use super::label::{Course, Labeller};
use super::model::{Condition, Connective};
use super::property::{Observer, Path, Property, Recall};
use super::rules::{Evidence, Run};
use super::space::{Set, Space};
use crate::error::{Error, Result};
use crate::source::deeper;

/// A run as points, each a set of one.
struct Walk<T> {
    points: Vec<T>,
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
        Labeller(self.space)
    }

    /// Why `property` has the truth value `holds`, if one run can show that.
    pub(super) fn evidence(&self, property: &Property, holds: bool) -> Result<Option<Evidence>> {
        let (space, labeller) = (self.space, self.labeller());
        let (index, courses, last) = match (property, holds) {
            _ if space.initial().is_empty() => return Ok(None),
            (Property::Exists(index, path), true) => {
                (index.as_ref(), labeller.fulfilments(path)?, vec![last_part(path)])
            }
            (Property::Always(index, path), false) => {
                (index.as_ref(), labeller.violations(path)?, parts(path))
            }
            (Property::Not(part), false) if let Property::Exists(index, path) = &**part => {
                (index.as_ref(), labeller.fulfilments(path)?, vec![last_part(path)])
            }
            (_, false) => (
                None,
                vec![Course::Reach(space.all().clone(), labeller.failing(property)?)],
                vec![property],
            ),
            (_, true) => return Ok(None),
        };
        let steps = space.steps(index)?;
        let mut walks = courses
            .iter()
            .filter_map(|course| self.follow(&steps, course, index.is_some()).transpose());
        let walk = walks.next().expect("a verdict has a run that shows it")?;
        let run = self.run(&walk, |_| &steps)?;
        let end = walk.points.last().expect("a run has a point");
        let mut doubts = last.iter().filter_map(|part| self.doubt(part, end).transpose());
        let confusion = match doubts.next().transpose()? {
            Some((observer, wrong)) => {
                Some((observer.clone(), self.confusion(observer, &wrong, &walk.points, &run)?))
            }
            None => None,
        };
        let evidence = Evidence { run, confusion };
        assert!(
            space.model().bears_out(&evidence, index, self.recall),
            "a trace breaks the model's rules"
        );
        Ok(Some(evidence))
    }

    /// A run from an initial point that takes `course`. With an index it may end where it is stuck.
    fn follow(
        &self,
        steps: &S::Steps,
        course: &Course<S::Set>,
        may_end: bool,
    ) -> Result<Option<Walk<S::Set>>> {
        let (space, initial) = (self.space, self.space.initial());
        match course {
            Course::Next(goal) => {
                let ends = space.after(steps, initial)?.meet(goal)?;
                (!ends.is_empty())
                    .then(|| self.retrace(vec![initial.clone(), ends], |_| steps).map(Walk::from))
                    .transpose()
            }
            Course::Reach(within, goal) => {
                Ok(self.shortest(steps, initial, within, goal)?.ok().map(Walk::from))
            }
            Course::Stay(within) => {
                let lasting = self.labeller().lasting(steps, within)?;
                match initial.meet(&lasting)? {
                    starts if !starts.is_empty() => self.lasso(steps, &starts, &lasting).map(Some),
                    _ if may_end => self.follow(
                        steps,
                        &Course::Reach(within.clone(), self.labeller().stuck(steps, within)?),
                        false,
                    ),
                    _ => Ok(None),
                }
            }
        }
    }

    /// A shortest path from `starts` through `within` to `goal`, or else the points farthest away.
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
            frontier = self.space.after(steps, &layer)?.minus(&reached)?;
            reached = reached.join(&frontier)?;
            if frontier.meet(&within.join(goal)?)?.is_empty() {
                return Ok(Err(layer));
            }
            layers.push(layer);
        }
    }

    /// Picks a point of each layer, from the last. Each of them has a step from the layer before.
    fn retrace<'s>(
        &self,
        mut layers: Vec<S::Set>,
        steps: impl Fn(usize) -> &'s S::Steps,
    ) -> Result<Vec<S::Set>>
    where
        S::Steps: 's,
    {
        for place in (0..layers.len()).rev() {
            if let Some(later) = layers.get(place + 1) {
                layers[place] = self.space.before(steps(place), later)?.meet(&layers[place])?;
            }
            layers[place] = self.space.pick(&layers[place]).0;
        }
        Ok(layers)
    }

    /// Tours the fairness conditions from an anchor, and tries to come back. Where it cannot, the
    /// run has left the anchor's component for good, and a point farther on is tried.
    fn lasso(&self, steps: &S::Steps, starts: &S::Set, lasting: &S::Set) -> Result<Walk<S::Set>> {
        let space = self.space;
        let path = |from: &S::Set, to: &S::Set| {
            Ok::<_, Error>(
                self.shortest(steps, from, lasting, to)?
                    .ok()
                    .expect("each lasting point has a fair run"),
            )
        };
        let mut anchor = space.pick(starts).0;
        loop {
            let mut cycle = vec![anchor.clone()];
            for wanted in &space.fairness()? {
                let from = cycle.pop().expect("the anchor at least is there");
                cycle.extend(path(&from, &wanted.meet(lasting)?)?);
            }
            let onward = space.after(steps, &cycle[cycle.len() - 1])?.meet(lasting)?;
            match self.shortest(steps, &onward, lasting, &anchor)? {
                Err(farthest) => anchor = space.pick(&farthest).0,
                Ok(mut back) => {
                    let mut stem = path(starts, &anchor)?;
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

    fn run<'s>(&self, walk: &Walk<S::Set>, steps: impl Fn(usize) -> &'s S::Steps) -> Result<Run>
    where
        S::Steps: 's,
    {
        let pairs =
            walk.points.iter().chain(walk.back_to.map(|start| &walk.points[start])).tuple_windows();
        Ok(Run {
            states: walk.points.iter().map(|point| self.space.pick(point).1).collect(),
            actions: pairs
                .enumerate()
                .map(|(place, (from, to))| self.space.joint_action(steps(place), from, to))
                .try_collect()?,
            back_to: walk.back_to,
        })
    }

    /// An observer whose not knowing helps to give `property` its value at `point`, with the points
    /// that keep it from knowing.
    fn doubt<'p>(
        &self,
        property: &'p Property,
        point: &S::Set,
    ) -> Result<Option<(&'p Observer, S::Set)>> {
        let labeller = self.labeller();
        let value = |part| Ok::<_, Error>(point.minus(&labeller.holding(part)?)?.is_empty());
        match property {
            Property::Not(part) => return deeper(|| self.doubt(part, point)),
            Property::And(parts) | Property::Or(parts) => {
                let whole = value(property)?;
                for part in parts {
                    if value(part)? == whole
                        && let Some(found) = deeper(|| self.doubt(part, point))?
                    {
                        return Ok(Some(found));
                    }
                }
            }
            Property::Knows(knowers, part) => {
                let failing = labeller.failing(part)?;
                for observer in &knowers.observers {
                    let wrong = self.space.alike(observer, point)?.meet(&failing)?;
                    if !wrong.is_empty() {
                        return Ok(Some((observer, wrong)));
                    }
                }
            }
            _ => {}
        }
        Ok(None)
    }

    /// A run to one of `wrong` that `observer` cannot tell from `run`, which goes through `points`.
    fn confusion(
        &self,
        observer: &Observer,
        wrong: &S::Set,
        points: &[S::Set],
        run: &Run,
    ) -> Result<Run> {
        let (space, any) = (self.space, self.space.steps(None)?);
        if self.recall == Recall::None {
            let found = self.shortest(&any, space.initial(), space.all(), wrong)?;
            return self.run(&found.ok().expect("each point can be reached").into(), |_| &any);
        }
        let exactly = |actions: &Vec<usize>| {
            let each = actions
                .iter()
                .enumerate()
                .map(|(agent, &action)| Condition::Does { agent, action });
            space.steps(Some(&Condition::joined(Connective::And, each)))
        };
        let same: Vec<_> = run
            .actions
            .iter()
            .filter(|_| self.recall == Recall::Actions)
            .map(exactly)
            .try_collect()?;
        let steps = |place: usize| same.get(place).unwrap_or(&any);
        let (mut layers, mut possible) = (Vec::new(), space.initial().clone());
        for (place, point) in points[..points.len() - 1].iter().enumerate() {
            layers.push(space.alike(observer, point)?.meet(&possible)?);
            possible = space.after(steps(place), &layers[place])?;
        }
        layers.push(possible.meet(wrong)?);
        self.run(&self.retrace(layers, steps)?.into(), steps)
    }
}

/// The formulas that can make a run fail at its end.
fn parts(path: &Path) -> Vec<&Property> {
    match path {
        Path::Until(stay, goal) => vec![goal, stay],
        _ => vec![last_part(path)],
    }
}

/// The formula that decides the end of a run.
fn last_part(path: &Path) -> &Property {
    match path {
        Path::Next(part) | Path::Globally(part) | Path::Until(_, part) => part,
    }
}
