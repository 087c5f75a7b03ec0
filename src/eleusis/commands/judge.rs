//! The command `eleusis judge`, which helps the dealer: it checks a rule against a layout, and
//! lists the cards that the rule accepts next.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::listing;
use crate::command::{Context, Report};
use crate::eleusis::card::names;
use crate::eleusis::layout::Layout;
use crate::eleusis::rule::Rule;
use crate::error::Result;
use crate::source::Source;

/// The options of [`judge`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct JudgeOptions {
    /// The rule, such as 'card.color != last.color'
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT"))]
    pub rule: String,
}

/// The answer of [`judge`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether the rule gives every play its recorded answer.
    pub fits: bool,
    /// The first play on which the rule disagrees with the record, if any.
    pub mismatch: Option<Mismatch>,
    /// The cards that the rule accepts next, after the recorded line.
    pub right: Vec<String>,
}

/// A play that a rule misjudges.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The number of the play. The first card after the starter is play 1.
    pub play: usize,
    /// What was played.
    pub card: String,
    /// The dealer's recorded answer. The rule gives the opposite one.
    #[serde(skip)]
    was_accepted: bool,
}

/// Checks one rule against a layout.
pub fn judge(layout: &Source, options: &JudgeOptions, cx: &Context) -> Result<Judgement> {
    let Layout { plays, now, .. } = Layout::read(layout, &cx.budget)?;
    let rule = Rule::read(&Source::new("--rule", &options.rule).whole(), &cx.budget)?;
    let mismatch = rule.mismatch(&plays).map(|index| Mismatch {
        play: index + 1,
        card: plays[index].card.to_string(),
        was_accepted: plays[index].is_accepted,
    });
    Ok(Judgement { fits: mismatch.is_none(), mismatch, right: names(rule.accepts(now)) })
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.mismatch {
            None => writeln!(f, "The rule fits."),
            Some(Mismatch { play, card, was_accepted }) => {
                writeln!(
                    f,
                    "The rule does not fit: it {} {card} at play {play}.",
                    if *was_accepted { "rejects" } else { "accepts" }
                )
            }
        }?;
        f.write_str(&listing("It accepts next: ", &self.right))
    }
}

impl Report for Judgement {}
