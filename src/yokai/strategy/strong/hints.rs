//! The features of a reveal and of a mark.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::moves::LEAST_BELIEF;
use super::position::{Position, Supposition, mean};
use crate::yokai::model::HINT_FEATURES;
use crate::yokai::odds::{Costs, Sample, expected_soft_costs};
use crate::yokai::rules::{Action, Card, Hint};

/// The least probability of being true at which the player considers a mark, if it may reveal
/// instead. Partners rely on marks, so it does not gamble on one.
const SURE_TO_MARK: f64 = 0.97;

impl Position<'_> {
    /// The values of [`HINT_FEATURES`] for the reveal, and for each mark that is worth considering.
    pub(super) fn hint_features(
        &self,
        actions: &[Action],
    ) -> Vec<(Action, [f64; HINT_FEATURES.len()])> {
        let (odds, may_reveal) = (&self.posterior.odds, actions.contains(&Action::Reveal(None)));
        let mut rated = Vec::new();
        if may_reveal {
            // Hardly a game ends before this many reveals, so making them first costs no points. It
            // puts off the locks until more is known, and gives a choice of hints.
            let is_early = self.view.game.drawn().count() + 1 < self.table.size();
            let mut features = [0.0; HINT_FEATURES.len()];
            features[..2].copy_from_slice(&[1.0, is_early.into()]);
            rated.push((Action::Reveal(None), features));
        }
        let marks = actions.iter().filter_map(|&action| match action {
            Action::Mark(card, hint) => Some((card, hint)),
            _ => None,
        });
        let is_sure = |&(card, hint): &_| odds.probability(card, hint) >= SURE_TO_MARK;
        let marks = marks.filter(|mark| !may_reveal || is_sure(mark)).collect_vec();
        if marks.is_empty() {
            return rated;
        }
        // What a lock does is the same for every hint, so it is computed once for each card. The
        // last entry stands for the present table.
        let by_card = marks.chunk_by(|(one, _), (other, _)| one == other).collect_vec();
        let locks = by_card.iter().map(|marks| Action::Mark(marks[0].0, marks[0].1));
        let (locks, present) = (locks.chain([Action::Stay]).collect_vec(), by_card.len());
        let distances = [
            Costs::after(self.table, &locks).expected(&self.families),
            expected_soft_costs(self.table, &locks, &self.families),
        ];
        let (chances, suppositions) = (self.chances(), self.suppositions());
        let (now, partner_has_seen) = (chances(self.table), self.view.game.looked_at(self.partner));
        for (index, marks) in by_card.into_iter().enumerate() {
            let (card, _) = marks[0];
            let [distance, soft] = distances.each_ref().map(|it| it[index] - it[present]);
            let after = chances(&self.table.locking(card));
            rated.extend(marks.iter().map(|&(_, hint)| {
                let features = [
                    0.0,
                    0.0,
                    1.0 - odds.probability(card, hint),
                    // The changes in the expected distance, in its soft version, and in the chances
                    // that one move wins and that two do.
                    distance,
                    soft,
                    after[1] - now[1],
                    after[2] - now[2],
                    self.matches(card, self.table.neighbours(card)),
                    information(card, hint, &suppositions),
                    (hint.len() == 1 && !partner_has_seen.contains(card)).into(),
                    (!self.view.has_seen(card)).into(),
                ];
                (Action::Mark(card, hint), features)
            }));
        }
        rated
    }
}

/// How many bits the partner learns, on average, from being told that the hint fits the card.
fn information(card: Card, hint: Hint, suppositions: &[Supposition]) -> f64 {
    let fits = |deal: &Sample| hint.iter().any(|it| deal.families[it.index()].contains(card));
    let surprise = |supposition: &Supposition| {
        let belief = mean(&supposition.partners_beliefs, |it| it.count, |it| fits(it).into());
        belief.max(LEAST_BELIEF).recip().log2()
    };
    mean(suppositions, |it| it.deal.count, surprise)
}
