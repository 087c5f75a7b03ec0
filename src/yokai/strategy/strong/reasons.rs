//! Puts the reason for an action into a player's words: what it does on the table, and what it
//! tells the partner. The figures behind it are reported separately.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Ratings;
use super::position::Position;
use crate::util::text::listed;
use crate::yokai::rules::{Action, Card, Cards, Colour, Colours, Hint, Move};

/// Above this probability a statement is called probable, and above the next one almost sure.
const PROBABLE: f64 = 0.501;
const ALMOST_SURE: f64 = 0.95;
/// A colour with a lower probability than this is not named as one that a card may have.
const REMOTE: f64 = 0.05;

/// A look is said to decide the move if it lowers the expected distance by this much.
const DECISIVE: f64 = 0.1;
/// An action is said to tell the partner something if it gives this many bits.
const TELLING: f64 = 0.5;
/// A lock is said to be in the way if it raises the expected distance by this much.
const HARMFUL: f64 = 0.2;

impl Position<'_> {
    /// `figures` are the action's features, by name.
    pub(super) fn reason(&self, action: Action, figures: &[(&str, f64)], all: &Ratings) -> String {
        let figure = |name: &str| figures.iter().find(|it| it.0 == name).expect("a feature").1;
        match action {
            Action::Look(Some(card)) => self.for_look(card, figure("value_of_information")),
            Action::Move(step) => {
                let clauses = [
                    Some(self.effect(step)),
                    self.lesson(step).filter(|_| figure("information") >= TELLING),
                    outlook(figure("won"), figure("won_in_one")),
                ];
                clauses.into_iter().flatten().join("; ")
            }
            Action::Mark(card, hint) => {
                self.for_mark(card, hint, figure("distance"), figure("information"))
            }
            _ if all.actions.len() == 1 => "no face-up hint is sure to fit an unlocked card".into(),
            _ if figure("early_reveal") > 0.0 => {
                "it is too early to lock a card, and a reveal gives a choice of hints later".into()
            }
            _ => "a mark would lock a card that may be in the way, or have to move".into(),
        }
    }

    fn for_look(&self, card: Card, value_of_information: f64) -> String {
        let odds = &self.posterior.odds;
        let open = |colour: &Colour| odds.probability(card, (*colour).into()) >= REMOTE;
        let colours: Colours = Colour::ALL.into_iter().filter(open).collect();
        let either = self.view.colour_names.either(colours);
        let doubt = match colours.len() {
            _ if odds.entropy(card) == 0.0 => {
                return format!("a look is compulsory, though {card} is known to be {either}");
            }
            1 => return format!("{card} is almost surely {either}, and a look makes it certain"),
            count if count == self.table.size() => format!("{card} could be any colour"),
            _ => format!("{card} could be {either}"),
        };
        let is_unseen = self.view.game.seen_by(card).next().is_none();
        let clauses = [
            Some(doubt),
            is_unseen.then(|| "nobody has seen it".into()),
            (value_of_information >= DECISIVE).then(|| "its colour may decide the move".into()),
        ];
        clauses.into_iter().flatten().join("; ")
    }

    /// What a move does on the table. This is the first of several statements that is true.
    fn effect(&self, step @ Move { card, to }: Move) -> String {
        let (after, kin, moved) = (self.table.after(step), self.kin(card), self.describe(card));
        let (was_with, beside) = (self.table.group(card, kin | card), after.neighbours(card) & kin);
        if !was_with.includes(beside) {
            return format!("{moved} joins {}", self.describe_all(beside - was_with));
        }
        // A neighbour that it leaves, and a card of that one's colour that is still elsewhere.
        let left = (self.table.neighbours(card) - kin).iter();
        let waiting = left.clone().find_map(|other| {
            let kin = self.kin(other);
            Some((other, (kin - after.group(other, kin | other) - after.locked).first()?))
        });
        if let Some((other, newcomer)) = waiting {
            let (other, newcomer) = (self.describe(other), self.describe(newcomer));
            return format!("{moved} frees the place beside {other} for {newcomer}");
        }
        let nearest = (kin - was_with).iter().min_by_key(|&it| self.table.cell(it).distance(to));
        let distance = |other: Card, cell| self.table.cell(other).distance(cell);
        if let Some(other) =
            nearest.filter(|&it| distance(it, to) < distance(it, self.table.cell(card)))
        {
            return format!("{moved} comes closer to {}", self.describe(other));
        }
        let is_incomplete = |&other: &Card| self.kin(other).len() + 1 < self.table.size();
        let known = left.filter(is_incomplete).filter_map(|it| Some((it, self.likely_colour(it)?)));
        if let Some((other, (colour, _))) = known.min_by_key(|&(it, _)| Reverse(self.kin(it).len()))
        {
            let (other, colour) = (self.describe(other), self.view.colour_names.name(colour));
            return format!("{moved} frees a place beside {other} for another {colour} card");
        }
        if !beside.is_empty() {
            return format!(
                "a move is compulsory, and {moved} stays beside {}",
                self.describe_all(beside)
            );
        }
        match kin.intersects(self.table.neighbours(card)) {
            true => format!("a move is compulsory, and moving {moved} does the least harm"),
            false => format!("a move is compulsory, and moving {moved} splits no known group"),
        }
    }

    /// What the partner can tell from seeing a card put beside others of its colour.
    fn lesson(&self, Move { card, to }: Move) -> Option<String> {
        let (seen, partner) = (self.view.game.looked_at(self.partner), self.partners_name());
        let beside = self.table.beside(to) & self.kin(card);
        if beside.iter().any(|other| self.kinship(card, other) < ALMOST_SURE) {
            return Some(format!("this suggests to {partner} that they match"));
        }
        match (seen.contains(card), (beside & seen).first(), (beside - seen).first()) {
            (false, Some(other), _) => {
                Some(format!("{partner} has seen {other}, and so learns the colour of {card}"))
            }
            (true, _, Some(other)) => {
                Some(format!("{partner} has seen {card}, and so learns the colour of {other}"))
            }
            (false, None, Some(_)) => Some(format!("this shows {partner} that they match")),
            _ => None,
        }
    }

    fn for_mark(&self, card: Card, hint: Hint, harm: f64, information: f64) -> String {
        let (marked, colours) = (self.describe(card), self.view.colour_names.either(hint));
        if self.posterior.odds.probability(card, hint) < ALMOST_SURE {
            return format!(
                "no hint can be revealed, and {marked} is the best guess for {colours}"
            );
        }
        let beside = self.table.neighbours(card) & self.kin(card);
        let place = match beside.is_empty() {
            _ if harm >= HARMFUL => format!("{marked} is the card whose lock is least in the way"),
            true => format!("{marked} can stay where it is"),
            false => format!("{marked} can stay beside {}", listed(beside.iter(), "and")),
        };
        let gain = match self.view.game.in_pile() {
            _ if information >= TELLING => {
                format!("the mark tells {} that it is {colours}", self.partners_name())
            }
            0 => "the pile is empty, so a mark is compulsory".into(),
            _ => "a mark costs fewer points than a reveal".into(),
        };
        format!("{place}; {gain}")
    }

    /// The other cards that probably have this card's colour.
    fn kin(&self, card: Card) -> Cards {
        let others = (self.table.cards - card).iter();
        others.filter(|&other| self.kinship(card, other) > PROBABLE).collect()
    }

    fn likely_colour(&self, card: Card) -> Option<(Colour, f64)> {
        let each = Colour::ALL.map(|it| (it, self.posterior.odds.probability(card, it.into())));
        each.into_iter().find(|&(_, probability)| probability > PROBABLE)
    }

    /// Describes a card, as in `13 (green, seen)`, `2 (probably green)` or `5 (colour unknown)`.
    fn describe(&self, card: Card) -> String {
        let Some((colour, probability)) = self.likely_colour(card) else {
            return format!("{card} (colour unknown)");
        };
        let colour = self.view.colour_names.name(colour);
        match probability {
            _ if self.view.has_seen(card) => format!("{card} ({colour}, seen)"),
            _ if self.posterior.odds.entropy(card) == 0.0 => {
                format!("{card} ({colour}, by elimination)")
            }
            ALMOST_SURE.. => format!("{card} (almost surely {colour})"),
            _ => format!("{card} (probably {colour})"),
        }
    }

    fn describe_all(&self, cards: Cards) -> String {
        listed(cards.iter().map(|card| self.describe(card)), "and")
    }

    fn partners_name(&self) -> &str {
        self.view.game.setup.name(self.partner)
    }
}

/// How near a win is, from the probabilities that it takes no more moves, and at most one.
fn outlook(won: f64, won_in_one: f64) -> Option<String> {
    let outlooks = [
        (won, "every colour then probably lies together"),
        (won_in_one, "one more move is then probably enough to win"),
    ];
    outlooks.into_iter().find(|&(chance, _)| chance > PROBABLE).map(|(_, text)| text.into())
}
