//! The arguments of `kenning belief`, whose commands work on the logic of explicit and implicit
//! belief. The *machine* is the one agent whose beliefs the logic describes.

use std::path::PathBuf;

use super::console::Console;
use super::flags::{Emitting, Rows};
use super::status::Status;
use crate::belief::{self, AskOptions, PlanOptions, SolveOptions, TranslateOptions};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Is a formula about beliefs satisfiable, or valid?
    #[command(after_help = "Example:\n  kenning belief solve kenning:learning.ken")]
    Solve {
        /// A `.ken` file, whose facts are the formula, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: SolveOptions,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Translate a formula to propositional logic, and show it after each pass
    ///
    /// The pass red removes the updates, nnf gives negation normal form, tr1 turns explicit beliefs
    /// and the clock into atoms, and tr2 replaces implicit beliefs by formulas about worlds.
    #[command(after_help = "Example:\n  kenning belief translate kenning:learning.ken")]
    Translate {
        /// A `.ken` file, whose facts are the formula, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: TranslateOptions,
        #[command(flatten)]
        rows: Rows,
    },
    /// Ask what a machine with exactly this belief base believes
    #[command(after_help = "Example:\n  kenning belief ask kenning:cards.ken --why")]
    Ask {
        /// A `.ken` file, whose facts are the belief base, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: AskOptions,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Find the fewest actions after which the machine believes the goal
    ///
    /// `--emit F.qdimacs` writes the planning problem as a QBF. Any other file gets only the CNF of
    /// the belief base before any action.
    #[command(after_help = "Example:\n  kenning belief plan kenning:advisor.ken")]
    Plan {
        /// A `.ken` file with facts, actions and a goal, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: PlanOptions,
        #[command(flatten)]
        flags: Emitting,
    },
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Solve { file, options, flags } => {
                flags.answer(belief::solve, belief::encode, &file, &options, console)
            }
            Command::Ask { file, options, flags } => {
                flags.answer(belief::ask, belief::encode_ask, &file, &options, console)
            }
            Command::Plan { file, options, flags } => {
                // The planning problem is a QBF, so only a `.qdimacs` file can hold it. Any other
                // file gets the CNF that says that the initial belief base is consistent.
                let encode = if flags.emits_extension("qdimacs") {
                    belief::encode_plan
                } else {
                    belief::encode_base
                };
                flags.answer(belief::plan, encode, &file, &options, console)
            }
            Command::Translate { file, options, rows } => {
                // Under `--csv`, each pass is one row with these columns.
                rows.use_csv_if_asked(&["stage", "text"], console)?;
                console.stream(belief::translate(
                    &console.read(&file)?,
                    &options,
                    &console.context(),
                )?)
            }
        }
    }
}
