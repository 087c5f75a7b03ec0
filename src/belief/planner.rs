//! The shortest sequence of actions after which the machine believes a goal.
//!
//! That asks whether *some* actions make the goal hold in *all* alternatives, so it takes two
//! solvers. One guesses k actions, and with them what is believed after each step. The base checks
//! those beliefs. Each that was guessed wrongly gives a refinement about sets of actions, which holds
//! at every step and for every k, since a base that grows never stops believing.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Base;
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::Result;
use crate::ken::{ActionRule, Lowering};
use crate::logic::{Circuit, Formula};
use crate::sat::{Model, Outcome, Solver};
use crate::sentence::{Node, Sentence};

/// What is to be planned, beside the base.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub rules: &'a [ActionRule],
    /// The precondition of each rule, without updates.
    pub conditions: &'a [Sentence],
    pub goal: Sentence,
}

/// An action that the base alone does not rule out.
struct Action {
    /// Its place among all the rules.
    number: usize,
    learnt: Sentence,
    /// Its precondition, without updates.
    condition: Sentence,
    /// What it makes true of every alternative, in the base's circuit.
    effect: Formula,
    /// The time to which it raises the clock.
    time: i64,
}

/// What is known about believing one formula.
enum Refinement {
    /// It is believed once all of these actions are done.
    FollowsFrom(Vec<usize>),
    /// It is not believed until one of these actions is done.
    Needs(Vec<usize>),
}

/// The candidate_solver's view of the base after some number of actions.
#[derive(Default)]
struct Step {
    /// For each action, whether it is this step, and whether it is this one or an earlier one.
    picked: Vec<Formula>,
    done: Vec<Formula>,
    /// For each of the open bodies, whether it is believed.
    believed: Vec<Formula>,
}

pub(super) struct Planner<'a, 'b> {
    base: &'b mut Base<'a>,
    cx: &'b Context,
    goal: Sentence,
    actions: Vec<Action>,
    /// The bodies of the boxes whose value no action can change, short of a contradiction.
    settled: FxHashMap<Sentence, bool>,
    /// The others, each with its formula in the base's circuit. The first is `Bot`.
    open: IndexMap<Sentence, Formula, FxBuildHasher>,
    circuit: Circuit,
    candidate_solver: Solver,
    steps: Vec<Step>,
    refinements: Vec<(usize, Refinement)>,
}

impl<'a, 'b> Planner<'a, 'b> {
    /// A planner for a base that is consistent.
    pub(super) fn new(base: &'b mut Base<'a>, problem: Problem, cx: &'b Context) -> Result<Self> {
        let Problem { rules, conditions, goal } = problem;
        let (circuit, open) =
            (Circuit::new(), IndexMap::from_iter([(Sentence::BOT, Formula::FALSE)]));
        let (candidate_solver, (actions, settled, steps, refinements)) =
            (Solver::new(&circuit, cx), Default::default());
        let mut planner = Planner {
            base,
            cx,
            goal,
            actions,
            settled,
            open,
            circuit,
            candidate_solver,
            steps,
            refinements,
        };
        planner.settle(goal)?;
        for (number, (rule, &condition)) in rules.iter().zip(conditions).enumerate() {
            planner.admit(number, rule, condition)?;
        }
        let (done, believed) =
            (vec![Formula::FALSE; planner.actions.len()], vec![Formula::FALSE; planner.open.len()]);
        planner.steps.push(Step { done, believed, ..Step::default() });
        Ok(planner)
    }

    /// Whether the base believes `body`, if that can never change.
    fn settle(&mut self, body: Sentence) -> Result<Option<bool>> {
        if !self.settled.contains_key(&body) && !self.open.contains_key(&body) {
            let believed = self.base.believes(body)?;
            if believed || self.base.believes(!body)? {
                self.settled.insert(body, believed);
            } else {
                self.open.insert(body, self.base.lower(&[body])?[0]);
            }
        }
        Ok(self.settled.get(&body).copied().or((body == Sentence::BOT).then_some(false)))
    }

    /// Keeps an action unless it can never apply, or contradicts the base.
    fn admit(&mut self, number: usize, rule: &ActionRule, condition: Sentence) -> Result<()> {
        let mut values = FxHashMap::default();
        for leaf in self.base.store.leaves([condition]) {
            let value = match *self.base.store.node(leaf) {
                Node::Box(body) => self.settle(body)?,
                _ => self.base.looks_up(leaf).then_some(true),
            };
            values.insert(leaf, value.map_or_else(|| self.circuit.fresh(), Formula::from));
        }
        let (store, mut lowering) = (&mut *self.base.store, Lowering::default());
        lowering
            .extend(store, [condition], &self.circuit, &self.cx.budget, |leaf| values[&leaf])?;
        let (time, now) =
            (store.time_reached(rule.time, rule.learnt), store.sentence(Node::Now(rule.time)));
        let effect = store.all([rule.learnt, now]);
        if lowering.get(condition) != Formula::FALSE && !self.base.believes(!effect)? {
            self.actions.push(Action {
                number,
                learnt: rule.learnt,
                condition,
                effect: self.base.lower(&[effect])?[0],
                time,
            });
        }
        Ok(())
    }

    /// The length of the plans that [`search`](Self::search) looks for next. None is shorter.
    pub(super) fn length(&self) -> usize {
        self.steps.len() - 1
    }

    /// The numbers of the rules of a shortest plan, if one has at most `most` actions.
    pub(super) fn search(&mut self, most: usize) -> Result<Option<Vec<usize>>> {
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
                // With no core, not even the goal is to blame: no sequence is this long.
                Outcome::Unsat(core)
                    if core.is_empty() || self.length() == most || self.is_hopeless() =>
                {
                    return Ok(None);
                }
                Outcome::Unsat(_) => self.add_step()?,
            }
        }
    }

    /// Whether it is known that no set of actions leads to the goal.
    fn is_hopeless(&self) -> bool {
        let Some(goal) = self.open.get_index_of(&self.goal).filter(|&goal| goal > 0) else {
            return true;
        };
        self.refinements.iter().any(|(body, refinement)| {
            *body == goal && matches!(refinement, Refinement::Needs(none) if none.is_empty())
        })
    }

    fn believed(&self, body: Sentence, step: usize) -> Formula {
        match self.open.get_index_of(&body) {
            Some(index) => self.steps[step].believed[index],
            None => self.settled[&body].into(),
        }
    }

    /// Whether a leaf of a precondition is true after `step` actions.
    fn leaf(&self, leaf: Sentence, step: usize) -> Formula {
        if let Node::Box(body) = *self.base.store.node(leaf) {
            return self.believed(body, step);
        }
        let done = self.actions.iter().zip(&self.steps[step].done);
        self.base.looks_up_after(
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
        // This follows, but without it the solver tries each order of too many actions.
        self.candidate_solver.assert(c.at_most(length + 1, step.done.iter().copied()));
        // The base must stay consistent, so `Bot` is never believed.
        step.believed.push(Formula::FALSE);
        step.believed.extend(last.believed[1..].iter().map(|&earlier| c.or([earlier, c.fresh()])));
        self.refinements.iter().for_each(|(body, refinement)| {
            self.candidate_solver.assert(refinement.at(&step, *body, c))
        });
        self.steps.push(step);
        Ok(())
    }

    /// Whether all the beliefs on which a guessed plan rests are right. It learns from the others.
    fn check(&mut self, plan: &[usize], guess: &Model) -> Result<bool> {
        let mut doubts = vec![(plan.len(), self.goal), (plan.len(), Sentence::BOT)];
        for (step, &action) in plan.iter().enumerate() {
            let bodies = self.base.store.box_bodies([self.actions[action].condition]);
            doubts.extend(bodies.into_iter().map(|body| (step, body)));
        }
        let known = self.refinements.len();
        for (step, body) in doubts {
            let Some((index, _, &formula)) = self.open.get_full(&body) else { continue };
            let effects =
                plan[..step].iter().map(|&action| self.actions[action].effect).collect_vec();
            let guessed = guess.value(self.steps[step].believed[index]);
            let refinement =
                match (self.base.solver().solve(&[&effects[..], &[!formula]].concat())?, guessed) {
                    (Outcome::Sat(_), true) => self.needs(formula, effects)?,
                    (Outcome::Unsat(_), false) => self.follows(formula, &plan[..step], &effects)?,
                    _ => continue,
                };
            self.steps.iter().for_each(|step| {
                self.candidate_solver.assert(refinement.at(step, index, &self.circuit))
            });
            self.refinements.push((index, refinement));
        }
        Ok(self.refinements.len() == known)
    }

    /// `body` follows from the `effects` of the actions `done`. This finds those that it needs.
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

    /// `body` fails in some alternative that has the effects `kept`. This finds such an alternative
    /// with as many more effects as it can: only one of the other actions can rule that out.
    fn needs(&mut self, body: Formula, mut kept: Vec<Formula>) -> Result<Refinement> {
        kept.push(!body);
        let (solver, mut doubtful) = (self.base.solver(), Vec::new());
        let mut hoped = self
            .actions
            .iter()
            .map(|action| action.effect)
            .filter(|effect| !kept.contains(effect))
            .collect_vec();
        let mut alternative = loop {
            match solver.solve(&[&kept[..], &hoped].concat())? {
                Outcome::Sat(model) => break model,
                Outcome::Unsat(core) => {
                    let core = FxHashSet::from_iter(core);
                    let before = doubtful.len();
                    doubtful.extend(hoped.extract_if(.., |effect| core.contains(effect)));
                    if doubtful.len() == before {
                        return Err(contradiction());
                    }
                }
            }
        };
        kept.extend(hoped);
        for effect in doubtful {
            kept.push(effect);
            if !alternative.value(effect) {
                match solver.solve(&kept)?.model() {
                    Some(model) => alternative = model,
                    None => _ = kept.pop(),
                }
            }
        }
        Ok(Refinement::Needs(
            self.actions.iter().positions(|action| !alternative.value(action.effect)).collect(),
        ))
    }
}

impl Refinement {
    /// The refinement about the open body number `body`, as a rule for one step.
    fn at(&self, step: &Step, body: usize, c: &Circuit) -> Formula {
        let done =
            |actions: &[usize]| actions.iter().map(|&action| step.done[action]).collect_vec();
        match self {
            Refinement::FollowsFrom(all) => c.implies(c.and(done(all)), step.believed[body]),
            Refinement::Needs(one) => c.implies(step.believed[body], c.or(done(one))),
        }
    }
}
