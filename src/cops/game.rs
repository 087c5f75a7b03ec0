//! The trait [`Game`], which models every variant as a turn-based stochastic game of perfect
//! information in which the cops try to reach a final state.

use std::hash::Hash;

use super::Fraction;

/// A game of cops and robbers, in which both sides see the whole state.
///
/// In round 0 the cops choose an [`Opening`], the robber chooses one of its alternatives, and the
/// first state is drawn from that distribution. In each later round the cops choose a [`Move`] and
/// the next state is drawn from its [`Outcome`], and then the robber does the same. The game ends
/// as soon as the state is final, after either half of a round.
pub trait Game {
    /// Everything that the rest of the game depends on, apart from whose turn it is.
    /// [`solve`](super::solve) also requires `Display`.
    type State: Clone + Eq + Hash;
    /// The label of a move or an opening. [`solve`](super::solve) also requires `Display`.
    type Action;

    /// The ways in which the cops can start. There must be at least one.
    fn openings(&self) -> Vec<Opening<Self>>;

    /// Whether the robber is caught.
    fn is_final(&self, state: &Self::State) -> bool;

    /// The moves of `player` in a state that is not final, in the same order at every call. A
    /// player who has no move passes.
    fn moves(&self, player: Player, state: &Self::State) -> Vec<Move<Self>>;
}

/// The two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    /// The cops, who move first in each round.
    Cops,
    /// The robber, who moves second.
    Robber,
}

/// The result of a choice: a probability distribution over states.
#[derive(Clone, Debug)]
pub struct Outcome<S>(pub(super) Vec<(Fraction, S)>);

impl<S> Outcome<S> {
    /// The outcome that is `state` with probability 1.
    pub fn sure(state: S) -> Outcome<S> {
        Outcome(vec![(Fraction::ONE, state)])
    }

    /// States with their probabilities, which must sum to 1. A state may be listed twice.
    pub fn random(distribution: impl IntoIterator<Item = (Fraction, S)>) -> Outcome<S> {
        Outcome(distribution.into_iter().filter(|(weight, _)| *weight != Fraction::ZERO).collect())
    }
}

/// One choice of a player.
#[derive(Debug)]
pub struct Move<G: Game + ?Sized> {
    pub(super) action: G::Action,
    pub(super) outcome: Outcome<G::State>,
}

impl<G: Game + ?Sized> Move<G> {
    /// A move that is labelled `action` and leads to `outcome`.
    pub fn new(action: G::Action, outcome: Outcome<G::State>) -> Move<G> {
        Move { action, outcome }
    }
}

/// One way for the cops to start.
#[derive(Debug)]
pub struct Opening<G: Game + ?Sized> {
    pub(super) action: G::Action,
    pub(super) alternatives: Vec<Outcome<G::State>>,
}

impl<G: Game + ?Sized> Opening<G> {
    /// An opening that is labelled `action`. The robber chooses among the `alternatives`, of which
    /// there must be at least one.
    pub fn new(
        action: G::Action,
        alternatives: impl IntoIterator<Item = Outcome<G::State>>,
    ) -> Opening<G> {
        Opening { action, alternatives: alternatives.into_iter().collect() }
    }
}
