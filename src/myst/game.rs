//! Simulates one game of Clue between computer players. There is no board, so each turn is one
//! question.
//!
//! *Holder*, *sort*, *fact* and *mark* are defined in `myst/mod.rs`.

use itertools::Itertools;
use serde::Deserialize;

use super::choice::least_revealing;
use super::facts::{Cards, Fact, Holder, Marks};
use super::grid::{Grid, engines_disagree};
use super::setup::{Deck, Edition, Setup};
use crate::command::Context;
use crate::error::Result;
use crate::source::Names;
use crate::util::rng::Rng;

/// How a computer player plays. Each accuses as soon as it is sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// Follows `myst advise`
    Advised,
    /// Keeps complete notes, asks for random cards that may be in the envelope, and shows at random
    Logic,
    /// Like logic, but uses only unit propagation, and ignores cards shown to others
    Pencil,
}

struct Question {
    asker: Holder,
    cards: Cards,
    /// Who showed which card, or `None` if everybody passed.
    answer: Option<(Holder, usize)>,
}

pub(super) struct Game<'a> {
    cx: &'a Context,
    strategies: &'a [Strategy],
    setup: Setup,
    rng: Rng,
    /// The seat that is dealt to first, and asks first.
    first: Holder,
    /// The players' hands, followed by the envelope.
    hands: Vec<Cards>,
    questions: Vec<Question>,
}

impl<'a> Game<'a> {
    /// Deals game `number` of the series that `seed` determines. No card lies face up, so the hands
    /// may differ in size by one.
    pub(super) fn dealt(
        edition: Edition,
        strategies: &'a [Strategy],
        seed: u64,
        number: u64,
        cx: &'a Context,
    ) -> Game<'a> {
        let (deck, seats, mut rng) = (Deck::of(edition), strategies.len(), Rng::new(seed, number));
        let (first, mut hands) = ((number % seats as u64) as Holder, vec![Cards::NONE; seats]);
        let envelope: Cards =
            deck.sorts.iter().filter_map(|sort| rng.pick(sort.cards.iter())).collect();
        for (seat, card) in (first..).zip(rng.shuffled((deck.cards() - envelope).iter())) {
            hands[seat % seats] = hands[seat % seats] | Cards::from(card);
        }
        let names = (1..=seats).map(|seat| format!("P{seat}")).collect_vec();
        let setup = Setup {
            deck,
            players: Names::new("player", names.iter().map(String::as_str)),
            hands: hands.iter().map(|hand| hand.len()).collect(),
        };
        hands.push(envelope);
        Game { cx, strategies, setup, rng, first, hands, questions: Vec::new() }
    }

    /// The other players, clockwise.
    fn after(&self, seat: Holder) -> impl Iterator<Item = Holder> + use<> {
        let seats = self.strategies.len();
        (1..seats).map(move |step| (seat + step) % seats)
    }

    /// The sizes of the hands and of the envelope, and the facts from the questions so far. Passes
    /// are always included. A shown card is included if `was_seen(asker, shower)`. If it was not
    /// seen but `uses_unseen` is set, the fact is that the shower has one of the cards asked for.
    fn facts(&self, was_seen: impl Fn(Holder, Holder) -> bool, uses_unseen: bool) -> Vec<Fact> {
        let mut facts = self.setup.rules();
        for &Question { asker, cards, answer } in &self.questions {
            let passers = self
                .after(asker)
                .take_while(|&seat| answer.is_none_or(|(shower, _)| seat != shower));
            facts.extend(passers.map(|seat| Fact::none(seat, cards)));
            facts.extend(answer.and_then(|(shower, card)| match was_seen(asker, shower) {
                true => Some(Fact::all(shower, Cards::from(card))),
                false => uses_unseen.then(|| Fact::some(shower, cards)),
            }));
        }
        facts
    }

    /// What the player in `seat` deduces from her hand and the questions so far.
    fn notes(&self, seat: Holder) -> Result<Grid> {
        let is_pencil = self.strategies[seat] == Strategy::Pencil;
        let facts = [
            vec![Fact::all(seat, self.hands[seat])],
            self.facts(|asker, _| asker == seat, !is_pencil),
        ]
        .concat();
        let by_propagation =
            || {
                Marks::propagated(self.hands.len(), self.setup.deck.cards(), &facts)
                    .map(|marks| Grid { marks, odds: None, limit: None })
            };
        let grid =
            if is_pencil { by_propagation() } else { Grid::counted(&self.setup, &facts, self.cx)? };
        // As a check of soundness, no mark may rule out the actual deal.
        grid.filter(|grid| {
            self.hands
                .iter()
                .zip(&grid.marks.0)
                .all(|(&hand, &allowed)| (hand - allowed).is_empty())
        })
        .ok_or_else(engines_disagree)
    }

    /// Plays the game to its end, and returns the winner and the number of the last round.
    pub(super) fn play(&mut self) -> Result<(Holder, usize)> {
        let seats = self.strategies.len();
        loop {
            let (seat, round) =
                ((self.first + self.questions.len()) % seats, 1 + self.questions.len() / seats);
            let notes = self.notes(seat)?;
            // A player who knows the envelope, before or after her question, accuses and wins.
            if notes.marks.solution(&self.setup).is_none() {
                self.ask(seat, &notes)?;
                if self.notes(seat)?.marks.solution(&self.setup).is_none() {
                    continue;
                }
            }
            return Ok((seat, round));
        }
    }

    fn ask(&mut self, asker: Holder, notes: &Grid) -> Result<()> {
        let (deck, maybe_hidden) = (&self.setup.deck, notes.marks.0[self.setup.envelope()]);
        let cards = match self.strategies[asker] {
            Strategy::Advised => notes.question(&self.setup, asker, deck.cards(), deck.hidden()),
            _ => deck
                .sorts
                .iter()
                .filter_map(|sort| self.rng.pick((sort.cards & maybe_hidden).iter()))
                .collect(),
        };
        let shower = self.after(asker).find(|&seat| self.hands[seat].intersects(cards));
        let card = match shower.map(|shower| (shower, self.hands[shower] & cards)) {
            Some((shower, matching)) if self.strategies[shower] == Strategy::Advised => {
                // The shower can be sure only that the asker knows the public facts, and the cards
                // that he has shown her himself.
                let uses_unseen = true;
                let facts = || self.facts(|to, by| (to, by) == (asker, shower), uses_unseen);
                least_revealing(&self.setup, shower, matching, facts, self.cx)?
                    .map(|(card, _)| card)
            }
            other => other.and_then(|(_, matching)| self.rng.pick(matching.iter())),
        };
        self.questions.push(Question { asker, cards, answer: shower.zip(card) });
        Ok(())
    }

    /// The finished game as a `.clue` log, with every hand and every card shown.
    pub(super) fn log(&self, edition: Edition, winner: Holder) -> String {
        let (name, list) =
            (|seat| self.setup.holder_name(seat), |cards| self.setup.deck.named(cards).join(" "));
        let deck = Edition::ALL
            .iter()
            .filter(|(known, _)| *known == edition)
            .map(|(_, name)| format!("deck {name}"));
        let seats = self.hands[..self.strategies.len()].iter().enumerate();
        let players = format!(
            "players {}",
            seats.clone().map(|(seat, hand)| format!("{}={}", name(seat), hand.len())).join(" ")
        );
        let questions = self.questions.iter().map(|&Question { asker, cards, answer }| {
            let answer = answer.map_or("nobody".into(), |(shower, card)| {
                format!("{} shows {}", name(shower), list(Cards::from(card)))
            });
            format!("{} asks {}: {answer}", name(asker), list(cards))
        });
        let hands = seats.map(|(seat, &hand)| format!("{} has {}", name(seat), list(hand)));
        let end = format!(
            "{} accuses {}: right\n",
            name(winner),
            list(self.hands[self.setup.envelope()])
        );
        deck.chain([players]).chain(hands).chain(questions).chain([end]).join("\n")
    }
}
