//! Synthesises strategies for the seekers that depend only on what they have seen.
//!
//! This is a reachability game of imperfect information, and the usual subset construction turns it
//! into one of perfect information. A *case* is a position of that game. It consists of the
//! seekers' vertices and the *suspects*, which are the vertices on which they consider it possible
//! that the hider is. After each half of a round the seekers observe, and the suspects split into
//! one case for each visible vertex and one case for all the vertices out of sight.
//!
//! In a *round* all seekers move, and then the hider. The seekers pool what they see.

mod portfolio;
mod search;

use std::convert::Infallible;

use itertools::Itertools;
use rustc_hash::FxHashSet;

pub(super) use portfolio::Status;
use search::StrategySearch;
pub(super) use search::Verdict;
use serde::{Deserialize, Serialize};

use super::board::Board;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::{Relation, Vertex, VertexSet};

/// What the seekers play for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// Stand on the hider's vertex
    #[default]
    Catch,
    /// Have him in sight
    See,
    /// Know where he is
    Know,
}

/// The game to be solved: a board, and the seekers' goal on it.
pub(super) struct Problem<'a> {
    pub board: &'a Board,
    goal: Goal,
    sight: Relation<'a>,
    edges: Relation<'a>,
}

/// One row of a strategy: a case that can arise in a round, and the seekers' move in it.
pub(super) struct Row {
    pub round: usize,
    pub seekers: Vec<Vertex>,
    pub suspects: VertexSet,
    /// The vertex to which each seeker moves.
    pub next: Vec<Vertex>,
    /// The index of the first row that leads to this case.
    pub parent: Option<usize>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(board: &'a Board, goal: Goal) -> Problem<'a> {
        let order = board.graph.order();
        Problem {
            board,
            goal,
            sight: Relation::new(order, board),
            edges: Relation::new(order, &*board.graph),
        }
    }

    /// Whether the goal is reached before anybody moves, which is when `split` finds no part that
    /// is still open.
    pub(super) fn starts_won(&self) -> bool {
        let seekers = &self.board.start[1..];
        self.split(&self.board.first_suspects(), seekers, &self.board.seen(seekers), |_| Err(()))
            .is_ok()
    }

    /// Splits `suspects` by what the seekers observe, and calls `take` on each part in which the
    /// goal is not yet reached. The unseen part comes first. Stops at the first error.
    #[inline]
    fn split<E>(
        &self,
        suspects: &VertexSet,
        seekers: &[Vertex],
        seen: &VertexSet,
        mut take: impl FnMut(&VertexSet) -> Result<(), E>,
    ) -> Result<(), E> {
        let [in_sight, unseen] = suspects.parted_by(seen);
        // A single unseen vertex tells the seekers where he is, which wins only the goal `Know`.
        let tolerated = usize::from(self.goal == Goal::Know);
        if unseen.iter().nth(tolerated).is_some() {
            take(&unseen)?;
        }
        // Seeing him wins every goal but `Catch`, for which a seeker must be on his vertex.
        if self.goal != Goal::Catch {
            return Ok(());
        }
        in_sight
            .iter()
            .filter(|vertex| !seekers.contains(vertex))
            .try_for_each(|vertex| take(&self.board.set([vertex])))
    }

    /// Calls `take` on each set of suspects that is not yet won after a whole round, in which the
    /// seekers go to `seekers` and the hider then moves. Stops at the first error.
    #[inline]
    fn outcomes<E>(
        &self,
        suspects: &VertexSet,
        seekers: &[Vertex],
        mut take: impl FnMut(&VertexSet) -> Result<(), E>,
    ) -> Result<(), E> {
        let seen = self.sight.image(seekers.iter().copied());
        self.split(suspects, seekers, &seen, |part| {
            self.split(&self.edges.image(part.iter()), seekers, &seen, &mut take)
        })
    }

    /// Plays `policy` against every hider, checks that it wins within `rounds`, and returns the
    /// rows that were used. The policy maps the round, the seekers and the suspects to a move.
    pub(super) fn unfold(
        &self,
        rounds: usize,
        budget: &Budget,
        mut policy: impl FnMut(usize, &[Vertex], &VertexSet) -> Option<Vec<Vertex>>,
    ) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        // The cases of the coming round, each with the index of its parent row.
        let mut cases = Vec::from_iter(
            (!self.starts_won())
                .then(|| (self.board.start[1..].to_vec(), self.board.first_suspects(), None)),
        );
        for round in 1..=rounds {
            let mut reached = FxHashSet::default();
            for (seekers, suspects, parent) in std::mem::take(&mut cases) {
                budget.check()?;
                let is_legal = |next: &Vec<Vertex>| {
                    seekers
                        .iter()
                        .zip_eq(next)
                        .all(|(&from, &to)| self.board.graph.has_arc(from, to))
                };
                let next = policy(round, &seekers, &suspects)
                    .filter(is_legal)
                    .ok_or_else(invalid_strategy)?;
                let Ok(()) = self.outcomes::<Infallible>(&suspects, &next, |suspects| {
                    if reached.insert((next.clone(), suspects.clone())) {
                        cases.push((next.clone(), suspects.clone(), Some(rows.len())));
                    }
                    Ok(())
                });
                rows.push(Row { round, seekers, suspects, next, parent });
            }
        }
        if cases.is_empty() { Ok(rows) } else { Err(invalid_strategy()) }
    }
}

fn invalid_strategy() -> Error {
    Error::Solver("the strategy that was found does not beat every hider".into())
}
