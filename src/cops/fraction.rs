//! Exact numbers, and the arithmetic that is the same for them and for floats.

use std::fmt;
use std::str::FromStr;

use dashu_int::UBig;
use dashu_ratio::RBig;
use serde::{Serialize, Serializer};

use crate::error::Diagnostic;
use crate::util::text::quoted;

/// More digits than this would only slow the arithmetic down.
const MAX_DIGITS: usize = 1000;

/// A fraction that is not negative, in lowest terms. It reads `1/3`, `0.25` and `2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fraction(RBig);

impl Fraction {
    /// The probability of an impossible event.
    pub const ZERO: Fraction = Fraction(RBig::ZERO);
    /// The probability of a certain event.
    pub const ONE: Fraction = Fraction(RBig::ONE);

    /// The fraction `numerator / denominator`, reduced to lowest terms.
    ///
    /// # Panics
    /// If `denominator` is 0.
    pub fn new(numerator: u64, denominator: u64) -> Fraction {
        Fraction(RBig::from_parts(numerator.into(), denominator.into()))
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// The digits of its integer part.
    pub(super) fn integer_digits(&self) -> String {
        self.0.trunc().to_string()
    }

    /// `other` must not be greater.
    pub(super) fn minus(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 - &other.0)
    }
}

impl FromStr for Fraction {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Fraction, Diagnostic> {
        let fault = |what: &str| {
            Diagnostic::new(format!("{} {what}", quoted(text)))
                .with_hint("write a number from 0 such as `1/3` or `0.25`")
        };
        let whole = |digits: &str| {
            digits
                .bytes()
                .all(|byte| byte.is_ascii_digit())
                .then(|| digits.parse::<UBig>().ok())
                .flatten()
        };
        let parts = match (text.split_once('/'), text.split_once('.')) {
            _ if text.len() > MAX_DIGITS => return Err(fault("has over 1,000 digits")),
            (Some((above, below)), _) => whole(above).zip(whole(below)),
            (_, Some((units, decimals))) => whole(&format!("{units}{decimals}"))
                .map(|above| (above, UBig::from(10_u8).pow(decimals.len()))),
            _ => whole(text).map(|above| (above, UBig::ONE)),
        };
        match parts.ok_or_else(|| fault("is no probability"))? {
            (_, below) if below.is_zero() => Err(fault("has the denominator 0")),
            (above, below) => Ok(Fraction(RBig::from_parts(above.into(), below))),
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// As a string.
impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A float and, if it is known exactly, the fraction.
pub(super) type Figure = (f64, Option<Fraction>);

/// A number that is not negative. There is no subtraction, which is where floats lose their digits.
pub(super) trait Amount: Clone + PartialOrd {
    const IS_EXACT: bool;

    fn of(fraction: &Fraction) -> Self;
    fn whole(number: u32) -> Self;

    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;

    /// Whether it is greater by more than rounding could make it.
    fn exceeds(&self, other: &Self) -> bool;

    /// A chance that is known to be below 1, kept from rounding up to it.
    fn uncertain(self) -> Self;

    /// As a float and, if it is exact, as itself.
    fn figure(&self) -> Figure;
}

impl Amount for f64 {
    const IS_EXACT: bool = false;

    fn of(fraction: &Fraction) -> f64 {
        fraction.to_f64()
    }

    fn whole(number: u32) -> f64 {
        number.into()
    }

    fn plus(&self, other: &f64) -> f64 {
        self + other
    }

    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    fn over(&self, other: &f64) -> f64 {
        self / other
    }

    fn exceeds(&self, other: &f64) -> bool {
        *self > other * (1.0 + 1e-13)
    }

    fn uncertain(self) -> f64 {
        self.min(1.0_f64.next_down())
    }

    fn figure(&self) -> Figure {
        (*self, None)
    }
}

impl Amount for Fraction {
    const IS_EXACT: bool = true;

    fn of(fraction: &Fraction) -> Fraction {
        fraction.clone()
    }

    fn whole(number: u32) -> Fraction {
        Fraction::new(number.into(), 1)
    }

    fn plus(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 + &other.0)
    }

    fn times(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 * &other.0)
    }

    fn over(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 / &other.0)
    }

    fn exceeds(&self, other: &Fraction) -> bool {
        self > other
    }

    fn uncertain(self) -> Fraction {
        self
    }

    fn figure(&self) -> Figure {
        // Only a certainty is 1, only an impossibility is 0, and nothing finite is infinite.
        let rough = match self.to_f64() {
            1.0 if *self < Fraction::ONE => 1.0.uncertain(),
            0.0 if *self != Fraction::ZERO => f64::MIN_POSITIVE,
            rough => rough.min(f64::MAX),
        };
        (rough, Some(self.clone()))
    }
}

pub(super) fn sum<'a>(fractions: impl IntoIterator<Item = &'a Fraction>) -> Fraction {
    fractions.into_iter().fold(Fraction::ZERO, |sum, fraction| sum.plus(fraction))
}
