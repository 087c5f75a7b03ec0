//! Strategies that use only what the seekers have seen.
//!
//! A *case* is the seekers' vertices, and the *suspects*: the vertices on which they cannot rule out
//! that the hider is. After each half of a round the suspects split, into one case for each vertex in
//! sight and one for all the rest.

mod race;
mod search;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

pub(super) use race::Standing;
pub(super) use search::Progress;
use search::Search;

use super::Goal;
use super::board::Board;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::graph::Vertex;

/// The seekers' goal on a board.
#[derive(Clone, Copy)]
pub(super) struct Hunt<'a> {
    pub board: &'a Board,
    pub goal: Goal,
}

/// A case that can arise, and where the seekers go in it.
pub(super) struct Row {
    pub round: usize,
    pub seekers: Vec<Vertex>,
    pub suspects: FixedBitSet,
    pub next: Vec<Vertex>,
    /// The first row that leads here.
    pub parent: Option<usize>,
}

impl Hunt<'_> {
    fn is_won(&self, suspects: &FixedBitSet, seekers: &[Vertex], seen: &FixedBitSet) -> bool {
        suspects
            .ones()
            .at_most_one()
            .is_ok_and(|only| only.is_none_or(|only| self.is_won_at(only, seekers, seen)))
    }

    /// Whether it is a win to know that he is on `vertex`.
    fn is_won_at(&self, vertex: usize, seekers: &[Vertex], seen: &FixedBitSet) -> bool {
        match self.goal {
            Goal::Catch => seekers.contains(&(vertex as Vertex)),
            Goal::See => seen.contains(vertex),
            Goal::Know => true,
        }
    }

    pub(super) fn starts_won(&self) -> bool {
        let seekers = &self.board.start[1..];
        self.is_won(&self.board.first_suspects(), seekers, &self.board.seen(seekers))
    }

    /// Gives `take` each part of `suspects` that is not won, the unseen one first.
    fn split(
        &self,
        suspects: &FixedBitSet,
        seekers: &[Vertex],
        seen: &FixedBitSet,
        mut take: impl FnMut(FixedBitSet),
    ) {
        let mut unseen = suspects.clone();
        unseen.difference_with(seen);
        if !self.is_won(&unseen, seekers, seen) {
            take(unseen);
        }
        let open =
            suspects.intersection(seen).filter(|&vertex| !self.is_won_at(vertex, seekers, seen));
        open.for_each(|vertex| take(self.board.set([vertex as Vertex])));
    }

    /// The suspects of each case that is not won, once the seekers have gone to `seekers` and the
    /// hider has moved.
    fn outcomes(&self, suspects: &FixedBitSet, seekers: &[Vertex]) -> Vec<FixedBitSet> {
        let (seen, mut outcomes) = (self.board.seen(seekers), Vec::new());
        self.split(suspects, seekers, &seen, |part| {
            let spread = self.board.set(
                part.ones().flat_map(|from| self.board.graph.successors(from as Vertex)).copied(),
            );
            self.split(&spread, seekers, &seen, |part| outcomes.push(part));
        });
        outcomes
    }

    /// Plays `policy` against every hider, and so checks that it wins within `rounds`. The policy is
    /// given the round, the seekers and the suspects.
    pub(super) fn unfold(
        &self,
        rounds: usize,
        budget: &Budget,
        mut policy: impl FnMut(usize, &[Vertex], &FixedBitSet) -> Option<Vec<Vertex>>,
    ) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        let mut cases = Vec::from_iter(
            (!self.starts_won())
                .then(|| (self.board.start[1..].to_vec(), self.board.first_suspects(), None)),
        );
        for round in 1..=rounds {
            let mut known = FxHashSet::default();
            for (seekers, suspects, parent) in std::mem::take(&mut cases) {
                budget.check()?;
                let is_legal = |next: &Vec<Vertex>| {
                    seekers
                        .iter()
                        .zip_eq(next)
                        .all(|(&from, &to)| self.board.graph.has_arc(from, to))
                };
                let next =
                    policy(round, &seekers, &suspects).filter(is_legal).ok_or_else(beaten)?;
                let fresh = self
                    .outcomes(&suspects, &next)
                    .into_iter()
                    .filter(|suspects| known.insert((next.clone(), suspects.clone())));
                cases.extend(fresh.map(|suspects| (next.clone(), suspects, Some(rows.len()))));
                rows.push(Row { round, seekers, suspects, next, parent });
            }
        }
        if cases.is_empty() { Ok(rows) } else { Err(beaten()) }
    }
}

fn beaten() -> Error {
    Error::Solver("the strategy that was found does not beat every hider".into())
}
