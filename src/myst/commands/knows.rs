//! The command `myst knows`, which reports what each player must, may and cannot know.
//!
//! A *world* is an assignment of the cards to their holders, together with the card that was shown
//! in each answer. `myst/rivals.rs` has the encoding.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Finding;
use crate::command::{Context, Report};
use crate::error::Result;
use crate::myst::encoding::Notebook;
use crate::myst::log::Log;
use crate::myst::rivals::Viewpoint;
use crate::source::Source;
use crate::util::text::wrapped;

/// The options of [`knows`]. There are none so far.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct KnowsOptions {}

/// The answer of [`knows`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Knowledge {
    /// Every player, in seat order.
    pub players: Vec<Rival>,
}

/// What one player knows, if she reasons perfectly.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Rival {
    /// The player's name, as it was declared.
    pub name: String,
    /// Whether she knows the envelope.
    pub solution: Sureness,
    /// The cards whose holder she knows in every world that fits the log.
    pub placed: Vec<String>,
    /// Whether she accused wrongly. What she saw in the envelope is ignored.
    pub out: bool,
}

/// In how many of the worlds that fit a log a player knows something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Sureness {
    /// In all of them.
    Must,
    /// In some of them, but not all.
    May,
    /// In none of them.
    Cannot,
}

/// What each player knows from her hand, the public facts and the cards shown to her.
pub fn knows(log: &Source, _: &KnowsOptions, cx: &Context) -> Result<Finding<Knowledge>> {
    let log = &Log::read(log, cx)?;
    // With no listener, the log keeps only what everybody heard.
    let (setup, public) = (&log.setup, log.as_heard_by(None).facts());
    let rival = |(player, name): (usize, &str)| {
        cx.budget.progress("players done", player as u64);
        let mut view = Viewpoint::new(log, &public, player, cx);
        let solution = match view.always_knows_the_envelope()? {
            true => Sureness::Must,
            false if view.ever_knows_the_envelope()? => Sureness::May,
            false => Sureness::Cannot,
        };
        let out = log.entries.iter().any(|entry| entry.out == Some(player));
        Ok(Rival { name: name.into(), solution, placed: setup.deck.named(view.placed()?), out })
    };
    Finding::of(log, cx, || {
        let is_consistent = Notebook::given(setup, &log.facts(), cx).lines.clash()?.is_none();
        if !is_consistent {
            return Ok(None);
        }
        let players = setup.players.iter().enumerate().map(rival).collect::<Result<_>>()?;
        Ok(Some(Knowledge { players }))
    })
}

impl fmt::Display for Knowledge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |Rival { name, solution, placed, out }: &Rival| {
            let modal = match solution {
                Sureness::Must => "must",
                Sureness::May => "may",
                Sureness::Cannot => "cannot",
            };
            let (out, placed) = (
                if *out { " (out)" } else { "" },
                if placed.is_empty() { "no card".into() } else { placed.join(", ") },
            );
            wrapped(
                "",
                &format!("{name}{out} {modal} know the solution. Surely placed: {placed}."),
                2,
            )
        };
        write!(f, "{}", self.players.iter().map(line).format("\n"))
    }
}

impl Report for Knowledge {}
