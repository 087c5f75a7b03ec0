//! The commands of `myst`, one in each file, and the report that the commands on a log share.
//!
//! *Deal* and *fact* are defined in `myst/mod.rs`.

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
use super::grid::{Share, engines_disagree};
use super::log::Log;
use crate::command::{Context, Report};
use crate::error::{Limit, Result, up_to_limit};
use crate::util::text::{listed, wrapped};

/// The result of a command on a log: its answer or, if the log is inconsistent, the lines that
/// clash.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding<T> {
    /// Whether some deal fits the log. `None` is unknown.
    pub consistent: Option<bool>,
    /// The answer, if the log is consistent.
    #[serde(flatten)]
    pub answer: Option<T>,
    /// The lines responsible, if the log is inconsistent.
    #[serde(flatten)]
    pub clash: Option<Clash>,
    /// The limit that left both `answer` and `clash` missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

/// Why a log is inconsistent.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Clash {
    /// A subset-minimal set of lines that contradict each other.
    #[serde(rename = "clash")]
    pub lines: Vec<usize>,
    /// Every line whose removal alone makes the whole log consistent.
    pub mend_lines: Vec<usize>,
    /// Whether the log would be consistent if some hands had one card more, and others one fewer.
    pub mend_sizes: bool,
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

/// Writes each cited line after a line break.
impl Display for Cited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The lines are in increasing order, so the last number is the widest.
        let width = self.0.last().map_or(0, |(line, _)| line.to_string().len());
        self.0.iter().try_for_each(|(line, words)| {
            write!(f, "\n{}", wrapped(&format!("  line {line:<width$}  "), words, 9 + width))
        })
    }
}

impl Clash {
    fn of(log: &Log, cx: &Context) -> Result<Clash> {
        let mut notebook = Notebook::of(log, cx);
        let lines = notebook.lines.clash()?.ok_or_else(engines_disagree)?;
        // A line whose removal fixes the log is in every unsatisfiable core, so only the lines of
        // this core need to be tried.
        let fixes = |&line: &usize| {
            notebook
                .lines
                .is_consistent_without(|&other| other == line)
                .map(|fixes| fixes.then_some(line))
                .transpose()
        };
        Ok(Clash {
            mend_lines: lines.iter().filter_map(fixes).try_collect()?,
            mend_sizes: fits_other_sizes(log, cx)?,
            cited: Cited::of(&lines, log),
            lines,
        })
    }
}

/// Whether some deal fits the lines if each hand but the keeper's own may be one card larger or smaller.
fn fits_other_sizes(log: &Log, cx: &Context) -> Result<bool> {
    let mut facts = log.facts();
    // The first facts are the sizes of the hands.
    for size in &mut facts[..log.setup.hands.len()] {
        if log.me.is_none_or(|(me, _)| me != size.holder) {
            (size.least, size.most) = (size.least.saturating_sub(1), size.most + 1);
        }
    }
    Notebook::given(&log.setup, &facts, cx).lines.is_consistent_without(|_| false)
}

impl<T> Finding<T> {
    /// Runs `answer`, which returns `None` if no deal fits the log. In that case it finds the
    /// clash.
    fn of(
        log: &Log,
        cx: &Context,
        answer: impl FnOnce() -> Result<Option<T>>,
    ) -> Result<Finding<T>> {
        let mut finding = Finding { consistent: None, answer: None, clash: None, limit: None };
        // A limit may strike while the clash is sought, when `consistent` is already known.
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
            0 if self.mend_sizes => Ok(()),
            0 => f.write_str(
                "\nRemoving one line cannot fix the log, so there is more than one mistake.",
            ),
            _ => write!(
                f,
                "\nThe mistake could be line {}: without it, all fits.",
                listed(&self.mend_lines, "or")
            ),
        }?;
        match self.mend_sizes {
            true => f.write_str("\nThe sizes of the hands could be wrong: with others, all fits."),
            false => Ok(()),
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

impl<T: Report> Report for Finding<T> {
    fn html(&self) -> Option<String> {
        self.answer.as_ref()?.html()
    }

    fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }
}

/// The probability of `some` deals out of `all`.
fn probability((some, all): Share) -> f64 {
    // Never round a probability below 1 up to 1.
    (some as f64 / all as f64).min(if some < all { 1.0_f64.next_down() } else { 1.0 })
}
