//! Conformant planning on a belief base: finding actions that are possible, and that meet a goal,
//! in every world that the machine believes possible.
//!
//! A statement that mentions an action or `{m}` is a *rule*. The others are the *state*, and only
//! they tell the machine anything. A *world* is an assignment to the hidden atoms that some model
//! of the revised state has. A plan is a witness of
//!
//! ```text
//! ∃ actions  ∀ worlds  ∃ other atoms:  state ∧ rules ∧ goal
//! ```
//!
//! where the actions and the world must decide the goal. The steps are these.
//!
//! 1. [`kinds`] sorts the atoms, and [`roots`] the statements.
//! 2. [`propagation`] simplifies by unit propagation on the formulas' [`graph`].
//! 3. [`worlds`] gives a solver the part of the state that constrains the hidden atoms. There the
//!    beliefs are revised, and entailment is decided. That much is a [`Problem`].
//! 4. [`definitions`] eliminates each atom that the facts define, and [`implicit`] those that they
//!    define in other words. That leaves a small [`matrix`] over the actions and the hidden atoms.
//! 5. [`search`] solves it by counterexample-guided refinement (CEGAR). [`plans`] asks it for goals and
//!    preferences, once [`models`] has checked that they are decided.
//! 6. The [`certificate`] proves the goal again, by the paper's four passes, from the statements
//!    that propagation used. [`reasons`] explains a plan, and [`export`] writes the question.

mod certificate;
mod definitions;
mod export;
mod graph;
mod implicit;
mod kinds;
mod matrix;
mod models;
mod plans;
mod problem;
mod propagation;
mod reasons;
mod roots;
mod search;
#[cfg(test)]
mod tests;
mod worlds;

pub(crate) use export::base_text;
pub(crate) use kinds::AtomKind;
pub(crate) use problem::{Cache, Input, Problem};
pub(crate) use reasons::Miss;
pub(crate) use search::Target;
