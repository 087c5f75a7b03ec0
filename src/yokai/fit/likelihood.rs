//! Fits the model of a partner by stochastic gradient ascent on the log-likelihood.
//!
//! The model of events is a conditional random field over deals, given one player's view. The
//! gradient of the log-probability of the true deal is the features of the true families, less their
//! expectation under the model. So each set enters with its *residual*: 1 if it is a family and 0 if
//! not, less its probability. The habits are logistic regressions.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::{chain, izip};
use rustc_hash::FxHashMap;

use crate::yokai::model::{Model, OWN, PARTS, PartnerType};
use crate::yokai::odds::{Event, Habit, Odds, is_forgotten};
use crate::yokai::rules::{Cards, Deal, Game};
use crate::yokai::shapes::{SETS, rank, sets_of};
use crate::yokai::view::View;

/// The size of the first steps.
const LEARNING_RATE: f64 = 0.03;
/// The pull of each event's coefficient towards 0, for each game.
const WEIGHT_DECAY: f64 = 0.002;

/// For each event and column of the model: the residual of each set, summed over the views in which
/// the event was evidence.
#[derive(Default)]
pub(super) struct Residuals(FxHashMap<(Event, usize), Vec<f64>>);

impl Residuals {
    /// Adds a view, in which the player had these `odds` given the type of its `partner`.
    pub(super) fn add(&mut self, view: &View, partner: PartnerType, odds: &Odds, truth: &[Cards]) {
        for event in Event::all(&view.game) {
            let column = match event.seat == view.seat {
                false => partner as usize,
                true if is_forgotten(&event, view) => OWN,
                true => continue,
            };
            let sums = self.0.entry((event, column)).or_insert_with(|| vec![0.0; SETS]);
            truth.iter().for_each(|&family| sums[rank(family)] += 1.0);
            odds.families.iter().for_each(|&(set, probability)| sums[rank(set)] -= probability);
        }
    }

    /// The gradient for a whole game, whose seats were taken by players of these `types`.
    pub(super) fn gradient(
        &self,
        model: &Model,
        game: &Game,
        deal: &Deal,
        types: [PartnerType; 2],
    ) -> Model {
        let mut gradient = Model::default();
        for event in Event::all(game) {
            for column in [types[event.seat.0] as usize, OWN] {
                if let Some(residuals) = self.0.get(&(event, column)) {
                    add_event(&mut gradient, &event, column, residuals);
                }
            }
        }
        for (seat, kind) in game.setup.seats().zip(types) {
            let events = Event::all(game).filter(|event| event.seat == seat);
            let marks =
                events.filter_map(|it| Habit::of_mark(&it, deal.colour(it.card), game.setup.size));
            for habit in chain(Habit::of_player(game, seat), marks) {
                let bias = model.habits[habit.row][kind as usize];
                gradient.habits[habit.row][kind as usize] += habit.gradient(bias);
            }
        }
        gradient
    }
}

fn add_event(gradient: &mut Model, event: &Event, column: usize, residuals: &[f64]) {
    let (costs, context) = (event.costs(), event.context());
    for guess in 0..PARTS.len() {
        // Sets with the same known part have the same features, so their residuals are added first.
        let mut of_part = vec![(Cards::NONE, 0.0); SETS];
        for set in sets_of(event.size()) {
            let part = event.known_parts(set)[guess];
            of_part[rank(part)] = (part, of_part[rank(part)].1 + residuals[rank(set)]);
        }
        for (part, residual) in of_part.into_iter().filter(|&(_, residual)| residual != 0.0) {
            let features = event.features(part, [costs.of(part, 0), costs.of(part, 1)]);
            for (table, factor) in gradient.events.iter_mut().zip(context) {
                let rows = table[guess].iter_mut().zip(features);
                rows.for_each(|(row, feature)| row[column] += residual * factor * feature);
            }
        }
    }
}

/// The optimiser of Kingma and Ba, "Adam: A Method for Stochastic Optimization". It divides a moving
/// average of each derivative by the root of a moving average of its square.
#[derive(Default)]
pub(super) struct Adam {
    means: Model,
    squares: Model,
    steps: i32,
}

impl Adam {
    const MEAN_DECAY: f64 = 0.8;
    const SQUARE_DECAY: f64 = 0.98;

    /// Takes one step up the sum of the `gradients` of some games, scaled by `pace`.
    pub(super) fn step<'a>(
        &mut self,
        model: &mut Model,
        gradients: impl Iterator<Item = &'a Model>,
        pace: f64,
    ) {
        let mut sum = Model::default();
        for gradient in gradients {
            izip!(values(&mut sum), values(&mut gradient.clone()))
                .for_each(|(sum, term)| *sum += *term);
            let coefficients = model.events.as_flattened().as_flattened().as_flattened();
            izip!(values(&mut sum), coefficients).for_each(|(sum, it)| *sum -= WEIGHT_DECAY * it);
        }
        self.steps += 1;
        let correction = 1.0 - Adam::SQUARE_DECAY.powi(self.steps);
        for (value, &mut slope, mean, square) in izip!(
            values(model),
            values(&mut sum),
            values(&mut self.means),
            values(&mut self.squares)
        ) {
            *mean += (1.0 - Adam::MEAN_DECAY) * (slope - *mean);
            *square += (1.0 - Adam::SQUARE_DECAY) * (slope * slope - *square);
            *value += pace * LEARNING_RATE * *mean / ((*square / correction).sqrt() + 1e-3);
        }
    }
}

/// The constants of the model of a partner: first those of events, and then those of habits.
fn values(model: &mut Model) -> impl Iterator<Item = &mut f64> {
    model.events.iter_mut().flatten().flatten().chain(&mut model.habits).flatten()
}
