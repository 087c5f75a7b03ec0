//! The range of sight, which is the same for all players.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use crate::error::Diagnostic;
use crate::source::deserialize_word;
use crate::util::text::quoted;

/// How far a player sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sight {
    /// One's own vertex, and those reachable from it by at most this many edges.
    Edges(u32),
    /// Every vertex.
    All,
}

impl FromStr for Sight {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Sight, Diagnostic> {
        let sight = if text.eq_ignore_ascii_case("all") {
            Ok(Sight::All)
        } else {
            text.parse().map(Sight::Edges)
        };
        sight.map_err(|_| {
            Diagnostic::new(format!("{} is no sight", quoted(text)))
                .with_hint("give a number of edges, from 0, or `all`")
        })
    }
}

impl<'de> Deserialize<'de> for Sight {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Sight, D::Error> {
        deserialize_word(deserializer)
    }
}

impl fmt::Display for Sight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sight::Edges(edges) => edges.fmt(f),
            Sight::All => f.write_str("all"),
        }
    }
}
