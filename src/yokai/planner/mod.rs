//! The round planner, which every style uses.
//!
//! Planning a round is conformant planning: the actions must work in every world that the player
//! believes possible. The goals of a file are a priority list, and a plan is *acceptable* if it
//! meets the first goal that can be met, with the greatest weight of preferences. A strategy then
//! chooses the actions one at a time. The invariant is that the actions chosen so far can always be
//! completed to an acceptable plan.
//!
//! The search itself is in [`crate::belief::conformant`]. The use of goals in a logic of belief is
//! from Longin, Lorini and Maris, "A Logical Modeling of the Yōkai Board Game".
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod acceptable;
#[cfg(test)]
mod knowledge_tests;
#[cfg(test)]
mod tests;

use super::base::{AXIOMS, BeliefBase, Files, Scope};
use super::rules::{Action, Phase};
use super::strategy::{BeliefState, Caches, Decision, Style, rng};
use super::view::View;
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
use crate::util::text::{Escaped, counted};
pub(crate) use acceptable::{Acceptable, Choices};

/// A player that plans for the goals of a `.ken` file, with a style that chooses among the
/// acceptable plans. Each [`Style`] converts to one, with that style's built-in goals.
#[derive(Clone, Debug)]
pub struct Goals {
    pub(crate) file: Source,
    style: Style,
    /// The spelling of `--style` that gives this player.
    pub(crate) name: String,
    /// How many of the most recent looks enter the belief base. `None` means all.
    memory: Option<usize>,
}

impl Goals {
    /// A player with the goals of a file, who chooses as [`Style::Paper`] does.
    pub fn new(file: &Source) -> Goals {
        let name = format!("goals:{}", file.name());
        Goals { file: file.clone(), style: Style::Paper, name, memory: None }
    }

    /// The same goals, with another style choosing among the acceptable plans. The style does not
    /// affect which plans are acceptable.
    #[must_use]
    pub fn with_style(self, style: Style) -> Goals {
        let name = match style {
            Style::Paper => format!("goals:{}", self.file.name()),
            _ => format!("{style}+goals:{}", self.file.name()),
        };
        Goals { style, name, ..self }
    }

    /// Fails if a player's file has a syntax error, or if some `-D` applies to none of the files.
    pub(crate) fn check_all<'a>(
        mut players: impl Iterator<Item = &'a Goals>,
        define: &[String],
        cx: &Context,
    ) -> Result<()> {
        let files = Files::for_game(define)?;
        players.try_for_each(|player| files.load(&player.file, cx))?;
        files.check_defines()
    }

    /// Grounds the file on the view as this player remembers it, and hands the result to `work`.
    pub(crate) fn with_base<T>(
        &self,
        mut view: View,
        caches: &Caches,
        cx: &Context,
        work: impl FnOnce(&mut BeliefBase, BeliefState) -> Result<T>,
    ) -> Result<T> {
        view.game.check_turn(view.seat)?;
        view.forget(self.memory);
        caches.files.with_base(&self.file, &view, Scope::Plans, cx, |base| {
            let believed = base.settle_colours()?;
            work(base, BeliefState::new(view.clone(), believed, self.style.memory(), caches, cx))
        })
    }

    /// Chooses only the next action, and names the first goal that can be met. Unlike
    /// [`Goals::plan`], it does not certify that goal.
    pub(crate) fn decide(
        &self,
        view: View,
        seed: u64,
        caches: &Caches,
        cx: &Context,
    ) -> Result<(Decision, Option<String>)> {
        self.with_base(view, caches, cx, |base, state| match self.ending(&state) {
            Some(end) => Ok((end, None)),
            None => {
                let mut planner = self.planner(base, state, seed)?;
                Ok((planner.step()?, planner.acceptable.goal_name()))
            }
        })
    }

    /// The decision to end the game, if the style makes it. The logic has no action `end`, so this
    /// is decided before any goal is tried.
    pub(crate) fn ending(&self, state: &BeliefState) -> Option<Decision> {
        self.style.ending(state)
    }

    /// Finds the acceptable plans, and returns a planner that chooses among them.
    pub(crate) fn planner<'a, 'b>(
        &self,
        base: &'a mut BeliefBase<'b>,
        state: BeliefState<'a>,
        seed: u64,
    ) -> Result<Planner<'a, 'b>> {
        let mut acceptable = Acceptable::new(base)?;
        // The style `paper` draws its move at random before it chooses the other actions, which
        // must then fit that move. It uses the random stream of the point after the remaining
        // looks, so that planning again after a look makes the same draw.
        let (game, mut drawn) = (&state.view.game, None);
        if self.style == Style::Paper && game.lacks(Phase::Move) {
            let options = acceptable.moves()?;
            let mut rng = rng(game, game.still_needs(Phase::Look), seed);
            if let Some(step) = rng.pick(options.iter().copied()) {
                drawn = Some((step, options.len()));
                acceptable.require(step);
            }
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
            name: style.to_string(),
            memory: style.memory(),
        }
    }
}

/// Chooses the remaining actions of one round.
pub(crate) struct Planner<'a, 'b> {
    pub acceptable: Acceptable<'a, 'b>,
    /// The player's view and beliefs, after simulating the actions chosen so far.
    pub state: BeliefState<'a>,
    style: Style,
    seed: u64,
    /// For `paper`: the move that was drawn in advance, and the number of moves it was drawn from.
    drawn: Option<(Action, usize)>,
}

impl Planner<'_, '_> {
    /// Chooses the next action, commits the plan to it, and simulates it.
    pub(crate) fn step(&mut self) -> Result<Decision> {
        let is_first = self.acceptable.is_at_start();
        let mut decision = self.choose()?;
        if is_first && !self.acceptable.is_safe() {
            decision.reason.insert_str(0, "the axioms allow no safe actions at all; ");
        }
        self.acceptable.take(decision.action);
        self.state.simulate(decision.action).map(|()| decision)
    }

    /// The style's choice among the actions that can come next in an acceptable plan. Its first
    /// choice among all legal actions usually can, so the solver is asked about the others only if
    /// it cannot.
    fn choose(&mut self) -> Result<Decision> {
        let game = &self.state.view.game;
        let is_other_move = |action: Action| {
            action.phase() == Some(Phase::Move)
                && self.drawn.is_some_and(|(drawn, _)| drawn != action)
        };
        let mut legal = game.legal();
        legal.retain(|&action| action != Action::End && !is_other_move(action));
        let rng = &mut rng(game, 0, self.seed);
        if let Some(favourite) = self.style.choose(&self.state, &legal, rng)?
            && !self.acceptable.next(vec![favourite.action])?.is_empty()
        {
            return Ok(favourite);
        }
        // Some acceptable plan remains, so an empty list here would be a solver's error.
        let allowed = self.acceptable.next(legal)?;
        if self.style == Style::Paper {
            let action = *allowed.first().ok_or_else(contradiction)?;
            return Ok(Decision::new(action, self.paper_reason(action)));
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
            (_, Some(_)) if !self.acceptable.base.preferences.is_empty() => {
                "the first legal action that fits the goal and the preferences".into()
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
