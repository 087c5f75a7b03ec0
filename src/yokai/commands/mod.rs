//! The `yokai` commands. Each has its own file, with its options and its report.

pub(super) mod aim;
pub(super) mod beliefs;
pub(super) mod compare;
pub(super) mod deal;
pub(super) mod distance;
#[cfg(feature = "cli")]
pub(crate) mod live;
pub(super) mod plan;
#[cfg(feature = "cli")]
pub(crate) mod play;
pub(super) mod score;
pub(super) mod selfplay;
pub(super) mod state;
mod wanted;
