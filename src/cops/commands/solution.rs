//! The report of `cops solve`, as JSON and as text. Its JSON keys depend on what was requested.
//!
//! An *opening* is the cops' initial placement. A *smart* robber plays optimally, and a *drunk* or
//! *drifting* one moves at random.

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

/// The answer of [`solve`](crate::cops::solve). The error of a float is at most 10⁻⁹: absolute up
/// to 1, and relative above. A field is `None` if it was not requested, does not exist, or could
/// not be computed within a limit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solution {
    /// The cop number, if the rules say [`Cops::Enough`](crate::cops::Cops::Enough).
    pub cops: Option<usize>,
    /// The probability of a capture, with no deadline.
    pub probability: Option<f64>,
    /// `probability` as a fraction.
    pub probability_exact: Option<Fraction>,
    /// The expected number of rounds, if the capture probability is 1. If no float is large enough,
    /// this is [`f64::MAX`] and the fraction is always given.
    pub capture_time: Option<f64>,
    /// `capture_time` as a fraction.
    pub capture_time_exact: Option<Fraction>,
    /// Entry n is the probability of a capture within n rounds.
    pub within: Option<Vec<f64>>,
    /// `within` as fractions.
    pub within_exact: Option<Vec<Fraction>>,
    /// A best opening or, from a given start, a best first move.
    pub first: Option<Choice>,
    /// For a deterministic game on a graph: the position after the placement and after each round,
    /// under optimal play.
    pub play: Option<Vec<Position>>,
    /// The capture time of a smart robber, divided by that of this drunk or drifting one.
    pub cost_of_drunkenness: Option<f64>,
    /// A move for each reachable state. Following these moves achieves the values in the rows.
    pub strategy: Option<Vec<Row>>,
    /// The limit because of which the values, the play or the cost of drunkenness are missing.
    pub limit: Option<Limit>,
    pub(super) request: Request,
}

/// What was requested, which decides the keys and the wording of the report.
#[derive(Clone, Debug, Default)]
pub(super) struct Request {
    pub options: SolveOptions,
    /// Whether the game starts from a given state, so that the report has `move` for `opening`.
    pub has_start: bool,
    /// Whether the report has the key `cops`.
    pub has_cop_number: bool,
    /// Whether the report has the key `play`.
    pub has_play: bool,
    /// Whether the report has the key `cost_of_drunkenness`.
    pub has_cost: bool,
    /// For a variant on a graph: the cops and the robber, in words.
    pub sides: Option<[String; 2]>,
}

impl Request {
    /// Whether the game is a `.game` file or a user's own `Game`, rather than a variant on a graph.
    pub(super) fn is_custom(&self) -> bool {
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
    /// A state of a `.game` file or of a user's own [`Game`](crate::cops::Game).
    #[non_exhaustive]
    Named {
        /// The name of the state.
        state: String,
    },
    /// A position on a graph.
    #[non_exhaustive]
    OnGraph {
        /// Each cop's vertex.
        cops: Vec<String>,
        /// The robber's vertex.
        robber: String,
    },
}

/// One row of a strategy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// A state with the cops to move.
    pub position: Position,
    /// The cops' move.
    pub choice: Choice,
    /// The probability of a capture from this state.
    pub probability: f64,
    /// `probability` as a fraction.
    pub probability_exact: Option<Fraction>,
    /// The expected number of rounds from this state, if the capture probability is 1.
    pub capture_time: Option<f64>,
    /// `capture_time` as a fraction.
    pub capture_time_exact: Option<Fraction>,
}

/// A float that is serialized as an integer if it is a whole number below 10¹⁵.
struct JsonFloat(f64);

impl Serialize for JsonFloat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 && self.0 < 1e15 {
            serializer.serialize_u64(self.0 as u64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// A capture time for JSON. JSON's numbers are unbounded, so a time that is too large for a float
/// is written as an integer.
fn json_time(approx: Option<f64>, exact: &Option<Fraction>) -> Option<Number> {
    if approx == Some(f64::MAX)
        && let Some(exact) = exact
        && let Ok(digits) = RawValue::from_string(exact.integer_digits())
    {
        return Some(Number::Huge(digits));
    }
    approx.map(|approx| Number::Usual(JsonFloat(approx)))
}

#[derive(Serialize)]
#[serde(untagged)]
enum Number {
    Usual(JsonFloat),
    Huge(Box<RawValue>),
}

/// Writes `key` and, if `exact` is given, the same key with the suffix `_exact`.
fn serialize_value<M: SerializeMap>(
    map: &mut M,
    key: &str,
    approx: impl Serialize,
    exact: Option<impl Serialize>,
) -> Result<(), M::Error> {
    map.serialize_entry(key, &approx)?;
    exact.map_or(Ok(()), |exact| map.serialize_entry(&format!("{key}_exact"), &exact))
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut map, Request { options, .. }) = (serializer.serialize_map(None)?, &self.request);
        if self.request.has_cop_number {
            map.serialize_entry("cops", &self.cops)?;
        }
        if options.rounds.is_some() {
            let within = self
                .within
                .as_ref()
                .map(|probabilities| probabilities.iter().copied().map(JsonFloat).collect_vec());
            serialize_value(
                &mut map,
                "within",
                within,
                options.exact.then_some(&self.within_exact),
            )?;
        } else {
            serialize_value(
                &mut map,
                "probability",
                self.probability.map(JsonFloat),
                options.exact.then_some(&self.probability_exact),
            )?;
            serialize_value(
                &mut map,
                "capture_time",
                json_time(self.capture_time, &self.capture_time_exact),
                options.exact.then_some(&self.capture_time_exact),
            )?;
        }
        map.serialize_entry(if self.request.has_start { "move" } else { "opening" }, &self.first)?;
        if self.request.has_play {
            map.serialize_entry("play", &self.play)?;
        }
        if self.request.has_cost {
            map.serialize_entry("cost_of_drunkenness", &self.cost_of_drunkenness.map(JsonFloat))?;
        }
        if options.strategy {
            map.serialize_entry("strategy", &self.strategy)?;
        }
        if let Some(limit) = &self.limit {
            map.serialize_entry("limit", limit)?;
        }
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
        serialize_value(
            &mut map,
            "probability",
            JsonFloat(self.probability),
            self.probability_exact.as_ref(),
        )?;
        serialize_value(
            &mut map,
            "capture_time",
            json_time(self.capture_time, &self.capture_time_exact),
            is_exact.then_some(&self.capture_time_exact),
        )?;
        map.end()
    }
}

/// Formats a value as its fraction if there is one, and otherwise with up to nine decimals. A value
/// that is too large for a float is given in scientific notation.
fn shown(approx: f64, exact: Option<&Fraction>) -> String {
    match exact {
        Some(exact) if approx == f64::MAX => {
            let digits = exact.integer_digits();
            format!("{}.{}e{}", &digits[..1], &digits[1..11], digits.len() - 1)
        }
        Some(exact) => exact.to_string(),
        None => {
            let text = format!("{approx:.9}");
            let text = text.trim_end_matches('0').trim_end_matches('.');
            // A value strictly between 0 and 1 must not print as `0` or `1`, so it gets all its
            // digits.
            let is_faithful = !matches!(text, "0" | "1") || approx == 0.0 || approx >= 1.0;
            if is_faithful { text.into() } else { format!("{approx:?}") }
        }
    }
}

/// Says how the robber is caught: `in N rounds` if there is a capture time, and otherwise `with
/// probability P`.
fn capture_phrase(
    probability: f64,
    exact: Option<&Fraction>,
    time: Option<f64>,
    exact_time: Option<&Fraction>,
) -> String {
    match time.map(|time| shown(time, exact_time)) {
        Some(time) => format!("in {time} round{}", if time == "1" { "" } else { "s" }),
        None => format!("with probability {}", shown(probability, exact)),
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
    /// The first line of the text, or `None` if a limit left the values unknown.
    fn verdict(&self) -> Option<String> {
        let [cops, robber] =
            self.request.sides.clone().unwrap_or(["the cops".into(), "the robber".into()]);
        let catch = if cops.starts_with("1 ") { "catches" } else { "catch" };
        let how = match &self.within {
            Some(probabilities) => {
                let last = probabilities.len() - 1;
                format!(
                    "by round {last} {}",
                    capture_phrase(
                        probabilities[last],
                        self.within_exact.as_ref().map(|exact| &exact[last]),
                        None,
                        None
                    )
                )
            }
            None if self.probability? == 0.0 => {
                return Some(format!("{cops} cannot catch {robber}"));
            }
            None => capture_phrase(
                self.probability?,
                self.probability_exact.as_ref(),
                self.capture_time,
                self.capture_time_exact.as_ref(),
            ),
        };
        // A report with a play is about a deterministic game, whose time is exact.
        let average =
            if self.capture_time.is_some() && !self.request.has_play { " on average" } else { "" };
        let first = match (&self.first, self.request.has_start) {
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
        for (round, &probability) in self.within.iter().flatten().enumerate() {
            write!(
                f,
                "\n  by round {round}: {}",
                shown(probability, self.within_exact.as_ref().map(|exact| &exact[round]))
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
                capture_phrase(
                    *probability,
                    probability_exact.as_ref(),
                    *capture_time,
                    capture_time_exact.as_ref()
                )
            )?;
        }
        // `self.limit()` is set only if the main values are missing.
        let lead = if self.limit().is_some() { "No answer: " } else { "Not all was computed: " };
        self.limit
            .iter()
            .try_for_each(|limit| write!(f, "\n{}", wrapped(lead, &format!("{limit}."), 2)))
    }
}

impl Report for Solution {
    /// A limit that affected only the play or the cost of drunkenness leaves the answer complete.
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref().filter(|_| self.probability.is_none() && self.within.is_none())
    }
}
