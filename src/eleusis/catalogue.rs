//! The 139 tests that the search combines, with their opposites.

use std::rc::Rc;

use itertools::Itertools;

use super::rule::{Check, Feature, Operand, Rule, Sign, Term, Test, Which};

/// Each test is followed by its opposite.
pub(super) fn literals() -> Vec<Rule> {
    let test = |check| Rule::Test(Rc::new(Test::new(check)));
    let both = |check: Check| {
        let (opposite, plain) = (check.opposite(), test(check));
        [plain.clone(), opposite.map_or_else(|| Rule::Not(plain.into()), test)]
    };
    checks().into_iter().flat_map(both).collect()
}

/// Of rules of one size, those of earlier tests are listed first.
fn checks() -> Vec<Check> {
    let is = |term, sign, constant| Check::Compare(term, sign, Operand::Constant(constant));
    let among =
        |term, values: &[u32]| Check::In(term, values.iter().map(|&value| value..=value).collect());
    let single = |which| {
        let [suit, value, color, parity] =
            [Feature::Suit, Feature::Value, Feature::Color, Feature::Parity]
                .map(|feature| Term::Of(which, feature));
        let mut checks = vec![is(color, Sign::Equal, 0), is(parity, Sign::Equal, 0)];
        checks.extend(
            (0..4)
                .map(|one| is(suit, Sign::Equal, one))
                .chain([among(suit, &[0, 1]), among(suit, &[0, 2])]),
        );
        checks.extend(
            (1..=12)
                .map(|most| is(value, Sign::AtMost, most))
                .chain((2..=12).map(|one| is(value, Sign::Equal, one))),
        );
        checks.push(among(value, &[2, 3, 5, 7, 11, 13]));
        checks
    };
    let pair = |a, b| {
        let signs = [
            (Feature::Suit, Sign::Equal),
            (Feature::Value, Sign::Equal),
            (Feature::Color, Sign::Equal),
            (Feature::Parity, Sign::Equal),
            (Feature::Value, Sign::Less),
            (Feature::Value, Sign::Greater),
        ];
        signs
            .map(|(feature, sign)| {
                Check::Compare(Term::Of(a, feature), sign, Operand::Term(Term::Of(b, feature)))
            })
            .to_vec()
    };
    let steps = (1..=6).flat_map(|k| {
        [
            Check::In(Term::Step, vec![1..=k]),
            Check::In(Term::Step, vec![13 - k..=12]),
            is(Term::Gap, Sign::AtMost, k),
        ]
    });
    let cycles = (0..3).permutations(3).map(|rest| Check::Cycle([3, rest[0], rest[1], rest[2]]));
    let (card, last, second) = (Which::Card, Which::Last, Which::Second);
    [
        single(card),
        pair(card, last),
        steps.chain(cycles).collect(),
        single(last),
        vec![is(Term::PositionParity, Sign::Equal, 0)],
        pair(card, second),
        pair(last, second),
        single(second),
    ]
    .concat()
}
