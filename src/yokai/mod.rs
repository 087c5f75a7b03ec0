//! Yōkai is a cooperative game in which the players move face-down cards until the cards of each
//! colour lie together. Given the record of a game as one player saw it, this module computes what
//! that player knows and believes, and plans the player's round, with reasons.
//!
//! It follows Longin, Lorini and Maris, "A Logical Modeling of the Yōkai Board Game", which the
//! comments here call "the paper".
//!
//! The cards start in a square, with four of each of four colours, or fewer in the smaller games. A
//! *hint* shows one to three colours, and the hints start in a face-down *pile*. On a turn, a
//! player either ends the game or plays a *round* of four actions: two *looks* at cards, whose
//! colours only that player sees; a *move* of one card, after which all cards must be connected
//! through shared sides; and then a *reveal* of the pile's top hint, or a *mark*, which puts a
//! face-up hint on a card. A marked card is *locked*: it cannot be looked at, moved or marked
//! again. The game also ends when every hint marks a card. It is won if each colour is *grouped*,
//! which means that its cards are connected.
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
// file's goals, and a `strategy` chooses among them. Strategies use the probabilities of `odds`.
// The constants of both are the `model`, which `fit` produces. `grouping` is a SAT search for the
// moves that win a game whose cards are face up.
//
// Terms used throughout:
// - The *table* is the layout of the cards. The *size* of a game is the side of the starting
//   square, which is also the number of colours and the number of cards of each colour.
// - A *deal* assigns a colour to each card. A *family* is the set of all cards of one colour.
// - A *record* is the text of a game, as in the example above. Besides rounds it may have `end`,
//   `skip` for a missed turn, `fix` to put a card where it really lies, and a last line `shown`
//   with the colours of the cards when they were turned over.
// - A player's *view* is the public history and the colours of that player's own looks.
// - The *referee* is the legality check in `rules`.
// - A *machine* is a computer player, and a *style* is one of the built-in strategies.
// - In a `.ken` file, `m` is the player whose view it is, the atom `col(x,c)` says that card x has
//   colour c, and `{m} col(x,c)` says that m believes so.
// - A statement of the file is a *rule* if it mentions an action or `{m}`. The other statements are
//   the *state*. *Revision* drops the state's beliefs that are inconsistent with its facts and with
//   the kept beliefs of higher priority.
// - A *world* is an assignment to the hidden atoms, such as the colours and the contents of the
//   pile, that is consistent with the revised state. A plan is *safe* if the rules allow it in
//   every world, and it *meets* a goal if it is safe and makes the goal true in every world.
mod base;
mod colours;
mod commands;
#[cfg(feature = "python")]
pub(crate) mod environment;
#[cfg(feature = "cli")]
pub(crate) mod fit;
mod grouping;
mod model;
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
pub use commands::compare::{
    CompareOptions, Comparison, Experiment, Pairing, Setting, Trial, compare,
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
