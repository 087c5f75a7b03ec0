//! `yokai fit`: fits all the constants of the [`Model`] by self-play, and prints them as the source
//! of `model/fitted.rs`.
//!
//! The style `strong` plays batches of seeded games beside four kinds of partner (`episode`). Two
//! things are learnt from the same games, each while the other changes:
//!
//! - the model of a partner, by maximum likelihood of the true deal (`likelihood`);
//! - the ratings of the player's own actions, by natural policy gradient (`policy`).
//!
//! The result depends only on the seed, the starting values and the number of batches, and not on
//! the number of threads.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod episode;
mod likelihood;
mod policy;
mod start;

use std::fmt;
use std::ops::Range;

use itertools::Itertools;
use serde::Serialize;

use super::model::{
    CONTEXTS, EVENT_CONTEXTS, EVENT_FEATURES, HABITS, HINT_FEATURES, LOOK_FEATURES, MOVE_FEATURES,
    Model, PARTS,
};
use crate::command::{Context, Report};
use crate::error::Result;
pub(crate) use episode::Episode;
use episode::Partner;
use likelihood::Adam;

/// The games of a batch, after which the model of a partner is updated.
const BATCH: u64 = 48;
/// The batches after which the ratings are updated. That takes more games, since a game's score says
/// little about each action.
const BATCHES_PER_POLICY: u64 = 48;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct FitOptions {
    /// How many batches of 48 games to learn from. The weights of `strong` change after every 48th
    #[arg(long, value_name = "N", default_value_t = 192)]
    pub batches: u64,
    /// The seed for the deals and for exploration
    #[arg(long, value_name = "N", default_value_t = 1_000_003)]
    pub seed: u64,
}

/// A fit in progress. It prints as the Rust source of the model so far.
#[derive(Serialize)]
pub(crate) struct Fit {
    #[serde(flatten)]
    model: Model,
    #[serde(skip)]
    options: FitOptions,
    #[serde(skip)]
    batches_done: u64,
    #[serde(skip)]
    adam: Adam,
    /// The games since the ratings were last updated.
    #[serde(skip)]
    episodes: Vec<Episode>,
}

impl Fit {
    pub(crate) fn new(options: FitOptions) -> Fit {
        Fit {
            model: start::model(),
            options,
            batches_done: 0,
            adam: Adam::default(),
            episodes: Vec::new(),
        }
    }

    /// The numbers of the games of the next batch, if the fit is not complete.
    pub(crate) fn next_batch(&self) -> Option<Range<u64>> {
        let first = self.batches_done * BATCH;
        (self.batches_done < self.options.batches).then_some(first..first + BATCH)
    }

    pub(crate) fn play(&self, game: u64, cx: &Context) -> Result<Episode> {
        Episode::play(&self.model, self.options.seed, game, cx)
    }

    /// Learns from the games of a batch. If that updates the ratings, it returns a line that says
    /// how the games since the last update went.
    pub(crate) fn learn(&mut self, batch: Vec<Episode>) -> Option<String> {
        // The steps shrink as the fit goes on, so that its last noise is small.
        let pace = 1.0 - 0.85 * self.batches_done as f64 / self.options.batches as f64;
        self.adam.step(&mut self.model, batch.iter().map(|it| &it.likelihood_gradient), pace);
        self.episodes.extend(batch);
        self.batches_done += 1;
        if !self.batches_done.is_multiple_of(BATCHES_PER_POLICY) {
            return None;
        }
        let episodes = std::mem::take(&mut self.episodes);
        policy::improve(&mut self.model, &episodes, pace);
        let results = Partner::ALL.map(|partner| {
            let games = episodes.iter().filter(|it| it.partner == partner);
            let (count, points) =
                (games.clone().count() as f64, games.clone().map(|it| it.score.score));
            let won = games.filter(|it| it.score.won).count() as f64 / count;
            let mean = f64::from(points.sum::<i32>()) / count;
            format!("{partner:?} {:.1}% {mean:.2}", 100.0 * won).to_lowercase()
        });
        Some(format!("after {} games, beside {}", self.batches_done * BATCH, results.join(", ")))
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Fit { model, batches_done, .. }, seed) = (self, self.options.seed);
        writeln!(
            f,
            "//! The output of `kenning yokai fit --batches {batches_done} --seed {seed}`."
        )?;
        writeln!(f, "//! `mod.rs` explains the rows and columns.\n\nuse super::Model;\n")?;
        writeln!(f, "pub(crate) static FITTED: Model = Model {{")?;
        writeln!(f, "    // The columns are: strong, paper, fallible, own.\n    events: [")?;
        for (parts, term) in model.events.iter().zip(EVENT_CONTEXTS) {
            writeln!(f, "        [")?;
            for (rows, part) in parts.iter().zip(PARTS) {
                write_rows(f, 3, &format!("[ // {term}, {part}"), rows, &EVENT_FEATURES)?;
            }
            writeln!(f, "        ],")?;
        }
        writeln!(f, "    ],")?;
        write_rows(f, 1, "habits: [", &model.habits, &HABITS)?;
        writeln!(f, "    // The columns are: {}.", CONTEXTS.join(", "))?;
        write_rows(f, 1, "look: [", &model.look, &LOOK_FEATURES)?;
        write_rows(f, 1, "moves: [", &model.moves, &MOVE_FEATURES)?;
        write_rows(f, 1, "hint: [", &model.hint, &HINT_FEATURES)?;
        write!(f, "}};")
    }
}

/// Writes a table as a Rust array, with the name of each row as a comment.
fn write_rows<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    depth: usize,
    opening: &str,
    rows: &[[f64; N]],
    names: &[&str],
) -> fmt::Result {
    let indent = "    ".repeat(depth);
    writeln!(f, "{indent}{opening}")?;
    for (row, name) in rows.iter().zip(names) {
        let values = row.iter().map(|value| format!("{value:7.2}")).join(",");
        writeln!(f, "{indent}    [{values}], // {name}")?;
    }
    writeln!(f, "{indent}],")
}

impl Report for Fit {}
