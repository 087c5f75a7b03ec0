//! A model's reachable states and transition relation as BDDs. This is the Kripke structure on
//! which formulas are evaluated without recall.
//!
//! The reachable states are found by breadth-first image computation from the initial states. The
//! BDD variables are the bits of the current state, of the next state and of the joint action. A
//! set of states is a BDD over the current-state variables. An agent cannot distinguish two states
//! that agree on the variables that it observes, so its indistinguishability relation is applied by
//! quantifying out all other variables, and is never built.

mod fold;
mod order;
mod relation;

use dashu_int::UBig;
use itertools::Itertools;

use super::bdd::{Bdd, Manager};
use super::compile::{Compiled, PossibleOverflow};
use super::label::{Labeller, closure};
use super::model::{Condition, JointAction, Model, State};
use super::property::{Observer, Property};
use super::space::{Picked, Set, Space};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::Formula;
use crate::util::bits::bit;
use order::Layout;
use relation::{Relation, Schedule};

pub(super) struct Symbolic<'a> {
    compiled: &'a Compiled<'a>,
    layout: Layout,
    pub manager: Manager,
    relation: Relation,
    /// A schedule says which variables a product with the relation quantifies, and when. This one
    /// is for images: it quantifies the current state and the actions.
    forward: Schedule,
    /// For preimages: quantifies the next state and the actions.
    backward: Schedule,
    initial: Bdd,
    /// The reachable states. After `keep_fair`, only those from which a fair run starts.
    all: Bdd,
    /// The states that meet each fairness condition. It is empty until `keep_fair`.
    fairness: Vec<Bdd>,
}

/// What `controllable_preimage` needs to know about a group. A *choice* is an action for each of
/// its members.
pub(super) struct Choices {
    /// Quantifies the next state and the actions of the agents outside the group.
    schedule: Schedule,
    /// The cube of the group's action variables.
    own_actions: Bdd,
    /// The pairs of a state and a choice of the group that has a successor in that state.
    possible: Bdd,
}

impl<'a> Symbolic<'a> {
    /// Finds the reachable states.
    pub(super) fn new(compiled: &'a Compiled<'a>, budget: &Budget) -> Result<Symbolic<'a>> {
        let layout = Layout::new(compiled);
        let manager = Manager::new(layout.initial_order(compiled, budget)?, budget);
        let roots = [&compiled.protocols[..], &compiled.evolutions, &[compiled.initial]].concat();
        let mut pieces = fold::fold(&compiled.circuit, &roots, &layout, &manager)?;
        let initial = pieces.pop().expect("it is the last root");
        let relation = Relation::new(&manager, pieces)?;
        let schedule = relation.schedule(|variable| !layout.is_next(variable));

        let mut depth = 0;
        let all = closure(initial.clone(), |frontier| {
            depth += 1;
            budget.progress("steps from the initial states", depth);
            relation.product(frontier.clone(), &schedule)?.swap_now_and_next()
        })?;
        let relation = relation.restricted(&all)?;
        let forward = relation.schedule(|variable| !layout.is_next(variable));
        let backward = relation.schedule(|variable| !layout.is_current(variable));
        Ok(Symbolic {
            compiled,
            layout,
            manager,
            relation,
            forward,
            backward,
            initial,
            all,
            fairness: Vec::new(),
        })
    }

    fn bdd_of(&self, formula: Formula) -> Result<Bdd> {
        Ok(fold::fold(&self.compiled.circuit, &[formula], &self.layout, &self.manager)?.remove(0))
    }

    /// The BDD of `condition`, not restricted to the reachable states.
    pub(super) fn condition(&self, condition: &Condition) -> Result<Bdd> {
        self.bdd_of(self.compiled.truth(condition)?)
    }

    /// The BDD variables that pass `test`.
    fn variables_where(&self, test: impl Fn(u32) -> bool) -> impl Iterator<Item = u32> {
        (0..self.manager.variable_count()).filter(move |&variable| test(variable))
    }

    /// The current-state BDD variables that `observer` observes, in increasing order.
    pub(super) fn seen_by(&self, observer: &Observer) -> impl Iterator<Item = u32> {
        self.model()
            .view(&observer.agents)
            .into_iter()
            .flat_map(|variable| self.layout.current_bits(variable))
    }

    pub(super) fn state_bits(&self) -> impl Iterator<Item = u32> {
        self.variables_where(|variable| self.layout.is_current(variable))
    }

    /// The BDD variables of these agents' actions.
    pub(super) fn action_bits(
        &self,
        agents: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = u32> {
        agents.into_iter().flat_map(|agent| self.layout.action_bits(self.compiled, agent))
    }

    /// The current state in `assignment`, which has a bit for each BDD variable.
    pub(super) fn state_in(&self, assignment: &[u64]) -> State {
        self.compiled
            .state(&self.compiled.now, |input| bit(assignment, self.layout.numbers[&input]))
    }

    pub(super) fn joint_action_in(&self, assignment: &[u64]) -> JointAction {
        self.compiled.joint_action(&self.compiled.actions, |input| {
            bit(assignment, self.layout.numbers[&input])
        })
    }

    /// The number of states in `all`.
    pub(super) fn count(&self) -> UBig {
        self.all.count_models(self.state_bits().count() as u32)
    }

    /// `set` with every next-state and action variable fixed to false, so that it has exactly one
    /// model for each of its states.
    pub(super) fn padded(&self, set: &Bdd) -> Result<Bdd> {
        let others = self.variables_where(|variable| !self.layout.is_current(variable));
        set.and(&self.manager.assignment(others.map(|variable| (variable, false))))
    }

    /// The whole transition relation between the states of `all`, as one BDD. Each of its models is
    /// a state, a joint action and a next state.
    pub(super) fn all_steps(&self) -> Result<Bdd> {
        self.relation
            .product(self.all.clone(), &self.relation.schedule(|_| false))?
            .and(&self.all.swap_now_and_next()?)
    }

    /// Some state of `set`, unless it is empty.
    fn any_state(&self, set: &Bdd) -> Option<State> {
        (!set.is_false()).then(|| self.pick(set).state)
    }

    /// A reachable state without a successor.
    pub(super) fn deadlock(&self) -> Result<Option<State>> {
        let stuck = self.all.minus(&self.relation.product(self.all.clone(), &self.backward)?)?;
        Ok(self.any_state(&stuck))
    }

    /// A reachable state in which the assignment's guard holds and its value lies outside the
    /// variable's domain, for some enabled actions of the agents that it mentions.
    pub(super) fn overflow(&self, candidate: &PossibleOverflow) -> Result<Option<State>> {
        let (compiled, target) = (self.compiled, candidate.assignment.variable);
        // The value fits wherever some next value of the variable satisfies the assignment.
        let fits = self
            .bdd_of(candidate.effect)?
            .exists(&self.manager.cube(self.layout.next_bits(target)))?;
        let mut overflowing = self.all.minus(&fits)?;
        let actors = self
            .layout
            .actors_in(compiled, compiled.circuit.and([candidate.guard, candidate.effect]));
        let protocols = actors.into_iter().map(|agent| compiled.protocols[agent]);
        for condition in [candidate.guard].into_iter().chain(protocols) {
            if !overflowing.is_false() {
                overflowing = overflowing.and(&self.bdd_of(condition)?)?;
            }
        }
        Ok(self.any_state(&overflowing))
    }

    /// A reachable state in which `formula` holds for some enabled actions of the agents that it
    /// mentions.
    pub(super) fn state_with(&self, formula: Formula) -> Result<Option<State>> {
        let mut found = self.all.and(&self.bdd_of(formula)?)?;
        for agent in self.layout.actors_in(self.compiled, formula) {
            found = found.and(&self.bdd_of(self.compiled.protocols[agent])?)?;
        }
        Ok(self.any_state(&found))
    }

    /// Removes the states from which no fair run starts. The `modal` fairness conditions, which are
    /// those with modal operators, are evaluated first, so their own operators range over all runs.
    pub(super) fn keep_fair(&mut self, modal: &[Property]) -> Result<()> {
        let propositional =
            self.model().fairness.iter().map(|condition| self.satisfying(condition));
        let modal = modal.iter().map(|property| Labeller { space: self }.holding(property));
        self.fairness = propositional.chain(modal).try_collect()?;
        if self.fairness.is_empty() {
            return Ok(());
        }
        self.all = Labeller { space: self }.exists_globally(&self.steps(None)?, &self.all)?;
        self.initial = self.initial.and(&self.all)?;
        Ok(())
    }
}

impl Set for Bdd {
    fn is_empty(&self) -> bool {
        self.is_false()
    }

    fn meet(&self, other: &Bdd) -> Result<Bdd> {
        self.and(other)
    }

    fn join(&self, other: &Bdd) -> Result<Bdd> {
        Ok(self.not().and(&other.not())?.not())
    }

    fn minus(&self, other: &Bdd) -> Result<Bdd> {
        self.and(&other.not())
    }
}

impl Space for Symbolic<'_> {
    type Set = Bdd;
    /// A condition on the joint action.
    type Steps = Bdd;
    type Choices = Choices;

    fn model(&self) -> &Model {
        self.compiled.model
    }

    fn all(&self) -> &Bdd {
        &self.all
    }

    fn initial(&self) -> &Bdd {
        &self.initial
    }

    fn satisfying(&self, condition: &Condition) -> Result<Bdd> {
        self.condition(condition)?.and(&self.all)
    }

    fn fairness(&self) -> Result<Vec<Bdd>> {
        self.fairness.iter().map(|set| set.and(&self.all)).collect()
    }

    fn steps(&self, index: Option<&Condition>) -> Result<Bdd> {
        self.condition(index.unwrap_or(&Condition::Constant(true)))
    }

    fn preimage(&self, steps: &Bdd, set: &Bdd) -> Result<Bdd> {
        self.relation.product(set.swap_now_and_next()?.and(steps)?, &self.backward)?.and(&self.all)
    }

    fn image(&self, steps: &Bdd, set: &Bdd) -> Result<Bdd> {
        self.relation.product(set.and(steps)?, &self.forward)?.swap_now_and_next()?.and(&self.all)
    }

    fn choices(&self, group: &[usize]) -> Result<Choices> {
        let own = self.action_bits(group.iter().copied()).collect_vec();
        let schedule = self
            .relation
            .schedule(|variable| !self.layout.is_current(variable) && !own.contains(&variable));
        let possible = self.relation.product(self.all.clone(), &schedule)?;
        Ok(Choices { schedule, own_actions: self.manager.cube(own), possible })
    }

    fn controllable_preimage(&self, choices: &Choices, set: &Bdd) -> Result<Bdd> {
        // The pairs of a state and a choice after which some successor is outside `set`.
        let escapes =
            self.relation.product(self.all.minus(set)?.swap_now_and_next()?, &choices.schedule)?;
        choices.possible.and_exists(&escapes.not(), &choices.own_actions)
    }

    fn indistinguishable(&self, observer: &Observer, set: &Bdd) -> Result<Bdd> {
        let seen = self.seen_by(observer).collect_vec();
        let hidden = self.state_bits().filter(|variable| seen.binary_search(variable).is_err());
        set.exists(&self.manager.cube(hidden))?.and(&self.all)
    }

    fn pick(&self, set: &Bdd) -> Picked<Bdd> {
        let model = set.pick();
        let point = self
            .manager
            .assignment(self.state_bits().map(|variable| (variable, bit(&model, variable))));
        Picked { point, state: self.state_in(&model) }
    }

    fn joint_action(&self, steps: &Bdd, from: &Bdd, to: &Bdd) -> Result<JointAction> {
        let ends = from.and(&to.swap_now_and_next()?)?.and(steps)?;
        // Quantifying both states leaves the joint actions that lead from one to the other.
        let schedule = self.relation.schedule(|variable| variable < self.layout.first_action);
        Ok(self.joint_action_in(&self.relation.product(ends, &schedule)?.pick()))
    }
}
