//! The tree-walking evaluator, which dispatches on the kind of each expression. The terms and the
//! notation of the language are defined in `ken/mod.rs`.

use super::scope::{Grounded, Grounder, Position};
use crate::ken::syntax::{Expr, Syntax};
use crate::sentence::{Node, Value};
use crate::source::with_stack_room;

impl Grounder<'_> {
    /// Evaluates an expression under the current bindings. `position` says whether a formula or a
    /// value is expected, and so whether a term spreads. Leaves are handled inline, which saves
    /// them the check for stack space.
    #[inline(always)]
    pub(super) fn value(&mut self, expr: Expr, position: Position) -> Grounded<Value> {
        match self.program[expr] {
            Syntax::Constant(value) => Ok(value),
            Syntax::Variable(name) => self.variable(name, expr),
            _ => self.nested(expr, position),
        }
    }

    #[inline(never)]
    fn nested(&mut self, expr: Expr, position: Position) -> Grounded<Value> {
        with_stack_room(|| self.compound(expr, position))
    }

    fn compound(&mut self, at: Expr, position: Position) -> Grounded<Value> {
        // The arms that may give any kind of value return at once. The others give a formula.
        let formula = match self.program[at] {
            Syntax::Constant(_) | Syntax::Variable(_) => return self.value(at, position),
            Syntax::Compare(operator, left, right) => {
                return self.compare(at, operator, left, right);
            }
            Syntax::Chain(first, ref rest) => return self.chain(at, first, rest),
            Syntax::Builtin(function, argument) => return self.builtin(at, function, argument),
            Syntax::Negative(operand) => return self.negative(at, operand),
            Syntax::Indexed(name, ref indices, nesting) => {
                return self.indexed(at, name, indices, nesting as usize, position);
            }
            Syntax::Term(name, ref indices) => {
                let start = self.push_all(indices)?;
                return self.term(name, None, start, position);
            }
            Syntax::If(condition, then, otherwise) => {
                let branch = if self.condition(condition)? { then } else { otherwise };
                return self.value(branch, position);
            }
            Syntax::Let(ref bindings, body) => {
                return self.let_in(bindings, |grounder| grounder.value(body, position));
            }
            Syntax::Set(ref members) => {
                return self.listed(members).and_then(|members| self.collected(members));
            }
            Syntax::Range(..) => return self.range(at),
            Syntax::Comprehension(member, ref binder) => {
                return self
                    .comprehension(member, binder)
                    .and_then(|members| self.collected(members));
            }

            Syntax::Quote(formula) if self.program.is_touist(at) => {
                return self.touist_quote(at, formula);
            }
            Syntax::Quote(formula) => self.formula(formula)?,
            Syntax::Not(operand) => !self.formula(operand)?,
            Syntax::Junction(junction, ref operands) => self.junction(junction, operands)?,
            Syntax::Big(junction, ref binder, body) => self.big(junction, binder, body)?,
            Syntax::Arrows(ref premises, last) => self.arrows(premises, last)?,
            Syntax::Count(bound, k, members) => self.count(bound, k, members)?,
            Syntax::Explicit(agent, time, operand) => self.explicit(agent, time, operand)?,
            Syntax::Implicit(agent, time, body) => self.implicit(agent, time, body)?,
            Syntax::Now(time) => {
                let time = self.time(Some(time))?;
                self.store.sentence(Node::Now(time))
            }
            Syntax::Box(body) => {
                let body = self.level_0(body)?;
                self.store.sentence(Node::Box(body))
            }
            Syntax::Update(update, then) => {
                let ((change, formula), then) = (self.update(update)?, self.formula(then)?);
                self.store.sentence(Node::Update(change, formula, then))
            }
        };
        // As a value, an atom is its term. A constant is no atom, so it needs no look-up.
        Ok(if formula.constant().is_some() { formula.into() } else { self.store.value_of(formula) })
    }
}
