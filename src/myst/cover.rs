//! Finds what the size of one hand forces, given clauses of the form "he has one of these cards".
//!
//! A *cover* is a set of cards that satisfies all clauses. Finding a smallest one is the hitting
//! set problem or, for clauses of two cards, the monotone MIN-2-SAT of §3.2 of Bart's thesis on
//! MYST. The forced cards are computed like a backbone: start with candidates taken from one
//! smallest cover, and ask repeatedly for a smallest cover that refutes some candidate, until none
//! fits in the hand.
//!
//! Each query is posed as MaxSAT, since a solver finds cores far more easily than it refutes a
//! bound on a cardinality constraint.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::command::Context;
use crate::error::Result;
use crate::logic::{Cnf, Lit, Var};

/// The cards that are in every hand of a given size, and those that are in none.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Forced {
    pub has: BTreeSet<Var>,
    pub lacks: BTreeSet<Var>,
}

/// The constraints on one player's hand. Each variable is a card, and the clauses have positive
/// literals only.
pub(super) struct Hand {
    pub clauses: Cnf,
    /// The cards that the player is known to lack. They occur in no clause.
    pub denied: BTreeSet<Var>,
}

impl Hand {
    /// The cards that the player may have.
    pub(super) fn cards(&self) -> impl Iterator<Item = Var> {
        (0..self.clauses.variables).map(Var::from_index).filter(|card| !self.denied.contains(card))
    }

    /// The cards forced in or out of all hands of exactly `size` cards, given a smallest `cover`.
    /// Returns `None` if there is no such hand.
    pub(super) fn forced(
        &self,
        size: usize,
        cover: &[Var],
        cx: &Context,
    ) -> Result<Option<Forced>> {
        let available = self.cards().count();
        if !(cover.len()..=available).contains(&size) {
            return Ok(None);
        }
        // If the hand is larger than the cover, any available card can fill it up, so no such card
        // is forced out.
        let mut forced = match size {
            _ if size == available => {
                return Ok(Some(Forced {
                    has: self.cards().collect(),
                    lacks: self.denied.clone(),
                }));
            }
            _ if size == cover.len() => {
                Forced { has: cover.iter().copied().collect(), lacks: self.cards().collect() }
            }
            _ => Forced { has: cover.iter().copied().collect(), lacks: BTreeSet::new() },
        };
        let mut next = Some(cover.to_vec());
        while let Some(cover) = next.filter(|cover| cover.len() <= size) {
            self.drop_refuted(&cover.into_iter().collect(), &mut forced);
            cx.budget.progress("cards in doubt", (forced.has.len() + forced.lacks.len()) as u64);
            // Add the clause that some candidate is wrong: the cover omits a card of `has`, or
            // contains one of `lacks`.
            let mut differing = self.clauses.clone();
            differing.push(
                &forced
                    .has
                    .iter()
                    .map(|card| card.lit(false))
                    .chain(forced.lacks.iter().map(|card| card.lit(true)))
                    .collect_vec(),
            );
            next = differing.fewest_true(cx)?;
        }
        forced.lacks.extend(&self.denied);
        Ok(Some(forced))
    }

    /// Removes from the candidates in `forced` those that `cover` refutes, and those refuted by a
    /// cover that differs from it by exchanging one card.
    fn drop_refuted(&self, cover: &BTreeSet<Var>, forced: &mut Forced) {
        forced.has.retain(|card| cover.contains(card));
        forced.lacks.retain(|card| !cover.contains(card));
        // The card of the cover that satisfies a clause, if there is only one.
        let sole = |clause: &[Lit]| {
            clause
                .iter()
                .map(|lit| lit.var())
                .filter(|card| cover.contains(card))
                .all_equal_value()
                .ok()
        };
        // Group the clauses by the only card of the cover that satisfies them. Another card that
        // occurs in all clauses of a group can replace that card.
        let covered_only_by = self
            .clauses
            .clauses()
            .filter_map(|clause| Some((sole(clause)?, clause)))
            .into_group_map();
        for (card, clauses) in covered_only_by {
            for substitute in clauses[0].iter().filter(|lit| {
                lit.var() != card && clauses.iter().all(|clause| clause.contains(lit))
            }) {
                forced.has.remove(&card);
                forced.lacks.remove(&substitute.var());
            }
        }
    }
}
