//! A model checker for knowledge and time, with perfect recall: the logic Act-CTL-K of Garanina,
//! "Eleusis: perfect recall for inductive reasoning", on systems written in ISPL.
//!
//! ```
//! use kenning::ctlk::{CheckOptions, Recall, check};
//! use kenning::{Context, Source};
//!
//! // Ann sees a coin for one step. Does she know it from then on?
//! let (file, mut options) = (Source::builtin("peek.ispl")?, CheckOptions::default());
//! assert_eq!(check(&file, &options, &Context::default())?.formulas[0].holds, Some(false));
//! options.recall = Recall::States;
//! assert_eq!(check(&file, &options, &Context::default())?.formulas[0].holds, Some(true));
//! # Ok::<(), kenning::Error>(())
//! ```

mod bdd; // binary decision diagrams
mod bounded; // the engine `sat`
mod check; // the verb
mod compile; // a model as circuits, for both engines
mod decide; // the engine `bdd`
mod explain; // runs that show a verdict
mod ispl; // the reader
mod label; // the fixpoints
mod model;
mod property;
mod recall; // a `space` of runs, as far as a formula tells them apart
mod rules; // the plain meaning of a model, by which runs are replayed
mod space; // what `label` and `explain` work on
mod symbolic; // a `space` of states in BDDs
#[cfg(test)]
mod tests;
mod trace;

pub use check::{Check, CheckOptions, Engine, Verdict, check, encode};
pub use property::Recall;
pub use trace::{Confusion, Step, Trace, Value};
