//! One hand against its clauses "he has one of these": the hitting set problem which, for clauses of
//! two cards, is the thesis' monotone MIN-2-SAT.
//!
//! Whether a set of some size exists is asked as MaxSAT, since refuting a bound on a counter is far
//! harder for a solver than finding cores.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::command::Context;
use crate::error::Result;
use crate::logic::{Cnf, Lit, Var};

/// The cards that are in every hand of some size, and those that are in none.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Forced {
    pub has: BTreeSet<Var>,
    pub lacks: BTreeSet<Var>,
}

/// The clauses have positive literals only.
pub(super) struct Hand {
    pub clauses: Cnf,
    /// The cards that he is known to lack. No clause has them.
    pub denied: BTreeSet<Var>,
}

impl Hand {
    pub(super) fn cards(&self) -> impl Iterator<Item = Var> {
        (0..self.clauses.variables).map(Var::from_index).filter(|card| !self.denied.contains(card))
    }

    /// What hands of exactly `size` have in common, given a smallest `cover`. `None` if there is none.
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
        // A hand with room to spare can be filled up with any cards.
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
            self.strike(&cover.into_iter().collect(), &mut forced);
            cx.budget.progress("cards in doubt", (forced.has.len() + forced.lacks.len()) as u64);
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

    /// Strikes out what `cover` refutes, and what the covers do that differ from it in one card.
    fn strike(&self, cover: &BTreeSet<Var>, forced: &mut Forced) {
        forced.has.retain(|card| cover.contains(card));
        forced.lacks.retain(|card| !cover.contains(card));
        let sole = |clause: &[Lit]| {
            clause
                .iter()
                .map(|lit| lit.var())
                .filter(|card| cover.contains(card))
                .all_equal_value()
                .ok()
        };
        let burdens = self
            .clauses
            .clauses()
            .filter_map(|clause| Some((sole(clause)?, clause)))
            .into_group_map();
        for (card, clauses) in burdens {
            for stand_in in clauses[0].iter().filter(|lit| {
                lit.var() != card && clauses.iter().all(|clause| clause.contains(lit))
            }) {
                forced.has.remove(&card);
                forced.lacks.remove(&stand_in.var());
            }
        }
    }
}
