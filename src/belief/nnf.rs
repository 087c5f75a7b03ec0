//! `nnf` leaves only `and`, `or`, `[m]` and `<m>`, with `not` on the leaves.
//!
//! ```text
//! nnf(a <=> b)             = (not a or b) and (a or not b)
//! nnf(atleast(j, x1 … xi)) = atleast(j, x1 … xi-1) or xi and atleast(j-1, x1 … xi-1)
//! ```
//!
//! The second is a sequential counter, whose parts are shared. Pushing `not` down takes no work
//! here: a negated conjunction *is* the disjunction of the negations, and `not [m] β` is
//! `<m> not β`, as [`Store::form`] reads them. The operand of `{…}` is never rewritten.

use super::pass::{Memo, Pass, admit};
use crate::budget::Budget;
use crate::error::Result;
use crate::sentence::{Node, Sentence, Store};

pub(super) fn nnf(
    store: &mut Store,
    formulas: &[Sentence],
    budget: &Budget,
) -> Result<Vec<Sentence>> {
    Nnf { store, budget, memo: Memo::new(budget) }.of_each(formulas, ())
}

struct Nnf<'a> {
    store: &'a mut Store,
    budget: &'a Budget,
    memo: Memo<(Sentence, ())>,
}

impl Pass for Nnf<'_> {
    type Place = ();

    fn memo(&mut self) -> &mut Memo<(Sentence, ())> {
        &mut self.memo
    }

    fn equation(&mut self, formula: Sentence, (): ()) -> Result<Sentence> {
        Ok(match self.store.node(formula).clone() {
            Node::And(all) => self.of_each(&all, ()).map(|all| self.store.all(all))?,
            Node::Box(beta) => {
                self.of(beta, ()).map(|beta| self.store.sentence(Node::Box(beta)))?
            }
            Node::Iff([a, b]) => {
                let (a, b) = (self.of(a, ())?, self.of(b, ())?);
                let both_ways = [self.store.any([!a, b]), self.store.any([a, !b])];
                self.store.all(both_ways)
            }
            Node::Count(bound, k, members) => match bound.range(k, members.len()) {
                (least, Some(most)) => {
                    let members = self.of_each(&members, ())?;
                    let [enough, too_many] = self.at_least([least, most + 1], &members)?;
                    self.store.all([enough, !too_many])
                }
                (_, None) => Sentence::BOT,
            },
            _ => formula,
        })
    }
}

impl Nnf<'_> {
    /// For each of `bounds`: at least so many of `members` hold.
    fn at_least(&mut self, bounds: [usize; 2], members: &[Sentence]) -> Result<[Sentence; 2]> {
        let n = members.len();
        let mut reached = vec![Sentence::BOT; n + 2];
        reached[0] = Sentence::TOP;
        let open = bounds.iter().filter(|bound| (1..=n).contains(bound));
        if let Some((&low, &high)) = open.clone().min().zip(open.max()) {
            admit(2 * n * high.min(n + 1 - low), "spelling out a cardinality")?;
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
