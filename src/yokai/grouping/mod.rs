//! Finds a sequence of moves that groups the colours, when the families (the sets of cards of one
//! colour) are given. It serves `yokai distance`. Unlike the round planner,
//! it plans several moves ahead and involves no beliefs.
//!
//! The method is bounded planning by SAT (Kautz and Selman, "Planning as Satisfiability"). `motion`
//! encodes k legal moves, `placements` lists where each family can end up, and `plans` adds the
//! goal and calls the solver. Every plan is replayed under the rules before it is returned.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

mod motion;
mod placements;
mod plans;
mod reading;
mod scrambled;
#[cfg(test)]
mod tests;

pub(crate) use motion::Length;
use motion::Motion;
pub(crate) use plans::{dimacs, find};
pub use reading::with_actions;
pub(crate) use scrambled::scrambled;
