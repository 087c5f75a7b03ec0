//! The modelling language `.ken`, a superset of TouIST's propositional language, and the command
//! `kenning solve`.
//!
//! A file passes through four stages. `token` splits the text into tokens, and `parse` builds a
//! `syntax` tree from them. `ground` evaluates the tree's loops and functions, which leaves
//! formulas without variables, called sentences. `lower` translates those to a circuit for the SAT
//! solver, or `print` turns them back into text.
//!
//! ```
//! use kenning::ken::{SolveOptions, count};
//! use kenning::{Context, Source};
//!
//! let committee = Source::new("committee.ken", "$n = 5  exact(2, member([1..$n]))");
//! let mut options = SolveOptions::default();
//! options.grounding.define.push("n=6".into());
//! assert_eq!(count(&committee, &options, &Context::default())?.count, "15");
//! # Ok::<(), kenning::Error>(())
//! ```

mod cited;
mod ground;
mod lower;
mod parse;
mod preferred;
mod print;
mod solve;
mod syntax;
#[cfg(test)]
mod tests;
mod token;

pub(crate) use cited::Cited;
pub use ground::GroundOptions;
pub(crate) use ground::{ActionRule, Named, Theory};
pub(crate) use lower::Lowering;
pub use preferred::Preferred;
pub(crate) use print::{Notation, Script, brief};
pub use solve::{Count, Solution, SolveOptions, TrueAtoms, count, encode, models, solve};
pub(crate) use syntax::Role;
