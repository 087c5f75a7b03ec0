//! The round planner, which every style goes through.
//!
//! A file's goals say which plans are `acceptable`: those that meet the first goal that can be met,
//! in every world that the player believes possible. A strategy then chooses among them, one action
//! at a time. The logic itself is in [`crate::belief::conformant`].

mod acceptable;
#[cfg(test)]
mod tests;

use super::base::{AXIOMS, BeliefBase, Files, Scope};
use super::rules::{Action, Phase};
use super::strategy::{BeliefState, Decision, Style, rng};
use super::view::View;
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
use crate::util::text::{Escaped, counted};
pub(crate) use acceptable::{Acceptable, Choices};

/// A player who plans for the goals of a `.ken` file, and the style that chooses among the plans
/// which they accept. Each [`Style`] converts to one, with its built-in goals.
#[derive(Clone, Debug)]
pub struct Goals {
    pub(crate) file: Source,
    style: Style,
    /// How many looks the belief base is told of, if not all.
    memory: Option<usize>,
}

impl Goals {
    /// A player with the goals of a file, who chooses as [`Style::Paper`] does.
    pub fn new(file: &Source) -> Goals {
        Goals { file: file.clone(), style: Style::Paper, memory: None }
    }

    /// The same goals, with another style to choose. Which plans are acceptable does not depend on it.
    #[must_use]
    pub fn with_style(self, style: Style) -> Goals {
        Goals { style, ..self }
    }

    /// Grounds the file on the view as this player remembers it, and hands the result to `work`.
    pub(crate) fn with_base<T>(
        &self,
        mut view: View,
        files: &Files,
        cx: &Context,
        work: impl FnOnce(&mut BeliefBase, BeliefState) -> Result<T>,
    ) -> Result<T> {
        view.game.check_turn(view.seat)?;
        view.forget(self.memory);
        files.with_base(&self.file, &view, Scope::Plans, cx, |base| {
            let believed = base.settle_colours()?;
            work(base, BeliefState::new(view.clone(), believed, self.style.memory(), files, cx))
        })
    }

    /// The first action of the plan, which is not certified.
    pub(crate) fn decide(
        &self,
        view: View,
        seed: u64,
        files: &Files,
        cx: &Context,
    ) -> Result<Decision> {
        self.with_base(view, files, cx, |base, state| match self.ending(&state)? {
            Some(end) => Ok(end),
            None => self.planner(base, state, seed)?.step(),
        })
    }

    /// `end` is no action of the logic. The strategy decides on it before any goal is tried.
    pub(crate) fn ending(&self, state: &BeliefState) -> Result<Option<Decision>> {
        self.style.ending(state)
    }

    pub(crate) fn planner<'a, 'b>(
        &self,
        base: &'a mut BeliefBase<'b>,
        state: BeliefState<'a>,
        seed: u64,
    ) -> Result<Planner<'a, 'b>> {
        let mut acceptable = Acceptable::new(base)?;
        // `paper` draws its move first, as it would when it came to it, and the rest has to fit.
        let (game, mut drawn) = (&state.view.game, None);
        if self.style == Style::Paper && game.lacks(Phase::Move) {
            let options = acceptable.moves()?;
            let step = rng(game, game.still_needs(Phase::Look), seed).pick(options.iter().copied());
            drawn = step.map(|step| (step, options.len()));
            step.into_iter().for_each(|step| acceptable.require(step));
        }
        Ok(Planner { acceptable, state, style: self.style, seed, drawn })
    }
}

impl From<Style> for Goals {
    fn from(style: Style) -> Goals {
        let name = match style {
            Style::Strong | Style::Casual => "yokai-strong.ken",
            Style::Paper => "yokai-goals.ken",
            Style::Random => AXIOMS,
        };
        Goals {
            file: Source::builtin(name).expect("each style's file is built in"),
            style,
            memory: style.memory(),
        }
    }
}

/// Chooses the remaining actions of one round.
pub(crate) struct Planner<'a, 'b> {
    pub acceptable: Acceptable<'a, 'b>,
    /// With the actions so far imagined done.
    pub state: BeliefState<'a>,
    style: Style,
    seed: u64,
    /// The move that was drawn in advance, and from how many.
    drawn: Option<(Action, usize)>,
}

impl Planner<'_, '_> {
    /// The next action, which is then imagined done.
    pub(crate) fn step(&mut self) -> Result<Decision> {
        let is_first = self.acceptable.is_at_start();
        let mut decision = self.choose()?;
        if is_first && !self.acceptable.is_safe() {
            decision.reason.insert_str(0, "the axioms allow no safe actions at all; ");
        }
        self.acceptable.take(decision.action);
        self.state.imagine(decision.action).map(|()| decision)
    }

    /// The strategy's favourite is usually acceptable, so the others are sorted out only if it is not.
    fn choose(&mut self) -> Result<Decision> {
        let game = &self.state.view.game;
        let is_other_move = |action: Action| {
            action.phase() == Some(Phase::Move) && self.drawn.is_some_and(|drawn| drawn.0 != action)
        };
        let mut legal = game.legal();
        legal.retain(|&action| action != Action::End && !is_other_move(action));
        let rng = &mut rng(game, 0, self.seed);
        if let Some(favourite) = self.style.choose(&self.state, &legal, rng)?
            && !self.acceptable.next(vec![favourite.action])?.is_empty()
        {
            return Ok(favourite);
        }
        let allowed = self.acceptable.next(legal)?;
        if self.style == Style::Paper {
            let action = *allowed.first().ok_or_else(contradiction)?;
            return Ok(Decision { action, reason: self.paper_reason(action) });
        }
        let mut decision =
            self.style.choose(&self.state, &allowed, rng)?.ok_or_else(contradiction)?;
        let restriction = match self.acceptable.goal_name() {
            Some(goal) => format!("among the actions that the goal `{}` leaves, ", Escaped(&goal)),
            None => "among the actions that the file leaves, ".into(),
        };
        decision.reason.insert_str(0, &restriction);
        Ok(decision)
    }

    /// Why `paper` takes an action that its own rules did not choose.
    fn paper_reason(&self, action: Action) -> String {
        let moves = self.drawn.map_or(0, |(_, options)| options);
        let goal = self.acceptable.goal_name().map(|goal| format!("the goal `{}`", Escaped(&goal)));
        let goal = goal.map(|goal| match self.acceptable.base.preferences.is_empty() {
            true => goal,
            false => format!("{goal}, with the best preferences,"),
        });
        match (action, goal) {
            (Action::Stay, _) => Decision::stay().reason,
            (Action::Move(_), Some(goal)) if moves == 1 => {
                format!("only with this move can {goal} be met")
            }
            (Action::Move(_), Some(goal)) => {
                format!("one of {} with which {goal} can be met", counted(moves, "move"))
            }
            (_, Some(goal)) => format!("the first legal action with which {goal} is met"),
            (_, None)
                if self.acceptable.is_safe() && !self.acceptable.base.preferences.is_empty() =>
            {
                "no goal can be met, and this action goes with the best preferences".into()
            }
            (_, None) if self.acceptable.is_safe() => {
                "no goal can be met, so any action that the file allows will do".into()
            }
            (_, None) => "any legal action will do".into(),
        }
    }
}
