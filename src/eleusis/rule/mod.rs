//! A dealer's rule: a predicate on the card that is tried, and the accepted line.

mod atom;
mod parse;

use std::fmt;
use std::rc::Rc;

pub(super) use atom::{Check, Feature, Operand, Sign, Term, Test, Which};

use super::card::{ALL, Cards, Situation};
use super::layout::Play;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Joint {
    Iff,
    Or,
    And,
}

impl Joint {
    /// In the order in which rules are listed.
    pub(super) const ALL: [Joint; 3] = [Joint::And, Joint::Or, Joint::Iff];

    /// On each bit.
    #[inline]
    pub(super) fn of(self, a: u64, b: u64) -> u64 {
        match self {
            Joint::And => a & b,
            Joint::Or => a | b,
            Joint::Iff => !(a ^ b),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Rule {
    Test(Rc<Test>),
    Not(Box<Rule>),
    /// Two or more, grouped to the left.
    Joined(Joint, Vec<Rule>),
    If(Box<[Rule; 3]>),
}

impl Rule {
    pub(super) fn accepts(&self, situation: Situation) -> Cards {
        let part = |rule: &Rule| rule.accepts(situation);
        match self {
            Rule::Test(test) => test.accepts(situation),
            Rule::Not(rule) => ALL & !part(rule),
            Rule::Joined(joint, rules) => {
                ALL & rules.iter().map(part).reduce(|a, b| joint.of(a, b)).unwrap_or(ALL)
            }
            Rule::If(rules) => {
                let condition = part(&rules[0]);
                (condition & part(&rules[1])) | (!condition & part(&rules[2]))
            }
        }
    }

    pub(super) fn allows(&self, play: &Play) -> bool {
        self.accepts(play.situation) & play.card.bit() != 0
    }

    /// The place of the first play that it misjudges.
    pub(super) fn mismatch(&self, plays: &[Play]) -> Option<usize> {
        plays.iter().position(|play| self.allows(play) != play.is_accepted)
    }

    /// Its number of tests.
    pub(super) fn size(&self) -> usize {
        match self {
            Rule::Test(_) => 1,
            Rule::Not(rule) => rule.size(),
            Rule::Joined(_, rules) => rules.iter().map(Rule::size).sum(),
            Rule::If(rules) => rules.iter().map(Rule::size).sum(),
        }
    }

    /// As a part of another. Mixed joints get brackets even where they could do without.
    fn part(&self, within: Option<Joint>) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Rule::Joined(joint, _) if within == Some(*joint) && *joint != Joint::Iff => {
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
            Rule::Test(test) => test.check.fmt(f),
            Rule::Not(rule) => write!(f, "not {}", rule.part(None)),
            Rule::Joined(joint, rules) => rules.iter().enumerate().try_for_each(|(index, rule)| {
                let word = [" iff ", " or ", " and "][*joint as usize];
                write!(f, "{}{}", if index == 0 { "" } else { word }, rule.part(Some(*joint)))
            }),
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
