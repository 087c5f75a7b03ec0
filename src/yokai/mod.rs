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

// A `record` is replayed by the `rules`, which gives each player a `view`. A `.ken` file is grounded
// on that view, as the player's belief `base`. The `planner` finds the plans that the file's goals
// accept, and a `strategy` chooses among them, with the help of the `odds` and of a search for
// moves that finish the `grouping` of the colours.
mod base;
mod colours;
mod commands;
mod grouping;
mod odds;
#[cfg(feature = "web")]
pub(crate) mod page;
mod picture;
mod planner;
mod player;
mod record;
mod rules;
mod shapes;
mod strategy;
#[cfg(test)]
mod testing;
mod view;

pub use commands::aim::{Aim, Counter, Miss, Missed};
pub use commands::beliefs::{
    Beliefs, BeliefsOptions, CardBelief, beliefs, beliefs_for_goals, encode_beliefs, ground_beliefs,
};
pub use commands::deal::{DealOptions, Dealt, deal};
pub use commands::distance::{Distance, DistanceOptions, distance, encode_distance};
pub use commands::plan::{Plan, PlanOptions, plan, plan_for_goals};
pub use commands::score::{Score, ScoreOptions, score};
pub use commands::selfplay::{Played, SelfplayOptions, Series, Summary, selfplay};
pub use commands::state::{CardState, State, StateOptions, state};
#[cfg(feature = "cli")]
pub(crate) use commands::{live, play};
pub(crate) use grouping::scrambled;
pub use grouping::with_actions;
pub use planner::Goals;
pub use player::{Player, Turn};
pub use rules::{Action, Card, Cards, Cell, Colour, Colours, Game, Hint, Move, Phase, Table};
pub use strategy::Style;
pub use view::View;
