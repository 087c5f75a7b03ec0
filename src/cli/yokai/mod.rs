//! The commands of `kenning yokai`, for the cooperative board game Yōkai. A *record* is a game
//! written as a text file, and a *machine* is a computer player. A game starts from a *deal*, which
//! is the hidden colours of the cards, and a *pile* of hints.

pub(super) mod compare;
mod drawing;
mod live;
pub(super) mod plan;
mod play;
mod seats;

use std::path::{Path, PathBuf};

use super::console::Console;
use super::flags::{Emitting, Rows, Solving};
use super::parallel::Jobs;
use super::status::Status;
use crate::command::Context;
use crate::error::Result;
use crate::source::Source;
use crate::yokai::fit::{Fit, FitOptions};
use crate::yokai::{
    self, BeliefsOptions, DealOptions, DistanceOptions, Played, ScoreOptions, SelfplayOptions,
    StateOptions, Summary,
};
pub(super) use drawing::Drawing;
pub(super) use seats::Seats;

/// The built-in file of the game's axioms.
pub(super) const AXIOMS: &str = "kenning:yokai.ken";

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Plan the current player's remaining actions in this round, with reasons
    #[command(after_help = "Example:\n  kenning yokai plan kenning:paper-4-3.yokai --style paper")]
    Plan(plan::Arguments),
    /// Say what one player knows and believes about each card, and why
    #[command(after_help = "Example:\n  kenning yokai beliefs kenning:paper-4-3.yokai")]
    Beliefs {
        /// The record of the game, or `-` for standard input
        file: PathBuf,
        /// Use the facts and beliefs of this `.ken` file. `--emit F.ken` writes them, grounded
        #[arg(long, value_name = "FILE", default_value = AXIOMS)]
        goals: PathBuf,
        #[command(flatten)]
        options: BeliefsOptions,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Show the public state, and the legal actions
    #[command(after_help = "Example:\n  kenning yokai state kenning:paper-4-3.yokai")]
    State {
        /// The record of the game, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: StateOptions,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// Play a game with machines
    #[command(after_help = "Example:\n  kenning yokai play --seed 7")]
    Play(play::Arguments),
    /// Let machines play whole games, and sum up how they did
    #[command(
        after_help = "Example:\n  kenning yokai selfplay --games 4 --style strong --style casual"
    )]
    Selfplay {
        /// Records to play out, in place of seeded deals
        file: Option<PathBuf>,
        #[command(flatten)]
        options: SelfplayOptions,
        #[command(flatten)]
        seats: Seats,
        #[command(flatten)]
        jobs: Jobs,
        #[command(flatten)]
        rows: Rows,
        #[command(flatten)]
        flags: Solving,
    },
    /// Compare styles by experiment, on the same deals and with confidence intervals
    #[command(
        after_help = "Example:\n  kenning yokai compare --style paper --style strong --games 4 --size 3"
    )]
    Compare(compare::Arguments),
    /// Referee and score each record of a file
    #[command(after_help = "Example:\n  kenning yokai score kenning:won-12.yokai")]
    Score {
        /// Records with their deals, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        rows: Rows,
    },
    /// With all cards face up, find the fewest moves that group the colours
    #[command(after_help = "Example:\n  kenning yokai distance kenning:five-moves.yokai")]
    Distance {
        /// A record with its deal, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: DistanceOptions,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Print the headers of a new record, with the deal and the pile of a seed
    #[command(after_help = "Example:\n  kenning yokai deal --seed 7 --players 3")]
    Deal(DealOptions),
    /// Fit the constants of `strong` and of `likely` by self-play, and print them as Rust
    #[command(after_help = "Example:\n  kenning yokai fit --batches 0")]
    Fit {
        #[command(flatten)]
        options: FitOptions,
        #[command(flatten)]
        jobs: Jobs,
    },
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Plan(arguments) => arguments.run(console),
            Command::Beliefs { file, goals, options, flags } => {
                let goals = flags.check(&goals).and_then(|()| console.read(&goals))?;
                let beliefs = |record: &_, options: &_, cx: &_| {
                    yokai::beliefs_for_goals(record, &goals, options, cx)
                };
                // A `.ken` file gets the grounded facts and beliefs, and any other file a CNF.
                let ground = |record: &_, options: &_, cx: &_| {
                    yokai::ground_beliefs(record, &goals, options, cx)
                };
                let encode = |record: &_, options: &_, cx: &_| {
                    yokai::encode_beliefs(record, &goals, options, cx)
                };
                match flags.emits_extension("ken") {
                    true => flags.answer(beliefs, ground, &file, &options, console),
                    false => flags.answer(beliefs, encode, &file, &options, console),
                }
            }
            Command::Distance { file, options, flags } => {
                distance(&file, &options, &flags, console)
            }
            Command::State { file, options, drawing } => {
                drawing.check([&*file], console)?;
                let state = yokai::state(&console.read(&file)?, &options, &console.context())?;
                drawing.write(|| state.svg())?;
                console.report(&state)
            }
            Command::Compare(arguments) => arguments.run(console),
            Command::Deal(options) => console.report(&yokai::deal(&options, &console.context())?),
            Command::Score { file, rows } => {
                // The first row's JSON keys are added to these columns.
                rows.use_csv_if_asked(&["finished", "won", "score"], console)?;
                console.stream(yokai::score(
                    &console.read(&file)?,
                    &ScoreOptions::default(),
                    &console.context(),
                ))
            }
            Command::Selfplay { file, options, seats, jobs, rows, flags } => {
                // The first row's JSON keys are added to these columns. That row may lack `failed`.
                rows.use_csv_if_asked(&["game", "failed"], console)?;
                let records = file.as_deref().map(|path| console.read(path)).transpose()?;
                selfplay(
                    records.as_ref(),
                    &options,
                    &seats,
                    &jobs,
                    &flags.context(console),
                    console,
                )
            }
            Command::Play(arguments) => arguments.run(console),
            Command::Fit { options, jobs } => fit(options, &jobs, console),
        }
    }
}

fn distance(
    file: &Path,
    options: &DistanceOptions,
    flags: &Emitting,
    console: &Console,
) -> Result<Status> {
    if flags.is_emit_only() {
        return flags.answer(yokai::distance, yokai::encode_distance, file, options, console);
    }
    let (cx, record) = (flags.context(file, console)?, console.read(file)?);
    let found = yokai::distance(&record, options, &cx)?;
    // The export asks whether `at_least` moves suffice, where `at_least` is the lower bound that
    // the search reached. After a time-out that is the undecided query, which another solver can
    // take up, so the export runs without the time limit.
    let last = DistanceOptions { max_moves: found.at_least.min(options.max_moves) };
    let untimed = cx.clone().with_budget(cx.budget.without_deadline());
    flags.export(|| yokai::encode_distance(&record, &last, &untimed), console)?;
    console.report(&found)
}

fn selfplay(
    records: Option<&Source>,
    options: &SelfplayOptions,
    seats: &Seats,
    jobs: &Jobs,
    cx: &Context,
    console: &Console,
) -> Result<Status> {
    let series = &yokai::selfplay(records, options, cx)?;
    let (first, count) = (series.games().start, series.games().end - series.games().start);
    let (mut summary, what) = (Summary::default(), format!("of {count} games"));
    let seats = seats.read(console)?;
    // Each worker has its own machines, since an external player is a process with its own state.
    let new_worker = || {
        let mut machines = seats.players();
        move |index| series.play(first + index, &mut machines, cx)
    };
    let end = jobs.map(count, &cx.budget, new_worker, |played: Played| {
        summary.add_played(&played);
        cx.budget.progress(&what, summary.games);
        console.report(&played).map(drop)
    });
    console.summary(&summary, end)
}

fn fit(options: FitOptions, jobs: &Jobs, console: &Console) -> Result<Status> {
    let (mut fit, cx) = (Fit::new(options), &console.context());
    while let Some(games) = fit.next_batch() {
        let (mut batch, model) = (Vec::new(), &fit);
        let new_worker = || move |index| model.play(games.start + index, cx);
        jobs.map(games.end - games.start, &cx.budget, new_worker, |episode| {
            batch.push(episode);
            Ok(())
        })?;
        cx.budget.progress("games", games.end);
        fit.learn(batch).inspect(|line| console.print_stderr(line));
    }
    console.report(&fit)
}
