//! `yokai deal`: the deal (the colour of each card) and the pile of hints that a seed stands for.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::command::{Context, Report};
use crate::error::Result;
use crate::yokai::record::Record;
use crate::yokai::rules::Setup;

/// The options of [`deal`].
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DealOptions {
    /// The seed that determines the deal and the pile
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().seed))]
    pub seed: u64,
    /// The number of players, 2 to 4
    #[cfg_attr(feature = "cli", arg(long, value_name = "K", default_value_t = Self::default().players))]
    pub players: usize,
    /// The side of the starting square, 2 to 4
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().size))]
    pub size: usize,
}

impl Default for DealOptions {
    fn default() -> Self {
        DealOptions { seed: 0, players: 2, size: 4 }
    }
}

/// The answer of [`deal`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dealt {
    /// The headers of a record, with `deal` and `pile`.
    pub record: String,
}

/// Deals a game. A seed gives the same deal in every release.
pub fn deal(options: &DealOptions, cx: &Context) -> Result<Dealt> {
    cx.budget.check()?;
    let setup = Setup::standard(options.size, options.players)?;
    // A seed gives a series of games, and this is the first.
    Ok(Dealt { record: Record::dealt(setup, options.seed, 0).written_in_full() })
}

impl fmt::Display for Dealt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.record.trim_end())
    }
}

impl Report for Dealt {}
