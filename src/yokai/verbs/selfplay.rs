//! `yokai selfplay`: machines play whole games, each on its own view.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::deal::DealOptions;
use super::score::Score;
use crate::error::Result;
use crate::report::{Report, counted};
use crate::sat::Context;
use crate::source::{Diagnostic, Source};
use crate::yokai::player::{Player, seated, take_action};
use crate::yokai::record::{Record, records};
use crate::yokai::rules::Setup;

const GAMES: u64 = 100;

/// The options of [`selfplay`]. With records, those that are given must agree with them.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SelfplayOptions {
    /// How many games to play. The default is 100, or all records of the file
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub games: Option<u64>,
    /// The number of the first game, so that a long series can be played in parts
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().first))]
    pub first: u32,
    /// Names the deals, and decides between equally good actions
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
    /// The number of players, 2 to 4. The default is 2
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub players: Option<usize>,
    /// The side of the starting square, 2 to 4. The default is 4
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub size: Option<usize>,
}

/// A series of games that are ready to be played, in any order and on any thread.
#[derive(Debug)]
pub struct Selfplay {
    first: u64,
    games: u64,
    seed: u64,
    starts: Starts,
}

#[derive(Debug)]
enum Starts {
    Dealt(Setup),
    Recorded(Vec<Record>),
}

/// One game of a series.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Played {
    /// Its number, from 0.
    pub game: u64,
    /// The referee's verdict on `record`.
    #[serde(flatten)]
    pub score: Score,
    /// The whole game, with its deal and pile.
    pub record: String,
}

/// Sets up seeded deals or, if there are `records`, their continuations.
pub fn selfplay(
    source: Option<&Source>,
    options: &SelfplayOptions,
    cx: &Context,
) -> Result<Selfplay> {
    if options.games == Some(0) {
        return Err(Diagnostic::new("there are no games to play")
            .with_hint("give `--games` 1 or more")
            .into());
    }
    let shape = Shape { players: options.players, size: options.size };
    let (first, seed) = (u64::from(options.first), options.seed);
    let Some(source) = source else {
        let starts = Starts::Dealt(shape.setup()?);
        return Ok(Selfplay { first, games: options.games.unwrap_or(GAMES), seed, starts });
    };
    let wanted = records(source, &cx.budget)
        .take(options.games.map_or(usize::MAX, |games| first.saturating_add(games) as usize));
    let starts: Vec<_> = wanted.map(|record| shape.playable(record?)).try_collect()?;
    match (starts.len() as u64).saturating_sub(first) {
        0 => Err(no_game(first, &starts).with_hint("games are numbered from 0").into()),
        games => Ok(Selfplay { first, games, seed, starts: Starts::Recorded(starts) }),
    }
}

fn no_game(game: u64, records: &[Record]) -> Diagnostic {
    Diagnostic::new(format!("there is no game {game} among {}", counted(records.len(), "record")))
}

/// What the options say about the table.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub players: Option<usize>,
    pub size: Option<usize>,
}

impl Shape {
    pub(super) fn setup(self) -> Result<Setup, Diagnostic> {
        let usual = DealOptions::default();
        Setup::standard(self.size.unwrap_or(usual.size), self.players.unwrap_or(usual.players))
    }

    /// The record, if it has this shape and machines can play on from it.
    pub(super) fn playable(self, record: Record) -> Result<Record> {
        let (players, size) = (record.game.setup.players(), record.game.setup.size.side());
        if self.players.is_some_and(|wanted| wanted != players)
            || self.size.is_some_and(|wanted| wanted != size)
        {
            let message = format!("this record is a game of size {size} for {players} players");
            return Err(record
                .error_at_start(message, "leave out `--players` and `--size`")
                .into());
        }
        if record.deal.is_none() || record.pile.is_none() {
            let message = "to play on, this record needs its deal and its pile";
            return Err(record
                .error_at_start(message, "add the headers `deal` and `pile`, or `seed`")
                .into());
        }
        if record.shown && record.game.to_act().is_some() {
            return Err(record
                .error_at_end("the cards have been shown", "delete this line to play on")
                .into());
        }
        Ok(record)
    }
}

impl Selfplay {
    /// The number of the first game.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// How many games there are.
    pub fn games(&self) -> u64 {
        self.games
    }

    /// Plays game number `game`, with one of `players` in each seat, or a single one in all.
    pub fn play(&self, game: u64, players: &mut [impl Player], cx: &Context) -> Result<Played> {
        let mut record = match &self.starts {
            Starts::Dealt(setup) => Record::dealt(setup.clone(), self.seed, game),
            Starts::Recorded(records) => {
                records.get(game as usize).cloned().ok_or_else(|| no_game(game, records))?
            }
        };
        while let Some(seat) = record.game.to_act() {
            cx.budget.check()?;
            let player = seated(players, seat.0, record.game.setup.players())?;
            take_action(&mut record, seat, player, game, self.seed, cx)?;
        }
        // What is scored is the text that is printed, replayed from its first line.
        let record = record.written_in_full();
        let replayed = Record::read(&Source::new(format!("<game {game}>"), &*record), &cx.budget)?;
        Ok(Played { game, score: Score::of(&replayed)?, record })
    }
}

impl fmt::Display for Played {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "game {}: {}", self.game, self.score.line())
    }
}

impl Report for Played {}

/// The totals of a series. Losses score 0.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// How many games were played.
    pub games: u64,
    /// How many were won.
    pub wins: u64,
    /// The share that was won.
    pub win_rate: f64,
    /// The mean of the scores.
    pub mean_score: f64,
    /// Their standard deviation, dividing by the number of games.
    pub score_sd: f64,
    #[serde(skip)]
    points: i64,
    #[serde(skip)]
    squares: i64,
}

impl Summary {
    /// Counts one more game.
    pub fn add(&mut self, score: &Score) {
        self.games += 1;
        self.wins += u64::from(score.won);
        self.points += i64::from(score.score);
        self.squares += i64::from(score.score).pow(2);
        let games = self.games as f64;
        self.win_rate = self.wins as f64 / games;
        self.mean_score = self.points as f64 / games;
        self.score_sd = (self.squares as f64 / games - self.mean_score.powi(2)).max(0.0).sqrt();
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { wins, mean_score, score_sd, .. } = self;
        let (games, rate) = (counted(self.games, "game"), 100.0 * self.win_rate);
        write!(
            f,
            "{wins} of {games} won ({rate:.1}%), mean score {mean_score:.2} (s.d. {score_sd:.2})"
        )
    }
}

impl Report for Summary {}
