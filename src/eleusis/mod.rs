//! The card game Eleusis, in which a dealer accepts or rejects cards by a secret rule. This is the
//! guessing player that Garanina, "Eleusis: perfect recall for inductive reasoning", leaves open.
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

// A `layout` records plays. The `enumeration` streams each `rule` over the `catalogue` that fits them
// into a `census`; the `synthesis` finds a longer one by SAT.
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
