//! The colours of the cards, sets of colours, and their spellings.

use itertools::Itertools;

use crate::util::bits::word_set;
use crate::util::text::listed;

/// The colour of a card. A smaller game has only the first two or three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Colour {
    /// `r` in a record.
    Red,
    /// `g`
    Green,
    /// `b`
    Blue,
    /// `y`. In the published game these cards are purple.
    Yellow,
}

/// What the players call the fourth colour. It is yellow in the paper by Longin, Lorini and Maris,
/// and purple in the published game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ColourNames {
    #[default]
    Yellow,
    Purple,
    Violet,
}

impl Colour {
    pub(crate) const ALL: [Colour; 4] = [Colour::Red, Colour::Green, Colour::Blue, Colour::Yellow];

    /// Parses a lower-case letter or name. For the fourth colour, also returns which word was used.
    pub(crate) fn parse(word: &str) -> Option<(Colour, Option<ColourNames>)> {
        Some(match word {
            "r" | "red" => (Colour::Red, None),
            "g" | "green" => (Colour::Green, None),
            "b" | "blue" => (Colour::Blue, None),
            "y" | "yellow" => (Colour::Yellow, Some(ColourNames::Yellow)),
            "p" | "purple" => (Colour::Yellow, Some(ColourNames::Purple)),
            "violet" => (Colour::Yellow, Some(ColourNames::Violet)),
            _ => return None,
        })
    }

    pub(crate) fn index(self) -> usize {
        self as usize
    }

    /// The letter in JSON, in CNF and in the records that we write.
    pub(crate) fn letter(self) -> char {
        ColourNames::default().letter(self)
    }
}

impl ColourNames {
    pub(crate) fn name(self, colour: Colour) -> &'static str {
        let fourth = ["yellow", "purple", "violet"][self as usize];
        ["red", "green", "blue", fourth][colour.index()]
    }

    pub(crate) fn letter(self, colour: Colour) -> char {
        ['r', 'g', 'b', if self == ColourNames::Yellow { 'y' } else { 'p' }][colour.index()]
    }

    /// The letters of the colours, as in `gb`.
    pub(crate) fn letters(self, colours: Colours) -> String {
        colours.iter().map(|colour| self.letter(colour)).collect()
    }

    /// The names of the colours, as in `green or blue`.
    pub(crate) fn either(self, colours: Colours) -> String {
        listed(colours.iter().map(|colour| self.name(colour)), "or")
    }
}

/// A set of colours, stored as a bit mask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Colours(u8);

/// A hint card shows one to three colours.
pub type Hint = Colours;

word_set!(pub Colours of Colour, Colour::index, |index| Colour::ALL[index]);

impl Colours {
    /// The colour, if there is just one.
    pub fn only(self) -> Option<Colour> {
        self.iter().exactly_one().ok()
    }

    /// The letters in JSON and in the records that we write.
    pub(crate) fn letters(self) -> String {
        ColourNames::default().letters(self)
    }
}
