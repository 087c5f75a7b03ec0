//! A Clue notebook, and the game MYST of Bart, "Representations of and Strategies for Static
//! Information, Noncooperative Games with Imperfect Information".
//!
//! Every line of a log means a few facts of one shape: a holder has between so many and so many of
//! some cards. A *deal* gives each card one holder and fits all facts, and odds are shares of the deals.
//!
//! ```
//! use kenning::myst::{NotesOptions, notes};
//! use kenning::{Context, Source};
//!
//! let log = Source::builtin("table.clue")?;
//! let notes = notes(&log, &NotesOptions::default(), &Context::default())?;
//! let notes = notes.answer.expect("the log can be true");
//! assert_eq!(notes.envelope, ["Peacock", "Rope"]);
//! assert_eq!(notes.deals.as_deref(), Some("4480"));
//! # Ok::<(), kenning::Error>(())
//! ```

// A `log` gives a `setup` and `facts`. From those, `count` gets the marks and the odds, and `encoding`
// the CNF for reasons, clashes and what the `rivals` know.
mod choice;
mod commands;
mod count;
mod cover;
mod encoding;
mod facts;
mod game;
mod grid;
mod log;
#[cfg(feature = "web")]
pub(crate) mod page;
mod rivals;
mod setup;
#[cfg(test)]
mod tests;

pub use commands::advise::{Action, Advice, AdviseOptions, advise};
pub use commands::knows::{Knowledge, KnowsOptions, Rival, Sureness, knows};
pub(crate) use commands::live;
pub use commands::notes::{Card, Guess, Notes, NotesOptions, Place, Reason, encode_notes, notes};
pub use commands::selfplay::{Selfplay, SelfplayOptions, selfplay};
pub use commands::ssa::{Fit, SetSize, SsaOptions, encode_ssa, ssa};
pub use commands::value::{Value, ValueOptions, value};
pub use commands::{Clash, Finding};
pub use game::Strategy;
pub use setup::Edition;
