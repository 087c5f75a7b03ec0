//! How many envelopes are possible, and which is likeliest.
//!
//! The deals are parted, card by card, by whether the envelope takes it. Parts that have come to the
//! same states in the same numbers have the same future, and go on as one.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::Deals;
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::myst::facts::Cards;
use crate::myst::setup::Setup;
use crate::util::bits::BitSet;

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

/// Some states of a layer, in order, and the number of ways to each.
#[derive(PartialEq, Eq, Hash)]
struct Spread {
    states: Vec<u32>,
    ways: Vec<u128>,
}

impl Spread {
    fn iter(&self) -> impl Iterator<Item = (usize, u128)> {
        self.states.iter().zip(&self.ways).map(|(&state, &ways)| (state as usize, ways))
    }
}

/// Adds up the ways to the states of a layer.
struct Sums {
    ways: Vec<u128>,
    /// A bit for each state: whether the envelope came there by leaving the card, and by taking it.
    /// No state is both, since it tells how many cards the envelope needs.
    reached: [BitSet; 2],
}

impl Sums {
    fn new(states: usize) -> Sums {
        Sums { ways: vec![0; states], reached: [(); 2].map(|()| BitSet::of(states, [])) }
    }

    fn add(&mut self, takes: bool, state: usize, ways: u128) {
        self.reached[usize::from(takes)].insert(state as u32);
        self.ways[state] += ways;
    }

    fn drain(&mut self, takes: bool) -> Option<Spread> {
        let reached = &mut self.reached[usize::from(takes)];
        let states: Vec<_> = reached.iter().collect();
        reached.clear();
        let ways = states.iter().map(|&state| take(&mut self.ways[state as usize])).collect();
        (!states.is_empty()).then_some(Spread { states, ways })
    }
}

impl Deals {
    pub(in crate::myst) fn envelopes(&self, setup: &Setup, budget: &Budget) -> Result<Envelopes> {
        let (envelope, mut full) = (setup.envelope(), Envelopes::default());
        let mut parts = FxHashMap::from_iter([(
            Spread { states: vec![0], ways: vec![1] },
            Envelopes { count: 1, best: self.forced.held(envelope), deals: 0 },
        )]);
        for (depth, layer) in self.layers.iter().enumerate() {
            for (states, part) in parts.extract_if(|_, part| part.best.len() == setup.deck.hidden())
            {
                full.merge(Envelopes {
                    deals: states.iter().map(|(state, ways)| ways * layer.completions[state]).sum(),
                    ..part
                });
            }
            if parts.values().map(|part| part.count).sum::<usize>() + full.count > MAX_ENVELOPES {
                return Err(Limit::Size("there are over 100,000 possible envelopes".into()).into());
            }
            let Some(later) = self.layers.get(depth + 1) else { break };
            let mut sums = Sums::new(later.completions.len());
            for (spread, part) in take(&mut parts) {
                budget.check()?;
                for (state, ways) in spread.iter() {
                    layer
                        .edges(state)
                        .for_each(|(holder, next)| sums.add(holder == envelope, next, ways));
                }
                for (takes, best) in
                    [(false, part.best), (true, part.best | Cards::only(layer.card))]
                {
                    let Some(spread) = sums.drain(takes) else { continue };
                    let part = Envelopes { best, ..part };
                    parts.entry(spread).and_modify(|same| same.merge(part)).or_insert(part);
                }
            }
        }
        Ok(full)
    }
}
