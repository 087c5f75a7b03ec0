//! The fitted constants: those of the model of a partner's actions, from which `odds` computes
//! probabilities, and those with which the style `strong` rates its own actions.
//!
//! This file names the rows and columns. `fitted.rs` has the values, and is the output of
//! `kenning yokai fit`.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

#[rustfmt::skip]
#[allow(clippy::approx_constant, reason = "a fitted value may happen to resemble one")]
mod fitted;

pub(crate) use fitted::FITTED;

use serde::Serialize;

use super::rules::{Card, Cards};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Model {
    /// The coefficients of the features of an event, for each of the [`EVENT_CONTEXTS`] and each
    /// known part. A row has a column for each [`PartnerType`] but the last, and the column [`OWN`].
    pub events: [[[[f64; TYPES]; EVENT_FEATURES.len()]; PARTS.len()]; EVENT_CONTEXTS.len()],
    /// The bias of each habit, with the same columns. [`OWN`] is not used.
    pub habits: [[f64; TYPES]; HABITS.len()],
    /// The coefficients of the features of a look, a move, and a reveal or mark. A row has a column
    /// for each of the [`CONTEXTS`].
    pub look: [[f64; CONTEXTS.len()]; LOOK_FEATURES.len()],
    pub moves: [[f64; CONTEXTS.len()]; MOVE_FEATURES.len()],
    pub hint: [[f64; CONTEXTS.len()]; HINT_FEATURES.len()],
}

/// A way in which a partner may play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartnerType {
    /// As the style `strong` does.
    Strong,
    /// As the style `paper` does.
    Paper,
    /// With the same aims as `strong`, but forgetting colours or making mistakes.
    Fallible,
    /// At random, so that no action is evidence of anything.
    Random,
}

pub(crate) const TYPES: usize = 4;

/// The column for a player's own earlier events, once it has forgotten the colours behind them. It
/// takes the place of the column of [`PartnerType::Random`], whose coefficients are all 0.
pub(crate) const OWN: usize = PartnerType::Random as usize;

impl PartnerType {
    pub(crate) const ALL: [PartnerType; TYPES] =
        [PartnerType::Strong, PartnerType::Paper, PartnerType::Fallible, PartnerType::Random];

    pub(crate) fn name(self) -> &'static str {
        ["strong", "paper", "fallible", "random"][self as usize]
    }

    /// The probability of this type before the partner has acted. It is chosen, not fitted. The
    /// share of `Random` is large, so that nothing is called almost sure until the partner has earned
    /// some trust.
    pub(crate) fn prior(self) -> f64 {
        [0.4, 0.15, 0.2, 0.25][self as usize]
    }

    /// This type's entry in a row of the model.
    pub(crate) fn select(self, row: &[f64; TYPES]) -> f64 {
        if self == PartnerType::Random { 0.0 } else { row[self as usize] }
    }
}

/// How far a game with these `cards` has come in a round: from −1.25 in the first, to 1.25 from
/// the eleventh on. A smaller game gets there sooner.
pub(crate) fn progress(round: usize, cards: Cards) -> f64 {
    let scaled = (round - 1) * Card::MOST / cards.len();
    (scaled.min(10) as f64 - 5.0) / 4.0
}

/// The guesses at the cards whose colours a partner knew: those that it had seen, those that
/// anybody had, and those that it had seen recently.
pub(crate) const PARTS: [&str; 3] = ["seen", "anybody", "recent"];

/// A coefficient of an event's feature is a sum of four terms, which are multiplied by: 1; the
/// [`progress`]; 1 if the event is *aimless*, and else 0; and the product of those two. An event is
/// aimless unless its card, and a card beside it afterwards, are both known to its player.
pub(crate) const EVENT_CONTEXTS: [&str; 4] =
    ["constant", "progress", "aimless", "aimless progress"];

/// The features of a move or a mark of a card, for the known part of a set.
pub(crate) const EVENT_FEATURES: [&str; 15] = [
    "the card is in the part, and lands beside it",
    "the card is in the part, and lands beside two of its cards",
    "the card is in the part, and lands apart from the rest",
    "the card is in the part, and was beside it",
    "the card is not in the part, and lands beside it",
    "the fall in the part's cost by the move, from -1 to 1",
    "the move raises the part's cost",
    "the part's cost after the move, up to 3",
    "that cost is at least 1",
    "that cost is not 0, and the part has two cards or more",
    "the part has two cards or more",
    "the part has three cards or more",
    "the card is in the part, and is marked beside it",
    "the part's cost after the mark, up to 3, if the card is in it",
    "the fall in the part's cost by the mark, from -1 to 0",
];

pub(crate) const HABITS: [&str; 9] = [
    "looks at a card that it has seen",
    "looks at a card with at most two neighbours",
    "looks, for the first time, at a card that another has seen",
    "moves a card that it has seen",
    "puts such a card beside another that it has seen",
    "marks a card that it has seen",
    "marks truly, having seen the card",
    "marks truly, not having seen it",
    "marks truly when the empty pile forces a mark",
];

/// A coefficient of an action's feature is a sum of three terms, which are multiplied by: 1; the
/// [`progress`]; and the probability that a partner is of the type [`PartnerType::Paper`].
pub(crate) const CONTEXTS: [&str; 3] = ["constant", "progress", "paper"];

// The features of the player's own actions. Each is explained where `strategy::strong` computes it,
// and its name is its key among the `figures` of a plan.
pub(crate) const LOOK_FEATURES: [&str; 8] = [
    "entropy",
    "entropy_squared",
    "entropy_times_neighbours",
    "entropy_if_cut_card",
    "entropy_if_stray",
    "value_of_information",
    "seen_by_nobody",
    "seen_by_me",
];

pub(crate) const MOVE_FEATURES: [&str; 14] = [
    "distance",
    "soft_distance",
    "distance_of_seen",
    "won",
    "won_in_one",
    "won_in_two",
    "stray_cut_cards",
    "joins",
    "true_signal",
    "false_signal",
    "information",
    "seen_by_me",
    "seen_by_partner",
    "moved_last",
];

pub(crate) const HINT_FEATURES: [&str; 11] = [
    "reveal",
    "early_reveal",
    "false_mark",
    "distance",
    "soft_distance",
    "won_in_one",
    "won_in_two",
    "beside_its_colour",
    "information",
    "names_a_colour",
    "unseen_by_me",
];
