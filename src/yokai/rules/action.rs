//! The actions of the game, as all players see them, and the phases of a round.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use serde::Serialize;

use super::{Card, ColourNames, Hint, Move, Table};

/// Something that happens at the table, as all players see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Stops the game, in place of a round.
    End,
    /// A look at a card. It is `None` if the writer of the record did not notice which card.
    Look(Option<Card>),
    /// Moves a card, so that all still form one group.
    Move(Move),
    /// Moves nothing, which is legal only if no card can move.
    Stay,
    /// Turns up the top of the pile. The hint is `None` while the action is only chosen or planned,
    /// since nobody knows it yet.
    Reveal(Option<Hint>),
    /// Puts a hint that is face up on a card, which locks the card.
    Mark(Card, Hint),
    /// Records a mistake in a game with physical cards: the player missed a turn.
    Skip,
    /// Corrects a mistake in the record: a card is not where the record had it.
    Fix(Move),
}

/// The parts of a round, in the published order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Phase {
    /// Either of the two looks.
    Look,
    /// The move.
    Move,
    /// A reveal or a mark.
    Hint,
}

impl Phase {
    pub(crate) const ALL: [Phase; 3] = [Phase::Look, Phase::Move, Phase::Hint];

    pub(crate) fn name(self) -> &'static str {
        ["look", "move", "hint"][self as usize]
    }
}

impl Action {
    /// The part of a round that this is, if any.
    pub fn phase(self) -> Option<Phase> {
        match self {
            Action::Look(_) => Some(Phase::Look),
            Action::Move(_) | Action::Stay => Some(Phase::Move),
            Action::Reveal(_) | Action::Mark(..) => Some(Phase::Hint),
            Action::End | Action::Skip | Action::Fix(_) => None,
        }
    }

    pub(crate) fn as_move(self) -> Option<Move> {
        if let Action::Move(step) = self { Some(step) } else { None }
    }

    /// Whether this only records or corrects a mistake, and so cannot be chosen by a player.
    pub(crate) fn is_correction(self) -> bool {
        matches!(self, Action::Look(None) | Action::Skip | Action::Fix(_))
    }

    /// The action as its player chose it, before seeing how it turned out.
    pub(crate) fn chosen(self) -> Action {
        if let Action::Reveal(_) = self { Action::Reveal(None) } else { self }
    }

    /// The action in the syntax of records. `table` may be the one just before or just after it.
    pub fn written(self, table: &Table) -> String {
        self.spoken(table, ColourNames::default())
    }

    /// Like [`Action::written`], with the players' own letter for the fourth colour, `y` or `p`.
    pub(crate) fn spoken(self, table: &Table, colour_names: ColourNames) -> String {
        match self {
            Action::End => "end".into(),
            Action::Look(Some(card)) => format!("look {card}"),
            Action::Look(None) => "look ?".into(),
            Action::Move(step) => format!("move {}", table.describe(step)),
            Action::Stay => "move none".into(),
            Action::Reveal(Some(hint)) => format!("reveal {}", colour_names.letters(hint)),
            Action::Reveal(None) => "reveal".into(),
            Action::Mark(card, hint) => format!("mark {card} {}", colour_names.letters(hint)),
            Action::Skip => "skip".into(),
            Action::Fix(step) => format!("fix {}", table.describe(step)),
        }
    }
}
