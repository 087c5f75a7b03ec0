//! Grounding evaluates a file's assignments, loops and functions, until only formulas without
//! variables are left.
//!
//! A [`Theory`] is a parsed file. Its assignments run first. Its statements are then grounded role
//! by role (facts, goals, actions and so on), as a command asks for them.
//!
//! The grounder is a tree-walking interpreter whose terms, sets and formulas are hash-consed. Three
//! optimisations save work: `filter` evaluates loop conditions in batches, `memo` and
//! `scope::loop_memo` reuse results when a file is grounded again, and `relevance` removes facts
//! that nothing depends on.

mod cardinalities;
mod errors;
mod evaluate;
mod filter;
mod formulas;
mod instances;
mod memo;
mod named;
mod operators;
mod reach;
mod relevance;
mod scope;
mod sets;
mod theory;
mod touist;

pub(crate) use named::{ActionRule, Named};
pub use theory::GroundOptions;
pub(crate) use theory::Theory;
