//! Tables of the colours that each card may have, according to a player's knowledge or beliefs.

use std::ops::Index;

use super::rules::{Card, Cards, Colour, Colours, Size};
use super::view::View;

/// For each card, the colours that it may have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Candidates(Vec<Colours>);

/// The colours that a belief base leaves to each card.
pub(crate) struct PossibleColours {
    /// The colours consistent with the facts alone: the player's knowledge.
    pub possible: Candidates,
    /// The colours consistent with the facts and with the beliefs that revision keeps.
    pub believed: Candidates,
}

impl Candidates {
    pub(crate) fn new(colours: Vec<Colours>) -> Candidates {
        Candidates(colours)
    }

    /// Intersects the `allowed` colours card by card. Nothing is deduced from the number of cards
    /// that each colour has.
    pub(crate) fn restricted(
        size: Size,
        allowed: impl Iterator<Item = (Card, Colours)>,
    ) -> Candidates {
        let mut colours = vec![size.colours(); size.cards().len()];
        for (card, allowed) in allowed {
            colours[card.index()] = colours[card.index()] & allowed;
        }
        Candidates(colours)
    }

    /// The colours that the player's own looks leave.
    pub(crate) fn seen(view: &View) -> Candidates {
        let looks = view.colours_seen().map(|(card, colour)| (card, colour.into()));
        Candidates::restricted(view.game.setup.size, looks)
    }

    /// The cards that can only have this colour.
    pub(crate) fn surely(&self, colour: Colour) -> Cards {
        self.cards_where(|colours| colours.only() == Some(colour))
    }

    /// The other cards that are certain to have this card's colour. The set is empty if the card's
    /// own colour is uncertain.
    pub(crate) fn kin(&self, card: Card) -> Cards {
        self[card].only().map_or(Cards::NONE, |colour| self.surely(colour) - card)
    }

    /// The cards that have more than one candidate colour.
    pub(crate) fn open(&self) -> Cards {
        self.cards_where(|colours| colours.len() > 1)
    }

    pub(crate) fn cards_where(&self, wanted: impl Fn(Colours) -> bool) -> Cards {
        (0..self.0.len()).map(Card::from_index).filter(|&card| wanted(self[card])).collect()
    }
}

impl Index<Card> for Candidates {
    type Output = Colours;

    fn index(&self, card: Card) -> &Colours {
        &self.0[card.index()]
    }
}
