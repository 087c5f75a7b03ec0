//! Model checking under synchronous perfect recall.
//!
//! With recall, what an agent knows depends on the whole run so far, and there are infinitely many
//! runs. But one formula can distinguish only finitely many classes of them, and those classes are
//! the *points* of a finite Kripke structure. At first the points are the explicit states. Then,
//! for each *observer* in the formula (an agent, or a group under distributed knowledge), from the
//! innermost knowledge operators outward, a subset construction (`refine`) pairs each point with
//! the observer's *belief*: the set of points that it considers possible. Two points are
//! indistinguishable for an observer exactly if it has the same belief at both.
//!
//! A refinement only splits points and keeps their steps, so each subformula that the old points
//! decided has the same value on the new ones. The result is exact at any depth of nesting and
//! needs no bound on time, but each refinement can be exponential. `Recall::Actions` is
//! Definition 4 of Garanina, "Eleusis: perfect recall for inductive reasoning".

mod listing;
mod refine;

use std::borrow::Cow;
use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::model::{Condition, JointAction, Model};
use super::property::{Knowers, Observer, Property, Recall};
use super::space::{Picked, Set, Space};
use super::symbolic::Symbolic;
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::source::with_stack_room;
use crate::util::bits::BitSet;
pub(super) use listing::Listing;
use listing::{Catalogue, Step, Steps};
use refine::refine;

/// The maximum number of rounds of refinement for common knowledge, which is undecidable in general
/// under perfect recall. A round refines once for each member of the group, and the answer is exact
/// as soon as a round splits no point.
const MAX_ROUNDS: usize = 8;

/// The finite Kripke structure on which one formula is evaluated under perfect recall.
pub(super) struct Points<'a> {
    symbolic: &'a Symbolic<'a>,
    listing: &'a Listing,
    budget: &'a Budget,
    /// For each point, the number of its state in `listing`.
    states: Vec<u32>,
    steps: Cow<'a, Steps>,
    /// The reversed steps, built on first use, after all refinements.
    reversed: OnceCell<Steps>,
    initial: BitSet,
    all: BitSet,
    /// The beliefs of each observer, keyed by the observer's agents.
    beliefs: FxHashMap<Vec<usize>, Beliefs>,
}

/// An observer's belief at each point.
struct Beliefs {
    /// For each point, the number of the belief.
    numbers: Vec<u32>,
    /// The number of points just after these beliefs were computed. If later refinements have split
    /// points, the beliefs are valid only for the formulas that the earlier points decided.
    points: usize,
}

/// What a group can choose. A *choice* is an action for each of its members.
pub(super) struct Choices {
    /// For each joint action, the number of the group's choice within it.
    numbers: Vec<u32>,
    /// The points at which some choice leads only to states from which no fair run starts.
    unfair: BitSet,
}

/// Adds each knowledge operator of `property` to `strata[d]`, where `d` is the knowledge depth of
/// its operand. Returns the knowledge depth of `property`.
fn stratify<'p>(property: &'p Property, strata: &mut Vec<Vec<&'p Knowers>>) -> usize {
    let depth = property
        .parts()
        .into_iter()
        .map(|part| with_stack_room(|| stratify(part, strata)))
        .max()
        .unwrap_or(0);
    let Property::Knows(knowers, _) = property else { return depth };
    strata.resize_with(strata.len().max(depth + 1), Vec::new);
    strata[depth].push(knowers);
    depth + 1
}

impl<'a> Points<'a> {
    /// Refines the states of `listing` until the points decide every subformula of `property`.
    pub(super) fn new(
        symbolic: &'a Symbolic<'a>,
        listing: &'a Listing,
        property: &Property,
        recall: Recall,
        budget: &'a Budget,
    ) -> Result<Points<'a>> {
        let count = listing.states.len();
        let mut points = Points {
            symbolic,
            listing,
            budget,
            states: (0..count as u32).collect(),
            steps: Cow::Borrowed(&listing.steps),
            reversed: OnceCell::new(),
            initial: listing.states.satisfying(symbolic.initial()),
            all: BitSet::passing(count, |_| true),
            beliefs: FxHashMap::default(),
        };
        let mut strata = Vec::new();
        stratify(property, &mut strata);
        for stratum in strata {
            for observer in stratum.iter().flat_map(|knowers| &knowers.observers).unique() {
                points.refine(observer, recall)?;
            }
            stratum
                .iter()
                .filter(|knowers| knowers.is_common)
                .try_for_each(|knowers| points.refine_until_stable(&knowers.observers, recall))?;
        }
        Ok(points)
    }

    /// Whether the observer's beliefs have been computed, and no point has been split since.
    fn is_current(&self, observer: &Observer) -> bool {
        self.beliefs
            .get(&observer.agents)
            .is_some_and(|beliefs| beliefs.points == self.states.len())
    }

    /// Refines for each member in turn, until all their beliefs are current at once. The caller has
    /// already done the first round.
    fn refine_until_stable(&mut self, members: &[Observer], recall: Recall) -> Result<()> {
        // Once all beliefs are current, the remaining rounds do nothing.
        for _ in 1..MAX_ROUNDS {
            members.iter().try_for_each(|member| self.refine(member, recall))?;
        }
        if members.iter().all(|member| self.is_current(member)) {
            return Ok(());
        }
        Err(Limit::Size(format!(
            "common knowledge with recall did not converge in {MAX_ROUNDS} rounds"
        ))
        .into())
    }

    /// Splits the points by the beliefs of `observer`, and records those beliefs.
    fn refine(&mut self, observer: &Observer, recall: Recall) -> Result<()> {
        if self.is_current(observer) {
            return Ok(());
        }
        // For each state, a number for what the observer sees of it.
        let views = Catalogue::new(self.symbolic, self.symbolic.seen_by(observer))
            .classify(&self.listing.states);
        // The recalled action and the view of the target, in the two halves of one word.
        let observation = |step: Step| {
            let action = if recall == Recall::Actions { step.action } else { 0 };
            u64::from(action) << 32
                | u64::from(views[self.states[step.other_end as usize] as usize])
        };
        let new = refine(&self.steps, self.initial.iter(), observation, self.budget)?;
        let points = new.origins.len();
        self.budget.progress("points of recall", points as u64);
        let numbers = if points == self.states.len() {
            // No point was split, so the old points keep their numbers.
            let mut numbers = vec![0; points];
            new.origins
                .iter()
                .zip(new.beliefs)
                .for_each(|(&origin, belief)| numbers[origin as usize] = belief);
            numbers
        } else {
            // Each new point inherits the state and the other beliefs of the point it came from.
            let carry = |labels: &mut Vec<u32>| {
                *labels = new.origins.iter().map(|&origin| labels[origin as usize]).collect()
            };
            self.beliefs
                .values_mut()
                .map(|beliefs| &mut beliefs.numbers)
                .chain([&mut self.states])
                .for_each(carry);
            (self.initial, self.all) =
                (BitSet::of(points, new.initial), BitSet::passing(points, |_| true));
            self.steps = Cow::Owned(new.steps);
            new.beliefs
        };
        self.beliefs.insert(observer.agents.clone(), Beliefs { numbers, points });
        Ok(())
    }

    /// The points whose state is in `set`.
    fn lifted(&self, set: &Bdd) -> Result<BitSet> {
        self.budget.check()?;
        let states = self.listing.states.satisfying(set);
        Ok(BitSet::passing(self.states.len(), |point| states.contains(self.states[point as usize])))
    }

    /// The other ends of the steps from `set` whose joint action is in `actions`.
    fn neighbours(&self, steps: &Steps, actions: &BitSet, set: &BitSet) -> Result<BitSet> {
        self.budget.check()?;
        let taken = set
            .iter()
            .flat_map(|point| steps.of(point))
            .filter(|step| actions.contains(step.action));
        Ok(BitSet::of(self.states.len(), taken.map(|step| step.other_end)))
    }
}

impl Space for Points<'_> {
    type Set = BitSet;
    /// A set of joint actions.
    type Steps = BitSet;
    type Choices = Choices;

    fn model(&self) -> &Model {
        self.symbolic.model()
    }

    fn all(&self) -> &BitSet {
        &self.all
    }

    fn initial(&self) -> &BitSet {
        &self.initial
    }

    fn satisfying(&self, condition: &Condition) -> Result<BitSet> {
        self.lifted(&self.symbolic.condition(condition)?)
    }

    fn fairness(&self) -> Result<Vec<BitSet>> {
        self.symbolic.fairness()?.iter().map(|set| self.lifted(set)).collect()
    }

    fn steps(&self, index: Option<&Condition>) -> Result<BitSet> {
        Ok(self.listing.actions.satisfying(&self.symbolic.steps(index)?))
    }

    fn preimage(&self, actions: &BitSet, set: &BitSet) -> Result<BitSet> {
        self.neighbours(self.reversed.get_or_init(|| listing::reversed(&self.steps)), actions, set)
    }

    fn image(&self, actions: &BitSet, set: &BitSet) -> Result<BitSet> {
        self.neighbours(&self.steps, actions, set)
    }

    fn choices(&self, group: &[usize]) -> Result<Self::Choices> {
        let catalogue =
            Catalogue::new(self.symbolic, self.symbolic.action_bits(group.iter().copied()));
        // A choice that leads only to unfair states enforces anything. The listing omits its steps,
        // so the states that have such a choice are found on the BDDs.
        let nothing = self.symbolic.all().minus(self.symbolic.all())?;
        let unfair =
            self.symbolic.controllable_preimage(&self.symbolic.choices(group)?, &nothing)?;
        Ok(Choices {
            numbers: catalogue.classify(&self.listing.actions),
            unfair: self.lifted(&unfair)?,
        })
    }

    fn controllable_preimage(
        &self,
        Choices { numbers, unfair }: &Choices,
        set: &BitSet,
    ) -> Result<BitSet> {
        self.budget.check()?;
        // For each choice, the last point at which it had a step out of the set. Marking with the
        // point saves clearing the array for each point.
        let mut escapes = vec![u32::MAX; numbers.len()];
        let choice = |step: &Step| numbers[step.action as usize] as usize;
        let is_forcing = |&point: &u32| {
            if unfair.contains(point) {
                return true;
            }
            let steps = self.steps.of(point);
            steps
                .iter()
                .filter(|step| !set.contains(step.other_end))
                .for_each(|step| escapes[choice(step)] = point);
            steps.iter().any(|step| escapes[choice(step)] != point)
        };
        Ok(BitSet::of(self.states.len(), self.all.iter().filter(is_forcing)))
    }

    fn indistinguishable(&self, observer: &Observer, set: &BitSet) -> Result<BitSet> {
        self.budget.check()?;
        let beliefs = &self.beliefs[&observer.agents].numbers;
        // The beliefs held in `set`. They are numbered from 1, and are no more than the points.
        let met = BitSet::of(beliefs.len() + 1, set.iter().map(|point| beliefs[point as usize]));
        Ok(BitSet::passing(beliefs.len(), |point| met.contains(beliefs[point as usize])))
    }

    fn pick(&self, set: &BitSet) -> Picked<BitSet> {
        let point = set.iter().next().expect("there is a point to pick");
        let state = self.symbolic.state_in(self.listing.states.get(self.states[point as usize]));
        Picked { point: BitSet::of(self.states.len(), [point]), state }
    }

    fn joint_action(&self, actions: &BitSet, from: &BitSet, to: &BitSet) -> Result<JointAction> {
        let mut steps = from.iter().flat_map(|point| self.steps.of(point));
        let step = steps.find(|step| actions.contains(step.action) && to.contains(step.other_end));
        Ok(self
            .symbolic
            .joint_action_in(self.listing.actions.get(step.expect("a step joins them").action)))
    }
}

impl Set for BitSet {
    fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    fn meet(&self, other: &BitSet) -> Result<BitSet> {
        Ok(self.combined(other, |a, b| a & b))
    }

    fn join(&self, other: &BitSet) -> Result<BitSet> {
        Ok(self.combined(other, |a, b| a | b))
    }

    fn minus(&self, other: &BitSet) -> Result<BitSet> {
        Ok(self.combined(other, |a, b| a & !b))
    }
}
