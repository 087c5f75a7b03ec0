//! Enumerates all rules of up to three tests that fit a layout. There are 91 million rules of
//! that size, but most are excluded by a condition on one of their parts, and are never built.
//!
//! A rule is represented by two bit masks: its answers to up to 64 of the plays, and the cards that
//! it accepts now. A connective is then a bitwise operation. For a rule X of two tests and a
//! literal t, `X and t` can fit only if both parts accept every accepted play, and `X or t` only if
//! both reject every rejected play. In `X iff t`, the answers of X determine those of t, which is
//! looked up in a hash table. The two branches of an `if` are filtered independently, each on the
//! plays that the condition sends to it.
//!
//! Only a rule that fits the plays in the masks is evaluated on any further ones. Each rule that
//! fits is passed to a [`Census`], which summarises them.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::card::{ALL, Cards};
use super::census::Census;
use super::layout::{Layout, Play};
use super::rule::{Connective, Rule};
use crate::budget::Budget;
use crate::error::Result;

/// The bit masks that represent a rule.
#[derive(Clone, Copy)]
struct Masks {
    /// One bit for each of up to 64 distinct plays, set if the rule accepts it.
    answers: u64,
    /// The cards that the rule accepts in the current situation.
    now: Cards,
}

impl Masks {
    #[inline]
    fn joined(self, connective: Connective, other: Masks) -> Masks {
        Masks {
            answers: connective.of(self.answers, other.answers),
            now: ALL & connective.of(self.now, other.now),
        }
    }
}

pub(super) struct Enumeration<'a> {
    /// Each test is at an even index, and is followed by its negation.
    literals: &'a [Rule],
    /// The masks of each literal.
    masks: Vec<Masks>,
    /// The dealer's answers, in the bit order of `Masks::answers`.
    target: u64,
    /// The bits that stand for a play. There may be fewer than 64 plays.
    used: u64,
    /// The plays that did not fit in the masks.
    further: Vec<Play>,
}

impl<'a> Enumeration<'a> {
    pub(super) fn new(literals: &'a [Rule], layout: &Layout) -> Enumeration<'a> {
        // Interleave accepted and rejected plays, so that the masks hold both kinds. Each kind
        // excludes different rules.
        let (accepted, rejected): (Vec<_>, Vec<_>) =
            layout.plays.iter().copied().unique().partition(|play| play.is_accepted);
        let mut plays = accepted.into_iter().interleave(rejected).collect_vec();
        let further = plays.split_off(plays.len().min(64));
        let pack = |answer: &dyn Fn(&Play) -> bool| {
            plays.iter().fold(0, |bits, play| bits << 1 | u64::from(answer(play)))
        };
        let masks = literals
            .iter()
            .map(|rule| Masks {
                answers: pack(&|play| rule.allows(play)),
                now: rule.accepts(layout.now),
            })
            .collect();
        Enumeration {
            literals,
            masks,
            target: pack(&|play| play.is_accepted),
            used: pack(&|_| true),
            further,
        }
    }

    /// Whether `answers` are the dealer's on the plays of `mask`.
    #[inline]
    fn agrees(&self, answers: u64, mask: u64) -> bool {
        (answers ^ self.target) & mask & self.used == 0
    }

    /// The literals, with their indices, that give the dealer's answers on the plays of `mask`.
    fn agreeing(&self, mask: u64) -> Vec<(usize, Masks)> {
        self.masks
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, masks)| self.agrees(masks.answers, mask))
            .collect()
    }

    /// The rules that join two different tests. The first operand of an `iff` is never negated,
    /// since negating both operands gives an equivalent rule.
    ///
    /// Each item is a rule's masks, its connective, and the indices of its two literals.
    fn pairs(&self) -> impl Iterator<Item = (Masks, Connective, [usize; 2])> {
        let count = self.masks.len();
        let firsts = iproduct!(Connective::ALL, 0..count)
            .filter(|&(connective, a)| connective != Connective::Iff || a % 2 == 0);
        firsts.flat_map(move |(connective, a)| {
            let next_test = (a | 1) + 1;
            (next_test..count)
                .map(move |b| (self.masks[a].joined(connective, self.masks[b]), connective, [a, b]))
        })
    }

    fn pair(&self, connective: Connective, parts: [usize; 2]) -> Rule {
        Rule::Joined(connective, parts.map(|part| self.literals[part].clone()).into())
    }

    /// Adds a rule to the census if it fits every play.
    #[inline]
    fn offer(&self, masks: Masks, rule: impl Fn() -> Rule, census: &mut Census) {
        if self.agrees(masks.answers, u64::MAX)
            && (self.further.is_empty() || rule().mismatch(&self.further).is_none())
        {
            census.add(masks.now, rule);
        }
    }

    /// Adds the fitting rules of exactly `size` tests to the census, apart from the variants that
    /// `pairs` and `branches` leave out. For three tests, it stops early once no further rule could
    /// change the census's answers.
    pub(super) fn run(&self, size: usize, census: &mut Census, budget: &Budget) -> Result<()> {
        match size {
            1 => self.masks.iter().zip(self.literals).try_for_each(|(&masks, rule)| {
                self.offer(masks, || rule.clone(), census);
                budget.check()
            }),
            2 => self.pairs().enumerate().try_for_each(|(index, (masks, connective, parts))| {
                self.offer(masks, || self.pair(connective, parts), census);
                budget.check_at(index)
            }),
            _ => match self.branches(census, budget)? {
                ControlFlow::Break(()) => Ok(()),
                ControlFlow::Continue(()) => self.triples(census, budget),
            },
        }
    }

    /// Enumerates the rules `if a then b else c`. The condition is never negated, since that only
    /// swaps the branches. Returns `Break` if the census needs no more rules.
    fn branches(&self, census: &mut Census, budget: &Budget) -> Result<ControlFlow<()>> {
        for (index, condition) in self.masks.iter().enumerate().step_by(2) {
            let otherwise = self.agreeing(!condition.answers);
            for (then, a) in self.agreeing(condition.answers) {
                budget.check()?;
                for &(other, b) in &otherwise {
                    // Each branch agrees with the dealer on its own plays, so the rule does on all.
                    let masks = Masks {
                        answers: self.target,
                        now: (condition.now & a.now) | (!condition.now & b.now),
                    };
                    self.offer(
                        masks,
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

    /// Enumerates the rules that join a pair of literals with a third literal.
    fn triples(&self, census: &mut Census, budget: &Budget) -> Result<()> {
        // The literals that accept every accepted play, and those that reject every rejected one.
        let (conjuncts, disjuncts) = (self.agreeing(self.target), self.agreeing(!self.target));
        let mut by_answers = FxHashMap::<u64, Vec<_>>::default();
        for (index, &masks) in self.masks.iter().enumerate() {
            by_answers.entry(masks.answers).or_default().push((index, masks));
        }
        for (index, (masks, inner, parts)) in self.pairs().enumerate() {
            budget.check_at(index)?;
            // For each outer connective, the third literals with which this pair may fit. For
            // `iff`, those are the literals whose answers are "the pair iff the dealer".
            let partners = [
                (Connective::And, self.agrees(masks.answers, self.target).then_some(&conjuncts)),
                (Connective::Or, self.agrees(masks.answers, !self.target).then_some(&disjuncts)),
                (
                    Connective::Iff,
                    by_answers.get(&(Connective::Iff.of(masks.answers, self.target) & self.used)),
                ),
            ];
            for (connective, partners) in partners {
                for &(third, other) in partners.into_iter().flatten() {
                    self.offer(
                        masks.joined(connective, other),
                        || {
                            Rule::Joined(
                                connective,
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
