//! The built-in ways to play. Each is a function from a view and a seed to the next action.

mod paper;
mod strong;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use paper::Aim;

use super::mind::{Mind, SHORT_MEMORY};
use super::planner::{Grouping, Length};
use super::rules::{Action, Cards, Game, Phase, Table};
use super::view::View;
use crate::dice::Dice;
use crate::error::{Error, Result};
use crate::report::{counted, listed, quoted};
use crate::sat::Context;
use crate::source::{Diagnostic, nearest};

/// A built-in way to play.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Style {
    /// Weighs all deals by what the others did, and plans the last moves exactly.
    #[default]
    Strong,
    /// The paper's planning rule, completed to a whole player.
    Paper,
    /// `Strong`, but it remembers only its last six looks, as a person might.
    Casual,
    /// Any legal action but `end`.
    Random,
}

/// An action, with the reason for it.
pub(crate) struct Decision {
    pub action: Action,
    pub reason: String,
    /// What the planner was asked, if it was.
    pub question: Option<Question>,
}

pub(crate) enum Question {
    Aim(Aim),
    Endgame { table: Table, families: Vec<Cards>, moves: usize },
}

impl Style {
    pub(crate) const ALL: [Style; 4] = [Style::Strong, Style::Paper, Style::Casual, Style::Random];

    /// The view, as this style remembers it.
    pub(crate) fn mind(self, view: View, cx: &Context) -> Mind<'_> {
        Mind::new(view, (self == Style::Casual).then_some(SHORT_MEMORY), cx)
    }

    /// The next action, which the referee has passed.
    pub(crate) fn decide(self, mind: &Mind, seed: u64) -> Result<Decision> {
        mind.cx.budget.check()?;
        let game = &mind.view.game;
        game.check_turn(mind.view.seat)?;
        let phase = game.next().unwrap_or(Phase::Look);
        let dice = &mut dice(game, 0, seed);
        let decision = match self {
            Style::Strong | Style::Casual => strong::decide(mind, phase)?,
            Style::Paper => paper::decide(mind, phase, dice)?,
            Style::Random => {
                let choices = game.choices(phase);
                let reason =
                    format!("drawn at random from {}", counted(choices.len(), "legal action"));
                dice.pick(choices).map(|action| Decision::new(action, reason))
            }
        };
        let none = || Error::Solver(format!("the style `{self}` found no legal action"));
        let decision = decision.ok_or_else(none)?;
        game.check(decision.action)?;
        Ok(decision)
    }
}

/// The dice for the action that comes after so many `more` actions.
pub(super) fn dice(game: &Game, more: usize, seed: u64) -> Dice {
    let actions = more + game.history.iter().filter(|step| step.action.phase().is_some()).count();
    // The low streams of a seed deal its games.
    Dice::new(seed, (1 << 62) + actions as u64)
}

impl Decision {
    fn new(action: Action, reason: impl Into<String>) -> Decision {
        Decision { action, reason: reason.into(), question: None }
    }

    fn stay() -> Decision {
        Decision::new(Action::Stay, "no card can move and leave one group")
    }

    /// A reveal. `instead` says why no face-up hint is used.
    fn reveal(view: &View, instead: impl Into<String>) -> Decision {
        let none = view.game.face_up.is_empty();
        Decision::new(
            Action::Reveal(None),
            if none { "no hint is face up".into() } else { instead.into() },
        )
    }

    fn asking(self, question: Option<Question>) -> Decision {
        Decision { question, ..self }
    }
}

impl Question {
    /// Hands the planner's CNF to the caller, if it is wanted.
    pub(crate) fn emit(&self, cx: &Context) -> Result<()> {
        match self {
            Question::Aim(aim) => cx.emit(|| aim.dimacs(cx)),
            Question::Endgame { table, families, moves } => {
                cx.emit(|| Grouping::dimacs(table, families, Length::Exactly(*moves), cx))
            }
        }
    }
}

/// The first of the items whose value is least, where values within 10⁻⁹ count as equal.
fn least<T>(items: impl IntoIterator<Item = (T, f64)>) -> Option<(T, f64)> {
    nearly_least(items).into_iter().next()
}

fn nearly_least<T>(items: impl IntoIterator<Item = (T, f64)>) -> Vec<(T, f64)> {
    let mut items: Vec<_> = items.into_iter().collect();
    let best = items.iter().map(|(_, value)| *value).fold(f64::INFINITY, f64::min);
    items.retain(|(_, value)| *value <= best + TIE);
    items
}

const TIE: f64 = 1e-9;

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["strong", "paper", "casual", "random"][*self as usize])
    }
}

impl FromStr for Style {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Style, Diagnostic> {
        let names = Style::ALL.map(|style| style.to_string());
        let found = names.iter().position(|known| known.eq_ignore_ascii_case(name));
        found.map(|index| Style::ALL[index]).ok_or_else(|| {
            let hint = nearest(name, names.iter().map(String::as_str));
            Diagnostic::new(format!("no built-in style is called {}", quoted(name))).with_hint(
                hint.unwrap_or_else(|| format!("the styles are {}", listed(&names, "and"))),
            )
        })
    }
}
