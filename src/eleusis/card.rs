//! Cards, sets of cards, and the *situation*: the part of the line of accepted cards on which a
//! dealer's rule can depend. The first card of that line is the *starter*.

use std::fmt;

pub(super) const SUITS: [&str; 4] = ["C", "D", "H", "S"];
const SUIT_SYMBOLS: [&str; 4] = ["♣♧", "♦♢", "♥♡", "♠♤"];
/// The Unicode variation selectors for text and emoji style, which phones append to a suit symbol.
const VARIATION_SELECTORS: [char; 2] = ['\u{fe0e}', '\u{fe0f}'];
const VALUES: [&str; 13] = ["A", "2", "3", "4", "5", "6", "7", "8", "9", "10", "J", "Q", "K"];

/// A card, numbered from 0 by suit, and within a suit from ace to king.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Card(u8);

/// A set of cards, with one bit for each card.
pub(super) type Cards = u64;

pub(super) const ALL: Cards = (1 << Card::COUNT) - 1;

pub(super) fn each(cards: Cards) -> impl Iterator<Item = Card> + Clone {
    (0..Card::COUNT as u8).map(Card).filter(move |card| cards & card.bit() != 0)
}

/// Replaces each suit symbol in `text` by its letter, and removes variation selectors.
pub(super) fn in_letters(text: &str) -> String {
    let letter = |c: char| {
        SUIT_SYMBOLS.iter().position(|symbols| symbols.contains(c)).map(|suit| SUITS[suit])
    };
    let shown = text.chars().filter(|c| !VARIATION_SELECTORS.contains(c));
    shown.map(|c| letter(c).map_or_else(|| c.to_string(), String::from)).collect()
}

pub(super) fn is_suit_symbol(c: char) -> bool {
    VARIATION_SELECTORS.contains(&c) || SUIT_SYMBOLS.iter().any(|symbols| symbols.contains(c))
}

pub(super) fn names(cards: Cards) -> Vec<String> {
    each(cards).map(|card| card.to_string()).collect()
}

impl Card {
    pub(super) const COUNT: usize = 52;

    /// Parses a value followed by a suit, in upper or lower case.
    pub(super) fn parse(word: &str) -> Option<Card> {
        let word = in_letters(word).to_uppercase();
        let (value, suit) = word.split_at(word.char_indices().next_back()?.0);
        let suit = SUITS.iter().position(|&name| name == suit)?;
        // Other spellings of the ace, the ten and the jack (knave).
        let value = match value {
            "1" => "A",
            "T" => "10",
            "KN" => "J",
            value => value,
        };
        Some(Card((13 * suit + VALUES.iter().position(|&name| name == value)?) as u8))
    }

    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    pub(super) fn bit(self) -> Cards {
        1 << self.0
    }

    /// From 1, for the ace, to 13.
    pub(super) fn value(self) -> u32 {
        u32::from(self.0 % 13) + 1
    }

    /// The suit's index in `SUITS`.
    pub(super) fn suit(self) -> u32 {
        u32::from(self.0 / 13)
    }

    pub(super) fn lowest_of_suit(self) -> Card {
        Card(self.0 - self.0 % 13)
    }

    /// The club of the same value.
    pub(super) fn in_first_suit(self) -> Card {
        Card(self.0 % 13)
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", VALUES[self.value() as usize - 1], SUITS[self.suit() as usize])
    }
}

/// Everything that a rule can depend on, apart from the card being played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    /// The last accepted card.
    pub last: Card,
    /// The accepted card before `last`, or the starter if the line has no other card.
    pub second: Card,
    /// Whether the next accepted card will have an odd position in the line. The starter has
    /// position 1.
    pub is_odd: bool,
}

impl Situation {
    pub(super) const COUNT: usize = 2 * Card::COUNT * Card::COUNT;

    pub(super) fn first(starter: Card) -> Situation {
        Situation { last: starter, second: starter, is_odd: false }
    }

    pub(super) fn after(self, accepted: Card) -> Situation {
        Situation { last: accepted, second: self.last, is_odd: !self.is_odd }
    }

    /// A number below `COUNT` that is different for each situation.
    pub(super) fn index(self) -> usize {
        2 * (self.second.index() * Card::COUNT + self.last.index()) + usize::from(self.is_odd)
    }
}
