//! The tests of which rules are made.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use crate::eleusis::card::{ALL, Card, Cards, SUITS, Situation, each};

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
    /// The names of its values from 0, unless those are numbers.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eleusis) enum Term {
    Of(Which, Feature),
    Step,
    Gap,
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

    fn reads(self, card: Which) -> bool {
        matches!(self, Term::Of(which, _) if which == card)
            || matches!(self, Term::Step | Term::Gap) && card != Which::Second
    }

    fn value(self, tried: Card, Situation { last, second, is_odd }: Situation) -> u32 {
        match self {
            Term::Step => (13 + tried.value() - last.value()) % 13,
            Term::Gap => tried.value().abs_diff(last.value()),
            Term::PositionParity => is_odd.into(),
            Term::Of(which, feature) => {
                let card = [tried, last, second][which as usize];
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

/// Each is listed beside its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::eleusis) enum Sign {
    Equal,
    Unequal,
    Less,
    AtLeast,
    AtMost,
    Greater,
}

impl Sign {
    pub(super) const ALL: [(Sign, &str); 6] = [
        (Sign::Equal, "="),
        (Sign::Unequal, "!="),
        (Sign::Less, "<"),
        (Sign::AtLeast, ">="),
        (Sign::AtMost, "<="),
        (Sign::Greater, ">"),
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

/// A test as it is written.
#[derive(Clone, Debug)]
pub(in crate::eleusis) enum Check {
    Compare(Term, Sign, Operand),
    In(Term, Vec<RangeInclusive<u32>>),
    /// The card's suit follows the last one's in this order.
    Cycle([u32; 4]),
}

impl Check {
    fn holds(&self, card: Card, situation: Situation) -> bool {
        let value = |term: &Term| term.value(card, situation);
        match self {
            Check::Compare(term, sign, Operand::Term(other)) => {
                sign.holds(value(term), value(other))
            }
            Check::Compare(term, sign, Operand::Constant(constant)) => {
                sign.holds(value(term), *constant)
            }
            Check::In(term, ranges) => ranges.iter().any(|range| range.contains(&value(term))),
            Check::Cycle(suits) => (0..4).any(|place| {
                [suits[place], suits[(place + 1) % 4]] == [situation.last.suit(), card.suit()]
            }),
        }
    }

    fn terms(&self) -> [Term; 2] {
        match *self {
            Check::Compare(term, _, Operand::Term(other)) => [term, other],
            Check::Compare(term, ..) | Check::In(term, _) => [term; 2],
            Check::Cycle(_) => {
                [Which::Card, Which::Last].map(|which| Term::Of(which, Feature::Suit))
            }
        }
    }

    /// The opposite test, if it can be written without `not`.
    pub(in crate::eleusis) fn opposite(&self) -> Option<Check> {
        Some(match *self {
            Check::Compare(term, Sign::Equal, Operand::Constant(one))
                if term.kind().names().len() == 2 =>
            {
                Check::Compare(term, Sign::Equal, Operand::Constant(1 - one))
            }
            Check::Compare(term, sign, other) => {
                Check::Compare(term, Sign::ALL[sign as usize ^ 1].0, other)
            }
            Check::In(term, ref ranges) => {
                let domain = match term {
                    Term::Of(_, Feature::Value) => 1..14,
                    Term::Step | Term::Gap => 0..13,
                    _ => 0..term.kind().names().len() as u32,
                };
                let others = domain
                    .filter(|value| !ranges.iter().any(|range| range.contains(value)))
                    .map(|value| value..=value);
                let joins = |a: &RangeInclusive<u32>, b: &RangeInclusive<u32>| {
                    term.kind() == Feature::Value && a.end() + 1 == *b.start()
                };
                Check::In(
                    term,
                    others
                        .coalesce(|a, b| {
                            if joins(&a, &b) { Ok(*a.start()..=*b.end()) } else { Err((a, b)) }
                        })
                        .collect(),
                )
            }
            Check::Cycle(_) => return None,
        })
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Check::Compare(term, sign, Operand::Term(other)) => {
                write!(f, "{term} {} {other}", Sign::ALL[*sign as usize].1)
            }
            Check::Compare(term, sign, Operand::Constant(constant)) => write!(
                f,
                "{term} {} {}",
                Sign::ALL[*sign as usize].1,
                term.kind().name_of(*constant)
            ),
            Check::In(term, ranges) => match &ranges[..] {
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
            Check::Cycle(suits) => {
                write!(f, "cycle({})", suits.iter().map(|&suit| SUITS[suit as usize]).format(""))
            }
        }
    }
}

/// A test, with the cards that it accepts worked out for each value of what it reads.
#[derive(Debug)]
pub(in crate::eleusis) struct Test {
    pub check: Check,
    /// How far in `accepted` the second card, the last card and the parity lead. It is 0 if they are not read.
    strides: [usize; 3],
    accepted: Vec<Cards>,
}

impl Test {
    pub(in crate::eleusis) fn new(check: Check) -> Test {
        let (terms, any) = (check.terms(), |which| {
            if check.terms().iter().any(|term| term.reads(which)) { ALL } else { 1 }
        });
        let parities =
            if terms.contains(&Term::PositionParity) { &[false, true][..] } else { &[false] };
        let (seconds, lasts, tried) = (any(Which::Second), any(Which::Last), any(Which::Card));
        // A test reads only suits or only values, so the first card with each stands for the others.
        let by_suit = matches!(terms[0].kind(), Feature::Suit | Feature::Color);
        let first = |card: Card| if by_suit { card.lowest_of_suit() } else { card.in_first_suit() };
        let mut kin = [0; Card::COUNT];
        each(ALL)
            .for_each(|card| kin[if tried == ALL { first(card).index() } else { 0 }] |= card.bit());
        let (mut known, firsts) =
            (FxHashMap::default(), each(ALL).filter(|card| kin[card.index()] != 0).collect_vec());
        let cards = |(second, last, &is_odd)| {
            let situation = Situation { last: first(last), second: first(second), is_odd };
            let accepted = firsts.iter().filter(|&&card| check.holds(card, situation));
            *known.entry(situation).or_insert_with(|| accepted.map(|card| kin[card.index()]).sum())
        };
        let accepted = iproduct!(each(seconds), each(lasts), parities).map(cards).collect();
        let by_last = if lasts == ALL { parities.len() } else { 0 };
        let by_second =
            if seconds == ALL { parities.len() * lasts.count_ones() as usize } else { 0 };
        Test { strides: [by_second, by_last, parities.len() - 1], check, accepted }
    }

    #[inline]
    pub(super) fn accepts(&self, Situation { last, second, is_odd }: Situation) -> Cards {
        self.accepted[second.index() * self.strides[0]
            + last.index() * self.strides[1]
            + usize::from(is_odd) * self.strides[2]]
    }
}
