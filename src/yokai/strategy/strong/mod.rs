//! The styles `strong` and `casual`, which choose each action from the probabilities of the deals.
//!
//! The player rates each action by a weighted sum of its features, and takes the best. The weights
//! are fitted by self-play (see `fit`). The features measure three things:
//!
//! - What the action does on the table. The *expected distance* is the sum, over all sets of cards,
//!   of the probability that the set is a family times the cost of grouping it (see `odds::cost`).
//!   Near the end, `finish` finds the exact number of moves to a win in sampled deals.
//! - What the player learns. A look is worth the amount by which it improves the best move.
//! - What the partner learns. The player samples deals, works out what the next player would believe
//!   in each, and measures how far the action moves those beliefs towards that deal.
//!
//! The partner is assumed to read the action by the model in `odds::evidence`. That model sees only
//! whether cards are brought together or kept apart, and not their numbers, the side on which one
//! lands, or the looks, so those cannot carry a code. Samples are drawn from a fixed stream, which
//! makes each choice a function of the view alone.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod finish;
mod hints;
mod looks;
mod moves;
mod position;
mod reasons;

use super::{BeliefState, Decision, least};
use crate::util::dot;
use crate::util::text::{counted, percent};
use crate::yokai::model::{CONTEXTS, HINT_FEATURES, LOOK_FEATURES, MOVE_FEATURES};
use crate::yokai::rules::{Action, FACE_UP_POINTS, IN_PILE_POINTS, Phase};
use position::Position;

/// A loss counts as this many points below 0, so that the player does not gamble for a high score.
pub(crate) const LOSS_PENALTY: f64 = 10.0;

/// The actions that the player chooses among.
pub(crate) struct Ratings {
    pub actions: Vec<Rated>,
    /// The value of each of the model's [`CONTEXTS`].
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the fitter reads it"))]
    pub context: [f64; CONTEXTS.len()],
}

pub(crate) struct Rated {
    pub action: Action,
    pub features: Vec<f64>,
    /// The weighted sum of the features.
    pub rating: f64,
}

/// The player ends the game if the points that it expects to lose by being wrong are no more than
/// those that one more round would cost.
pub(super) fn ending(state: &BeliefState) -> Option<Decision> {
    let game = &state.view.game;
    if state.view.observations().is_empty() {
        return None;
    }
    let probability = state.posterior().probability_grouped(&game.table);
    let cost = match game.face_up.is_empty() {
        true => IN_PILE_POINTS - FACE_UP_POINTS,
        false => FACE_UP_POINTS - 1,
    };
    let risk = (1.0 - probability) * (game.points() as f64 + LOSS_PENALTY);
    (risk <= cost as f64).then(|| {
        let reason = match probability {
            1.0 => "every colour lies together".into(),
            _ => format!(
                "the chance that every colour lies together is {}, and another round would cost {}",
                percent(probability),
                counted(cost, "point")
            ),
        };
        let figures = vec![("chance_grouped", probability), ("points_at_risk", risk)];
        Decision { action: Action::End, reason, figures }
    })
}

/// The best of some `actions`, which are all of one `phase`.
pub(super) fn choose(state: &BeliefState, phase: Phase, actions: &[Action]) -> Option<Decision> {
    if let Some(decision) = without_probabilities(state, phase, actions) {
        return Some(decision);
    }
    let position = Position::new(state);
    let ratings = position.rate(phase, actions);
    let (best, _) = least(ratings.actions.iter().map(|rated| (rated, -rated.rating)))?;
    let names: &[&str] = match phase {
        Phase::Look => &LOOK_FEATURES,
        Phase::Move => &MOVE_FEATURES,
        Phase::Hint => &HINT_FEATURES,
    };
    let figures = names.iter().copied().zip(best.features.iter().copied()).collect::<Vec<_>>();
    let reason = position.reason(best.action, &figures, &ratings);
    Some(Decision { action: best.action, reason, figures })
}

/// The ratings among which [`choose`] would choose, or else its choice if that needs no ratings.
#[cfg(feature = "cli")]
pub(crate) fn ratings(state: &BeliefState, actions: &[Action]) -> Result<Ratings, Action> {
    let phase = actions[0].phase().expect("the actions are those of a round");
    match without_probabilities(state, phase, actions) {
        Some(decision) => Err(decision.action),
        None => Ok(Position::new(state).rate(phase, actions)),
    }
}

/// The decisions that need no probabilities, which take most of the player's time.
fn without_probabilities(
    state: &BeliefState,
    phase: Phase,
    actions: &[Action],
) -> Option<Decision> {
    match actions {
        [Action::Stay] => Some(Decision::stay()),
        [Action::Reveal(None)] => Some(Decision::reveal(&state.view, "no mark can be made")),
        _ if phase == Phase::Look => looks::opening(&state.view, actions),
        _ => None,
    }
}

impl Position<'_> {
    fn rate(&self, phase: Phase, actions: &[Action]) -> Ratings {
        let model = &self.inference.model;
        match phase {
            Phase::Look => self.weigh(self.look_features(actions), &model.look),
            Phase::Move => self.weigh(self.move_features(actions), &model.moves),
            Phase::Hint => self.weigh(self.hint_features(actions), &model.hint),
        }
    }

    fn weigh<const N: usize>(
        &self,
        actions: Vec<(Action, [f64; N])>,
        coefficients: &[[f64; CONTEXTS.len()]; N],
    ) -> Ratings {
        let context = self.context();
        let weights = coefficients.map(|row| dot(&row, &context));
        let rated = actions.into_iter().map(|(action, features)| Rated {
            action,
            rating: dot(&weights, &features),
            features: features.into(),
        });
        Ratings { actions: rated.collect(), context }
    }
}
