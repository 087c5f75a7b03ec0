//! `cops solve`, for any game.

use std::fmt::Display;

use super::options::SolveOptions;
use super::solution::{Asked, Choice, Position, Row, Solution};
use crate::command::Context;
use crate::cops::engine::{Arena, CAUGHT, NodeId, ROOT, StateIndex, Values};
use crate::cops::fraction::{Amount, Figure};
use crate::cops::{Fraction, Game, Player};
use crate::error::{Result, up_to_limit};

/// The chance that the cops catch the robber, how long that takes, and how they start.
pub fn solve<G: Game<State: Display, Action: Display>>(
    game: &G,
    options: &SolveOptions,
    cx: &Context,
) -> Result<Solution> {
    by_names(game, None, options, cx)
}

/// Like [`solve`], from one state with the cops to move.
pub fn solve_from<G: Game<State: Display, Action: Display>>(
    game: &G,
    start: &G::State,
    options: &SolveOptions,
    cx: &Context,
) -> Result<Solution> {
    by_names(game, Some(start), options, cx)
}

fn by_names<G: Game<State: Display, Action: Display>>(
    game: &G,
    start: Option<&G::State>,
    options: &SolveOptions,
    cx: &Context,
) -> Result<Solution> {
    options.check()?;
    let (position, choice) = (
        |state: &G::State| Position::Named { state: state.to_string() },
        |action: &G::Action| Choice::Name(action.to_string()),
    );
    let asked = Asked { options: options.clone(), has_start: start.is_some(), ..Asked::default() };
    Solution::up_to_limit(asked, |solution| {
        General::new(game, start, &position, &choice, cx)?.answer(solution).map(drop)
    })
}

impl Solution {
    /// After a limit, it has no values.
    pub(super) fn up_to_limit(
        asked: Asked,
        answer: impl FnOnce(&mut Solution) -> Result<()>,
    ) -> Result<Solution> {
        let mut solution = Solution { asked, ..Solution::default() };
        Ok(match up_to_limit(answer(&mut solution))? {
            Ok(()) => solution,
            Err(limit) => Solution {
                limit: Some(limit),
                cops: solution.cops,
                asked: solution.asked,
                ..Solution::default()
            },
        })
    }

    /// What is found beside the values. A limit that it meets must not cost those.
    pub(super) fn extra<T>(&mut self, found: Result<T>) -> Result<Option<T>> {
        Ok(up_to_limit(found)?.map_err(|limit| self.limit = Some(limit)).ok())
    }

    /// A figure as it is reported. An inexact one is rounded to 11 digits, since the rest is noise.
    fn tidy(&self, (rough, exact): Figure) -> Figure {
        let is_shown_whole =
            exact.is_some() && (self.asked.options.exact || self.asked.is_written());
        let rounded = format!("{rough:.10e}").parse().ok().filter(|&rounded: &f64| {
            !is_shown_whole && rounded.is_finite() && (rounded != 1.0 || rough >= 1.0)
        });
        // A time that no float can hold is printed from its fraction.
        (rounded.unwrap_or(rough), exact.filter(|_| self.asked.options.exact || rough == f64::MAX))
    }

    pub(super) fn set_values(&mut self, chance: Figure, time: Option<Figure>) {
        let ((chance, exact), (time, exact_time)) =
            (self.tidy(chance), time.map(|time| self.tidy(time)).unzip());
        (self.probability, self.probability_exact, self.capture_time, self.capture_time_exact) =
            (Some(chance), exact, time, exact_time.flatten());
    }

    pub(super) fn set_within(&mut self, chances: impl Iterator<Item = Figure>) {
        let (rough, exact): (_, Vec<_>) = chances.map(|chance| self.tidy(chance)).unzip();
        (self.within, self.within_exact) = (Some(rough), exact.into_iter().collect());
    }
}

/// A game that has been explored, and the words for its states and moves.
pub(super) struct General<'a, G: Game> {
    game: &'a G,
    start: Option<&'a G::State>,
    position: &'a dyn Fn(&G::State) -> Position,
    choice: &'a dyn Fn(&G::Action) -> Choice,
    cx: &'a Context,
    arena: Arena,
    pub state_index: StateIndex<G>,
}

impl<'a, G: Game> General<'a, G> {
    pub(super) fn new(
        game: &'a G,
        start: Option<&'a G::State>,
        position: &'a dyn Fn(&G::State) -> Position,
        choice: &'a dyn Fn(&G::Action) -> Choice,
        cx: &'a Context,
    ) -> Result<General<'a, G>> {
        let (arena, state_index) = Arena::explore(game, start, &cx.budget)?;
        Ok(General { game, start, position, choice, cx, arena, state_index })
    }

    /// Fills in `solution`. Returns the number of the first choice and, with no deadline, each node's time.
    pub(super) fn answer(&self, solution: &mut Solution) -> Result<(usize, Vec<f64>)> {
        let first = self
            .start
            .and_then(|state| self.state_index.node(self.game, Player::Cops, state))
            .unwrap_or(ROOT);
        let (best, times) = match solution.asked.options.rounds {
            Some(rounds) => {
                let best = match solution.asked.options.exact {
                    true => self.within::<Fraction>(rounds, first, solution)?,
                    false => self.within::<f64>(rounds, first, solution)?,
                };
                (best, Vec::new())
            }
            None => {
                let is_cheap = solution.asked.is_written() && self.arena.is_small();
                let values =
                    self.arena.values(solution.asked.options.exact || is_cheap, &self.cx.budget)?;
                solution.set_values(values.chance(ROOT), values.time(ROOT));
                solution.strategy = solution
                    .asked
                    .options
                    .strategy
                    .then(|| self.rows(&values, solution))
                    .transpose()?;
                let times = self
                    .arena
                    .nodes()
                    .filter(|_| solution.asked.for_play)
                    .map(|node| values.time(node).map_or(f64::INFINITY, |time| time.0));
                (values.best(first), times.collect())
            }
        };
        solution.first = match self.start {
            None => Some((self.choice)(&self.state_index.openings[best])),
            Some(state) => (first != CAUGHT).then(|| self.move_at(state, best)),
        };
        Ok((best, times))
    }

    /// Fills in the chances within each number of rounds, and returns the best choice at `first`.
    fn within<N: Amount>(
        &self,
        rounds: usize,
        first: NodeId,
        solution: &mut Solution,
    ) -> Result<usize> {
        let (chances, best) = self.arena.within::<N>(rounds, first, &self.cx.budget)?;
        solution.set_within(chances.iter().map(N::figure));
        Ok(best)
    }

    fn move_at(&self, state: &G::State, number: usize) -> Choice {
        self.game
            .moves(Player::Cops, state)
            .get(number)
            .map_or(Choice::Name("pass".into()), |best| (self.choice)(&best.action))
    }

    fn rows(&self, values: &Values, solution: &Solution) -> Result<Vec<Row>> {
        let row = |(node, state): (NodeId, &G::State)| {
            self.cx.budget.check()?;
            let (probability, probability_exact) = solution.tidy(values.chance(node));
            let (capture_time, exact_time) =
                values.time(node).map(|time| solution.tidy(time)).unzip();
            let (position, choice) =
                ((self.position)(state), self.move_at(state, values.best(node)));
            Ok(Row {
                position,
                choice,
                probability,
                probability_exact,
                capture_time,
                capture_time_exact: exact_time.flatten(),
            })
        };
        self.state_index.cops_states().map(row).collect()
    }
}
