//! Exact arithmetic as circuits (bit-blasting).
//!
//! Each integer carries an interval that bounds its value, and has just the bits that the interval
//! needs. So a range is never enumerated, and no operation wraps around. A quotient is kept as a
//! numerator and a denominator, so division is exact.

use itertools::{Itertools, iproduct};

use crate::ctlk::model::{Comparator, Operator};
use crate::logic::{Circuit, Formula};

/// An interval does not fit in 64 bits.
pub(super) struct TooLarge;

/// An integer from `low` to `high`, in two's complement. `bits` are least significant first, and
/// all higher bits equal `sign`.
#[derive(Clone)]
pub(super) struct Word {
    bits: Vec<Formula>,
    sign: Formula,
    low: i64,
    high: i64,
}

/// The number of bits that `value` needs in two's complement, without the sign bit.
fn width(value: i64) -> usize {
    64 - value.max(!value).leading_zeros() as usize
}

impl Word {
    pub(super) fn constant(value: i64) -> Word {
        let bits = (0..width(value)).map(|position| (value >> position & 1 == 1).into()).collect();
        Word { bits, sign: (value < 0).into(), low: value, high: value }
    }

    /// A number from 0 to `high`.
    pub(super) fn unsigned(bits: &[Formula], high: i64) -> Word {
        Word { bits: bits.to_vec(), sign: Formula::FALSE, low: 0, high }
    }

    /// A word whose value lies between the least and the greatest of `extremes`. `bits(n)` must
    /// build its `n` lowest bits in two's complement.
    fn bounded_by(
        extremes: impl IntoIterator<Item = i128>,
        bits: impl FnOnce(usize) -> Vec<Formula>,
    ) -> Result<Word, TooLarge> {
        let (low, high) = extremes.into_iter().minmax().into_option().unwrap_or_default();
        let (Ok(low), Ok(high)) = (i64::try_from(low), i64::try_from(high)) else {
            return Err(TooLarge);
        };
        // The sign needs a bit of the circuit only if the interval has values of both signs.
        let (width, has_both_signs) = (width(low).max(width(high)), low < 0 && high >= 0);
        let mut bits = bits(width + usize::from(has_both_signs));
        let sign = bits.get(width).copied().unwrap_or((low < 0).into());
        bits.truncate(width);
        Ok(Word { bits, sign, low, high })
    }

    fn bit(&self, position: usize) -> Formula {
        self.bits.get(position).copied().unwrap_or(self.sign)
    }

    fn bounds(&self) -> [i128; 2] {
        [self.low.into(), self.high.into()]
    }
}

/// A rational number. The denominator is positive, unless a divisor was 0.
#[derive(Clone)]
pub(super) struct Ratio {
    numerator: Word,
    denominator: Word,
}

impl From<Word> for Ratio {
    fn from(numerator: Word) -> Ratio {
        Ratio { numerator, denominator: Word::constant(1) }
    }
}

impl Ratio {
    /// Whether the intervals alone show that the value is an integer from `low` to `high`.
    pub(super) fn is_within(&self, low: i64, high: i64) -> bool {
        self.denominator.low == 1
            && self.denominator.high == 1
            && low <= self.numerator.low
            && self.numerator.high <= high
    }
}

/// Builds arithmetic operations in a circuit.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a>(pub &'a Circuit);

impl Arithmetic<'_> {
    /// A ripple-carry adder over pairs of bits, least significant first. The last carry is dropped.
    fn ripple(
        self,
        pairs: impl Iterator<Item = (Formula, Formula)>,
        mut carry: Formula,
    ) -> Vec<Formula> {
        let circuit = self.0;
        let add = |(a, b)| {
            let odd = circuit.xor(a, b);
            let sum = circuit.xor(odd, carry);
            carry = circuit.or([circuit.and([a, b]), circuit.and([odd, carry])]);
            sum
        };
        pairs.map(add).collect()
    }

    pub(super) fn plus(self, a: &Word, b: &Word) -> Result<Word, TooLarge> {
        let extremes = iproduct!(a.bounds(), b.bounds()).map(|(a, b)| a + b);
        Word::bounded_by(extremes, |width| {
            self.ripple((0..width).map(|i| (a.bit(i), b.bit(i))), Formula::FALSE)
        })
    }

    /// In two's complement, `a - b` is `a + !b + 1`.
    fn minus(self, a: &Word, b: &Word) -> Result<Word, TooLarge> {
        let extremes = iproduct!(a.bounds(), b.bounds()).map(|(a, b)| a - b);
        Word::bounded_by(extremes, |width| {
            self.ripple((0..width).map(|i| (a.bit(i), !b.bit(i))), Formula::TRUE)
        })
    }

    /// Shift-and-add multiplication. The operands are sign-extended to the width of the product, so
    /// negative numbers need no special case.
    fn times(self, a: &Word, b: &Word) -> Result<Word, TooLarge> {
        Word::bounded_by(iproduct!(a.bounds(), b.bounds()).map(|(a, b)| a * b), |width| {
            let mut sum = vec![Formula::FALSE; width];
            for shift in (0..width).filter(|&shift| b.bit(shift) != Formula::FALSE) {
                let row = (0..).map(|i| self.0.and([a.bit(i), b.bit(shift)]));
                let upper = self.ripple(sum.split_off(shift).into_iter().zip(row), Formula::FALSE);
                sum.extend(upper);
            }
            sum
        })
    }

    pub(super) fn less(self, a: &Word, b: &Word) -> Formula {
        let width = a.bits.len().max(b.bits.len());
        // The sign bits are compared last and swapped, since a set sign bit means a smaller number.
        // The last pair that differs decides.
        let pairs = (0..width).map(|i| (a.bit(i), b.bit(i))).chain([(b.sign, a.sign)]);
        pairs.fold(Formula::FALSE, |is_less, (a, b)| {
            self.0.or([self.0.and([!a, b]), self.0.and([self.0.or([!a, b]), is_less])])
        })
    }

    fn equal(self, a: &Word, b: &Word) -> Formula {
        // The position after the longer word's last bit compares the signs.
        self.0.and((0..=a.bits.len().max(b.bits.len())).map(|i| self.0.iff(a.bit(i), b.bit(i))))
    }

    /// The numerators of `a` and `b` over their common denominator, the product of the two.
    fn cross_multiply(self, a: &Ratio, b: &Ratio) -> Result<[Word; 2], TooLarge> {
        Ok([self.times(&a.numerator, &b.denominator)?, self.times(&b.numerator, &a.denominator)?])
    }

    pub(super) fn apply(self, a: &Ratio, operator: Operator, b: &Ratio) -> Result<Ratio, TooLarge> {
        let numerator = match operator {
            Operator::Plus => self.cross_multiply(a, b).and_then(|[a, b]| self.plus(&a, &b))?,
            Operator::Minus => self.cross_multiply(a, b).and_then(|[a, b]| self.minus(&a, &b))?,
            Operator::Times => self.times(&a.numerator, &b.numerator)?,
            Operator::Divide => return self.apply(a, Operator::Times, &self.inverse(b)?),
        };
        Ok(Ratio { numerator, denominator: self.times(&a.denominator, &b.denominator)? })
    }

    /// The reciprocal, with the sign moved to the numerator so that the denominator stays positive.
    fn inverse(self, Ratio { numerator, denominator }: &Ratio) -> Result<Ratio, TooLarge> {
        let negated = |word| self.minus(&Word::constant(0), word);
        match (numerator.low, numerator.high) {
            // The numerator is always positive.
            (1.., _) => {
                Ok(Ratio { numerator: denominator.clone(), denominator: numerator.clone() })
            }
            // It is always negative.
            (_, ..0) => {
                Ok(Ratio { numerator: negated(denominator)?, denominator: negated(numerator)? })
            }
            _ => {
                // 1 or -1, according to the sign of the numerator.
                let unit =
                    Word { bits: vec![Formula::TRUE], sign: numerator.sign, low: -1, high: 1 };
                Ok(Ratio {
                    numerator: self.times(denominator, &unit)?,
                    denominator: self.times(numerator, &unit)?,
                })
            }
        }
    }

    pub(super) fn is_zero(self, Ratio { numerator, .. }: &Ratio) -> Formula {
        let may_be = (numerator.low..=numerator.high).contains(&0);
        if may_be { self.equal(numerator, &Word::constant(0)) } else { Formula::FALSE }
    }

    pub(super) fn compare(
        self,
        a: &Ratio,
        comparator: Comparator,
        b: &Ratio,
    ) -> Result<Formula, TooLarge> {
        let [a, b] = self.cross_multiply(a, b)?;
        Ok(match comparator {
            Comparator::Less => self.less(&a, &b),
            Comparator::Equal => self.equal(&a, &b),
        })
    }
}
