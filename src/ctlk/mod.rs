//! A model checker for knowledge and time, with or without perfect recall. The logic is Act-CTL-K,
//! from Garanina, "Eleusis: perfect recall for inductive reasoning": CTL with knowledge operators,
//! whose temporal operators may be restricted to certain actions. The models are interpreted
//! systems written in ISPL, the language of the model checker MCMAS.
//!
//! A model is parsed and then compiled to Boolean circuits, which two engines share. The engine
//! `bdd` computes the reachable states and evaluates a formula on them by the usual fixpoints. For
//! perfect recall it first applies a subset construction for each agent whose knowledge the formula
//! mentions. The engine `sat` does bounded model checking. Before a trace is shown, it is replayed
//! against the definition of the model's steps.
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
mod check; // the command `ctlk check`
mod compile; // a model as circuits, for the engines `bdd` and `sat`
mod decide; // the engine `bdd`
mod explain; // witnesses and counter-examples for the engine `bdd`
mod ispl; // the parser
mod label; // evaluates formulas by fixpoints
mod model; // interpreted systems
mod property; // formulas
mod recall; // the Kripke structure for perfect recall, by subset construction
mod rules; // the reference semantics of a model, by which runs are replayed
mod space; // the interface to a Kripke structure, for `label` and `explain`
mod symbolic; // the Kripke structure of the reachable states, as BDDs
#[cfg(test)]
mod tests;
mod trace; // runs as they are reported

pub use check::{Check, CheckOptions, Engine, Verdict, check, encode};
pub use property::Recall;
pub use trace::{Confusion, Step, Trace, Value};
