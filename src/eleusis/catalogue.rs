//! The catalogue of 139 tests from which the search builds rules. A *literal* is a test or its
//! negation.

use std::rc::Rc;

use itertools::Itertools;

use super::rule::{Atom, Comparison, Feature, Operand, Rule, Term, Test, Which};

/// All literals. Each test is at an even index and is followed by its negation, so `index ^ 1`
/// negates a literal.
pub(super) fn literals() -> Vec<Rule> {
    let test = |atom| Rule::Test(Rc::new(Test::new(atom)));
    let both = |atom: Atom| {
        let (opposite, plain) = (atom.opposite(), test(atom));
        [plain.clone(), opposite.map_or_else(|| Rule::Not(plain.into()), test)]
    };
    atoms().into_iter().flat_map(both).collect()
}

/// The tests. Their order matters: among rules of equal size, those made of earlier tests are
/// listed first.
fn atoms() -> Vec<Atom> {
    let is =
        |term, comparison, constant| Atom::Compare(term, comparison, Operand::Constant(constant));
    let among =
        |term, values: &[u32]| Atom::In(term, values.iter().map(|&value| value..=value).collect());
    let single = |which| {
        let [suit, value, color, parity] =
            [Feature::Suit, Feature::Value, Feature::Color, Feature::Parity]
                .map(|feature| Term::Of(which, feature));
        let mut atoms = vec![is(color, Comparison::Equal, 0), is(parity, Comparison::Equal, 0)];
        atoms.extend(
            (0..4)
                .map(|one| is(suit, Comparison::Equal, one))
                .chain([among(suit, &[0, 1]), among(suit, &[0, 2])]),
        );
        atoms.extend(
            (1..=12)
                .map(|most| is(value, Comparison::AtMost, most))
                .chain((2..=12).map(|one| is(value, Comparison::Equal, one))),
        );
        atoms.push(among(value, &[2, 3, 5, 7, 11, 13]));
        atoms
    };
    let pair = |a, b| {
        let comparisons = [
            (Feature::Suit, Comparison::Equal),
            (Feature::Value, Comparison::Equal),
            (Feature::Color, Comparison::Equal),
            (Feature::Parity, Comparison::Equal),
            (Feature::Value, Comparison::Less),
            (Feature::Value, Comparison::Greater),
        ];
        comparisons
            .map(|(feature, comparison)| {
                Atom::Compare(Term::Of(a, feature), comparison, Operand::Term(Term::Of(b, feature)))
            })
            .to_vec()
    };
    let steps = (1..=6).flat_map(|k| {
        [
            Atom::In(Term::Step, vec![1..=k]),
            Atom::In(Term::Step, vec![13 - k..=12]),
            is(Term::Gap, Comparison::AtMost, k),
        ]
    });
    let cycles = (0..3).permutations(3).map(|rest| Atom::Cycle([3, rest[0], rest[1], rest[2]]));
    let (card, last, second) = (Which::Card, Which::Last, Which::Second);
    [
        single(card),
        pair(card, last),
        steps.chain(cycles).collect(),
        single(last),
        vec![is(Term::PositionParity, Comparison::Equal, 0)],
        pair(card, second),
        pair(last, second),
        single(second),
    ]
    .concat()
}
