//! Counts the envelopes that are still possible, and finds the likeliest.
//!
//! [`Deals`] is a layered automaton with a layer for each card that is still open, and a path for
//! each deal. It is read card by card, and the deals are partitioned by whether the envelope takes
//! each card. As in the subset construction, a class of deals is described by the states that it
//! reaches, here with the number of paths to each. Classes with the same description have the same
//! continuations, and are merged.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::Deals;
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::myst::facts::Cards;
use crate::myst::setup::Setup;
use crate::util::bits::BitSet;

const MAX_ENVELOPES: usize = 100_000;

/// A summary of a set of envelopes. During the pass they may be partial: `best` then has only the
/// cards taken so far, and `deals` is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::myst) struct Envelopes {
    pub count: usize,
    /// The likeliest envelope, with ties broken by deck order. `deals` is its number of deals.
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

/// A sparse vector of path counts: some states of a layer, in order, and the paths to each.
#[derive(PartialEq, Eq, Hash)]
struct PathCounts {
    states: Vec<u32>,
    ways: Vec<u128>,
}

impl PathCounts {
    fn iter(&self) -> impl Iterator<Item = (usize, u128)> {
        self.states.iter().zip(&self.ways).map(|(&state, &ways)| (state as usize, ways))
    }
}

/// Accumulates the path counts of the next layer.
struct Sums {
    ways: Vec<u128>,
    /// The states reached when the envelope does not take the card, and when it does. The two sets
    /// are disjoint, and so can share `ways`: the envelope needs equally many more cards in all
    /// states of a class, and a state determines that number.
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

    /// Removes and returns the path counts of one of the two sets, or `None` if it is empty.
    fn drain(&mut self, takes: bool) -> Option<PathCounts> {
        let reached = &mut self.reached[usize::from(takes)];
        let states: Vec<_> = reached.iter().collect();
        reached.clear();
        let ways = states.iter().map(|&state| take(&mut self.ways[state as usize])).collect();
        (!states.is_empty()).then_some(PathCounts { states, ways })
    }
}

impl Deals {
    pub(in crate::myst) fn envelopes(&self, setup: &Setup, budget: &Budget) -> Result<Envelopes> {
        // `full` summarises the complete envelopes, and `parts` the partial ones of each class.
        let (envelope, mut full) = (setup.envelope(), Envelopes::default());
        let mut parts = FxHashMap::from_iter([(
            PathCounts { states: vec![0], ways: vec![1] },
            Envelopes { count: 1, best: self.forced.held(envelope), deals: 0 },
        )]);
        for (depth, layer) in self.layers.iter().enumerate() {
            // A complete envelope takes no more cards, so all completions of its paths are its
            // deals.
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
            for (counts, part) in take(&mut parts) {
                budget.check()?;
                for (state, ways) in counts.iter() {
                    layer
                        .edges(state)
                        .for_each(|(holder, next)| sums.add(holder == envelope, next, ways));
                }
                for (takes, best) in
                    [(false, part.best), (true, part.best | Cards::from(layer.card))]
                {
                    let Some(counts) = sums.drain(takes) else { continue };
                    let part = Envelopes { best, ..part };
                    parts.entry(counts).and_modify(|same| same.merge(part)).or_insert(part);
                }
            }
        }
        Ok(full)
    }
}
