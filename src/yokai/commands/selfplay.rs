//! `yokai selfplay`: machines play whole games, each on its own view.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::score::Score;
use super::wanted::WantedSetup;
use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Result};
use crate::source::Source;
use crate::util::text::counted;
use crate::yokai::base::Files;
use crate::yokai::player::{GameContext, Player, check_seats, take_action};
use crate::yokai::record::{Record, records};
use crate::yokai::rules::{Seat, Setup};

/// The default number of games from seeded deals.
const GAMES: u64 = 100;

/// The options of [`selfplay`]. When records are played out, `players` and `size` must agree with
/// the records if they are given.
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
    pub first: u64,
    /// The seed for the deals and for breaking ties
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
    /// The number of players, 2 to 4. The default is 2
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub players: Option<usize>,
    /// The side of the starting square, 2 to 4. The default is 4
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub size: Option<usize>,
    /// Set the global $NAME to an expression, in each seat's `.ken` file that mentions it
    #[cfg_attr(feature = "cli", arg(short = 'D', long, value_name = "NAME=VALUE"))]
    pub define: Vec<String>,
}

/// A series of games that are ready to be played, in any order and on any thread.
#[derive(Debug)]
pub struct Series {
    games: Range<u64>,
    seed: u64,
    define: Vec<String>,
    starts: Starts,
}

/// Where the games of a series start: from seeded deals, or where some records stop.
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
    /// The score of `record`, except that a `failed` game is always lost.
    #[serde(flatten)]
    pub score: Score,
    /// The error message, if the facts of a player's file became inconsistent. The game stopped
    /// there, and counts as lost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failed: Option<String>,
    /// The [name](Player::name) of the player in each seat.
    pub styles: Vec<String>,
    /// The seed of the series.
    pub seed: u64,
    /// The `NAME=VALUE` of each global that the series sets.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub define: Vec<String>,
    /// For each round, the first of its player's goals that the round met. It is `None` if the round
    /// met none, or was in the record from which the game started.
    pub goals: Vec<Option<String>>,
    /// The whole game, with its deal and pile.
    pub record: String,
}

/// Sets up a series of games: from seeded deals or, given a `source`, from the positions at which
/// its records stop.
pub fn selfplay(
    source: Option<&Source>,
    options: &SelfplayOptions,
    cx: &Context,
) -> Result<Series> {
    if options.games == Some(0) {
        return Err(Diagnostic::new("there are no games to play")
            .with_hint("give `--games` 1 or more")
            .into());
    }
    let (first, seed, define) = (options.first, options.seed, options.define.clone());
    let Some(end) = first.checked_add(options.games.unwrap_or(GAMES)) else {
        let hint = "give a smaller `--first` or `--games`";
        return Err(Diagnostic::new("games are numbered below 2^64").with_hint(hint).into());
    };
    let wanted = WantedSetup { players: options.players, size: options.size };
    let Some(source) = source else {
        let starts = Starts::Dealt(wanted.setup()?);
        return Ok(Series { games: first..end, seed, define, starts });
    };
    // Without `--games`, all records from `first` on are played.
    let end = options.games.is_some().then_some(end);
    let chosen = records(source, &cx.budget).take(end.map_or(usize::MAX, |end| end as usize));
    let starts: Vec<_> = chosen.map(|record| wanted.playable(record?)).try_collect()?;
    // `last` is the highest game number that the options name, and it must have a record.
    let (last, count) = (end.map_or(first, |end| end - 1), starts.len() as u64);
    if last >= count {
        return Err(no_game(last, &starts).with_hint("games are numbered from 0").into());
    }
    Ok(Series { games: first..count, seed, define, starts: Starts::Recorded(starts) })
}

fn no_game(game: u64, records: &[Record]) -> Diagnostic {
    Diagnostic::new(format!("there is no game {game} among {}", counted(records.len(), "record")))
}

impl Series {
    /// The numbers of the games.
    pub fn games(&self) -> Range<u64> {
        self.games.clone()
    }

    pub(super) fn define(&self) -> &[String] {
        &self.define
    }

    /// Plays game number `game`. `players` has one player for each seat, or a single one for all.
    pub fn play(&self, game: u64, players: &mut [impl Player], cx: &Context) -> Result<Played> {
        let (record, context) = self.start(game)?;
        let (start, seats, count) =
            (record.game.rounds, record.game.setup.players(), players.len());
        check_seats(count, seats)?;
        let mut players = players.iter_mut().map(|it| it as &mut dyn Player).collect_vec();
        let played = self.play_out(record, &context, &mut players, |seat| seat.0 % count, cx)?;
        // An unused `-D` can be detected only after every player has had a round, and so has parsed
        // its file.
        if played.failed.is_none() && played.score.rounds >= start + seats {
            context.caches.files.check_defines()?;
        }
        Ok(played)
    }

    /// Plays a game with `first` in the first seat, and `partner` in all the others.
    pub(super) fn play_beside(
        &self,
        game: u64,
        first: &mut dyn Player,
        partner: &mut dyn Player,
        cx: &Context,
    ) -> Result<Played> {
        let (record, context) = self.start(game)?;
        self.play_out(record, &context, &mut [first, partner], |seat| seat.0.min(1), cx)
    }

    fn start(&self, game: u64) -> Result<(Record, GameContext)> {
        let record = match &self.starts {
            Starts::Dealt(setup) => Record::dealt(setup.clone(), self.seed, game),
            Starts::Recorded(records) => {
                records.get(game as usize).cloned().ok_or_else(|| no_game(game, records))?
            }
        };
        let caches = Rc::new(Files::for_game(&self.define)?.into());
        Ok((record, GameContext { number: game, seed: self.seed, caches }))
    }

    /// `index_of` says which of the `players` takes a seat.
    fn play_out(
        &self,
        mut record: Record,
        context: &GameContext,
        players: &mut [&mut dyn Player],
        index_of: impl Fn(Seat) -> usize,
        cx: &Context,
    ) -> Result<Played> {
        let (game, mut goals, mut failed) = (context.number, Vec::new(), None);
        while let Some(seat) = record.game.to_act().filter(|_| failed.is_none()) {
            cx.budget.check()?;
            let round = record.game.round();
            match take_action(&mut record, seat, players[index_of(seat)], context, cx) {
                // Inconsistent facts may be peculiar to this game, so they do not stop the series.
                Err(Error::Input(clash)) if clash.is_clash() => {
                    failed = Some(clash.message().into())
                }
                // A round's goal is the one that stands at its last action.
                goal => {
                    goals.resize(round - 1, None);
                    goals.push(goal?);
                }
            }
        }
        // `end` begins no round.
        goals.resize(record.game.rounds, None);
        let styles = record.game.setup.seats().map(|seat| players[index_of(seat)].name()).collect();
        // Score the printed record by replaying it, so that the text and the score must agree.
        let record = record.written_in_full();
        let replayed = Record::read(&Source::new(format!("<game {game}>"), &*record), &cx.budget)?;
        let score = Score::of(&replayed)?.unless_failed(failed.is_some());
        let (seed, define) = (self.seed, self.define.clone());
        Ok(Played { game, score, failed, styles, seed, define, goals, record })
    }
}

impl fmt::Display for Played {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Played { game, score, .. } = self;
        match &self.failed {
            Some(clash) => {
                write!(
                    f,
                    "game {game}: failed after {}, since {clash}",
                    counted(score.rounds, "round")
                )
            }
            None => write!(f, "game {game}: {}", score.line()),
        }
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
    /// How many stopped because a player's facts were inconsistent. They count as lost.
    pub failed: u64,
    /// The proportion of games that were won.
    pub win_rate: f64,
    /// The mean of the scores.
    pub mean_score: f64,
    /// The standard deviation of the scores, dividing by the number of games.
    pub score_sd: f64,
    /// The sum of the scores.
    #[serde(skip)]
    points: i64,
    /// The sum of their squares.
    #[serde(skip)]
    squares: i64,
}

impl Summary {
    /// Counts one more game of a series, which may have failed.
    pub fn add_played(&mut self, played: &Played) {
        self.failed += u64::from(played.failed.is_some());
        self.add(&played.score);
    }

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
        )?;
        if self.failed > 0 { write!(f, "; {} failed", self.failed) } else { Ok(()) }
    }
}

impl Report for Summary {}
