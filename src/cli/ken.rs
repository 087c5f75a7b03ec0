//! `kenning solve` solves a file in the modelling language, or counts or lists its models.

use std::path::PathBuf;

use super::console::Console;
use super::flags::{Emitting, Rows};
use super::status::Status;
use crate::command::Context;
use crate::error::Result;
use crate::ken::{self, SolveOptions};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A `.ken` or `.touist` file, or `-` for standard input
    pub file: PathBuf,
    /// Count the models
    #[arg(long, conflicts_with = "all")]
    pub count: bool,
    /// List the models, one per line
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub rows: Rows,
    #[command(flatten)]
    pub options: SolveOptions,
    #[command(flatten)]
    pub flags: Emitting,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let Arguments { file, count, all, rows, options, flags } = self;
        // A list of models may be empty, and still needs its header. Any other answer is one row,
        // whose JSON keys are the columns.
        rows.use_csv_if_asked(if all { &["model"] } else { &[] }, console)?;
        if count {
            return flags.answer(ken::count, ken::encode, &file, &options, console);
        }
        if !all {
            let solve = |source: &_, options: &_, cx: &Context| {
                ken::solve(source, options, &console.for_last_answer(cx))
            };
            return flags.answer(solve, ken::encode, &file, &options, console);
        }
        let cx = flags.context(&file, console)?;
        let source = console.read(&file)?;
        let list = || {
            console.model_count(&ken::models(&source, &options, &cx, |model| {
                console.report(&model).map(drop)
            })?)
        };
        flags.run(|| ken::encode(&source, &options, &cx), list, console)
    }
}
