//! Getting from circuits to a verdict.
//!
//! Search wins deep games and SAT wins wide ones, and nothing tells beforehand which a game is. So
//! they take turns, each twice as long as the last, until one is done. SAT itself tries both
//! verdicts, since the side whose moves get variables makes the small circuit.

use rustc_hash::FxHashMap;

use super::play::{Act, Walk};
use super::{Evaluator, Mode, Question};
use crate::error::{Error, Limit, Result};
use crate::logic::Formula;
use crate::sat::{Context, Model, Solver};
use crate::seek::Engine;
use crate::seek::board::Board;
use crate::seek::formula::Tree;
use crate::seek::meter::{FIRST_TURN, Turn, outcome};

/// An evaluator, and a solver for its circuits.
pub(super) struct Decider<'a> {
    pub(super) evaluator: Evaluator<'a>,
    cx: &'a Context,
    /// No circuit is solved twice.
    solved: FxHashMap<Formula, Option<Model>>,
}

/// The value of a formula and, if choices were needed to show it, a model that makes them.
pub(super) type Verdict = (bool, Option<Model>);

impl Decider<'_> {
    /// The first circuit for `question`, or for its opposite, that is complete within so many `steps`.
    fn turn(
        &mut self,
        steps: u64,
        question: impl Fn(&mut Evaluator) -> Turn<Question>,
    ) -> Result<Option<(bool, Formula)>> {
        let evaluator = &mut self.evaluator;
        let sides = if evaluator.mode == Mode::Search { &[true][..] } else { &[true, false] };
        for &want in sides {
            evaluator.meter.start_turn(steps);
            let circuit = question(evaluator)
                .and_then(|question| evaluator.answer(Question { want, ..question }));
            if let Some(circuit) = outcome(circuit)? {
                return evaluator.circuit.check().map(|()| Some((want, circuit)));
            }
        }
        Ok(None)
    }

    fn solve(&mut self, (want, circuit): (bool, Formula)) -> Result<Verdict> {
        if let Some(holds) = circuit.constant() {
            return Ok((holds == want, None));
        }
        if !self.solved.contains_key(&circuit) {
            let mut solver = Solver::new(&self.evaluator.circuit, self.cx);
            solver.assert(circuit);
            self.solved.insert(circuit, solver.solve(&[])?.model());
        }
        let model = self.solved[&circuit].clone();
        Ok((model.is_some() == want, model))
    }

    /// The value of a question's formula, in a state with no variables.
    pub(super) fn decide(&mut self, question: Question) -> Result<Verdict> {
        let mut steps = FIRST_TURN;
        loop {
            match self.turn(steps, |_| Ok(question))? {
                Some(circuit) => return self.solve(circuit),
                None => steps = steps.saturating_mul(2),
            }
        }
    }
}

/// A race that has been won.
pub(in crate::seek) struct Race<'a> {
    winner: Decider<'a>,
    verdict: Verdict,
}

impl<'a> Race<'a> {
    pub(in crate::seek) fn run(
        board: &'a Board,
        tree: &'a Tree,
        engine: Engine,
        cx: &'a Context,
    ) -> Result<Race<'a>> {
        let modes = match engine {
            Engine::Auto => &[Mode::Search, Mode::Sat][..],
            Engine::Search => &[Mode::Search],
            Engine::Sat => &[Mode::Sat],
        };
        let decider = |&mode| Decider {
            evaluator: Evaluator::new(board, tree, mode, &cx.budget),
            cx,
            solved: FxHashMap::default(),
        };
        let (mut waiting, mut steps): (Vec<_>, _) =
            (modes.iter().map(decider).collect(), FIRST_TURN);
        loop {
            let mut next = 0;
            while next < waiting.len() {
                match waiting[next].turn(steps, |evaluator| evaluator.opening(true)) {
                    Ok(None) => next += 1,
                    Ok(Some(circuit)) => {
                        let mut winner = waiting.swap_remove(next);
                        drop(waiting);
                        return Ok(Race { verdict: winner.solve(circuit)?, winner });
                    }
                    // An engine that outgrows the memory leaves it to the other.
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
        self.verdict.0
    }

    pub(in crate::seek) fn engine(&self) -> Engine {
        if self.winner.evaluator.mode == Mode::Search { Engine::Search } else { Engine::Sat }
    }

    /// Adds to `play` the moves that explain the verdict.
    pub(in crate::seek) fn explain(mut self, play: &mut Vec<Act>) -> Result<()> {
        let (want, guide) = self.verdict;
        let question = self.winner.evaluator.unhurried(|evaluator| evaluator.opening(want))?;
        Walk::new(&mut self.winner, guide, play).run(question)
    }
}
