//! A dealer's rule, which is a predicate on the card being played and the accepted line. This file
//! has its syntax tree, its evaluation and its printing.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

mod atom;
mod parse;

use std::fmt;
use std::rc::Rc;

pub(super) use atom::{Atom, Comparison, Feature, Operand, Term, Test, Which};

use super::card::{ALL, Cards, Situation};
use super::layout::Play;

/// A binary connective. The variants are in order of increasing precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Connective {
    Iff,
    Or,
    And,
}

impl Connective {
    /// The connectives, in the order in which the search lists rules.
    pub(super) const ALL: [Connective; 3] = [Connective::And, Connective::Or, Connective::Iff];

    pub(super) fn word(self) -> &'static str {
        match self {
            Connective::And => "and",
            Connective::Or => "or",
            Connective::Iff => "iff",
        }
    }

    /// Applies the connective bitwise.
    #[inline]
    pub(super) fn of(self, a: u64, b: u64) -> u64 {
        match self {
            Connective::And => a & b,
            Connective::Or => a | b,
            Connective::Iff => !(a ^ b),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Rule {
    Test(Rc<Test>),
    Not(Box<Rule>),
    /// Two or more operands, associated to the left.
    Joined(Connective, Vec<Rule>),
    /// The condition, the `then` branch and the `else` branch.
    If(Box<[Rule; 3]>),
}

impl Rule {
    /// The set of cards that the rule accepts in `situation`.
    pub(super) fn accepts(&self, situation: Situation) -> Cards {
        let part = |rule: &Rule| rule.accepts(situation);
        match self {
            Rule::Test(test) => test.accepts(situation),
            Rule::Not(rule) => ALL & !part(rule),
            Rule::Joined(connective, rules) => {
                ALL & rules.iter().map(part).reduce(|a, b| connective.of(a, b)).unwrap_or(ALL)
            }
            Rule::If(rules) => {
                let condition = part(&rules[0]);
                (condition & part(&rules[1])) | (!condition & part(&rules[2]))
            }
        }
    }

    /// Whether the rule accepts the play's card, whatever the dealer answered.
    pub(super) fn allows(&self, play: &Play) -> bool {
        self.accepts(play.situation) & play.card.bit() != 0
    }

    /// The index of the first play on which the rule disagrees with the dealer.
    pub(super) fn mismatch(&self, plays: &[Play]) -> Option<usize> {
        plays.iter().position(|play| self.allows(play) != play.is_accepted)
    }

    /// The number of tests in the rule.
    pub(super) fn size(&self) -> usize {
        match self {
            Rule::Test(_) => 1,
            Rule::Not(rule) => rule.size(),
            Rule::Joined(_, rules) => rules.iter().map(Rule::size).sum(),
            Rule::If(rules) => rules.iter().map(Rule::size).sum(),
        }
    }

    /// Formats the rule as an operand of the connective `within`, or of `not` or `if` when that is
    /// `None`. Mixed connectives, and an `iff` within an `iff`, are parenthesised even where that
    /// is unnecessary.
    fn part(&self, within: Option<Connective>) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Rule::Joined(connective, _)
                if within == Some(*connective) && *connective != Connective::Iff =>
            {
                write!(f, "{self}")
            }
            Rule::Joined(..) | Rule::If(_) => write!(f, "({self})"),
            Rule::Test(_) | Rule::Not(_) => write!(f, "{self}"),
        })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Rule::Test(test) => test.atom.fmt(f),
            Rule::Not(rule) => write!(f, "not {}", rule.part(None)),
            Rule::Joined(connective, rules) => {
                rules.iter().enumerate().try_for_each(|(index, rule)| {
                    if index > 0 {
                        write!(f, " {} ", connective.word())?;
                    }
                    write!(f, "{}", rule.part(Some(*connective)))
                })
            }
            Rule::If(rules) => write!(
                f,
                "if {} then {} else {}",
                rules[0].part(None),
                rules[1].part(None),
                rules[2].part(None)
            ),
        }
    }
}
