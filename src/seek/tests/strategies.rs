//! Tests `solve` against a fixed point over all cases, and replays its strategies against every
//! hider.
//!
//! A *case* is the seekers' vertices together with the *suspects*, the vertices on which they
//! consider it possible that the hider is.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use proptest::prelude::*;

use super::{ENGINES, Position, ReferenceGame, games};
use crate::command::Context;
use crate::seek::{Case, Engine, Goal, SolveOptions, solve};
use crate::testing::seeded;

type Suspects = BTreeSet<usize>;

impl ReferenceGame {
    fn is_seen(&self, seekers: &[usize], vertex: usize) -> bool {
        seekers.iter().any(|&seeker| self.sees(seeker, vertex))
    }

    /// What is left of `suspects` once the seekers have looked, if the hider is on `hider`.
    fn narrowed(
        &self,
        suspects: impl IntoIterator<Item = usize>,
        seekers: &[usize],
        hider: usize,
    ) -> Suspects {
        let observation = |vertex| self.is_seen(seekers, vertex).then_some(vertex);
        suspects.into_iter().filter(|&vertex| observation(vertex) == observation(hider)).collect()
    }

    fn first_suspects(&self) -> Suspects {
        self.narrowed(
            (0..self.order).filter(|&vertex| !self.known[0] || vertex == self.start[0]),
            &self.start[1..],
            self.start[0],
        )
    }

    fn is_won(&self, goal: Goal, seekers: &[usize], suspects: &Suspects) -> bool {
        suspects.len() == 1
            && suspects.iter().all(|only| match goal {
                Goal::Catch => seekers.contains(only),
                Goal::See => self.is_seen(seekers, *only),
                Goal::Know => true,
            })
    }

    /// The hider's moves that avoid defeat after the seekers have gone to `seekers`, each with the
    /// suspects that result.
    fn replies(
        &self,
        goal: Goal,
        suspects: &Suspects,
        seekers: &[usize],
        hider: usize,
    ) -> Vec<(usize, Suspects)> {
        let suspects = self.narrowed(suspects.clone(), seekers, hider);
        let spread = || suspects.iter().flat_map(|&from| self.successors(from));
        let replies = self.successors(hider).map(|to| (to, self.narrowed(spread(), seekers, to)));
        replies
            .filter(|(_, next)| {
                !self.is_won(goal, seekers, &suspects) && !self.is_won(goal, seekers, next)
            })
            .collect()
    }

    /// The fewest rounds in which the seekers can force `goal`, or `None` if they never can.
    fn fewest_rounds(&self, goal: Goal) -> Option<usize> {
        let start = (self.start[1..].to_vec(), self.first_suspects());
        if self.is_won(goal, &start.0, &start.1) {
            return Some(0);
        }
        // For each case that can arise, and each move, the cases that follow.
        let (mut moves, mut work) = (BTreeMap::<_, Vec<Vec<_>>>::new(), vec![start.clone()]);
        while let Some(case) = work.pop() {
            moves.entry(case).or_insert_with_key(|(seekers, suspects): &(Position, Suspects)| {
                let outcomes = |next: Position| {
                    suspects
                        .iter()
                        .flat_map(|&hider| self.replies(goal, suspects, &next, hider))
                        .map(|(_, suspects)| (next.clone(), suspects))
                        .collect_vec()
                };
                let all = seekers
                    .iter()
                    .map(|&from| self.successors(from))
                    .multi_cartesian_product()
                    .map(outcomes)
                    .collect_vec();
                work.extend(all.concat());
                all
            });
        }
        // After n iterations, `won` has the cases that can be won within n rounds.
        let mut won = BTreeSet::new();
        (1..=moves.len()).find(|_| {
            let wins = |moves: &[Vec<_>]| {
                moves.iter().any(|outcomes| outcomes.iter().all(|case| won.contains(case)))
            };
            won = moves.iter().filter(|(_, moves)| wins(moves)).map(|(case, _)| case).collect();
            won.contains(&start)
        })
    }

    /// Follows the printed `strategy` against every walk of a hider, and notes the rows that it
    /// uses.
    fn replay(
        &self,
        goal: Goal,
        strategy: &[Case],
        (round, seekers, suspects): (usize, &[usize], &Suspects),
        hider: usize,
        used: &mut BTreeSet<usize>,
    ) {
        let numbers = |names: &[String]| {
            names.iter().map(|name| name.parse::<usize>().unwrap()).collect_vec()
        };
        let fits = |case: &Case| {
            case.round == round
                && numbers(&case.seekers) == seekers
                && numbers(&case.hider).iter().eq(suspects)
        };
        let row = strategy.iter().positions(fits).exactly_one().expect("one row fits");
        let next = numbers(&strategy[row].next);
        assert!(seekers.iter().zip_eq(&next).all(|(&from, &to)| self.arcs.contains(&(from, to))));
        used.insert(row);
        for (hider, suspects) in self.replies(goal, suspects, &next, hider) {
            self.replay(goal, strategy, (round + 1, &next, &suspects), hider, used);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn strategies_are_fastest_and_beat_every_hider(reference in games(8, 1..=2), goal in prop::sample::select(&[Goal::Catch, Goal::See, Goal::Know][..]), allowed in prop::option::weighted(0.2, 0..4_usize)) {
        let (game, fewest) = (reference.game(), reference.fewest_rounds(goal));
        for engine in ENGINES {
            let options = SolveOptions { goal, rounds: allowed, engine: Some(engine), ..SolveOptions::default() };
            if engine == Engine::Sat && !options.suit_sat(&game) {
                continue;
            }
            let found = solve(&game, &options, &Context::default())?;
            prop_assert_eq!(found.rounds, fewest.filter(|&fewest| fewest <= allowed.unwrap_or(fewest)));
            prop_assert_eq!(found.winnable, Some(found.rounds.is_some()));
            let is_right = |never| if never { fewest.is_none() } else { allowed.is_some() };
            prop_assert!(found.rounds.is_some() || found.never.is_some_and(is_right));
            let (suspects, mut used) = (reference.first_suspects(), BTreeSet::new());
            for &hider in suspects.iter().filter(|_| found.rounds > Some(0)) {
                reference.replay(goal, &found.strategy, (1, &reference.start[1..], &suspects), hider, &mut used);
            }
            prop_assert_eq!(used.len(), found.strategy.len());
            prop_assert_eq!(found.strategy.last().map_or(0, |case| case.round), found.rounds.unwrap_or(0));
        }
    }
}
