//! Runs explicit search and SAT as a portfolio.
//!
//! Search is faster on games with many rounds and SAT on games with many joint moves, and it is
//! hard to predict which will win. So they take turns, which double in length, until one has a
//! complete circuit. The SAT engine tries to build a circuit for each verdict, since the size
//! depends on which side's moves get variables and which side's are enumerated.
//!
//! *Turn* is defined in `seek/fuel.rs`.

use super::decider::{Decider, Verdict};
use super::play::{Action, Walk};
use super::{Evaluator, Mode};
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::seek::Engine;
use crate::seek::board::Board;
use crate::seek::formula::Tree;
use crate::seek::fuel::FIRST_TURN;

/// The verdict of a portfolio, with the engine that found it first.
pub(in crate::seek) struct Portfolio<'a> {
    winner: Decider<'a>,
    verdict: Verdict,
}

impl<'a> Portfolio<'a> {
    pub(in crate::seek) fn run(
        board: &'a Board,
        tree: &'a Tree,
        engine: Engine,
        cx: &'a Context,
    ) -> Result<Portfolio<'a>> {
        let modes = match engine {
            Engine::Auto => &[Mode::Search, Mode::Sat][..],
            Engine::Search => &[Mode::Search],
            Engine::Sat => &[Mode::Sat],
        };
        let decider = |&mode| Decider::new(Evaluator::new(board, tree, mode, &cx.budget), cx);
        let (mut waiting, mut steps): (Vec<_>, _) =
            (modes.iter().map(decider).collect(), FIRST_TURN);
        loop {
            let mut next = 0;
            while next < waiting.len() {
                // `turn` replaces the wanted value by each one that it tries.
                match waiting[next].turn(steps, |evaluator| evaluator.root_question(true)) {
                    Ok(None) => next += 1,
                    Ok(Some(circuit)) => {
                        let mut winner = waiting.swap_remove(next);
                        drop(waiting);
                        return Ok(Portfolio { verdict: winner.solve(circuit)?, winner });
                    }
                    // An engine that exceeds a memory or size limit is dropped, and the other
                    // continues.
                    Err(Error::Limit(Limit::Memory { .. } | Limit::Size(_)))
                        if waiting.len() > 1 =>
                    {
                        drop(waiting.remove(next))
                    }
                    Err(error) => return Err(error),
                }
            }
            steps = steps.saturating_mul(2);
        }
    }

    pub(in crate::seek) fn holds(&self) -> bool {
        self.verdict.holds
    }

    pub(in crate::seek) fn engine(&self) -> Engine {
        if self.winner.evaluator.mode == Mode::Search { Engine::Search } else { Engine::Sat }
    }

    /// Adds to `play` the moves that explain the verdict.
    pub(in crate::seek) fn explain(mut self, play: &mut Vec<Action>) -> Result<()> {
        let Verdict { holds: want, model: guide } = self.verdict;
        let question =
            self.winner.evaluator.run_to_end(|evaluator| evaluator.root_question(want))?;
        Walk::new(&mut self.winner, guide, play).run(question)
    }
}
