//! Improves the ratings of actions by one step of natural policy gradient (Kakade, "A Natural Policy
//! Gradient").
//!
//! First the value of a position is fitted, by a linear regression for each round and kind of
//! partner. A round's *advantage* is how much better the game then went than that value predicted,
//! measured by the λ-return. The natural gradient is the regression of the advantages on the
//! gradients of the actions' log-probabilities.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::{Itertools, iproduct};

use super::episode::{Episode, Partner};
use crate::util::dot;
use crate::yokai::model::Model;
use crate::yokai::rules::Phase;
use crate::yokai::strategy::LOSS_PENALTY;

/// How much of a return comes from what followed, as opposed to the next position's value.
const LAMBDA: f64 = 0.6;
/// Advantages are cut off at this many points, so that a rare loss does not swamp the rest.
const GREATEST_ADVANTAGE: f64 = 8.0;
/// The size of the first steps, and the most by which one may change the ratings, as a root mean
/// square over the actions that were taken.
const STEP: f64 = 4.0;
const GREATEST_CHANGE: f64 = 0.2;
/// The ridge penalties of the two regressions, as proportions of each variable's sum of squares.
const VALUE_RIDGE: f64 = 1e-5;
const POLICY_RIDGE: f64 = 0.03;

/// The values of the explanatory variables, and of the explained one.
type Observation<'a> = (&'a [f64], f64);

pub(super) fn improve(model: &mut Model, episodes: &[Episode], pace: f64) {
    let advantages = advantages(episodes);
    let tables = [&mut model.look[..], &mut model.moves, &mut model.hint];
    for (phase, table) in Phase::ALL.into_iter().zip(tables) {
        let observations = episodes.iter().zip(&advantages).flat_map(|(episode, advantages)| {
            let choices = episode.choices.iter().filter(|choice| choice.phase == phase);
            choices.map(|choice| (&choice.gradient[..], advantages[choice.round]))
        });
        let observations = observations.collect_vec();
        let direction = regression(&observations, POLICY_RIDGE);
        let squares = observations.iter().map(|(gradient, _)| dot(gradient, &direction).powi(2));
        let change = (squares.sum::<f64>() / observations.len() as f64).sqrt();
        let step = pace * STEP.min(GREATEST_CHANGE / change);
        table.iter_mut().flatten().zip(direction).for_each(|(value, slope)| *value += step * slope);
    }
}

/// The advantage of each round of each game. The rounds are taken from the last to the first, since
/// each one's return rests on the next one's value.
fn advantages(episodes: &[Episode]) -> Vec<Vec<f64>> {
    let reward = |it: &Episode| if it.score.won { it.score.score.into() } else { -LOSS_PENALTY };
    let mut returns = episodes.iter().map(reward).collect_vec();
    let mut advantages = episodes.iter().map(|it| vec![0.0; it.positions.len()]).collect_vec();
    let rounds = advantages.iter().map(Vec::len).max().unwrap_or(0);
    for (round, partner) in iproduct!((0..rounds).rev(), Partner::ALL) {
        let reaches = |it: &Episode| it.partner == partner && round < it.positions.len();
        let games = episodes.iter().positions(reaches).collect_vec();
        let observations =
            games.iter().map(|&game| (&episodes[game].positions[round][..], returns[game]));
        let observations = observations.collect_vec();
        let coefficients = regression(&observations, VALUE_RIDGE);
        for (game, (position, outcome)) in games.into_iter().zip(observations) {
            let value = dot(position, &coefficients);
            advantages[game][round] =
                (outcome - value).clamp(-GREATEST_ADVANTAGE, GREATEST_ADVANTAGE);
            returns[game] = value + LAMBDA * (outcome - value);
        }
    }
    advantages
}

/// Ridge regression, by Gauss–Jordan elimination on the normal equations. Those are positive
/// definite, so no pivoting is needed.
fn regression(observations: &[Observation], ridge: f64) -> Vec<f64> {
    let count = observations.first().map_or(0, |(variables, _)| variables.len());
    // Each equation has its right-hand side as the last entry.
    let mut equations = vec![vec![0.0; count + 1]; count];
    for (variables, explained) in observations {
        for (equation, factor) in equations.iter_mut().zip(*variables) {
            let terms = variables.iter().chain([explained]);
            equation.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
        }
    }
    // The constant keeps the coefficient of a variable that is hardly ever used near 0.
    (0..count).for_each(|index| equations[index][index] += ridge * equations[index][index] + 0.1);
    for index in 0..count {
        let pivot = equations[index].iter().map(|it| it / equations[index][index]).collect_vec();
        for equation in &mut equations {
            let factor = equation[index];
            equation.iter_mut().zip(&pivot).for_each(|(entry, term)| *entry -= factor * term);
        }
        equations[index] = pivot;
    }
    equations.into_iter().map(|equation| equation[count]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regression_recovers_a_linear_law() {
        let points = iproduct!(0..30, 0..30)
            .map(|(x, y)| [1.0, f64::from(x), f64::from(x + y)])
            .collect_vec();
        let law = [2.0, -3.0, 0.5];
        let observations = points.iter().map(|it| (&it[..], dot(it, &law))).collect_vec();
        for (found, expected) in regression(&observations, 0.0).into_iter().zip(law) {
            assert!((found - expected).abs() < 0.01, "{found} for {expected}");
        }
    }
}
