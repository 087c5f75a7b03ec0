//! Boolean functions that a circuit can call, but that are too large to write out as gates.
//!
//! To the encoder, a call is a variable. A solver guesses its value, the function's [`Oracle`] checks
//! the guess, and a wrong guess is ruled out by a lemma, as in lazy SMT. The implicit beliefs of
//! other agents are such functions.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

use super::{Circuit, Formula};
use crate::error::Result;

/// Evaluates a family of functions that take the same arguments. A *key* selects one of them, and
/// means something only to the oracle.
pub(crate) trait Oracle {
    fn value(&self, key: Formula, arguments: &[bool]) -> Result<bool>;

    /// A formula of `circuit` that forces the right value of a call when its arguments have their
    /// present values. It must hold for all values of the arguments, given suitable values for any
    /// new variables that it has.
    fn lemma(&self, call: &WrongGuess, circuit: &Circuit) -> Result<Formula>;
}

/// A call whose value a solver guessed wrongly.
pub(crate) struct WrongGuess<'a> {
    pub call: Formula,
    pub key: Formula,
    pub arguments: &'a [Formula],
    /// The value of each argument.
    pub values: &'a [bool],
    /// How often this solver has made the same wrong guess for this call before.
    pub repeats: usize,
}

/// An oracle, compared by its address. The reference is weak, because an oracle may own the
/// circuit that calls it.
#[derive(Clone)]
pub(crate) struct OracleRef(pub Weak<dyn Oracle>);

impl OracleRef {
    pub(crate) fn get(&self) -> Rc<dyn Oracle> {
        self.0.upgrade().expect("an oracle outlives the use of its calls")
    }
}

impl PartialEq for OracleRef {
    fn eq(&self, other: &OracleRef) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl Eq for OracleRef {}

impl Hash for OracleRef {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ptr().addr().hash(state);
    }
}

impl fmt::Debug for OracleRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Oracle")
    }
}
