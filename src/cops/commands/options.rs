//! The options of `cops solve` that hold for every kind of game.

use serde::Deserialize;

use crate::error::{Diagnostic, misuse};

pub(super) const MAX_ROUNDS: usize = 100_000;

/// The bound under `--exact` is lower, because the fractions grow with every round.
const MAX_EXACT_ROUNDS: usize = 1000;

/// The options of [`solve`](crate::cops::solve) and [`solve_graph`](crate::cops::solve_graph).
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Give only the probability of a capture within 0, 1, ..., N rounds
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub rounds: Option<usize>,
    /// Give exact fractions too
    #[cfg_attr(feature = "cli", arg(long))]
    pub exact: bool,
    /// Give the cops' move in every reachable state
    #[cfg_attr(feature = "cli", arg(long))]
    pub strategy: bool,
}

impl SolveOptions {
    pub(super) fn check(&self) -> Result<(), Diagnostic> {
        let max_rounds = if self.exact { MAX_EXACT_ROUNDS } else { MAX_ROUNDS };
        match self.rounds {
            Some(_) if self.strategy => Err(misuse(
                "`--strategy` and `--rounds` exclude each other",
                "with a deadline, the best move depends on the rounds left",
            )),
            Some(rounds) if rounds > max_rounds => Err(misuse(
                "these are too many rounds",
                "`--rounds` goes up to 100,000, or 1,000 with `--exact`",
            )),
            _ => Ok(()),
        }
    }
}
