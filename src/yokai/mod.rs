//! Yōkai: from the record of a game as one player saw it, what that player knows and believes, and
//! a plan for the round, with reasons.
//!
//! After Longin, Lorini and Maris, "A Logical Modeling of the Yōkai Board Game".
//!
//! ```
//! use kenning::yokai::{PlanOptions, Style, plan};
//! use kenning::{Context, Source};
//!
//! let record = Source::new("game.yokai", "
//!     players m h
//!     m: look 7=g 13=g, move 3 left of 1, reveal gb
//!     h: look 2 7, move 2 above 7, mark 2 gb
//!     m: look 4=r 16=b");
//! let mut options = PlanOptions::default();
//! options.style = Style::Paper;
//! let plan = plan(&record, &options, &Context::default())?;
//! assert_eq!(plan.actions, ["move 13 above 2", "reveal"]);
//! # Ok::<(), kenning::Error>(())
//! ```

mod goals;
mod mind;
#[cfg(feature = "web")]
pub(crate) mod page;
mod picture;
mod planner;
mod player;
mod record;
mod rules;
mod shapes;
mod style;
#[cfg(test)]
mod testing;
mod verbs;
mod view;

pub use player::{Goals, Player, Turn};
pub use rules::Phase;
pub use style::Style;
pub use verbs::beliefs::{Beliefs, BeliefsOptions, CardBelief, beliefs};
pub use verbs::deal::{DealOptions, Dealt, deal};
pub use verbs::distance::{Distance, DistanceOptions, distance};
pub use verbs::plan::{Aim, Plan, PlanOptions, plan, plan_for_goals};
pub use verbs::score::{Score, ScoreOptions, score};
pub use verbs::selfplay::{Played, SelfplayOptions, Series, Summary, selfplay};
pub use verbs::state::{CardState, State, StateOptions, state};
#[cfg(feature = "cli")]
pub(crate) use verbs::{live, play};
