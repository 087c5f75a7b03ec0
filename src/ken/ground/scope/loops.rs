//! Enumerates the bindings of a loop, for `bigand`, `bigor`, comprehensions and a statement's
//! `for`.

use std::ops::Range;

use super::{Grounded, Grounder};
use crate::ken::ground::filter::LANES;
use crate::ken::ground::sets::Members;
use crate::ken::syntax::{Binder, Expr, Syntax};
use crate::sentence::Value;
use crate::source::with_stack_room;

impl Grounder<'_> {
    /// Runs `body` for each binding of a binder that meets its condition.
    pub(in crate::ken::ground) fn each(
        &mut self,
        binder: &Binder,
        body: &mut dyn FnMut(&mut Self) -> Grounded<()>,
    ) -> Grounded<()> {
        self.each_from(&binder.loops, binder.condition, body)
    }

    /// Runs the nested `loops`, each a pattern with its set, outermost first. The condition is
    /// tested inside the innermost.
    fn each_from(
        &mut self,
        loops: &[(Expr, Expr)],
        condition: Option<Expr>,
        body: &mut dyn FnMut(&mut Self) -> Grounded<()>,
    ) -> Grounded<()> {
        let Some((&(pattern, set), inner)) = loops.split_first() else {
            return if condition.map_or(Ok(true), |condition| self.condition(condition))? {
                body(self)
            } else {
                Ok(())
            };
        };
        let (members, mark) = (self.members(set)?, self.trail.len());
        with_stack_room(|| {
            let count = members.len(self.store);
            for start in (0..count).step_by(LANES) {
                let batch = start..count.min(start + LANES);
                // The innermost loop tries to test the condition for a whole batch at once. If that
                // works, the condition is not tested again for each member.
                let passed = match condition {
                    Some(condition) if inner.is_empty() => {
                        self.filter_batch(condition, pattern, members, batch.clone())
                    }
                    _ => None,
                };
                let untested = if passed.is_some() { None } else { condition };
                self.steps(batch.len() as u64)?;
                for index in
                    batch.filter(|index| passed.is_none_or(|bits| bits >> (index - start) & 1 == 1))
                {
                    self.bind(pattern, members.get(index, self.store))?;
                    self.each_from(inner, untested, body)?;
                    self.unbind(mark);
                }
            }
            Ok(())
        })
    }

    /// A bit mask of the members in `batch` that meet the condition, or `None` if the fast path
    /// does not apply.
    fn filter_batch(
        &self,
        condition: Expr,
        pattern: Expr,
        members: Members,
        batch: Range<usize>,
    ) -> Option<u64> {
        let Syntax::Variable(variable) = self.program[pattern] else { return None };
        let mut values = Vec::with_capacity(batch.len());
        for index in batch {
            let Value::Int(value) = members.get(index, self.store) else { return None };
            values.push(value);
        }
        self.filter(condition, variable, values)
    }
}
