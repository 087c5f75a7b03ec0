//! Hide and seek on graphs, after Banerjee, Banerjee and Ghosh, "Model-checking in hide and seek
//! games with imperfect information". A hider and some seekers move along the edges of a directed
//! graph, and each sees only the vertices near him.
//!
//! [`check`] decides a formula about the players' moves and knowledge. [`solve`] finds the fastest
//! strategy that uses only what the seekers have seen. [`reduce`] and [`crosscheck`] run the
//! paper's reduction from SAT, and [`survey`] tests that reduction on many small CNFs.
//!
//! ```
//! use kenning::Context;
//! use kenning::graph::Graph;
//! use kenning::seek::{CheckOptions, Game, check};
//!
//! let grid = Game::on(Graph::family("grid:3x3", &Context::default()).unwrap()?);
//! let mut options = CheckOptions::default();
//! options.rules.start = Some("4,2,6".into());
//! options.formula = Some("(<S>[H])^<=3 I".into());
//! assert_eq!(check(&grid, &options, &Context::default())?.holds, Some(true));
//! # Ok::<(), kenning::Error>(())
//! ```

// A `game` file and the command's flags are combined into a `board`, in which the names of a
// `formula` are resolved. The `checker` is the model checker, and the `strategist` synthesises
// strategies for the seekers.
mod board;
mod checker;
mod commands;
mod equivalence;
mod formula;
mod fuel;
mod game;
mod reduction;
mod sight;
mod storyboard;
mod strategist;
#[cfg(test)]
mod tests;

pub use board::Rules;
pub use commands::Engine;
pub use commands::check::{Check, CheckOptions, Step, check, encode_check, encode_check_qbf};
pub use commands::crosscheck::{
    Crosscheck, CrosscheckOptions, Summary, crosscheck, crosscheck_game, encode_reduction,
};
pub use commands::reduce::{ReduceOptions, reduce};
pub use commands::solve::{Case, Solution, SolveOptions, encode_solve, solve};
pub use commands::survey::{Sample, Survey, survey};
pub use game::Game;
pub use reduction::Reduction;
pub use sight::Sight;
pub use strategist::Goal;
