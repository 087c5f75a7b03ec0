//! Computes probabilities by weighted counting of deals. They guide the strategies, and are not
//! part of the logic of belief, so a user's file does not change them.
//!
//! There are two measures. [`count`] takes as equally likely all deals that fit the player's looks
//! and the marks that revision keeps under the built-in `yokai.ken`. The `posterior` weighs each
//! deal that fits the looks by how well it explains the partners' actions, according to the model
//! in `evidence`. `deals` does the counting for both, and `cost` estimates how far a family is from
//! being grouped.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod cost;
mod deals;
mod evidence;
mod posterior;
#[cfg(test)]
mod tests;

pub(crate) use cost::{Costs, LANES, UNIT, expected_soft_costs};
pub(crate) use deals::{Deals, Odds, Sample, plus};
#[cfg(feature = "cli")]
pub(crate) use evidence::Habit;
pub(crate) use evidence::{Event, SHORT_MEMORY};
#[cfg(feature = "cli")]
pub(crate) use posterior::is_forgotten;
pub(crate) use posterior::{Inference, Posterior};

use super::base::{AXIOMS, Files, Scope};
use super::colours::Candidates;
use super::rules::{Action, Cards};
use super::view::View;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;

/// The deals that fit the looks and the kept marks, each with weight 1.
pub(crate) fn count(view: &View, files: &Files, cx: &Context) -> Result<Deals<1>> {
    let size = view.game.setup.size;
    // The deals that fit the looks, and the others' marks except those on the `distrusted` cards.
    let deals = |distrusted: Cards| {
        let looks = view.colours_seen().map(|(card, colour)| (card, colour.into()));
        let marks = view.others_steps().filter_map(|step| match step.action {
            Action::Mark(card, hint) if !distrusted.contains(card) => Some((card, hint)),
            _ => None,
        });
        Deals::new(size, &Candidates::restricted(size, looks.chain(marks)), |_, _| [1.0])
    };
    // If some deal fits every mark, revision keeps them all, so the belief base is not needed.
    let trusting = deals(Cards::NONE);
    if trusting.totals() != [0.0] {
        return Ok(trusting);
    }
    let (files, axioms) = (files.without_defines(), Source::builtin(AXIOMS)?);
    files.with_base(&axioms, view, Scope::Beliefs, cx, |base| Ok(deals(base.distrusted_marks())))
}
