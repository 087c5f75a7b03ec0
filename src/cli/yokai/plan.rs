//! `kenning yokai plan`

use std::path::PathBuf;

use super::live;
use super::seats::Seat;
use crate::cli::console::{Console, Status};
use crate::cli::flags::Emitting;
use crate::error::Result;
use crate::source::Diagnostic;
use crate::yokai::{self, PlanOptions};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The record of the game, or `-` for standard input
    file: PathBuf,
    /// How to play: strong, paper, casual, random or goals:FILE
    #[arg(long, default_value = "strong")]
    style: Seat,
    /// Plan for the first goal of this `.ken` file that can be met. `--emit F.ken` writes its certificate
    #[arg(long, value_name = "FILE", conflicts_with = "style")]
    goals: Option<PathBuf>,
    #[command(flatten)]
    options: PlanOptions,
    /// Follow a real game: append each line typed to FILE, and plan whenever you are to act
    #[arg(long, conflicts_with = "emit")]
    live: bool,
    #[command(flatten)]
    flags: Emitting,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let Arguments { file, style, goals, mut options, live, flags } = self;
        let goals = match goals.map_or(style, Seat::Goals) {
            Seat::Style(style) => {
                options.style = style;
                None
            }
            Seat::Goals(path) => Some(flags.check(&path).and_then(|()| console.read(&path))?),
            Seat::External(_) => {
                let hint = "a program can take a seat in `play` and `selfplay`";
                return Err(Diagnostic::new("`plan` has no built-in style that runs a program")
                    .with_hint(hint)
                    .into());
            }
        };
        let cx = flags.context(&file, console)?;
        match goals {
            _ if live => live::run(&file, goals.as_ref(), &options, &cx, console),
            Some(goals) => console.report(&yokai::plan_for_goals(
                &console.read(&file)?,
                &goals,
                &options,
                &cx,
            )?),
            None => console.report(&yokai::plan(&console.read(&file)?, &options, &cx)?),
        }
    }
}
