//! Plays one game for the fit, and keeps what can be learnt from it.
//!
//! The *learner* is the style `strong`, except that it explores: it draws each action from a softmax
//! of the ratings. For speed it does not consult the goals of `yokai-strong.ken`, which seldom
//! overrule it.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::likelihood::Residuals;
use crate::command::Context;
use crate::error::Result;
use crate::util::rng::Rng;
use crate::yokai::Score;
use crate::yokai::base::Files;
use crate::yokai::colours::Candidates;
use crate::yokai::model::{Model, PartnerType};
use crate::yokai::odds::{Costs, Inference};
use crate::yokai::player::{GameContext, Player, Turn, take_action};
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Cards, Game, Phase, Seat, Setup};
use crate::yokai::strategy::{BeliefState, Caches, Ratings, Style, ratings};

/// The probability with which the partner [`Partner::Erring`] acts at random.
const ERROR_RATE: f64 = 0.25;

/// Who plays beside the learner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Partner {
    /// A second learner.
    Strong,
    Paper,
    Casual,
    /// The style `strong`, but with some of its actions drawn at random.
    Erring,
}

impl Partner {
    pub(super) const ALL: [Partner; 4] =
        [Partner::Strong, Partner::Paper, Partner::Casual, Partner::Erring];

    fn of_game(game: u64) -> Partner {
        match game % 12 {
            0..7 => Partner::Strong,
            7..10 => Partner::Paper,
            10 => Partner::Casual,
            _ => Partner::Erring,
        }
    }

    fn kind(self) -> PartnerType {
        match self {
            Partner::Strong => PartnerType::Strong,
            Partner::Paper => PartnerType::Paper,
            Partner::Casual | Partner::Erring => PartnerType::Fallible,
        }
    }
}

pub(crate) struct Episode {
    pub(super) partner: Partner,
    pub(super) score: Score,
    /// For each round, the features of the position before it from which its value is estimated.
    pub(super) positions: Vec<Vec<f64>>,
    pub(super) choices: Vec<Choice>,
    /// The gradient of the log-likelihood of the deal and of the players' habits.
    pub(super) likelihood_gradient: Model,
}

/// An action of a learner.
pub(super) struct Choice {
    /// The index of its round, from 0.
    pub round: usize,
    pub phase: Phase,
    /// The gradient of the logarithm of its probability, by the coefficients of its phase.
    pub gradient: Vec<f64>,
}

/// Takes every seat, and keeps notes.
struct Players<'a> {
    /// Who plays in each seat.
    seats: [Partner; 2],
    families: Vec<Cards>,
    caches: &'a Caches,
    rng: Rng,
    residuals: Residuals,
    /// For each seat, the sum of the logarithms of its latest probabilities of the true families.
    knowledge: [f64; 2],
    positions: Vec<Vec<f64>>,
    choices: Vec<Choice>,
}

impl Episode {
    pub(super) fn play(model: &Model, seed: u64, game: u64, cx: &Context) -> Result<Episode> {
        let (partner, mut record) =
            (Partner::of_game(game), Record::dealt(Setup::standard(4, 2)?, seed, game));
        let mut seats = [Partner::Strong, partner];
        seats.rotate_left((game / 12 % 2) as usize);
        let caches = Rc::new(Caches { files: Files::default(), inference: Inference::new(model) });
        let deal = record.known_deal("fit")?.clone();
        let mut players = Players {
            seats,
            families: deal.families(),
            caches: &caches,
            // The streams of the deals count up from 0, and these count down.
            rng: Rng::new(seed, !game),
            residuals: Residuals::default(),
            knowledge: [0.0; 2],
            positions: Vec::new(),
            choices: Vec::new(),
        };
        let context = GameContext { number: game, seed: seed ^ game, caches: Rc::clone(&caches) };
        while let Some(seat) = record.game.to_act() {
            take_action(&mut record, seat, &mut players, &context, cx)?;
        }
        let Players { residuals, positions, choices, .. } = players;
        let likelihood_gradient =
            residuals.gradient(model, &record.game, &deal, seats.map(Partner::kind));
        Ok(Episode { partner, score: Score::of(&record)?, positions, choices, likelihood_gradient })
    }
}

impl Player for Players<'_> {
    fn act(&mut self, turn: &Turn, cx: &Context) -> Result<Action> {
        cx.budget.check()?;
        let (view, game) = (turn.view(), &turn.view().game);
        let player = self.seats[view.seat.0];
        let style = match player {
            Partner::Paper => Style::Paper,
            Partner::Casual => Style::Casual,
            Partner::Strong | Partner::Erring => Style::Strong,
        };
        let unknown = Candidates::restricted(game.setup.size, std::iter::empty());
        let state = BeliefState::new(view.clone(), unknown, style.memory(), self.caches, cx);
        if game.between_rounds() {
            if player != Partner::Paper && !view.observations().is_empty() {
                self.observe(&state);
            }
            self.positions.push(self.position(game, view.seat));
        }
        if player == Partner::Paper {
            return Style::Paper.act(turn, cx);
        }
        if style.ending(&state).is_some() {
            return Ok(Action::End);
        }
        let legal = game.legal().into_iter().filter(|&it| it != Action::End).collect_vec();
        if player == Partner::Erring && self.rng.fraction() < ERROR_RATE {
            return Ok(legal[self.rng.below(legal.len())]);
        }
        Ok(match ratings(&state, &legal) {
            Ok(ratings) => self.explore(&ratings, game, player == Partner::Strong),
            Err(only_choice) => only_choice,
        })
    }
}

impl Players<'_> {
    /// Compares what a player believes at the start of its round with the true deal.
    fn observe(&mut self, state: &BeliefState) {
        let view = &state.view;
        let partner = self.seats[view.game.setup.after(view.seat).0].kind();
        let odds = state.posterior().given(partner);
        self.residuals.add(view, partner, &odds, &self.families);
        let true_ones = odds.families.iter().filter(|(set, _)| self.families.contains(set));
        self.knowledge[view.seat.0] = true_ones.map(|(_, probability)| probability.ln()).sum();
    }

    /// The features of a position for estimating its value. They may use the true deal, since the
    /// estimate only reduces the variance of the gradient.
    fn position(&self, game: &Game, seat: Seat) -> Vec<f64> {
        let costs = Costs::after(&game.table, &[Action::Stay]);
        let distance: f64 = self.families.iter().map(|&family| costs.of(family, 0)).sum();
        let apart = self.families.iter().filter(|&&family| !game.table.is_group(family)).count();
        let [mine, yours] = [seat, game.setup.after(seat)].map(|it| self.knowledge[it.0]);
        vec![
            1.0,
            game.points() as f64,
            (self.seats[seat.0] == Partner::Strong).into(),
            distance,
            distance.sqrt(),
            apart as f64,
            (apart == 0).into(),
            (apart == 1).into(),
            mine,
            yours,
            f64::from(apart == 0) * mine.exp(),
            f64::from(apart == 1) * mine.exp(),
        ]
    }

    /// Draws an action with a probability proportional to the exponential of its rating.
    fn explore(&mut self, ratings: &Ratings, game: &Game, is_learner: bool) -> Action {
        let Ratings { actions, context } = ratings;
        let best = actions.iter().map(|it| it.rating).fold(f64::NEG_INFINITY, f64::max);
        let weights = actions.iter().map(|it| (it.rating - best).exp()).collect_vec();
        let total: f64 = weights.iter().sum();
        let mut point = self.rng.fraction() * total;
        let is_hit = |weight: &f64| {
            point -= weight;
            point < 0.0
        };
        let chosen = &actions[weights.iter().position(is_hit).unwrap_or(0)];
        if let Some(phase) = chosen.action.phase().filter(|_| is_learner) {
            // For a softmax, the gradient is the chosen action's features less their mean.
            let mean = |row: usize| {
                actions
                    .iter()
                    .zip(&weights)
                    .map(|(it, weight)| weight * it.features[row])
                    .sum::<f64>()
                    / total
            };
            let deviations =
                chosen.features.iter().enumerate().map(|(row, value)| value - mean(row));
            let gradient = iproduct!(deviations, context).map(|(a, b)| a * b).collect();
            self.choices.push(Choice { round: game.round() - 1, phase, gradient });
        }
        chosen.action
    }
}
