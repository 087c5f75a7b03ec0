//! A play that explains a verdict.
//!
//! It walks the formula as typed, and always holds a question whose answer is yes. At a connective it
//! takes a part that settles it; at a move, one that settles it, as perhaps all do. Where a
//! model shows the answer, that model guides the rest of the walk.

use itertools::Itertools;

use super::decider::Decider;
use super::{Evaluator, Mode, Movers, Question, State};
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::sat::Model;
use crate::seek::board::Player;
use crate::seek::formula::{Atom, Id, Subformula};
use crate::seek::fuel::Turn;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::seek) enum Act {
    /// Each mover, and where he goes.
    Move(Vec<(Player, Vertex)>),
    Cut(Vertex, Vertex),
}

pub(super) struct Walk<'w, 'a> {
    decider: &'w mut Decider<'a>,
    /// A model of the circuit of the present question. With none, its state has no variables.
    guide: Option<Model>,
    play: &'w mut Vec<Act>,
    /// Where the play has taken the players.
    position: Vec<Vertex>,
}

fn unexplained() -> Error {
    Error::Solver("no play bears the verdict out".into())
}

impl<'w, 'a> Walk<'w, 'a> {
    pub(super) fn new(
        decider: &'w mut Decider<'a>,
        guide: Option<Model>,
        play: &'w mut Vec<Act>,
    ) -> Self {
        Walk { position: decider.evaluator.board.start.clone(), decider, guide, play }
    }

    fn work<T>(&mut self, work: impl FnOnce(&mut Evaluator<'a>) -> Turn<T>) -> Result<T> {
        self.decider.evaluator.unhurried(work)
    }

    fn is_yes(&mut self, question: Question) -> Result<bool> {
        if self.guide.is_some() {
            return self
                .work(|evaluator| evaluator.answer(question))
                .map(|circuit| self.is_true(circuit));
        }
        let (holds, model) = self.decider.decide(question)?;
        self.guide = model.filter(|_| holds == question.want);
        Ok(holds == question.want)
    }

    fn is_true(&self, condition: Formula) -> bool {
        condition
            .constant()
            .unwrap_or_else(|| self.guide.as_ref().is_some_and(|model| model.value(condition)))
    }

    /// The players' vertices and the cuts, as the play has left them.
    fn real(&mut self, state: State) -> State {
        State { cuts: state.cuts, ..self.decider.evaluator.state_of(&self.position) }
    }

    pub(super) fn run(mut self, opening: Question) -> Result<()> {
        let (tree, mut next) = (self.decider.evaluator.tree, Some(opening));
        while let Some(question) = next {
            let question @ Question { node, want, state, .. } =
                self.decider.evaluator.plain(question);
            let about = |node, want| Question { node, want, moved: 0, state };
            next = match *tree.node(node) {
                Subformula::Atom(_) => {
                    let real = Question { state: self.real(state), ..question };
                    return if self.is_yes(real)? { Ok(()) } else { Err(unexplained()) };
                }
                _ if !tree.has_moves(node) => None,
                // All parts settle it, and one with moves has most to show.
                Subformula::Junction { all, ref parts } if all == want => {
                    parts.iter().find(|&&part| tree.has_moves(part)).map(|&part| about(part, want))
                }
                Subformula::Junction { ref parts, .. } => {
                    Some(self.first_yes(parts.iter(), |_, &&part| Ok(about(part, want)))?.1)
                }
                Subformula::Iff(a, b) => {
                    let value = self.iff_side(a, b, want, state)?;
                    Some(if tree.has_moves(a) { about(a, value) } else { about(b, value == want) })
                }
                Subformula::Move { all, movers, then } => {
                    self.moved(question, all == want, Movers { group: movers, moved: 0 }, then)?
                }
                Subformula::Cut { all, then } => self.cut(question, all == want, then)?,
                Subformula::Not(_) | Subformula::Knows(..) | Subformula::Locates(..) => None,
            };
        }
        Ok(())
    }

    /// The first of `options` that leads to a yes.
    fn first_yes<T>(
        &mut self,
        options: impl Iterator<Item = T>,
        mut lead: impl FnMut(&mut Evaluator<'a>, &T) -> Turn<Question>,
    ) -> Result<(T, Question)> {
        for option in options {
            let question = self.work(|evaluator| lead(evaluator, &option))?;
            if self.is_yes(question)? {
                return Ok((option, question));
            }
        }
        Err(unexplained())
    }

    /// The value of `a`, where `a <-> b` has the wanted one.
    fn iff_side(&mut self, a: Id, b: Id, want: bool, state: State) -> Result<bool> {
        let about = |node, want| Question { node, want, moved: 0, state };
        match self.guide {
            Some(_) => Ok(self.is_yes(about(a, true))? && self.is_yes(about(b, want))?),
            None => Ok(self.decider.decide(about(a, true))?.0),
        }
    }

    fn cut(
        &mut self,
        Question { want, state, .. }: Question,
        for_all: bool,
        then: Id,
    ) -> Result<Option<Question>> {
        let mut arcs = self.decider.evaluator.remaining(state);
        let lead = |evaluator: &mut Evaluator, &arc: &(Vertex, Vertex)| {
            Ok(Question { node: then, want, moved: 0, state: evaluator.without(arc, state) })
        };
        let ((from, to), next) = match for_all.then(|| arcs.next()) {
            Some(None) => return Ok(None),
            Some(Some(arc)) => (arc, self.work(|evaluator| lead(evaluator, &arc))?),
            None => self.first_yes(arcs, lead)?,
        };
        self.play.push(Act::Cut(from, to));
        Ok(Some(next))
    }

    /// Makes a move, unless a mover is stuck.
    fn moved(
        &mut self,
        question: Question,
        for_all: bool,
        movers: Movers,
        then: Id,
    ) -> Result<Option<Question>> {
        let (Question { want, .. }, real) = (question, self.real(question.state));
        let evaluator = &self.decider.evaluator;
        let players = evaluator.players(movers);
        if evaluator.stuck(players.iter().copied(), real) == Formula::TRUE {
            return if for_all { Ok(None) } else { Err(unexplained()) };
        }
        let next = match evaluator.target(for_all, then, want) {
            None if !for_all => self.settling(question, movers, then)?,
            Some(atom) if !for_all => {
                Question { node: then, want, moved: 0, state: self.meet(atom, players, real)? }
            }
            _ => self.resisting(question, movers, then)?,
        };
        self.record(players, next.state).map(|()| Some(next))
    }

    /// Where every move will do: one that does not end the play at once, if the first mover has one.
    fn resisting(
        &mut self,
        Question { want, state, .. }: Question,
        movers: Movers,
        then: Id,
    ) -> Result<Question> {
        let evaluator = &self.decider.evaluator;
        let players = evaluator.players(movers);
        let exits = players
            .first()
            .map_or(1, |&first| evaluator.options(evaluator.place(state, first), state.cuts));
        let mut index = 0;
        loop {
            let next = self.work(|evaluator| {
                let exit = |player| if player == players[0] { index } else { 0 };
                let state = evaluator.after(state, players, |evaluator, player, place| {
                    evaluator.by_exit(place, exit(player), state.cuts)
                })?;
                evaluator.arrival(movers, then, want, state)
            })?;
            index += 1;
            if index == exits || !self.ends_at_once(next)? {
                return Ok(next);
            }
        }
    }

    /// Whether a question is a connective that its first part, an atom, settles.
    fn ends_at_once(&mut self, question: Question) -> Result<bool> {
        let (tree, question) =
            (self.decider.evaluator.tree, self.decider.evaluator.plain(question));
        match *tree.node(question.node) {
            Subformula::Junction { all, ref parts } if all != question.want => {
                match parts.first() {
                    Some(&node)
                        if matches!(
                            tree.node(tree.unsigned(node, true).0),
                            Subformula::Atom(_)
                        ) =>
                    {
                        self.is_yes(Question { node, ..question })
                    }
                    _ => Ok(false),
                }
            }
            _ => Ok(false),
        }
    }

    /// Fixes one mover at a time and asks again, until a model tells the rest.
    fn settling(
        &mut self,
        mut question: Question,
        mut movers: Movers,
        then: Id,
    ) -> Result<Question> {
        loop {
            let evaluator = &self.decider.evaluator;
            let (players, state) = (evaluator.players(movers), question.state);
            if players.is_empty() || self.guide.is_some() && evaluator.mode == Mode::Sat {
                return self.work(|evaluator| {
                    let state = evaluator.chosen(question, movers, false)?;
                    evaluator.arrival(movers, then, question.want, state)
                });
            }
            let exits = 0..evaluator.options(evaluator.place(state, players[0]), state.cuts);
            (_, question) = self.first_yes(exits, |evaluator, &index| {
                evaluator.step(question, movers, then, index)
            })?;
            if players.len() == 1 {
                return Ok(question);
            }
            movers.moved += 1;
        }
    }

    /// The state after a move that makes `atom` true.
    fn meet(&mut self, atom: Atom, players: &[Player], real: State) -> Result<State> {
        let (one, from, to) =
            self.decider.evaluator.meeting(atom, players, real).ok_or_else(unexplained)?;
        self.work(|evaluator| {
            evaluator.after(real, players, |evaluator, player, place| match player {
                _ if player == one => from,
                _ if Some(player) == atom.other => to,
                _ => evaluator.by_exit(place, 0, real.cuts),
            })
        })
    }

    /// Writes down the move of `players` that led to `state`, which must be a legal one.
    fn record(&mut self, players: &[Player], state: State) -> Result<()> {
        let evaluator = &self.decider.evaluator;
        let step = |&player: &Player| {
            let (to, _) = evaluator
                .spots(evaluator.place(state, player))
                .find(|&(_, there)| self.is_true(there))?;
            evaluator
                .exits(self.position[player as usize], state.cuts)
                .contains(&to)
                .then_some((player, to))
        };
        let steps: Vec<_> =
            players.iter().map(step).collect::<Option<_>>().ok_or_else(unexplained)?;
        steps.iter().for_each(|&(player, to)| self.position[player as usize] = to);
        self.play.push(Act::Move(steps));
        Ok(())
    }
}
