//! The pass `red` removes the updates by the paper's reduction axioms. The result is equivalent.
//! The update `[+t, α] φ` says that φ holds once α is added to the machine's base and the clock is
//! raised to t. `{m} α` says that α is in the base, `[m] β` that β holds in every alternative, and
//! `now>=u` that the clock has reached u. [`crate::belief`] defines these terms, and names the
//! paper.
//!
//! The recursion carries the set A of formulas that the enclosing updates have added, and the time
//! T that they have reached:
//!
//! ```text
//! red([+t, α] φ) = red(φ), with α added to A, and T raised to t, and to u if α is now>=u
//! red(now>=u)    = Top if u ≤ T, and likewise {m} now>=u
//! red({m} α)     = Top if α is in A
//! red([m] β)     = [m] (⋀A and now>=T => β)
//! ```
//!
//! β is not reduced. It contains no update, and it is evaluated in the alternatives, whose own
//! bases and clocks an update does not change.
//!
//! `red` commutes with the connectives, and leaves every other formula unchanged. The paper's
//! version carries neither A nor T, so it has no case for nested updates, and lets `[+1, p] now>=1`
//! be false.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::pass::{Memo, Pass};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Change, Node, Sentence, Store};

/// `formula` must have no revision and no contraction.
pub(super) fn red(store: &mut Store, formula: Sentence, budget: &Budget) -> Result<Sentence> {
    red_after(store, formula, Vec::new(), 0, budget)
}

/// Like [`red`], with the formulas `learnt` as the initial A, and `time` as the initial T.
pub(super) fn red_after(
    store: &mut Store,
    formula: Sentence,
    mut learnt: Vec<Sentence>,
    time: i64,
    budget: &Budget,
) -> Result<Sentence> {
    learnt.sort_unstable();
    learnt.dedup();
    let (histories, first) = (IndexSet::from_iter([History { learnt, time }]), 0);
    Red { store, histories, memo: Memo::new(budget) }.translate(formula, first)
}

/// The combined effect of the updates that enclose a formula: A and T in the equations above.
#[derive(Clone, PartialEq, Eq, Hash)]
struct History {
    /// The formulas that were learnt, sorted and without duplicates.
    learnt: Vec<Sentence>,
    time: i64,
}

struct Red<'a> {
    store: &'a mut Store,
    histories: IndexSet<History, FxBuildHasher>,
    memo: Memo<(Sentence, usize)>,
}

impl Pass for Red<'_> {
    /// An index into `histories`.
    type Scope = usize;

    fn memo(&mut self) -> &mut Memo<(Sentence, usize)> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, history: usize) -> Result<Sentence> {
        let History { ref learnt, time } = self.histories[history];
        Ok(match self.store.node(formula).clone() {
            _ if self.store.is_propositional(formula) => formula,
            _ if self.store.clock_bound(formula).is_some_and(|u| u <= time) => Sentence::TOP,
            Node::Stored(alpha) if learnt.binary_search(&alpha).is_ok() => Sentence::TOP,
            Node::Box(beta) => {
                let now = (time > 0).then(|| self.store.sentence(Node::Now(time)));
                let premise = self.store.and(learnt.iter().copied().chain(now));
                let body = self.store.or([!premise, beta]);
                self.store.sentence(Node::Box(body))
            }
            Node::Update(Change::Learn(t), alpha, phi) => {
                let mut learnt = learnt.clone();
                if let Err(index) = learnt.binary_search(&alpha) {
                    learnt.insert(index, alpha);
                }
                let time = time.max(self.store.time_reached(t, alpha));
                let (history, _) = self.histories.insert_full(History { learnt, time });
                self.translate(phi, history)?
            }
            node @ (Node::And(_) | Node::Iff(_) | Node::Count(..)) => {
                let operands =
                    self.translate_each(node.connected().unwrap_or_default(), history)?;
                with_operands(self.store, &node, operands)
            }
            Node::Atom(_)
            | Node::Now(_)
            | Node::OtherBelieves(..)
            | Node::OtherBox(..)
            | Node::Stored(_) => formula,
            Node::Update(..) => unreachable!("a revision has no reduction axiom"),
        })
    }
}

/// Applies the connective of `node` to `operands`, which replace its own.
pub(super) fn with_operands(store: &mut Store, node: &Node, operands: Vec<Sentence>) -> Sentence {
    match *node {
        Node::And(_) => store.and(operands),
        Node::Iff(_) => store.iff(operands[0], operands[1]),
        Node::Count(bound, k, _) => store.count_with_repeats(bound, k, operands),
        _ => unreachable!("the node is a connective"),
    }
}
