//! The arguments of `kenning myst` (also `kenning clue`), for Clue and its abstraction MYST. A
//! *log* is a game written as a text file.

mod live;

use std::path::PathBuf;

use super::console::Console;
use super::flags::{Emitting, Solving};
use super::journal::Journal;
use super::status::Status;
use crate::error::Result;
use crate::myst::{
    self, AdviseOptions, KnowsOptions, NotesOptions, SelfplayOptions, SsaOptions, ValueOptions,
};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Fill in the notebook: all that can be deduced, and exact probabilities for the rest
    #[command(after_help = "Example:\n  kenning myst notes kenning:table.clue --why Ballroom")]
    Notes {
        /// The log of the game, or `-` for standard input
        log: PathBuf,
        #[command(flatten)]
        options: NotesOptions,
        /// Take the game line by line from standard input, and add it to LOG
        #[arg(long, conflicts_with = "emit")]
        live: bool,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Say who must, may or cannot know the solution
    #[command(after_help = "Example:\n  kenning myst knows kenning:table.clue")]
    Knows {
        /// The log of the game, or `-` for standard input
        log: PathBuf,
        #[command(flatten)]
        flags: Solving,
    },
    /// Say what to ask, show or accuse
    #[command(
        after_help = "Example:\n  kenning myst advise kenning:table.clue --with Lounge --with Kitchen"
    )]
    Advise {
        /// The log of the game, or `-` for standard input
        log: PathBuf,
        #[command(flatten)]
        options: AdviseOptions,
        #[command(flatten)]
        flags: Solving,
    },
    /// Deduce cards of one hand from its size (the Set Size Axiom), as MIN-2-SAT
    #[command(after_help = "Example:\n  kenning myst ssa kenning:five-cycle.clue --player Bob")]
    Ssa {
        /// A log, or DIMACS with positive literals only, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: SsaOptions,
        #[command(flatten)]
        flags: Emitting,
    },
    /// Let machines play games without a board, and count their wins
    #[command(after_help = "Example:\n  kenning myst selfplay advised pencil pencil --games 50")]
    Selfplay {
        #[command(flatten)]
        options: SelfplayOptions,
        /// Write the first game to this new file, with every hand and every card shown
        #[arg(long, value_name = "FILE")]
        save: Option<PathBuf>,
        #[command(flatten)]
        flags: Solving,
    },
    /// Is a game of MYST solvable, and what is it worth to the first player?
    #[command(after_help = "Example:\n  kenning myst value --hidden 3 --hand 3")]
    Value(ValueOptions),
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Command::Notes { log, mut options, live, flags } => {
                // JSON omits the reasons for the cards in the envelope, so they need not be
                // computed.
                options.is_brief = console.json;
                match live {
                    true => live::run(&log, &options, &flags.context(&log, console)?, console),
                    false => flags.answer(myst::notes, myst::encode_notes, &log, &options, console),
                }
            }
            Command::Knows { log, flags } => console.report(&myst::knows(
                &console.read(&log)?,
                &KnowsOptions::default(),
                &flags.context(console),
            )?),
            Command::Advise { log, options, flags } => console.report(&myst::advise(
                &console.read(&log)?,
                &options,
                &flags.context(console),
            )?),
            Command::Ssa { file, options, flags } => {
                let cx = flags.context(&file, console)?;
                let open = flags.reopenable(&file, console)?;
                if options.hand.is_some() || options.player.is_some() || flags.is_emit_only() {
                    let answer = || console.report(&myst::ssa(open()?, &options, &cx)?);
                    return flags.run(|| myst::encode_ssa(open()?, &options, &cx), answer, console);
                }
                // With neither `--hand` nor `--player`, the export is for the size that `ssa`
                // settles on, which for DIMACS is the minimum. That is known only after solving.
                let found = myst::ssa(open()?, &options, &cx)?;
                // With an empty clause there is no minimum, and any size is unsatisfiable.
                let options = SsaOptions { hand: found.hand.or(Some(0)), ..options };
                if found.limit.is_none() {
                    flags.export(|| myst::encode_ssa(open()?, &options, &cx), console)?;
                }
                console.report(&found)
            }
            Command::Selfplay { options, save, flags } => {
                if let Some(path) = &save {
                    Journal::check_new(path)?;
                }
                let series = myst::selfplay(&options, &flags.context(console))?;
                if let (Some(path), Some(log)) = (&save, &series.first_log) {
                    Journal::create(path, log)?;
                }
                console.report(&series)
            }
            Command::Value(options) => console.report(&myst::value(&options, &console.context())?),
        }
    }
}
