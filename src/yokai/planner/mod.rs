//! Planning moves by SAT. One encoding of k legal moves serves three questions: the distance from
//! a win, the endgame of `strong`, and the goals of `paper`.

mod grouping;
mod motion;
mod placements;
#[cfg(test)]
mod tests;

pub(crate) use grouping::Grouping;
pub(crate) use motion::{Length, Motion};
