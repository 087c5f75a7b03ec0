//! What is left open about each card.

use std::ops::Index;

use super::Fact;
use crate::yokai::rules::{Card, Cards, Colour, Colours, Size};

/// For each card, the colours that it may have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Candidates(pub(super) Vec<Colours>);

impl Candidates {
    /// What looks and marks say about single cards, with nothing deduced from it.
    pub(crate) fn stated<'a>(size: Size, facts: impl IntoIterator<Item = &'a Fact>) -> Candidates {
        let mut colours = vec![size.colours(); size.cards().len()];
        for (card, allowed) in facts.into_iter().filter_map(Fact::restriction) {
            colours[card.index()] = colours[card.index()].intersection(allowed);
        }
        Candidates(colours)
    }

    /// The cards that can only have this colour.
    pub(crate) fn surely(&self, colour: Colour) -> Cards {
        self.cards_where(|colours| colours.only() == Some(colour))
    }

    /// The other cards that surely have the colour that this one surely has.
    pub(crate) fn kin(&self, card: Card) -> Cards {
        self[card].only().map_or(Cards::NONE, |colour| self.surely(colour) - card)
    }

    /// The cards whose colour is in doubt.
    pub(crate) fn open(&self) -> Cards {
        self.cards_where(|colours| colours.len() > 1)
    }

    pub(super) fn cards_where(&self, wanted: impl Fn(Colours) -> bool) -> Cards {
        (0..self.0.len()).map(Card::from_index).filter(|&card| wanted(self[card])).collect()
    }
}

impl Index<Card> for Candidates {
    type Output = Colours;

    fn index(&self, card: Card) -> &Colours {
        &self.0[card.index()]
    }
}
