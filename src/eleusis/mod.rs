//! Rule induction for the card game Eleusis, in which a dealer accepts or rejects each card by a
//! secret rule. This module is the guessing player that Garanina, "Eleusis: perfect recall for
//! inductive reasoning", leaves as future work.
//!
//! A *layout* records the cards played and the dealer's answers. The accepted cards form the
//! *line*, which begins with a *starter* card. A rule is a Boolean combination of *tests*, such as
//! `card.suit = last.suit`, and its size is its number of tests. A rule *fits* a layout if it gives
//! every recorded answer. A *literal* is a test or its negation.
//!
//! A rule can depend on the card being played and on the *situation*: the last two cards of the
//! line, and the parity of its length.
//!
//! ```
//! use kenning::eleusis::{GuessOptions, guess};
//! use kenning::{Context, Source};
//!
//! let layout = Source::builtin("layout.txt")?;
//! let guess = guess(&layout, None, &GuessOptions::default(), &Context::default())?;
//! assert_eq!(guess.rules[0].rule, "card.suit = last.suit or card.value = last.value");
//! # Ok::<(), kenning::Error>(())
//! ```

// `enumeration` generates the fitting rules of up to three tests from the `catalogue`, and `census`
// summarises them. `synthesis` finds a rule of four tests by SAT.
mod card;
mod catalogue;
mod census;
mod commands;
mod enumeration;
mod layout;
mod rule;
mod synthesis;
#[cfg(test)]
mod tests;

pub use commands::guess::{Candidate, Guess, GuessOptions, encode_guess, guess};
pub use commands::judge::{JudgeOptions, Judgement, Mismatch, judge};
