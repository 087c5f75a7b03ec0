//! Choosing between search and SAT.
//!
//! Where any sighting wins, only the unseen case goes on, so a strategy is a single walk. SAT finds
//! that far sooner than search does. But only search can show that no number of rounds will do, so it
//! gets a turn before each round of SAT, about as long as the last round took.

use super::{Goal, Hunt, Progress, Row, StrategySearch};
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::graph::Sweep;
use crate::sat::Encoding;
use crate::seek::fuel::FIRST_TURN;
use crate::seek::{Engine, Sight};

/// So many steps of search take about as long as a conflict of the solver.
const STEPS_A_CONFLICT: u64 = 2000;

/// What is known so far, which a limit leaves standing.
pub(in crate::seek) struct Standing {
    pub engine: Engine,
    /// Fewer rounds than this do not win.
    pub at_least: usize,
}

impl Goal {
    pub(in crate::seek) fn is_walk(self, sight: Sight) -> bool {
        self == Goal::See || self == Goal::Catch && sight == Sight::Edges(0)
    }
}

impl<'a> Hunt<'a> {
    pub(in crate::seek) fn is_walk(&self) -> bool {
        self.goal.is_walk(self.board.sight)
    }

    fn sweep(&self, cx: &'a Context) -> Sweep<'a> {
        let dirty =
            if self.starts_won() { self.board.set([]) } else { self.board.first_suspects() };
        Sweep::new(&self.board.graph, self.board, &self.board.start[1..], &dirty, cx)
    }

    /// The CNF for whether a walk wins within `rounds`.
    pub(in crate::seek) fn encode(&self, rounds: usize, cx: &Context) -> Result<Encoding> {
        let mut sweep = self.sweep(cx);
        (0..rounds).try_for_each(|_| sweep.add_round())?;
        let meaning = format!(
            "the seekers can be sure to see the hider within {rounds} rounds ({})",
            self.board.rules()
        );
        sweep.query().dimacs(&meaning, &cx.budget)
    }

    /// The verdict within the rounds `allowed`, and the strategy if there is one.
    pub(in crate::seek) fn run(
        &self,
        allowed: usize,
        standing: &mut Standing,
        cx: &Context,
    ) -> Result<(Progress, Vec<Row>)> {
        let asked = standing.engine;
        if self.starts_won() {
            standing.engine = if asked == Engine::Sat { asked } else { Engine::Search };
            return Ok((Progress::Won(0), Vec::new()));
        }
        let mut search = StrategySearch::new(self, &cx.budget);
        if asked == Engine::Search || !self.is_walk() {
            let progress =
                standing.heed(&mut search, u64::MAX, allowed)?.expect("this turn has no end");
            return self.by_search(progress, &mut search, standing, cx);
        }
        let (mut search, mut sweep, mut paid) = (Some(search), self.sweep(cx), 0);
        while sweep.rounds() < allowed {
            let unpaid = sweep.conflicts() - std::mem::replace(&mut paid, sweep.conflicts());
            let steps = FIRST_TURN * (1 + sweep.rounds() as u64) + STEPS_A_CONFLICT * unpaid;
            if let Some(mut searcher) = search.take() {
                match standing.heed(&mut searcher, steps, allowed) {
                    Ok(None) => search = Some(searcher),
                    Ok(Some(progress)) if asked == Engine::Auto || progress == Progress::Never => {
                        return self.by_search(progress, &mut searcher, standing, cx);
                    }
                    // SAT goes on alone if it is the one to answer, or if the search has outgrown the memory.
                    Ok(Some(_)) | Err(Error::Limit(Limit::Memory { .. })) => {}
                    Err(error) => return Err(error),
                }
            }
            sweep.add_round()?;
            let rounds = sweep.rounds();
            cx.budget.progress("rounds", rounds as u64);
            if (asked == Engine::Sat || rounds >= standing.at_least)
                && let Some(walk) = sweep.walk()?
            {
                standing.engine = Engine::Sat;
                let rows =
                    self.unfold(rounds, &cx.budget, |round, _, _| walk.get(round).cloned())?;
                return Ok((Progress::Won(rounds), rows));
            }
            standing.at_least = standing.at_least.max(rounds + 1);
        }
        standing.engine = Engine::Sat;
        Ok((Progress::OutOfRounds, Vec::new()))
    }

    fn by_search(
        &self,
        progress: Progress,
        search: &mut StrategySearch,
        standing: &mut Standing,
        cx: &Context,
    ) -> Result<(Progress, Vec<Row>)> {
        standing.engine = Engine::Search;
        let Progress::Won(rounds) = progress else { return Ok((progress, Vec::new())) };
        Ok((
            progress,
            self.unfold(rounds, &cx.budget, |_, seekers, suspects| search.best(seekers, suspects))?,
        ))
    }
}

impl Standing {
    /// Gives the search a turn, and keeps what it has ruled out however that ends.
    fn heed(
        &mut self,
        search: &mut StrategySearch,
        steps: u64,
        allowed: usize,
    ) -> Result<Option<Progress>> {
        let turn = search.turn(steps, allowed);
        self.at_least = self.at_least.max(search.at_least);
        turn
    }
}
