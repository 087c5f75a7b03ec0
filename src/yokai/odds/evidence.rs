//! What one action says about the deal, and about the player who took it.
//!
//! A player who knows that some cards have the same colour brings them together. So a move or a
//! mark, an [`Event`], is evidence about which sets are families. The model is log-linear: each
//! feature of the event and the set adds its coefficient to the logarithm of the set's weight.
//!
//! An event is evidence only about the *known part* of a set: the cards whose colours its player
//! knew. How much a partner remembers or has inferred is unknown, so the features are computed for
//! three guesses at that part. Some use the *cost* of the part, which estimates how many moves it
//! takes to group it (see `cost.rs`).
//!
//! A [`Habit`] is evidence about the player: a careful one marks cards that it has seen, for
//! example, whereas a random one does not care.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use super::Costs;
use crate::yokai::model::{EVENT_CONTEXTS, EVENT_FEATURES, Model, PARTS, TYPES, progress};
use crate::yokai::rules::{Action, Card, Cards, Colour, Game, Move, Seat, Size, Step, Table};

/// How many looks a person is taken to remember.
pub(crate) const SHORT_MEMORY: usize = 6;

/// The cap on the cost after an action, as a feature.
const FAR_APART: f64 = 3.0;

/// A move or a mark, with what its player may have known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Event {
    pub seat: Seat,
    pub round: usize,
    pub action: Action,
    /// The card that is moved or marked.
    pub card: Card,
    /// Whether the pile was empty, so that a mark was compulsory.
    is_pile_empty: bool,
    before: Table,
    after: Table,
    /// The cards that the player had looked at, those that anybody had, and those of the player's
    /// last [`SHORT_MEMORY`] looks. Locked cards count as known too.
    pub looked_at: [Cards; PARTS.len()],
}

/// The coefficients of the features of one event, for each known part and each column of the model.
pub(super) type Coefficients = [[[f64; TYPES]; EVENT_FEATURES.len()]; PARTS.len()];

impl Event {
    /// The events of a game, in order.
    pub(crate) fn all(game: &Game) -> impl Iterator<Item = Event> {
        game.history.iter().enumerate().filter_map(|(index, step)| {
            Event::new(game, index, step.seat, step.round, step.action, &step.before)
        })
    }

    /// The event that it would be if `seat` now took `action`.
    pub(crate) fn next(game: &Game, seat: Seat, action: Action) -> Option<Event> {
        Event::new(game, game.history.len(), seat, game.round(), action, &game.table)
    }

    /// `index` is the action's place in the game's history.
    fn new(
        game: &Game,
        index: usize,
        seat: Seat,
        round: usize,
        action: Action,
        &before: &Table,
    ) -> Option<Event> {
        let (card, after) = match action {
            Action::Move(step) => (step.card, before.after(step)),
            Action::Mark(card, _) => (card, before.locking(card)),
            _ => return None,
        };
        let looks = game.history[..index].iter().rev().filter_map(|step| match step.action {
            Action::Look(card) => Some((step.seat, card?)),
            _ => None,
        });
        let own = looks.clone().filter(|&(looker, _)| looker == seat).map(|(_, card)| card);
        let looked_at = [
            own.clone().collect(),
            looks.map(|(_, card)| card).collect(),
            own.take(SHORT_MEMORY).collect(),
        ];
        let is_reveal = |step: &&Step| matches!(step.action, Action::Reveal(_));
        let is_pile_empty =
            game.history[..index].iter().filter(is_reveal).count() == game.setup.hints();
        Some(Event { seat, round, action, card, is_pile_empty, before, after, looked_at })
    }

    /// The costs before the event, at index 0, and after it, at index 1.
    pub(crate) fn costs(&self) -> Costs {
        Costs::after(&self.before, &[Action::Stay, self.action])
    }

    /// The three guesses at the known part of a set.
    #[inline]
    pub(crate) fn known_parts(&self, set: Cards) -> [Cards; PARTS.len()] {
        self.looked_at.map(|cards| set & (cards | self.after.locked))
    }

    /// The values of [`EVENT_FEATURES`] for a known part, given its costs around the event.
    pub(crate) fn features(
        &self,
        part: Cards,
        [before, after]: [f64; 2],
    ) -> [f64; EVENT_FEATURES.len()] {
        let (card, mut features) = (self.card, [0.0; EVENT_FEATURES.len()]);
        let (inside, beside) = (part.contains(card), part & self.after.neighbours(card));
        let (touches, remaining) = (inside && !beside.is_empty(), after.min(FAR_APART));
        let saved = (before - after).clamp(-1.0, 1.0);
        let (of_move, of_mark) = features.split_at_mut(EVENT_FEATURES.len() - 3);
        match self.action {
            Action::Mark(..) => {
                of_mark.copy_from_slice(&[touches.into(), f64::from(inside) * remaining, saved])
            }
            _ => of_move.copy_from_slice(&[
                touches.into(),
                (inside && beside.len() >= 2).into(),
                (inside && !touches && part != card.into()).into(),
                (inside && part.intersects(self.before.neighbours(card))).into(),
                (!inside && !beside.is_empty()).into(),
                saved,
                (saved < 0.0).into(),
                remaining,
                (after >= 1.0).into(),
                (after > 0.0 && part.len() >= 2).into(),
                (part.len() >= 2).into(),
                (part.len() >= 3).into(),
            ]),
        }
        features
    }

    /// The model's coefficients for this event.
    pub(super) fn coefficients(&self, model: &Model) -> Coefficients {
        let mut sums = Coefficients::default();
        for (table, factor) in model.events.iter().zip(self.context()) {
            let terms = table.as_flattened().as_flattened();
            let sums = sums.as_flattened_mut().as_flattened_mut();
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
        }
        sums
    }

    /// The number of cards in a family.
    pub(crate) fn size(&self) -> usize {
        self.before.size()
    }

    /// The value of each of the [`EVENT_CONTEXTS`].
    pub(crate) fn context(&self) -> [f64; EVENT_CONTEXTS.len()] {
        let ([seen, ..], neighbours) = (self.looked_at, self.after.neighbours(self.card));
        let has_aim = seen.contains(self.card) && neighbours.intersects(seen | self.after.locked);
        let (progress, aimless) = (progress(self.round, self.before.cards), f64::from(!has_aim));
        [1.0, progress, aimless, aimless * progress]
    }
}

/// One choice between things that have some property and things that lack it. A player's *bias* is
/// the logarithm of how much likelier it is to pick one that has the property.
#[derive(Clone, Copy)]
pub(crate) struct Habit {
    /// The row of [`Model::habits`] that has the bias.
    pub row: usize,
    /// Whether the thing that was picked has the property.
    picked_one: bool,
    /// The proportion of all things that have it.
    proportion: f64,
}

impl Habit {
    /// The choices of cards and cells that a player has made, with the rows of [`HABITS`] that they
    /// bear on. The list stops at a look that went unnoticed, since what the player has seen is
    /// unknown afterwards.
    ///
    /// [`HABITS`]: crate::yokai::model::HABITS
    pub(crate) fn of_player(game: &Game, seat: Seat) -> Vec<Habit> {
        let (mut seen, mut seen_by_any, mut habits) = (Cards::NONE, Cards::NONE, Vec::new());
        for step in &game.history {
            let (table, unlocked) = (&step.before, step.before.unlocked());
            let of_cards = |row, card, among: Cards, with: Cards| Habit {
                row,
                picked_one: with.contains(card),
                proportion: (among & with).len() as f64 / among.len() as f64,
            };
            match step.action {
                _ if step.seat != seat => {}
                Action::Look(None) => break,
                Action::Look(Some(card)) => {
                    let at_edge = unlocked.iter().filter(|&it| table.neighbours(it).len() <= 2);
                    habits.push(of_cards(0, card, unlocked, seen));
                    habits.push(of_cards(1, card, unlocked, at_edge.collect()));
                    if !seen.contains(card) {
                        habits.push(of_cards(2, card, unlocked - seen, seen_by_any));
                    }
                    seen = seen | card;
                }
                Action::Move(Move { card, to }) => {
                    habits.push(of_cards(3, card, unlocked, seen));
                    if seen.contains(card) {
                        let is_by_seen = |cell| table.beside(cell).intersects(seen - card);
                        let cells = table.rim();
                        let proportion = cells.iter().filter(|&&it| is_by_seen(it)).count() as f64
                            / cells.len() as f64;
                        habits.push(Habit { row: 4, picked_one: is_by_seen(to), proportion });
                    }
                }
                Action::Mark(card, _) => habits.push(of_cards(5, card, unlocked, seen)),
                _ => {}
            }
            seen_by_any = seen_by_any | step.seen;
        }
        habits
    }

    /// If the event is a mark: whether it is true, supposing that its card has this colour.
    pub(crate) fn of_mark(event: &Event, colour: Colour, size: Size) -> Option<Habit> {
        let Action::Mark(card, hint) = event.action else { return None };
        let row = match (event.is_pile_empty, event.looked_at[0].contains(card)) {
            (false, true) => 6,
            (false, false) => 7,
            (true, _) => 8,
        };
        let proportion = hint.len() as f64 / size.side() as f64;
        Some(Habit { row, picked_one: hint.contains(colour), proportion })
    }

    /// How much likelier this choice is with the given bias than with none.
    pub(super) fn likelihood_ratio(&self, bias: f64) -> f64 {
        let mean = self.proportion * bias.exp() + 1.0 - self.proportion;
        if self.picked_one { bias.exp() / mean } else { 1.0 / mean }
    }

    /// The derivative of the logarithm of that ratio by the bias.
    #[cfg(feature = "cli")]
    pub(crate) fn gradient(&self, bias: f64) -> f64 {
        let with = Habit { picked_one: true, ..*self };
        f64::from(self.picked_one) - self.proportion * with.likelihood_ratio(bias)
    }
}
