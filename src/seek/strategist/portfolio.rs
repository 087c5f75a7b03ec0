//! Runs the strategy search and SAT as a portfolio.
//!
//! If seeing the hider wins, play continues only while he is unseen, so a strategy does not branch:
//! it is a single walk. SAT, with one more round at each call, finds such a walk much faster than
//! search does. But only search can prove that no number of rounds is enough. So search gets a turn
//! before each SAT call. The turn is longer, the more conflicts the previous call had. Other goals
//! use search alone. A *turn* is a number of steps, as in `seek/fuel.rs`.

use super::{Goal, Problem, Row, StrategySearch, Verdict};
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::graph::Sweep;
use crate::sat::Encoding;
use crate::seek::fuel::FIRST_TURN;
use crate::seek::{Engine, Sight};

/// This many steps of search take about as long as one conflict of the SAT solver.
const STEPS_PER_CONFLICT: u64 = 2000;

/// The partial result so far, which is still reported if a limit ends the run.
pub(in crate::seek) struct Status {
    /// At first the engine that was requested, and at the end the one that answered.
    pub engine: Engine,
    /// A lower bound on the number of rounds needed to win.
    pub at_least: usize,
}

impl Goal {
    /// Whether seeing the hider always wins, so that a strategy is a single walk.
    pub(in crate::seek) fn is_walk(self, sight: Sight) -> bool {
        self == Goal::See || self == Goal::Catch && sight == Sight::Edges(0)
    }
}

impl<'a> Problem<'a> {
    pub(in crate::seek) fn is_walk(&self) -> bool {
        self.goal.is_walk(self.board.sight)
    }

    /// The SAT encoding of walks, with no rounds yet. Its *dirty* vertices are those on which the
    /// hider may be unseen.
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
        status: &mut Status,
        cx: &Context,
    ) -> Result<(Verdict, Vec<Row>)> {
        let asked = status.engine;
        if self.starts_won() {
            status.engine = if asked == Engine::Sat { asked } else { Engine::Search };
            return Ok((Verdict::Won(0), Vec::new()));
        }
        let mut search = StrategySearch::new(self, &cx.budget);
        if asked == Engine::Search || !self.is_walk() {
            let verdict =
                status.run_search(&mut search, u64::MAX, allowed)?.expect("this turn has no end");
            return self.by_search(verdict, &mut search, status, cx);
        }
        let (mut search, mut sweep, mut seen_conflicts) = (Some(search), self.sweep(cx), 0);
        while sweep.rounds() < allowed {
            let new_conflicts =
                sweep.conflicts() - std::mem::replace(&mut seen_conflicts, sweep.conflicts());
            let steps =
                FIRST_TURN * (1 + sweep.rounds() as u64) + STEPS_PER_CONFLICT * new_conflicts;
            if let Some(mut searcher) = search.take() {
                match status.run_search(&mut searcher, steps, allowed) {
                    Ok(None) => search = Some(searcher),
                    Ok(Some(verdict)) if asked == Engine::Auto || verdict == Verdict::Never => {
                        return self.by_search(verdict, &mut searcher, status, cx);
                    }
                    // SAT continues alone if it was the requested engine, or if the search ran out
                    // of memory.
                    Ok(Some(_)) | Err(Error::Limit(Limit::Memory { .. })) => {}
                    Err(error) => return Err(error),
                }
            }
            sweep.add_round()?;
            let rounds = sweep.rounds();
            cx.budget.progress("rounds", rounds as u64);
            // Unless SAT was requested, skip the calls that the search has already ruled out.
            if (asked == Engine::Sat || rounds >= status.at_least)
                && let Some(walk) = sweep.walk()?
            {
                status.engine = Engine::Sat;
                // `walk[0]` is the start, so `walk[round]` is where the seekers go in that round.
                let rows =
                    self.unfold(rounds, &cx.budget, |round, _, _| walk.get(round).cloned())?;
                return Ok((Verdict::Won(rounds), rows));
            }
            status.at_least = status.at_least.max(rounds + 1);
        }
        status.engine = Engine::Sat;
        Ok((Verdict::OutOfRounds, Vec::new()))
    }

    /// Concludes with the verdict of the search and, if it is a win, with its strategy.
    fn by_search(
        &self,
        verdict: Verdict,
        search: &mut StrategySearch,
        status: &mut Status,
        cx: &Context,
    ) -> Result<(Verdict, Vec<Row>)> {
        status.engine = Engine::Search;
        let Verdict::Won(rounds) = verdict else { return Ok((verdict, Vec::new())) };
        Ok((
            verdict,
            self.unfold(rounds, &cx.budget, |_, seekers, suspects| search.best(seekers, suspects))?,
        ))
    }
}

impl Status {
    /// Gives the search a turn, and records its lower bound even if the turn ends in an error.
    fn run_search(
        &mut self,
        search: &mut StrategySearch,
        steps: u64,
        allowed: usize,
    ) -> Result<Option<Verdict>> {
        let turn = search.turn(steps, allowed);
        self.at_least = self.at_least.max(search.at_least);
        turn
    }
}
