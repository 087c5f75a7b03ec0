//! Counts the deals exactly, without enumerating them, by dynamic programming over the cards.
//!
//! Unit propagation first assigns the cards that it can, and the others are ordered so as to keep
//! the automata small. Each holder's facts become an automaton that takes or leaves each card in
//! that order. The deals correspond one to one to the paths through the product of these automata
//! on which exactly one holder takes each card. A backward pass and a forward pass count the paths
//! through each edge, which gives the probability of every card and holder at once.
//!
//! *Holder*, *fact*, *deal* and *mark* are defined in `myst/mod.rs`.

mod automaton;
mod envelopes;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::facts::{Cards, Fact, Holder, Marks};
use super::setup::Setup;
use crate::budget::{Budget, Reservation};
use crate::error::{Limit, Result};
use automaton::{Automaton, DEAD, MAX_STATES, too_many_states};

/// The approximate sizes of a state and of an edge while the layers are being built.
const BYTES_PER_STATE: usize = 48;
const BYTES_PER_EDGE: usize = 8;

/// An edge of the product. The lowest byte is the holder who takes the card, and the higher bits
/// are the index of the target state in the next layer.
#[derive(Clone, Copy)]
struct Edge(u32);

impl Edge {
    fn new(holder: Holder, next: u32) -> Edge {
        const { assert!(MAX_STATES < 1 << 23) };
        Edge(next << 8 | holder as u32)
    }

    fn holder(self) -> Holder {
        (self.0 & 0xff) as Holder
    }

    fn next(self) -> usize {
        (self.0 >> 8) as usize
    }
}

/// The product's states before one card is dealt, and the edges that deal it.
#[derive(Default)]
struct Layer {
    card: usize,
    /// The offset in `edges` of each state's first edge, followed by the total number of edges.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    /// For each state, the number of ways to deal this card and all later ones.
    completions: Vec<u128>,
}

impl Layer {
    fn edges(&self, state: usize) -> impl Iterator<Item = (Holder, usize)> {
        let edges = &self.edges[self.starts[state] as usize..self.starts[state + 1] as usize];
        edges.iter().map(|edge| (edge.holder(), edge.next()))
    }

    /// Computes the completions from those of the next layer, `later`, and drops the edges whose
    /// target has none.
    fn count(&mut self, later: &[u128]) -> Result<(), Limit> {
        // The edges are compacted in place. Each is copied to position `kept`, which advances only
        // if the edge stays, and each state's end offset is rewritten to match.
        let (mut start, mut kept) = (0, 0);
        self.completions.reserve_exact(self.starts.len() - 1);
        for end in &mut self.starts[1..] {
            let mut sum = 0_u128;
            for index in start..*end as usize {
                let ways = later[self.edges[index].next()];
                sum = sum
                    .checked_add(ways)
                    .ok_or_else(|| Limit::Size("there are over 2^128 deals".into()))?;
                self.edges[kept] = self.edges[index];
                kept += usize::from(ways > 0);
            }
            (start, *end) = (*end as usize, kept as u32);
            self.completions.push(sum);
        }
        self.edges.truncate(kept);
        Ok(())
    }
}

/// The set of all deals that satisfy some facts, as a layered graph. It is never empty.
pub(super) struct Deals {
    /// The marks found by unit propagation. The cards that they assign have no layer.
    forced: Marks,
    /// A layer for each unassigned card, and a final layer with no card.
    layers: Vec<Layer>,
    /// Keeps the layers' memory charged to the budget until this is dropped.
    _reservations: Vec<Reservation>,
}

impl Deals {
    /// `None` if no deal fits.
    pub(super) fn of(setup: &Setup, facts: &[Fact], budget: &Budget) -> Result<Option<Deals>> {
        let Some(forced) = Marks::propagated(setup.holders().len(), setup.deck.cards(), facts)
        else {
            return Ok(None);
        };
        let open = setup.deck.cards() - forced.placed();
        // What each fact still demands of the unassigned cards that its holder may have.
        let left = facts
            .iter()
            .map(|fact| fact.given(forced.0[fact.holder] - open, forced.0[fact.holder] & open));
        let left = left.filter(|fact| !fact.says_nothing()).sorted_unstable().dedup().collect_vec();
        let order = order(open, &left);
        let automaton = |holder| {
            let own = left.iter().filter(|fact| fact.holder == holder).copied().collect_vec();
            Automaton::new(holder, &own, forced.0[holder], &order, budget)
        };
        let automata: Vec<_> = setup
            .holders()
            .filter(|&holder| forced.0[holder].intersects(open))
            .map(automaton)
            .try_collect()?;
        let mut deals = Deals { forced, layers: Vec::new(), _reservations: Vec::new() };
        deals.explore(&automata, &order, budget)?;
        deals.count_back(budget)?;
        Ok((deals.total() > 0).then_some(deals))
    }

    /// Builds the reachable part of the product, layer by layer. A state is the tuple of the
    /// automata's nodes, stored as bit fields of one integer.
    fn explore(&mut self, automata: &[Automaton], order: &[usize], budget: &Budget) -> Result<()> {
        // The position of each automaton's bit field.
        let shifts = automata
            .iter()
            .scan(0, |shift, automaton| Some(std::mem::replace(shift, *shift + automaton.bits)))
            .collect_vec();
        if automata.iter().map(|automaton| automaton.bits).sum::<u32>() >= u128::BITS {
            return Err(too_many_states());
        }
        // `numbers` gives the index of each state of the next layer, and `steps` holds the two
        // successors of each automaton in the current state.
        let (mut states, mut total_states, mut numbers, mut steps) =
            (vec![0_u128], 0, FxHashMap::default(), Vec::new());
        for (depth, &card) in order.iter().enumerate() {
            let (mut layer, mut next) =
                (Layer { card, starts: vec![0], ..Layer::default() }, Vec::new());
            numbers.clear();
            for (index, state) in states.iter().enumerate() {
                budget.check_at(index + 1)?;
                steps.clear();
                steps.extend(
                    automata
                        .iter()
                        .zip(&shifts)
                        .map(|(automaton, shift)| automaton.step(depth, (state >> shift) as u32)),
                );
                // Exactly one holder takes the card. So a holder may take it only if all the others
                // can leave it.
                let must_take = steps.iter().filter(|[leave, _]| *leave == DEAD).count();
                // The next state if everybody left the card, with 0 in the field of a holder who
                // cannot.
                let all_leave = steps
                    .iter()
                    .zip(&shifts)
                    .filter(|([leave, _], _)| *leave != DEAD)
                    .fold(0, |all, ([leave, _], shift)| all | u128::from(*leave) << shift);
                for ((&[leave, take], shift), automaton) in steps.iter().zip(&shifts).zip(automata)
                {
                    if take != DEAD && must_take == usize::from(leave == DEAD) {
                        // The XOR replaces this holder's field by `take`.
                        let state = all_leave
                            ^ u128::from(if leave == DEAD { take } else { take ^ leave }) << shift;
                        let number = *numbers.entry(state).or_insert_with(|| {
                            next.push(state);
                            next.len() as u32 - 1
                        });
                        layer.edges.push(Edge::new(automaton.holder, number));
                    }
                }
                layer.starts.push(layer.edges.len() as u32);
                if total_states + next.len() > MAX_STATES {
                    return Err(too_many_states());
                }
            }
            self._reservations.push(budget.reserve(
                (next.len() * BYTES_PER_STATE + layer.edges.len() * BYTES_PER_EDGE) as u64,
                "counting the deals",
            )?);
            self.layers.push(layer);
            (total_states, states) = (total_states + next.len(), next);
        }
        self.layers.push(Layer { completions: vec![1; states.len()], ..Layer::default() });
        Ok(())
    }

    /// The backward pass. Every state is reachable, so no count exceeds the total, and an overflow
    /// means that the total overflows.
    fn count_back(&mut self, budget: &Budget) -> Result<()> {
        for depth in (1..self.layers.len()).rev() {
            let [layer, later] =
                self.layers.get_disjoint_mut([depth - 1, depth]).expect("the layers differ");
            budget.check()?;
            layer.count(&later.completions)?;
        }
        Ok(())
    }

    pub(super) fn total(&self) -> u128 {
        self.layers[0].completions[0]
    }

    /// The forward pass. Returns, for each card and holder, the number of deals in which that
    /// holder has that card.
    pub(super) fn shares(&self, budget: &Budget) -> Result<Vec<Vec<u128>>> {
        let (holders, placed) = (&self.forced.0, self.forced.placed());
        // A card that propagation placed has the same holder in all deals. The rows of the other
        // cards start at 0.
        let row = |card| {
            holders
                .iter()
                .map(|cards| if (*cards & placed).contains(card) { self.total() } else { 0 })
                .collect_vec()
        };
        let deck: Cards = holders.iter().copied().collect();
        let mut shares = deck.iter().map(row).collect_vec();
        // The number of paths from the start to each state of the current layer.
        let mut ways = vec![1_u128];
        for (layer, later) in self.layers.iter().zip(&self.layers[1..]) {
            budget.check()?;
            let mut onward = vec![0; later.completions.len()];
            for (state, &ways) in ways.iter().enumerate().filter(|(_, ways)| **ways > 0) {
                for (holder, next) in layer.edges(state) {
                    onward[next] += ways;
                    shares[layer.card][holder] += ways * later.completions[next];
                }
            }
            ways = onward;
        }
        Ok(shares)
    }
}

/// Orders the cards that unit propagation leaves unassigned, to keep the automata small.
///
/// An automaton must remember each fact of which some but not all cards have been dealt, and that
/// multiplies its states. So this greedily picks the card that minimises the number of such facts
/// after it, less the number of facts in which it occurs. Exact counts, such as the sizes of hands,
/// are ignored, since they must be remembered in any order.
fn order(mut open: Cards, facts: &[Fact]) -> Vec<usize> {
    let sets =
        facts.iter().filter(|fact| fact.least != fact.most).map(|fact| fact.cards).collect_vec();
    let (mut order, named) = (Vec::new(), sets.iter().copied().collect::<Cards>());
    let cost = |open: Cards, card: usize| {
        let rest = open - Cards::from(card);
        sets.iter()
            .map(|&set| {
                i32::from(set.intersects(rest) && set & rest != set) - i32::from(set.contains(card))
            })
            .sum::<i32>()
    };
    while let Some(card) = (open & named).iter().min_by_key(|&card| cost(open, card)) {
        order.push(card);
        open = open - Cards::from(card);
    }
    order.extend(open.iter());
    order
}
