//! The verbs, one file each, and what those on a log share.

pub(super) mod advise;
pub(super) mod knows;
pub(crate) mod live;
pub(super) mod notes;
pub(super) mod selfplay;
pub(super) mod ssa;
pub(super) mod value;

use std::fmt::{self, Display};

use itertools::Itertools;
use serde::Serialize;

use super::encoding::Notebook;
use super::grid::{Share, at_odds};
use super::log::Log;
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::util::text::{listed, wrapped};

/// What a verb makes of a log: its answer or, if the log cannot be true, the clash.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding<T> {
    /// Whether some deal fits the log. `None` is unknown.
    pub consistent: Option<bool>,
    /// The answer, if one does.
    #[serde(flatten)]
    pub answer: Option<T>,
    /// The lines to blame, if none does.
    #[serde(flatten)]
    pub clash: Option<Clash>,
    /// Why there is neither.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Why a log cannot be true.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Clash {
    /// Lines that contradict each other, with none to spare.
    #[serde(rename = "clash")]
    pub lines: Vec<usize>,
    /// Every line whose removal alone mends the whole log.
    pub mend_lines: Vec<usize>,
    #[serde(skip)]
    cited: Cited,
}

/// Lines of a log, each with its facts in words.
#[derive(Clone, Debug, Default)]
struct Cited(Vec<(usize, String)>);

impl Cited {
    fn of(lines: &[usize], log: &Log) -> Cited {
        Cited(lines.iter().map(|&line| (line, log.in_words(line))).collect())
    }
}

/// Each on a new line.
impl Display for Cited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.0.last().map_or(0, |(line, _)| line.to_string().len());
        self.0.iter().try_for_each(|(line, words)| {
            write!(f, "\n{}", wrapped(&format!("  line {line:<width$}  "), words, 9 + width))
        })
    }
}

impl Clash {
    fn of(log: &Log, cx: &Context) -> Result<Clash> {
        let mut notebook = Notebook::of(log, cx);
        let lines = notebook.lines.clash()?.ok_or_else(at_odds)?;
        // A line that mends all is in every clash.
        let mends = |&line: &usize| {
            notebook
                .lines
                .is_consistent_without(|&other| other == line)
                .map(|mends| mends.then_some(line))
                .transpose()
        };
        Ok(Clash {
            mend_lines: lines.iter().filter_map(mends).try_collect()?,
            cited: Cited::of(&lines, log),
            lines,
        })
    }
}

impl<T> Finding<T> {
    /// `answer` gives `None` if no deal fits.
    fn of(
        log: &Log,
        cx: &Context,
        answer: impl FnOnce() -> Result<Option<T>>,
    ) -> Result<Finding<T>> {
        let mut finding = Finding { consistent: None, answer: None, clash: None, limit: None };
        let end = answer().and_then(|answer| {
            (finding.consistent, finding.answer) = (Some(answer.is_some()), answer);
            finding.answer.is_none().then(|| Clash::of(log, cx)).transpose()
        });
        Ok(match up_to_limit(end)? {
            Ok(clash) => Finding { clash, ..finding },
            Err(limit) => Finding { limit: Some(limit), ..finding },
        })
    }
}

impl Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let these = if self.lines.len() == 1 {
            "This line cannot be true"
        } else {
            "These lines cannot all be true"
        };
        write!(f, "{these}:{}", self.cited)?;
        match self.mend_lines.len() {
            0 => f.write_str("\nNo one line mends the log, so there is more than one slip."),
            _ => write!(
                f,
                "\nThe slip could be line {}: without it, all fits.",
                listed(&self.mend_lines, "or")
            ),
        }
    }
}

impl<T: Display> Display for Finding<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.answer.iter().try_for_each(|answer| answer.fmt(f))?;
        self.clash.iter().try_for_each(|clash| clash.fmt(f))?;
        let lead = if self.consistent == Some(false) {
            "The log cannot be true, but the lines to blame are unknown"
        } else {
            "unknown"
        };
        self.limit.iter().try_for_each(|limit| write!(f, "{lead}: {limit}"))
    }
}

impl<T: Serialize + Display> Report for Finding<T> {
    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}

/// A share as a probability.
fn chance((some, all): Share) -> f64 {
    // Rounding must not make a certainty.
    (some as f64 / all as f64).min(if some < all { 1.0_f64.next_down() } else { 1.0 })
}
