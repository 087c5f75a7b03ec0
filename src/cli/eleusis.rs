//! The arguments of `kenning eleusis`, which infers the dealer's rule in the card game Eleusis. A
//! *layout* is the list of the cards played so far, each of which the dealer accepted or rejected.

use std::path::PathBuf;

use super::console::Console;
use super::flags::Emitting;
use super::status::Status;
use crate::eleusis::{self, GuessOptions, JudgeOptions};
use crate::error::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Find the simplest rules that fit a layout, the cards they all accept, and the most
    /// informative play
    #[command(after_help = "Example:\n  kenning eleusis guess kenning:layout.txt")]
    Guess {
        /// The cards played, with wrong ones in parentheses, or `-` for standard input
        layout: PathBuf,
        #[command(flatten)]
        options: GuessOptions,
        /// Choose among the rules in this file, one per line
        #[arg(long, value_name = "FILE", conflicts_with_all = ["tests", "emit"])]
        rules: Option<PathBuf>,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Check one rule against a layout, and list the cards that it accepts next
    #[command(
        after_help = "Example:\n  kenning eleusis judge kenning:layout.txt --rule 'card.color = last.color'"
    )]
    Judge {
        /// The cards played, with wrong ones in parentheses, or `-` for standard input
        layout: PathBuf,
        #[command(flatten)]
        options: JudgeOptions,
    },
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Judge { layout, options } => console.report(&eleusis::judge(
                &console.read(&layout)?,
                &options,
                &console.context(),
            )?),
            Command::Guess { layout, options, rules, flags } => {
                let rules = rules.map(|path| console.read(&path)).transpose()?;
                flags.answer(
                    |layout, options, cx| eleusis::guess(layout, rules.as_ref(), options, cx),
                    eleusis::encode_guess,
                    &layout,
                    &options,
                    console,
                )
            }
        }
    }
}
