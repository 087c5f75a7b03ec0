//! Cards, and sets of cards stored as bit masks.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

/// A card keeps the number that it had at the start, row by row from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Card(u8);

impl Card {
    /// The most cards that a game has.
    pub(crate) const MOST: usize = 16;

    /// The card with this number, if it is from 1 to 16.
    pub fn numbered(number: usize) -> Option<Card> {
        (1..=Card::MOST).contains(&number).then(|| Card::from_index(number - 1))
    }

    pub(crate) fn from_index(index: usize) -> Card {
        Card(index as u8)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    /// Its number, from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

/// A set of cards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cards(pub(crate) u16);

impl Cards {
    pub(crate) const NONE: Cards = Cards(0);

    /// Whether the card is in the set.
    pub fn contains(self, card: Card) -> bool {
        self.intersects(card.into())
    }

    pub(crate) fn includes(self, other: Cards) -> bool {
        (other - self).is_empty()
    }

    pub(crate) fn intersects(self, other: Cards) -> bool {
        !(self & other).is_empty()
    }

    /// Whether the set has no card.
    pub fn is_empty(self) -> bool {
        self == Cards::NONE
    }

    /// The number of cards.
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub(crate) fn first(self) -> Option<Card> {
        (!self.is_empty()).then(|| Card(self.0.trailing_zeros() as u8))
    }

    /// The cards, lowest first.
    pub fn iter(mut self) -> impl Iterator<Item = Card> + Clone {
        std::iter::from_fn(move || self.first().inspect(|_| self.0 &= self.0 - 1))
    }
}

impl From<Card> for Cards {
    fn from(card: Card) -> Cards {
        Cards(1 << card.0)
    }
}

impl FromIterator<Card> for Cards {
    fn from_iter<I: IntoIterator<Item = Card>>(cards: I) -> Cards {
        cards.into_iter().fold(Cards::NONE, BitOr::bitor)
    }
}

impl<T: Into<Cards>> BitOr<T> for Cards {
    type Output = Cards;

    fn bitor(self, other: T) -> Cards {
        Cards(self.0 | other.into().0)
    }
}

impl<T: Into<Cards>> Sub<T> for Cards {
    type Output = Cards;

    fn sub(self, other: T) -> Cards {
        Cards(self.0 & !other.into().0)
    }
}

impl BitAnd for Cards {
    type Output = Cards;

    fn bitand(self, other: Cards) -> Cards {
        Cards(self.0 & other.0)
    }
}
