//! The features of a move. They are computed only for the few moves that a quick estimate puts
//! first.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::position::{Position, Supposition, cut_cards, mean};
use crate::yokai::model::MOVE_FEATURES;
use crate::yokai::odds::{Costs, Event, LANES, Sample, expected_soft_costs};
use crate::yokai::rules::{Action, Move, Table};

/// How many moves are rated. With the present table they fill one batch of costs.
const CANDIDATES: usize = LANES - 1;

/// In the quick estimate, a true signal counts as this much less distance.
const SIGNAL: f64 = 0.25;

/// The least probability that the partner is taken to give the true deal. It bounds the information
/// that one action can seem to give, which samples would otherwise overestimate.
pub(super) const LEAST_BELIEF: f64 = 0.03;

impl Position<'_> {
    /// The values of [`MOVE_FEATURES`] for the most promising moves, in the order of `actions`.
    pub(super) fn move_features(
        &self,
        actions: &[Action],
    ) -> Vec<(Action, [f64; MOVE_FEATURES.len()])> {
        let (game, moves) = (&self.view.game, self.candidates(actions));
        // The last entry stands for the present table.
        let actions = moves.iter().map(|&step| Action::Move(step)).chain([Action::Stay]);
        let (actions, present) = (actions.collect_vec(), moves.len());
        let costs = Costs::after(self.table, &actions);
        let seen = game.looked_at(self.view.seat);
        let known = seen | self.table.locked;
        let seen_parts = self.families.iter().map(|&(set, it)| (set & known, it)).collect_vec();
        let distances = [
            costs.expected(&self.families),
            expected_soft_costs(self.table, &actions, &self.families),
            costs.expected(&seen_parts),
        ];
        let (chances, suppositions) = (self.chances(), self.suppositions());
        let moved_last = game.history.iter().rev().find_map(|step| step.action.as_move());
        let features = |index: usize, step: Move| {
            let (card, after) = (step.card, self.table.after(step));
            let [distance, soft, of_seen] = distances.each_ref().map(|it| it[index] - it[present]);
            let [won, won_in_one, won_in_two] = chances(&after);
            let [true_signal, false_signal] = self.signal(step);
            let event = Event::next(game, self.view.seat, Action::Move(step));
            let event = event.expect("a move is an event");
            [
                // The change in the expected distance, in its soft version, and in that of the cards
                // that the player has seen.
                distance,
                soft,
                of_seen,
                won,
                won_in_one,
                won_in_two,
                self.stray_cut_cards(&after),
                self.matches(card, after.neighbours(card)),
                true_signal,
                false_signal,
                self.information(&event, &costs, [present, index], &suppositions),
                seen.contains(card).into(),
                game.looked_at(self.partner).contains(card).into(),
                moved_last.is_some_and(|last| last.card == card).into(),
            ]
        };
        let moves = moves.iter().enumerate();
        moves.map(|(index, &step)| (Action::Move(step), features(index, step))).collect()
    }

    /// The moves with the least expected distance after them, allowing for their signals.
    fn candidates(&self, actions: &[Action]) -> Vec<Move> {
        let distances = Costs::after(self.table, actions).expected(&self.families);
        let estimates = actions.iter().zip(distances).filter_map(|(action, distance)| {
            let [true_signal, _] = self.signal(action.as_move()?);
            Some((action.as_move()?, distance - SIGNAL * true_signal))
        });
        let best = estimates.sorted_by(|(_, a), (_, b)| a.total_cmp(b)).take(CANDIDATES);
        best.map(|(step, _)| step).sorted().collect()
    }

    /// A player who has seen a card, and puts it beside other cards that it has seen, suggests that
    /// it matches one of them. These are the probabilities of doing so truly, and falsely.
    fn signal(&self, Move { card, to }: Move) -> [f64; 2] {
        let seen = self.view.game.looked_at(self.view.seat);
        let beside = (self.table.beside(to) & seen) - card;
        if !seen.contains(card) || beside.is_empty() {
            return [0.0; 2];
        }
        let matches = self.matches(card, beside);
        [matches, 1.0 - matches]
    }

    /// The expected number of cards that hold the table together but match no neighbour. They need
    /// to move, and cannot.
    fn stray_cut_cards(&self, table: &Table) -> f64 {
        let cards = cut_cards(table).iter();
        cards.map(|card| 1.0 - self.matches(card, table.neighbours(card))).sum()
    }

    /// By how many bits the event raises the partner's probability of the true deal, on average.
    ///
    /// The event multiplies the weight of each deal d by some f(d). So the partner's probability of
    /// the true deal t is divided by the mean of f(d) / f(t) over the partner's beliefs.
    fn information(
        &self,
        event: &Event,
        costs: &Costs,
        indices: [usize; 2],
        suppositions: &[Supposition],
    ) -> f64 {
        let reading = self.inference.reading(event, costs, indices);
        let mut of_family = FxHashMap::default();
        let mut logarithm = |deal: &Sample| -> f64 {
            let families = deal.families.into_iter();
            families.map(|it| *of_family.entry(it).or_insert_with(|| reading(it))).sum()
        };
        let gain = |Supposition { deal, partners_beliefs }: &Supposition| {
            let truth = logarithm(deal);
            let ratio = mean(partners_beliefs, |it| it.count, |it| (logarithm(it) - truth).exp());
            -(LEAST_BELIEF + (1.0 - LEAST_BELIEF) * ratio).log2()
        };
        mean(suppositions, |it| it.deal.count, gain)
    }
}
