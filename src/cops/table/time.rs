//! Against a drunk or drifting robber, a cell is a float: his expected time, or his chance to last so
//! many rounds. The two have one recursion, and differ in what a round adds.

use itertools::Itertools;

use super::Layout;
use crate::command::Context;
use crate::cops::RobberStart;
use crate::cops::chase::Chase;
use crate::cops::engine::{SETTLED, TOLERANCE, rounding, too_rough};
use crate::cops::fraction::Amount;
use crate::cops::squad::Posts;
use crate::error::Result;
use crate::graph::Vertex;

pub(in crate::cops) struct Times<'a> {
    table: Layout<'a>,
    is_chosen: bool,
    staggers: Vec<Vec<Vertex>>,
    /// For each vertex, the chance that a trial fails.
    misses: Vec<f64>,
    /// With the cops to move.
    values: Vec<f64>,
    /// After their move.
    replies: Vec<f64>,
}

impl<'a> Times<'a> {
    pub(in crate::cops) fn new(chase: &Chase<'a>, cx: &'a Context) -> Result<Times<'a>> {
        let table = Layout::new(chase.squad, chase.squad.graph.order(), cx)?;
        Ok(Times {
            is_chosen: chase.start == RobberStart::Chosen,
            staggers: chase
                .squad
                .graph
                .vertices()
                .map(|from| chase.staggers(from).collect())
                .collect(),
            misses: chase.trials.iter().map(|[_, missed]| missed.to_f64()).collect(),
            values: vec![0.0; table.cells()],
            replies: vec![0.0; table.cells()],
            table,
        })
    }

    /// Makes the values the expected times. A capture must be certain.
    pub(in crate::cops) fn settle(&mut self) -> Result<()> {
        for round in 1.. {
            self.table.budget.check()?;
            self.table.budget.progress("rounds", round);
            if self.round(1.0)? <= SETTLED {
                break;
            }
        }
        self.check_rounding(self.values.iter().copied().fold(0.0, f64::max))
    }

    /// Refuses values if the rounding errors of one round, multiplied by `factor`, may be too large.
    fn check_rounding(&self, factor: f64) -> Result<()> {
        let most_steps = self.staggers.iter().map(Vec::len).max().unwrap_or(0);
        if SETTLED + factor * rounding(most_steps) <= 2.0 * TOLERANCE {
            Ok(())
        } else {
            Err(too_rough())
        }
    }

    /// The chance of a capture within each number of rounds, from the best opening or from `start`.
    pub(in crate::cops) fn within(
        &mut self,
        rounds: usize,
        start: Option<(&[Vertex], Vertex)>,
    ) -> Result<Vec<f64>> {
        self.check_rounding(rounds as f64)?;
        self.values.fill(1.0);
        let caught = |lasts: f64| if lasts > 0.0 { (1.0 - lasts).uncertain() } else { 1.0 };
        let mut chances = vec![caught(self.value(start).1)];
        let mut certain = None;
        while chances.len() <= rounds {
            self.table.budget.check()?;
            // A tiny chance to last may yet become none, as long as some cell does so in each round.
            let is_settled = self.round(0.0)? < 1e-17 && {
                let now = self.values.iter().filter(|&&lasts| lasts == 0.0).count();
                certain.replace(now) == Some(now)
            };
            chances.resize(
                if is_settled { rounds + 1 } else { chances.len() + 1 },
                caught(self.value(start).1),
            );
        }
        Ok(chances)
    }

    /// The best opening or, from a `start`, the best move; and the value.
    pub(in crate::cops) fn value(&self, start: Option<(&[Vertex], Vertex)>) -> (Posts, f64) {
        let table = &self.table;
        if let Some((cops, robber)) = start {
            let cell = |cells: &[f64], cops: &[Vertex]| {
                cells[table.row(cops) * table.width + robber as usize]
            };
            let best = table
                .squad
                .moves(cops)
                .into_iter()
                .min_by(|a, b| cell(&self.replies, a).total_cmp(&cell(&self.replies, b)));
            return (best.unwrap_or_default(), cell(&self.values, cops));
        }
        let (mut stations, mut tried) = (vec![0; table.squad.units], vec![0.0; table.width]);
        let values = self.values.chunks_exact(table.width).map(|row| {
            self.try_on(row, &stations, &mut tried);
            table.rows.advance(&mut stations);
            if self.is_chosen {
                tried.iter().copied().fold(0.0, f64::max)
            } else {
                tried.iter().sum::<f64>() / table.width as f64
            }
        });
        let (row, value) =
            values.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (table.posts(row), value)
    }

    /// A row's values, before the trial on the cops' vertices.
    #[inline]
    fn try_on(&self, row: &[f64], stations: &[u32], tried: &mut [f64]) {
        tried.copy_from_slice(row);
        self.table
            .guarded(stations)
            .for_each(|vertex| tried[vertex] = row[vertex] * self.misses[vertex]);
    }

    /// Returns the greatest change.
    fn round(&mut self, cost: f64) -> Result<f64> {
        let (mut replies, table) = (std::mem::take(&mut self.replies), &self.table);
        let counts = self.staggers.iter().map(|near| near.len() as f64).collect_vec();
        table.by_rows(
            &self.values,
            &mut replies,
            || [(); 2].map(|()| vec![0.0; table.width]),
            |[tried, means], stations, from, to| {
                for (from, to) in
                    from.chunks_exact(table.width).zip(to.chunks_exact_mut(table.width))
                {
                    self.try_on(from, stations, tried);
                    means.iter_mut().zip(&self.staggers).for_each(|(sum, near)| {
                        *sum = near.iter().map(|&vertex| tried[vertex as usize]).sum()
                    });
                    super::combine(means, &counts, |sum, count| sum / count);
                    self.try_on(means, stations, to);
                    table.rows.advance(stations);
                }
            },
        )?;
        // Plain comparisons, which become vector instructions. There is no NaN.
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
