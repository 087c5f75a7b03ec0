//! The set of acceptable plans in one position, queried in terms of the game's actions. The set
//! shrinks as the planner commits to actions.
//!
//! A plan is *acceptable* if it meets the first goal that can be met, with the greatest weight of
//! preferences. If no goal can be met, it need only be safe and have that weight.
//!
//! Whenever a model is decoded into actions, the referee replays them, as an independent check of
//! the axioms.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use crate::backend::contradiction;
use crate::belief::conformant::Target;
use crate::error::{Diagnostic, Result};
use crate::ken::Named;
use crate::logic::{Circuit, Formula};
use crate::sat::Model;
use crate::sentence::Sentence;
use crate::util::text::{counted, quoted};
use crate::yokai::base::{BeliefBase, atoms};
use crate::yokai::rules::{Action, Phase};

/// The atom of an action that is still to come.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    /// `None` if the game has no such action.
    pub action: Option<Action>,
    /// The time to which the action leads, from 1 to 4.
    pub time: usize,
    pub atom: Sentence,
    /// The atom's value in the circuit of the search.
    formula: Formula,
}

/// The action atoms for the remaining steps, sorted by time. Those that simplification has already
/// shown to be false are left out.
pub(crate) struct Choices {
    pub all: Vec<Choice>,
    circuit: Circuit,
}

impl Choices {
    pub(crate) fn new(base: &mut BeliefBase) -> Result<Choices> {
        let ((circuit, actions), game) = (base.problem.actions()?, &base.view.game);
        let store = &*base.problem.store;
        let choice = |(atom, formula)| {
            let term = store.atom_of(atom)?;
            let time = atoms::action_time(store, term).filter(|&time| time > game.taken())?;
            let action = atoms::read_action(store, term, game.setup.size);
            Some(Choice { action, time, atom, formula })
        };
        let all = actions.into_iter().filter_map(choice).sorted_by_key(|it| it.time).collect();
        Ok(Choices { all, circuit })
    }

    /// The formula "one of `actions` is taken at `time`", or at any time if `time` is `None`.
    fn any_of(&self, actions: &[Action], time: Option<usize>) -> Formula {
        let at_time = self.all.iter().filter(|choice| time.is_none_or(|time| time == choice.time));
        let taken = at_time.filter(|choice| choice.action.is_some_and(|it| actions.contains(&it)));
        self.circuit.or(taken.map(|choice| choice.formula))
    }

    /// Decodes the actions of a plan, with their atoms, and replays them. It is an error in the
    /// file if a step does not have exactly one action, or if the referee refuses an action.
    pub(crate) fn refereed(
        &self,
        plan: &Model,
        base: &BeliefBase,
    ) -> Result<Vec<(Action, Choice)>> {
        let file_error = |message: String| {
            base.file
                .span(0..0)
                .error(message, "compare the axioms with `kenning examples yokai.ken`")
        };
        let (mut view, mut steps) = (base.view.clone(), Vec::new());
        let chosen = self.all.iter().filter(|choice| plan.value(choice.formula)).collect_vec();
        for time in view.game.taken() + 1..=atoms::LAST {
            let now = chosen.iter().filter(|choice| choice.time == time).collect_vec();
            let [&&choice] = now[..] else {
                let actions = counted(now.len(), "action");
                let some =
                    now.iter().take(3).map(|it| quoted(&base.problem.store.brief(it.atom, 100)));
                let some = some.map(|atom| format!(", {atom}")).join("");
                return Err(
                    file_error(format!("the facts allow {actions} at time {time}{some}")).into()
                );
            };
            let action =
                choice.action.ok_or_else(|| Diagnostic::new("this game has no such action"));
            let played = action.and_then(|action| view.simulate(action).map(|()| action));
            let action = played.map_err(|error| {
                let atom = quoted(&base.problem.store.brief(choice.atom, 100));
                file_error(format!(
                    "the facts allow {atom}, which the referee refuses: {}",
                    error.message()
                ))
            })?;
            steps.push((action, choice));
        }
        Ok(steps)
    }
}

/// The acceptable plans that agree with the actions chosen so far.
pub(crate) struct Acceptable<'a, 'b> {
    pub base: &'a mut BeliefBase<'b>,
    /// The index of the first goal that can be met.
    pub goal: Option<usize>,
    pub choices: Choices,
    /// What the search requires of an acceptable plan. `None` if no plan is safe. Then every legal
    /// plan is acceptable.
    target: Option<Target>,
    /// Constraints that fix the actions chosen so far.
    conditions: Vec<Formula>,
    /// The time to which the next action leads.
    time: usize,
    /// The cached result of [`Acceptable::moves`].
    moves: Option<Vec<Action>>,
}

impl<'a, 'b> Acceptable<'a, 'b> {
    pub(super) fn new(base: &'a mut BeliefBase<'b>) -> Result<Acceptable<'a, 'b>> {
        let (mut goal, mut target) = (None, None);
        // Try the goals in order. The final `None` asks for a plan that is merely safe.
        for index in (0..base.goals.len()).map(Some).chain([None]) {
            target = base.problem.best(index.map(|index| &base.goals[index]), &base.preferences)?;
            if target.is_some() {
                goal = index;
                break;
            }
        }
        let (choices, time) = (Choices::new(base)?, base.view.game.taken() + 1);
        Ok(Acceptable { base, goal, choices, target, conditions: Vec::new(), time, moves: None })
    }

    /// Whether some plan is safe.
    pub(crate) fn is_safe(&self) -> bool {
        self.target.is_some()
    }

    /// Whether the planner has not yet fixed a next action.
    pub(super) fn is_at_start(&self) -> bool {
        self.time == self.base.view.game.taken() + 1
    }

    pub(crate) fn goal(&self) -> Option<&Named> {
        self.goal.map(|index| &self.base.goals[index])
    }

    pub(crate) fn goal_name(&self) -> Option<String> {
        self.goal().map(|goal| goal.name(self.base.problem.store))
    }

    /// The move of each acceptable plan, in sorted order. The result is cached, and the first call
    /// must come before any action is fixed.
    pub(crate) fn moves(&mut self) -> Result<Vec<Action>> {
        let moves = match self.moves.take() {
            Some(known) => known,
            None if !self.is_safe() => self.base.view.game.choices(Phase::Move),
            None => {
                let actions = self.choices.all.iter().filter_map(|choice| choice.action);
                let moves = actions.filter(|action| action.phase() == Some(Phase::Move));
                self.filter(moves.sorted_by_key(|it| it.as_move()).dedup().collect(), None)?
            }
        };
        Ok(self.moves.insert(moves).clone())
    }

    /// The members of `actions` that can come next in an acceptable plan.
    pub(super) fn next(&mut self, actions: Vec<Action>) -> Result<Vec<Action>> {
        self.filter(actions, Some(self.time))
    }

    /// Fixes the next action.
    pub(super) fn take(&mut self, action: Action) {
        self.conditions.push(self.choices.any_of(&[action], Some(self.time)));
        self.time += 1;
    }

    /// Requires the plan to contain an action, at any time.
    pub(super) fn require(&mut self, action: Action) {
        self.conditions.push(self.choices.any_of(&[action], None));
    }

    /// An acceptable plan that has all the fixed actions. `None` if no plan is safe.
    pub(crate) fn plan(&mut self) -> Result<Option<Model>> {
        let Some(target) = &mut self.target else { return Ok(None) };
        self.base.problem.find(target, &self.conditions)?.ok_or_else(contradiction).map(Some)
    }

    /// The members of `actions` that some acceptable plan has at `time`, or at any time if `time`
    /// is `None`.
    ///
    /// Each search finds a plan with one of the actions not yet confirmed. Most of the others can
    /// simply replace that action in the plan, and checking such a variant is quicker than
    /// searching again.
    fn filter(&mut self, mut actions: Vec<Action>, time: Option<usize>) -> Result<Vec<Action>> {
        let Acceptable { base, choices, target: Some(target), conditions, .. } = self else {
            return Ok(actions);
        };
        // The actions that no plan found so far has confirmed. Those left at the end are in no
        // plan.
        let mut unproved = actions.clone();
        while let Some(plan) = base
            .problem
            .find(target, &[&conditions[..], &[choices.any_of(&unproved, time)]].concat())?
        {
            let is_proved = |(action, choice): &(Action, Choice)| {
                unproved.contains(action) && time.is_none_or(|time| time == choice.time)
            };
            let steps = choices.refereed(&plan, base)?;
            let (action, used) = steps.into_iter().find(is_proved).ok_or_else(contradiction)?;
            unproved.retain(|&other| other != action);
            for other in choices.all.iter().filter(|other| other.time == used.time) {
                let Some(index) = unproved.iter().position(|&it| Some(it) == other.action) else {
                    continue;
                };
                // The same plan, with the atom of `used` made false and that of `other` made true.
                let variant = plan.flipping(&[used.formula, other.formula]);
                if conditions.iter().all(|&condition| variant.value(condition))
                    && base.problem.accepts(target, &variant)?
                {
                    choices.refereed(&variant, base)?;
                    unproved.remove(index);
                }
            }
        }
        actions.retain(|action| !unproved.contains(action));
        Ok(actions)
    }
}
