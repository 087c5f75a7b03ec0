//! What one player has seen: the public game, and the colours of that player's own looks.
//!
//! Beliefs and plans are computed from a [`View`] alone. It has no field for the deal, the pile,
//! the seed or another player's colours, so nothing that takes one can peek.

use super::rules::{Action, Card, Cards, Colour, Game, Seat, Step, Yellow};
use crate::error::Diagnostic;
use crate::util::text::listed;

/// What one player knows: the public game, and the colours that this player has seen.
#[derive(Clone, Debug)]
pub struct View {
    pub(crate) game: Game,
    pub(crate) seat: Seat,
    pub(crate) yellow: Yellow,
    /// One for each of the player's looks, in order.
    pub(super) sights: Vec<Sight>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sight {
    pub card: Card,
    /// `None` if it is forgotten.
    pub colour: Option<Colour>,
    pub round: usize,
}

impl View {
    pub(crate) fn new(game: Game, seat: Seat, yellow: Yellow) -> View {
        View { game, seat, yellow, sights: Vec::new() }
    }

    /// Adds the result of the player's next look, if some deal fits it.
    pub(crate) fn see(&mut self, sight: Sight) -> Result<(), Diagnostic> {
        if let Some(colour) = sight.colour {
            let same = self.sights.iter().filter(|other| other.colour == sight.colour);
            let others = same.map(|other| other.card).collect::<Cards>() - sight.card;
            if others.len() == self.game.setup.size.side() {
                let (card, colour, others) =
                    (sight.card, self.yellow.name(colour), listed(others.iter(), "and"));
                let message =
                    format!("card {card} would be one {colour} card too many, after {others}");
                return Err(Diagnostic::new(message)
                    .with_hint("correct the wrong look, or write its colour as `=?`"));
            }
        }
        self.sights.push(sight);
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

    pub(crate) fn sights(&self) -> &[Sight] {
        &self.sights
    }

    /// Each look whose colour the player remembers.
    pub fn colours_seen(&self) -> impl Iterator<Item = (Card, Colour)> {
        self.sights.iter().filter_map(|sight| Some((sight.card, sight.colour?)))
    }

    /// Whether the player has looked at the card, and remembers its colour.
    pub(crate) fn has_seen(&self, card: Card) -> bool {
        self.sights.iter().any(|sight| sight.card == card && sight.colour.is_some())
    }

    /// The actions of the other players.
    pub(crate) fn others_steps(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.game.history.iter().filter(|step| step.seat != self.seat)
    }

    /// Plays an action of the viewer in thought. A look teaches nothing, and a reveal turns up any
    /// hint that it could: the rest of the round cannot use that.
    pub(crate) fn imagine(&mut self, action: Action) -> Result<(), Diagnostic> {
        let mut draws = self.game.setup.size.hints().map(|hint| Action::Reveal(Some(hint)));
        self.game.play(match action {
            Action::Reveal(None) => {
                draws.find(|&draw| self.game.check(draw).is_ok()).unwrap_or(action)
            }
            _ => action,
        })?;
        if let Action::Look(Some(card)) = action {
            self.sights.push(Sight { card, colour: None, round: self.game.rounds });
        }
        Ok(())
    }

    /// Forgets all but the last `memory` looks, and says whether a colour was lost.
    pub(crate) fn forget(&mut self, memory: Option<usize>) -> bool {
        let old = self.sights.iter_mut().rev().skip(memory.unwrap_or(usize::MAX));
        old.filter_map(|sight| sight.colour.take()).count() > 0
    }

    /// The view as it was before step number `step` of the game.
    pub(crate) fn before(&self, step: usize) -> Result<View, Diagnostic> {
        let mut game = Game::new(self.game.setup.clone());
        self.game.history[..step].iter().try_for_each(|step| game.play(step.action))?;
        let looks = self.lookers(&game).filter(|&own| own).count();
        Ok(View { game, sights: self.sights[..looks].to_vec(), ..*self })
    }

    /// For each look of `game`, whether it is the viewer's.
    pub(super) fn lookers(&self, game: &Game) -> impl Iterator<Item = bool> {
        let looks = game.history.iter().filter(|step| matches!(step.action, Action::Look(_)));
        looks.map(|step| step.seat == self.seat)
    }
}
