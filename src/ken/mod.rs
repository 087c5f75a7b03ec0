//! The modelling language `.ken`, a superset of TouIST's propositional language, and the command
//! `kenning solve`.
//!
//! A file passes through four stages. `token` splits the text into tokens, and `parse` builds a
//! `syntax` tree from them. `ground` evaluates the tree's loops and functions, which leaves
//! formulas without variables, called sentences. `lower` translates those to a circuit for the SAT
//! solver, or `print` turns them back into text.
//!
//! The files of this folder share these terms:
//!
//! - A *term* is a name with optional *indices*, such as `col(3,red)`. Used as a formula it is an
//!   atom. Where a value is expected, a term with a set as an index *spreads*: `p([1,2])` is then
//!   the set `[p(1),p(2)]`.
//! - A *global* is a variable that an assignment such as `$n = 5` sets. A *table* is a name whose
//!   entries are set one by one, as in `$T(a) = 1`.
//! - The *machine*, `m`, is the agent whose beliefs a file states. `[m] α` says that it implicitly
//!   believes α, and `<m>` is the dual. `{m} α` says that α is explicitly in its belief base, and
//!   `{h,t} α` that another agent h explicitly believes α at time t. `[h,t] α`, with the
//!   dual `<h,t>`, is that agent's implicit belief.
//! - `now>=t` tests the *clock*, which is the current time. The *update* `[+t, α] φ` says that φ
//!   holds once the machine has learnt α at time t. The updates `[* α]` and `[- α]` revise and contract its base.
//! - A formula is of *level 0* if it has no `[m]`, `<m>` or update.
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
pub(crate) use lower::{Lowering, raise};
pub use preferred::Preferred;
pub(crate) use print::{Notation, Script, brief};
pub use solve::{Count, Solution, SolveOptions, TrueAtoms, count, encode, models, solve};
pub(crate) use syntax::{Revision, Role};
