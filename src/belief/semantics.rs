//! What a formula means, straight from the definitions.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Node, Sentence, Store};
use crate::source::deeper;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub clock: i64,
    /// The atoms and the formulas `{h,t} α` that are true.
    pub truths: BTreeSet<Sentence>,
    /// The explicit beliefs. Those of the form `now>=t` are not listed: the clock gives them.
    pub base: BTreeSet<Sentence>,
}

impl State {
    /// The least state in which each of `leaves` is true.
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

    fn learn(&mut self, store: &Store, alpha: Sentence) {
        match store.now(alpha) {
            Some(time) => self.clock = self.clock.max(time),
            None => _ = self.base.insert(alpha),
        }
    }

    fn stores(&self, store: &Store, alpha: Sentence) -> bool {
        store.now(alpha).map_or_else(|| self.base.contains(&alpha), |time| time <= self.clock)
    }
}

/// A state, and the states that the machine could take for possible.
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
        let mut judge =
            Judge { store, budget, context: states.len(), states, known: FxHashMap::default() };
        let actual = judge.states.insert_full(self.actual.clone()).0;
        let holds = judge.holds(actual, formula);
        budget.check().map(|()| holds)
    }
}

struct Judge<'a> {
    store: &'a Store,
    budget: &'a Budget,
    /// The states of the context, and then those that the formula leads to.
    states: IndexSet<State, FxBuildHasher>,
    context: usize,
    known: FxHashMap<(usize, Sentence), bool>,
}

impl Judge<'_> {
    /// Once the budget has ended, the value means nothing.
    fn holds(&mut self, state: usize, formula: Sentence) -> bool {
        let key = (state, formula.positive());
        let value =
            self.known.get(&key).copied().unwrap_or_else(|| deeper(|| self.meaning(state, key.1)));
        self.known.insert(key, value);
        value != formula.is_negated()
    }

    fn meaning(&mut self, at: usize, formula: Sentence) -> bool {
        let (store, state) = (self.store, &self.states[at]);
        match *store.node(formula) {
            Node::Atom(_) | Node::Thinks(..) => state.truths.contains(&formula),
            Node::Now(time) => time <= state.clock,
            Node::Stored(alpha) => state.stores(store, alpha),
            Node::Box(_) | Node::Update(..) if self.budget.check().is_err() => false,
            Node::Box(alpha) => (0..self.context)
                .all(|other| self.holds(other, alpha) || !self.is_alternative(other, at)),
            Node::Update(time, alpha, then) => {
                let mut updated = State { clock: state.clock.max(time), ..state.clone() };
                updated.learn(store, alpha);
                let updated = self.states.insert_full(updated).0;
                self.holds(updated, then)
            }
            ref connective => connective.evaluate(|operand| self.holds(at, operand)) == Some(true),
        }
    }

    /// Whether `other` satisfies all of the base of the state `to`.
    fn is_alternative(&mut self, other: usize, to: usize) -> bool {
        let State { clock, ref base, .. } = self.states[to];
        self.states[other].clock >= clock
            && base.clone().into_iter().all(|alpha| self.holds(other, alpha))
    }
}
