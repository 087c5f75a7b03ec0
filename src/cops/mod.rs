//! Cops and Robbers, with and without chance, after Laviolette, Desharnais and Simard, "A Generalized
//! Model for Games of Cops and Robbers with Randomness".
//!
//! [`solve`] answers for any [`Game`]. [`solve_graph`] and [`number`] do so for the usual variants on
//! a graph, by quicker roads where there are any.
//!
//! Here is a variant of one's own. On a ring of five, a cop on a bicycle rides up to two steps
//! forward, but falls off half the time that she tries two.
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

// The `engine` solves any `game`: a `file`, or a `chase` on a graph. For the common chases there is
// the `table`, and for the fewest cops, `number`.
mod chances;
mod chase;
mod commands;
mod engine;
mod file;
mod fraction;
mod game;
mod number;
mod rules;
mod squad;
mod sweeper;
mod table;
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
