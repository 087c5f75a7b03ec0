//! Choosing between search and SAT.
//!
//! Where any sighting wins, only the unseen case goes on, so a strategy is a single walk. SAT finds
//! that far sooner than search does. But only search can show that no number of rounds will do, so it
//! gets a turn before each round of SAT.

use super::{Hunt, Progress, Row, Search};
use crate::error::{Error, Limit, Result};
use crate::graph::Sweep;
use crate::sat::Context;
use crate::seek::meter::FIRST_TURN;
use crate::seek::{Engine, Goal, Sight};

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

    /// Emits the question whether a walk wins within `rounds`.
    pub(in crate::seek) fn emit(&self, rounds: usize, cx: &Context) -> Result<()> {
        cx.emit(|| {
            let mut sweep = self.sweep(cx);
            (0..rounds).try_for_each(|_| sweep.add_round())?;
            let meaning = format!(
                "the seekers can be sure to see the hider within {rounds} rounds ({})",
                self.board.rules()
            );
            sweep.query().dimacs(&meaning, &cx.budget)
        })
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
        let mut sweep = (asked != Engine::Search && self.is_walk()).then(|| self.sweep(cx));
        let (mut search, mut steps) = (Some(Search::new(self, &cx.budget)), FIRST_TURN);
        loop {
            if let Some(searcher) = &mut search {
                let turn = searcher.turn(steps, allowed);
                standing.at_least = standing.at_least.max(searcher.at_least);
                match turn {
                    Ok(None) => steps = steps.saturating_add(steps / 2),
                    Ok(Some(progress)) if asked != Engine::Sat || progress == Progress::Never => {
                        standing.engine = Engine::Search;
                        let Progress::Won(rounds) = progress else {
                            return Ok((progress, Vec::new()));
                        };
                        return Ok((
                            progress,
                            self.unfold(rounds, &cx.budget, |_, seekers, suspects| {
                                searcher.best(seekers, suspects)
                            })?,
                        ));
                    }
                    Ok(Some(_)) | Err(Error::Limit(Limit::Memory { .. })) if sweep.is_some() => {
                        search = None
                    }
                    Ok(Some(_)) => {}
                    Err(error) => return Err(error),
                }
            }
            let Some(sweep) = &mut sweep else { continue };
            if sweep.rounds() == allowed {
                standing.engine = Engine::Sat;
                return Ok((Progress::OutOfRounds, Vec::new()));
            }
            sweep.add_round()?;
            let rounds = sweep.rounds();
            cx.budget.progress("rounds", rounds as u64);
            if (asked == Engine::Sat || rounds >= standing.at_least)
                && let Some(walk) = sweep.walk()?
            {
                standing.engine = Engine::Sat;
                return Ok((
                    Progress::Won(rounds),
                    self.unfold(rounds, &cx.budget, |round, _, _| walk.get(round - 1).cloned())?,
                ));
            }
            standing.at_least = standing.at_least.max(rounds + 1);
        }
    }
}
