//! The referee checks whether an action is legal. If it is not, the error says why, with a hint on
//! what to write instead.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::{Action, Card, Game, Hint, Move, Order, Phase, Seat};
use crate::error::Diagnostic;
use crate::util::text::{counted, listed};

/// A game has at most 80 actions in its rounds, but the rules do not bound `skip` and `fix`.
const MAX_HISTORY: usize = 10_000;

/// `Ok` if what was checked is legal, and otherwise the reason why it is not.
type Ruling = Result<(), Diagnostic>;

fn illegal(message: impl Into<String>, hint: impl Into<String>) -> Ruling {
    Err(Diagnostic::new(message).with_hint(hint))
}

impl Game {
    /// Whether it is this player's turn.
    pub(crate) fn check_turn(&self, seat: Seat) -> Ruling {
        let Some(due) = self.to_act() else { return self.check_running() };
        if due == seat {
            return Ok(());
        }
        let (name, due) = (self.setup.name(seat), self.setup.name(due));
        let hint = if self.between_rounds() {
            format!("if {due} missed the turn, write `{due}: skip` first")
        } else {
            format!(
                "{due}'s round still lacks {}; only a whole round can be a `skip`",
                self.lacking()
            )
        };
        illegal(format!("it is {due}'s turn, not {name}'s"), hint)
    }

    /// Whether the player whose turn it is may do this.
    pub(crate) fn check(&self, action: Action) -> Ruling {
        if self.history.len() == MAX_HISTORY {
            let message = format!("a record can have at most {}", counted(MAX_HISTORY, "action"));
            return illegal(message, "leave out some `skip` and `fix` lines");
        }
        // A card's position can still be corrected after the game.
        if !matches!(action, Action::Fix(_)) {
            self.check_running()?;
        }
        if let Some(phase) = action.phase() {
            self.check_order(phase)?;
        }
        match action {
            Action::End => self.check_between_rounds("end"),
            Action::Skip => self.check_between_rounds("skip"),
            Action::Look(card) => card.map_or(Ok(()), |card| self.check_look(card)),
            Action::Move(step) => self.check_unlocked(step.card).and(self.check_target(step)),
            Action::Stay => self.check_stay(),
            Action::Reveal(hint) => self.check_reveal(hint),
            Action::Mark(card, hint) => self.check_unlocked(card).and(self.check_face_up(hint)),
            Action::Fix(step) => self.check_fix(step),
        }
    }

    fn check_running(&self) -> Ruling {
        match self.to_act() {
            Some(_) => Ok(()),
            None => illegal(
                "the game is over",
                "only `fix` and `shown` can follow; `---` starts a new record",
            ),
        }
    }

    fn check_order(&self, phase: Phase) -> Ruling {
        if !self.lacks(phase) {
            let had = ["two looks", "move", "hint"][phase as usize];
            return illegal(
                format!("this round has had its {had}"),
                format!("it still lacks {}", self.lacking()),
            );
        }
        match self.next() {
            Some(next) if next != phase && self.setup.order == Order::Fixed => illegal(
                format!("a {} must come before this {}", next.name(), phase.name()),
                "a round is two looks, a move and a hint; the header `order free` allows any order",
            ),
            _ => Ok(()),
        }
    }

    /// The phases that the round still needs, as in `a look and a hint`.
    fn lacking(&self) -> String {
        let lacking = Phase::ALL.into_iter().filter(|&phase| self.lacks(phase));
        listed(lacking.map(|phase| format!("a {}", phase.name())), "and")
    }

    fn check_between_rounds(&self, word: &str) -> Ruling {
        if self.between_rounds() {
            return Ok(());
        }
        illegal(
            format!("`{word}` takes the place of a whole round"),
            format!("this round still lacks {}", self.lacking()),
        )
    }

    fn check_unlocked(&self, card: Card) -> Ruling {
        if self.mark(card).is_none() {
            return Ok(());
        }
        illegal(
            format!("card {card} is locked by a mark"),
            "a marked card cannot be looked at, moved or marked again",
        )
    }

    fn check_look(&self, card: Card) -> Ruling {
        self.check_unlocked(card)?;
        if self.lookable().contains(card) {
            return Ok(());
        }
        illegal(
            format!("card {card} is looked at twice in this round"),
            "the two looks are at different cards",
        )
    }

    fn check_target(&self, step: Move) -> Ruling {
        if let Some(there) = self.table.card_at(step.to) {
            let message = format!("that place is taken by card {there}");
            return illegal(
                message,
                "choose an empty place; if the record has a card in the wrong one, `fix` it",
            );
        }
        let after = self.table.after(step);
        // If the move disconnects the table, the cards outside the largest group count as cut off.
        let groups = after.cards.iter().map(|card| after.group(card, after.cards));
        let cut_off = after.cards - groups.max_by_key(|group| group.len()).unwrap_or_default();
        if cut_off.is_empty() {
            return Ok(());
        }
        let cards = if cut_off.len() == 1 { "card" } else { "cards" };
        illegal(
            format!(
                "this splits the table: {cards} {} would be cut off",
                listed(cut_off.iter(), "and")
            ),
            "afterwards all cards must be one group through shared sides",
        )
    }

    fn check_stay(&self) -> Ruling {
        self.table.moves().next().map_or(Ok(()), |step| {
            let hint = format!("`move {}` is legal", self.table.describe(step));
            illegal("`move none` is allowed only when no card can move", hint)
        })
    }

    /// Unlike a move, a `fix` may put a locked card elsewhere.
    fn check_fix(&self, step: Move) -> Ruling {
        if !self.lacks(Phase::Move) {
            let hint = "put it before the move, or after the round";
            return illegal("a `fix` cannot stand between a round's move and its end", hint);
        }
        self.check_target(step)
    }

    fn check_reveal(&self, hint: Option<Hint>) -> Ruling {
        if self.in_pile() == 0 {
            return illegal(
                "the pile is empty",
                "mark a card with one of the hints that are face up",
            );
        }
        hint.map_or(Ok(()), |hint| self.check_draw(hint, &self.drawn().collect_vec()))
    }

    /// Whether a pile can hold `hint` as well as the `earlier` ones.
    pub(crate) fn check_draw(&self, hint: Hint, earlier: &[Hint]) -> Ruling {
        if earlier.contains(&hint) {
            return illegal("this hint was drawn before", "all hints are different");
        }
        let allowed = self.setup.hints_of(hint.len());
        if earlier.iter().filter(|other| other.len() == hint.len()).count() < allowed {
            return Ok(());
        }
        let [one, two, three] = [1, 2, 3].map(|colours| self.setup.hints_of(colours));
        illegal(
            format!("this is one hint of {} too many", counted(hint.len(), "colour")),
            format!("this game's pile has {one} of one colour, {two} of two and {three} of three"),
        )
    }

    fn check_face_up(&self, hint: Hint) -> Ruling {
        if self.face_up.contains(&hint) {
            return Ok(());
        }
        let advice = match &self.face_up[..] {
            [] => "none is: `reveal` one".into(),
            hints => format!("face up: {}", hints.iter().map(|hint| hint.letters()).join(", ")),
        };
        illegal("this hint is not face up", advice)
    }
}
