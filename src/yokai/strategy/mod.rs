//! The built-in strategies. Each decides when to end the game, and chooses the next action among
//! those that the planner offers it.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod paper;
mod state;
mod strong;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::odds::SHORT_MEMORY;
use super::rules::{Action, Game};
use super::view::View;
use crate::error::{Diagnostic, Result};
use crate::source::nearest;
use crate::util::rng::Rng;
use crate::util::text::{counted, listed, quoted};
pub(crate) use state::{BeliefState, Caches};
#[cfg(feature = "cli")]
pub(crate) use strong::{LOSS_PENALTY, Ratings, ratings};

/// A built-in way to play.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Style {
    /// Weighs all deals by what the others did, and rates each action by what it does on the table
    /// and what it tells the partner.
    #[default]
    Strong,
    /// The paper's rule for moves, with simple rules added for looks, hints and ending the game.
    Paper,
    /// `Strong`, but it remembers only its last six looks, as a person might.
    Casual,
    /// Draws its actions at random from the legal ones, and never chooses `end`.
    Random,
}

/// An action, with the reason for it.
pub(crate) struct Decision {
    pub action: Action,
    pub reason: String,
    /// The named quantities that the choice was based on.
    pub figures: Vec<(&'static str, f64)>,
}

impl Style {
    pub(crate) const ALL: [Style; 4] = [Style::Strong, Style::Paper, Style::Casual, Style::Random];

    /// How many looks this style remembers, if not all.
    pub(crate) fn memory(self) -> Option<usize> {
        (self == Style::Casual).then_some(SHORT_MEMORY)
    }

    /// The decision to end the game, in place of a round.
    pub(crate) fn ending(self, state: &BeliefState) -> Option<Decision> {
        match self {
            _ if !state.view.game.between_rounds() => None,
            Style::Strong | Style::Casual => strong::ending(state),
            Style::Paper => paper::ending(state),
            Style::Random => None,
        }
    }

    /// The style's first choice among some legal `actions`. Only the actions of the first phase in
    /// the list are considered. `paper` follows its own rules, so it may choose an action that is
    /// not in the list, or none.
    pub(crate) fn choose(
        self,
        state: &BeliefState,
        actions: &[Action],
        rng: &mut Rng,
    ) -> Result<Option<Decision>> {
        state.cx.budget.check()?;
        // The list is in the order of the phases: looks, moves, and then reveals and marks.
        let actions = actions.chunk_by(|a, b| a.phase() == b.phase()).next().unwrap_or_default();
        let Some(phase) = actions.first().and_then(|action| action.phase()) else {
            return Ok(None);
        };
        match self {
            Style::Strong | Style::Casual => Ok(strong::choose(state, phase, actions)),
            Style::Paper => paper::choose(state, phase, actions, rng),
            Style::Random => {
                let reason =
                    format!("drawn at random from {}", counted(actions.len(), "legal action"));
                Ok(rng.pick(actions).map(|&action| Decision::new(action, reason)))
            }
        }
    }
}

/// The random stream for the action that comes `more` actions after the next one. It depends only
/// on the seed and the action's index in the game.
pub(super) fn rng(game: &Game, more: usize, seed: u64) -> Rng {
    let actions = more + game.history.iter().filter(|step| step.action.phase().is_some()).count();
    // The low-numbered streams of a seed are used for dealing.
    Rng::new(seed, (1 << 62) + actions as u64)
}

impl Decision {
    pub(super) fn new(action: Action, reason: impl Into<String>) -> Decision {
        Decision { action, reason: reason.into(), figures: Vec::new() }
    }

    pub(super) fn stay() -> Decision {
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
}

/// The first of the items whose value is least, where values within [`TIE`] count as equal.
fn least<T>(items: impl IntoIterator<Item = (T, f64)>) -> Option<(T, f64)> {
    nearly_least(items).into_iter().next()
}

/// All items whose value is within [`TIE`] of the least.
fn nearly_least<T>(items: impl IntoIterator<Item = (T, f64)>) -> Vec<(T, f64)> {
    let mut items: Vec<_> = items.into_iter().collect();
    let best = items.iter().map(|(_, value)| *value).fold(f64::INFINITY, f64::min);
    items.retain(|(_, value)| *value <= best + TIE);
    items
}

/// Values that differ by at most this much count as equal, so that rounding errors break no ties.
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
