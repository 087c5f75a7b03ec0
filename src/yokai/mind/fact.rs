//! The facts that a view offers: what the player saw, and what the others seem to have meant.

use itertools::Itertools;

use crate::report::listed;
use crate::yokai::rules::{Action, Card, Cards, Colour, Colours, Hint, Seat};
use crate::yokai::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    /// The player saw this colour. That is knowledge.
    Look { card: Card, colour: Colour, round: usize },
    /// Another player marked the card, so its colour is in the hint, unless that was a mistake.
    Mark { card: Card, hint: Hint, by: Seat, round: usize },
    /// Another player put the card beside others, having looked at it and at them, so it has the
    /// colour of one of them. This is the rule of the paper's section 4.3, made general.
    Round { card: Card, beside: Cards, by: Seat, round: usize },
}

impl Fact {
    /// The first remembered look at each card.
    pub(crate) fn looks(view: &View) -> impl Iterator<Item = Fact> {
        let remembered = view.sights().iter().filter_map(|sight| Some((sight, sight.colour?)));
        let first = remembered.unique_by(|(sight, _)| sight.card);
        first.map(|(sight, colour)| Fact::Look { card: sight.card, colour, round: sight.round })
    }

    /// The other players' marks, newest first.
    pub(crate) fn marks(view: &View) -> impl Iterator<Item = Fact> {
        view.others_steps().rev().filter_map(|step| {
            let Action::Mark(card, hint) = step.action else { return None };
            Some(Fact::Mark { card, hint, by: step.seat, round: step.round })
        })
    }

    /// The other players' telling moves, newest first.
    pub(crate) fn rounds(view: &View) -> impl Iterator<Item = Fact> {
        view.others_steps().rev().filter_map(|step| {
            let Action::Move(moved) = step.action else { return None };
            let (card, beside) = (moved.card, step.after.neighbours(moved.card) & step.seen);
            let fact = Fact::Round { card, beside, by: step.seat, round: step.round };
            (step.seen.contains(card) && !beside.is_empty()).then_some(fact)
        })
    }

    /// The card and the colours left to it, if the fact is about one card alone.
    pub(crate) fn restriction(&self) -> Option<(Card, Colours)> {
        match *self {
            Fact::Look { card, colour, .. } => Some((card, colour.into())),
            Fact::Mark { card, hint, .. } => Some((card, hint)),
            Fact::Round { .. } => None,
        }
    }

    /// `look 7`, `mark 2`, `round 2`
    pub(crate) fn label(&self) -> String {
        match self {
            Fact::Look { card, .. } => format!("look {card}"),
            Fact::Mark { card, .. } => format!("mark {card}"),
            Fact::Round { round, .. } => format!("round {round}"),
        }
    }

    /// The fact as the viewer would say it.
    pub(crate) fn told(&self, view: &View) -> String {
        let name = |seat| view.game.setup.name(seat);
        match *self {
            Fact::Look { card, colour, round } => {
                format!("I saw that {card} is {} (round {round})", view.yellow.name(colour))
            }
            Fact::Mark { card, hint, by, round } => {
                format!(
                    "{} marked {card} as {} (round {round})",
                    name(by),
                    view.yellow.either(hint)
                )
            }
            Fact::Round { card, beside, by, round } => {
                let seen = if beside.len() == 1 { "both" } else { "them all" };
                let beside = listed(beside.iter(), "and");
                format!(
                    "{}, having seen {seen}, put {card} beside {beside} (round {round})",
                    name(by)
                )
            }
        }
    }
}
