//! Exact fractions, and the trait `Scalar`, which lets one algorithm run on fractions or on floats.

use std::fmt;
use std::str::FromStr;

use dashu_int::UBig;
use dashu_ratio::RBig;
use serde::{Serialize, Serializer};

use crate::error::Diagnostic;
use crate::util::text::quoted;

/// The longest text, in bytes, that is parsed as a fraction. More digits would only slow the
/// arithmetic down.
const MAX_DIGITS: usize = 1000;

/// A non-negative fraction in lowest terms. It parses from text such as `1/3`, `0.25` and `2`.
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

    /// The difference. `other` must not be greater than `self`.
    pub(super) fn minus(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 - &other.0)
    }
}

impl FromStr for Fraction {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Fraction, Diagnostic> {
        let error = |what: &str| {
            Diagnostic::new(format!("{} {what}", quoted(text)))
                .with_hint("write a number from 0 such as `1/3` or `0.25`")
        };
        let integer = |digits: &str| {
            digits
                .bytes()
                .all(|byte| byte.is_ascii_digit())
                .then(|| digits.parse::<UBig>().ok())
                .flatten()
        };
        // The numerator and the denominator. A decimal such as `0.25` is 25 over 10².
        let parts = match (text.split_once('/'), text.split_once('.')) {
            _ if text.len() > MAX_DIGITS => return Err(error("has over 1,000 digits")),
            (Some((numerator, denominator)), _) => integer(numerator).zip(integer(denominator)),
            (_, Some((units, decimals))) => integer(&format!("{units}{decimals}"))
                .map(|numerator| (numerator, UBig::from(10_u8).pow(decimals.len()))),
            _ => integer(text).map(|numerator| (numerator, UBig::ONE)),
        };
        match parts.ok_or_else(|| error("is no probability"))? {
            (_, denominator) if denominator.is_zero() => Err(error("has the denominator 0")),
            (numerator, denominator) => {
                Ok(Fraction(RBig::from_parts(numerator.into(), denominator)))
            }
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A fraction is serialized as a string, such as `"1/3"`.
impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A probability or a time as it is reported: a float, and the fraction if it is known exactly.
pub(super) type Value = (f64, Option<Fraction>);

/// A non-negative number: `f64` or [`Fraction`]. The trait has no subtraction, because cancellation
/// is how floats lose their relative precision.
pub(super) trait Scalar: Clone + PartialOrd {
    const IS_EXACT: bool;

    fn from_fraction(fraction: &Fraction) -> Self;
    fn from_integer(number: u32) -> Self;

    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn divided_by(&self, other: &Self) -> Self;

    /// Whether `self` is greater than `other` by more than a margin for rounding errors.
    fn exceeds(&self, other: &Self) -> bool;

    /// Keeps a probability that is known to be below 1 from being rounded up to 1.
    fn below_one(self) -> Self;

    /// Converts to a float, together with the fraction if this type is exact.
    fn to_value(&self) -> Value;
}

impl Scalar for f64 {
    const IS_EXACT: bool = false;

    fn from_fraction(fraction: &Fraction) -> f64 {
        fraction.to_f64()
    }

    fn from_integer(number: u32) -> f64 {
        number.into()
    }

    fn plus(&self, other: &f64) -> f64 {
        self + other
    }

    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    fn divided_by(&self, other: &f64) -> f64 {
        self / other
    }

    fn exceeds(&self, other: &f64) -> bool {
        *self > other * (1.0 + 1e-13)
    }

    fn below_one(self) -> f64 {
        self.min(1.0_f64.next_down())
    }

    fn to_value(&self) -> Value {
        (*self, None)
    }
}

impl Scalar for Fraction {
    const IS_EXACT: bool = true;

    fn from_fraction(fraction: &Fraction) -> Fraction {
        fraction.clone()
    }

    fn from_integer(number: u32) -> Fraction {
        Fraction::new(number.into(), 1)
    }

    fn plus(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 + &other.0)
    }

    fn times(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 * &other.0)
    }

    fn divided_by(&self, other: &Fraction) -> Fraction {
        Fraction(&self.0 / &other.0)
    }

    fn exceeds(&self, other: &Fraction) -> bool {
        self > other
    }

    fn below_one(self) -> Fraction {
        self
    }

    fn to_value(&self) -> Value {
        // Rounding must not turn a probability below 1 into 1, a positive number into 0, or a
        // finite one into infinity.
        let approx = match self.to_f64() {
            1.0 if *self < Fraction::ONE => 1.0.below_one(),
            0.0 if *self != Fraction::ZERO => f64::MIN_POSITIVE,
            approx => approx.min(f64::MAX),
        };
        (approx, Some(self.clone()))
    }
}

pub(super) fn sum<'a>(fractions: impl IntoIterator<Item = &'a Fraction>) -> Fraction {
    fractions.into_iter().fold(Fraction::ZERO, |sum, fraction| sum.plus(fraction))
}
