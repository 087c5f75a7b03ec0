//! A formula at the start of a game, as one circuit: for an export, or for the cross-check.

use std::fmt::Display;

use itertools::{Either, Itertools};

use super::{Evaluator, Mode, Question, State};
use crate::budget::Budget;
use crate::error::{Error, Limit, Result};
use crate::graph::{Vertex, field};
use crate::logic::{Circuit, Formula};
use crate::sat::{Context, Legend, Solver, Topic};
use crate::seek::board::{Board, Player, player_name};
use crate::seek::formula::{Node, Tree};

/// The moves that have been given variables.
#[derive(Default)]
pub(super) struct Transcript {
    /// The opponent's steps that lead to the present question, each with the state after it.
    pub history: Vec<(Player, State)>,
    choices: usize,
    legend: Legend<Formula>,
}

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
        let holds = evaluator.unhurried(|it| it.answer(opening))?;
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
        let Node::Move { movers, .. } = *evaluator.tree.node(opening.node) else { return None };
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

    /// Emits the question whether the formula, whose text is given, holds.
    pub(in crate::seek) fn emit(
        board: &Board,
        tree: &Tree,
        formula: &str,
        cx: &Context,
    ) -> Result<()> {
        let meaning = || format!("{formula} holds ({})", board.rules());
        cx.emit(|| export(board, tree, &meaning(), cx)).map_err(|error| match error {
            Error::Limit(limit @ (Limit::Memory { .. } | Limit::Size(_)))
                if !cx.emits_qdimacs() =>
            {
                let advice =
                    "a file that ends in `.qdimacs` gets a QBF, in which no move is expanded";
                Limit::Size(format!("{limit}; {advice}")).into()
            }
            error => error,
        })
    }
}

fn export(board: &Board, tree: &Tree, meaning: &str, cx: &Context) -> Result<impl Display + use<>> {
    let is_quantified = cx.emits_qdimacs();
    let mut evaluator =
        Evaluator::new(board, tree, if is_quantified { Mode::Qbf } else { Mode::Sat }, &cx.budget);
    evaluator.transcript = (!is_quantified).then(Transcript::default);
    let Compiled { evaluator, holds, .. } = Compiled::by(evaluator)?;
    let query = Solver::new(&evaluator.circuit, cx).query(&[holds]);
    Ok(match evaluator.transcript {
        None => Either::Left(query.qdimacs(&evaluator.variables, meaning, &cx.budget)?),
        Some(Transcript { legend, .. }) => {
            let query = query.declaring(evaluator.variables.iter().map(|&(variable, _)| variable));
            Either::Right(query.describing(legend).dimacs(meaning, &cx.budget)?)
        }
    })
}

impl Evaluator<'_> {
    /// The variable by which `player` takes the exit with this number, unless an earlier one is true.
    pub(super) fn exit_variable(&self, player: Player, exit: usize) -> Formula {
        match &self.transcript {
            Some(it) => self.circuit.var(format_args!(
                "exit({},{},{exit})",
                it.choices + 1,
                player_name(player)
            )),
            None => self.circuit.fresh(),
        }
    }

    /// Adds to the legend that the move of `players` leads to `state`.
    pub(super) fn note_choice(&mut self, players: &[Player], state: State) {
        let Some(mut transcript) = self.transcript.take() else { return };
        let step = |player, to| {
            format!("{} to {}", player_name(player), field(&self.board.graph.name(to)))
        };
        let steps = transcript.history.iter().map(|&(player, state)| {
            match self.vertex(self.place(state, player)) {
                Some(to) => step(player, to),
                None => format!("a move of {}", player_name(player)),
            }
        });
        let title = if transcript.history.is_empty() {
            String::new()
        } else {
            format!("after {}", steps.format(", "))
        };
        transcript.choices += 1;
        transcript.legend.entry(Topic::Moves, [], title);
        for &player in players {
            self.spots(self.place(state, player))
                .for_each(|(to, there)| transcript.legend.part([there], step(player, to)));
        }
        self.transcript = Some(transcript);
    }
}
