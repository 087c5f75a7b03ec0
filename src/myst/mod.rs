//! A Clue notebook, and the game MYST of Bart's thesis "Representations of and Strategies for
//! Static Information, Noncooperative Games with Imperfect Information". MYST is Clue with no board
//! and only one *sort* of card, where Clue has three: suspects, weapons and rooms.
//!
//! A *holder* is a player, the envelope of hidden cards, or the table for cards that lie face up.
//! Each line of a game's log is translated into *facts*, which are cardinality constraints: a
//! lower and an upper bound on how many cards of some set a holder has. A *deal* gives each card
//! one holder and satisfies all facts. A *mark* says that a holder has a card in every deal, or in
//! none. Probabilities treat all deals as equally likely.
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

// A `log` is parsed into a `setup` and `facts`. From these, `count` computes the marks and the
// probabilities. `encoding` builds the CNF that is used to explain marks and contradictions, and to
// decide what the `rivals` know.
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
