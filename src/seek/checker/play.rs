//! Extracts a play that explains a verdict.
//!
//! The extraction follows one path down the formula, with the invariant that the answer to the
//! current question is yes. At a connective it descends into a part that determines the value. At
//! an existential move it picks a move that keeps the answer yes, and at a universal move any move
//! does. Once the solver has returned a model, the remaining choices are read from that model.
//!
//! *Question*, *state*, *location* and *cut* are defined in `checker/mod.rs`.

use itertools::Itertools;

use super::decider::{Decider, Verdict};
use super::{Evaluator, Mode, Movers, Question, State};
use crate::error::{Error, Result};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::sat::Model;
use crate::seek::board::Player;
use crate::seek::formula::{Atom, Id, Subformula};
use crate::seek::fuel::Turn;

/// One step of a play.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::seek) enum Action {
    /// Each mover, and where he goes.
    Move(Vec<(Player, Vertex)>),
    Cut(Vertex, Vertex),
}

/// The state of the extraction, as it walks down the formula.
pub(super) struct Walk<'w, 'a> {
    decider: &'w mut Decider<'a>,
    /// A model of the current question's circuit. If there is none, the question's state has no
    /// variables.
    guide: Option<Model>,
    play: &'w mut Vec<Action>,
    /// Each player's vertex after the play so far.
    position: Vec<Vertex>,
}

fn unexplained() -> Error {
    Error::Solver("no play confirms the verdict".into())
}

impl<'w, 'a> Walk<'w, 'a> {
    pub(super) fn new(
        decider: &'w mut Decider<'a>,
        guide: Option<Model>,
        play: &'w mut Vec<Action>,
    ) -> Self {
        Walk { position: decider.evaluator.board.start.clone(), decider, guide, play }
    }

    fn work<T>(&mut self, work: impl FnOnce(&mut Evaluator<'a>) -> Turn<T>) -> Result<T> {
        self.decider.evaluator.run_to_end(work)
    }

    /// Answers a question by the guiding model if there is one. Otherwise decides it afresh, and
    /// keeps any model of a yes as the guide.
    fn is_yes(&mut self, question: Question) -> Result<bool> {
        if self.guide.is_some() {
            return self
                .work(|evaluator| evaluator.answer(question))
                .map(|circuit| self.is_true(circuit));
        }
        let Verdict { holds, model } = self.decider.decide(question)?;
        self.guide = model.filter(|_| holds == question.want);
        Ok(holds == question.want)
    }

    /// The value of a condition: a constant, or else its value in the guiding model.
    fn is_true(&self, condition: Formula) -> bool {
        condition
            .constant()
            .unwrap_or_else(|| self.guide.as_ref().is_some_and(|model| model.value(condition)))
    }

    /// The concrete state after the play so far, with the cuts of `state`.
    fn concrete(&mut self, state: State) -> State {
        State { cuts: state.cuts, ..self.decider.evaluator.state_of(&self.position) }
    }

    /// Extends the play from `root`, whose answer must be yes.
    pub(super) fn run(mut self, root: Question) -> Result<()> {
        let (tree, mut next) = (self.decider.evaluator.tree, Some(root));
        while let Some(question) = next {
            let question @ Question { node, want, state, .. } =
                self.decider.evaluator.normalized(question);
            let about = |node, want| Question { node, want, moved: 0, state };
            next = match *tree.node(node) {
                Subformula::Atom(_) => {
                    // As a check, the atom must have the wanted value where the play has led.
                    let concrete = Question { state: self.concrete(state), ..question };
                    return if self.is_yes(concrete)? { Ok(()) } else { Err(unexplained()) };
                }
                _ if !tree.has_moves(node) => None,
                // Every part has the wanted value, so follow one that has moves to show.
                Subformula::Junction { all, ref parts } if all == want => {
                    parts.iter().find(|&&part| tree.has_moves(part)).map(|&part| about(part, want))
                }
                Subformula::Junction { ref parts, .. } => {
                    let (_, next) =
                        self.first_yes(parts.iter(), |_, &&part| Ok(about(part, want)))?;
                    Some(next)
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

    /// The first of `options` for which `lead` gives a question whose answer is yes, and that
    /// question.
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

    /// The value of `a`, given that `a <-> b` has the value `want`.
    fn iff_side(&mut self, a: Id, b: Id, want: bool, state: State) -> Result<bool> {
        let about = |node, want| Question { node, want, moved: 0, state };
        match self.guide {
            // A model need not satisfy the circuit of a part that it does not rely on, so check the
            // whole case in which `a` is true.
            Some(_) => Ok(self.is_yes(about(a, true))? && self.is_yes(about(b, want))?),
            None => Ok(self.decider.decide(about(a, true))?.holds),
        }
    }

    /// Adds a cut to the play, and returns the next question. Returns `None` if the cut is
    /// universal and no edge is left.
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
        let ((from, to), next) = if for_all {
            let Some(arc) = arcs.next() else { return Ok(None) };
            (arc, self.work(|evaluator| lead(evaluator, &arc))?)
        } else {
            self.first_yes(arcs, lead)?
        };
        self.play.push(Action::Cut(from, to));
        Ok(Some(next))
    }

    /// Adds a move to the play, and returns the next question. Returns `None` if a mover is at a
    /// dead end.
    fn moved(
        &mut self,
        question: Question,
        for_all: bool,
        movers: Movers,
        then: Id,
    ) -> Result<Option<Question>> {
        let (Question { want, .. }, concrete) = (question, self.concrete(question.state));
        let evaluator = &self.decider.evaluator;
        let players = evaluator.players(movers);
        if evaluator.stuck(players.iter().copied(), concrete) == Formula::TRUE {
            return if for_all { Ok(None) } else { Err(unexplained()) };
        }
        let next = match evaluator.reachability_atom(for_all, then, want) {
            None if !for_all => self.existential_move(question, movers, then)?,
            Some(atom) if !for_all => Question {
                node: then,
                want,
                moved: 0,
                state: self.witnessing_move(atom, players, concrete)?,
            },
            _ => self.universal_move(question, movers, then)?,
        };
        self.record(players, next.state).map(|()| Some(next))
    }

    /// Picks a universal move. Any move is correct, so this varies the first mover's exit (the
    /// index of the edge that he takes) to find one that does not end the play at once.
    fn universal_move(
        &mut self,
        Question { want, state, .. }: Question,
        movers: Movers,
        then: Id,
    ) -> Result<Question> {
        let evaluator = &self.decider.evaluator;
        let players = evaluator.players(movers);
        let exits = players
            .first()
            .map_or(1, |&first| evaluator.max_degree(evaluator.location(state, first), state.cuts));
        let mut index = 0;
        loop {
            let next = self.work(|evaluator| {
                let exit = |player| if player == players[0] { index } else { 0 };
                let state = evaluator.after(state, players, |evaluator, player, location| {
                    evaluator.by_exit(location, exit(player), state.cuts)
                })?;
                evaluator.arrival(movers, then, want, state)
            })?;
            index += 1;
            if index == exits || !self.ends_at_once(next)? {
                return Ok(next);
            }
        }
    }

    /// Whether the question is a connective whose value is settled by its first part, an atom.
    fn ends_at_once(&mut self, question: Question) -> Result<bool> {
        let (tree, question) =
            (self.decider.evaluator.tree, self.decider.evaluator.normalized(question));
        match *tree.node(question.node) {
            Subformula::Junction { all, ref parts } if all != question.want => {
                match parts.first() {
                    Some(&node)
                        if matches!(
                            tree.node(tree.without_negations(node, true).0),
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

    /// Picks an existential move that keeps the answer yes. It fixes one mover at a time and asks
    /// again, until all have moved or a model gives the remaining moves.
    fn existential_move(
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
                    let is_opponents = false;
                    let state = evaluator.chosen(question, movers, is_opponents)?;
                    evaluator.arrival(movers, then, question.want, state)
                });
            }
            let exits = 0..evaluator.max_degree(evaluator.location(state, players[0]), state.cuts);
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
    fn witnessing_move(
        &mut self,
        atom: Atom,
        players: &[Player],
        concrete: State,
    ) -> Result<State> {
        let (member, member_to, other_to) =
            self.decider.evaluator.witness(atom, players, concrete).ok_or_else(unexplained)?;
        self.work(|evaluator| {
            evaluator.after(concrete, players, |evaluator, player, location| match player {
                _ if player == member => member_to,
                _ if Some(player) == atom.other => other_to,
                // The other movers do not matter, and take their first edge.
                _ => evaluator.by_exit(location, 0, concrete.cuts),
            })
        })
    }

    /// Appends to the play the move of `players` that led to `state`. It is an error if the move is
    /// illegal.
    fn record(&mut self, players: &[Player], state: State) -> Result<()> {
        let evaluator = &self.decider.evaluator;
        let step = |&player: &Player| {
            let (to, _) = evaluator
                .entries(evaluator.location(state, player))
                .find(|&(_, there)| self.is_true(there))?;
            evaluator
                .exits(self.position[player as usize], state.cuts)
                .contains(&to)
                .then_some((player, to))
        };
        let steps: Vec<_> =
            players.iter().map(step).collect::<Option<_>>().ok_or_else(unexplained)?;
        steps.iter().for_each(|&(player, to)| self.position[player as usize] = to);
        self.play.push(Action::Move(steps));
        Ok(())
    }
}
