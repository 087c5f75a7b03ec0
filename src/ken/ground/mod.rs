//! Grounding: running a file's assignments, loops and functions, until only formulas are left.
//!
//! A [`Theory`] is a parsed file. Its assignments run first, and its statements are then grounded
//! role by role, as a command asks for them.

mod evaluate;
mod fault;
mod filter;
mod formulas;
mod instances;
mod memo;
mod named;
mod operators;
mod relevance;
mod scope;
mod sets;
mod theory;
mod touist;

pub(crate) use named::{ActionRule, Named};
pub use theory::GroundOptions;
pub(crate) use theory::Theory;
