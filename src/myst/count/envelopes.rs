//! How many envelopes are possible, and which is likeliest.
//!
//! The deals are parted, card by card, by whether the envelope takes it. Parts that have come to the
//! same states in the same numbers have the same future, and go on as one.

use rustc_hash::FxHashMap;

use super::Deals;
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::myst::facts::Cards;
use crate::myst::setup::Setup;

const MAX_ENVELOPES: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::myst) struct Envelopes {
    pub count: usize,
    /// The first in deck order of the likeliest, and the number of its deals.
    pub best: Cards,
    pub deals: u128,
}

impl Envelopes {
    fn merge(&mut self, other: Envelopes) {
        let count = self.count + other.count;
        *self = Envelopes {
            count,
            ..std::cmp::max_by_key(*self, other, |part| (part.deals, part.best.rank()))
        };
    }
}

impl Deals {
    pub(in crate::myst) fn envelopes(&self, setup: &Setup, budget: &Budget) -> Result<Envelopes> {
        let (envelope, mut full) = (setup.envelope(), Envelopes::default());
        // Each part is keyed by its states, with the number of ways to each.
        let mut parts = FxHashMap::from_iter([(
            vec![(0, 1_u128)],
            Envelopes { count: 1, best: self.pencil.held(envelope), deals: 0 },
        )]);
        for (depth, layer) in self.layers.iter().enumerate() {
            for (states, part) in parts.extract_if(|_, part| part.best.len() == setup.deck.hidden())
            {
                full.merge(Envelopes {
                    deals: states
                        .iter()
                        .map(|&(state, ways)| ways * layer.completions[state])
                        .sum(),
                    ..part
                });
            }
            if parts.values().map(|part| part.count).sum::<usize>() + full.count > MAX_ENVELOPES {
                return Err(Limit::Size("there are over 100,000 possible envelopes".into()).into());
            }
            let Some(later) = self.layers.get(depth + 1) else { break };
            let may_take = self.pencil.0[envelope].has(layer.card);
            let (mut onward, mut reached) = (vec![0_u128; later.completions.len()], Vec::new());
            for (states, part) in std::mem::take(&mut parts) {
                budget.check()?;
                for takes in [false, true].into_iter().filter(|&takes| !takes || may_take) {
                    for &(state, ways) in &states {
                        for (_, next) in
                            layer.edges(state).filter(|&(holder, _)| (holder == envelope) == takes)
                        {
                            reached.extend((onward[next] == 0).then_some(next));
                            onward[next] += ways;
                        }
                    }
                    if !reached.is_empty() {
                        reached.sort_unstable();
                        let states = reached
                            .drain(..)
                            .map(|next| (next, std::mem::take(&mut onward[next])))
                            .collect();
                        let best =
                            if takes { part.best | Cards::only(layer.card) } else { part.best };
                        parts
                            .entry(states)
                            .and_modify(|same| same.merge(Envelopes { best, ..part }))
                            .or_insert(Envelopes { best, ..part });
                    }
                }
            }
        }
        Ok(full)
    }
}
