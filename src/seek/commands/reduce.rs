//! The command `seek reduce`, which writes the game of a CNF as a game file.

use serde::Deserialize;

use crate::command::{Context, Text};
use crate::error::Result;
use crate::logic::Cnf;
use crate::sat::ReadOptions;
use crate::seek::reduction::{Reduction, game_file};
use crate::source::Input;

/// The options of [`reduce`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// Which game to build
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub reduction: Reduction,
    /// How the file is read.
    #[cfg_attr(feature = "cli", command(flatten))]
    #[serde(flatten)]
    pub reading: ReadOptions,
}

/// The game file of a DIMACS file. With the default reduction, its formula holds if and only if the
/// CNF is satisfiable.
pub fn reduce(input: Input, options: &ReduceOptions, cx: &Context) -> Result<Text> {
    let cnf = Cnf::read(input, &options.reading, cx)?;
    cx.budget.render(game_file(&options.reduction.board(&cnf), &cnf)).map(Text::new)
}
