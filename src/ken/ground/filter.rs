//! A fast path for a loop's condition, where grounding spends most of its time. It evaluates the
//! condition for a batch of values of the innermost loop variable in one walk over the tree. Each
//! value has its own *lane*, as in SIMD.
//!
//! It handles only integer arithmetic, comparisons, `not`, `and`, `or`, and calls of small
//! functions that consist of those. It has no side effects. On anything else, including an error
//! such as overflow, it returns `None`. The general evaluator then takes over and reports any
//! error.

use super::operators::{integer_arithmetic, ordered};
use super::scope::Grounder;
use crate::ken::syntax::{Expr, Function, Junction, Syntax};
use crate::sentence::{Symbol, Value};

/// The size of a batch. The truth values of a batch are the bits of one word.
pub(super) const LANES: usize = 64;

/// The maximum depth of a condition. It is small enough that the stack never needs to grow.
const DEPTH: u8 = 12;

/// The values of an integer expression over a batch: one for all lanes, or one for each.
enum Column {
    Same(i64),
    Each(Vec<i64>),
}

impl Column {
    fn at(&self, lane: usize) -> i64 {
        match self {
            Column::Same(number) => *number,
            Column::Each(numbers) => numbers[lane],
        }
    }

    /// Applies `step` to each number and its lane. A `Same` stays one, so `step` must then not
    /// depend on the lane.
    fn map(self, step: impl Fn(i64, usize) -> Option<i64>) -> Option<Column> {
        match self {
            Column::Same(number) => step(number, 0).map(Column::Same),
            Column::Each(mut numbers) => {
                for (lane, number) in numbers.iter_mut().enumerate() {
                    *number = step(*number, lane)?;
                }
                Some(Column::Each(numbers))
            }
        }
    }

    fn combine(self, other: Column, step: impl Fn(i64, i64) -> Option<i64>) -> Option<Column> {
        match self {
            Column::Same(left) => other.map(|right, _| step(left, right)),
            each => each.map(|left, lane| step(left, other.at(lane))),
        }
    }
}

struct Filter<'a> {
    grounder: &'a Grounder<'a>,
    /// The loop variable or, within a call, the function's parameters.
    bound: &'a [(Symbol, Column)],
    /// Whether this is the body of a function, which cannot see its caller's local variables.
    is_in_call: bool,
}

impl Grounder<'_> {
    /// Evaluates `condition` with `variable` bound to each of `values`. Bit i of the result is for
    /// the i-th value, and the remaining bits are unspecified.
    pub(super) fn filter(
        &self,
        condition: Expr,
        variable: Symbol,
        values: Vec<i64>,
    ) -> Option<u64> {
        let bound = &[(variable, Column::Each(values))];
        Filter { grounder: self, bound, is_in_call: false }.truth(condition, DEPTH)
    }
}

impl Filter<'_> {
    fn bound(&self, name: Symbol) -> Option<&Column> {
        self.bound.iter().rfind(|(known, _)| *known == name).map(|(_, column)| column)
    }

    /// The truth value of `expr` in each lane, as a bit mask. `depth` is how many more levels of
    /// the tree may be entered.
    fn truth(&self, expr: Expr, depth: u8) -> Option<u64> {
        let depth = depth.checked_sub(1)?;
        match self.grounder.program[expr] {
            Syntax::Not(operand) => Some(!self.truth(operand, depth)?),
            Syntax::Junction(junction, ref operands) => {
                // A disjunction is computed as a conjunction, by De Morgan's law.
                let flip = if junction == Junction::All { 0 } else { u64::MAX };
                // Skip the remaining operands once every bit is decided.
                let all = operands.iter().try_fold(u64::MAX, |all, &operand| match all {
                    0 => Some(0),
                    _ => Some(all & (self.truth(operand, depth)? ^ flip)),
                });
                Some(all? ^ flip)
            }
            Syntax::Compare(operator, left, right) => {
                let holds = |left: i64, right| ordered(operator, left.cmp(&right)).map(i64::from);
                let (left, right) = (self.number(left, depth)?, self.number(right, depth)?);
                Some(match left.combine(right, holds)? {
                    Column::Same(0) => 0,
                    Column::Same(_) => u64::MAX,
                    Column::Each(bits) => bits.iter().rfold(0, |word, &bit| 2 * word + bit as u64),
                })
            }
            _ => self.call(expr, depth, |inside, body| inside.truth(body, depth)),
        }
    }

    fn number(&self, expr: Expr, depth: u8) -> Option<Column> {
        let (depth, grounder) = (depth.checked_sub(1)?, self.grounder);
        let same =
            |value| if let Value::Int(number) = value { Some(Column::Same(number)) } else { None };
        match grounder.program[expr] {
            Syntax::Constant(value) => same(value),
            Syntax::Variable(name) => match self.bound(name) {
                Some(Column::Same(number)) => Some(Column::Same(*number)),
                Some(Column::Each(numbers)) => Some(Column::Each(numbers.clone())),
                None if self.is_in_call => same(grounder.global(name)?),
                None => same(grounder.lookup(name)?),
            },
            Syntax::Builtin(Function::Abs, operand) => {
                self.number(operand, depth)?.map(|n, _| n.checked_abs())
            }
            Syntax::Negative(operand) => self.number(operand, depth)?.map(|n, _| n.checked_neg()),
            Syntax::Chain(first, ref rest) => {
                rest.iter().try_fold(self.number(first, depth)?, |left, &(operator, right)| {
                    left.combine(self.number(right, depth)?, |a, b| {
                        integer_arithmetic(operator, a, b)
                    })
                })
            }
            _ => self.call(expr, depth, |inside, body| inside.number(body, depth)),
        }
    }

    /// If `expr` calls a function on integers, binds the parameters and applies `evaluate` to the
    /// function's body. The function must be `trivial`, which rules out loops and further calls.
    fn call<T>(
        &self,
        expr: Expr,
        depth: u8,
        evaluate: impl Fn(Filter, Expr) -> Option<T>,
    ) -> Option<T> {
        let (grounder, program) = (self.grounder, self.grounder.program);
        let Syntax::Indexed(name, ref arguments, _) = program[expr] else { return None };
        let is_shadowed = self.bound(name).is_some()
            || grounder.local(name).is_some()
            || grounder.has_local_entries;
        let def = program.defs.get(&name).filter(|def| def.trivial && !is_shadowed)?;
        let bind = |(&parameter, &argument): (&Expr, &Expr)| match program[parameter] {
            Syntax::Variable(name) => Some((name, self.number(argument, depth)?)),
            _ => None,
        };
        if def.parameters.len() != arguments.len() {
            return None;
        }
        let bound: Vec<_> =
            def.parameters.iter().zip(arguments).map(bind).collect::<Option<_>>()?;
        evaluate(Filter { grounder, bound: &bound, is_in_call: true }, def.body)
    }
}
