//! All that follows from some facts. Counting is the quick road to it; where that would be too large,
//! SAT gives the marks alone.

use super::count::Deals;
use super::encoding::Notebook;
use super::facts::{Cards, Fact, Holder, Marks};
use super::setup::Setup;
use crate::command::Context;
use crate::error::{Error, Limit, Result, unless_too_large};

/// So many deals, of so many.
pub(super) type Share = (u128, u128);

pub(super) struct Grid {
    /// Exactly the places that some deal has.
    pub marks: Marks,
    pub odds: Option<Odds>,
    /// Why there are no odds, if they were wanted.
    pub limit: Option<Limit>,
}

pub(super) struct Odds {
    pub deals: Deals,
    /// By card, and then by holder.
    shares: Vec<Vec<u128>>,
}

impl Grid {
    /// `None` if no deal fits.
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

    pub(super) fn by_sat(setup: &Setup, facts: &[Fact], cx: &Context) -> Result<Option<Grid>> {
        Ok(Notebook::given(setup, facts, cx).marks()?.map(|marks| Grid {
            marks,
            odds: None,
            limit: None,
        }))
    }

    /// In how many of how many deals `holder` has `card`.
    pub(super) fn share(&self, holder: Holder, card: usize) -> Option<Share> {
        self.odds.as_ref().map(|odds| (odds.shares[card][holder], odds.deals.total()))
    }
}

impl Marks {
    /// The envelope, if only one is left.
    pub(super) fn solution(&self, setup: &Setup) -> Option<Cards> {
        Some(self.held(setup.envelope())).filter(|cards| cards.len() == setup.deck.hidden())
    }
}

pub(super) fn at_odds() -> Error {
    Error::Solver("the solver and the count of deals disagree".into())
}
