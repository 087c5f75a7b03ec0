//! The heuristics for which cards to ask for, and which card to show.
//!
//! The question names the cards that are likeliest to be in the envelope. `myst selfplay` measures
//! how well this simple rule does.
//!
//! *Holder*, *sort*, *fact* and *mark* are defined in `myst/mod.rs`.

use std::cmp::Reverse;

use itertools::Itertools;

use super::facts::{Cards, Fact, Holder};
use super::grid::{Grid, Share};
use super::setup::Setup;
use crate::command::Context;
use crate::error::Result;

/// How useful a card is in a question, best first. Only an undecided card, which may or may not be
/// in the envelope, tells anything directly about the envelope. The others just complete the
/// question, and for that a card that nobody can show is best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Worth {
    Undecided,
    Mine,
    /// Known to be in the envelope.
    Hidden,
    FaceUp,
    /// Known to be in the hand of some other player.
    Another,
}

impl Grid {
    pub(super) fn worth(&self, setup: &Setup, me: Holder, card: usize) -> Worth {
        match self.marks.places(card).exactly_one() {
            Ok(holder) if holder == me => Worth::Mine,
            Ok(holder) if holder == setup.envelope() => Worth::Hidden,
            Ok(holder) if holder == setup.table() => Worth::FaceUp,
            _ if self.marks.0[setup.envelope()].contains(card) => Worth::Undecided,
            _ => Worth::Another,
        }
    }

    /// The best question among the cards `allowed`: one card of each sort or, if the deck does not
    /// ask by sort, any `size` cards.
    pub(super) fn question(&self, setup: &Setup, me: Holder, allowed: Cards, size: usize) -> Cards {
        let best = |cards: Cards, count| {
            // Cards of equal worth are ordered by their probability of being in the envelope.
            let rank = |&card: &usize| {
                (self.worth(setup, me, card), Reverse(self.share(setup.envelope(), card)), card)
            };
            (cards & allowed).iter().sorted_by_cached_key(rank).take(count).collect::<Cards>()
        };
        if setup.deck.asks_by_sort() {
            setup.deck.sorts.iter().map(|sort| best(sort.cards, 1)).collect()
        } else {
            best(allowed, size)
        }
    }
}

/// Chooses which of the `matching` cards `me` should show. The heuristic is to show the one most
/// likely to be held by `me`, given the `facts` that the asker surely knows. Also returns that
/// probability, if it was computed. Returns `None` if no card matches.
pub(super) fn least_revealing(
    setup: &Setup,
    me: Holder,
    matching: Cards,
    facts: impl FnOnce() -> Vec<Fact>,
    cx: &Context,
) -> Result<Option<(usize, Option<Share>)>> {
    let grid = if matching.len() > 1 { Grid::counted(setup, &facts(), cx)? } else { None };
    // If the deals could not be counted, the marks still show a card that the asker knows.
    let is_known = |card| grid.as_ref().is_some_and(|grid| grid.marks.held(me).contains(card));
    let shares =
        matching.iter().map(|card| (card, grid.as_ref().and_then(|grid| grid.share(me, card))));
    Ok(shares.min_by_key(|&(card, share)| Reverse((is_known(card), share))))
}
