//! The arguments of `kenning ctlk`, the model checker for temporal and epistemic logic.

use std::path::PathBuf;

use super::console::Console;
use super::flags::Emitting;
use super::status::Status;
use crate::ctlk::{self, CheckOptions, Engine};
use crate::error::{Result, misuse};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Decide formulas about time, knowledge and strategies in an interpreted system
    #[command(after_help = "Example:\n  kenning ctlk check kenning:peek.ispl --recall states")]
    Check {
        /// A model in ISPL, the language of MCMAS, or `-` for standard input
        file: PathBuf,
        #[command(flatten)]
        options: CheckOptions,
        #[command(flatten)]
        flags: Emitting,
    },
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let Command::Check { file, mut options, flags } = self;
        options.prefers_sat = flags.names_solver();
        if flags.emits() {
            // Only bounded model checking has a CNF. For an export, naming a solver selects that engine, unless
            // `--engine` says otherwise.
            let engine = options.engine.or(options.prefers_sat.then_some(Engine::Sat));
            if engine != Some(Engine::Sat) {
                return Err(misuse("`--emit` is for the engine sat", "add `--engine sat`").into());
            }
            options.engine = Some(Engine::Sat);
        }
        flags.answer(ctlk::check, ctlk::encode, &file, &options, console)
    }
}
