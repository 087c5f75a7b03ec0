//! The options that select a variant of the game on a graph.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

use crate::error::{Diagnostic, misuse};
use crate::source::deserialize_word;
use crate::util::text::{counted, quoted};

/// The largest number of cops. With more, a table would fit in memory only for the smallest graphs.
pub(super) const MAX_COPS: usize = 1000;

/// How the cops move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Moves {
    /// Each cop follows an edge, or stays
    #[default]
    All,
    /// At most one cop moves in a round
    Lazy,
    /// In pairs that stay on one vertex or on adjacent ones. Pairs are counted, not cops
    Tandem,
    /// One cop announces any vertex and lifts off, the robber runs any distance, and then she lands
    Helicopter,
}

/// How the robber moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Robber {
    /// Optimally, to avoid or delay capture
    #[default]
    Smart,
    /// To a random neighbour
    Drunk,
    /// To a random neighbour or his own vertex, each with the same probability
    Drift,
}

/// How the robber's first vertex is determined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RobberStart {
    /// He chooses it, after the cops are placed
    Chosen,
    /// Uniformly at random among all vertices, including the cops'
    Random,
}

/// How many edges a smart robber can follow in one move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Speed {
    /// At most this number, which is at least 1.
    Edges(usize),
    /// Any number.
    Unbounded,
}

/// How many cops there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cops {
    /// This number, from 1 to 1,000.
    Count(usize),
    /// The graph's cop number.
    Enough,
}

/// The rules of a game on a graph. A field that is `None` takes its default.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "On a graph"))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// How many cops, or `enough` for the graph's cop number. The default is 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "K|enough", allow_negative_numbers = true))]
    pub cops: Option<Cops>,
    /// How the cops move. The default is all
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub moves: Option<Moves>,
    /// How many edges a smart robber can follow, or `inf`. He cannot pass a cop. The default is 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "S|inf", allow_negative_numbers = true))]
    pub speed: Option<Speed>,
    /// How the robber moves. The default is smart
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub robber: Option<Robber>,
    /// The probability of catching a robber on a cop's vertex: one value, or one per vertex with
    /// commas
    #[cfg_attr(feature = "cli", arg(long, value_name = "P", allow_hyphen_values = true))]
    pub detect: Option<String>,
    /// How the robber starts. The default is chosen for a smart robber, and otherwise random
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub robber_start: Option<RobberStart>,
    /// Start here, with the cops to move: the robber's vertex and then the cops', or a game file's
    /// state
    #[cfg_attr(feature = "cli", arg(long, value_name = "R,C1,..", allow_hyphen_values = true))]
    pub start: Option<String>,
}

pub(super) fn check_count(cops: usize) -> Result<usize, Diagnostic> {
    if (1..=MAX_COPS).contains(&cops) {
        Ok(cops)
    } else {
        Err(misuse(format!("there cannot be {cops} cops"), "give `--cops` from 1 to 1,000"))
    }
}

impl Speed {
    /// The most edges that the robber can follow in one move, or `usize::MAX` for any number. It is
    /// an error if the speed conflicts with how the cops move.
    pub(super) fn max_edges(speed: Option<Speed>, moves: Moves) -> Result<usize, Diagnostic> {
        match (speed.unwrap_or(Speed::Edges(1)), moves) {
            (Speed::Edges(0), _) => {
                Err(misuse("the robber cannot have the speed 0", "give `--speed` from 1, or `inf`"))
            }
            // Against helicopters the default speed stands for any distance.
            (Speed::Edges(1), Moves::Helicopter) => Ok(usize::MAX),
            (_, Moves::Helicopter) => Err(misuse(
                "`--speed` and `--moves helicopter` exclude each other",
                "against helicopters he runs any distance anyway",
            )),
            (Speed::Edges(edges), _) => Ok(edges),
            (Speed::Unbounded, _) => Ok(usize::MAX),
        }
    }
}

impl FromStr for Speed {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Speed, Diagnostic> {
        let speed =
            if text == "inf" { Ok(Speed::Unbounded) } else { text.parse().map(Speed::Edges) };
        speed.map_err(|_| {
            misuse(
                format!("{} is no speed", quoted(text)),
                "give a number of edges from 1, or `inf`",
            )
        })
    }
}

impl FromStr for Cops {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Cops, Diagnostic> {
        let cops = if text == "enough" { Ok(Cops::Enough) } else { text.parse().map(Cops::Count) };
        cops.map_err(|_| {
            misuse(
                format!("{} is no number of cops", quoted(text)),
                "give a number from 1, or `enough`",
            )
        })
    }
}

impl<'de> Deserialize<'de> for Speed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Speed, D::Error> {
        deserialize_word(deserializer)
    }
}

impl<'de> Deserialize<'de> for Cops {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Cops, D::Error> {
        deserialize_word(deserializer)
    }
}

impl Moves {
    /// Describes `count` cops of this kind, as in `2 lazy cops`.
    pub(super) fn counted(self, count: usize) -> impl fmt::Display {
        counted(
            count,
            match self {
                Moves::All => "cop",
                Moves::Lazy => "lazy cop",
                Moves::Tandem => "tandem",
                Moves::Helicopter => "helicopter",
            },
        )
    }
}
