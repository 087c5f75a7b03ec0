//! The variables and literals of a CNF, numbered as in DIMACS.

use std::fmt;
use std::num::NonZeroI32;
use std::ops::Not;

use serde::Serialize;

/// A variable of a CNF: a number from 1 to 2³¹ − 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(NonZeroI32);

impl Var {
    /// The variable with this [`index`](Self::index).
    pub(crate) fn from_index(index: usize) -> Var {
        let number = i32::try_from(index + 1).ok().and_then(NonZeroI32::new);
        Var(number.expect("the limits on circuits and files keep variables below 2^31"))
    }

    /// The variable's index in an array: its DIMACS number minus one.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    /// The literal that says that this variable has `value`.
    pub fn lit(self, value: bool) -> Lit {
        Lit(if value { self.0 } else { -self.0 })
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Lit(NonZeroI32);

impl Lit {
    /// The literal that DIMACS writes as `number`. There is none for 0 and `i32::MIN`.
    pub fn from_dimacs(number: i32) -> Option<Lit> {
        NonZeroI32::new(number).filter(|_| number != i32::MIN).map(Lit)
    }

    /// The variable's number, negative for a negation.
    pub fn to_dimacs(self) -> i32 {
        self.0.get()
    }

    pub(crate) fn to_rustsat(self) -> rustsat::types::Lit {
        rustsat::types::Lit::new(self.var().index() as u32, !self.is_positive())
    }

    pub(crate) fn from_rustsat(lit: rustsat::types::Lit) -> Lit {
        Var::from_index(lit.vidx()).lit(lit.is_pos())
    }

    /// The variable, without the sign.
    pub fn var(self) -> Var {
        Var(self.0.abs())
    }

    /// Whether this is a variable, rather than its negation.
    pub fn is_positive(self) -> bool {
        self.0.is_positive()
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A callback that receives each clause as it is generated.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[Lit]);
