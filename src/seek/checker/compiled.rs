//! Compiles a formula at the start of a game to a single circuit, for export as CNF or QBF and for
//! the cross-check.
//!
//! *Question* and *existential move* are defined in `checker/mod.rs`.

use super::transcript::Transcript;
use super::{Evaluator, Mode, Movers, Question};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Error, Limit, Result};
use crate::graph::Vertex;
use crate::logic::{Circuit, Formula};
use crate::sat::{Encoding, Solver};
use crate::seek::board::Board;
use crate::seek::formula::{Subformula, Tree};

pub(in crate::seek) struct Compiled<'a> {
    evaluator: Evaluator<'a>,
    /// Asks whether the whole formula is true at the start.
    root: Question,
    /// This circuit is satisfiable if and only if the formula holds.
    pub holds: Formula,
}

impl<'a> Compiled<'a> {
    pub(in crate::seek) fn new(
        board: &'a Board,
        tree: &'a Tree,
        budget: &Budget,
    ) -> Result<Compiled<'a>> {
        Compiled::by(Evaluator::new(board, tree, Mode::Sat, budget))
    }

    fn by(mut evaluator: Evaluator<'a>) -> Result<Compiled<'a>> {
        let root = evaluator.run_to_end(|it| it.root_question(true))?;
        let first = evaluator.normalized(root);
        evaluator.first_move = Some(first);
        let holds = evaluator.run_to_end(|it| it.answer(root))?;
        // If a mover is at a dead end, the answer is constant and the first move got no variables.
        // Create them anyway, since `first_move` must be able to read them.
        if let Subformula::Move { all, movers, .. } = *evaluator.tree.node(first.node)
            && all != first.want
        {
            let movers = Movers { group: movers, moved: 0 };
            let is_opponents = false;
            evaluator.run_to_end(|it| it.chosen(first, movers, is_opponents))?;
        }
        evaluator.circuit.check().map(|()| Compiled { evaluator, root, holds })
    }

    pub(in crate::seek) fn circuit(&self) -> &Circuit {
        &self.evaluator.circuit
    }

    /// If the formula starts with an existential move of all seekers, returns for each seeker the
    /// vertices to which she may go, each with the condition under which she does.
    pub(in crate::seek) fn first_move(
        &self,
    ) -> Option<impl Iterator<Item: Iterator<Item = (Vertex, Formula)>>> {
        let (evaluator, root) = (&self.evaluator, self.evaluator.normalized(self.root));
        let Subformula::Move { movers, .. } = *evaluator.tree.node(root.node) else {
            return None;
        };
        let are_seekers =
            evaluator.tree.group(movers).iter().copied().eq(evaluator.board.seekers());
        // In SAT mode, only an existential move has an entry in `choices`.
        let state = *evaluator.choices.get(&root).filter(|_| are_seekers)?;
        Some(
            evaluator
                .board
                .seekers()
                .map(move |seeker| evaluator.entries(evaluator.location(state, seeker))),
        )
    }

    /// The CNF or QBF for whether the formula holds. `formula` is its text, for the file's header.
    pub(in crate::seek) fn encode(
        board: &Board,
        tree: &Tree,
        formula: &str,
        is_quantified: bool,
        cx: &Context,
    ) -> Result<Encoding> {
        let meaning = format!("{formula} holds ({})", board.rules());
        export(board, tree, &meaning, is_quantified, cx).map_err(|error| match error {
            Error::Limit(limit @ (Limit::Memory { .. } | Limit::Size(_))) if !is_quantified => {
                let advice =
                    "a file that ends in `.qdimacs` gets a QBF, in which no move is expanded";
                Limit::Size(format!("{limit}; {advice}")).into()
            }
            error => error,
        })
    }
}

fn export(
    board: &Board,
    tree: &Tree,
    meaning: &str,
    is_quantified: bool,
    cx: &Context,
) -> Result<Encoding> {
    let mut evaluator =
        Evaluator::new(board, tree, if is_quantified { Mode::Qbf } else { Mode::Sat }, &cx.budget);
    evaluator.transcript = (!is_quantified).then(Transcript::default);
    let Compiled { evaluator, holds, .. } = Compiled::by(evaluator)?;
    let legend = evaluator.transcript.map(|it| it.legend(&evaluator.circuit));
    evaluator.circuit.check()?;
    let query = Solver::new(&evaluator.circuit, cx).query(&[holds]);
    match legend {
        // Only a CNF has a legend, which translates its models back into moves.
        None => query.qdimacs(&evaluator.variables, meaning, &cx.budget),
        Some(legend) => {
            let query = query.declaring(evaluator.variables.iter().map(|&(variable, _)| variable));
            query.describing(legend).dimacs(meaning, &cx.budget)
        }
    }
}
