//! A SAT-backed reasoning engine for games of hidden information: what do the players know, and
//! what can they force?
//!
//! Each command of the command line, except the interactive ones, is a function here. It takes its input, its
//! options and a [`Context`], and returns a [`Report`], which prints as text or serialises as JSON.
//!
//! ```
//! use kenning::yokai::{BeliefsOptions, beliefs};
//! use kenning::{Context, Source};
//!
//! let record = Source::builtin("paper-4-3.yokai")?;
//! let beliefs = beliefs(&record, &BeliefsOptions::default(), &Context::default())?;
//! assert_eq!(beliefs.cards[1].believed, "g");
//! assert_eq!(beliefs.cards[1].why, ["look 7", "round 2"]);
//! # Ok::<(), kenning::Error>(())
//! ```
//!
//! Later releases keep this API, except for the traits of clap that the options implement under
//! the feature `cli`.

#![forbid(unsafe_code)]
// Some items of the lower layers serve only the prompts of the command line, or the pages.
#![cfg_attr(not(feature = "web"), allow(dead_code, unused_imports))]

mod backend; // the interface to SAT solvers, and the built-in ones
pub mod belief; // the timed logic of explicit and implicit belief
mod budget; // limits on time and memory, and progress
#[cfg(feature = "cli")]
mod cli; // the command line
mod command; // the context that every command takes, and the report that it returns
#[cfg(feature = "cops")]
pub mod cops; // Cops and Robbers, with and without randomness
#[cfg(feature = "ctlk")]
pub mod ctlk; // knowledge and time in interpreted systems
#[cfg(feature = "eleusis")]
pub mod eleusis; // inducing the dealer's rule
mod error; // errors, limits and diagnostics
#[cfg(feature = "cops")]
pub mod generate; // CNFs from the games, for testing solvers
pub mod graph; // files, families and pictures of graphs
pub mod ken; // the modelling language
pub mod logic; // Boolean circuits, and their clauses
pub mod myst; // a Clue notebook, and the game MYST
#[cfg(feature = "python")]
mod python; // the extension module of the Python package
pub mod sat; // solving circuits, explanations, and DIMACS
pub mod seek; // hide and seek
mod sentence; // the syntax trees of ground formulas, with the operators of belief
mod source; // input text with positions, and the parts that all parsers share
#[cfg(test)]
mod testing;
mod util; // containers, random numbers and the wording of messages
#[cfg(feature = "web")]
mod web; // the server, and its pages
pub mod yokai; // beliefs and plans in a game of Yōkai

pub use budget::{Budget, Reservation};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use command::{Context, Report, Text};
pub use error::{Diagnostic, Error, Limit, Result};
pub use source::{Host, Input, Source};
