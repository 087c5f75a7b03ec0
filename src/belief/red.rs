//! `red` removes the updates, and keeps the meaning.
//!
//! It goes down with the set A of the formulas learnt so far, and the time T that was reached:
//!
//! ```text
//! red([+t, α] φ) = red(φ), with α added to A, and T raised to t, and to u if α is now>=u
//! red(now>=u)    = Top if u ≤ T, and likewise {m} now>=u
//! red({m} α)     = Top if α is in A
//! red([m] β)     = [m] (⋀A and now>=T => β)
//! ```
//!
//! Connectives commute, and all else stays. The paper carries neither A nor T: so it is stuck on
//! nested updates, and lets `[+1, p] now>=1` be false.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::pass::{Memo, Pass};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Bound, Node, Sentence, Store};

pub(super) fn red(store: &mut Store, formula: Sentence, budget: &Budget) -> Result<Sentence> {
    let pasts = IndexSet::from_iter([Past::default()]);
    Red { store, pasts, memo: Memo::new(budget) }.of(formula, 0)
}

/// What the updates above a formula have done.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Past {
    /// In order, and each once.
    learnt: Vec<Sentence>,
    time: i64,
}

struct Red<'a> {
    store: &'a mut Store,
    pasts: IndexSet<Past, FxBuildHasher>,
    memo: Memo<(Sentence, usize)>,
}

impl Pass for Red<'_> {
    /// The number of a past.
    type Place = usize;

    fn memo(&mut self) -> &mut Memo<(Sentence, usize)> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, past: usize) -> Result<Sentence> {
        let Past { ref learnt, time } = self.pasts[past];
        Ok(match self.store.node(formula).clone() {
            _ if self.store.is_plain(formula) => formula,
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
                _ = learnt.binary_search(&alpha).map_err(|place| learnt.insert(place, alpha));
                let time = time.max(self.store.time_reached(t, alpha));
                let past = self.pasts.insert_full(Past { learnt, time }).0;
                self.of(phi, past)?
            }
            Node::And(all) => self.of_each(&all, past).map(|all| self.store.and(all))?,
            Node::Iff([a, b]) => {
                let (a, b) = (self.of(a, past)?, self.of(b, past)?);
                self.store.iff(a, b)
            }
            Node::Count(bound, k, members) => {
                let members = self.of_each(&members, past)?;
                count(self.store, bound, k, members)
            }
            Node::Atom(_) | Node::Now(_) | Node::Thinks(..) | Node::Stored(_) => formula,
        })
    }
}

/// A cardinality whose members may have turned equal. Each must still count, and the language has
/// only sets: so constants go into the bound, and a repeated `x` becomes `x <=> (x <=> x)`.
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
