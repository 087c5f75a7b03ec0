//! The modelling language `.ken`, a superset of TouIST's propositional one, and `kenning solve`.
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

// Text becomes `token`s, and these a `syntax` tree, by `parse`. To `ground` the tree is to run its
// loops and functions, which leaves `crate::sentence`s. Those `lower` to a circuit, or `print`.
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
