//! The timed logic of explicit and implicit belief, after section 3 and the appendices of Longin,
//! Lorini and Maris, "A Logical Modeling of the Yōkai Board Game".
//!
//! The machine believes explicitly (`{m} α`) what is in its base, and implicitly (`[m] α`) what
//! follows from that. [`solve`] and [`translate`] take a file as one formula about an unknown agent.
//! [`ask`] and [`plan`] take it as the machine's exact base.
//!
//! ```
//! use kenning::belief::{AskOptions, ask};
//! use kenning::{Context, Source};
//!
//! let base = Source::new("base.ken", "rain => wet");
//! let mut options = AskOptions::default();
//! options.queries = vec!["[+ rain] [m] wet".into(), "[+ rain] {m} wet".into()];
//! let answers = ask(&base, &options, &Context::default())?.answers;
//! assert_eq!([answers[0].holds, answers[1].holds], [true, false]);
//! # Ok::<(), kenning::Error>(())
//! ```

// The paper's four passes, each a `pass`, make up the `pipeline`.
mod formulas;
mod nnf;
mod pass;
mod pipeline;
mod red;
mod tr1;
mod tr2;
// What formulas mean, as plain code. It checks every model before that is shown.
mod semantics;
// A known `base` needs no worlds, and is what the `planner` asks.
mod base;
mod plan_qbf;
mod planner;
// Planning for a game whose facts say what each action does, in all worlds at once.
mod commands;
pub(crate) mod conformant;
mod revision;
mod spelling;
#[cfg(test)]
mod tests;

pub(crate) use base::Base;
pub use commands::State;
pub use commands::ask::{Answer, Answers, AskOptions, Dropped, ask, encode_ask};
pub use commands::plan::{Plan, PlanOptions, encode_base, encode_plan, plan};
pub use commands::solve::{Model, Solution, SolveOptions, encode, solve};
pub use commands::translate::{TranslateOptions, Translation, translate};
pub use formulas::{Formula, Formulas, Modal, Normal, Propositional, Reduced};
pub use pipeline::Stage;
pub(crate) use revision::firmest_first;
