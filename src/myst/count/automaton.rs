//! The hands that fit one holder's facts, as the smallest automaton that leaves or takes each card in
//! turn.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::budget::Budget;
use crate::error::{Error, Limit, Result};
use crate::myst::facts::{Cards, Fact, Holder};
use crate::util::pool::Pool;

pub(super) const MAX_STATES: usize = 5_000_000;

pub(super) fn too_many_states() -> Error {
    Limit::Size("counting the deals would take over 5,000,000 states".into()).into()
}

/// Where a step leads if no hand goes on from there.
pub(super) const DEAD: u32 = u32::MAX;

/// In place of a fact's count, once it holds whatever comes.
const MET: u8 = u8::MAX;

pub(super) struct Automaton {
    pub holder: Holder,
    /// For each card and each node before it, the node after leaving it, and after taking it.
    layers: Vec<Vec<[u32; 2]>>,
    /// How many bits the number of a node needs.
    pub bits: u32,
}

impl Automaton {
    /// The holder takes only cards that are `allowed`.
    pub(super) fn new(
        holder: Holder,
        facts: &[Fact],
        allowed: Cards,
        order: &[usize],
        budget: &Budget,
    ) -> Result<Automaton> {
        // A node is how many cards of each fact have been taken. The first byte keeps it from being
        // the empty list, which a pool always has.
        let (mut layers, mut nodes, mut node, mut met) =
            (Vec::new(), Pool::default(), vec![0; 1 + facts.len()], 0);
        let mut later: Cards = order.iter().copied().collect();
        nodes.intern(&node);
        for &card in order {
            later = later - Cards::only(card);
            let (mut next, mut layer) = (Pool::default(), Vec::new());
            let touched = (1..)
                .zip(facts)
                .filter(|(_, fact)| fact.cards.has(card))
                .map(|(index, fact)| (index, fact, (fact.cards & later).len()))
                .collect_vec();
            for number in 1..nodes.len() {
                budget.check_at(number)?;
                layer.push([false, true].map(|takes| {
                    node.copy_from_slice(nodes.get(number as u32));
                    let fits = |&(index, fact, left): &(usize, &Fact, usize)| {
                        count(&mut node[index], takes, fact, left)
                    };
                    if (!takes || allowed.has(card)) && touched.iter().all(fits) {
                        next.intern(&node) - 1
                    } else {
                        DEAD
                    }
                }));
                if met + next.len() > MAX_STATES {
                    return Err(too_many_states());
                }
            }
            layers.push(layer);
            (met, nodes) = (met + next.len(), next);
        }
        Ok(Automaton::smallest(holder, layers, nodes.len() - 1))
    }

    /// From the end, drops the nodes that lead nowhere and merges those that lead alike.
    fn smallest(holder: Holder, mut layers: Vec<Vec<[u32; 2]>>, ends: usize) -> Automaton {
        let (mut renamed, mut distinct) = (vec![0; ends], IndexSet::<_, FxBuildHasher>::default());
        for layer in layers.iter_mut().rev() {
            let steps = layer.iter().map(|step| {
                step.map(|next| if next == DEAD { DEAD } else { renamed[next as usize] })
            });
            renamed = steps
                .map(
                    |step| {
                        if step == [DEAD; 2] { DEAD } else { distinct.insert_full(step).0 as u32 }
                    },
                )
                .collect();
            *layer = distinct.drain(..).collect();
        }
        let widest = layers.iter().map(Vec::len).max().unwrap_or(0);
        Automaton { holder, layers, bits: widest.next_power_of_two().ilog2() }
    }

    /// Only the low bits of `node` count.
    #[inline]
    pub(super) fn step(&self, depth: usize, node: u32) -> [u32; 2] {
        self.layers[depth]
            .get((node & ((1 << self.bits) - 1)) as usize)
            .copied()
            .unwrap_or([DEAD; 2])
    }
}

/// Counts a card of `fact`, after which it has so many `left`, and says whether the fact can still hold.
#[inline]
fn count(taken: &mut u8, takes: bool, fact: &Fact, left: usize) -> bool {
    if *taken == MET {
        return true;
    }
    let now = usize::from(*taken) + usize::from(takes);
    *taken = if now >= fact.least && now + left <= fact.most { MET } else { now as u8 };
    now + left >= fact.least && now <= fact.most
}
