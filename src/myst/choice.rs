//! What to ask, and what to show.
//!
//! Asking for the likeliest cards of the envelope is a plain rule, and it wins: see `myst selfplay`.

use std::cmp::Reverse;

use itertools::Itertools;

use super::facts::{Cards, Fact, Holder};
use super::grid::{Grid, Share};
use super::setup::Setup;
use crate::command::Context;
use crate::error::Result;

/// Why a card is worth asking for, best first. All but the first are padding, and the best padding is
/// what nobody can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Worth {
    Undecided,
    Mine,
    Hidden,
    FaceUp,
    Another,
}

impl Grid {
    pub(super) fn worth(&self, setup: &Setup, me: Holder, card: usize) -> Worth {
        match self.marks.places(card).exactly_one() {
            Ok(holder) if holder == me => Worth::Mine,
            Ok(holder) if holder == setup.envelope() => Worth::Hidden,
            Ok(holder) if holder == setup.table() => Worth::FaceUp,
            _ if self.marks.0[setup.envelope()].has(card) => Worth::Undecided,
            _ => Worth::Another,
        }
    }

    /// The best question of the cards `allowed`: one of each sort or, where sorts do not matter, `size`.
    pub(super) fn question(&self, setup: &Setup, me: Holder, allowed: Cards, size: usize) -> Cards {
        let best = |cards: Cards, count| {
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

/// Of my `matching` cards, the one that tells least: the likeliest to be mine, by the `facts` that the
/// asker surely has. With it comes that chance, if it was needed.
pub(super) fn least_telling(
    setup: &Setup,
    me: Holder,
    matching: Cards,
    facts: impl FnOnce() -> Vec<Fact>,
    cx: &Context,
) -> Result<Option<(usize, Option<Share>)>> {
    let grid = if matching.len() > 1 { Grid::counted(setup, &facts(), cx)? } else { None };
    let is_known = |card| grid.as_ref().is_some_and(|grid| grid.marks.held(me).has(card));
    let chances =
        matching.iter().map(|card| (card, grid.as_ref().and_then(|grid| grid.share(me, card))));
    Ok(chances.min_by_key(|&(card, share)| Reverse((is_known(card), share))))
}
