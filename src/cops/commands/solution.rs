//! What `cops solve` reports. Which keys its JSON has depends on what was asked.

use std::fmt;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::options::SolveOptions;
use crate::command::Report;
use crate::cops::Fraction;
use crate::error::Limit;
use crate::graph::field;
use crate::util::text::{Escaped, wrapped};

/// The answer of [`solve`](crate::cops::solve). Floats are within 10⁻⁹ of the truth, relative above 1.
/// What was not asked for, does not exist or met a limit is `None`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solution {
    /// How many cops were enough.
    pub cops: Option<usize>,
    /// The chance of a capture, with no deadline.
    pub probability: Option<f64>,
    /// The same, exactly.
    pub probability_exact: Option<Fraction>,
    /// The expected number of rounds, if a capture is certain. If no float is large enough, this is
    /// [`f64::MAX`] and the fraction is always given.
    pub capture_time: Option<f64>,
    /// The same, exactly.
    pub capture_time_exact: Option<Fraction>,
    /// For each number of rounds from 0, the chance of a capture within them.
    pub within: Option<Vec<f64>>,
    /// The same, exactly.
    pub within_exact: Option<Vec<Fraction>>,
    /// A best opening or, from a given start, a best first move.
    pub first: Option<Choice>,
    /// On a graph with no chance: the position after placement and after each round, at best play.
    pub play: Option<Vec<Position>>,
    /// The capture time of a smart robber over that of this drunk one.
    pub cost_of_drunkenness: Option<f64>,
    /// A move for each state that can be reached. Together they achieve its values.
    pub strategy: Option<Vec<Row>>,
    /// Why the values are unknown, or the play or the cost is missing.
    pub limit: Option<Limit>,
    pub(super) asked: Asked,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Asked {
    pub options: SolveOptions,
    pub has_start: bool,
    pub for_enough: bool,
    pub for_play: bool,
    pub for_cost: bool,
    /// For a variant on a graph: the cops and the robber, in words.
    pub sides: Option<[String; 2]>,
}

impl Asked {
    /// Whether the game is written out, and not a variant on a graph.
    pub(super) fn is_written(&self) -> bool {
        self.sides.is_none()
    }
}

/// An opening, or a move of the cops.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Choice {
    /// The name of an action.
    Name(String),
    /// Each cop's vertex.
    Vertices(Vec<String>),
}

/// A state of a game.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Position {
    /// One with a name.
    #[non_exhaustive]
    Named {
        /// That name.
        state: String,
    },
    /// One on a graph.
    #[non_exhaustive]
    OnGraph {
        /// Each cop's vertex.
        cops: Vec<String>,
        /// The robber's.
        robber: String,
    },
}

/// One row of a strategy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// A state with the cops to move.
    pub position: Position,
    /// Their move.
    pub choice: Choice,
    /// The chance of a capture from here.
    pub probability: f64,
    /// The same, exactly.
    pub probability_exact: Option<Fraction>,
    /// The expected rounds from here, if a capture is certain.
    pub capture_time: Option<f64>,
    /// The same, exactly.
    pub capture_time_exact: Option<Fraction>,
}

/// A float that prints with no decimals if it has none.
struct Plain(f64);

impl Serialize for Plain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 && self.0 < 1e15 {
            serializer.serialize_u64(self.0 as u64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// A capture time. JSON's numbers have no limit, so one that is past all floats is written in digits.
fn time(rough: Option<f64>, exact: &Option<Fraction>) -> Option<Number> {
    let digits = exact.as_ref().filter(|_| rough == Some(f64::MAX)).map(Fraction::integer_digits);
    let huge = digits.and_then(|digits| RawValue::from_string(digits).ok());
    huge.map(Number::Huge).or(rough.map(|rough| Number::Usual(Plain(rough))))
}

#[derive(Serialize)]
#[serde(untagged)]
enum Number {
    Usual(Plain),
    Huge(Box<RawValue>),
}

/// Writes a key, and its `_exact` if `exact` has something to say of it.
fn figure<M: SerializeMap>(
    map: &mut M,
    key: &str,
    rough: impl Serialize,
    exact: Option<impl Serialize>,
) -> Result<(), M::Error> {
    map.serialize_entry(key, &rough)?;
    exact.map_or(Ok(()), |exact| map.serialize_entry(&format!("{key}_exact"), &exact))
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut map, Asked { options, .. }) = (serializer.serialize_map(None)?, &self.asked);
        if self.asked.for_enough {
            map.serialize_entry("cops", &self.cops)?;
        }
        if options.rounds.is_some() {
            let within = self
                .within
                .as_ref()
                .map(|chances| chances.iter().copied().map(Plain).collect_vec());
            figure(&mut map, "within", within, options.exact.then_some(&self.within_exact))?;
        } else {
            figure(
                &mut map,
                "probability",
                self.probability.map(Plain),
                options.exact.then_some(&self.probability_exact),
            )?;
            figure(
                &mut map,
                "capture_time",
                time(self.capture_time, &self.capture_time_exact),
                options.exact.then_some(&self.capture_time_exact),
            )?;
        }
        map.serialize_entry(if self.asked.has_start { "move" } else { "opening" }, &self.first)?;
        self.asked.for_play.then(|| map.serialize_entry("play", &self.play)).transpose()?;
        self.asked
            .for_cost
            .then(|| {
                map.serialize_entry("cost_of_drunkenness", &self.cost_of_drunkenness.map(Plain))
            })
            .transpose()?;
        options.strategy.then(|| map.serialize_entry("strategy", &self.strategy)).transpose()?;
        self.limit.iter().try_for_each(|limit| map.serialize_entry("limit", limit))?;
        map.end()
    }
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut map, is_exact) =
            (serializer.serialize_map(None)?, self.probability_exact.is_some());
        match &self.position {
            Position::Named { state } => map.serialize_entry("state", state)?,
            Position::OnGraph { cops, robber } => map
                .serialize_entry("cops", cops)
                .and_then(|()| map.serialize_entry("robber", robber))?,
        }
        map.serialize_entry("move", &self.choice)?;
        figure(&mut map, "probability", Plain(self.probability), self.probability_exact.as_ref())?;
        figure(
            &mut map,
            "capture_time",
            time(self.capture_time, &self.capture_time_exact),
            is_exact.then_some(&self.capture_time_exact),
        )?;
        map.end()
    }
}

/// The fraction if there is one, and else up to nine decimals.
fn shown(rough: f64, exact: Option<&Fraction>) -> String {
    if let Some(digits) = exact.filter(|_| rough == f64::MAX).map(Fraction::integer_digits) {
        return format!("{}.{}e{}", &digits[..1], &digits[1..11], digits.len() - 1);
    }
    let decimals =
        || Some(format!("{rough:.9}").trim_end_matches('0').trim_end_matches('.').to_owned());
    // Only a certainty prints as one.
    let is_fair = |text: &String| !matches!(&**text, "0" | "1") || rough == 0.0 || rough >= 1.0;
    exact.map_or_else(
        || decimals().filter(is_fair).unwrap_or_else(|| format!("{rough:?}")),
        Fraction::to_string,
    )
}

fn values(
    chance: f64,
    exact: Option<&Fraction>,
    time: Option<f64>,
    exact_time: Option<&Fraction>,
) -> String {
    match time.map(|time| shown(time, exact_time)) {
        Some(time) => format!("in {time} round{}", if time == "1" { "" } else { "s" }),
        None => format!("with probability {}", shown(chance, exact)),
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Choice::Name(name) => Escaped(name).fmt(f),
            Choice::Vertices(vertices) => {
                vertices.iter().map(|vertex| field(vertex)).format(",").fmt(f)
            }
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Position::Named { state } => Escaped(state).fmt(f),
            Position::OnGraph { cops, robber } => {
                write!(f, "cops {}, robber {}", Choice::Vertices(cops.clone()), field(robber))
            }
        }
    }
}

impl Solution {
    fn verdict(&self) -> Option<String> {
        let [cops, robber] =
            self.asked.sides.clone().unwrap_or(["the cops".into(), "the robber".into()]);
        let catch = if cops.starts_with("1 ") { "catches" } else { "catch" };
        let how = match &self.within {
            Some(chances) => {
                let last = chances.len() - 1;
                format!(
                    "by round {last} {}",
                    values(
                        chances[last],
                        self.within_exact.as_ref().map(|exact| &exact[last]),
                        None,
                        None
                    )
                )
            }
            None if self.probability? == 0.0 => {
                return Some(format!("{cops} cannot catch {robber}"));
            }
            None => values(
                self.probability?,
                self.probability_exact.as_ref(),
                self.capture_time,
                self.capture_time_exact.as_ref(),
            ),
        };
        let average =
            if self.capture_time.is_some() && !self.asked.for_play { " on average" } else { "" };
        let first = match (&self.first, self.asked.has_start) {
            (None, _) => String::new(),
            (Some(choice @ Choice::Vertices(_)), has_start) => format!(
                ", {} {choice}",
                if has_start { "moving first to" } else { "starting from" }
            ),
            (Some(choice), _) => format!(", starting with {choice}"),
        };
        Some(format!("{cops} {catch} {robber} {how}{average}{first}"))
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.verdict().as_deref().unwrap_or("unknown"))?;
        for (round, &chance) in self.within.iter().flatten().enumerate() {
            write!(
                f,
                "\n  by round {round}: {}",
                shown(chance, self.within_exact.as_ref().map(|exact| &exact[round]))
            )?;
        }
        self.play
            .iter()
            .flatten()
            .enumerate()
            .try_for_each(|(round, position)| write!(f, "\n  round {round}: {position}"))?;
        self.cost_of_drunkenness.iter().try_for_each(|&cost| {
            write!(f, "\nA smart robber lasts {} times as long.", shown(cost, None))
        })?;
        for Row {
            position,
            choice,
            probability,
            probability_exact,
            capture_time,
            capture_time_exact,
        } in self.strategy.iter().flatten()
        {
            write!(
                f,
                "\n  at {position}: {choice}, {}",
                values(
                    *probability,
                    probability_exact.as_ref(),
                    *capture_time,
                    capture_time_exact.as_ref()
                )
            )?;
        }
        let lead = if self.limit().is_some() { "No answer: " } else { "There is no play: " };
        self.limit
            .iter()
            .try_for_each(|limit| write!(f, "\n{}", wrapped(lead, &format!("{limit}."), 2)))
    }
}

impl Report for Solution {
    /// A missing play leaves the answer whole.
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref().filter(|_| self.probability.is_none() && self.within.is_none())
    }
}
