//! Computes probabilities by weighted counting of deals. They guide the strategies, and are not
//! part of the logic of belief.
//!
//! The deals that are counted are those consistent with the player's looks and with the marks that
//! revision keeps under the built-in `yokai.ken`. A user's file does not change them. `deals` does
//! the counting, `weights` estimates how well a deal explains the players' actions, and `cost`
//! estimates how far a family is from being grouped.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod cost;
mod deals;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use cost::{Costs, expected_costs};
pub(crate) use deals::Odds;
pub(crate) use weights::SHORT_MEMORY;

use super::base::{AXIOMS, Files, Scope};
use super::colours::Candidates;
use super::rules::{Action, Cards};
use super::view::View;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
use deals::Deals;

impl Odds {
    /// The odds when all deals are equally likely.
    pub(crate) fn counted(view: &View, files: &Files, cx: &Context) -> Result<Odds> {
        Odds::weighted(view, |sets| vec![1.0; sets.len()], files, cx)
    }

    /// The odds when each deal is weighted by how well it explains the moves and marks so far.
    pub(crate) fn likely(view: &View, files: &Files, cx: &Context) -> Result<Odds> {
        Odds::weighted(view, |sets| weights::weights(view, sets), files, cx)
    }

    /// The odds when a deal's weight is the product of its families' weights, which `weigh` gives
    /// for a list of sets.
    fn weighted(
        view: &View,
        weigh: impl Fn(&[Cards]) -> Vec<f64>,
        files: &Files,
        cx: &Context,
    ) -> Result<Odds> {
        let size = view.game.setup.size;
        // The odds over the deals that fit the looks, and the others' marks except those on the
        // `distrusted` cards.
        let odds = |distrusted: Cards| {
            let looks = view.colours_seen().map(|(card, colour)| (card, colour.into()));
            let marks = view.others_steps().filter_map(|step| match step.action {
                Action::Mark(card, hint) if !distrusted.contains(card) => Some((card, hint)),
                _ => None,
            });
            let candidates = Candidates::restricted(size, looks.chain(marks));
            Deals::new(size, &candidates, &weigh).odds(&view.game.table)
        };
        // If some deal fits every mark, revision keeps them all, so the belief base is not needed.
        let trusting = odds(Cards::NONE);
        if trusting.total > 0.0 {
            return Ok(trusting);
        }
        let (files, axioms) = (files.without_defines(), Source::builtin(AXIOMS)?);
        files.with_base(&axioms, view, Scope::Beliefs, cx, |base| Ok(odds(base.distrusted_marks())))
    }
}
