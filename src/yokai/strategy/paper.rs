//! The style `paper`: its rules for looking, giving hints and ending the game.
//!
//! Section 4.3 of the paper gives one goal for the move, which is in `encodings/yokai-goals.ken`,
//! and no rule for the other actions. Here a card *has a colour* if the player's beliefs entail
//! one, and its *kin* are the other cards that have the same colour.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use super::{BeliefState, Decision, nearly_least};
use crate::error::Result;
use crate::util::rng::Rng;
use crate::util::text::{counted, listed, percent};
use crate::yokai::colours::Candidates;
use crate::yokai::rules::{Action, Card, Cards, Move, Phase, Table};

pub(super) fn ending(state: &BeliefState) -> Option<Decision> {
    let (table, believed) = (&state.view.game.table, &state.believed);
    let together = |card| table.is_group(believed.kin(card) | card);
    (believed.open().is_empty() && table.cards.iter().all(together)).then(|| {
        Decision::new(Action::End, "every card has a colour, and each colour lies together")
    })
}

pub(super) fn choose(
    state: &BeliefState,
    phase: Phase,
    actions: &[Action],
    rng: &mut Rng,
) -> Result<Option<Decision>> {
    let paper = Paper { state, table: &state.view.game.table, believed: &state.believed };
    match phase {
        Phase::Look => Ok(paper.look(rng)),
        Phase::Move => Ok(paper.drawn_move(actions)),
        Phase::Hint => paper.hint(rng),
    }
}

struct Paper<'a> {
    state: &'a BeliefState<'a>,
    table: &'a Table,
    believed: &'a Candidates,
}

impl Paper<'_> {
    /// Looks at a random card, and prefers one that has no colour yet.
    fn look(&self, rng: &mut Rng) -> Option<Decision> {
        let lookable = self.state.view.game.lookable();
        let unknown = lookable & self.believed.open();
        let card = rng.pick(if unknown.is_empty() { lookable } else { unknown }.iter())?;
        let reason = match unknown.len() {
            0 => format!("every card that can be looked at has a colour, so {card} will do"),
            1 => format!("{card} is the only card to look at that has no colour yet"),
            count => format!("{card} is one of {} with no colour yet", counted(count, "card")),
        };
        Some(Decision::new(Action::Look(Some(card)), reason))
    }

    /// The planner has already drawn the move. If it takes a card with no kin beside it to its kin,
    /// this returns the move with that reason. Otherwise the planner supplies the reason.
    fn drawn_move(&self, actions: &[Action]) -> Option<Decision> {
        let &[action @ Action::Move(Move { card, to })] = actions else { return None };
        let kin = self.believed.kin(card);
        let joined = kin & self.table.beside(to);
        (!joined.is_empty() && !kin.intersects(self.table.neighbours(card))).then(|| {
            Decision::new(
                action,
                format!("{} and alone; {}", self.describe(card), self.describe_all(joined)),
            )
        })
    }

    /// Marks a card that lies beside kin, with a hint that has its colour. Failing that it reveals
    /// or, if the pile is empty, makes the mark that is likeliest to be true.
    fn hint(&self, rng: &mut Rng) -> Result<Option<Decision>> {
        let (view, game) = (&self.state.view, &self.state.view.game);
        let kin_beside = |card| self.believed.kin(card) & self.table.neighbours(card);
        let settled = game.markings().filter(|&(card, hint)| {
            !kin_beside(card).is_empty()
                && self.believed[card].only().is_some_and(|c| hint.contains(c))
        });
        if let Some((card, hint)) = rng.pick(settled) {
            let reason = format!(
                "{} and lies beside kin: {}",
                self.describe(card),
                self.describe_all(kin_beside(card))
            );
            return Ok(Some(Decision::new(Action::Mark(card, hint), reason)));
        }
        if game.in_pile() > 0 {
            return Ok(Some(Decision::reveal(
                view,
                "no face-up hint fits a card that lies beside kin",
            )));
        }
        let odds = self.state.counted_odds()?;
        // The probabilities are negated, so that the least value is the likeliest mark.
        let likeliest = nearly_least(
            game.markings().map(|(card, hint)| ((card, hint), -odds.probability(card, hint))),
        );
        Ok(rng.pick(likeliest).map(|((card, hint), probability)| {
            let (colours, probability) = (view.colour_names.either(hint), percent(-probability));
            let reason = format!("the pile is empty, and no mark is likelier to be true: {card} is {colours} ({probability})");
            Decision::new(Action::Mark(card, hint), reason)
        }))
    }

    /// Describes a card, as in `13 is green (seen)`.
    fn describe(&self, card: Card) -> String {
        let view = &self.state.view;
        let seen = view.has_seen(card);
        let source = if seen { "seen" } else { "believed" };
        format!("{card} is {} ({source})", view.colour_names.either(self.believed[card]))
    }

    fn describe_all(&self, cards: Cards) -> String {
        listed(cards.iter().map(|card| self.describe(card)), "and")
    }
}
