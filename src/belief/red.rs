//! The pass `red` removes the updates by the paper's reduction axioms. The result is equivalent.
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
//! `red` commutes with the connectives, and leaves every other formula unchanged. The paper's
//! version carries neither A nor T, so it has no case for nested updates, and lets `[+1, p] now>=1`
//! be false.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::pass::{Memo, Pass};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Bound, Node, Sentence, Store};

pub(super) fn red(store: &mut Store, formula: Sentence, budget: &Budget) -> Result<Sentence> {
    let histories = IndexSet::from_iter([History::default()]);
    Red { store, histories, memo: Memo::new(budget) }.translate(formula, 0)
}

/// The combined effect of the updates that enclose a formula: A and T in the equations above.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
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
            Node::Update(t, alpha, phi) => {
                let mut learnt = learnt.clone();
                _ = learnt.binary_search(&alpha).map_err(|index| learnt.insert(index, alpha));
                let time = time.max(self.store.time_reached(t, alpha));
                let history = self.histories.insert_full(History { learnt, time }).0;
                self.translate(phi, history)?
            }
            Node::And(all) => self.translate_each(&all, history).map(|all| self.store.and(all))?,
            Node::Iff([a, b]) => {
                let (a, b) = (self.translate(a, history)?, self.translate(b, history)?);
                self.store.iff(a, b)
            }
            Node::Count(bound, k, members) => {
                let members = self.translate_each(&members, history)?;
                count(self.store, bound, k, members)
            }
            Node::Atom(_) | Node::Now(_) | Node::OtherBelieves(..) | Node::Stored(_) => formula,
        })
    }
}

/// Builds a cardinality constraint whose members may have become equal under reduction. Each must
/// still be counted, but the members form a set. So constants are folded into the bound, and a
/// repeated `x` is replaced by the equivalent but distinct `x <=> (x <=> x)`.
fn count(store: &mut Store, bound: Bound, k: i64, mut members: Vec<Sentence>) -> Sentence {
    let certain = members.iter().filter(|&&member| member == Sentence::TOP).count();
    members.retain(|member| member.constant().is_none());
    members.sort_unstable();
    let mut distinct = FxHashSet::default();
    for equals in members.chunk_by(Sentence::eq) {
        let mut member = equals[0];
        for _ in equals {
            while !distinct.insert(member) {
                let truth = store.iff(member, member);
                member = store.iff(member, truth);
            }
        }
    }
    store.count(bound, k.saturating_sub(certain as i64), distinct.into_iter().collect())
}
