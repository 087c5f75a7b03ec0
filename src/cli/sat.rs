//! `kenning sat`

use std::path::PathBuf;

use super::console::{Console, Status};
use super::files;
use super::flags::Emitting;
use crate::error::Result;
use crate::sat::{self, SolveOptions, Verdict};

#[derive(clap::Subcommand)]
pub(super) enum Verb {
    /// Is a CNF satisfiable? Exits 10 if so, 20 if not, and 0 on a time-out
    #[command(after_help = "Example:\n  kenning sat solve kenning:hands.cnf --assume=-1")]
    Solve {
        /// A DIMACS CNF file, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: SolveOptions,
        #[command(flatten)]
        flags: Emitting,
    },
}

impl Verb {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let Verb::Solve { file, options, flags } = self;
        let cx = flags.context(&file, console)?;
        let solution = sat::solve(&files::name(&file), console.open(&file)?, &options, &cx)?;
        console.report(&solution)?;
        // The statuses of the SAT Competition.
        Ok(Status(match solution.verdict {
            Verdict::Sat => 10,
            Verdict::Unsat => 20,
            _ => 0,
        }))
    }
}
