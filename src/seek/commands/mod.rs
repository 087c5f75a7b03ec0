//! The commands of `seek`, one in each file, and the choice of engine that they share.

pub(super) mod check;
pub(super) mod crosscheck;
pub(super) mod reduce;
pub(super) mod solve;
pub(super) mod survey;

use std::fmt;

use serde::{Deserialize, Serialize};

/// The engine that decides a question. All engines give the same verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// Run search and sat in turns, until one answers
    #[default]
    Auto,
    /// Try the moves, with no solver: best for many rounds
    Search,
    /// Compile the moves to CNF: best for many seekers
    Sat,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Engine::Auto => "auto",
            Engine::Search => "search",
            Engine::Sat => "sat",
        })
    }
}

/// `true`, `false` or `unknown`.
fn truth(value: Option<bool>) -> &'static str {
    value.map_or("unknown", |value| if value { "true" } else { "false" })
}
