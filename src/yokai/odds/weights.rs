//! What actions suggest about colours: cards that a player knows to belong together, that player
//! brings together and does not leave apart.
//!
//! Each set of cards gets a weight for being a family. An action bears only on the *part* of the
//! set that its player could tell. Nobody knows how much a partner remembers or has worked out, so
//! each action is read through several parts, and the evidence adds up.

use super::Costs;
use crate::yokai::rules::{Action, Card, Cards, Step};
use crate::yokai::shapes::{SETS, rank};
use crate::yokai::view::View;

/// How many looks a person is taken to remember.
pub(crate) const SHORT_MEMORY: usize = 6;

/// The cards that an action is read through, beside the locked ones.
#[derive(Clone, Copy)]
enum Scope {
    /// Those that its player had looked at.
    Seen,
    /// Those that anybody had looked at, whose colours the player may have inferred.
    Inferred,
    /// Those of its player's last looks.
    Recent,
    /// The same, for an action of one's own, once one of those colours is forgotten.
    Forgotten,
}

/// What an action does to a part: one number for each row of [`EVIDENCE`].
type Features = [f64; 7];

/// What each feature adds to the logarithm of a weight, for each [`Scope`]. These are the values
/// under which the true deals of games between the built-in styles are likeliest, rounded.
const EVIDENCE: [[f64; 4]; 7] = [
    [1.5, 0.5, 1.1, 3.0],        // a move puts the card beside the part
    [-1.0, 0.0, -0.65, -0.4],    // it lay beside the part already
    [-0.75, 0.0, -0.2, -0.4],    // it ends apart from the rest of the part
    [2.0, 0.4, -0.7, 0.4],       // the cost that the move saves, up to 1 either way
    [-0.45, 0.0, -0.65, -0.5],   // the cost that it leaves
    [0.9, 1.3, 0.0, 1.2],        // a mark locks the card beside the part
    [-0.75, -0.25, -0.15, -1.5], // the cost that the lock leaves
];

/// A cost that is left counts up to this.
const FAR_APART: f64 = 3.0;

/// For each set of cards, how well its being a family explains what was done.
pub(super) fn weights(view: &View, sets: &[Cards]) -> Vec<f64> {
    let mut logarithms = vec![0.0; sets.len()];
    for (index, step) in view.game.history.iter().enumerate() {
        let scopes = scopes(view, &view.game.history[..index], step);
        if scopes.is_empty() {
            continue;
        }
        let Some(event) = Event::of(step) else { continue };
        for (scope, cards) in scopes {
            // Many sets have the same part.
            let mut of_part = [None; SETS];
            for (logarithm, &set) in logarithms.iter_mut().zip(sets) {
                let part = set & (cards | step.after.locked);
                *logarithm +=
                    *of_part[rank(part)].get_or_insert_with(|| event.evidence(part, scope));
            }
        }
    }
    logarithms.into_iter().map(f64::exp).collect()
}

/// The scopes of a step, each with its cards.
fn scopes(view: &View, earlier: &[Step], step: &Step) -> Vec<(Scope, Cards)> {
    let own = earlier.iter().rev().filter(|other| other.seat == step.seat);
    let recent: Cards = own.filter_map(looked_at).take(SHORT_MEMORY).collect();
    if step.seat != view.seat {
        let by_anybody = earlier.iter().filter_map(looked_at).collect();
        return vec![
            (Scope::Seen, step.seen),
            (Scope::Inferred, by_anybody),
            (Scope::Recent, recent),
        ];
    }
    let over = step.round < view.game.rounds || view.game.between_rounds();
    let forgotten = over && recent.iter().any(|card| !view.has_seen(card));
    forgotten.then_some((Scope::Forgotten, recent)).into_iter().collect()
}

fn looked_at(step: &Step) -> Option<Card> {
    if let Action::Look(card) = step.action { card } else { None }
}

/// A move or a mark of one card.
struct Event<'a> {
    step: &'a Step,
    card: Card,
    /// With the card where it was, and where it is afterwards.
    costs: Costs,
}

impl Event<'_> {
    fn of(step: &Step) -> Option<Event<'_>> {
        let card = match step.action {
            Action::Mark(card, _) => card,
            Action::Move(moved) => moved.card,
            _ => return None,
        };
        let places = [step.before.cell(card), step.after.cell(card)];
        Some(Event { step, card, costs: Costs::new(&step.after, card, &places) })
    }

    fn evidence(&self, part: Cards, scope: Scope) -> f64 {
        if part.is_empty() {
            return 0.0;
        }
        EVIDENCE
            .iter()
            .zip(self.features(part))
            .map(|(row, feature)| row[scope as usize] * feature)
            .sum()
    }

    fn features(&self, part: Cards) -> Features {
        let Event { step, card, .. } = *self;
        let inside = part.contains(card);
        let [touched, touches] =
            [&step.before, &step.after].map(|table| inside && part.meets(table.neighbours(card)));
        let [before, after, ..] = self.costs.of(part);
        let left = after.min(FAR_APART);
        if matches!(step.action, Action::Mark(..)) {
            return [0.0, 0.0, 0.0, 0.0, 0.0, touches.into(), f64::from(inside) * left];
        }
        let apart = inside && !touches && part != card.into();
        let saved = (before - after).clamp(-1.0, 1.0);
        [touches.into(), touched.into(), apart.into(), saved, left, 0.0, 0.0]
    }
}
