//! The one model for every variant.

use std::hash::Hash;

use super::Fraction;

/// A game of cops and robbers, in which both sides see everything.
///
/// The cops choose an opening, the robber one of its alternatives, and chance a state: that is round
/// 0. In each later round the cops choose a move and chance draws its outcome, and then the robber does.
/// The game ends as soon as the state is final, after either half of a round.
pub trait Game {
    /// All that the future depends on, apart from who is to move. To be
    /// [solved](super::solve), it needs `Display` too.
    type State: Clone + Eq + Hash;
    /// What names a move or an opening. It needs `Display` likewise.
    type Action;

    /// There must be at least one.
    fn openings(&self) -> Vec<Opening<Self>>;

    /// Whether the robber is caught.
    fn is_final(&self, state: &Self::State) -> bool;

    /// The moves in a state that is not final, in the same order at every call. With none, the player passes.
    fn moves(&self, player: Player, state: &Self::State) -> Vec<Move<Self>>;
}

/// The two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    /// They move first.
    Cops,
    /// He moves second.
    Robber,
}

/// What chance makes of a choice.
#[derive(Clone, Debug)]
pub struct Outcome<S>(pub(super) Vec<(Fraction, S)>);

impl<S> Outcome<S> {
    /// This state, for certain.
    pub fn sure(state: S) -> Outcome<S> {
        Outcome(vec![(Fraction::ONE, state)])
    }

    /// States with their probabilities, which must sum to 1. A state may be listed twice.
    pub fn random(draws: impl IntoIterator<Item = (Fraction, S)>) -> Outcome<S> {
        Outcome(draws.into_iter().filter(|(weight, _)| *weight != Fraction::ZERO).collect())
    }
}

/// One choice of a player.
#[derive(Debug)]
pub struct Move<G: Game + ?Sized> {
    pub(super) action: G::Action,
    pub(super) outcome: Outcome<G::State>,
}

impl<G: Game + ?Sized> Move<G> {
    /// The move that `action` names.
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
    /// The robber chooses among the `alternatives`, of which there must be at least one.
    pub fn new(
        action: G::Action,
        alternatives: impl IntoIterator<Item = Outcome<G::State>>,
    ) -> Opening<G> {
        Opening { action, alternatives: alternatives.into_iter().collect() }
    }
}
