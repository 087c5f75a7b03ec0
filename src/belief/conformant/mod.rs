//! This module does conformant planning on a belief base: it finds actions that are executable, and
//! that meet a goal, in every world that the machine considers possible. [`crate::belief`] defines
//! the notation, and names the paper.
//!
//! The caller says which atoms are *actions*, chosen by the machine, and which are *hidden*,
//! unknown to it. The *statements* of the base are facts, and beliefs that revision may give up. A
//! statement that mentions an action or `{m}` is a *rule*. The other statements form the *state*,
//! and only they give the machine information. (So here a state is a set of formulas, and not a
//! point of a model.) A *world* is an assignment to the hidden atoms that extends to a model of the
//! revised state. A plan is a witness of
//!
//! ```text
//! ∃ actions  ∀ worlds  ∃ other atoms:  state ∧ rules ∧ goal
//! ```
//!
//! A plan that satisfies this with the goal `Top` is *safe*. The actions and the world must
//! determine the value of the goal; a goal that they do not determine is an input error. The steps
//! are:
//!
//! 1. [`kinds`] classifies the atoms, and [`roots`] the statements.
//! 2. [`propagation`] simplifies by unit propagation on the [`graph`] of the formulas.
//! 3. [`worlds`] loads the part of the state that constrains the hidden atoms into a solver, which
//!    revises the beliefs and decides entailment. The result of steps 1 to 3 is a [`Problem`].
//! 4. [`definitions`] eliminates each atom that the facts define by an equivalence, and
//!    [`implicit`] those that they define in another form. That leaves a small [`matrix`] over the
//!    actions and the hidden atoms.
//! 5. [`search`] solves the quantified formula by counterexample-guided refinement (CEGAR).
//!    [`plans`] uses it to meet goals and preferences, once [`models`] has checked that they are
//!    determined.
//! 6. [`certificate`] proves again that the plan meets the goal, by the paper's four passes.
//!    [`reasons`] explains a plan, and [`export`] writes the problem for other solvers.
//!
//! Another agent's box `[a,t] φ` is a leaf to propagation, and the call of an oracle in every circuit
//! (see [`super::agents`]). [`boxes`] has what is particular to boxes in a plan.

mod boxes;
mod certificate;
mod definitions;
mod export;
mod graph;
mod implicit;
mod kinds;
mod matrix;
mod models;
mod observer;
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
