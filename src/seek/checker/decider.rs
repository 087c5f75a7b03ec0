//! Decides a question with one engine: the evaluator builds a circuit and, unless the circuit is
//! constant, a SAT solver decides it.
//!
//! *Question* is defined in `checker/mod.rs`, and *turn* in `seek/fuel.rs`.

use rustc_hash::FxHashMap;

use super::{Evaluator, Mode, Question};
use crate::command::Context;
use crate::error::Result;
use crate::logic::Formula;
use crate::sat::{Model, Solver};
use crate::seek::fuel::{FIRST_TURN, Turn, outcome};

/// An evaluator, and a solver for its circuits.
pub(super) struct Decider<'a> {
    pub(super) evaluator: Evaluator<'a>,
    cx: &'a Context,
    /// The result for each circuit solved so far, so that none is solved twice.
    solved: FxHashMap<Formula, Option<Model>>,
}

impl<'a> Decider<'a> {
    pub(super) fn new(evaluator: Evaluator<'a>, cx: &'a Context) -> Decider<'a> {
        Decider { evaluator, cx, solved: FxHashMap::default() }
    }

    /// Runs one turn of `steps` steps on the circuit that shows the formula true and, in SAT mode,
    /// one on the circuit that shows it false. Returns the first to be complete, with the value
    /// that it shows, or `None` if neither is.
    pub(super) fn turn(
        &mut self,
        steps: u64,
        question: impl Fn(&mut Evaluator) -> Turn<Question>,
    ) -> Result<Option<(bool, Formula)>> {
        let evaluator = &mut self.evaluator;
        // Search gives a constant, which settles both values at once.
        let sides = if evaluator.mode == Mode::Search { &[true][..] } else { &[true, false] };
        for &want in sides {
            evaluator.fuel.start_turn(steps);
            let circuit = question(evaluator)
                .and_then(|question| evaluator.answer(Question { want, ..question }));
            if let Some(circuit) = outcome(circuit)? {
                return evaluator.circuit.check().map(|()| Some((want, circuit)));
            }
        }
        Ok(None)
    }

    /// Solves a circuit that is satisfiable if and only if the formula has the value `want`.
    pub(super) fn solve(&mut self, (want, circuit): (bool, Formula)) -> Result<Verdict> {
        if let Some(is_satisfiable) = circuit.constant() {
            return Ok(Verdict { holds: is_satisfiable == want, model: None });
        }
        if !self.solved.contains_key(&circuit) {
            let mut solver = Solver::new(&self.evaluator.circuit, self.cx);
            solver.assert(circuit);
            self.solved.insert(circuit, solver.solve(&[])?.model());
        }
        let model = self.solved[&circuit].clone();
        Ok(Verdict { holds: model.is_some() == want, model })
    }

    /// The value of a question's formula, whichever value the question wants. Its state must have
    /// no variables.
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

/// The value of a formula, and the solver's model if it found one. The model gives the moves that
/// achieve that value.
pub(super) struct Verdict {
    pub holds: bool,
    pub model: Option<Model>,
}
