//! The data that the web page `/clue` needs in addition to the commands' reports: a log's set-up,
//! and its lines as they were parsed.

use std::collections::HashMap;

use serde::Serialize;

use super::facts::Cards;
use super::log::{Entry, Log, Reader};
use super::setup::Deck;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;

#[derive(Serialize)]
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
pub(crate) struct Game {
    #[serde(flatten)]
    dealing: Dealing,
    /// The player who keeps the notebook, if the log names one. `hand` has her cards.
    me: Option<String>,
    hand: Vec<String>,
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
struct Turn {
    line: usize,
    text: String,
    /// The line's facts, in English.
    words: String,
    is_setup: bool,
    /// For a question or an accusation, its player and its cards.
    player: Option<String>,
    cards: Vec<String>,
}

pub(crate) fn game(source: &Source, cx: &Context) -> Result<Game> {
    let log = Log::read(source, cx)?;
    let (deck, players) = (&log.setup.deck, &log.setup.players);
    let texts: HashMap<_, _> =
        source.lines().map(|line| (line.number, line.span().text().to_owned())).collect();
    let turn = |entry: &Entry| Turn {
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
    Ok(Game {
        dealing: Dealing {
            sorts: sorts(deck),
            players: players.iter().map(String::from).collect(),
            hands: log.setup.hands.clone(),
        },
        me: log.me.map(|(me, _)| players.get(me).into()),
        hand: deck.named(log.me.map_or(Cards::NONE, |(_, hand)| hand)),
        asks_by_sort: deck.asks_by_sort(),
        turns: log.entries.iter().map(turn).collect(),
        due: players.get(due).into(),
        pending: log.pending.as_ref().map(|pending| pending.span.line()),
    })
}
