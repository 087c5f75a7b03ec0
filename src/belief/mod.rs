//! This module implements the timed logic of explicit and implicit belief from section 3 and the
//! appendices of Longin, Lorini and Maris, "A Logical Modeling of the Yōkai Board Game", which is
//! called *the paper* throughout.
//!
//! The logic describes one agent, the *machine* m. It believes explicitly (`{m} α`) the formulas in
//! its belief base, and implicitly (`[m] α`) their consequences. The update `[+t, α]` adds α to the
//! base at time t. A formula is of *level 0* if it has no `[m]`, `<m>` or update, and only such
//! formulas can be believed or learnt. `{h,t} α` says that another agent h explicitly believes α at
//! time t, and `now>=u` that the clock has reached u.
//!
//! A *state* has a clock, a valuation and a base. A model consists of the *actual* state and a set
//! of states, its *context*. The *alternatives* are the states of the context that satisfy the base
//! of the actual state. The *box* `[m] α` holds if its *body* α holds in all of them, and the
//! *diamond* `<m> α` if α holds in some. The *leaves* of a formula are its maximal subformulas that
//! are not Boolean connectives.
//!
//! [`solve`] and [`translate`] read a file as one formula, which may have any model. [`ask`] and
//! [`plan`] read it as the machine's whole base. Those two also take what kenning adds to the paper's
//! logic: volatile beliefs, which the revision `[* α]` and the contraction `[- α]` can give up, and the
//! implicit belief `[a,t] φ` of any other agent.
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

// The paper's translation to SAT has four passes: `red`, `nnf`, `tr1` and `tr2`. They share `pass`,
// `pipeline` runs them in order, and `formulas` exposes them to library users.
mod formulas;
mod nnf;
mod pass;
mod pipeline;
mod red;
mod tr1;
mod tr2;
// Evaluation in an explicit model, which checks each model before it is shown.
mod semantics;
// Queries and planning on a known base, which need only the pass `red`.
mod base;
mod plan_qbf;
mod planner;
mod revising_planner;
mod situation;
mod state_circuit;
// The implicit beliefs of the other agents.
mod agents;
// The commands `ask`, `plan`, `solve` and `translate`.
mod commands;
// Conformant planning, for a game whose facts say what each action does.
pub(crate) mod conformant;
// Revision of a base, and the checks on queries.
mod query_checks;
mod revision;
#[cfg(test)]
mod tests;

pub(crate) use agents::Observer;
pub(crate) use base::{Base, Core, Setting};
pub use commands::State;
pub use commands::ask::{Answer, Answers, AskOptions, Dropped, ask, encode_ask};
pub use commands::loaded::{LoadedBase, Updated};
pub use commands::plan::{Plan, PlanOptions, encode_base, encode_plan, plan};
pub use commands::solve::{Model, Solution, SolveOptions, encode, solve};
pub use commands::translate::{TranslateOptions, Translation, translate};
pub use formulas::{AnyFormula, Formula, Formulas, Modal, Normal, Propositional, Reduced};
pub use pipeline::Stage;
pub(crate) use revision::firmest_first;
