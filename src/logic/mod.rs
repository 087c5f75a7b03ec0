//! Boolean circuits, and their translation to CNF.
//!
//! Each game or logic states its rules as formulas of a [`Circuit`]. The encoder numbers the CNF
//! variables and writes the clauses, so the code that states a rule never has to.
//!
//! ```
//! use kenning::logic::Circuit;
//!
//! let circuit = Circuit::new();
//! let aces = ["ann", "bob", "cat"].map(|player| circuit.var(format_args!("ace({player})")));
//! let one_owner = circuit.exactly(1, aces);
//! assert!(circuit.evaluate(one_owner, |ace| ace == aces[1])?);
//! assert!(!circuit.evaluate(one_owner, |_| true)?);
//! # Ok::<(), kenning::Error>(())
//! ```

mod arithmetic;
mod cardinality;
mod circuit;
mod cnf;
mod encoder;
mod literal;

pub(crate) use cardinality::Counter;
pub(crate) use circuit::Gate;
pub(crate) use circuit::oracle::{Oracle, OracleRef, WrongGuess};
pub use circuit::{Circuit, Formula};
pub(crate) use cnf::Cnf;
pub(crate) use encoder::Encoder;
pub use literal::{Lit, Var};
