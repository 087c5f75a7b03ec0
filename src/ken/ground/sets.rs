//! Builds sets and terms, and enforces the limits on their size.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

use std::io::Write;

use itertools::Itertools;

use super::scope::{Grounded, Grounder, Position};
use crate::ken::syntax::{Binder, Expr, Operator, Syntax};
use crate::sentence::{Set, Store, Symbol, Term, Value};
use crate::source::MAX_DEPTH;

const MAX_MEMBERS: usize = 5_000_000;
/// The most bytes in the printed text of a term.
const MAX_TERM_LENGTH: u32 = 64 << 10;

/// The values that a loop runs over. A range is iterated without being built as a set.
#[derive(Clone, Copy)]
pub(super) enum Members {
    Range { first: i64, len: usize },
    Set(Set),
}

impl Members {
    pub(super) fn len(self, store: &Store) -> usize {
        match self {
            Members::Range { len, .. } => len,
            Members::Set(set) => store.members(set).len(),
        }
    }

    #[inline]
    pub(super) fn get(self, index: usize, store: &Store) -> Value {
        match self {
            Members::Range { first, .. } => Value::Int(first + index as i64),
            Members::Set(set) => store.members(set)[index],
        }
    }
}

impl Grounder<'_> {
    pub(super) fn set(&mut self, expr: Expr) -> Grounded<Set> {
        match self.value(expr, Position::Value)? {
            Value::Set(set) => Ok(set),
            other => Err(self.mismatch(
                expr,
                other,
                "a set",
                "sets are written `[a,b]`, `[1..9]` or `[p($i) for $i in $I]`",
            )),
        }
    }

    pub(super) fn members(&mut self, expr: Expr) -> Grounded<Members> {
        let Syntax::Range(first, last) = self.program[expr] else {
            return self.set(expr).map(Members::Set);
        };
        let (first, last) = (self.integer(first)?, self.integer(last)?);
        let len = usize::try_from((i128::from(last) - i128::from(first) + 1).max(0)).ok();
        Ok(Members::Range { first, len: self.within_limit(len)? })
    }

    /// Checks the size of a set that is about to be built. `None` is a size that overflowed.
    fn within_limit(&self, members: Option<usize>) -> Grounded<usize> {
        members
            .filter(|&members| members <= MAX_MEMBERS)
            .ok_or_else(|| self.too_large("a set has over 5,000,000 members"))
    }

    /// Polls the budget after work on `items` items, unless they are few.
    pub(super) fn poll_after(&self, items: usize) -> Grounded<()> {
        if items < 256 { Ok(()) } else { Ok(self.cx.budget.check()?) }
    }

    /// Interns the set of these members, and checks its size and its depth.
    pub(super) fn interned(&mut self, members: Vec<Value>) -> Grounded<Set> {
        self.poll_after(members.len())?;
        let set = self.store.set(members);
        self.within_limit(Some(self.store.members(set).len()))?;
        self.not_too_deep(Value::Set(set)).map(|_| set)
    }

    /// Like [`interned`](Self::interned), but the set is returned as a value.
    pub(super) fn collected(&mut self, members: Vec<Value>) -> Grounded<Value> {
        self.interned(members).map(Value::Set)
    }

    fn not_too_deep(&self, value: Value) -> Grounded<Value> {
        // A term with no indices already has depth 1.
        if self.store.measure(value).depth as usize > MAX_DEPTH + 1 {
            return Err(self.too_large("a term or a set is over 10,000 levels deep"));
        }
        Ok(value)
    }

    /// The members of `[a, b, …]`, which may repeat.
    pub(super) fn listed(&mut self, members: &[Expr]) -> Grounded<Vec<Value>> {
        let start = self.push_all(members)?;
        Ok(self.stack.split_off(start))
    }

    pub(super) fn range(&mut self, expr: Expr) -> Grounded<Value> {
        let range = self.members(expr)?;
        self.collected(
            (0..range.len(self.store)).map(|index| range.get(index, self.store)).collect(),
        )
    }

    /// The members of `[member for binder]`, which may repeat.
    pub(super) fn comprehension(&mut self, member: Expr, binder: &Binder) -> Grounded<Vec<Value>> {
        let mut members = Vec::new();
        self.each(binder, &mut |grounder| {
            members.push(grounder.value(member, Position::Value)?);
            grounder.check_growth(&mut members)
        })?;
        Ok(members)
    }

    /// Removes duplicates from a growing list of members once it is well over the size limit, and
    /// fails if it is still too long.
    fn check_growth(&self, members: &mut Vec<Value>) -> Grounded<()> {
        if members.len() > MAX_MEMBERS + MAX_MEMBERS / 4 {
            self.store.tidy(members);
            self.within_limit(Some(members.len()))?;
        }
        Ok(())
    }

    /// The members of the set that `expr` evaluates to.
    pub(super) fn distinct_members(&mut self, expr: Expr) -> Grounded<Vec<Value>> {
        self.set(expr).map(|set| self.store.members(set).to_vec())
    }

    /// Evaluates a chain of `union`, `inter` and `diff`, from the left. `members_of` evaluates the
    /// operands that add members. Those may repeat in the result.
    pub(super) fn set_chain(
        &mut self,
        first: Expr,
        rest: &[(Operator, Expr)],
        members_of: fn(&mut Self, Expr) -> Grounded<Vec<Value>>,
    ) -> Grounded<Vec<Value>> {
        let mut members = members_of(self, first)?;
        for &(operator, operand) in rest {
            if operator == Operator::Union {
                members.extend(members_of(self, operand)?);
            } else {
                let (other, keeps) = (self.set(operand)?, operator == Operator::Inter);
                members.retain(|&member| self.store.contains(other, member) == keeps);
            }
            self.check_growth(&mut members).and(self.poll_after(members.len()))?;
        }
        Ok(members)
    }

    pub(super) fn powerset(&mut self, set: Set) -> Grounded<Value> {
        let members = self.store.members(set).to_vec();
        self.within_limit(
            u32::try_from(members.len()).ok().and_then(|len| 1_usize.checked_shl(len)),
        )?;
        let mut subsets = Vec::new();
        for subset in members.into_iter().powerset() {
            subsets.push(Value::Set(self.store.set(subset)));
            self.cx.budget.check_at(subsets.len())?;
        }
        self.collected(subsets)
    }

    /// Builds the term `name(…)` with the indices of `base`, followed by those on the stack from
    /// `start`. Where a value is expected, new indices that are sets spread it into a set of terms.
    pub(super) fn term(
        &mut self,
        name: Symbol,
        base: Option<Term>,
        start: usize,
        position: Position,
    ) -> Grounded<Value> {
        let is_tuple = name == Symbol::TUPLE;
        // The indices of `base` go below the new ones, which then start at `new`.
        let fixed = base.map_or(&[][..], |base| self.store.indices(base));
        let new = start + fixed.len();
        if !fixed.is_empty() {
            self.stack.splice(start..start, fixed.iter().copied());
        }
        let spreads = !is_tuple
            && position == Position::Value
            && self.stack[new..].iter().any(|index| matches!(index, Value::Set(_)));
        let value = if spreads { self.spread(name, start, new) } else { self.single(name, start) };
        value.inspect(|_| self.stack.truncate(start))
    }

    /// Builds one term from the indices on the stack from `start`, and checks its size.
    fn single(&mut self, name: Symbol, start: usize) -> Grounded<Value> {
        let term = Value::Term(self.store.term(name, &self.stack[start..]));
        let measure = self.store.measure(term);
        // The cached length leaves out floats and formulas. A term that has one is `opaque`, and is
        // measured by printing it into a buffer of the greatest allowed length.
        let overflows = || {
            write!(&mut vec![0; MAX_TERM_LENGTH as usize][..], "{}", self.store.show(term)).is_err()
        };
        if name != Symbol::TUPLE
            && (measure.length > MAX_TERM_LENGTH || measure.opaque && overflows())
        {
            return Err(self.too_large("a term prints as over 64 KB"));
        }
        self.not_too_deep(term)
    }

    /// The set of terms over the Cartesian product of the set-valued indices at stack position
    /// `new` and above.
    fn spread(&mut self, name: Symbol, start: usize, new: usize) -> Grounded<Value> {
        let choices = self.stack[start..].iter().zip(start..).map(|(&index, slot)| match index {
            Value::Set(set) if slot >= new => self.store.members(set),
            _ => std::slice::from_ref(&self.stack[slot]),
        });
        let count =
            choices.clone().fold(1_usize, |count, choices| count.saturating_mul(choices.len()));
        let mut terms = Vec::with_capacity(self.within_limit(Some(count))?);
        let choices = choices.map(<[_]>::to_vec).collect_vec();
        while terms.len() < count {
            // Decode the term's number in mixed radix, with one digit for each index.
            let mut rest = terms.len();
            for (index, choices) in self.stack[start..].iter_mut().zip(&choices).rev() {
                (*index, rest) = (choices[rest % choices.len()], rest / choices.len());
            }
            terms.push(self.single(name, start)?);
            self.cx.budget.check_at(terms.len())?;
        }
        self.collected(terms)
    }
}
