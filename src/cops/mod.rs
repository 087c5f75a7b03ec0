//! Cops and Robbers as a turn-based stochastic game, after Laviolette, Desharnais and Simard, "A
//! Generalized Model for Games of Cops and Robbers with Randomness".
//!
//! [`solve`] computes the capture probability, the expected capture time and an optimal strategy of
//! any [`Game`]. [`solve_graph`] does the same for the usual variants on a graph, with faster
//! algorithms where they apply. [`number()`] computes the cop number, and [`sweep`] plans a search
//! for an invisible robber.
//!
//! The example defines a new variant. On a cycle of five vertices, a cop on a bicycle either walks
//! one step forward, or tries to ride two steps and, with probability 1/2, stays where she is.
//!
//! ```
//! use kenning::Context;
//! use kenning::cops::{Fraction, Game, Move, Opening, Outcome, Player, SolveOptions, solve};
//!
//! struct Bicycle;
//!
//! impl Game for Bicycle {
//!     /// How far ahead the robber is.
//!     type State = u8;
//!     type Action = &'static str;
//!
//!     fn openings(&self) -> Vec<Opening<Self>> {
//!         vec![Opening::new("anywhere", (0..5).map(Outcome::sure))]
//!     }
//!
//!     fn is_final(&self, gap: &u8) -> bool {
//!         *gap == 0
//!     }
//!
//!     fn moves(&self, player: Player, gap: &u8) -> Vec<Move<Self>> {
//!         let [back, ahead] = [gap - 1, (gap + 1) % 5].map(Outcome::sure);
//!         let half = || Fraction::new(1, 2);
//!         let ride = Outcome::random([(half(), (gap + 3) % 5), (half(), *gap)]);
//!         match player {
//!             Player::Cops => vec![Move::new("walk", back), Move::new("ride", ride)],
//!             Player::Robber => vec![Move::new("stay", Outcome::sure(*gap)), Move::new("run", ahead)],
//!         }
//!     }
//! }
//!
//! let mut options = SolveOptions::default();
//! options.exact = true;
//! let solution = solve(&Bicycle, &options, &Context::default())?;
//! assert_eq!(solution.probability, Some(1.0));
//! assert_eq!(solution.capture_time_exact, Some(Fraction::new(12, 1)));
//! # Ok::<(), kenning::Error>(())
//! ```

// `game` defines the model, which `file` (`.game` files) and `graph_game` (the variants on a graph)
// implement. `engine` solves any game, and `table` solves the common variants on a graph faster.
// `number` computes cop numbers, and `sweeper` searches for an invisible robber.
mod commands;
mod engine;
mod file;
mod fraction;
mod game;
mod graph_game;
mod number;
mod probabilities;
mod rules;
mod sweeper;
mod table;
mod team;
#[cfg(test)]
mod tests;

pub use commands::number::{Number, NumberOptions, number};
pub(crate) use commands::number::{Tally, numbers};
pub use commands::options::SolveOptions;
pub use commands::solution::{Choice, Position, Row, Solution};
pub use commands::solve::{solve, solve_from};
pub use commands::solve_graph::solve_graph;
pub use commands::sweep::{Schedule, SweepOptions, encode_sweep, sweep};
pub use file::GameFile;
pub use fraction::Fraction;
pub use game::{Game, Move, Opening, Outcome, Player};
pub use rules::{Cops, Moves, Robber, RobberStart, Rules, Speed};
