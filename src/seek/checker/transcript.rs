//! Builds the legend of an exported CNF, which translates a model back into moves.
//!
//! A model assigns the variables of all moves, including moves inside a disjunct that it makes
//! false. So the evaluator records the graph of its questions, and a move is listed only if some
//! path from the whole formula to the move takes the first true disjunct at each disjunction, and a
//! part whose circuit is true at each `<->` or `K`.
//!
//! *Question*, *state* and *opponent* are defined in `checker/mod.rs`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Evaluator, Question, State};
use crate::graph::field;
use crate::logic::{Circuit, Formula};
use crate::sat::{Legend, Topic};
use crate::seek::board::{Player, player_name};
use crate::seek::formula::Subformula;
use crate::seek::fuel::Turn;

#[derive(Default)]
pub(super) struct Transcript {
    /// The opponent's steps that lead to the current question, each with the state after it.
    pub history: Vec<(Player, State)>,
    choices: Vec<Choice>,
    /// The questions that are being answered, outermost first.
    open: Vec<Open>,
    /// The answered questions that contain a choice. Each comes after its parts.
    answered: Vec<Answered>,
    /// The index of each question in `answered`.
    numbers: FxHashMap<Question, usize>,
}

/// A move that was given variables.
struct Choice {
    /// The opponent's steps before this move, in words.
    title: String,
    /// Each possible step of a mover, as text, with the condition under which it is taken.
    steps: Vec<(Formula, String)>,
}

/// A question that is being answered. `choice` is the index of its own move, if that has variables.
#[derive(Default)]
struct Open {
    choice: Option<usize>,
    /// The answer of each subquestion so far, and its index in `answered` if it contains a choice.
    parts: Vec<(Formula, Option<usize>)>,
}

/// A question that has been answered, with `choice` as in [`Open`].
struct Answered {
    choice: Option<usize>,
    /// The parts that contain a choice: the condition under which this answer relies on each, and
    /// its index in `answered`.
    parts: Vec<(Formula, usize)>,
}

impl Transcript {
    /// Propagates from the whole formula downwards the condition under which each answer is relied
    /// on, and lists each move under that condition.
    pub(super) fn legend(self, circuit: &Circuit) -> Legend<Formula> {
        // `ways` has, for each answered question, a condition from each parent that may rely on it.
        // The whole formula is last, and the reverse order visits parents before their parts.
        let mut ways = vec![Vec::new(); self.answered.len()];
        ways.last_mut().into_iter().for_each(|whole| whole.push(Formula::TRUE));
        let mut conditions = vec![Formula::FALSE; self.choices.len()];
        for Answered { choice, parts } in self.answered.into_iter().rev() {
            let is_used = circuit.or(ways.pop().unwrap_or_default());
            choice.into_iter().for_each(|choice| conditions[choice] = is_used);
            for (condition, part) in parts {
                ways[part].push(circuit.and([is_used, condition]));
            }
        }
        let mut legend = Legend::default();
        for (Choice { title, steps }, condition) in self.choices.into_iter().zip(conditions) {
            legend.entry(Topic::Moves, [condition], title);
            steps.into_iter().for_each(|(condition, step)| legend.part([condition], step));
        }
        legend
    }
}

impl Evaluator<'_> {
    /// Answers a question, and records which of its parts the answer relies on.
    pub(super) fn transcribed(&mut self, question: Question) -> Turn<Formula> {
        self.transcript.iter_mut().for_each(|it| it.open.push(Open::default()));
        let answer = self.evaluate(question)?;
        let question = self.normalized(question);
        let Some(transcript) = &mut self.transcript else { return Ok(answer) };
        let Open { choice, mut parts } = transcript.open.pop().unwrap_or_default();
        // The parts after the last one that contains a choice affect no condition.
        parts.truncate(parts.iter().rposition(|part| part.1.is_some()).map_or(0, |last| last + 1));
        if (choice.is_some() || !parts.is_empty()) && !transcript.numbers.contains_key(&question) {
            let (circuit, mut no_earlier) = (&self.circuit, Formula::TRUE);
            let parts = parts.into_iter().filter_map(|(holds, number)| {
                // A disjunction relies on its first true part, and a conjunction on all parts. The
                // enumerated moves of a CNF are universal, so they are conjunctions.
                let condition = match *self.tree.node(question.node) {
                    Subformula::Junction { all, .. } | Subformula::Cut { all, .. }
                        if all != question.want =>
                    {
                        let is_first = circuit.and([no_earlier, holds]);
                        no_earlier = circuit.and([no_earlier, !holds]);
                        is_first
                    }
                    Subformula::Junction { .. }
                    | Subformula::Cut { .. }
                    | Subformula::Move { .. } => Formula::TRUE,
                    _ => holds,
                };
                Some((condition, number?))
            });
            transcript.numbers.insert(question, transcript.answered.len());
            transcript.answered.push(Answered { choice, parts: parts.collect() });
        }
        let number = transcript.numbers.get(&question).copied();
        transcript.open.last_mut().into_iter().for_each(|it| it.parts.push((answer, number)));
        Ok(answer)
    }

    /// The variable that makes `player` take his outgoing edge number `exit`, counted from 1,
    /// unless the variable of an earlier edge is true. It is given a name only for an export.
    pub(super) fn exit_variable(&self, player: Player, exit: usize) -> Formula {
        let Some(transcript) = &self.transcript else { return self.circuit.fresh() };
        let choice = transcript.choices.len() + 1;
        self.circuit.var(format_args!("exit({choice},{},{exit})", player_name(player)))
    }

    /// Records that the move of `players` in the current question leads to `state`.
    pub(super) fn note_choice(&mut self, players: &[Player], state: State) {
        let Some(mut transcript) = self.transcript.take() else { return };
        let step = |player, to| {
            format!("{} to {}", player_name(player), field(&self.board.graph.name(to)))
        };
        let earlier = transcript.history.iter().map(|&(player, state)| {
            match self.vertex(self.location(state, player)) {
                Some(to) => step(player, to),
                None => format!("a move of {}", player_name(player)),
            }
        });
        let title = match transcript.history[..] {
            [] => String::new(),
            _ => format!("after {}", earlier.format(", ")),
        };
        let steps = players.iter().flat_map(|&player| {
            self.entries(self.location(state, player))
                .map(move |(to, there)| (there, step(player, to)))
        });
        if let Some(question) = transcript.open.last_mut() {
            question.choice = Some(transcript.choices.len());
        }
        transcript.choices.push(Choice { title, steps: steps.collect() });
        self.transcript = Some(transcript);
    }
}
