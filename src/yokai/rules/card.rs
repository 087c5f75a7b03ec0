//! Cards, and sets of cards stored as bit masks.

use std::fmt;

use crate::util::bits::word_set;

/// A card keeps the number that it had at the start, row by row from 1.
///
/// It is stored as its index, which is one less than that number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Card(u8);

impl Card {
    /// The most cards that a game has.
    pub(crate) const MOST: usize = 16;

    /// The card with this number, if it is from 1 to 16.
    pub fn numbered(number: usize) -> Option<Card> {
        (1..=Card::MOST).contains(&number).then(|| Card::from_index(number - 1))
    }

    #[inline]
    pub(crate) fn from_index(index: usize) -> Card {
        Card(index as u8)
    }

    #[inline]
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

word_set!(pub Cards of Card, Card::index, Card::from_index);

impl Cards {
    #[inline]
    pub(crate) fn includes(self, other: Cards) -> bool {
        (other - self).is_empty()
    }

    #[inline]
    pub(crate) fn first(self) -> Option<Card> {
        self.iter().next()
    }
}
