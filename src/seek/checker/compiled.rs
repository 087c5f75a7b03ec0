//! A formula at the start of a game, as one circuit: for an export, or for the cross-check.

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
    opening: Question,
    /// Some values of its variables make it true if and only if the formula holds.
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
        let opening = evaluator.unhurried(|it| it.opening(true))?;
        let first = evaluator.plain(opening);
        evaluator.first_move = Some(first);
        let holds = evaluator.unhurried(|it| it.answer(opening))?;
        // A mover at a dead end settles the answer before the move has got its variables.
        if let Subformula::Move { all, movers, .. } = *evaluator.tree.node(first.node)
            && all != first.want
        {
            let movers = Movers { group: movers, moved: 0 };
            evaluator.unhurried(|it| it.chosen(first, movers, false))?;
        }
        evaluator.circuit.check().map(|()| Compiled { evaluator, opening, holds })
    }

    pub(in crate::seek) fn circuit(&self) -> &Circuit {
        &self.evaluator.circuit
    }

    /// If the formula starts with a move that all seekers choose: for each of them, the vertices to
    /// which she may go, each with the condition under which she does.
    pub(in crate::seek) fn first_move(
        &self,
    ) -> Option<impl Iterator<Item: Iterator<Item = (Vertex, Formula)>>> {
        let (evaluator, opening) = (&self.evaluator, self.evaluator.plain(self.opening));
        let Subformula::Move { movers, .. } = *evaluator.tree.node(opening.node) else {
            return None;
        };
        let are_seekers =
            evaluator.tree.group(movers).iter().copied().eq(evaluator.board.seekers());
        let state = *evaluator.choices.get(&opening).filter(|_| are_seekers)?;
        Some(
            evaluator
                .board
                .seekers()
                .map(move |seeker| evaluator.spots(evaluator.place(state, seeker))),
        )
    }

    /// The CNF, or the QBF, for whether the formula holds. Its text is given for the header.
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
        None => query.qdimacs(&evaluator.variables, meaning, &cx.budget),
        Some(legend) => {
            let query = query.declaring(evaluator.variables.iter().map(|&(variable, _)| variable));
            query.describing(legend).dimacs(meaning, &cx.budget)
        }
    }
}
