//! The notebook's grid: all the marks that follow from some facts, and the probability of each
//! cell. Counting the deals gives both quickly. If counting would exceed a limit on size or memory,
//! SAT gives the marks alone.
//!
//! A *cell* is a pair of a card and a holder. *Holder*, *fact*, *deal* and *mark* are defined in
//! `myst/mod.rs`.

use super::count::Deals;
use super::encoding::Notebook;
use super::facts::{Cards, Fact, Holder, Marks};
use super::setup::Setup;
use crate::command::Context;
use crate::error::{Error, Limit, Result, unless_too_large};

/// A probability as a fraction: a number of deals, and the total number of deals.
pub(super) type Share = (u128, u128);

pub(super) struct Grid {
    /// For each holder, the cards that he may have. From `counted` and `by_sat`, these are exactly
    /// the cards that he has in some deal.
    pub marks: Marks,
    pub odds: Option<Odds>,
    /// The limit that prevented counting, if counting was attempted.
    pub limit: Option<Limit>,
}

pub(super) struct Odds {
    pub deals: Deals,
    /// The number of deals in which a holder has a card, indexed by card and then by holder.
    shares: Vec<Vec<u128>>,
}

impl Grid {
    /// Counts the deals, and falls back on SAT if that is too large. Returns `None` if no deal
    /// fits.
    pub(super) fn counted(setup: &Setup, facts: &[Fact], cx: &Context) -> Result<Option<Grid>> {
        let deals = match unless_too_large(Deals::of(setup, facts, &cx.budget))? {
            Ok(Some(deals)) => deals,
            Ok(None) => return Ok(None),
            Err(limit) => {
                return Ok(
                    Grid::by_sat(setup, facts, cx)?.map(|grid| Grid { limit: Some(limit), ..grid })
                );
            }
        };
        let shares = deals.shares(&cx.budget)?;
        let cards = |holder: Holder| {
            setup.deck.cards().iter().filter(|&card| shares[card][holder] > 0).collect()
        };
        Ok(Some(Grid {
            marks: Marks(setup.holders().map(cards).collect()),
            odds: Some(Odds { deals, shares }),
            limit: None,
        }))
    }

    /// Finds the marks alone, from the backbone. Returns `None` if no deal fits.
    pub(super) fn by_sat(setup: &Setup, facts: &[Fact], cx: &Context) -> Result<Option<Grid>> {
        Ok(Notebook::given(setup, facts, cx).marks()?.map(|marks| Grid {
            marks,
            odds: None,
            limit: None,
        }))
    }

    /// The share of the deals in which `holder` has `card`, if the deals were counted.
    pub(super) fn share(&self, holder: Holder, card: usize) -> Option<Share> {
        self.odds.as_ref().map(|odds| (odds.shares[card][holder], odds.deals.total()))
    }
}

impl Marks {
    /// The cards in the envelope, if all of them are known.
    pub(super) fn solution(&self, setup: &Setup) -> Option<Cards> {
        Some(self.held(setup.envelope())).filter(|cards| cards.len() == setup.deck.hidden())
    }
}

pub(super) fn engines_disagree() -> Error {
    Error::Solver("the solver and the count of deals disagree".into())
}
