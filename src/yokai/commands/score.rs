//! `yokai score`: replays whole records, and reports whether each game is won, and its score.
//!
//! A game is over when a player takes the action `end`, or when every hint marks a card. A win
//! scores for each hint, according to whether it marks a card, lies face up, or is still in the
//! pile. The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::Result;
use crate::source::Source;
use crate::util::text::counted;
use crate::yokai::picture::Picture;
use crate::yokai::record::{Record, records};

/// The options of [`score`]. There are none so far.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ScoreOptions {}

/// The result of one game. For an unfinished game, `won` and `score` are those of a game that ended
/// now.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Score {
    /// Whether the game is over.
    pub finished: bool,
    /// Whether each colour's cards are connected.
    pub won: bool,
    /// True marks − false marks + 2 × face-up hints + 5 × hints in the pile; 0 for a loss.
    pub score: i32,
    /// The number of rounds begun. Ending the game (`end`) and missing a turn (`skip`) do not count
    /// as rounds.
    pub rounds: usize,
    /// The number of marks whose hint includes the card's colour.
    pub true_marks: usize,
    /// The number of marks whose hint does not include the card's colour.
    pub false_marks: usize,
    /// Hints that were revealed and not used.
    pub face_up: usize,
    /// Hints that were never revealed.
    pub in_pile: usize,
    #[serde(skip)]
    picture: Picture,
}

/// Replays and scores each record of a file. A record must give the colours of all cards, by a line
/// `deal`, `seed` or `shown`.
pub fn score(
    source: &Source,
    _: &ScoreOptions,
    cx: &Context,
) -> impl Iterator<Item = Result<Score>> + use<> {
    records(source, &cx.budget).map(|record| Score::of(&record?))
}

impl Score {
    pub(crate) fn of(record: &Record) -> Result<Score> {
        let (game, deal) = (&record.game, record.known_deal("score")?);
        let true_marks =
            game.marks.iter().filter(|&&(card, hint)| hint.contains(deal.colour(card))).count();
        let (false_marks, face_up, in_pile) =
            (game.marks.len() - true_marks, game.face_up.len(), game.in_pile());
        // A false mark loses a point in place of gaining one.
        let points = game.points() as i32 - 2 * false_marks as i32;
        let won = deal.is_grouped(&game.table);
        Ok(Score {
            finished: game.to_act().is_none(),
            won,
            score: if won { points } else { 0 },
            rounds: game.rounds,
            true_marks,
            false_marks,
            face_up,
            in_pile,
            picture: Picture::face_up(game, record.colour_names(), deal),
        })
    }

    /// A game that `failed`, since a player's facts were inconsistent, is lost whatever its table.
    pub(super) fn unless_failed(self, failed: bool) -> Score {
        if failed { Score { won: false, score: 0, ..self } } else { self }
    }

    /// The result in one line.
    pub(super) fn line(&self) -> String {
        let Score { score, false_marks, face_up, in_pile, .. } = self;
        let (rounds, marks) =
            (counted(self.rounds, "round"), counted(self.true_marks, "true mark"));
        let result = match (self.finished, self.won) {
            (true, true) => format!("won after {rounds}, score {score}"),
            (true, false) => format!("lost after {rounds}, score 0"),
            (false, true) => format!("unfinished after {rounds}; `end` would win, score {score}"),
            (false, false) => format!("unfinished after {rounds}; `end` would lose"),
        };
        format!("{result} ({marks}, {false_marks} false, {face_up} face up, {in_pile} in the pile)")
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.picture.fmt(f)?;
        write!(f, "\nThe game is {}.", self.line())
    }
}

impl Report for Score {}
