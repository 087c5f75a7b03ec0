//! A log-linear model of what the players' actions suggest about the colours. It rests on the
//! assumption that a player who knows that some cards have the same colour brings them together.
//!
//! Each set of cards gets a weight for being a family. A move or a mark is evidence only about the
//! *known part* of the set: the cards whose colours the acting player is assumed to know. How much
//! a partner remembers or has inferred is unknown, so each action is evaluated under several such
//! assumptions. The features of the action under each assumption are multiplied by fixed
//! coefficients, and their sum over all actions is the logarithm of the weight. Some features use
//! the *cost* of the part, which estimates how many moves it takes to group it (see `cost.rs`).
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use super::Costs;
use crate::yokai::rules::{Action, Card, Cards, Step};
use crate::yokai::shapes::{SETS, rank};
use crate::yokai::view::View;

/// How many looks a person is taken to remember.
pub(crate) const SHORT_MEMORY: usize = 6;

/// An assumption about which colours the acting player knew. Locked cards always count as known.
#[derive(Clone, Copy)]
enum Knowledge {
    /// The cards that the player had looked at.
    Seen,
    /// The cards that anybody had looked at, whose colours the player may have inferred.
    Inferred,
    /// The cards of the player's last [`SHORT_MEMORY`] looks.
    Recent,
    /// As `Recent`, for an action of the viewer in an earlier round. It applies once the viewer has
    /// forgotten the colour of one of those cards.
    Forgotten,
}

/// The features of an action for one known part: one number for each row of [`EVIDENCE`].
type Features = [f64; 7];

/// The coefficients, with a row for each feature and a column for each [`Knowledge`]. They are
/// rounded maximum-likelihood estimates from games between the built-in styles. "The card" is the
/// one that is moved or marked. The features in the first three rows and the last two are 0 unless
/// it is in the part.
const EVIDENCE: [[f64; 4]; 7] = [
    [1.5, 0.5, 1.1, 3.0],        // a move puts the card beside the part
    [-1.0, 0.0, -0.65, -0.4],    // the card was beside the part before the move
    [-0.75, 0.0, -0.2, -0.4],    // the card ends apart from the rest of the part
    [2.0, 0.4, -0.7, 0.4],       // the cost that the move saves, up to 1 either way
    [-0.45, 0.0, -0.65, -0.5],   // the part's cost after the move
    [0.9, 1.3, 0.0, 1.2],        // a mark locks the card beside the part
    [-0.75, -0.25, -0.15, -1.5], // the part's cost after the mark
];

/// The cap on the cost after an action, as a feature.
const FAR_APART: f64 = 3.0;

/// For each set of cards, a weight for how well the actions so far fit its being a family.
pub(super) fn weights(view: &View, sets: &[Cards]) -> Vec<f64> {
    let mut logarithms = vec![0.0; sets.len()];
    for (index, step) in view.game.history.iter().enumerate() {
        let assumptions = assumptions(view, &view.game.history[..index], step);
        if assumptions.is_empty() {
            continue;
        }
        let Some(event) = Event::of(step) else { continue };
        for (knowledge, cards) in assumptions {
            // Many sets have the same known part, so the evidence is memoised by part.
            let mut of_part = [None; SETS];
            for (logarithm, &set) in logarithms.iter_mut().zip(sets) {
                let part = set & (cards | step.after.locked);
                *logarithm +=
                    *of_part[rank(part)].get_or_insert_with(|| event.evidence(part, knowledge));
            }
        }
    }
    logarithms.into_iter().map(f64::exp).collect()
}

/// The assumptions under which a step is evaluated, each with the cards that it takes as known.
fn assumptions(view: &View, earlier: &[Step], step: &Step) -> Vec<(Knowledge, Cards)> {
    let own = earlier.iter().rev().filter(|other| other.seat == step.seat);
    let recent: Cards = own.filter_map(looked_at).take(SHORT_MEMORY).collect();
    if step.seat != view.seat {
        let by_anybody = earlier.iter().filter_map(looked_at).collect();
        return vec![
            (Knowledge::Seen, step.seen),
            (Knowledge::Inferred, by_anybody),
            (Knowledge::Recent, recent),
        ];
    }
    // The viewer's own action is evidence only if the viewer has forgotten a colour that it was
    // based on.
    let is_round_over = step.round < view.game.rounds || view.game.between_rounds();
    let forgotten = is_round_over && recent.iter().any(|card| !view.has_seen(card));
    forgotten.then_some((Knowledge::Forgotten, recent)).into_iter().collect()
}

fn looked_at(step: &Step) -> Option<Card> {
    if let Action::Look(card) = step.action { card } else { None }
}

/// A move or a mark of one card.
struct Event<'a> {
    step: &'a Step,
    card: Card,
    /// The costs on two tables: with the card on its cell before the action, and on its cell after
    /// it.
    costs: Costs,
}

impl Event<'_> {
    fn of(step: &Step) -> Option<Event<'_>> {
        let card = match step.action {
            Action::Mark(card, _) => card,
            Action::Move(moved) => moved.card,
            _ => return None,
        };
        let cells = [step.before.cell(card), step.after.cell(card)];
        Some(Event { step, card, costs: Costs::new(&step.after, card, &cells) })
    }

    /// What the event adds to the logarithm of the weight of a set with this known part.
    fn evidence(&self, part: Cards, knowledge: Knowledge) -> f64 {
        if part.is_empty() {
            return 0.0;
        }
        EVIDENCE
            .iter()
            .zip(self.features(part))
            .map(|(row, feature)| row[knowledge as usize] * feature)
            .sum()
    }

    fn features(&self, part: Cards) -> Features {
        let Event { step, card, .. } = *self;
        let inside = part.contains(card);
        let [touched, touches] = [&step.before, &step.after]
            .map(|table| inside && part.intersects(table.neighbours(card)));
        let [before, after, ..] = self.costs.of(part);
        let remaining = after.min(FAR_APART);
        if matches!(step.action, Action::Mark(..)) {
            return [0.0, 0.0, 0.0, 0.0, 0.0, touches.into(), f64::from(inside) * remaining];
        }
        let apart = inside && !touches && part != card.into();
        let saved = (before - after).clamp(-1.0, 1.0);
        [touches.into(), touched.into(), apart.into(), saved, remaining, 0.0, 0.0]
    }
}
