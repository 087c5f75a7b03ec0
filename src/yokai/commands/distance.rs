//! `yokai distance`: with all cards face up, the fewest moves that group the colours.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::{Diagnostic, Error, Limit, Result};
use crate::sat::Encoding;
use crate::source::Source;
use crate::util::text::counted;
use crate::yokai::grouping::{self, Length};
use crate::yokai::picture::Picture;
use crate::yokai::record::Record;
use crate::yokai::rules::{Action, Move, Table};

const MOST_MOVES: usize = 12;

/// The options of [`distance`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DistanceOptions {
    /// The longest plan to look for, at most 12
    #[cfg_attr(feature = "cli", arg(long, value_name = "K", default_value_t = Self::default().max_moves))]
    pub max_moves: usize,
}

impl Default for DistanceOptions {
    fn default() -> Self {
        DistanceOptions { max_moves: 8 }
    }
}

/// The answer of [`distance`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Distance {
    /// The fewest moves. `None` if there is no plan within the bound, or if there is a `limit`.
    pub moves: Option<usize>,
    /// A plan of that many moves, replayed by the referee.
    #[serde(skip)]
    pub plan: Option<Vec<Move>>,
    /// The plan in the syntax of records. In JSON this is `plan`.
    #[serde(rename = "plan")]
    pub written: Option<Vec<String>>,
    /// No plan has fewer moves than this.
    pub at_least: usize,
    /// The limit on time or memory that stopped the search, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    #[serde(skip)]
    picture: Picture,
}

/// The fewest legal moves that group the colours from where the record stops. Locks stay as they
/// are; rounds and hints are ignored.
pub fn distance(record: &Source, options: &DistanceOptions, cx: &Context) -> Result<Distance> {
    Distance::of(&Record::read(record, &cx.budget)?, options.checked()?, cx)
}

/// A CNF that is satisfiable if and only if at most `max_moves` moves group the colours.
pub fn encode_distance(
    record: &Source,
    options: &DistanceOptions,
    cx: &Context,
) -> Result<Encoding> {
    let (length, record) = (Length::AtMost(options.checked()?), Record::read(record, &cx.budget)?);
    grouping::dimacs(&record.game.table, &record.known_deal("distance")?.families(), length, cx)
}

impl DistanceOptions {
    fn checked(&self) -> Result<usize, Diagnostic> {
        if self.max_moves > MOST_MOVES {
            let message = format!("`--max-moves` is at most {MOST_MOVES}");
            return Err(Diagnostic::new(message).with_hint("a fresh deal seldom needs more than 7"));
        }
        Ok(self.max_moves)
    }
}

impl Distance {
    /// Tries plans of 0, 1, … `most` moves, and stops at the first length that has one.
    pub(crate) fn of(record: &Record, most: usize, cx: &Context) -> Result<Distance> {
        let (deal, table) = (record.known_deal("distance")?, &record.game.table);
        let families = deal.families();
        let mut tried = 0;
        let (plan, limit) = loop {
            cx.budget.progress("moves deep", tried as u64);
            match grouping::find(table, &families, tried, cx) {
                Ok(None) if tried < most => tried += 1,
                Ok(found) => break (found, None),
                Err(Error::Limit(limit)) => break (None, Some(limit)),
                Err(error) => return Err(error),
            }
        };
        Ok(Distance {
            moves: plan.as_ref().map(Vec::len),
            // The last length tried is ruled out too, unless it has a plan or a limit cut it short.
            at_least: tried + usize::from(plan.is_none() && limit.is_none()),
            written: plan.as_ref().map(|plan| written(*table, plan)),
            plan,
            limit,
            picture: Picture::face_up(&record.game, record.colour_names(), deal),
        })
    }
}

/// The moves in the syntax of records, each relative to the table that it produces.
fn written(table: Table, plan: &[Move]) -> Vec<String> {
    let text = |table: &mut Table, &step| {
        *table = table.after(step);
        Some(Action::Move(step).written(table))
    };
    plan.iter().scan(table, text).collect()
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.picture.fmt(f)?;
        let least = counted(self.at_least, "move");
        match (&self.limit, self.written.as_deref()) {
            (Some(limit), _) => {
                write!(f, "\nThe distance is unknown, but at least {least}: {limit}.")
            }
            (_, None) => write!(
                f,
                "\nThe colours cannot be grouped within {}.",
                counted(self.at_least - 1, "move")
            ),
            (_, Some([])) => write!(f, "\nThe colours are grouped."),
            (_, Some(plan)) => {
                write!(f, "\nGrouping the colours takes {least}:\n  {}", plan.join("\n  "))
            }
        }
    }
}

impl Report for Distance {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}
