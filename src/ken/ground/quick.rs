//! A fast lane for the arithmetic and the comparisons in a loop's condition, where grounding spends
//! most of its time.
//!
//! It knows only integers, changes nothing, and reports nothing. Where it gives up, as on a fault,
//! the full walk starts again and says what is wrong.

use super::operators::{integer_arithmetic, ordered};
use super::scope::Grounder;
use crate::ken::Value;
use crate::ken::syntax::{Expr, Function, Syntax};
use crate::ken::token::Operator;

/// It goes no deeper than this, so it needs no more stack, and little is done twice.
const DEPTH: u8 = 4;

impl Grounder<'_> {
    /// The value of a comparison, if it is plainly one of two integers.
    pub(super) fn quick_comparison(
        &self,
        operator: Operator,
        left: Expr,
        right: Expr,
    ) -> Option<bool> {
        ordered(operator, self.quick(left, DEPTH)?.cmp(&self.quick(right, DEPTH)?))
    }

    #[inline(always)]
    fn quick(&self, expr: Expr, depth: u8) -> Option<i64> {
        let value = match self.program[expr] {
            Syntax::Constant(value) => value,
            Syntax::Variable(name) => self.lookup(name)?,
            ref compound => return self.quick_compound(compound, depth.checked_sub(1)?),
        };
        if let Value::Int(number) = value { Some(number) } else { None }
    }

    fn quick_compound(&self, syntax: &Syntax, depth: u8) -> Option<i64> {
        match *syntax {
            Syntax::Builtin(Function::Abs, operand) => self.quick(operand, depth)?.checked_abs(),
            Syntax::Negative(operand) => self.quick(operand, depth)?.checked_neg(),
            Syntax::Chain(first, ref rest) => {
                rest.iter().try_fold(self.quick(first, depth)?, |left, &(operator, right)| {
                    integer_arithmetic(operator, left, self.quick(right, depth)?)
                })
            }
            _ => None,
        }
    }
}
