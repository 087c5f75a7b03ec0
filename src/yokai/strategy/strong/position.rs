//! What the features of all actions share: the likely families, and samples of what the player and
//! the next player take the deal to be.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::{Itertools, iproduct};

use super::finish;
use crate::util::rng::Rng;
use crate::yokai::model::{CONTEXTS, PartnerType, progress};
use crate::yokai::odds::{Inference, Posterior, Sample};
use crate::yokai::rules::{Card, Cards, Seat, Table};
use crate::yokai::strategy::BeliefState;
use crate::yokai::view::View;

/// Sets with at most this probability of being a family are left out of expectations.
const NEGLIGIBLE: f64 = 0.001;

/// In how many deals the player counts the moves to a win.
const FINISH_SAMPLES: u16 = 16;
/// In how many deals the player works out the partner's beliefs.
const SUPPOSED_DEALS: u16 = 2;
/// How many samples stand for the partner's beliefs in each of those.
const PARTNER_SAMPLES: u16 = 48;

pub(super) struct Position<'a> {
    pub view: &'a View,
    pub table: &'a Table,
    pub inference: &'a Inference,
    pub posterior: &'a Posterior,
    /// The player who acts next.
    pub partner: Seat,
    /// The sets that are not negligible, each with its probability of being a family.
    pub families: Vec<(Cards, f64)>,
    /// For two cards, the probability that they have the same colour.
    kinship: [[f64; Card::MOST]; Card::MOST],
}

/// A deal that may be the true one, and what the partner believes if it is.
pub(super) struct Supposition {
    pub deal: Sample,
    pub partners_beliefs: Vec<Sample>,
}

/// The mean of `value` over some samples.
pub(super) fn mean<T>(
    samples: &[T],
    count: impl Fn(&T) -> u16,
    mut value: impl FnMut(&T) -> f64,
) -> f64 {
    let sum: f64 = samples.iter().map(|sample| f64::from(count(sample)) * value(sample)).sum();
    sum / f64::from(samples.iter().map(count).sum::<u16>())
}

impl<'a> Position<'a> {
    pub(super) fn new(state: &'a BeliefState) -> Position<'a> {
        let (view, posterior) = (&state.view, state.posterior());
        let families = posterior.odds.families.iter().copied();
        let families = families.filter(|&(_, probability)| probability > NEGLIGIBLE).collect_vec();
        // Two cards have the same colour if some family contains both.
        let mut kinship = [[0.0; Card::MOST]; Card::MOST];
        for (family, probability) in &posterior.odds.families {
            for (one, other) in iproduct!(family.iter(), family.iter()) {
                kinship[one.index()][other.index()] += probability;
            }
        }
        let (table, partner) = (&view.game.table, view.game.setup.after(view.seat));
        Position {
            view,
            table,
            inference: &state.caches.inference,
            posterior,
            partner,
            families,
            kinship,
        }
    }

    /// The value of each of the model's [`CONTEXTS`].
    pub(super) fn context(&self) -> [f64; CONTEXTS.len()] {
        let types = &self.posterior.types;
        let paper: f64 = types.iter().map(|(_, types)| types[PartnerType::Paper as usize]).sum();
        [1.0, progress(self.view.game.round(), self.table.cards), paper / types.len() as f64]
    }

    /// The probability that two cards have the same colour.
    pub(super) fn kinship(&self, one: Card, other: Card) -> f64 {
        self.kinship[one.index()][other.index()]
    }

    /// The expected number of `others` that have the colour of `card`, capped at 1. It is close to
    /// the probability that there is one, and quicker to compute.
    pub(super) fn matches(&self, card: Card, others: Cards) -> f64 {
        others.iter().map(|other| self.kinship(card, other)).sum::<f64>().min(1.0)
    }

    /// The stream of random numbers for sampling. It is the same for every decision.
    pub(super) fn rng(&self) -> Rng {
        Rng::new(0, 0)
    }

    /// A function that gives the probabilities that a table is won, that at most one move wins it,
    /// and that at most two do.
    pub(super) fn chances(&self) -> impl Fn(&Table) -> [f64; finish::FAR] + use<> {
        let deals = self.posterior.sample(FINISH_SAMPLES, &mut self.rng());
        move |table| {
            let mut chances = [0.0; finish::FAR];
            for deal in &deals {
                let share = f64::from(deal.count) / f64::from(FINISH_SAMPLES);
                chances[finish::moves(table, deal.families)..]
                    .iter_mut()
                    .for_each(|it| *it += share);
            }
            chances
        }
    }

    pub(super) fn suppositions(&self) -> Vec<Supposition> {
        let rng = &mut self.rng();
        let deals = self.posterior.sample(SUPPOSED_DEALS, rng);
        let suppose = |deal: Sample| {
            let beliefs = self.inference.as_seen_by(self.view, self.partner, deal.families);
            Supposition { deal, partners_beliefs: beliefs.sample(PARTNER_SAMPLES, [1.0], rng) }
        };
        deals.into_iter().map(suppose).collect()
    }
}

/// The unlocked cards whose removal disconnects the table. They have few moves, or none.
pub(super) fn cut_cards(table: &Table) -> Cards {
    table.unlocked().iter().filter(|&card| !table.is_group(table.cards - card)).collect()
}
