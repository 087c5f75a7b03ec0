//! Collects the games of an experiment, and sums them up for each pairing.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::statistics::{mean_and_interval, proportion_interval};
use super::{Setting, Trial};
use crate::budget::Budget;
use crate::command::Context;
use crate::error::{Error, Result, misuse};
use crate::source::Source;
use crate::util::text::{counted, quoted};
use crate::yokai::Score;
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Seat};

/// The results of some games, by pairing. It prints as a table.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// In the order of their first games.
    pairings: IndexMap<Key, BTreeMap<Deal, Outcome>>,
    /// The size and the number of players, which all games share.
    setup: Option<(usize, usize)>,
    /// The `-D` options that all games share.
    define: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Key {
    style: String,
    partner: String,
    setting: Option<Setting>,
    /// The pairing's index in its experiment, which keeps players of one name apart. It is 0 for
    /// games that are read from a file.
    index: usize,
}

/// The seed and the number of a game.
type Deal = (u64, u64);

#[derive(Clone, Debug, PartialEq)]
struct Outcome {
    won: bool,
    score: i32,
    failed: bool,
    /// The player who said `end`.
    ended_by: Option<Seat>,
    /// The goal of each round that met one, with the round's player.
    goals: Vec<(Seat, String)>,
}

/// What is needed of a game's line of JSON. The rest follows from the record.
#[derive(Deserialize)]
struct Line {
    game: u64,
    seed: u64,
    styles: Vec<String>,
    #[serde(default)]
    define: Vec<String>,
    failed: Option<String>,
    goals: Vec<Option<String>>,
    record: String,
    #[serde(flatten)]
    setting: Option<Setting>,
}

/// How one style did beside one partner. An interval is a 95% confidence interval, `[low, high]`; a
/// single game gives none.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Pairing {
    /// The value of the sweep, if there is one.
    #[serde(flatten)]
    pub setting: Option<Setting>,
    /// The player in the first seat.
    pub style: String,
    /// The player in the other seats.
    pub partner: String,
    /// How many games they played.
    pub games: usize,
    /// The proportion that they won.
    pub win_rate: f64,
    /// Wilson's interval for that proportion.
    pub win_interval: [f64; 2],
    /// The mean score. A loss scores 0.
    pub mean: f64,
    /// Student's interval for that mean.
    pub interval: Option<[f64; 2]>,
    /// The mean, over the deals, of the score less that of the first style beside the same partner.
    pub difference: f64,
    /// Student's interval for that mean.
    pub difference_interval: Option<[f64; 2]>,
    /// Whether that interval excludes 0.
    pub significant: bool,
    /// Whether this is the first style, with which the others are compared.
    #[serde(skip)]
    pub(super) is_baseline: bool,
    /// In how many games the style said `end`.
    pub ended_early: usize,
    /// How many of those were won.
    pub ended_rightly: usize,
    /// For each goal, the number of the style's rounds that met it and no better one.
    pub goals: BTreeMap<String, usize>,
    /// As `ended_early`, for the partner.
    pub partner_ended_early: usize,
    /// As `ended_rightly`, for the partner.
    pub partner_ended_rightly: usize,
    /// As `goals`, for the partner.
    pub partner_goals: BTreeMap<String, usize>,
    /// How many games stopped because a player's facts were inconsistent. They count as lost.
    pub failed: usize,
}

impl Comparison {
    /// Adds a game. Those of the first style must come first, as they do in an experiment.
    pub fn add(&mut self, Trial { played, setting, pairing }: &Trial) -> Result<()> {
        let played = played.clone();
        let line = Line {
            game: played.game,
            seed: played.seed,
            styles: played.styles,
            define: played.define,
            failed: played.failed,
            goals: played.goals,
            record: played.record,
            setting: setting.clone(),
        };
        self.insert(line, *pairing, &Budget::default())
    }

    /// Adds the games in the JSON output of `selfplay`, or of `compare --raw`. Each record is scored
    /// again. A game that has been added before counts once.
    pub fn read(&mut self, source: &Source, cx: &Context) -> Result<()> {
        let hint = "give the output of `selfplay --json` or of `compare --raw --json`";
        for span in source.filled_lines() {
            cx.budget.check()?;
            let unreadable = |error| span.error(format!("this line is not a game: {error}"), hint);
            let value: serde_json::Value = serde_json::from_str(span.text()).map_err(unreadable)?;
            if value.get("summary").is_none() && value.get("limit").is_none() {
                let line = Line::deserialize(value).map_err(unreadable)?;
                self.insert(line, 0, &cx.budget).map_err(|error| match error {
                    Error::Input(error) => {
                        span.error(error.message(), error.hint().unwrap_or(hint)).into()
                    }
                    other => other,
                })?;
            }
        }
        Ok(())
    }

    fn insert(&mut self, line: Line, index: usize, budget: &Budget) -> Result<()> {
        let Line { game, seed, styles, mut define, failed, goals, record, setting } = line;
        let record = Record::read(&Source::new(format!("<game {game}>"), record), budget)?;
        let outcome = Outcome::of(&record, failed.is_some(), goals)?;
        // The value of the sweep is the last of the definitions.
        setting.iter().for_each(|_| drop(define.pop()));
        let setup = (record.game.setup.size.side(), record.game.setup.players());
        let apart = "compare such games separately";
        if *self.setup.get_or_insert(setup) != setup {
            return Err(misuse(
                "this game differs from the first in its size or its players",
                apart,
            )
            .into());
        }
        if *self.define.get_or_insert_with(|| define.clone()) != define {
            return Err(misuse("this game differs from the first in its -D options", apart).into());
        }
        let (style, Ok(partner)) = (styles.first(), styles.iter().skip(1).all_equal_value()) else {
            let hint = "a pairing has one style in the first seat, and one in all the others";
            return Err(misuse("this game is not one of a style and a partner", hint).into());
        };
        let key = Key {
            style: style.cloned().unwrap_or_default(),
            partner: partner.clone(),
            setting,
            index,
        };
        let known = self.pairings.entry(key).or_default().entry((seed, game));
        if *known.or_insert_with(|| outcome.clone()) != outcome {
            let message =
                format!("game {game} of seed {seed} has already been given, with another result");
            return Err(
                misuse(message, "merge only runs of the same files and the same release").into()
            );
        }
        Ok(())
    }

    /// Checks that there are games, and that each pairing has the same deals as its first style.
    pub fn check_paired(&self) -> Result<()> {
        if self.pairings.is_empty() {
            return Err(misuse(
                "there are no games to compare",
                "give the output of `selfplay --json`",
            )
            .into());
        }
        for (key, games) in &self.pairings {
            let (first, expected) = self.baseline(key);
            let missing = |a: &BTreeMap<Deal, _>, b: &BTreeMap<Deal, _>| {
                a.keys().filter(|it| !b.contains_key(it)).count()
            };
            let unpaired = missing(games, expected) + missing(expected, games);
            if unpaired > 0 {
                let [style, first, partner] =
                    [&key.style, &first.style, &key.partner].map(|it| quoted(it));
                let deals = counted(unpaired, "deal");
                let message =
                    format!("beside {partner}, only one of {style} and {first} has played {deals}");
                return Err(misuse(
                    message,
                    "add the missing games, since styles are compared deal by deal",
                )
                .into());
            }
        }
        Ok(())
    }

    /// The first pairing with the same partner and the same value of the sweep.
    fn baseline(&self, key: &Key) -> (&Key, &BTreeMap<Deal, Outcome>) {
        let is_alike =
            |other: &Key| (&other.partner, &other.setting) == (&key.partner, &key.setting);
        self.pairings.iter().find(|(other, _)| is_alike(other)).expect("a pairing is like itself")
    }

    /// A row for each pairing, in the order of their first games.
    pub fn pairings(&self) -> Vec<Pairing> {
        self.pairings.iter().map(|(key, games)| self.pairing(key, games)).collect()
    }

    fn pairing(&self, key: &Key, games: &BTreeMap<Deal, Outcome>) -> Pairing {
        let (first, baseline) = self.baseline(key);
        let scores = games.values().map(|game| f64::from(game.score)).collect_vec();
        let paired =
            games.iter().filter_map(|(deal, game)| Some(game.score - baseline.get(deal)?.score));
        let (mean, interval) = mean_and_interval(&scores);
        let (difference, difference_interval) = match first == key {
            true => (0.0, Some([0.0; 2])),
            false => mean_and_interval(&paired.map(f64::from).collect_vec()),
        };
        let count =
            |wanted: &dyn Fn(&Outcome) -> bool| games.values().filter(|it| wanted(it)).count();
        // Each of these is for the style and then for the partner.
        let sides = [|seat: Seat| seat == Seat(0), |seat: Seat| seat != Seat(0)];
        let ended = sides.map(|side| count(&|game| game.ended_by.is_some_and(side)));
        let rightly = sides.map(|side| count(&|game| game.won && game.ended_by.is_some_and(side)));
        let [goals, partner_goals] = sides.map(|side| {
            let goals = games.values().flat_map(|game| &game.goals).filter(|(seat, _)| side(*seat));
            goals.map(|(_, goal)| goal.clone()).counts().into_iter().collect()
        });
        let wins = count(&|game| game.won);
        Pairing {
            setting: key.setting.clone(),
            style: key.style.clone(),
            partner: key.partner.clone(),
            games: games.len(),
            win_rate: wins as f64 / games.len() as f64,
            win_interval: proportion_interval(wins, games.len()),
            mean,
            interval,
            difference,
            difference_interval,
            significant: difference_interval.is_some_and(|[low, high]| low > 0.0 || high < 0.0),
            is_baseline: first == key,
            ended_early: ended[0],
            ended_rightly: rightly[0],
            goals,
            partner_ended_early: ended[1],
            partner_ended_rightly: rightly[1],
            partner_goals,
            failed: count(&|game| game.failed),
        }
    }

    /// The pairings in groups that share a partner and a value of the sweep.
    pub(super) fn groups(&self) -> Vec<Vec<Pairing>> {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for pairing in self.pairings() {
            groups
                .entry((pairing.partner.clone(), pairing.setting.clone()))
                .or_default()
                .push(pairing);
        }
        groups.into_values().collect()
    }
}

impl Outcome {
    fn of(record: &Record, failed: bool, goals: Vec<Option<String>>) -> Result<Outcome> {
        let (history, score) = (&record.game.history, Score::of(record)?.unless_failed(failed));
        let in_rounds = history.iter().filter(|step| step.action.phase().is_some());
        let players = in_rounds.dedup_by(|a, b| a.round == b.round).map(|step| step.seat);
        Ok(Outcome {
            won: score.won,
            score: score.score,
            failed,
            ended_by: history
                .last()
                .filter(|step| step.action == Action::End)
                .map(|step| step.seat),
            goals: players.zip(goals).filter_map(|(seat, goal)| Some((seat, goal?))).collect(),
        })
    }
}
