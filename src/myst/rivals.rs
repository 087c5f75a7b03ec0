//! Decides what another player knows, in the worlds that are consistent with a log.
//!
//! A *world* is a deal together with the card that was shown in each answer. A player's epistemic
//! *alternatives* to a world are the deals that satisfy the public facts, and agree with the world
//! on her hand and on the cards shown to her. She knows what holds in all alternatives.
//!
//! Whether she knows something in every world is one SAT call, on two copies of the deal's
//! variables. Whether she knows it in some world has the form ∃∀, and is decided by
//! counterexample-guided refinement (CEGAR).
//!
//! *Holder*, *fact* and *deal* are defined in `myst/mod.rs`.

use itertools::Itertools;

use super::encoding::DealVariables;
use super::facts::{Cards, Fact, Holder};
use super::log::Log;
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Model, Solver};

/// The encoding of one player's knowledge.
pub(super) struct Viewpoint<'a> {
    cx: &'a Context,
    circuit: Circuit,
    player: Holder,
    envelope: Holder,
    /// The sizes of the set-up, and the facts that everybody heard.
    public: &'a [Fact],
    world: DealVariables,
    alternative: DealVariables,
    /// Says that the world fits the whole log, with one shown card for each answer to the player.
    is_world: Formula,
    /// For each card, whether it was shown to the player.
    shown: Vec<Formula>,
    /// For each card, whether the world and the alternative give it different holders.
    moved: Vec<Formula>,
    /// Whether the world and the alternative have different envelopes.
    other_envelope: Formula,
    /// A solver whose models are the pairs of a world and one of its alternatives.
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
        let [world, alternative] =
            ["world", "alternative"].map(|name| DealVariables::new(&circuit, name, setup));
        let (mut rules, mut showings) =
            (vec![world.fits(&log.facts())], vec![Vec::new(); deck.len()]);
        // For each answer to the player, fresh variables pick which card the shower showed.
        // `showings` collects them by card.
        for show in log.shows().filter(|show| show.asker == player) {
            let picks = show.cards.iter().map(|card| (card, circuit.fresh())).collect_vec();
            rules.push(circuit.exactly(1, picks.iter().map(|&(_, picked)| picked)));
            for (card, picked) in picks {
                rules.push(circuit.implies(picked, world.has(show.shower, card)));
                showings[card].push(picked);
            }
        }
        let leaves =
            |holder, card| circuit.and([world.has(holder, card), !alternative.has(holder, card)]);
        let moved = deck
            .iter()
            .map(|card| circuit.or(setup.holders().map(|holder| leaves(holder, card))))
            .collect_vec();
        let shown = showings.into_iter().map(|picks| circuit.or(picks)).collect_vec();
        let (is_world, mut pairs) = (circuit.and(rules), Solver::new(&circuit, cx));
        pairs.assert(circuit.and([is_world, alternative.fits(public)]));
        for card in deck.iter() {
            // The alternative agrees with the world on her hand, and on the cards shown to her.
            pairs.assert(circuit.iff(world.has(player, card), alternative.has(player, card)));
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
            alternative,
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

    /// Whether she knows the envelope in some world. The loop picks a candidate world, and looks
    /// for an alternative with a different envelope. If there is one, it differs from the world by
    /// moving a few cards, and every world in which the same move gives an alternative is excluded.
    pub(super) fn ever_knows_the_envelope(&mut self) -> Result<bool> {
        let mut worlds = Solver::new(&self.circuit, self.cx);
        worlds.assert(self.is_world);
        while let Some(world) = worlds.solve(&[])?.model() {
            let deal = self.world.deal(&world);
            let mut alternatives = self.swaps(&world, &deal);
            if alternatives.is_empty() {
                let Some(alternative) = self.nearest_alternative(&world)? else { return Ok(true) };
                alternatives.push(alternative);
            }
            alternatives
                .iter()
                .for_each(|alternative| worlds.assert(!self.allows_move(&deal, alternative)));
        }
        Ok(false)
    }

    /// The alternatives that result from swapping a card of the envelope with one other card. Most
    /// worlds have some, and finding them needs no solver.
    fn swaps(&self, world: &Model, deal: &[Holder]) -> Vec<Vec<Holder>> {
        let is_movable = |card: usize| deal[card] != self.player && !world.value(self.shown[card]);
        let (hidden, others): (Vec<_>, Vec<_>) = (0..deal.len())
            .filter(|&card| is_movable(card))
            .partition(|&card| deal[card] == self.envelope);
        let swapped = |(&a, &b): (&usize, &usize)| {
            let mut alternative = deal.to_vec();
            alternative.swap(a, b);
            let holds = |fact: &Fact| {
                (fact.least..=fact.most).contains(
                    &fact.cards.iter().filter(|&card| alternative[card] == fact.holder).count(),
                )
            };
            // The swap can break only a fact that mentions exactly one of the two cards.
            self.public
                .iter()
                .filter(|fact| fact.cards.contains(a) != fact.cards.contains(b))
                .all(holds)
                .then_some(alternative)
        };
        hidden.iter().cartesian_product(&others).filter_map(swapped).collect()
    }

    /// An alternative with a different envelope that moves as few cards as possible, since a
    /// smaller move excludes more worlds. It is called only if no swap works, so at least three
    /// cards move. Returns `None` if every alternative has the same envelope.
    fn nearest_alternative(&mut self, world: &Model) -> Result<Option<Vec<Holder>>> {
        let deal = self
            .world
            .deal(world)
            .into_iter()
            .enumerate()
            .map(|(card, holder)| self.world.has(holder, card));
        let shown = self.shown.iter().map(|&shown| shown.is(world.value(shown)));
        // The assumptions fix the world. The last one is a placeholder, which the loop replaces by
        // ever weaker bounds on the number of moved cards.
        let mut assume =
            deal.chain(shown).chain([self.other_envelope, Formula::TRUE]).collect_vec();
        let Some(mut alternative) = self.pairs.solve(&assume)?.model() else { return Ok(None) };
        for most in 3..self.moved.iter().filter(|&&moved| alternative.value(moved)).count() {
            assume.pop();
            assume.push(self.circuit.at_most(most, self.moved.iter().copied()));
            if let Some(nearer) = self.pairs.solve(&assume)?.model() {
                alternative = nearer;
                break;
            }
        }
        Ok(Some(self.alternative.deal(&alternative)))
    }

    /// The formula for the worlds in which moving the same cards as between the deals `from` and
    /// `to` also gives an alternative.
    fn allows_move(&self, from: &[Holder], to: &[Holder]) -> Formula {
        let moved: Cards = from.iter().zip(to).positions(|(from, to)| from != to).collect();
        let moved_held_by = |deal: &[Holder], holder| {
            moved.iter().filter(|&card| deal[card] == holder).collect::<Cards>()
        };
        // Each moved card must start where it is in `from`, and must not have been shown to her.
        let starts =
            moved.iter().flat_map(|card| [self.world.has(from[card], card), !self.shown[card]]);
        // A public fact holds in the world, so it needs checking only if the move changes its
        // count. It survives if the unmoved cards make up for what its holder has after the move.
        let changes = |fact: &&Fact| {
            (moved_held_by(from, fact.holder) & fact.cards).len()
                != (moved_held_by(to, fact.holder) & fact.cards).len()
        };
        let survives = |fact: &Fact| {
            self.world.fact(&fact.given(moved_held_by(to, fact.holder), fact.cards - moved))
        };
        self.circuit.and(starts.chain(self.public.iter().filter(changes).map(survives)))
    }
}
