//! The hidden part of a game, which is the deal and the pile, and how a seed determines it.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::{Card, Cards, Colour, Hint, Setup, Table};
use crate::util::rng::Rng;

/// The colour of each card.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Deal(pub Vec<Colour>);

impl Deal {
    /// The deal and the pile (top first) of game number `game` in the series of a seed.
    ///
    /// Saved records identify their deal by its seed, so this function must never change its
    /// results.
    pub(crate) fn seeded(setup: &Setup, seed: u64, game: u64) -> (Deal, Vec<Hint>) {
        let (mut rng, colours) = (Rng::new(seed, game), setup.size.colours());
        let cards = colours.iter().flat_map(|colour| vec![colour; setup.size.side()]);
        let deal = Deal(rng.shuffled(cards));
        // The pile has a fixed number of hints of one, two and three colours, each drawn from all
        // such hints.
        let mut pile = Vec::new();
        for length in 1..=3 {
            let hints = rng.shuffled(colours.iter().combinations(length).map(Hint::from_iter));
            pile.extend(hints.into_iter().take(setup.hints_of(length)));
        }
        (deal, rng.shuffled(pile))
    }

    pub(crate) fn colour(&self, card: Card) -> Colour {
        self.0[card.index()]
    }

    /// The cards of each colour in play.
    pub(crate) fn families(&self) -> Vec<Cards> {
        let family =
            |colour| self.0.iter().positions(|&c| c == colour).map(Card::from_index).collect();
        Colour::ALL.into_iter().map(family).filter(|cards: &Cards| !cards.is_empty()).collect()
    }

    /// Whether each colour's cards are connected: the condition for a win.
    pub(crate) fn is_grouped(&self, table: &Table) -> bool {
        self.families().into_iter().all(|family| table.is_group(family))
    }

    /// The colours in the rows of the starting square, as in `rgbr ybgy rbyr gygb`.
    pub(crate) fn letters(&self) -> String {
        let rows = self.0.chunks(self.0.len().isqrt());
        rows.map(|row| row.iter().map(|colour| colour.letter()).join("")).join(" ")
    }
}
