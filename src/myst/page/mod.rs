//! The data that the web page `/clue` needs in addition to the commands' reports: a log's set-up,
//! its lines as they were parsed, and the steps by which a mark follows.

mod steps;

use std::collections::HashMap;

use serde::Serialize;

use super::facts::Cards;
use super::log::{Entry, Log, Reader, Reply};
use super::setup::Deck;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
#[cfg(test)]
pub(crate) use steps::Steps;
pub(crate) use steps::steps;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Sort {
    name: String,
    hidden: usize,
    cards: Vec<String>,
}

fn sorts(deck: &Deck) -> Vec<Sort> {
    deck.sorts
        .iter()
        .map(|sort| Sort {
            name: sort.name.clone(),
            hidden: sort.hidden,
            cards: deck.named(sort.cards),
        })
        .collect()
}

/// A deck and its players.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Dealing {
    sorts: Vec<Sort>,
    players: Vec<String>,
    /// The size of each hand. From [`deck`], these are the sizes that result if all cards outside
    /// the envelope are dealt in turn.
    hands: Vec<usize>,
}

/// Reads a log that may stop after `players`.
pub(crate) fn deck(start: &Source, cx: &Context) -> Result<Dealing> {
    let (deck, players) = Reader::of(start, cx)?.deck_and_players()?;
    let dealt = deck.names.len() - deck.hidden();
    let hands = (0..players.len()).map(|seat| (seat..dealt).step_by(players.len()).len()).collect();
    Ok(Dealing { sorts: sorts(&deck), players: players.iter().map(String::from).collect(), hands })
}

/// A whole log, as the page shows it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Log"))]
pub(crate) struct Game {
    #[serde(flatten)]
    dealing: Dealing,
    /// The player who keeps the notebook, if the log names one. `hand` has her cards.
    me: Option<String>,
    hand: Vec<String>,
    face_up: Vec<String>,
    /// The lines of the set-up that follow the deck: `players`, `me` and `faceup`.
    setup_lines: Vec<usize>,
    /// Who has accused rightly.
    winner: Option<String>,
    /// Whether a question names one card of each sort.
    asks_by_sort: bool,
    turns: Vec<Turn>,
    /// The player who asks next, if turns go in seat order and skip those who accused wrongly.
    due: String,
    /// The line of a question that waits for its answer.
    pending: Option<usize>,
}

/// A line of play, or a `me` or `faceup` line of the set-up.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Turn {
    line: usize,
    text: String,
    /// The line's facts, in English.
    words: String,
    is_setup: bool,
    /// For a question or an accusation, its player and its cards.
    player: Option<String>,
    cards: Vec<String>,
    /// For an accusation, whether it was right.
    is_right: Option<bool>,
    /// For a question, its answers, and whether everybody after them passed.
    answers: Vec<Answer>,
    rest_passed: bool,
}

/// A player who showed a card, or was not asked.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Answer {
    player: String,
    was_skipped: bool,
    card: Option<String>,
}

pub(crate) fn game(source: &Source, cx: &Context) -> Result<Game> {
    let log = Log::read(source, cx)?;
    let (deck, players) = (&log.setup.deck, &log.setup.players);
    let texts: HashMap<_, _> =
        source.lines().map(|line| (line.number, line.span().text().to_owned())).collect();
    let answer = |reply: &Reply| {
        let (player, was_skipped, card) = match *reply {
            Reply::Shows(player, card) => (player, false, card),
            Reply::Skipped(player) => (player, true, Cards::NONE),
            Reply::Nobody => return None,
        };
        Some(Answer {
            player: players.get(player).into(),
            was_skipped,
            card: deck.named(card).pop(),
        })
    };
    let is_right = |entry: &Entry| entry.is_accusation.then_some(entry.out.is_none());
    let winner = log.entries.iter().find(|it| is_right(it) == Some(true)).and_then(|it| it.turn);
    let dealing = source.lines().skip_while(|line| !line.clone().eat("players"));
    let turn = |entry: &Entry| Turn {
        is_right: is_right(entry),
        answers: entry.replies.iter().filter_map(answer).collect(),
        rest_passed: matches!(entry.replies.last(), Some(Reply::Nobody)),
        line: entry.line,
        text: texts[&entry.line].clone(),
        words: log.in_words(entry.line),
        is_setup: entry.line <= log.setup_ends,
        player: entry.turn.map(|(player, _)| players.get(player).into()),
        cards: deck.named(entry.turn.map_or(Cards::NONE, |(_, cards)| cards)),
    };
    let first =
        log.entries.iter().rev().find_map(|entry| entry.turn).map_or(0, |(last, _)| last + 1);
    let mut round = (first..first + players.len()).map(|seat| seat % players.len());
    let due =
        round.find(|&seat| log.entries.iter().all(|entry| entry.out != Some(seat))).unwrap_or(0);
    let face_up =
        log.entries.iter().flat_map(Entry::facts).filter(|it| it.holder == log.setup.table());
    Ok(Game {
        dealing: Dealing {
            sorts: sorts(deck),
            players: players.iter().map(String::from).collect(),
            hands: log.setup.hands.clone(),
        },
        me: log.me.map(|(me, _)| players.get(me).into()),
        hand: deck.named(log.me.map_or(Cards::NONE, |(_, hand)| hand)),
        face_up: deck.named(face_up.map(|fact| fact.cards).collect()),
        setup_lines: dealing
            .enumerate()
            .take_while(|(index, it)| *index == 0 || it.number <= log.setup_ends)
            .map(|it| it.1.number)
            .collect(),
        winner: winner.map(|(player, _)| players.get(player).into()),
        asks_by_sort: deck.asks_by_sort(),
        turns: log.entries.iter().map(turn).collect(),
        due: players.get(due).into(),
        pending: log.pending.as_ref().map(|pending| pending.span.line()),
    })
}
