//! Builds the minimal layered automaton that accepts exactly the hands satisfying one holder's
//! facts. It reads the cards in a fixed order, and for each card whether the holder takes it or
//! leaves it, so it is a BDD in which no level is skipped.
//!
//! A *fact* bounds how many cards of a set the *holder* (a player, the envelope or the table) has.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::budget::Budget;
use crate::error::{Error, Limit, Result};
use crate::myst::facts::{Cards, Fact, Holder};
use crate::util::pool::Pool;

/// The most states, over all layers, of one automaton or of the product of all.
pub(super) const MAX_STATES: usize = 5_000_000;

pub(super) fn too_many_states() -> Error {
    Limit::Size("counting the deals would take over 5,000,000 states".into()).into()
}

/// The target of a transition from which no hand can be completed.
pub(super) const DEAD: u32 = u32::MAX;

/// Replaces a fact's count once the fact holds whatever the remaining cards are, so that nodes
/// merge.
const SATISFIED: u8 = u8::MAX;

pub(super) struct Automaton {
    pub holder: Holder,
    /// For each card, and each node of the layer before it: the next node if the holder leaves the
    /// card, and the next node if he takes it.
    layers: Vec<Vec<[u32; 2]>>,
    /// The number of bits needed for the index of a node within its layer.
    pub bits: u32,
}

impl Automaton {
    /// Builds the automaton over the cards in `order`. The holder may take only cards in `allowed`.
    pub(super) fn new(
        holder: Holder,
        facts: &[Fact],
        allowed: Cards,
        order: &[usize],
        budget: &Budget,
    ) -> Result<Automaton> {
        // A node stores, for each fact, how many of its cards have been taken. An unused first byte
        // keeps the node distinct from the empty list, which every pool has at index 0. So a node's
        // index in its layer is one less than its number in the pool.
        let (mut layers, mut nodes, mut node, mut total_states) =
            (Vec::new(), Pool::default(), vec![0; 1 + facts.len()], 0);
        let mut later: Cards = order.iter().copied().collect();
        nodes.intern(&node);
        for &card in order {
            later = later - Cards::from(card);
            let (mut next, mut layer) = (Pool::default(), Vec::new());
            // The facts that mention this card, each with the position of its count in a node, and
            // the number of its cards that come later.
            let touched = (1..)
                .zip(facts)
                .filter(|(_, fact)| fact.cards.contains(card))
                .map(|(index, fact)| (index, fact, (fact.cards & later).len()))
                .collect_vec();
            for number in 1..nodes.len() {
                budget.check_at(number)?;
                layer.push([false, true].map(|takes| {
                    node.copy_from_slice(nodes.get(number as u32));
                    let fits = |&(index, fact, left): &(usize, &Fact, usize)| {
                        update_count(&mut node[index], takes, fact, left)
                    };
                    if (!takes || allowed.contains(card)) && touched.iter().all(fits) {
                        next.intern(&node) - 1
                    } else {
                        DEAD
                    }
                }));
                if total_states + next.len() > MAX_STATES {
                    return Err(too_many_states());
                }
            }
            layers.push(layer);
            (total_states, nodes) = (total_states + next.len(), next);
        }
        Ok(Automaton::minimized(holder, layers, nodes.len() - 1))
    }

    /// Minimises the automaton from the last layer backwards: drops the nodes that cannot reach the
    /// end, and merges nodes with the same successors. `ends` is the number of nodes after the last
    /// card, all of which accept.
    fn minimized(holder: Holder, mut layers: Vec<Vec<[u32; 2]>>, ends: usize) -> Automaton {
        // `renamed` maps each old node of the following layer to its new index, or to `DEAD`.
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

    /// The next nodes after leaving and after taking the card at `depth`. Only the lowest `bits`
    /// bits of `node` are read, so the caller need not mask a product state.
    #[inline]
    pub(super) fn step(&self, depth: usize, node: u32) -> [u32; 2] {
        // If no hand satisfies the facts, the layers are empty and even the first node is missing.
        self.layers[depth]
            .get((node & ((1 << self.bits) - 1)) as usize)
            .copied()
            .unwrap_or([DEAD; 2])
    }
}

/// Updates the count `taken` of `fact` for one of its cards, after which `left` of its cards
/// remain. Returns whether the fact can still hold.
#[inline]
fn update_count(taken: &mut u8, takes: bool, fact: &Fact, left: usize) -> bool {
    if *taken == SATISFIED {
        return true;
    }
    let now = usize::from(*taken) + usize::from(takes);
    *taken = if now >= fact.least && now + left <= fact.most { SATISFIED } else { now as u8 };
    now + left >= fact.least && now <= fact.most
}
