//! This module evaluates a formula in an explicit model, by the paper's Definitions 1 to 6 as
//! corrected in `docs/belief.md`. It is used at run time to check each model that is read off a
//! solver's assignment, and shares no logic with the translation to SAT. The reference
//! implementation for the tests is a separate one, in `tests.rs`.
//!
//! [`crate::belief`] defines the notation and the terms, and names the paper.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Change, Node, Sentence, Store};
use crate::source::with_stack_room;

/// A state of the logic: a clock, a valuation, and the machine's belief base.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub clock: i64,
    /// The atoms and the formulas `{h,t} α` that are true. So that a state can be checked, it may
    /// list the true boxes `[a,t] φ` too.
    pub truths: BTreeSet<Sentence>,
    /// The explicit beliefs. Those of the form `now>=t` are not listed: the clock gives them.
    pub base: BTreeSet<Sentence>,
}

impl State {
    /// The least state in which each of `leaves` is true. Each must be an atom, `{h,t} α`, `{m} α`
    /// or `now>=t`, and not negated.
    pub(super) fn of_leaves(store: &Store, leaves: impl IntoIterator<Item = Sentence>) -> State {
        let mut state = State::default();
        for leaf in leaves {
            match *store.node(leaf) {
                Node::Now(_) => state.learn(store, leaf),
                Node::Stored(alpha) => state.learn(store, alpha),
                _ => _ = state.truths.insert(leaf),
            }
        }
        state
    }

    /// Adds `alpha` to the base. For `now>=t` that means raising the clock to t.
    fn learn(&mut self, store: &Store, alpha: Sentence) {
        match store.now(alpha) {
            Some(time) => self.clock = self.clock.max(time),
            None => _ = self.base.insert(alpha),
        }
    }

    /// Whether `{m} alpha` holds.
    fn stores(&self, store: &Store, alpha: Sentence) -> bool {
        store.now(alpha).map_or_else(|| self.base.contains(&alpha), |time| time <= self.clock)
    }
}

/// The actual state and its context, which is the set of states that the machine's alternatives are
/// drawn from.
#[derive(Clone, Debug)]
pub(super) struct Model {
    pub actual: State,
    pub context: Vec<State>,
}

impl Model {
    pub(super) fn satisfies(
        &self,
        store: &Store,
        formula: Sentence,
        budget: &Budget,
    ) -> Result<bool> {
        let states: IndexSet<_, _> = self.context.iter().cloned().collect();
        let context_len = states.len();
        let mut evaluator =
            Evaluator { store, budget, context_len, states, cache: FxHashMap::default() };
        let (actual, _) = evaluator.states.insert_full(self.actual.clone());
        let holds = evaluator.holds(actual, formula);
        budget.check().map(|()| holds)
    }
}

struct Evaluator<'a> {
    store: &'a Store,
    budget: &'a Budget,
    /// The distinct states met so far. Those of the context come first. The actual state and the
    /// states that updates produce follow, unless they are in the context already.
    states: IndexSet<State, FxBuildHasher>,
    /// How many of the `states` belong to the context.
    context_len: usize,
    /// The value of each formula evaluated so far, by the index of the state.
    cache: FxHashMap<(usize, Sentence), bool>,
}

impl Evaluator<'_> {
    /// Whether `formula` holds in the state with this index. If the budget has run out, the result
    /// is meaningless, so the caller must check the budget afterwards.
    fn holds(&mut self, state: usize, formula: Sentence) -> bool {
        let key = (state, formula.positive());
        let value = self
            .cache
            .get(&key)
            .copied()
            .unwrap_or_else(|| with_stack_room(|| self.evaluate(state, formula.positive())));
        self.cache.insert(key, value);
        value != formula.is_negated()
    }

    /// Like [`holds`](Self::holds), for a formula that is not negated, and without the cache.
    fn evaluate(&mut self, at: usize, formula: Sentence) -> bool {
        let (store, state) = (self.store, &self.states[at]);
        match *store.node(formula) {
            Node::Atom(_) | Node::OtherBelieves(..) | Node::OtherBox(..) => {
                state.truths.contains(&formula)
            }
            Node::Now(time) => time <= state.clock,
            Node::Stored(alpha) => state.stores(store, alpha),
            Node::Box(_) | Node::Update(..) if self.budget.check().is_err() => false,
            Node::Box(alpha) => (0..self.context_len)
                .all(|other| self.holds(other, alpha) || !self.is_alternative(other, at)),
            Node::Update(Change::Learn(time), alpha, then) => {
                let mut updated = State { clock: state.clock.max(time), ..state.clone() };
                updated.learn(store, alpha);
                let (updated, _) = self.states.insert_full(updated);
                self.holds(updated, then)
            }
            ref connective => connective.evaluate(|operand| self.holds(at, operand)) == Some(true),
        }
    }

    /// Whether the state `other` is an alternative to the state `to`: it satisfies the base of
    /// `to`, including the `now>=t` that the clock of `to` implies.
    fn is_alternative(&mut self, other: usize, to: usize) -> bool {
        let State { clock, ref base, .. } = self.states[to];
        self.states[other].clock >= clock
            && base.clone().into_iter().all(|alpha| self.holds(other, alpha))
    }
}
