//! `kenning yokai compare` plays an experiment on all cores, or merges the games of earlier runs, and
//! prints a row for each pairing of a style with a partner.

use std::path::PathBuf;

use super::drawing::Drawing;
use super::seats::{LoadedSeats, Seat};
use crate::cli::console::Console;
use crate::cli::flags::{Rows, Solving};
use crate::cli::parallel::Jobs;
use crate::cli::status::Status;
use crate::error::{Result, up_to_limit};
use crate::yokai::{self, CompareOptions, Comparison};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// A player for the first seat, as in `selfplay`. Give it once for each player to compare. The
    /// others are measured against the first
    #[arg(long, required_unless_present = "merge")]
    pub style: Vec<Seat>,
    /// A player for the other seats. It may be repeated. The default is each of the styles
    #[arg(long, value_name = "STYLE")]
    pub partner: Vec<Seat>,
    #[command(flatten)]
    pub options: CompareOptions,
    /// Print each game as `selfplay` does, in place of the table
    #[arg(long)]
    pub raw: bool,
    /// Play nothing, and compare the games that `selfplay --json` or `compare --raw --json` wrote to
    /// these files
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["style", "partner", "raw", "CompareOptions"])]
    pub merge: Vec<PathBuf>,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub jobs: Jobs,
    #[command(flatten)]
    pub rows: Rows,
    #[command(flatten)]
    pub flags: Solving,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        // The first row's JSON keys are added to these columns. A game's row may lack `failed`.
        self.rows.use_csv_if_asked(&["failed"], console)?;
        let files = self.style.iter().chain(&self.partner).filter_map(Seat::file);
        self.drawing.check(files.chain(self.merge.iter().map(PathBuf::as_path)), console)?;
        let mut comparison = Comparison::default();
        let end = match self.merge.is_empty() {
            true => up_to_limit(self.play(&mut comparison, console))?,
            false => {
                for path in &self.merge {
                    comparison.read(&console.read(path)?, &console.context())?;
                }
                Ok(comparison.check_paired()?)
            }
        };
        // After a limit, the games so far are still reported, and then the limit.
        let pairings = comparison.pairings();
        if !pairings.is_empty() {
            self.drawing.write(|| comparison.svg())?;
            match self.raw {
                true => {}
                false if console.json || console.is_csv() => _ = console.reports(&pairings)?,
                false => _ = console.report(&comparison)?,
            }
            // A notebook shows the table and the figure, whichever rows were asked for.
            if console.embedding.is_some() {
                console.summary_line(&comparison)?;
            }
        }
        Ok(end.map(|()| Status::ANSWERED)?)
    }

    fn play(&self, comparison: &mut Comparison, console: &Console) -> Result<()> {
        let (cx, styles) = (&self.flags.context(console), LoadedSeats::read(&self.style, console)?);
        let partners = match self.partner.is_empty() {
            true => styles.distinct(),
            false => LoadedSeats::read(&self.partner, console)?,
        };
        let experiment = &yokai::compare(styles.len(), partners.len(), &self.options, cx)?;
        experiment.check(styles.goals().chain(partners.goals()), cx)?;
        // Each worker has its own players, since an external one is a process with its own state.
        let new_worker = || {
            let (mut styles, mut partners) = (styles.players(), partners.players());
            move |trial| experiment.play(trial, &mut styles, &mut partners, cx)
        };
        let (mut done, what) = (0, format!("of {} games", experiment.trials()));
        let mut deal = Vec::new();
        self.jobs.map(experiment.trials(), &cx.budget, new_worker, |trial| {
            done += 1;
            cx.budget.progress(&what, done);
            if self.raw {
                console.report(&trial)?;
            }
            // A deal counts once every pairing has played it, so a time-out leaves the rows paired.
            deal.push(trial);
            if deal.len() == experiment.pairings() {
                deal.drain(..).try_for_each(|trial| comparison.add(&trial))?;
            }
            Ok(())
        })
    }
}
