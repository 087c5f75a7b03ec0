//! SAT queries on circuits, the algorithms built on them, and the reading and writing of DIMACS.
//!
//! A [`Solver`] decides formulas of a [`Circuit`](crate::logic::Circuit) on any [`Backend`].
//! [`Facts`] attaches labels to formulas, so that it can explain an entailment by a subset-minimal
//! set of labels.
//!
//! ```
//! use kenning::Context;
//! use kenning::logic::Circuit;
//! use kenning::sat::{Entailment, Facts};
//!
//! let circuit = Circuit::new();
//! let [ann, bob, cat] = ["ann", "bob", "cat"].map(|player| circuit.var(player));
//! let mut facts = Facts::new(&circuit, &Context::default());
//! facts.given(circuit.exactly(1, [ann, bob, cat]));
//! facts.add("Ann passed", !ann);
//! facts.add("it is raining", circuit.var("rain"));
//! facts.add("Cat passed", !cat);
//! let Entailment::Follows(why) = facts.why(bob)? else { panic!("Bob must have the ace") };
//! assert_eq!(why, ["Ann passed", "Cat passed"]);
//! # Ok::<(), kenning::Error>(())
//! ```

mod backbone;
mod certified;
mod check;
mod commands;
mod cores;
mod counting;
mod dimacs;
mod encoding;
mod facts;
mod loaded;
mod maxsat;
mod model;
mod models;
mod query;
mod solver;
mod subsets;
#[cfg(test)]
mod tests;
mod verdict;

pub use crate::backend::{Answer, Backend, BackendKind, Rustsat};
pub(crate) use certified::Certified;
pub(crate) use check::Assignment;
pub use commands::backbone::{Backbone, backbone};
pub use commands::check::{Check, check_model, check_proof};
pub use commands::models::{Count, Literals, ModelsOptions, count, models};
pub use commands::optimise::{Optimum, encode_weighted, optimise};
pub use commands::reading::Reading;
pub use commands::solve::{Solution, SolveOptions, encode, prove, solve};
pub(crate) use counting::Tally;
pub use dimacs::ReadOptions;
pub(crate) use dimacs::{Legend, Output, Topic};
pub use encoding::Encoding;
pub use facts::{Entailment, Facts};
pub use model::Model;
pub use query::Query;
pub use solver::{Outcome, Solver};
pub use verdict::Verdict;
