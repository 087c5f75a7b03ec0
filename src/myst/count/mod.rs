//! Counting deals exactly, without listing them.
//!
//! The cards that a forced cannot place are put in a good order. Each holder's facts become an
//! automaton that takes or leaves each card in turn. A deal is a path through the product of those in
//! which just one holder takes each card. One pass backward and one forward count the paths through
//! each edge, and so give all odds at once.

mod automaton;
mod envelopes;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::facts::{Cards, Fact, Holder, Marks};
use super::setup::Setup;
use crate::budget::{Budget, Reservation};
use crate::error::{Limit, Result};
use automaton::{Automaton, DEAD, MAX_STATES, too_many_states};

/// About what a state takes, and an edge, while their layers grow.
const BYTES: [usize; 2] = [48, 8];

/// Who takes a card, in the lowest byte, and above that the state of the next layer.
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

/// The states before one card, and the ways to deal it.
#[derive(Default)]
struct Layer {
    card: usize,
    /// Where each state's edges start, and then where the last one's end.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    /// In how many ways the rest can be dealt from each state.
    completions: Vec<u128>,
}

impl Layer {
    fn edges(&self, state: usize) -> impl Iterator<Item = (Holder, usize)> {
        let edges = &self.edges[self.starts[state] as usize..self.starts[state + 1] as usize];
        edges.iter().map(|edge| (edge.holder(), edge.next()))
    }

    /// Counts the completions from those of the `later` layer, and drops the edges that lead to none.
    fn count(&mut self, later: &[u128]) -> Result<(), Limit> {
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

/// All deals that fit some facts. There is at least one.
pub(super) struct Deals {
    forced: Marks,
    /// The last has no card.
    layers: Vec<Layer>,
    _room: Vec<Reservation>,
}

impl Deals {
    /// `None` if no deal fits.
    pub(super) fn of(setup: &Setup, facts: &[Fact], budget: &Budget) -> Result<Option<Deals>> {
        let Some(forced) = Marks::propagated(setup.holders().len(), setup.deck.cards(), facts)
        else {
            return Ok(None);
        };
        let open = setup.deck.cards() - forced.placed();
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
            .filter(|&holder| forced.0[holder].meets(open))
            .map(automaton)
            .try_collect()?;
        let mut deals = Deals { forced, layers: Vec::new(), _room: Vec::new() };
        deals.explore(&automata, &order, budget)?;
        deals.count_back(budget)?;
        Ok((deals.total() > 0).then_some(deals))
    }

    /// A state is each automaton's node, packed into one number.
    fn explore(&mut self, automata: &[Automaton], order: &[usize], budget: &Budget) -> Result<()> {
        let shifts = automata
            .iter()
            .scan(0, |shift, automaton| Some(std::mem::replace(shift, *shift + automaton.bits)))
            .collect_vec();
        if automata.iter().map(|automaton| automaton.bits).sum::<u32>() >= u128::BITS {
            return Err(too_many_states());
        }
        let (mut states, mut met, mut numbers, mut steps) =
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
                let must_take = steps.iter().filter(|[leave, _]| *leave == DEAD).count();
                let all_leave = steps
                    .iter()
                    .zip(&shifts)
                    .filter(|([leave, _], _)| *leave != DEAD)
                    .fold(0, |all, ([leave, _], shift)| all | u128::from(*leave) << shift);
                for ((&[leave, take], shift), automaton) in steps.iter().zip(&shifts).zip(automata)
                {
                    if take != DEAD && must_take == usize::from(leave == DEAD) {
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
                if met + next.len() > MAX_STATES {
                    return Err(too_many_states());
                }
            }
            self._room.push(budget.reserve(
                (next.len() * BYTES[0] + layer.edges.len() * BYTES[1]) as u64,
                "counting the deals",
            )?);
            self.layers.push(layer);
            (met, states) = (met + next.len(), next);
        }
        self.layers.push(Layer { completions: vec![1; states.len()], ..Layer::default() });
        Ok(())
    }

    /// Every state can be reached, so no count here is above the total.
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

    /// For each card and holder, the number of deals in which he has it.
    pub(super) fn shares(&self, budget: &Budget) -> Result<Vec<Vec<u128>>> {
        let (holders, placed) = (&self.forced.0, self.forced.placed());
        let row = |card| {
            holders
                .iter()
                .map(|cards| if (*cards & placed).has(card) { self.total() } else { 0 })
                .collect_vec()
        };
        let mut shares = holders.iter().copied().collect::<Cards>().iter().map(row).collect_vec();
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

/// A fact that is half decided must be remembered, and so multiplies the states. Each next card is
/// the one that leaves the fewest such, preferring those that many facts name. The sizes of hands and
/// sorts are remembered anyway.
fn order(mut open: Cards, facts: &[Fact]) -> Vec<usize> {
    let sets =
        facts.iter().filter(|fact| fact.least != fact.most).map(|fact| fact.cards).collect_vec();
    let (mut order, named) = (Vec::new(), sets.iter().copied().collect::<Cards>());
    let cost = |open: Cards, card: usize| {
        let rest = open - Cards::only(card);
        sets.iter()
            .map(|&set| i32::from(set.meets(rest) && set & rest != set) - i32::from(set.has(card)))
            .sum::<i32>()
    };
    while let Some(card) = (open & named).iter().min_by_key(|&card| cost(open, card)) {
        order.push(card);
        open = open - Cards::only(card);
    }
    order.extend(open.iter());
    order
}
