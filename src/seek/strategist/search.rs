//! Finds the fastest strategy by iterative deepening: a depth-first AND-OR search over cases, with
//! a transposition table.
//!
//! The table has a lower and an upper bound on the rounds needed to win each case. A lower bound is
//! raised to n + 1 only when every move has an outcome whose lower bound is at least n. Suppose
//! that some k, above 1 and below the lower bound of the start, is the lower bound of no case. Then
//! the cases whose bounds exceed k form a trap: whatever the seekers do, the hider can stay among
//! them for ever. This proves that the seekers can never win, using only cases that the search has
//! already visited.
//!
//! A *case* is the seekers' vertices together with the *suspects*, on which the hider may be. The
//! *outcomes* of a move are the cases, not yet won, that can follow after one round.
//! `strategist/mod.rs` computes them.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Problem;
use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Vertex, VertexSet};
use crate::seek::fuel::{Fuel, Turn, outcome};
use crate::source::with_stack_room;
use crate::util::pool::Pool;

/// What is known about the number of rounds needed to win a case.
#[derive(Clone, Copy)]
struct Bounds {
    /// Fewer rounds than this do not win.
    lower: u32,
    /// This many rounds win, starting with the move `best`, which is an index into `moves`. Until a
    /// win is found, `upper` is `u32::MAX` and `best` is 0.
    upper: u32,
    best: u32,
}

const UNKNOWN: Bounds = Bounds { lower: 1, upper: u32::MAX, best: 0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::seek) enum Verdict {
    /// The seekers win in this many rounds, and no fewer.
    Won(usize),
    /// No number of rounds is enough.
    Never,
    /// The rounds allowed are not enough.
    OutOfRounds,
}

pub(in crate::seek) struct StrategySearch<'a> {
    problem: &'a Problem<'a>,
    fuel: Fuel,
    /// The cases visited. Each is stored as the sorted vertices of its seekers, followed by the
    /// words of the bit set of its suspects.
    cases: Pool<u64>,
    /// The bounds of each case, by its index in `cases`. Index 0 is the pool's empty list, and is
    /// no case.
    bounds: Vec<Bounds>,
    moves: Pool<Vertex>,
    /// How many cases have each lower bound. Only the entries from 2 on are kept up to date.
    lower_counts: Vec<usize>,
    /// Fewer rounds than this do not win from the start.
    pub at_least: usize,
    /// A scratch buffer for the key of a case.
    key: Vec<u64>,
}

impl<'a> StrategySearch<'a> {
    /// Requires that the goal is not already reached at the start.
    pub(in crate::seek) fn new(problem: &'a Problem<'a>, budget: &Budget) -> StrategySearch<'a> {
        let (cases, moves, lower_counts, key) = Default::default();
        StrategySearch {
            problem,
            fuel: Fuel::new(budget),
            cases,
            bounds: vec![UNKNOWN],
            moves,
            lower_counts,
            at_least: 1,
            key,
        }
    }

    /// Continues the search for `steps` steps, up to a depth of `rounds`. Returns `None` if it has
    /// not finished.
    pub(in crate::seek) fn turn(&mut self, steps: u64, rounds: usize) -> Result<Option<Verdict>> {
        self.fuel.start_turn(steps);
        outcome(self.deepen(rounds))
    }

    fn deepen(&mut self, rounds: usize) -> Turn<Verdict> {
        let (seekers, suspects) =
            (sorted(&self.problem.board.start[1..]), self.problem.board.first_suspects());
        while self.at_least <= rounds {
            if self.wins(&seekers, &suspects, self.at_least as u32)? {
                return Ok(Verdict::Won(self.at_least));
            }
            self.at_least += 1;
            // A gap in the lower bounds proves that there is a trap, as explained at the top.
            if self.lower_counts[2..self.at_least].contains(&0) {
                return Ok(Verdict::Never);
            }
        }
        Ok(Verdict::OutOfRounds)
    }

    fn write_key(&mut self, seekers: &[Vertex], suspects: &VertexSet) {
        self.key.clear();
        self.key.extend(seekers.iter().map(|&vertex| u64::from(vertex)));
        self.key.extend(suspects.words());
    }

    fn known(&mut self, seekers: &[Vertex], suspects: &VertexSet) -> Bounds {
        self.write_key(seekers, suspects);
        self.cases.find(&self.key).map_or(UNKNOWN, |case| self.bounds[case as usize])
    }

    /// Whether a case that is not yet won can be won within `rounds`, which must be at least 1.
    fn wins(&mut self, seekers: &[Vertex], suspects: &VertexSet, rounds: u32) -> Turn<bool> {
        self.write_key(seekers, suspects);
        let case = self.cases.intern(&self.key) as usize;
        self.bounds.resize(self.bounds.len().max(case + 1), UNKNOWN);
        let Bounds { lower, upper, .. } = self.bounds[case];
        if rounds < lower || rounds >= upper {
            return Ok(rounds >= upper);
        }
        let Some(best) = with_stack_room(|| self.winning_move(seekers, suspects, rounds))? else {
            self.raise(case, rounds + 1);
            return Ok(false);
        };
        // The recursion may have reached this same case again, and won it in fewer rounds.
        if rounds < self.bounds[case].upper {
            (self.bounds[case].upper, self.bounds[case].best) = (rounds, self.moves.intern(&best));
        }
        Ok(true)
    }

    fn raise(&mut self, case: usize, lower: u32) {
        let old = std::mem::replace(&mut self.bounds[case].lower, lower) as usize;
        self.lower_counts.resize(self.lower_counts.len().max(lower as usize + 1), 0);
        self.lower_counts[old] -= usize::from(old > 1);
        self.lower_counts[lower as usize] += 1;
    }

    /// Tries the joint moves in turn, and returns the first that wins within `rounds`. There is
    /// none if a seeker is at a dead end. `seekers` must be sorted.
    fn winning_move(
        &mut self,
        seekers: &[Vertex],
        suspects: &VertexSet,
        rounds: u32,
    ) -> Turn<Option<Vec<Vertex>>> {
        let graph = &*self.problem.board.graph;
        let Some(mut next) = seekers
            .iter()
            .map(|&from| graph.successors(from).first().copied())
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let mut team = Vec::new();
        loop {
            if self.fuel.spend(seekers.len() + suspects.words().len()) {
                self.fuel.poll(
                    self.cases.bytes() + self.moves.bytes() + size_of_val(&self.bounds[..]),
                    "the search",
                )?;
            }
            team.clone_from(&next);
            team.sort_unstable();
            if self.all_won(&team, suspects, rounds - 1)? {
                return Ok(Some(next));
            }
            // Advance to the next joint move in lexicographic order. Seekers on the same vertex are
            // interchangeable, so their targets are kept in non-decreasing order.
            let later = |seeker: usize| {
                graph
                    .successors(seekers[seeker])
                    .iter()
                    .find(|&&to| to > next[seeker])
                    .map(|&to| (seeker, to))
            };
            let Some((seeker, to)) = (0..seekers.len()).rev().find_map(later) else {
                return Ok(None);
            };
            next[seeker] = to;
            for other in seeker + 1..seekers.len() {
                next[other] = if seekers[other] == seekers[other - 1] {
                    next[other - 1]
                } else {
                    graph.successors(seekers[other])[0]
                };
            }
        }
    }

    /// Whether all outcomes of the move to `seekers` are won within `rounds`.
    fn all_won(&mut self, seekers: &[Vertex], suspects: &VertexSet, rounds: u32) -> Turn<bool> {
        // First look up all outcomes: if one is known to be lost, the others need no search.
        let (problem, mut open) = (self.problem, Vec::new());
        let filter = |outcome: &VertexSet| {
            // Every outcome needs at least one more round.
            if rounds == 0 {
                return Err(());
            }
            let Bounds { lower, upper, .. } = self.known(seekers, outcome);
            if lower > rounds {
                return Err(());
            }
            if upper > rounds {
                open.push((lower, outcome.clone()));
            }
            Ok(())
        };
        if problem.outcomes(suspects, seekers, filter).is_err() {
            return Ok(false);
        }
        // Try the outcomes with the highest lower bounds first, since they are the likeliest to
        // fail.
        open.sort_by_key(|&(lower, _)| Reverse(lower));
        for (_, outcome) in &open {
            if !self.wins(seekers, outcome, rounds)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The move that was found for a case, whose seekers may be in any order.
    pub(in crate::seek) fn best(
        &mut self,
        seekers: &[Vertex],
        suspects: &VertexSet,
    ) -> Option<Vec<Vertex>> {
        let best = Some(self.known(&sorted(seekers), suspects).best).filter(|&best| best != 0)?;
        // The stored move is for the seekers sorted by vertex, so put its targets back in the
        // caller's order.
        let order = (0..seekers.len()).sorted_by_key(|&seeker| seekers[seeker]);
        Some(order.zip(self.moves.get(best)).sorted().map(|(_, &to)| to).collect())
    }
}

fn sorted(vertices: &[Vertex]) -> Vec<Vertex> {
    vertices.iter().copied().sorted_unstable().collect()
}
