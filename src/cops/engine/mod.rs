//! The general engine, which solves any [`Game`] as an explicit turn-based stochastic game.
//!
//! This file enumerates the reachable states into an [`Arena`]. A *node* is a state together with
//! the player to move. One node, `CAUGHT`, stands for all final states. Every other node has at
//! least one *move*, and each move has *transitions*, which are successor nodes with their
//! probabilities (*weights*). A variable `choice` is the index of a move. The players alternate.
//! The *opening*, the initial placement, is a round like any other: the cops choose at the root,
//! and then the robber chooses at a node for that opening.
//!
//! The submodules solve the arena. `reach` finds the nodes whose capture probability is 0 or 1.
//! `bounded` computes the probability of a capture within n rounds. `limit` computes it with no
//! deadline, and the expected capture time, with the help of `chain` and `bounds`.

mod bounded;
mod bounds;
mod chain;
mod limit;
mod reach;

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) use limit::{CONVERGED, TOLERANCE, Values};

use super::fraction::{Scalar, sum};
use super::{Fraction, Game, Outcome, Player};
use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Limit, Result};

pub(super) type NodeId = usize;

/// The one node that stands for all final states.
pub(super) const CAUGHT: NodeId = 0;
/// The node at which the cops choose an opening.
pub(super) const ROOT: NodeId = 1;

/// With at most this many transitions, exact arithmetic is cheap.
const SMALL: usize = 2000;

/// The graph of a game, in compressed sparse row form.
#[derive(Default)]
pub(super) struct Arena {
    /// For each node, whether the cops move.
    is_cops: Vec<bool>,
    /// The index of each node's first move, followed by the total number of moves.
    moves: Vec<u32>,
    /// The index in `targets` of each move's first transition, followed by the total number.
    transitions: Vec<u32>,
    /// For each transition, its successor node and the index of its probability in `weights`.
    targets: Vec<(u32, u32)>,
    /// The distinct probabilities. The weight 1 is always among them.
    weights: IndexSet<Fraction, FxBuildHasher>,
}

/// The correspondence between the nodes of an arena and the states of its game.
pub(super) struct StateIndex<G: Game> {
    /// The player and the state of each node from `first` on. Earlier nodes are the final node, the
    /// root, and one for each opening.
    states: IndexSet<(Player, G::State), FxBuildHasher>,
    first: NodeId,
    /// The label of each opening. It is empty if a start was given.
    pub openings: Vec<G::Action>,
}

impl<G: Game> StateIndex<G> {
    /// The node of `state` with `player` to move, or `None` if it is not reachable.
    pub(super) fn node(&self, game: &G, player: Player, state: &G::State) -> Option<NodeId> {
        if game.is_final(state) {
            Some(CAUGHT)
        } else {
            Some(self.first + self.states.get_index_of(&(player, state.clone()))?)
        }
    }

    /// The states in which the cops are to move.
    pub(super) fn cops_states(&self) -> impl Iterator<Item = (NodeId, &G::State)> {
        (self.first..)
            .zip(&self.states)
            .filter(|(_, (player, _))| *player == Player::Cops)
            .map(|(node, (_, state))| (node, state))
    }
}

/// A bound on the relative rounding error of a weighted sum of `terms` positive floats: one unit
/// roundoff, `EPSILON / 2`, for each term, and four more.
pub(super) fn rounding(terms: usize) -> f64 {
    (terms + 4) as f64 * f64::EPSILON / 2.0
}

/// The limit that is reported if rounding errors may exceed the promised precision.
pub(super) fn too_imprecise() -> Error {
    Limit::Size("floats cannot be shown to be close enough here; `--exact` uses fractions".into())
        .into()
}

fn invalid_game(what: &str) -> Error {
    Diagnostic::new(format!("this game has {what}"))
        .with_hint("see the rules of the trait `Game`")
        .into()
}

impl Arena {
    /// Builds the arena of the reachable states, breadth first. If a `start` is given, it is the
    /// only opening, and has no label.
    pub(super) fn explore<G: Game>(
        game: &G,
        start: Option<&G::State>,
        budget: &Budget,
    ) -> Result<(Arena, StateIndex<G>)> {
        let (names, openings): (Vec<_>, Vec<_>) = match start {
            Some(state) => (Vec::new(), vec![vec![Outcome::sure(state.clone())]]),
            None => game
                .openings()
                .into_iter()
                .map(|opening| (opening.action, opening.alternatives))
                .unzip(),
        };
        if openings.is_empty() || openings.iter().any(Vec::is_empty) {
            return Err(invalid_game("no way to start"));
        }
        let mut state_index = StateIndex {
            states: IndexSet::default(),
            first: ROOT + 1 + openings.len(),
            openings: names,
        };
        let mut arena = Arena { moves: vec![0], transitions: vec![0], ..Arena::default() };
        // The first node is `CAUGHT`, which has no moves, and the second is `ROOT`.
        arena.end_node(Player::Robber);
        (ROOT + 1..state_index.first).for_each(|node| arena.add_move([(Fraction::ONE, node)]));
        arena.end_node(Player::Cops);
        for alternatives in openings {
            budget.check()?;
            arena.add_node(game, Player::Robber, alternatives, &mut state_index)?;
        }
        // The states are also the queue: the next one to expand is the first that has no node yet.
        while let Some((player, state)) =
            state_index.states.get_index(arena.nodes().end - state_index.first).cloned()
        {
            budget.check()?;
            if arena.nodes().end.is_multiple_of(1 << 14) {
                budget.progress("states", state_index.states.len() as u64);
            }
            let outcomes: Vec<_> =
                game.moves(player, &state).into_iter().map(|choice| choice.outcome).collect();
            // A player who has no move passes.
            let outcomes = if outcomes.is_empty() { vec![Outcome::sure(state)] } else { outcomes };
            arena.add_node(game, player, outcomes, &mut state_index)?;
        }
        Ok((arena, state_index))
    }

    /// Appends the next node, with a move for each of `outcomes`, and numbers its new successors.
    fn add_node<G: Game>(
        &mut self,
        game: &G,
        player: Player,
        outcomes: Vec<Outcome<G::State>>,
        state_index: &mut StateIndex<G>,
    ) -> Result<()> {
        let next = if player == Player::Cops { Player::Robber } else { Player::Cops };
        for Outcome(transitions) in outcomes {
            // A sure outcome is the common case, and needs no sum of fractions.
            if !matches!(&transitions[..], [(only, _)] if *only == Fraction::ONE)
                && sum(transitions.iter().map(|(weight, _)| weight)) != Fraction::ONE
            {
                return Err(invalid_game("an outcome whose probabilities do not sum to 1"));
            }
            let mut node = |state| {
                if game.is_final(&state) {
                    CAUGHT
                } else {
                    state_index.first + state_index.states.insert_full((next, state)).0
                }
            };
            self.add_move(transitions.into_iter().map(|(weight, state)| (weight, node(state))));
        }
        self.end_node(player);
        if self.targets.len() > u32::MAX as usize / 2 {
            Err(Limit::Size("this game has over 2^31 transitions".into()).into())
        } else {
            Ok(())
        }
    }

    fn add_move(&mut self, transitions: impl IntoIterator<Item = (Fraction, NodeId)>) {
        self.targets.extend(
            transitions
                .into_iter()
                .map(|(weight, node)| (node as u32, self.weights.insert_full(weight).0 as u32)),
        );
        self.transitions.push(self.targets.len() as u32);
    }

    /// Completes a node, whose moves are those added since the previous node.
    fn end_node(&mut self, player: Player) {
        self.is_cops.push(player == Player::Cops);
        self.moves.push(self.transitions.len() as u32 - 1);
    }

    pub(super) fn nodes(&self) -> Range<NodeId> {
        0..self.is_cops.len()
    }

    /// The nodes at which one player moves, without `CAUGHT`.
    fn turns(&self, player: Player) -> impl Iterator<Item = NodeId> {
        let of_cops = player == Player::Cops;
        (ROOT..self.is_cops.len()).filter(move |&node| self.is_cops[node] == of_cops)
    }

    /// The moves of a node, as indices among all the moves of the arena.
    fn moves(&self, node: NodeId) -> Range<usize> {
        self.moves[node] as usize..self.moves[node + 1] as usize
    }

    /// The successors of a move, each with the index of its weight.
    fn transitions(&self, choice: usize) -> impl Iterator<Item = (NodeId, usize)> {
        let transitions =
            &self.targets[self.transitions[choice] as usize..self.transitions[choice + 1] as usize];
        transitions.iter().map(|&(node, weight)| (node as NodeId, weight as usize))
    }

    /// Whether some transition has a probability other than 1.
    pub(super) fn is_stochastic(&self) -> bool {
        self.weights.len() > 1
    }

    pub(super) fn is_small(&self) -> bool {
        self.targets.len() <= SMALL
    }

    /// A bound on the relative rounding error of a [`mean`](Self::mean) in floats.
    fn rounding(&self) -> f64 {
        let max_transitions =
            self.transitions.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0);
        rounding(max_transitions as usize)
    }

    fn scalar_weights<N: Scalar>(&self) -> Vec<N> {
        self.weights.iter().map(N::from_fraction).collect()
    }

    /// The expectation of `values` after a move. If all successors have the same value, exactly
    /// that value is returned, so that a probability of 1 stays 1 in floats.
    fn mean<N: Scalar>(&self, choice: usize, weights: &[N], values: &[N]) -> N {
        let mut transitions = self.transitions(choice).map(|(node, _)| &values[node]);
        match transitions.next().filter(|&first| transitions.all(|value| value == first)) {
            Some(same) => same.clone(),
            None => self.transitions(choice).fold(N::from_integer(0), |sum, (node, weight)| {
                sum.plus(&weights[weight].times(&values[node]))
            }),
        }
    }
}

/// The first of `moves` whose value is the highest if `is_highest` and otherwise the lowest, and
/// that value.
fn best<N: Scalar>(
    moves: impl Iterator<Item = usize>,
    is_highest: bool,
    value: impl Fn(usize) -> N,
) -> (usize, N) {
    moves
        .map(|choice| (choice, value(choice)))
        .reduce(
            |best, other| {
                if (other.1 > best.1) == is_highest && other.1 != best.1 { other } else { best }
            },
        )
        .expect("a player can always pass")
}
