//! Describes the statements that justify a belief in a player's words, such as "I saw that 7 is
//! green (round 1)".
//!
//! Three kinds of statement in `encodings/yokai.ken` stand for events of the game, and are
//! recognised by name. `look(x)` says that card x has the colour that the player saw. `mark(x)`
//! says that another player's mark on x is true. `round(n)` says that the card that another player
//! moved in round n has the colour of one of its new neighbours that the mover had seen. Any
//! other statement is cited by its name.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use super::atoms::read_card;
use crate::ken::Named;
use crate::sentence::{Store, Value};
use crate::util::text::listed;
use crate::yokai::rules::{Action, Card, Size};
use crate::yokai::view::View;

/// A statement of the base, as a short label for JSON and as a sentence for text.
pub(crate) struct Citation {
    /// `look 7`, `mark 2` or `round 2`, and for any other statement its name.
    pub label: String,
    pub sentence: String,
}

impl Citation {
    pub(crate) fn new(store: &Store, statement: &Named, view: &View) -> Citation {
        Citation::of_event(store, statement, view).unwrap_or_else(|| Citation {
            label: statement.name(store),
            sentence: statement.described(store),
        })
    }

    /// The citation of a `look(x)`, `mark(x)` or `round(n)`. `None` for any other statement, or if
    /// the view has no such event.
    fn of_event(store: &Store, statement: &Named, view: &View) -> Option<Citation> {
        let (kind, index) = name_and_index(store, statement)?;
        let (setup, card) = (&view.game.setup, read_card(index, view.game.setup.size));
        let (sentence, round) = if kind == "look" {
            let mut observations =
                view.observations().iter().filter(|observation| Some(observation.card) == card);
            let (observation, colour) =
                observations.find_map(|observation| Some((observation, observation.colour?)))?;
            (
                format!("I saw that {} is {}", observation.card, view.colour_names.name(colour)),
                observation.round,
            )
        } else {
            view.others_steps().find_map(|step| {
                let name = setup.name(step.seat);
                let sentence = match (kind, step.action) {
                    ("mark", Action::Mark(marked, hint)) if Some(marked) == card => {
                        format!("{name} marked {marked} as {}", view.colour_names.either(hint))
                    }
                    ("round", Action::Move(moved)) if index == Value::Int(step.round as i64) => {
                        // Only the new neighbours that the mover had looked at count.
                        let beside = step.after.neighbours(moved.card) & step.seen;
                        if beside.is_empty() {
                            return None;
                        }
                        let seen = if beside.len() == 1 { "both" } else { "them all" };
                        let beside = listed(beside.iter(), "and");
                        format!("{name}, having seen {seen}, put {} beside {beside}", moved.card)
                    }
                    _ => return None,
                };
                Some((sentence, step.round))
            })?
        };
        let label = format!("{kind} {}", store.show(index));
        Some(Citation { label, sentence: format!("{sentence} (round {round})") })
    }

    /// Whether a statement is one of the integrity constraints on colours: each card has at least
    /// one colour (`ICC4`) and at most one (`ICC5`), and each colour has a fixed number of cards
    /// (`ICC6`). `yokai beliefs` takes these as given, and leaves them out of its explanations.
    pub(crate) fn is_colour_rule(store: &Store, statement: &Named) -> bool {
        matches!(name_and_index(store, statement), Some(("ICC4" | "ICC5" | "ICC6", _)))
    }
}

/// The x of a statement `mark(x)`.
pub(super) fn marked_card(store: &Store, statement: &Named, size: Size) -> Option<Card> {
    let ("mark", index) = name_and_index(store, statement)? else { return None };
    read_card(index, size)
}

/// Splits a statement's name that has exactly one index, such as `look(7)`.
fn name_and_index<'a>(store: &'a Store, statement: &Named) -> Option<(&'a str, Value)> {
    let term = statement.term?;
    let &[index] = store.indices(term) else { return None };
    Some((store.name(term), index))
}
