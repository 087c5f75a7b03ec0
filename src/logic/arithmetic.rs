//! Builds circuits for weighted sums, as a tree of ripple-carry adders. A binary number is a list
//! of formulas, with the least significant bit first.

use itertools::Itertools;

use super::{Circuit, Counter, Formula};

/// The most clauses for each bit of the weights that are spent on counting in unary. Adders need about
/// 15, but a totalizer propagates more.
const UNARY_CLAUSES_PER_BIT: u64 = 100;

impl Circuit {
    /// The formula that says that the terms whose formula holds have a total weight of at least
    /// `bound`. The weights must add up to less than 2⁶⁴. Small weights are counted in unary, as a
    /// cardinality constraint that repeats each formula, and large ones in binary.
    pub(crate) fn weighs_at_least(&self, terms: &[(Formula, u64)], bound: u64) -> Formula {
        // A weight above the bound counts no more than the bound does, and a common divisor cancels.
        let capped = terms.iter().map(|&(formula, weight)| (formula, weight.min(bound)));
        let divisor = capped.clone().fold(0, |divisor, (_, weight)| gcd(divisor, weight)).max(1);
        let terms = capped.map(|(formula, weight)| (formula, weight / divisor)).collect_vec();
        let (bound, total) = (bound.div_ceil(divisor), terms.iter().map(|it| it.1).sum::<u64>());
        if bound == 0 || bound > total {
            return (bound == 0).into();
        }
        let bits: u64 = terms.iter().map(|it| u64::from(it.1.count_ones())).sum();
        let allowed = UNARY_CLAUSES_PER_BIT * bits;
        if total <= allowed && Counter::clauses_needed(bound as usize, total as usize) <= allowed {
            let repeated =
                terms.iter().flat_map(|&(it, weight)| std::iter::repeat_n(it, weight as usize));
            return self.at_least(bound as usize, repeated);
        }
        self.number_at_least(&self.weighted_sum(&terms), bound)
    }

    /// The total weight of the terms whose formula holds, as a binary number.
    pub(crate) fn weighted_sum(&self, terms: &[(Formula, u64)]) -> Vec<Formula> {
        // A term is the number that equals its weight if its formula holds, and 0 otherwise.
        let number = |&(formula, weight): &(Formula, u64)| {
            let bits = 0..u64::BITS - weight.leading_zeros();
            bits.map(|bit| self.and([formula, (weight >> bit & 1 == 1).into()])).collect_vec()
        };
        terms.iter().map(number).tree_reduce(|a, b| self.add(a, b)).unwrap_or_default()
    }

    fn add(&self, a: Vec<Formula>, b: Vec<Formula>) -> Vec<Formula> {
        let (mut sum, mut carry) = (Vec::new(), Formula::FALSE);
        for (a, b) in a.into_iter().zip_longest(b).map(|it| it.or(Formula::FALSE, Formula::FALSE)) {
            sum.push(self.xor(self.xor(a, b), carry));
            carry = self.at_least(2, [a, b, carry]);
        }
        if carry != Formula::FALSE {
            sum.push(carry);
        }
        sum
    }

    /// The formula that says that the binary `number` is at least `bound`.
    pub(crate) fn number_at_least(&self, number: &[Formula], bound: u64) -> Formula {
        // `reached` says that the bits of `number` seen so far are at least the same bits of the
        // bound.
        let (mut reached, mut bound) = (Formula::TRUE, bound);
        for &bit in number {
            reached =
                if bound & 1 == 1 { self.and([bit, reached]) } else { self.or([bit, reached]) };
            bound /= 2;
        }
        // A bound with more bits than `number` cannot be reached.
        self.and([reached, (bound == 0).into()])
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn weighted_sums_agree_with_integer_arithmetic(terms in vec((any::<bool>(), 1..20_u64), 0..7), bound in 0..70_u64) {
            let c = Circuit::new();
            let weighted = terms.iter().map(|&(_, weight)| (c.fresh(), weight)).collect_vec();
            let reached = c.number_at_least(&c.weighted_sum(&weighted), bound);
            let holds = |variable| weighted.iter().zip(&terms).any(|(it, term)| it.0 == variable && term.0);
            let total: u64 = terms.iter().filter(|term| term.0).map(|term| term.1).sum();
            prop_assert_eq!(c.evaluate(reached, holds)?, total >= bound);
        }
    }
}
