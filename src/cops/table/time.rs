//! Solves the game against a drunk or drifting robber, by value iteration on a table of floats.
//!
//! A drunk robber moves to a random neighbour, and a drifting one may also stay. Such a robber
//! makes no choices after his start, so the game is a Markov decision process in which the cops
//! minimise. A cell holds either the expected capture time, or the probability that the robber
//! survives n rounds. Both satisfy the same Bellman equation, in which a round costs 1 for the time
//! and 0 for the probability.
//!
//! *Detection* is the attempt to catch a robber who is on a cop's vertex, which may fail. The
//! parent module describes the rows and their locations.

use itertools::Itertools;

use super::Layout;
use crate::command::Context;
use crate::cops::RobberStart;
use crate::cops::engine::{CONVERGED, TOLERANCE, rounding, too_imprecise};
use crate::cops::fraction::Scalar;
use crate::cops::graph_game::GraphGame;
use crate::cops::team::Configuration;
use crate::error::Result;
use crate::graph::Vertex;

/// A change of the survival probabilities that is too small to show in a capture probability near
/// 1.
const NEGLIGIBLE: f64 = 1e-17;

pub(in crate::cops) struct DrunkTable<'a> {
    table: Layout<'a>,
    /// Whether the robber chooses his start. Otherwise it is uniformly random.
    is_chosen: bool,
    /// For each vertex, the robber's next vertices, which are equally likely.
    random_steps: Vec<Vec<Vertex>>,
    /// For each vertex, the probability that a cop there misses the robber.
    misses: Vec<f64>,
    /// The values of the positions with the cops to move.
    values: Vec<f64>,
    /// The values of the positions just after the cops' move, before the attempt at detection.
    replies: Vec<f64>,
}

impl<'a> DrunkTable<'a> {
    pub(in crate::cops) fn new(game: &GraphGame<'a>, cx: &'a Context) -> Result<DrunkTable<'a>> {
        let table = Layout::new(game.team, game.team.graph.order(), cx)?;
        Ok(DrunkTable {
            is_chosen: game.start == RobberStart::Chosen,
            random_steps: game
                .team
                .graph
                .vertices()
                .map(|from| game.random_steps(from).collect())
                .collect(),
            misses: game.detection.iter().map(|it| it.missed.to_f64()).collect(),
            values: vec![0.0; table.cells()],
            replies: vec![0.0; table.cells()],
            table,
        })
    }

    /// Iterates until the values are the expected capture times. The capture probability must be 1.
    pub(in crate::cops) fn converge(&mut self) -> Result<()> {
        for round in 1.. {
            self.table.budget.check()?;
            self.table.budget.progress("rounds", round);
            if self.round(1.0)? <= CONVERGED {
                break;
            }
        }
        // The absolute error of one round is at most its relative error times the longest time.
        self.check_rounding(self.values.iter().copied().fold(0.0, f64::max))
    }

    /// Returns a limit if the rounding error of one round, times `factor`, may be too large.
    fn check_rounding(&self, factor: f64) -> Result<()> {
        let most_steps = self.random_steps.iter().map(Vec::len).max().unwrap_or(0);
        if CONVERGED + factor * rounding(most_steps) <= 2.0 * TOLERANCE {
            Ok(())
        } else {
            Err(too_imprecise())
        }
    }

    /// The capture probability for each number of rounds from 0 to `rounds`, from `start` or,
    /// without one, from the best opening.
    pub(in crate::cops) fn within(
        &mut self,
        rounds: usize,
        start: Option<(&[Vertex], Vertex)>,
    ) -> Result<Vec<f64>> {
        self.check_rounding(rounds as f64)?;
        self.values.fill(1.0);
        // The capture probability so far. It is 1 only if the survival probability is exactly 0.
        let caught = |table: &Self| {
            let (_, survival) = table.best(start);
            if survival > 0.0 { (1.0 - survival).below_one() } else { 1.0 }
        };
        let mut probabilities = vec![caught(self)];
        let mut zero_cells = None;
        while probabilities.len() <= rounds {
            self.table.budget.check()?;
            // A tiny survival probability may still become exactly 0, which must be reported as a
            // certain capture. So the iteration goes on for as long as each round makes more cells
            // 0.
            let has_converged = self.round(0.0)? < NEGLIGIBLE && {
                let now = self.values.iter().filter(|&&survival| survival == 0.0).count();
                zero_cells.replace(now) == Some(now)
            };
            probabilities.resize(
                if has_converged { rounds + 1 } else { probabilities.len() + 1 },
                caught(self),
            );
        }
        Ok(probabilities)
    }

    /// The best opening or, from a `start`, the best move, together with its value.
    pub(in crate::cops) fn best(&self, start: Option<(&[Vertex], Vertex)>) -> (Configuration, f64) {
        let table = &self.table;
        if let Some((cops, robber)) = start {
            let cell = |cells: &[f64], cops: &[Vertex]| {
                cells[table.row(cops) * table.width + robber as usize]
            };
            let best = table
                .team
                .moves(cops)
                .into_iter()
                .min_by(|a, b| cell(&self.replies, a).total_cmp(&cell(&self.replies, b)));
            return (best.unwrap_or_default(), cell(&self.values, cops));
        }
        // The value of an opening is that of the robber's best start, or the mean over all starts.
        let (mut locations, mut undetected) = (vec![0; table.team.pieces], vec![0.0; table.width]);
        let values = self.values.chunks_exact(table.width).map(|row| {
            self.apply_detection(row, &locations, &mut undetected);
            table.rows.advance(&mut locations);
            if self.is_chosen {
                undetected.iter().copied().fold(0.0, f64::max)
            } else {
                undetected.iter().sum::<f64>() / table.width as f64
            }
        });
        let (row, value) =
            values.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (table.configuration(row), value)
    }

    /// Writes the values of `row` as they are before the attempt at detection: on a cop's vertex,
    /// the value is multiplied by the probability of a miss.
    #[inline]
    fn apply_detection(&self, row: &[f64], locations: &[u32], undetected: &mut [f64]) {
        undetected.copy_from_slice(row);
        self.table
            .guarded(locations)
            .for_each(|vertex| undetected[vertex] = row[vertex] * self.misses[vertex]);
    }

    /// Applies the Bellman operator once, with this `cost` for a round. Returns the greatest
    /// change.
    fn round(&mut self, cost: f64) -> Result<f64> {
        let (mut replies, table) = (std::mem::take(&mut self.replies), &self.table);
        let counts = self.random_steps.iter().map(|near| near.len() as f64).collect_vec();
        // The robber's half of the round, backwards in time: detection after his step, the mean
        // over his steps, and detection after the cops' move.
        table.by_rows(
            &self.values,
            &mut replies,
            || [(); 2].map(|()| vec![0.0; table.width]),
            |[undetected, means], locations, from, to| {
                for (from, to) in
                    from.chunks_exact(table.width).zip(to.chunks_exact_mut(table.width))
                {
                    self.apply_detection(from, locations, undetected);
                    means.iter_mut().zip(&self.random_steps).for_each(|(sum, near)| {
                        *sum = near.iter().map(|&vertex| undetected[vertex as usize]).sum()
                    });
                    super::combine(means, &counts, |sum, count| sum / count);
                    self.apply_detection(means, locations, to);
                    table.rows.advance(locations);
                }
            },
        )?;
        // Unlike `f64::max`, a plain comparison compiles to vector instructions. No value is NaN.
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let store = |cells: &mut [f64], best: &[f64]| {
            let changes = cells
                .iter_mut()
                .zip(best)
                .map(|(cell, best)| (std::mem::replace(cell, cost + best) - *cell).abs());
            changes.fold(0.0, greater)
        };
        let change =
            table.cops_move(&replies, &mut self.values, |a, b| if a < b { a } else { b }, store);
        self.replies = replies;
        change
    }
}
