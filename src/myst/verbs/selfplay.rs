//! `myst selfplay`: games without a board, in which each turn is one question.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::at_odds;
use crate::dice::Dice;
use crate::error::{Limit, Result, up_to_limit};
use crate::myst::choice::least_telling;
use crate::myst::facts::{Cards, Fact, Holder, Marks};
use crate::myst::grid::Grid;
use crate::myst::setup::{Deck, Edition, PLAYERS, Setup};
use crate::report::{Report, counted};
use crate::sat::Context;
use crate::source::{Diagnostic, Names};

/// How a machine plays. Each accuses as soon as it is sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// Follows `myst advise`
    Advised,
    /// Keeps complete notes, asks for random cards that may be in the envelope, and shows at random
    Logic,
    /// Like logic, but ignores the cards that it did not see, and marks only what one fact forces
    Pencil,
}

/// The options of [`selfplay`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SelfplayOptions {
    /// One for each seat, 2 to 12
    #[cfg_attr(feature = "cli", arg(value_enum, required = true, value_name = "STRATEGY"))]
    pub strategies: Vec<Strategy>,
    /// The deck
    #[cfg_attr(feature = "cli", arg(long, value_enum, value_name = "NAME", default_value_t))]
    pub deck: Edition,
    /// How many games to play
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().games))]
    pub games: u64,
    /// Names the deals, and the machines' random choices
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
}

impl Default for SelfplayOptions {
    fn default() -> Self {
        SelfplayOptions { strategies: Vec::new(), deck: Edition::default(), games: 1000, seed: 0 }
    }
}

/// The answer of [`selfplay`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Selfplay {
    /// How many were played.
    pub games: u64,
    /// How many each seat won.
    pub wins: Vec<u64>,
    /// In which round a game was won, on average.
    pub mean_rounds: f64,
    /// False if a limit cut the series short.
    pub complete: bool,
    /// Why there were fewer games than were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The first game as a log, with every hand and every card shown.
    #[serde(skip)]
    pub first_log: Option<String>,
    #[serde(skip)]
    strategies: Vec<Strategy>,
}

/// Plays games between machines. Game g is dealt round the table from seat g mod p, which starts.
pub fn selfplay(options: &SelfplayOptions, cx: &Context) -> Result<Selfplay> {
    if !PLAYERS.contains(&options.strategies.len()) || options.games == 0 {
        return Err(Diagnostic::new("self-play needs 2 to 12 seats, and at least one game")
            .with_hint("name a strategy for each seat, as in `advised pencil pencil`")
            .into());
    }
    let (strategies, mut rounds) = (options.strategies.clone(), 0);
    let mut report = Selfplay {
        games: 0,
        wins: vec![0; strategies.len()],
        mean_rounds: 0.0,
        complete: true,
        limit: None,
        first_log: None,
        strategies,
    };
    let end = (0..options.games).try_for_each(|number| {
        cx.budget.check()?;
        cx.budget.progress("games", number);
        let mut game = Game::dealt(options, number, cx);
        let (winner, round) = game.play()?;
        (report.games, rounds) = (number + 1, rounds + round);
        report.wins[winner] += 1;
        report.first_log.get_or_insert_with(|| game.log(options.deck, winner));
        Ok(())
    });
    Ok(Selfplay {
        complete: end.is_ok(),
        limit: up_to_limit(end)?.err(),
        mean_rounds: rounds as f64 / report.games.max(1) as f64,
        ..report
    })
}

struct Question {
    asker: Holder,
    cards: Cards,
    /// Who showed which card.
    answer: Option<(Holder, usize)>,
}

struct Game<'a> {
    cx: &'a Context,
    strategies: &'a [Strategy],
    setup: Setup,
    dice: Dice,
    first: Holder,
    /// The players', and then the envelope.
    hands: Vec<Cards>,
    questions: Vec<Question>,
}

impl<'a> Game<'a> {
    fn dealt(options: &'a SelfplayOptions, number: u64, cx: &'a Context) -> Game<'a> {
        let (deck, seats, mut dice) =
            (Deck::of(options.deck), options.strategies.len(), Dice::new(options.seed, number));
        let (first, mut hands) = ((number % seats as u64) as Holder, vec![Cards::NONE; seats]);
        let envelope: Cards =
            deck.sorts.iter().filter_map(|sort| dice.pick(sort.cards.iter())).collect();
        for (seat, card) in (first..).zip(dice.shuffled((deck.cards() - envelope).iter())) {
            hands[seat % seats] = hands[seat % seats] | Cards::only(card);
        }
        let names = (1..=seats).map(|seat| format!("P{seat}")).collect_vec();
        let setup = Setup {
            deck,
            players: Names::new("player", names.iter().map(String::as_str)),
            hands: hands.iter().map(|hand| hand.len()).collect(),
        };
        hands.push(envelope);
        Game {
            cx,
            strategies: &options.strategies,
            setup,
            dice,
            first,
            hands,
            questions: Vec::new(),
        }
    }

    /// The other players, clockwise.
    fn after(&self, seat: Holder) -> impl Iterator<Item = Holder> + use<> {
        let seats = self.strategies.len();
        (1..seats).map(move |step| (seat + step) % seats)
    }

    /// The rules and the passes; each card shown that `was_seen`; and, if wanted, that the others were.
    fn facts(&self, was_seen: impl Fn(Holder, Holder) -> bool, heeds_unseen: bool) -> Vec<Fact> {
        let mut facts = self.setup.rules();
        for &Question { asker, cards, answer } in &self.questions {
            let passers = self
                .after(asker)
                .take_while(|&seat| answer.is_none_or(|(shower, _)| seat != shower));
            facts.extend(passers.map(|seat| Fact::none(seat, cards)));
            facts.extend(answer.and_then(|(shower, card)| match was_seen(asker, shower) {
                true => Some(Fact::all(shower, Cards::only(card))),
                false => heeds_unseen.then(|| Fact::some(shower, cards)),
            }));
        }
        facts
    }

    fn notes(&self, seat: Holder) -> Result<Grid> {
        let is_pencil = self.strategies[seat] == Strategy::Pencil;
        let facts = [
            vec![Fact::all(seat, self.hands[seat])],
            self.facts(|asker, _| asker == seat, !is_pencil),
        ]
        .concat();
        let pencil =
            || {
                Marks::by_pencil(self.hands.len(), self.setup.deck.cards(), &facts)
                    .map(|marks| Grid { marks, odds: None, limit: None })
            };
        let grid = if is_pencil { pencil() } else { Grid::counted(&self.setup, &facts, self.cx)? };
        // No mark may rule out the deal itself.
        grid.filter(|grid| {
            self.hands
                .iter()
                .zip(&grid.marks.0)
                .all(|(&hand, &allowed)| (hand - allowed).is_empty())
        })
        .ok_or_else(at_odds)
    }

    /// The winner, and the round.
    fn play(&mut self) -> Result<(Holder, usize)> {
        let seats = self.strategies.len();
        loop {
            let (seat, round) =
                ((self.first + self.questions.len()) % seats, 1 + self.questions.len() / seats);
            let notes = self.notes(seat)?;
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
        let (deck, suspect) = (&self.setup.deck, notes.marks.0[self.setup.envelope()]);
        let cards = match self.strategies[asker] {
            Strategy::Advised => notes.question(&self.setup, asker, deck.cards(), deck.hidden()),
            _ => deck
                .sorts
                .iter()
                .filter_map(|sort| self.dice.pick((sort.cards & suspect).iter()))
                .collect(),
        };
        let shower = self.after(asker).find(|&seat| self.hands[seat].meets(cards));
        let card = match shower.map(|shower| (shower, self.hands[shower] & cards)) {
            Some((shower, matching)) if self.strategies[shower] == Strategy::Advised => {
                let facts = || self.facts(|to, by| (to, by) == (asker, shower), true);
                least_telling(&self.setup, shower, matching, facts, self.cx)?.map(|(card, _)| card)
            }
            other => other.and_then(|(_, matching)| self.dice.pick(matching.iter())),
        };
        self.questions.push(Question { asker, cards, answer: shower.zip(card) });
        Ok(())
    }

    fn log(&self, edition: Edition, winner: Holder) -> String {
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
                format!("{} shows {}", name(shower), list(Cards::only(card)))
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

impl fmt::Display for Selfplay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, won in round {:.1} on average",
            counted(self.games, "game"),
            self.mean_rounds
        )?;
        for (seat, (strategy, &wins)) in (1..).zip(self.strategies.iter().zip(&self.wins)) {
            let name = format!("{strategy:?}").to_lowercase();
            write!(
                f,
                "\nP{seat:<3}{name:8}{wins:7} {:5.1}%",
                100.0 * wins as f64 / self.games.max(1) as f64
            )?;
        }
        self.limit.iter().try_for_each(|limit| write!(f, "\nThis is incomplete: {limit}."))
    }
}

impl Report for Selfplay {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
