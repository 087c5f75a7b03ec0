//! All rules of up to three tests that fit a layout. There are 91 million, but few need a look.
//!
//! A rule is two words: its answers to 64 of the plays, and the cards that it accepts now. `X and t` needs
//! both parts to accept all that was accepted, `X or t` is the dual, `X iff t` fixes the answers of t, and
//! the two branches of an `if` are found apart. Only what passes is tried on any further plays.

use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::card::{ALL, Cards};
use super::census::Census;
use super::layout::{Layout, Play};
use super::rule::{Joint, Rule};
use crate::budget::Budget;
use crate::error::Result;

#[derive(Clone, Copy)]
struct Words {
    answers: u64,
    now: Cards,
}

impl Words {
    #[inline]
    fn joined(self, joint: Joint, other: Words) -> Words {
        Words {
            answers: joint.of(self.answers, other.answers),
            now: ALL & joint.of(self.now, other.now),
        }
    }
}

pub(super) struct Enumeration<'a> {
    literals: &'a [Rule],
    words: Vec<Words>,
    /// The dealer's answers, and the bits that hold any.
    target: u64,
    used: u64,
    further: Vec<Play>,
}

impl<'a> Enumeration<'a> {
    pub(super) fn new(literals: &'a [Rule], layout: &Layout) -> Enumeration<'a> {
        // Both answers should be among the first plays, since each rules out other rules.
        let (accepted, rejected): (Vec<_>, Vec<_>) =
            layout.plays.iter().copied().unique().partition(|play| play.is_accepted);
        let mut plays = accepted.into_iter().interleave(rejected).collect_vec();
        let further = plays.split_off(plays.len().min(64));
        let word = |answer: &dyn Fn(&Play) -> bool| {
            plays.iter().fold(0, |word, play| word << 1 | u64::from(answer(play)))
        };
        let words = literals
            .iter()
            .map(|rule| Words {
                answers: word(&|play| rule.allows(play)),
                now: rule.accepts(layout.now),
            })
            .collect();
        Enumeration {
            literals,
            words,
            target: word(&|play| play.is_accepted),
            used: word(&|_| true),
            further,
        }
    }

    /// Whether `answers` are the dealer's on the plays of `mask`.
    #[inline]
    fn agrees(&self, answers: u64, mask: u64) -> bool {
        (answers ^ self.target) & mask & self.used == 0
    }

    /// The literals that agree on the plays of `mask`.
    fn agreeing(&self, mask: u64) -> Vec<(usize, Words)> {
        self.words
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, words)| self.agrees(words.answers, mask))
            .collect()
    }

    /// The rules of two different tests. Negating both sides of an `iff` makes no new one.
    fn pairs(&self) -> impl Iterator<Item = (Words, Joint, [usize; 2])> {
        let count = self.words.len();
        let firsts =
            iproduct!(Joint::ALL, 0..count).filter(|&(joint, a)| joint != Joint::Iff || a % 2 == 0);
        firsts.flat_map(move |(joint, a)| {
            ((a | 1) + 1..count)
                .map(move |b| (self.words[a].joined(joint, self.words[b]), joint, [a, b]))
        })
    }

    fn pair(&self, joint: Joint, parts: [usize; 2]) -> Rule {
        Rule::Joined(joint, parts.map(|part| self.literals[part].clone()).into())
    }

    #[inline]
    fn offer(&self, words: Words, rule: impl Fn() -> Rule, census: &mut Census) {
        if self.agrees(words.answers, u64::MAX)
            && (self.further.is_empty() || rule().mismatch(&self.further).is_none())
        {
            census.add(words.now, rule);
        }
    }

    /// Gives the census each fitting rule of exactly `size` tests, or enough of them.
    pub(super) fn run(&self, size: usize, census: &mut Census, budget: &Budget) -> Result<()> {
        match size {
            1 => self.words.iter().zip(self.literals).try_for_each(|(&words, rule)| {
                self.offer(words, || rule.clone(), census);
                budget.check()
            }),
            2 => self.pairs().enumerate().try_for_each(|(index, (words, joint, parts))| {
                self.offer(words, || self.pair(joint, parts), census);
                budget.check_at(index)
            }),
            _ if self.branches(census, budget)?.is_break() => Ok(()),
            _ => self.triples(census, budget).map(drop),
        }
    }

    fn branches(&self, census: &mut Census, budget: &Budget) -> Result<ControlFlow<()>> {
        for (index, condition) in self.words.iter().enumerate().step_by(2) {
            let otherwise = self.agreeing(!condition.answers);
            for (then, a) in self.agreeing(condition.answers) {
                budget.check()?;
                for &(other, b) in &otherwise {
                    let words = Words {
                        answers: self.target,
                        now: (condition.now & a.now) | (!condition.now & b.now),
                    };
                    self.offer(
                        words,
                        || {
                            Rule::If(
                                [index, then, other].map(|part| self.literals[part].clone()).into(),
                            )
                        },
                        census,
                    );
                }
                if census.has_enough() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn triples(&self, census: &mut Census, budget: &Budget) -> Result<()> {
        let (wide, narrow) = (self.agreeing(self.target), self.agreeing(!self.target));
        let mut by_answers = FxHashMap::<u64, Vec<_>>::default();
        self.words
            .iter()
            .copied()
            .enumerate()
            .for_each(|literal| by_answers.entry(literal.1.answers).or_default().push(literal));
        for (index, (words, inner, parts)) in self.pairs().enumerate() {
            budget.check_at(index)?;
            let partners = [
                (Joint::And, self.agrees(words.answers, self.target).then_some(&wide)),
                (Joint::Or, self.agrees(words.answers, !self.target).then_some(&narrow)),
                (
                    Joint::Iff,
                    by_answers.get(&(Joint::Iff.of(words.answers, self.target) & self.used)),
                ),
            ];
            for (joint, partners) in partners {
                for &(third, other) in partners.into_iter().flatten() {
                    self.offer(
                        words.joined(joint, other),
                        || {
                            Rule::Joined(
                                joint,
                                vec![self.pair(inner, parts), self.literals[third].clone()],
                            )
                        },
                        census,
                    );
                }
            }
            if census.has_enough() {
                break;
            }
        }
        Ok(())
    }
}
