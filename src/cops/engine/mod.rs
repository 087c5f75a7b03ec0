//! The general engine: the states of any game that can be reached, numbered into flat arrays.
//!
//! A *node* is a state with a player to move. The opening is made a round like any other: the cops
//! choose at the root, and the robber at a node for each opening.

mod bounded;
mod bounds;
mod chain;
mod limit;
mod reach;

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) use limit::{SETTLED, TOLERANCE, Values};

use super::fraction::{Amount, sum};
use super::{Fraction, Game, Outcome, Player};
use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Limit, Result};

pub(super) type NodeId = usize;

/// All final states are this one node.
pub(super) const CAUGHT: NodeId = 0;
pub(super) const ROOT: NodeId = 1;

/// Up to so many transitions, fractions cost little.
const SMALL: usize = 2000;

/// A game with its states numbered.
#[derive(Default)]
pub(super) struct Arena {
    /// For each node, whether the cops move.
    is_cops: Vec<bool>,
    /// Where each node's moves start, and then where the last one's end.
    moves: Vec<u32>,
    /// The same for each move's draws.
    draws: Vec<u32>,
    /// A node, and the number of a weight.
    targets: Vec<(u32, u32)>,
    weights: IndexSet<Fraction, FxBuildHasher>,
}

/// What the nodes of an arena stand for.
pub(super) struct StateIndex<G: Game> {
    /// Those of the nodes from `first` on. The ones before belong to the opening.
    states: IndexSet<(Player, G::State), FxBuildHasher>,
    first: NodeId,
    pub openings: Vec<G::Action>,
}

impl<G: Game> StateIndex<G> {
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

/// A bound on the relative rounding error of a weighted sum of so many positive `terms`.
pub(super) fn rounding(terms: usize) -> f64 {
    (terms + 4) as f64 * f64::EPSILON / 2.0
}

/// The limit for floats whose rounding errors may have grown past what is promised.
pub(super) fn too_rough() -> Error {
    Limit::Size("floats cannot be shown to be close enough here; `--exact` uses fractions".into())
        .into()
}

fn misfit(what: &str) -> Error {
    Diagnostic::new(format!("this game has {what}"))
        .with_hint("see the rules of the trait `Game`")
        .into()
}

impl Arena {
    /// With a `start`, that is the only opening, and has no name.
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
            return Err(misfit("no way to start"));
        }
        let mut state_index = StateIndex {
            states: IndexSet::default(),
            first: ROOT + 1 + openings.len(),
            openings: names,
        };
        let mut arena = Arena { moves: vec![0], draws: vec![0], ..Arena::default() };
        arena.end_node(Player::Robber);
        (ROOT + 1..state_index.first).for_each(|node| arena.add_move([(Fraction::ONE, node)]));
        arena.end_node(Player::Cops);
        for alternatives in openings {
            budget.check()?;
            arena.add_node(game, Player::Robber, alternatives, &mut state_index)?;
        }
        while let Some((player, state)) =
            state_index.states.get_index(arena.nodes().end - state_index.first).cloned()
        {
            budget.check()?;
            if arena.nodes().end.is_multiple_of(1 << 14) {
                budget.progress("states", state_index.states.len() as u64);
            }
            let outcomes: Vec<_> =
                game.moves(player, &state).into_iter().map(|choice| choice.outcome).collect();
            arena.add_node(
                game,
                player,
                if outcomes.is_empty() { vec![Outcome::sure(state)] } else { outcomes },
                &mut state_index,
            )?;
        }
        Ok((arena, state_index))
    }

    fn add_node<G: Game>(
        &mut self,
        game: &G,
        player: Player,
        outcomes: Vec<Outcome<G::State>>,
        state_index: &mut StateIndex<G>,
    ) -> Result<()> {
        let next = if player == Player::Cops { Player::Robber } else { Player::Cops };
        for Outcome(draws) in outcomes {
            if !matches!(&draws[..], [(only, _)] if *only == Fraction::ONE)
                && sum(draws.iter().map(|(weight, _)| weight)) != Fraction::ONE
            {
                return Err(misfit("an outcome whose probabilities do not sum to 1"));
            }
            let mut node = |state| {
                if game.is_final(&state) {
                    CAUGHT
                } else {
                    state_index.first + state_index.states.insert_full((next, state)).0
                }
            };
            self.add_move(draws.into_iter().map(|(weight, state)| (weight, node(state))));
        }
        self.end_node(player);
        if self.targets.len() > u32::MAX as usize / 2 {
            Err(Limit::Size("this game has over 2^31 transitions".into()).into())
        } else {
            Ok(())
        }
    }

    fn add_move(&mut self, draws: impl IntoIterator<Item = (Fraction, NodeId)>) {
        self.targets.extend(
            draws
                .into_iter()
                .map(|(weight, node)| (node as u32, self.weights.insert_full(weight).0 as u32)),
        );
        self.draws.push(self.targets.len() as u32);
    }

    fn end_node(&mut self, player: Player) {
        self.is_cops.push(player == Player::Cops);
        self.moves.push(self.draws.len() as u32 - 1);
    }

    pub(super) fn nodes(&self) -> Range<NodeId> {
        0..self.is_cops.len()
    }

    /// The nodes of one player, but for the final one.
    fn turns(&self, of_cops: bool) -> impl Iterator<Item = NodeId> {
        (ROOT..self.is_cops.len()).filter(move |&node| self.is_cops[node] == of_cops)
    }

    /// Moves are numbered throughout the arena.
    fn moves(&self, node: NodeId) -> Range<usize> {
        self.moves[node] as usize..self.moves[node + 1] as usize
    }

    /// Each with the number of its weight.
    fn draws(&self, choice: usize) -> impl Iterator<Item = (NodeId, usize)> {
        let draws = &self.targets[self.draws[choice] as usize..self.draws[choice + 1] as usize];
        draws.iter().map(|&(node, weight)| (node as NodeId, weight as usize))
    }

    pub(super) fn has_chance(&self) -> bool {
        self.weights.len() > 1
    }

    pub(super) fn is_small(&self) -> bool {
        self.targets.len() <= SMALL
    }

    /// A bound on the relative rounding error of a [`mean`](Self::mean) in floats.
    fn rounding(&self) -> f64 {
        let most_draws = self.draws.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0);
        rounding(most_draws as usize)
    }

    fn amounts<N: Amount>(&self) -> Vec<N> {
        self.weights.iter().map(N::of).collect()
    }

    /// The mean of `values` after a move. If they are all equal it is that very number, so that a
    /// certainty stays one in floats.
    fn mean<N: Amount>(&self, choice: usize, weights: &[N], values: &[N]) -> N {
        let mut draws = self.draws(choice).map(|(node, _)| &values[node]);
        match draws.next().filter(|&first| draws.all(|value| value == first)) {
            Some(same) => same.clone(),
            None => self.draws(choice).fold(N::whole(0), |sum, (node, weight)| {
                sum.plus(&weights[weight].times(&values[node]))
            }),
        }
    }
}

/// The first of `moves` with the highest worth, or the lowest; and that worth.
fn best<N: Amount>(
    moves: impl Iterator<Item = usize>,
    is_highest: bool,
    worth: impl Fn(usize) -> N,
) -> (usize, N) {
    moves
        .map(|choice| (choice, worth(choice)))
        .reduce(
            |best, other| {
                if (other.1 > best.1) == is_highest && other.1 != best.1 { other } else { best }
            },
        )
        .expect("a player can always pass")
}
