//! The acceptable plans of one position, in terms of the game's actions.
//!
//! The referee replays every plan that the logic finds, as an independent check of the axioms.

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
    pub time: usize,
    pub atom: Sentence,
    formula: Formula,
}

/// All such atoms that the facts do not plainly rule out, by time.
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

    /// One of the `actions` is taken: at this `time`, or else at any.
    fn any_of(&self, actions: &[Action], time: Option<usize>) -> Formula {
        let at_time = self.all.iter().filter(|choice| time.is_none_or(|time| time == choice.time));
        let taken = at_time.filter(|choice| choice.action.is_some_and(|it| actions.contains(&it)));
        self.circuit.or(taken.map(|choice| choice.formula))
    }

    /// The actions of a plan, with their atoms, if the referee allows them.
    pub(crate) fn refereed(
        &self,
        plan: &Model,
        base: &BeliefBase,
    ) -> Result<Vec<(Action, Choice)>> {
        let fault = |message: String| {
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
                return Err(fault(format!("the facts allow {actions} at time {time}{some}")).into());
            };
            let action =
                choice.action.ok_or_else(|| Diagnostic::new("this game has no such action"));
            let played = action.and_then(|action| view.imagine(action).map(|()| action));
            let action = played.map_err(|foul| {
                let atom = quoted(&base.problem.store.brief(choice.atom, 100));
                fault(format!(
                    "the facts allow {atom}, which the referee refuses: {}",
                    foul.message()
                ))
            })?;
            steps.push((action, choice));
        }
        Ok(steps)
    }
}

pub(crate) struct Acceptable<'a, 'b> {
    pub base: &'a mut BeliefBase<'b>,
    /// The place of the first goal that can be met.
    pub goal: Option<usize>,
    pub choices: Choices,
    /// `None` if no plan is safe. Then every legal plan is acceptable.
    target: Option<Target>,
    /// What was decided so far, and the time to which the next action leads.
    conditions: Vec<Formula>,
    time: usize,
    moves: Option<Vec<Action>>,
}

impl<'a, 'b> Acceptable<'a, 'b> {
    pub(super) fn new(base: &'a mut BeliefBase<'b>) -> Result<Acceptable<'a, 'b>> {
        let (mut goal, mut target) = (None, None);
        for place in (0..base.goals.len()).map(Some).chain([None]) {
            target = base.problem.best(place.map(|place| &base.goals[place]), &base.preferences)?;
            if target.is_some() {
                goal = place;
                break;
            }
        }
        let (choices, time) = (Choices::new(base)?, base.view.game.taken() + 1);
        Ok(Acceptable { base, goal, choices, target, conditions: Vec::new(), time, moves: None })
    }

    pub(crate) fn is_safe(&self) -> bool {
        self.target.is_some()
    }

    pub(super) fn is_at_start(&self) -> bool {
        self.time == self.base.view.game.taken() + 1
    }

    pub(crate) fn goal(&self) -> Option<&Named> {
        self.goal.map(|place| &self.base.goals[place])
    }

    pub(crate) fn goal_name(&self) -> Option<String> {
        self.goal().map(|goal| goal.name(self.base.problem.store))
    }

    /// The move of each acceptable plan, in order. It must be first asked before any action is fixed.
    pub(crate) fn moves(&mut self) -> Result<Vec<Action>> {
        let moves = match self.moves.take() {
            Some(known) => known,
            None if !self.is_safe() => self.base.view.game.choices(Phase::Move),
            None => {
                let place = |action: &Action| {
                    if let Action::Move(step) = *action { Some(step) } else { None }
                };
                let actions = self.choices.all.iter().filter_map(|choice| choice.action);
                let moves = actions.filter(|action| action.phase() == Some(Phase::Move));
                self.filter(moves.sorted_by_key(place).dedup().collect(), None)?
            }
        };
        Ok(self.moves.insert(moves).clone())
    }

    /// Those of `actions` with which an acceptable plan can go on.
    pub(super) fn next(&mut self, actions: Vec<Action>) -> Result<Vec<Action>> {
        self.filter(actions, Some(self.time))
    }

    /// Fixes the next action.
    pub(super) fn take(&mut self, action: Action) {
        self.conditions.push(self.choices.any_of(&[action], Some(self.time)));
        self.time += 1;
    }

    /// Fixes an action, but not its time.
    pub(super) fn require(&mut self, action: Action) {
        self.conditions.push(self.choices.any_of(&[action], None));
    }

    /// A plan with the actions that are fixed. `None` if no plan is safe.
    pub(crate) fn plan(&mut self) -> Result<Option<Model>> {
        let Some(target) = &mut self.target else { return Ok(None) };
        self.base.problem.find(target, &self.conditions)?.ok_or_else(contradiction).map(Some)
    }

    /// Those of `actions` that some acceptable plan has: at this `time`, or else at any.
    ///
    /// Most of them can simply stand in for the one in a plan that was found, which is quicker to
    /// check than it is to search again.
    fn filter(&mut self, mut actions: Vec<Action>, time: Option<usize>) -> Result<Vec<Action>> {
        let Acceptable { base, choices, target: Some(target), conditions, .. } = self else {
            return Ok(actions);
        };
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
                let Some(place) = unproved.iter().position(|&it| Some(it) == other.action) else {
                    continue;
                };
                let variant = plan.flipping(&[used.formula, other.formula]);
                if conditions.iter().all(|&condition| variant.value(condition))
                    && base.problem.accepts(target, &variant)?
                {
                    choices.refereed(&variant, base)?;
                    unproved.remove(place);
                }
            }
        }
        actions.retain(|action| !unproved.contains(action));
        Ok(actions)
    }
}
