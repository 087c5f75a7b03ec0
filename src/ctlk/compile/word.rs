//! Arithmetic as circuits. A number has just the bits that its interval needs, so a range is never
//! listed and nothing overflows. A quotient stays a pair, so it is exact.

use itertools::{Itertools, iproduct};

use crate::ctlk::model::Operator;
use crate::logic::{Circuit, Formula};

/// An interval does not fit in 64 bits.
pub(super) struct TooLarge;

/// An integer between two bounds: its bits, lowest first, and then `sign` for ever.
#[derive(Clone)]
pub(super) struct Word {
    bits: Vec<Formula>,
    sign: Formula,
    low: i64,
    high: i64,
}

/// The bits that a number needs beside its sign.
fn width(value: i64) -> usize {
    64 - value.max(!value).leading_zeros() as usize
}

impl Word {
    pub(super) fn constant(value: i64) -> Word {
        let bits = (0..width(value)).map(|place| (value >> place & 1 == 1).into()).collect();
        Word { bits, sign: (value < 0).into(), low: value, high: value }
    }

    /// A number from 0 to `high`.
    pub(super) fn unsigned(bits: &[Formula], high: i64) -> Word {
        Word { bits: bits.to_vec(), sign: Formula::FALSE, low: 0, high }
    }

    /// A number that lies among `extremes`. `bits` gives so many of its bits in two's complement.
    fn among(
        extremes: impl IntoIterator<Item = i128>,
        bits: impl FnOnce(usize) -> Vec<Formula>,
    ) -> Result<Word, TooLarge> {
        let (low, high) = extremes.into_iter().minmax().into_option().unwrap_or_default();
        let (Ok(low), Ok(high)) = (i64::try_from(low), i64::try_from(high)) else {
            return Err(TooLarge);
        };
        let (width, is_signed) = (width(low).max(width(high)), low < 0 && high >= 0);
        let mut bits = bits(width + usize::from(is_signed));
        let sign = bits.get(width).copied().unwrap_or((low < 0).into());
        bits.truncate(width);
        Ok(Word { bits, sign, low, high })
    }

    fn bit(&self, place: usize) -> Formula {
        self.bits.get(place).copied().unwrap_or(self.sign)
    }

    fn ends(&self) -> [i128; 2] {
        [self.low.into(), self.high.into()]
    }
}

/// The denominator is positive, unless a divisor was 0.
#[derive(Clone)]
pub(super) struct Ratio {
    above: Word,
    below: Word,
}

impl From<Word> for Ratio {
    fn from(above: Word) -> Ratio {
        Ratio { above, below: Word::constant(1) }
    }
}

impl Ratio {
    /// Whether it is surely a whole number from `low` to `high`.
    pub(super) fn is_within(&self, low: i64, high: i64) -> bool {
        self.below.low == 1
            && self.below.high == 1
            && low <= self.above.low
            && self.above.high <= high
    }
}

#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a>(pub &'a Circuit);

impl Arithmetic<'_> {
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
        let extremes = iproduct!(a.ends(), b.ends()).map(|(a, b)| a + b);
        Word::among(extremes, |width| {
            self.ripple((0..width).map(|i| (a.bit(i), b.bit(i))), Formula::FALSE)
        })
    }

    fn minus(self, a: &Word, b: &Word) -> Result<Word, TooLarge> {
        let extremes = iproduct!(a.ends(), b.ends()).map(|(a, b)| a - b);
        Word::among(extremes, |width| {
            self.ripple((0..width).map(|i| (a.bit(i), !b.bit(i))), Formula::TRUE)
        })
    }

    fn times(self, a: &Word, b: &Word) -> Result<Word, TooLarge> {
        Word::among(iproduct!(a.ends(), b.ends()).map(|(a, b)| a * b), |width| {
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
        let pairs = (0..width).map(|i| (a.bit(i), b.bit(i))).chain([(b.sign, a.sign)]);
        pairs.fold(Formula::FALSE, |below, (a, b)| {
            self.0.or([self.0.and([!a, b]), self.0.and([self.0.or([!a, b]), below])])
        })
    }

    fn equal(self, a: &Word, b: &Word) -> Formula {
        self.0.and((0..=a.bits.len().max(b.bits.len())).map(|i| self.0.iff(a.bit(i), b.bit(i))))
    }

    /// The two numerators over the product of the denominators.
    fn crossed(self, a: &Ratio, b: &Ratio) -> Result<[Word; 2], TooLarge> {
        Ok([self.times(&a.above, &b.below)?, self.times(&b.above, &a.below)?])
    }

    pub(super) fn apply(self, a: &Ratio, operator: Operator, b: &Ratio) -> Result<Ratio, TooLarge> {
        let above = match operator {
            Operator::Plus => self.crossed(a, b).and_then(|[a, b]| self.plus(&a, &b))?,
            Operator::Minus => self.crossed(a, b).and_then(|[a, b]| self.minus(&a, &b))?,
            Operator::Times => self.times(&a.above, &b.above)?,
            Operator::Over => return self.apply(a, Operator::Times, &self.inverse(b)?),
        };
        Ok(Ratio { above, below: self.times(&a.below, &b.below)? })
    }

    fn inverse(self, Ratio { above, below }: &Ratio) -> Result<Ratio, TooLarge> {
        let negated = |word| self.minus(&Word::constant(0), word);
        match (above.low, above.high) {
            (1.., _) => Ok(Ratio { above: below.clone(), below: above.clone() }),
            (_, ..0) => Ok(Ratio { above: negated(below)?, below: negated(above)? }),
            _ => {
                let unit = Word { bits: vec![Formula::TRUE], sign: above.sign, low: -1, high: 1 };
                Ok(Ratio { above: self.times(below, &unit)?, below: self.times(above, &unit)? })
            }
        }
    }

    pub(super) fn is_zero(self, Ratio { above, .. }: &Ratio) -> Formula {
        let may_be = (above.low..=above.high).contains(&0);
        if may_be { self.equal(above, &Word::constant(0)) } else { Formula::FALSE }
    }

    /// `a < b` if `is_less`, and otherwise `a = b`.
    pub(super) fn compare(self, a: &Ratio, b: &Ratio, is_less: bool) -> Result<Formula, TooLarge> {
        let [a, b] = self.crossed(a, b)?;
        Ok(if is_less { self.less(&a, &b) } else { self.equal(&a, &b) })
    }
}
