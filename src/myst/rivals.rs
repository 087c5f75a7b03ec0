//! What a player knows, in the worlds that fit a log.
//!
//! A *world* is a deal, with the card behind each `shows`. A player cannot tell it from a *twin*: a
//! deal that fits the public facts, and agrees on her hand and on the cards shown to her. She knows
//! what holds in all twins. So "in every world she knows" is one SAT call on a world and a twin. "In
//! some world she knows" has a quantifier more, and takes a loop.

use itertools::Itertools;

use super::encoding::Unknowns;
use super::facts::{Cards, Fact, Holder};
use super::log::Log;
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Model, Solver};

pub(super) struct Viewpoint<'a> {
    cx: &'a Context,
    circuit: Circuit,
    player: Holder,
    envelope: Holder,
    public: &'a [Fact],
    world: Unknowns,
    twin: Unknowns,
    is_world: Formula,
    /// For each card, whether it was shown to her.
    shown: Vec<Formula>,
    /// For each card, whether the twin has it elsewhere.
    moved: Vec<Formula>,
    other_envelope: Formula,
    /// Its models are a world and one of its twins.
    pairs: Solver,
}

impl<'a> Viewpoint<'a> {
    pub(super) fn new(
        log: &Log,
        public: &'a [Fact],
        player: Holder,
        cx: &'a Context,
    ) -> Viewpoint<'a> {
        let (circuit, setup, deck) = (Circuit::new(), &log.setup, log.setup.deck.cards());
        let [world, twin] = ["world", "twin"].map(|name| Unknowns::new(&circuit, name, setup));
        let (mut rules, mut showings) =
            (vec![world.fits(&log.facts())], vec![Vec::new(); deck.len()]);
        for show in log.shows().filter(|show| show.asker == player) {
            let picks = show.cards.iter().map(|card| (card, circuit.fresh())).collect_vec();
            rules.push(circuit.exactly(1, picks.iter().map(|&(_, picked)| picked)));
            for (card, picked) in picks {
                rules.push(circuit.implies(picked, world.has(show.shower, card)));
                showings[card].push(picked);
            }
        }
        let leaves = |holder, card| circuit.and([world.has(holder, card), !twin.has(holder, card)]);
        let moved = deck
            .iter()
            .map(|card| circuit.or(setup.holders().map(|holder| leaves(holder, card))))
            .collect_vec();
        let shown = showings.into_iter().map(|picks| circuit.or(picks)).collect_vec();
        let (is_world, mut pairs) = (circuit.and(rules), Solver::new(&circuit, cx));
        pairs.assert(circuit.and([is_world, twin.fits(public)]));
        for card in deck.iter() {
            pairs.assert(circuit.iff(world.has(player, card), twin.has(player, card)));
            pairs.assert(circuit.implies(shown[card], !moved[card]));
        }
        let other_envelope = circuit.or(deck.iter().map(|card| leaves(setup.envelope(), card)));
        Viewpoint {
            cx,
            circuit,
            player,
            envelope: setup.envelope(),
            public,
            world,
            twin,
            is_world,
            shown,
            moved,
            other_envelope,
            pairs,
        }
    }

    /// The cards whose holder she knows in every world.
    pub(super) fn placed(&mut self) -> Result<Cards> {
        let values = self.pairs.backbone(&self.moved, &[])?.unwrap_or_default();
        Ok(values.iter().positions(|&is_moved| is_moved == Some(false)).collect())
    }

    pub(super) fn always_knows_the_envelope(&mut self) -> Result<bool> {
        Ok(self.pairs.solve(&[self.other_envelope])?.model().is_none())
    }

    /// Takes a world, and looks for a twin with another envelope. If there is one, the cards that it
    /// moves are an excuse that many other worlds have too, and all of those are ruled out together.
    pub(super) fn ever_knows_the_envelope(&mut self) -> Result<bool> {
        let mut worlds = Solver::new(&self.circuit, self.cx);
        worlds.assert(self.is_world);
        while let Some(world) = worlds.solve(&[])?.model() {
            let deal = self.world.deal(&world);
            let mut twins = self.swaps(&world, &deal);
            if twins.is_empty() {
                let Some(twin) = self.nearest_twin(&world)? else { return Ok(true) };
                twins.push(twin);
            }
            twins.iter().for_each(|twin| worlds.assert(!self.allows_move(&deal, twin)));
        }
        Ok(false)
    }

    /// The twins in which a hidden card has changed places with one other. Most worlds have some, and
    /// they take no solver.
    fn swaps(&self, world: &Model, deal: &[Holder]) -> Vec<Vec<Holder>> {
        let is_loose = |card: usize| deal[card] != self.player && !world.value(self.shown[card]);
        let (hidden, others): (Vec<_>, Vec<_>) = (0..deal.len())
            .filter(|&card| is_loose(card))
            .partition(|&card| deal[card] == self.envelope);
        let swapped = |(&a, &b): (&usize, &usize)| {
            let mut twin = deal.to_vec();
            twin.swap(a, b);
            let holds = |fact: &Fact| {
                (fact.least..=fact.most)
                    .contains(&fact.cards.iter().filter(|&card| twin[card] == fact.holder).count())
            };
            self.public
                .iter()
                .filter(|fact| fact.cards.has(a) != fact.cards.has(b))
                .all(holds)
                .then_some(twin)
        };
        hidden.iter().cartesian_product(&others).filter_map(swapped).collect()
    }

    /// A twin with another envelope. The fewer cards it moves, the more worlds share that move.
    fn nearest_twin(&mut self, world: &Model) -> Result<Option<Vec<Holder>>> {
        let deal = self
            .world
            .deal(world)
            .into_iter()
            .enumerate()
            .map(|(card, holder)| self.world.has(holder, card));
        let shown = self.shown.iter().map(|&shown| shown.is(world.value(shown)));
        let mut assume =
            deal.chain(shown).chain([self.other_envelope, Formula::TRUE]).collect_vec();
        let Some(mut twin) = self.pairs.solve(&assume)?.model() else { return Ok(None) };
        for most in 3..self.moved.iter().filter(|&&moved| twin.value(moved)).count() {
            assume.splice(
                assume.len() - 1..,
                [self.circuit.at_most(most, self.moved.iter().copied())],
            );
            if let Some(nearer) = self.pairs.solve(&assume)?.model() {
                twin = nearer;
                break;
            }
        }
        Ok(Some(self.twin.deal(&twin)))
    }

    /// The worlds in which the move from the deal `from` to the deal `to` leads to a twin as well.
    fn allows_move(&self, from: &[Holder], to: &[Holder]) -> Formula {
        let moved: Cards = from.iter().zip(to).positions(|(from, to)| from != to).collect();
        let of = |deal: &[Holder], holder| {
            moved.iter().filter(|&card| deal[card] == holder).collect::<Cards>()
        };
        let starts =
            moved.iter().flat_map(|card| [self.world.has(from[card], card), !self.shown[card]]);
        let changes = |fact: &&Fact| {
            (of(from, fact.holder) & fact.cards).len() != (of(to, fact.holder) & fact.cards).len()
        };
        let survives =
            |fact: &Fact| self.world.fact(&fact.given(of(to, fact.holder), fact.cards - moved));
        self.circuit.and(starts.chain(self.public.iter().filter(changes).map(survives)))
    }
}
