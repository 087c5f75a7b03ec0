//! A view is what one player has seen: the public game, and the colours of that player's own looks.
//!
//! Beliefs and plans are computed from a [`View`] alone. It has no field for the deal, the pile,
//! the seed or the colours that other players saw, so code that takes a view cannot cheat.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use super::rules::{Action, Card, Cards, Colour, ColourNames, Game, Seat, Step};
use crate::error::Diagnostic;
use crate::util::text::listed;

/// What one player knows: the public game, and the colours that this player has seen.
#[derive(Clone, Debug)]
pub struct View {
    pub(crate) game: Game,
    pub(crate) seat: Seat,
    pub(crate) colour_names: ColourNames,
    /// One for each of the player's looks, in order.
    pub(super) observations: Vec<Observation>,
}

/// The result of one of the player's own looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observation {
    pub card: Card,
    /// `None` if the player has forgotten the colour.
    pub colour: Option<Colour>,
    pub round: usize,
}

impl View {
    pub(crate) fn new(game: Game, seat: Seat, colour_names: ColourNames) -> View {
        View { game, seat, colour_names, observations: Vec::new() }
    }

    /// Adds the result of the player's next look. It is an error if that would make too many cards
    /// of one colour.
    pub(crate) fn see(&mut self, observation: Observation) -> Result<(), Diagnostic> {
        if let Some(colour) = observation.colour {
            let same = self.observations.iter().filter(|other| other.colour == observation.colour);
            let others = same.map(|other| other.card).collect::<Cards>() - observation.card;
            if others.len() == self.game.setup.size.side() {
                let (card, colour, others) = (
                    observation.card,
                    self.colour_names.name(colour),
                    listed(others.iter(), "and"),
                );
                let message =
                    format!("card {card} would be one {colour} card too many, after {others}");
                return Err(Diagnostic::new(message)
                    .with_hint("correct the wrong look, or write its colour as `=?`"));
            }
        }
        self.observations.push(observation);
        Ok(())
    }

    /// The player's name.
    pub fn name(&self) -> &str {
        self.game.setup.name(self.seat)
    }

    /// What all players can see.
    pub fn game(&self) -> &Game {
        &self.game
    }

    pub(crate) fn observations(&self) -> &[Observation] {
        &self.observations
    }

    /// Each look whose colour the player remembers.
    pub fn colours_seen(&self) -> impl Iterator<Item = (Card, Colour)> {
        self.observations
            .iter()
            .filter_map(|observation| Some((observation.card, observation.colour?)))
    }

    /// Whether the player has looked at the card, and remembers its colour.
    pub(crate) fn has_seen(&self, card: Card) -> bool {
        self.observations
            .iter()
            .any(|observation| observation.card == card && observation.colour.is_some())
    }

    /// The actions of the other players.
    pub(crate) fn others_steps(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.game.history.iter().filter(|step| step.seat != self.seat)
    }

    /// Plays a planned action of the viewer, without learning anything from it. A look gets no
    /// colour. A reveal turns up an arbitrary hint that could be in the pile, which is harmless
    /// because no later action of the same round can use that hint.
    pub(crate) fn simulate(&mut self, action: Action) -> Result<(), Diagnostic> {
        let mut draws = self.game.setup.size.hints().map(|hint| Action::Reveal(Some(hint)));
        self.game.play(match action {
            Action::Reveal(None) => {
                // If no reveal is legal, playing the bare action gives the reason as an error.
                draws.find(|&draw| self.game.check(draw).is_ok()).unwrap_or(action)
            }
            _ => action,
        })?;
        if let Action::Look(Some(card)) = action {
            self.observations.push(Observation { card, colour: None, round: self.game.rounds });
        }
        Ok(())
    }

    /// Forgets the colours of all but the last `memory` looks, and returns whether any was lost.
    /// `None` forgets nothing.
    pub(crate) fn forget(&mut self, memory: Option<usize>) -> bool {
        let old = self.observations.iter_mut().rev().skip(memory.unwrap_or(usize::MAX));
        old.filter_map(|observation| observation.colour.take()).count() > 0
    }

    /// The view as it was before the action at index `step` of the game's history.
    pub(crate) fn before(&self, step: usize) -> Result<View, Diagnostic> {
        let game = self.game.before(step)?;
        let looks = self.looks_are_own(&game).filter(|&own| own).count();
        Ok(View { game, observations: self.observations[..looks].to_vec(), ..*self })
    }

    /// For each look in the history of `game`, in order, whether it is the viewer's.
    pub(super) fn looks_are_own(&self, game: &Game) -> impl Iterator<Item = bool> {
        let looks = game.history.iter().filter(|step| matches!(step.action, Action::Look(_)));
        looks.map(|step| step.seat == self.seat)
    }
}
