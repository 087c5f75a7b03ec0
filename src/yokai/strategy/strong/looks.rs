//! The features of a look.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::array::from_fn;

use itertools::Itertools;

use super::position::{Position, cut_cards};
use crate::yokai::model::LOOK_FEATURES;
use crate::yokai::odds::{Costs, LANES, UNIT, plus};
use crate::yokai::rules::{Action, Card, Cards};
use crate::yokai::strategy::Decision;
use crate::yokai::view::View;

/// In how many deals the player estimates what a look is worth.
const SAMPLES: u16 = 128;

/// The look for a player's first round, when it knows too little to tell the cards apart: at a card
/// that nobody has seen, with as few neighbours as possible.
pub(super) fn opening(view: &View, actions: &[Action]) -> Option<Decision> {
    let game = &view.game;
    let unseen = offered(actions).filter(|&card| game.seen_by(card).next().is_none());
    let card = unseen.min_by_key(|&card| game.table.neighbours(card).len())?;
    (view.observations().len() < 2).then(|| {
        let reason = format!("nobody has seen {card}, and a card at the edge is easy to move");
        Decision::new(Action::Look(Some(card)), reason)
    })
}

fn offered(actions: &[Action]) -> impl Iterator<Item = Card> {
    actions.iter().filter_map(|&action| if let Action::Look(card) = action { card } else { None })
}

impl Position<'_> {
    /// The values of [`LOOK_FEATURES`] for each look.
    pub(super) fn look_features(
        &self,
        actions: &[Action],
    ) -> Vec<(Action, [f64; LOOK_FEATURES.len()])> {
        let unknown = offered(actions).filter(|&card| !self.view.has_seen(card)).collect();
        let (values, cut_cards) = (self.values_of_information(unknown), cut_cards(self.table));
        let features = |card: Card| {
            let (entropy, neighbours) =
                (self.posterior.odds.entropy(card), self.table.neighbours(card));
            [
                entropy,
                entropy * entropy,
                // A card with many neighbours, or one that holds the table together, is hard to
                // move, and a card that probably matches no neighbour is likely to need moving.
                entropy * neighbours.len() as f64,
                entropy * f64::from(cut_cards.contains(card)),
                entropy * (1.0 - self.matches(card, neighbours)),
                values[card.index()],
                self.view.game.seen_by(card).next().is_none().into(),
                self.view.has_seen(card).into(),
            ]
        };
        offered(actions).map(|card| (Action::Look(Some(card)), features(card))).collect()
    }

    /// For each of `cards`, how much lower the expected distance is after the best move if that move
    /// may depend on the card's colour.
    fn values_of_information(&self, cards: Cards) -> [f64; Card::MOST] {
        let moves = self.table.moves().map(Action::Move).collect_vec();
        if moves.is_empty() || cards.is_empty() {
            return [0.0; Card::MOST];
        }
        let costs = Costs::after(self.table, &moves);
        let deals = self.posterior.sample(SAMPLES, &mut self.rng());
        // The least total distance that one move achieves: over all the sampled deals, and over
        // those in which a card has a colour. A distance is at most 120 units, so totals fit.
        let (mut best, mut best_given) = (u16::MAX, [[u16::MAX; 4]; Card::MOST]);
        for (batch, moves) in moves.chunks(LANES).enumerate() {
            let (mut totals, mut totals_given) = ([0; LANES], [[[0; LANES]; 4]; Card::MOST]);
            for deal in &deals {
                let mut distances = [0; LANES];
                for family in deal.families {
                    for (sum, cost) in distances.iter_mut().zip(&costs.in_batch(batch, family)) {
                        *sum += deal.count * u16::from(*cost);
                    }
                }
                totals = plus(totals, distances);
                for (colour, family) in deal.families.into_iter().enumerate() {
                    for card in (family & cards).iter() {
                        let totals = &mut totals_given[card.index()][colour];
                        *totals = plus(*totals, distances);
                    }
                }
            }
            let lower = |best: &mut u16, totals: &[u16; LANES]| {
                *best = totals[..moves.len()].iter().copied().fold(*best, u16::min);
            };
            lower(&mut best, &totals);
            let each = best_given.iter_mut().flatten().zip(totals_given.iter().flatten());
            each.for_each(|(best, totals)| lower(best, totals));
        }
        from_fn(|index| match cards.contains(Card::from_index(index)) {
            true => f64::from(best - best_given[index].iter().sum::<u16>()),
            false => 0.0,
        })
        .map(|gain| gain * UNIT / f64::from(SAMPLES))
    }
}
