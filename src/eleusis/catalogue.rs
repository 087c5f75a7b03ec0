//! The catalogue of 139 tests from which the search builds rules. A *literal* is a test or its
//! negation.
//!
//! A test reads the card being played, the last accepted card, or the one before that (`second`).
//! Constants are numbers: the suits C, D, H and S are 0 to 3, and the values run from 1 to 13.

use std::rc::Rc;

use itertools::Itertools;

use super::rule::{Atom, Comparison, Feature, Operand, Rule, Term, Test, Which};

// The constants for the colour red and for even parity.
const RED: u32 = 0;
const EVEN: u32 = 0;

/// All literals. Each test is at an even index and is followed by its negation, so `index ^ 1`
/// negates a literal.
pub(super) fn literals() -> Vec<Rule> {
    let test = |atom| Rule::Test(Rc::new(Test::new(atom)));
    // The negation uses `not` only if no single test expresses it.
    let both = |atom: Atom| {
        let (opposite, plain) = (atom.opposite(), test(atom));
        [plain.clone(), opposite.map_or_else(|| Rule::Not(plain.into()), test)]
    };
    atoms().into_iter().flat_map(both).collect()
}

/// The tests. Their order matters: among rules of the same shape and connectives, those made of
/// earlier tests are listed first.
fn atoms() -> Vec<Atom> {
    let is =
        |term, comparison, constant| Atom::Compare(term, comparison, Operand::Constant(constant));
    let among =
        |term, values: &[u32]| Atom::In(term, values.iter().map(|&value| value..=value).collect());
    // The tests on one card. A test is left out if it, or its negation, is equivalent to another.
    let single = |which| {
        let [suit, value, color, parity] =
            [Feature::Suit, Feature::Value, Feature::Color, Feature::Parity]
                .map(|feature| Term::Of(which, feature));
        let mut atoms =
            vec![is(color, Comparison::Equal, RED), is(parity, Comparison::Equal, EVEN)];
        // Each suit, and the two ways other than colour to split the suits into pairs.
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
        let primes = [2, 3, 5, 7, 11, 13];
        atoms.push(among(value, &primes));
        atoms
    };
    // The tests that compare two cards.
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
    // Compared with the last card's value, the played card's is 1 to k higher or 1 to k lower,
    // modulo 13, or differs by at most k.
    let steps = (1..=6).flat_map(|k| {
        [
            Atom::In(Term::Step, vec![1..=k]),
            Atom::In(Term::Step, vec![13 - k..=12]),
            is(Term::Gap, Comparison::AtMost, k),
        ]
    });
    // The six cyclic orders of the suits, each written from spades.
    let cycles = (0..3).permutations(3).map(|rest| Atom::Cycle([3, rest[0], rest[1], rest[2]]));
    let (card, last, second) = (Which::Card, Which::Last, Which::Second);
    [
        single(card),
        pair(card, last),
        steps.chain(cycles).collect(),
        single(last),
        vec![is(Term::PositionParity, Comparison::Equal, EVEN)],
        pair(card, second),
        pair(last, second),
        single(second),
    ]
    .concat()
}
