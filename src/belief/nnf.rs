//! The pass `nnf` converts a formula with no updates to negation normal form. It leaves only `and`,
//! `or`, `[m]` and `<m>`, with `not` on atoms, explicit beliefs and `now>=u`.
//!
//! ```text
//! nnf(a <=> b)             = (not a or b) and (a or not b)
//! nnf(atleast(j, x1 … xi)) = atleast(j, x1 … xi-1) or xi and atleast(j-1, x1 … xi-1)
//! ```
//!
//! The second equation builds a sequential counter, whose subformulas are shared. Pushing `not`
//! down takes no work, because of how sentences are stored: [`Store::form`] reads a negated
//! conjunction as the disjunction of the negations, and `not [m] β` as `<m> not β`. The operand of
//! an explicit belief `{…}` is never rewritten, since explicit belief is syntactic.
//!
//! [`crate::belief`] defines the notation and the terms.

use super::pass::{Memo, Pass, check_size};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Node, Sentence, Store};

pub(super) fn nnf(
    store: &mut Store,
    formulas: &[Sentence],
    budget: &Budget,
) -> Result<Vec<Sentence>> {
    Nnf { store, budget, memo: Memo::new(budget) }.translate_each(formulas, ())
}

struct Nnf<'a> {
    store: &'a mut Store,
    budget: &'a Budget,
    memo: Memo<(Sentence, ())>,
}

impl Pass for Nnf<'_> {
    type Scope = ();

    fn memo(&mut self) -> &mut Memo<(Sentence, ())> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, (): ()) -> Result<Sentence> {
        Ok(match self.store.node(formula).clone() {
            Node::And(all) => self.translate_each(&all, ()).map(|all| self.store.all(all))?,
            Node::Box(beta) => {
                self.translate(beta, ()).map(|beta| self.store.sentence(Node::Box(beta)))?
            }
            Node::Iff([a, b]) => {
                let (a, b) = (self.translate(a, ())?, self.translate(b, ())?);
                let both_ways = [self.store.any([!a, b]), self.store.any([a, !b])];
                self.store.all(both_ways)
            }
            Node::Count(bound, k, members) => match bound.range(k, members.len()) {
                (least, Some(most)) => {
                    let members = self.translate_each(&members, ())?;
                    let [enough, too_many] = self.at_least([least, most + 1], &members)?;
                    self.store.all([enough, !too_many])
                }
                // The constraint allows no count, not even 0.
                (_, None) => Sentence::BOT,
            },
            _ => formula,
        })
    }
}

impl Nnf<'_> {
    /// For each k in `bounds`, the formula that says that at least k of the `members` hold. No k
    /// may exceed their number by more than 1.
    fn at_least(&mut self, bounds: [usize; 2], members: &[Sentence]) -> Result<[Sentence; 2]> {
        let n = members.len();
        // `reached[j]` says that at least j of the members processed so far hold.
        let mut reached = vec![Sentence::BOT; n + 2];
        reached[0] = Sentence::TOP;
        // The bounds 0 and n + 1 give constants, and need no counter.
        let nontrivial = bounds.iter().filter(|bound| (1..=n).contains(bound));
        if let (Some(&low), Some(&high)) = (nontrivial.clone().min(), nontrivial.max()) {
            // Each member updates at most `min(high, n + 1 - low)` counts, with two nodes for each.
            check_size(2 * n * high.min(n + 1 - low), "spelling out a cardinality")?;
            for (i, &x) in (1..).zip(members) {
                self.budget.check()?;
                // A count that the remaining members cannot raise to a bound is not needed.
                for j in (low.saturating_sub(n - i).max(1)..=high.min(i)).rev() {
                    let one_more = self.store.all([x, reached[j - 1]]);
                    reached[j] = self.store.any([reached[j], one_more]);
                }
            }
        }
        Ok(bounds.map(|bound| reached[bound]))
    }
}
