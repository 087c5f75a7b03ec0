//! This module finds a shortest sequence of actions after which the machine believes a goal and its
//! base is still consistent.
//!
//! The problem has the form ∃∀: *some* actions must make the goal hold in *all* alternatives. It is
//! solved by counterexample-guided refinement (CEGAR), for plans of length k = 0, 1, 2 and so on. A
//! candidate solver proposes k actions, and guesses which formulas are believed after each step.
//! The solver of the base checks the guesses on which the plan depends. Each wrong guess yields a
//! refinement, which says that a set of actions suffices for a belief, or that the belief needs one
//! action from a set.
//!
//! Actions only add to the base, so belief is monotone in the set of actions taken. A refinement
//! therefore holds at every step and for every k, and is never retracted.
//!
//! [`crate::belief`] defines the notation and the terms. An action is an update `[+t, α]` with a
//! precondition.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Base;
use crate::command::Context;
use crate::error::Result;
use crate::ken::{ActionRule, Lowering};
use crate::logic::{Circuit, Formula};
use crate::sat::{Model, Outcome, Solver};
use crate::sentence::{Change, Node, Sentence, Store};

/// The actions and the goal of a planning problem.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    /// The `#action` statements.
    pub rules: &'a [ActionRule],
    /// The precondition of each rule, without updates. It is empty if some rule revises.
    pub conditions: &'a [Sentence],
    /// The formula of level 0 that the machine is to believe.
    pub goal: Sentence,
}

impl Problem<'_> {
    /// Whether an action, or a precondition, has a revision or a contraction.
    pub(super) fn revises(&self, store: &Store) -> bool {
        let revises = |it: &ActionRule| {
            !matches!(it.change, Change::Learn(_)) || store.has_revision(it.rule.sentence)
        };
        self.rules.iter().any(revises)
    }
}

/// An action that the base alone does not rule out.
struct Action {
    /// Its index in [`Problem::rules`].
    number: usize,
    /// What it adds to the base.
    learnt: Sentence,
    /// Its precondition, without updates.
    condition: Sentence,
    /// What it makes true of every alternative, in the base's circuit.
    effect: Formula,
    /// The time to which it raises the clock.
    time: i64,
}

/// A learnt constraint on when one formula is believed. Its numbers index `Planner::actions`.
enum Refinement {
    /// It is believed once all of these actions are done.
    FollowsFrom(Vec<usize>),
    /// It is not believed until one of these actions is done.
    Needs(Vec<usize>),
}

/// The candidate solver's formulas for the situation after some number of actions.
#[derive(Default)]
struct Step {
    /// For each action, whether it is taken at this step.
    picked: Vec<Formula>,
    /// For each action, whether it is taken at this step or an earlier one.
    done: Vec<Formula>,
    /// For each formula in `Planner::open`, whether it is believed after this step.
    believed: Vec<Formula>,
}

pub(super) struct Planner<'a, 'b> {
    base: &'b mut Base<'a>,
    cx: &'b Context,
    goal: Sentence,
    actions: Vec<Action>,
    /// The formulas that the base already entails (`true`) or refutes (`false`), among the goal and
    /// the bodies of the preconditions' boxes. No action changes whether they are believed, while
    /// the base stays consistent.
    settled: FxHashMap<Sentence, bool>,
    /// The other such formulas, each with its formula in the base's circuit. The first is `Bot`,
    /// which is believed exactly when the base is inconsistent.
    open: IndexMap<Sentence, Formula, FxBuildHasher>,
    /// The circuit of the candidate solver, which is not that of the base.
    circuit: Circuit,
    candidate_solver: Solver,
    /// `steps[i]` describes the situation after i actions.
    steps: Vec<Step>,
    /// The refinements learnt so far, each with the index in `open` of the formula that it is
    /// about.
    refinements: Vec<(usize, Refinement)>,
}

impl<'a, 'b> Planner<'a, 'b> {
    /// A planner for a base that is consistent.
    pub(super) fn new(base: &'b mut Base<'a>, problem: Problem, cx: &'b Context) -> Result<Self> {
        let Problem { rules, conditions, goal } = problem;
        let circuit = Circuit::new();
        let mut planner = Planner {
            base,
            cx,
            goal,
            actions: Vec::new(),
            settled: FxHashMap::default(),
            open: IndexMap::from_iter([(Sentence::BOT, Formula::FALSE)]),
            candidate_solver: Solver::new(&circuit, cx),
            circuit,
            steps: Vec::new(),
            refinements: Vec::new(),
        };
        planner.settle(goal)?;
        for (number, (rule, &condition)) in rules.iter().zip(conditions).enumerate() {
            planner.add_action(number, rule, condition)?;
        }
        // At first no action is done, and no open formula is believed.
        let (done, believed) =
            (vec![Formula::FALSE; planner.actions.len()], vec![Formula::FALSE; planner.open.len()]);
        planner.steps.push(Step { done, believed, ..Step::default() });
        Ok(planner)
    }

    /// Records `body` as settled or as open. Returns whether it is believed, or `None` if that may
    /// depend on the actions.
    fn settle(&mut self, body: Sentence) -> Result<Option<bool>> {
        if !self.settled.contains_key(&body) && !self.open.contains_key(&body) {
            let believed = self.base.believes(body)?;
            if believed || self.base.believes(!body)? {
                self.settled.insert(body, believed);
            } else {
                self.open.insert(body, self.base.lower(&[body])?[0]);
            }
        }
        // `Bot` is listed as open, but no plan may make it believed.
        Ok(if body == Sentence::BOT { Some(false) } else { self.settled.get(&body).copied() })
    }

    /// Adds an action, unless the settled beliefs make its precondition false or its effect
    /// contradicts the base.
    fn add_action(&mut self, number: usize, rule: &ActionRule, condition: Sentence) -> Result<()> {
        // A leaf whose value no action can change becomes a constant, and any other a free
        // variable. Actions can make `{m} α` and `now>=u` true, but never false.
        let mut values = FxHashMap::default();
        for leaf in self.base.store.leaves([condition]) {
            let value = match *self.base.store.node(leaf) {
                Node::Box(body) => self.settle(body)?,
                _ => self.base.leaf_holds(leaf).then_some(true),
            };
            values.insert(leaf, value.map_or_else(|| self.circuit.fresh(), Formula::from));
        }
        let (store, mut lowering) = (&mut *self.base.store, Lowering::default());
        lowering
            .extend(store, [condition], &self.circuit, &self.cx.budget, |leaf| values[&leaf])?;
        let (time, now) =
            (store.time_reached(rule.time(), rule.formula), store.sentence(Node::Now(rule.time())));
        let effect = store.all([rule.formula, now]);
        if lowering.get(condition) != Formula::FALSE && !self.base.believes(!effect)? {
            self.actions.push(Action {
                number,
                learnt: rule.formula,
                condition,
                effect: self.base.lower(&[effect])?[0],
                time,
            });
        }
        Ok(())
    }

    /// The length of the plans that [`search`](Self::search) looks for next. No plan is shorter.
    pub(super) fn length(&self) -> usize {
        self.steps.len() - 1
    }

    /// The indices of the rules of a shortest plan, if there is one of at most `max_length`
    /// actions.
    pub(super) fn search(&mut self, max_length: usize) -> Result<Option<Vec<usize>>> {
        loop {
            self.cx.budget.progress("actions deep", self.length() as u64);
            match self.candidate_solver.solve(&[self.believed(self.goal, self.length())])? {
                Outcome::Sat(guess) => {
                    let picked =
                        |step: &Step| step.picked.iter().position(|&picked| guess.value(picked));
                    let plan = self.steps.iter().filter_map(picked).collect_vec();
                    if self.check(&plan, &guess)? {
                        return Ok(Some(
                            plan.into_iter().map(|action| self.actions[action].number).collect(),
                        ));
                    }
                }
                // An empty core means that no executable sequence has this length, whatever the
                // goal, and so no longer one exists either.
                Outcome::Unsat(core)
                    if core.is_empty()
                        || self.length() == max_length
                        || self.is_goal_unreachable() =>
                {
                    return Ok(None);
                }
                Outcome::Unsat(_) => self.add_step()?,
            }
        }
    }

    /// Whether it has been shown that no set of actions leads to the goal, given that it is not
    /// believed at the start.
    fn is_goal_unreachable(&self) -> bool {
        let goal = match self.open.get_index_of(&self.goal) {
            Some(index) if self.goal != Sentence::BOT => index,
            _ => return true,
        };
        self.refinements.iter().any(|(body, refinement)| {
            *body == goal && matches!(refinement, Refinement::Needs(actions) if actions.is_empty())
        })
    }

    /// The candidate solver's formula for "`body` is believed after `step` actions".
    fn believed(&self, body: Sentence, step: usize) -> Formula {
        match self.open.get_index_of(&body) {
            Some(index) => self.steps[step].believed[index],
            None => self.settled[&body].into(),
        }
    }

    /// The candidate solver's formula for "this leaf of a precondition is true after `step`
    /// actions".
    fn leaf(&self, leaf: Sentence, step: usize) -> Formula {
        if let Node::Box(body) = *self.base.store.node(leaf) {
            return self.believed(body, step);
        }
        let done = self.actions.iter().zip(&self.steps[step].done);
        self.base.leaf_holds_after(
            leaf,
            done.map(|(it, &done)| (it.learnt, it.time, done)),
            &self.circuit,
        )
    }

    /// Makes the plans one action longer.
    fn add_step(&mut self) -> Result<()> {
        let (c, length) = (&self.circuit, self.length());
        let (last, mut conditions) = (&self.steps[length], Lowering::default());
        let roots = self.actions.iter().map(|action| action.condition);
        conditions
            .extend(self.base.store, roots, c, &self.cx.budget, |leaf| self.leaf(leaf, length))?;

        let mut step = Step::default();
        for (action, &done) in self.actions.iter().zip(&last.done) {
            let picked = c.fresh();
            self.candidate_solver
                .assert(c.implies(picked, c.and([!done, conditions.get(action.condition)])));
            step.picked.push(picked);
            step.done.push(c.or([done, picked]));
        }
        self.candidate_solver.assert(c.exactly(1, step.picked.iter().copied()));
        // This constraint is redundant, but without it the solver tries every ordering of a set of
        // actions that is too large.
        self.candidate_solver.assert(c.at_most(length + 1, step.done.iter().copied()));
        // The base must stay consistent, so `Bot` is never believed.
        step.believed.push(Formula::FALSE);
        // Any other formula stays believed once it is, and a fresh variable guesses whether it
        // becomes believed now.
        step.believed.extend(last.believed[1..].iter().map(|&earlier| c.or([earlier, c.fresh()])));
        self.refinements.iter().for_each(|(body, refinement)| {
            self.candidate_solver.assert(refinement.at(&step, *body, c))
        });
        self.steps.push(step);
        Ok(())
    }

    /// Checks the guessed beliefs on which a candidate plan depends, and adds a refinement for each
    /// wrong guess. Returns whether all were right.
    fn check(&mut self, plan: &[usize], guess: &Model) -> Result<bool> {
        let mut to_check = vec![(plan.len(), self.goal), (plan.len(), Sentence::BOT)];
        for (step, &action) in plan.iter().enumerate() {
            let bodies = self.base.store.box_bodies([self.actions[action].condition]);
            to_check.extend(bodies.into_iter().map(|body| (step, body)));
        }
        let known = self.refinements.len();
        for (step, body) in to_check {
            let Some((index, _, &formula)) = self.open.get_full(&body) else { continue };
            let effects =
                plan[..step].iter().map(|&action| self.actions[action].effect).collect_vec();
            let is_guessed_believed = guess.value(self.steps[step].believed[index]);
            // The formula is believed exactly if no alternative satisfies the effects and falsifies
            // it.
            let refinement =
                match self.base.solver().solve(&[&effects[..], &[!formula]].concat())? {
                    Outcome::Sat(_) if is_guessed_believed => self.needs(formula, effects)?,
                    Outcome::Unsat(_) if !is_guessed_believed => {
                        self.follows(formula, &plan[..step], &effects)?
                    }
                    _ => continue,
                };
            self.steps.iter().for_each(|step| {
                self.candidate_solver.assert(refinement.at(step, index, &self.circuit))
            });
            self.refinements.push((index, refinement));
        }
        Ok(self.refinements.len() == known)
    }

    /// Given that `body` follows from the base and the `effects` of the actions `done`, shrinks
    /// those actions to a minimal unsatisfiable core.
    fn follows(
        &mut self,
        body: Formula,
        done: &[usize],
        effects: &[Formula],
    ) -> Result<Refinement> {
        let mut needed = done.to_vec();
        if let Outcome::Unsat(core) = self.base.solver().minimal_core(&[!body], effects)? {
            needed.retain(|&action| core.contains(&self.actions[action].effect));
        }
        Ok(Refinement::FollowsFrom(needed))
    }

    /// Given that `body` fails in some alternative that satisfies the effects `kept`, finds such an
    /// alternative that satisfies a maximal set of effects. `body` cannot be believed until that
    /// alternative is ruled out, which takes one of the actions whose effect it falsifies.
    fn needs(&mut self, body: Formula, mut kept: Vec<Formula>) -> Result<Refinement> {
        kept.push(!body);
        let effects = self.actions.iter().map(|action| action.effect);
        let others = effects.filter(|effect| !kept.contains(effect)).collect_vec();
        let alternative = self.base.solver().maximal(&kept, &others)?;
        Ok(Refinement::Needs(
            self.actions.iter().positions(|action| !alternative.value(action.effect)).collect(),
        ))
    }
}

impl Refinement {
    /// The refinement as a constraint on one step. `body` is the index of its formula in `open`.
    fn at(&self, step: &Step, body: usize, c: &Circuit) -> Formula {
        let done =
            |actions: &[usize]| actions.iter().map(|&action| step.done[action]).collect_vec();
        match self {
            Refinement::FollowsFrom(all) => c.implies(c.and(done(all)), step.believed[body]),
            Refinement::Needs(one) => c.implies(step.believed[body], c.or(done(one))),
        }
    }
}
