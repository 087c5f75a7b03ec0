//! Depth-first search over cases, deepened round by round.
//!
//! Each case has a *floor*: fewer rounds than that do not win it. A floor is raised only when every
//! move has an outcome whose floor is at most one lower. So if no case has some floor between 1 and
//! that of the start, the cases above the gap are a trap: whatever the seekers do, the hider can stay
//! among them for ever. That proves "never" from the cases that the search has met anyway.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Hunt;
use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Vertex, VertexSet};
use crate::seek::fuel::{Fuel, Turn, outcome};
use crate::source::deeper;
use crate::util::pool::Pool;

#[derive(Clone, Copy)]
struct Bounds {
    floor: u32,
    /// So many rounds do win, by `best`: the number of a list of the seekers' next vertices.
    ceiling: u32,
    best: u32,
}

const UNKNOWN: Bounds = Bounds { floor: 1, ceiling: u32::MAX, best: 0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::seek) enum Progress {
    /// In so many rounds, and no fewer.
    Won(usize),
    Never,
    /// The rounds allowed are not enough.
    OutOfRounds,
}

pub(in crate::seek) struct StrategySearch<'a> {
    hunt: &'a Hunt<'a>,
    fuel: Fuel,
    /// A case is its seekers in order, and then the words of its suspects.
    cases: Pool<u64>,
    bounds: Vec<Bounds>,
    moves: Pool<Vertex>,
    /// How many cases have each floor from 2 on.
    census: Vec<usize>,
    /// Fewer rounds than this do not win from the start.
    pub at_least: usize,
    key: Vec<u64>,
}

impl<'a> StrategySearch<'a> {
    /// The start must not be won.
    pub(in crate::seek) fn new(hunt: &'a Hunt<'a>, budget: &Budget) -> StrategySearch<'a> {
        let (cases, moves, census, key) = Default::default();
        StrategySearch {
            hunt,
            fuel: Fuel::new(budget),
            cases,
            bounds: vec![UNKNOWN],
            moves,
            census,
            at_least: 1,
            key,
        }
    }

    /// Goes on for so many `steps`. `None` means that it is not yet done.
    pub(in crate::seek) fn turn(&mut self, steps: u64, rounds: usize) -> Result<Option<Progress>> {
        self.fuel.start_turn(steps);
        outcome(self.deepen(rounds))
    }

    fn deepen(&mut self, rounds: usize) -> Turn<Progress> {
        let (seekers, suspects) =
            (sorted(&self.hunt.board.start[1..]), self.hunt.board.first_suspects());
        while self.at_least <= rounds {
            if self.wins(&seekers, &suspects, self.at_least as u32)? {
                return Ok(Progress::Won(self.at_least));
            }
            self.at_least += 1;
            if self.census[2..self.at_least].contains(&0) {
                return Ok(Progress::Never);
            }
        }
        Ok(Progress::OutOfRounds)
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

    /// Whether a case that is not won can be within `rounds`, which are at least 1.
    fn wins(&mut self, seekers: &[Vertex], suspects: &VertexSet, rounds: u32) -> Turn<bool> {
        self.write_key(seekers, suspects);
        let case = self.cases.intern(&self.key) as usize;
        self.bounds.resize(self.bounds.len().max(case + 1), UNKNOWN);
        let Bounds { floor, ceiling, .. } = self.bounds[case];
        if rounds < floor || rounds >= ceiling {
            return Ok(rounds >= ceiling);
        }
        let Some(best) = deeper(|| self.winning_move(seekers, suspects, rounds))? else {
            self.raise(case, rounds + 1);
            return Ok(false);
        };
        // On the way the same case may have come up again, and have been won in fewer rounds.
        if rounds < self.bounds[case].ceiling {
            (self.bounds[case].ceiling, self.bounds[case].best) =
                (rounds, self.moves.intern(&best));
        }
        Ok(true)
    }

    fn raise(&mut self, case: usize, floor: u32) {
        let old = std::mem::replace(&mut self.bounds[case].floor, floor) as usize;
        self.census.resize(self.census.len().max(floor as usize + 1), 0);
        self.census[old] -= usize::from(old > 1);
        self.census[floor as usize] += 1;
    }

    fn winning_move(
        &mut self,
        seekers: &[Vertex],
        suspects: &VertexSet,
        rounds: u32,
    ) -> Turn<Option<Vec<Vertex>>> {
        let graph = &*self.hunt.board.graph;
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
            // The next move, as on an odometer. Seekers on one vertex take their exits in order.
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
        // An outcome that is known to be lost saves searching the others.
        let (hunt, mut open) = (self.hunt, Vec::new());
        let sift = |outcome: &VertexSet| match if rounds == 0 {
            UNKNOWN
        } else {
            self.known(seekers, outcome)
        } {
            Bounds { floor, .. } if floor > rounds => Err(()),
            Bounds { floor, ceiling, .. } => {
                open.extend((ceiling > rounds).then(|| (floor, outcome.clone())));
                Ok(())
            }
        };
        if hunt.outcomes(suspects, seekers, sift).is_err() {
            return Ok(false);
        }
        // Of those, the ones that have held out longest are likeliest to do so again.
        open.sort_by_key(|&(floor, _)| Reverse(floor));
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
        let order = (0..seekers.len()).sorted_by_key(|&seeker| seekers[seeker]);
        Some(order.zip(self.moves.get(best)).sorted().map(|(_, &to)| to).collect())
    }
}

fn sorted(vertices: &[Vertex]) -> Vec<Vertex> {
    vertices.iter().copied().sorted_unstable().collect()
}
