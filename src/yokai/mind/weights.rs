//! What the other players' actions suggest: cards that a player knows to belong together, that
//! player brings together and does not leave apart.
//!
//! Each set of cards gets a weight for being a family. An action bears only on the part of the set
//! that its player could tell: the cards that player had looked at, and the locked ones.

use super::{Base, Candidates, Costs, Deals, Fact, Odds};
use crate::error::Result;
use crate::sat::Context;
use crate::yokai::rules::{Action, Card, Cards, Step};
use crate::yokai::view::View;

// All three add to the logarithm of a weight.
/// For a card that was moved or marked while beside another of the set.
const TOUCHING: f64 = 1.0;
/// For each unit of cost by which a move brought the set closer, up to one unit.
const CLOSER: f64 = 3.0;
/// For each unit of cost that a move left, up to [`APART_AT_MOST`].
const APART: f64 = -0.6;
const APART_AT_MOST: f64 = 3.0;

/// The odds over the deals that fit the looks and the kept marks, each weighed by how well it
/// explains what the others did.
pub(crate) fn likely_odds(view: &View, cx: &Context) -> Result<Odds> {
    let size = view.game.setup.size;
    let odds = |facts: &[Fact]| {
        let deals = Deals::new(size, &Candidates::stated(size, facts), |sets| weights(view, sets));
        deals.odds(&view.game.table)
    };
    // If some deal fits every mark then every mark is kept, and the base need not be asked.
    let trusting = odds(&Fact::looks(view).chain(Fact::marks(view)).collect::<Vec<_>>());
    if trusting.total > 0.0 {
        return Ok(trusting);
    }
    let mut base = Base::knowledge(view, cx);
    base.trust(Fact::marks(view))?;
    Ok(odds(&base.kept))
}

pub(super) fn weights(view: &View, sets: &[Cards]) -> Vec<f64> {
    let mut logarithms = vec![0.0; sets.len()];
    for step in view.others_steps() {
        let (card, costs) = match step.action {
            Action::Mark(card, _) => (card, None),
            Action::Move(moved) => {
                let places = [step.before.cell(moved.card), moved.to];
                (moved.card, Some(Costs::new(&step.before, moved.card, &places)))
            }
            _ => continue,
        };
        for (logarithm, &set) in logarithms.iter_mut().zip(sets) {
            *logarithm +=
                evidence(step, card, costs.as_ref(), set & (step.seen | step.after.locked));
        }
    }
    logarithms.into_iter().map(f64::exp).collect()
}

/// What moving or marking `card` says for the `known` part of a set. A move has `costs`: before
/// it, and after.
fn evidence(step: &Step, card: Card, costs: Option<&Costs>, known: Cards) -> f64 {
    let touching = known.contains(card) && known.meets(step.after.neighbours(card));
    let mut evidence = if touching { TOUCHING } else { 0.0 };
    if let Some(mut costs) = costs.filter(|_| !known.is_empty()).map(|costs| costs.of(known))
        && let (Some(before), Some(after)) = (costs.next(), costs.next())
    {
        evidence += CLOSER * (before - after).clamp(-1.0, 1.0) + APART * after.min(APART_AT_MOST);
    }
    evidence
}
