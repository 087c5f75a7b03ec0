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
mod verbs;

pub use setup::Edition;
pub use verbs::advise::{Action, Advice, AdviseOptions, advise};
pub use verbs::knows::{Knowledge, KnowsOptions, Rival, Sureness, knows};
pub(crate) use verbs::live;
pub use verbs::notes::{Card, Guess, Notes, NotesOptions, Place, Reason, encode_notes, notes};
pub use verbs::selfplay::{Selfplay, SelfplayOptions, Strategy, selfplay};
pub use verbs::ssa::{Fit, SetSize, SsaOptions, encode_ssa, ssa};
pub use verbs::value::{Value, ValueOptions, value};
pub use verbs::{Clash, Finding};
