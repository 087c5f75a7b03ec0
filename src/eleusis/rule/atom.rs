//! The atomic tests from which rules are built: their syntax ([`Atom`]), and a form with a
//! precomputed truth table ([`Test`]).
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.
//! Every term evaluates to a number: a value is 1 to 13, and a suit, colour or parity is an index
//! into [`Feature::names`].

use std::fmt;
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use crate::eleusis::card::{ALL, Card, Cards, SUITS, Situation, each};

/// The card that a term refers to: the card being played, the last accepted card, or the one before
/// that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eleusis) enum Which {
    Card,
    Last,
    Second,
}

/// What a term measures, which is also its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eleusis) enum Feature {
    Suit,
    Value,
    Color,
    Parity,
}

impl Feature {
    /// The names of the feature's values, indexed by value. It is empty for `Value`, whose values
    /// are numbers.
    pub(super) fn names(self) -> &'static [&'static str] {
        match self {
            Feature::Value => &[],
            Feature::Suit => &SUITS,
            Feature::Color => &["red", "black"],
            Feature::Parity => &["even", "odd"],
        }
    }

    fn name_of(self, value: u32) -> String {
        self.names().get(value as usize).map_or_else(|| value.to_string(), |&name| name.into())
    }
}

/// A quantity that a test can compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eleusis) enum Term {
    Of(Which, Feature),
    /// The played card's value minus the last card's, modulo 13.
    Step,
    /// The absolute difference between the played card's value and the last card's.
    Gap,
    /// The parity of the position that the played card would take in the line.
    PositionParity,
}

impl Term {
    pub(in crate::eleusis) fn all() -> impl Iterator<Item = Term> {
        let features = iproduct!(
            [Which::Card, Which::Last, Which::Second],
            [Feature::Suit, Feature::Value, Feature::Color, Feature::Parity]
        );
        features.map(|(which, feature)| Term::Of(which, feature)).chain([
            Term::Step,
            Term::Gap,
            Term::PositionParity,
        ])
    }

    pub(super) fn kind(self) -> Feature {
        match self {
            Term::Of(_, feature) => feature,
            Term::Step | Term::Gap => Feature::Value,
            Term::PositionParity => Feature::Parity,
        }
    }

    /// Whether the term's value depends on this card.
    fn reads(self, card: Which) -> bool {
        matches!(self, Term::Of(which, _) if which == card)
            || matches!(self, Term::Step | Term::Gap) && card != Which::Second
    }

    fn value(self, played: Card, Situation { last, second, is_odd }: Situation) -> u32 {
        match self {
            Term::Step => (13 + played.value() - last.value()) % 13,
            Term::Gap => played.value().abs_diff(last.value()),
            Term::PositionParity => is_odd.into(),
            Term::Of(which, feature) => {
                let card = [played, last, second][which as usize];
                match feature {
                    Feature::Suit => card.suit(),
                    Feature::Value => card.value(),
                    Feature::Color => matches!(SUITS[card.suit() as usize], "C" | "S").into(),
                    Feature::Parity => card.value() % 2,
                }
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Term::Of(which, feature) => write!(
                f,
                "{}.{}",
                ["card", "last", "second"][which as usize],
                ["suit", "value", "color", "parity"][feature as usize]
            ),
            Term::Step => f.write_str("step"),
            Term::Gap => f.write_str("gap"),
            Term::PositionParity => f.write_str("position.parity"),
        }
    }
}

/// A comparison operator. Each is declared next to its negation, so that `index ^ 1` negates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eleusis) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtLeast,
    AtMost,
    Greater,
}

impl Comparison {
    pub(super) const ALL: [(Comparison, &str); 6] = [
        (Comparison::Equal, "="),
        (Comparison::Unequal, "!="),
        (Comparison::Less, "<"),
        (Comparison::AtLeast, ">="),
        (Comparison::AtMost, "<="),
        (Comparison::Greater, ">"),
    ];

    fn holds(self, a: u32, b: u32) -> bool {
        [a == b, a != b, a < b, a >= b, a <= b, a > b][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::eleusis) enum Operand {
    Term(Term),
    Constant(u32),
}

/// The syntax of a test.
#[derive(Clone, Debug)]
pub(in crate::eleusis) enum Atom {
    Compare(Term, Comparison, Operand),
    In(Term, Vec<RangeInclusive<u32>>),
    /// The played card's suit comes directly after the last card's suit in this cyclic order.
    Cycle([u32; 4]),
}

impl Atom {
    fn holds(&self, card: Card, situation: Situation) -> bool {
        let value = |term: &Term| term.value(card, situation);
        match self {
            Atom::Compare(term, comparison, Operand::Term(other)) => {
                comparison.holds(value(term), value(other))
            }
            Atom::Compare(term, comparison, Operand::Constant(constant)) => {
                comparison.holds(value(term), *constant)
            }
            Atom::In(term, ranges) => ranges.iter().any(|range| range.contains(&value(term))),
            Atom::Cycle(suits) => (0..4).any(|index| {
                [suits[index], suits[(index + 1) % 4]] == [situation.last.suit(), card.suit()]
            }),
        }
    }

    /// The terms that the test reads. A single term is given twice.
    fn terms(&self) -> [Term; 2] {
        match *self {
            Atom::Compare(term, _, Operand::Term(other)) => [term, other],
            Atom::Compare(term, ..) | Atom::In(term, _) => [term; 2],
            Atom::Cycle(_) => {
                [Which::Card, Which::Last].map(|which| Term::Of(which, Feature::Suit))
            }
        }
    }

    /// The opposite test, if it can be written without `not`.
    pub(in crate::eleusis) fn opposite(&self) -> Option<Atom> {
        Some(match *self {
            // A colour or parity has only two values, so "not red" is written as "black".
            Atom::Compare(term, Comparison::Equal, Operand::Constant(one))
                if term.kind().names().len() == 2 =>
            {
                Atom::Compare(term, Comparison::Equal, Operand::Constant(1 - one))
            }
            Atom::Compare(term, comparison, other) => {
                Atom::Compare(term, Comparison::ALL[comparison as usize ^ 1].0, other)
            }
            Atom::In(term, ref ranges) => {
                let domain = match term {
                    Term::Of(_, Feature::Value) => 1..14,
                    Term::Step | Term::Gap => 0..13,
                    _ => 0..term.kind().names().len() as u32,
                };
                // The other values of the domain. Consecutive numbers are merged into ranges.
                let others = domain
                    .filter(|value| !ranges.iter().any(|range| range.contains(value)))
                    .map(|value| value..=value);
                let joins = |a: &RangeInclusive<u32>, b: &RangeInclusive<u32>| {
                    term.kind() == Feature::Value && a.end() + 1 == *b.start()
                };
                Atom::In(
                    term,
                    others
                        .coalesce(|a, b| {
                            if joins(&a, &b) { Ok(*a.start()..=*b.end()) } else { Err((a, b)) }
                        })
                        .collect(),
                )
            }
            Atom::Cycle(_) => return None,
        })
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Atom::Compare(term, comparison, Operand::Term(other)) => {
                write!(f, "{term} {} {other}", Comparison::ALL[*comparison as usize].1)
            }
            Atom::Compare(term, comparison, Operand::Constant(constant)) => write!(
                f,
                "{term} {} {}",
                Comparison::ALL[*comparison as usize].1,
                term.kind().name_of(*constant)
            ),
            Atom::In(term, ranges) => match &ranges[..] {
                [only] if term.kind() == Feature::Value => {
                    write!(f, "{term} in {}..{}", only.start(), only.end())
                }
                _ => {
                    let range = |range: &RangeInclusive<u32>| {
                        [range.start(), range.end()]
                            .into_iter()
                            .dedup()
                            .map(|&end| term.kind().name_of(end))
                            .join("..")
                    };
                    write!(f, "{term} in {{{}}}", ranges.iter().map(range).format(", "))
                }
            },
            Atom::Cycle(suits) => {
                write!(f, "cycle({})", suits.iter().map(|&suit| SUITS[suit as usize]).format(""))
            }
        }
    }
}

/// A test, with a table of the cards that it accepts in each situation. The table is indexed only
/// by the parts of the situation that the test reads.
#[derive(Debug)]
pub(in crate::eleusis) struct Test {
    pub atom: Atom,
    /// The strides in `accepted` of the second card, the last card and the parity. The stride of a
    /// part that the test does not read is 0.
    strides: [usize; 3],
    accepted: Vec<Cards>,
}

impl Test {
    pub(in crate::eleusis) fn new(atom: Atom) -> Test {
        let terms = atom.terms();
        let reads = |which| terms.iter().any(|term| term.reads(which));
        // The table ranges over each part of the situation that the test reads. Any other part is
        // fixed at its first value, which for a card is the set with only card 0.
        let [seconds, lasts] =
            [Which::Second, Which::Last].map(|it| if reads(it) { ALL } else { 1 });
        let parities =
            if terms.contains(&Term::PositionParity) { &[false, true][..] } else { &[false] };

        // A test reads either suits or values, never both. Cards with the same suit, or the same
        // value, thus form a class, and the test is evaluated on one representative of each class.
        let by_suit = matches!(terms[0].kind(), Feature::Suit | Feature::Color);
        let representative =
            |card: Card| if by_suit { card.lowest_of_suit() } else { card.in_first_suit() };
        // The classes of the played card, indexed by representative. If the test does not read that
        // card, the whole deck is one class.
        let (mut classes, reads_played) = ([0; Card::COUNT], reads(Which::Card));
        for card in each(ALL) {
            classes[if reads_played { representative(card).index() } else { 0 }] |= card.bit();
        }
        let representatives = each(ALL).filter(|card| classes[card.index()] != 0).collect_vec();

        let mut cache = FxHashMap::default();
        let cards = |(second, last, &is_odd)| {
            let situation =
                Situation { last: representative(last), second: representative(second), is_odd };
            let accepted = representatives.iter().filter(|&&card| atom.holds(card, situation));
            // The classes are disjoint, so their sum is their union.
            *cache
                .entry(situation)
                .or_insert_with(|| accepted.map(|card| classes[card.index()]).sum())
        };
        let accepted = iproduct!(each(seconds), each(lasts), parities).map(cards).collect();
        let by_parity = parities.len() - 1;
        let by_last = if lasts == ALL { parities.len() } else { 0 };
        let by_second =
            if seconds == ALL { parities.len() * lasts.count_ones() as usize } else { 0 };
        Test { strides: [by_second, by_last, by_parity], atom, accepted }
    }

    #[inline]
    pub(super) fn accepts(&self, Situation { last, second, is_odd }: Situation) -> Cards {
        self.accepted[second.index() * self.strides[0]
            + last.index() * self.strides[1]
            + usize::from(is_odd) * self.strides[2]]
    }
}
