//! Searching by SAT for several moves that bring each colour together, with all cards face up. It
//! serves `distance` and the endgame of `strong`. Unlike the round planner, it knows no beliefs.

mod motion;
mod placements;
mod plans;
mod reading;
mod scrambled;
#[cfg(test)]
mod tests;

pub(crate) use motion::Length;
use motion::Motion;
pub(crate) use plans::Grouping;
pub use reading::with_actions;
pub(crate) use scrambled::scrambled;
