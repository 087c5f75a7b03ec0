//! Probabilities, by counting deals. They are not part of the logic.
//!
//! The deals that count are those that fit the player's looks, and the marks that the built-in
//! `yokai.ken` keeps. A user's file does not change them.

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

    /// The odds when each deal is weighed by how well it explains what was done.
    pub(crate) fn likely(view: &View, files: &Files, cx: &Context) -> Result<Odds> {
        Odds::weighted(view, |sets| weights::weights(view, sets), files, cx)
    }

    fn weighted(
        view: &View,
        weigh: impl Fn(&[Cards]) -> Vec<f64>,
        files: &Files,
        cx: &Context,
    ) -> Result<Odds> {
        let size = view.game.setup.size;
        let odds = |distrusted: Cards| {
            let looks = view.colours_seen().map(|(card, colour)| (card, colour.into()));
            let marks = view.others_steps().filter_map(|step| match step.action {
                Action::Mark(card, hint) if !distrusted.contains(card) => Some((card, hint)),
                _ => None,
            });
            let candidates = Candidates::restricted(size, looks.chain(marks));
            Deals::new(size, &candidates, &weigh).odds(&view.game.table)
        };
        // If some deal fits every mark then every mark is kept, and the base need not be asked.
        let trusting = odds(Cards::NONE);
        if trusting.total > 0.0 {
            return Ok(trusting);
        }
        let (files, axioms) = (files.as_written(), Source::builtin(AXIOMS)?);
        files.with_base(&axioms, view, Scope::Beliefs, cx, |base| Ok(odds(base.distrusted_marks())))
    }
}
