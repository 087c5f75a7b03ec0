//! `cops solve` for any [`Game`]: runs the general engine, and turns its values into a report.
//!
//! The engine works on an *arena*, the graph whose nodes are the reachable states with the player
//! to move. An *opening* is the cops' initial choice.

use std::fmt::Display;

use super::options::SolveOptions;
use super::solution::{Choice, Position, Request, Row, Solution};
use crate::command::Context;
use crate::cops::engine::{Arena, CAUGHT, NodeId, ROOT, StateIndex, Values};
use crate::cops::fraction::{Scalar, Value};
use crate::cops::{Fraction, Game, Player};
use crate::error::{Result, up_to_limit};

/// Computes the capture probability, the expected capture time and an optimal opening.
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

/// Solves a game whose states and actions are reported by their `Display` names.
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
    let request =
        Request { options: options.clone(), has_start: start.is_some(), ..Request::default() };
    Solution::up_to_limit(request, |solution| {
        ExploredGame::new(game, start, &position, &choice, cx)?.answer(solution).map(drop)
    })
}

impl Solution {
    /// Lets `answer` fill in a solution. If it reaches a limit, the solution has that limit and no
    /// values.
    pub(super) fn up_to_limit(
        request: Request,
        answer: impl FnOnce(&mut Solution) -> Result<()>,
    ) -> Result<Solution> {
        let mut solution = Solution { request, ..Solution::default() };
        Ok(match up_to_limit(answer(&mut solution))? {
            Ok(()) => solution,
            Err(limit) => Solution {
                limit: Some(limit),
                cops: solution.cops,
                request: solution.request,
                ..Solution::default()
            },
        })
    }

    /// Unwraps an optional part of the report, such as the play. If that part reached a limit, the
    /// limit is recorded and the main values are kept.
    pub(super) fn optional<T>(&mut self, found: Result<T>) -> Result<Option<T>> {
        match up_to_limit(found)? {
            Ok(part) => Ok(Some(part)),
            Err(limit) => {
                self.limit = Some(limit);
                Ok(None)
            }
        }
    }

    /// Prepares a value for the report. The float is rounded to 11 significant digits, since the
    /// rest is rounding noise, unless it comes from a fraction and either `--exact` is set or the
    /// game is not a variant on a graph. A value below 1 is never rounded to 1.
    fn for_report(&self, (approx, exact): Value) -> Value {
        let is_unrounded =
            exact.is_some() && (self.request.options.exact || self.request.is_custom());
        let rounded = format!("{approx:.10e}").parse().ok().filter(|&rounded: &f64| {
            !is_unrounded && rounded.is_finite() && (rounded != 1.0 || approx >= 1.0)
        });
        // The fraction is kept under `--exact`, and for a time that no float can hold.
        (
            rounded.unwrap_or(approx),
            exact.filter(|_| self.request.options.exact || approx == f64::MAX),
        )
    }

    pub(super) fn set_values(&mut self, probability: Value, time: Option<Value>) {
        let (probability, exact) = self.for_report(probability);
        (self.probability, self.probability_exact) = (Some(probability), exact);
        let (time, exact_time) = time.map(|time| self.for_report(time)).unzip();
        (self.capture_time, self.capture_time_exact) = (time, exact_time.flatten());
    }

    /// Sets the capture probability for each number of rounds. The fractions are kept only if every
    /// entry has one.
    pub(super) fn set_within(&mut self, probabilities: impl Iterator<Item = Value>) {
        let (approx, exact): (_, Vec<_>) =
            probabilities.map(|probability| self.for_report(probability)).unzip();
        (self.within, self.within_exact) = (Some(approx), exact.into_iter().collect());
    }
}

/// A game with its arena, and the functions that describe its states and moves for the report.
pub(super) struct ExploredGame<'a, G: Game> {
    game: &'a G,
    start: Option<&'a G::State>,
    position: &'a dyn Fn(&G::State) -> Position,
    choice: &'a dyn Fn(&G::Action) -> Choice,
    cx: &'a Context,
    arena: Arena,
    pub state_index: StateIndex<G>,
}

impl<'a, G: Game> ExploredGame<'a, G> {
    pub(super) fn new(
        game: &'a G,
        start: Option<&'a G::State>,
        position: &'a dyn Fn(&G::State) -> Position,
        choice: &'a dyn Fn(&G::Action) -> Choice,
        cx: &'a Context,
    ) -> Result<ExploredGame<'a, G>> {
        let (arena, state_index) = Arena::explore(game, start, &cx.budget)?;
        Ok(ExploredGame { game, start, position, choice, cx, arena, state_index })
    }

    /// Fills in `solution`. Returns the index of the best opening or first move and, if the report
    /// is to have a play, each node's capture time.
    pub(super) fn answer(&self, solution: &mut Solution) -> Result<(usize, Vec<f64>)> {
        // The node of the cops' first choice: the given start or, without one, the root. The values
        // are read at the root in either case, since a start is the only opening.
        let first = self
            .start
            .and_then(|state| self.state_index.node(self.game, Player::Cops, state))
            .unwrap_or(ROOT);
        let (best, times) = match solution.request.options.rounds {
            Some(rounds) => {
                let best = match solution.request.options.exact {
                    true => self.within::<Fraction>(rounds, first, solution)?,
                    false => self.within::<f64>(rounds, first, solution)?,
                };
                (best, Vec::new())
            }
            None => {
                // A small game that is not a variant on a graph is always solved in fractions.
                let is_cheap = solution.request.is_custom() && self.arena.is_small();
                let values = self
                    .arena
                    .values(solution.request.options.exact || is_cheap, &self.cx.budget)?;
                solution.set_values(values.probability(ROOT), values.time(ROOT));
                solution.strategy = solution
                    .request
                    .options
                    .strategy
                    .then(|| self.rows(&values, solution))
                    .transpose()?;
                let times = self
                    .arena
                    .nodes()
                    .filter(|_| solution.request.has_play)
                    .map(|node| values.time(node).map_or(f64::INFINITY, |(approx, _)| approx));
                (values.best(first), times.collect())
            }
        };
        solution.first = match self.start {
            None => Some((self.choice)(&self.state_index.openings[best])),
            Some(state) => (first != CAUGHT).then(|| self.move_at(state, best)),
        };
        Ok((best, times))
    }

    /// Fills in the capture probability for each number of rounds, and returns the index of the
    /// best move at `first`.
    fn within<N: Scalar>(
        &self,
        rounds: usize,
        first: NodeId,
        solution: &mut Solution,
    ) -> Result<usize> {
        let (probabilities, best) = self.arena.within::<N>(rounds, first, &self.cx.budget)?;
        solution.set_within(probabilities.iter().map(N::to_value));
        Ok(best)
    }

    /// The cops' move with this `number` in `state`. If they have no move, the arena lets them
    /// pass.
    fn move_at(&self, state: &G::State, number: usize) -> Choice {
        self.game
            .moves(Player::Cops, state)
            .get(number)
            .map_or(Choice::Name("pass".into()), |best| (self.choice)(&best.action))
    }

    /// The strategy: a row for each reachable state with the cops to move.
    fn rows(&self, values: &Values, solution: &Solution) -> Result<Vec<Row>> {
        let row = |(node, state): (NodeId, &G::State)| {
            self.cx.budget.check()?;
            let (probability, probability_exact) = solution.for_report(values.probability(node));
            let (capture_time, exact_time) =
                values.time(node).map(|time| solution.for_report(time)).unzip();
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
