//! Yōkai is a cooperative game in which the players move face-down cards until the cards of each
//! colour lie together. Given the record of a game as one player saw it, this module computes what
//! that player knows and believes, and plans the player's round, with reasons.
//!
//! It follows Longin, Lorini and Maris, "A Logical Modeling of the Yōkai Board Game", which the
//! comments here call "the paper".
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
//! assert_eq!(plan.written, ["move 13 above 2", "reveal"]);
//! # Ok::<(), kenning::Error>(())
//! ```

// A `record` is replayed under the `rules`, which gives each player a `view`. Grounding a `.ken`
// file on a view gives that player's belief `base`. The `planner` finds the plans that meet the
// file's goals, and a `strategy` chooses among them. Strategies use the probabilities of `odds`,
// and the SAT search of `grouping` for the moves that win the game.
//
// Terms used throughout: a *deal* assigns a colour to each card; a *family* is the set of all cards
// of one colour; the *referee* is the legality check in `rules`; a *machine* is a computer player.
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
