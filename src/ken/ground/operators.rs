//! Evaluates arithmetic, comparisons and the built-in functions.

use std::cmp::Ordering;

use super::scope::{Grounded, Grounder, Position};
use crate::error::Error;
use crate::ken::syntax::{Expr, Function, Operator};
use crate::sentence::{Sentence, Value};

/// The hint for a wrong use of `now`. It is no number: only `now>=t` is parsed as a test of the
/// current time.
const CLOCK: &str = "the clock is tested by `now>=t` alone";
/// The hint for a result that is out of range.
const OVERFLOW: &str = "integers have 64 bits, and floats must be finite";

impl Grounder<'_> {
    pub(super) fn integer(&mut self, expr: Expr) -> Grounded<i64> {
        match self.value(expr, Position::Value)? {
            Value::Int(number) => Ok(number),
            other => Err(self.mismatch(
                expr,
                other,
                "an integer",
                "ranges and bounds take integers; `int(…)` rounds a float towards 0",
            )),
        }
    }

    /// Evaluates a left-associative chain of arithmetic operators, set operators or `xor`.
    pub(super) fn chain(
        &mut self,
        at: Expr,
        first: Expr,
        rest: &[(Operator, Expr)],
    ) -> Grounded<Value> {
        // The operators of a chain have one precedence, so the first shows which kind they are.
        let (first_operator, _) = rest[0];
        match first_operator {
            Operator::Union | Operator::Inter | Operator::Diff => {
                let members = self.set_chain(first, rest, Self::distinct_members)?;
                return self.collected(members);
            }
            Operator::Xor => {
                let mut parity = self.formula(first)?;
                for &(_, operand) in rest {
                    let operand = self.formula(operand)?;
                    parity = !self.store.iff(parity, operand);
                }
                return Ok(self.store.value_of(parity));
            }
            _ => {}
        }
        let mut result = self.value(first, Position::Value)?;
        for &(operator, operand) in rest {
            let operand = self.value(operand, Position::Value)?;
            result = arithmetic(operator, result, operand)
                .ok_or_else(|| self.arithmetic_error(at, operator, result, operand))?;
        }
        Ok(result)
    }

    #[cold]
    fn arithmetic_error(
        &self,
        at: Expr,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Box<Error> {
        // A float is held as its bits, and zero is never negative, so `Float(0)` is 0.0.
        let divides = matches!(operator, Operator::Divide | Operator::Mod);
        match (left, right) {
            (Value::Int(_), Value::Int(0)) | (Value::Float(_), Value::Float(0)) if divides => self
                .error(
                    at,
                    "this divides by zero",
                    "guard it with `when`; `mod` binds tighter than `/`",
                ),
            (Value::Int(_), Value::Int(_)) | (Value::Float(_), Value::Float(_)) => {
                self.error(at, "this overflows", OVERFLOW)
            }
            _ => self.not_numbers(at, left, right),
        }
    }

    fn not_numbers(&self, at: Expr, left: Value, right: Value) -> Box<Error> {
        let message = format!(
            "expected two integers or two floats, found {} and {}",
            self.described(left),
            self.described(right)
        );
        let hint = match (left, right) {
            _ if self.is_now(left) => CLOCK,
            (Value::Term(_), _) | (_, Value::Term(_)) => {
                "there is no arithmetic on atoms, as there is in SMT; is a `$` missing?"
            }
            (Value::Set(_), _) | (_, Value::Set(_)) => {
                "sets have `union`, `inter`, `diff`, `subset` and `card`"
            }
            _ => "convert one with `int(…)` or `float(…)`",
        };
        self.error(at, message, hint)
    }

    pub(super) fn negative(&mut self, at: Expr, operand: Expr) -> Grounded<Value> {
        let negated = match self.value(operand, Position::Value)? {
            Value::Int(number) => number.checked_neg().map(Value::Int),
            Value::Float(bits) => Value::float(-f64::from_bits(bits)),
            other => {
                return Err(self.mismatch(
                    operand,
                    other,
                    "a number",
                    "a formula is negated by `not`",
                ));
            }
        };
        negated.ok_or_else(|| self.error(at, "this overflows", OVERFLOW))
    }

    pub(super) fn compare(
        &mut self,
        at: Expr,
        operator: Operator,
        left: Expr,
        right: Expr,
    ) -> Grounded<Value> {
        let holds = match operator {
            Operator::In => {
                let (member, set) = (self.value(left, Position::Value)?, self.set(right)?);
                self.store.contains(set, member)
            }
            Operator::Subset => {
                let (part, whole) = (self.set(left)?, self.set(right)?);
                self.poll_after(self.store.members(part).len())?;
                self.store.members(part).iter().all(|&member| self.store.contains(whole, member))
            }
            _ => {
                let (left, right) =
                    (self.value(left, Position::Value)?, self.value(right, Position::Value)?);
                relation(operator, left, right)
                    .ok_or_else(|| self.not_comparable(at, operator, left, right))?
            }
        };
        Ok(Sentence::from(holds).into())
    }

    #[cold]
    fn not_comparable(
        &self,
        at: Expr,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Box<Error> {
        if !matches!(operator, Operator::Equal | Operator::Unequal) {
            return self.not_numbers(at, left, right);
        }
        let message =
            format!("{} cannot be compared with {}", self.described(left), self.described(right));
        let usage = "`==` and `!=` take two values of one kind; `x in [y]` takes any";
        self.error(at, message, if self.is_now(left) { CLOCK } else { usage })
    }

    fn is_now(&self, value: Value) -> bool {
        matches!(value, Value::Term(term) if self.store.name(term) == "now")
    }

    pub(super) fn builtin(
        &mut self,
        at: Expr,
        function: Function,
        argument: Expr,
    ) -> Grounded<Value> {
        let result = match (function, self.value(argument, Position::Value)?) {
            (Function::Card, Value::Set(set)) => {
                Some(Value::Int(self.store.members(set).len() as i64))
            }
            (Function::Empty, Value::Set(set)) => {
                Some(Sentence::from(self.store.members(set).is_empty()).into())
            }
            (Function::Powerset, Value::Set(set)) => Some(self.powerset(set)?),
            (Function::Abs, Value::Int(number)) => number.checked_abs().map(Value::Int),
            (Function::Abs, Value::Float(bits)) => Value::float(f64::from_bits(bits).abs()),
            (Function::Int, same @ Value::Int(_)) | (Function::Float, same @ Value::Float(_)) => {
                Some(same)
            }
            (Function::Int, Value::Float(bits)) => {
                // A cast to `i64` would saturate silently, so the range is checked through `i128`.
                i64::try_from(f64::from_bits(bits) as i128).ok().map(Value::Int)
            }
            (Function::Float, Value::Int(number)) => Value::float(number as f64),
            (Function::Sqrt, Value::Float(bits)) => Value::float(f64::from_bits(bits).sqrt()),
            (_, other) => {
                let (wanted, hint) = match function {
                    Function::Card | Function::Empty | Function::Powerset => ("a set", ""),
                    Function::Abs | Function::Int | Function::Float => ("a number", ""),
                    Function::Sqrt => ("a float", "convert an integer with `float(…)`; "),
                };
                let hint = format!(
                    "{hint}this function is built in, so there is no atom of its name with indices"
                );
                return Err(self.mismatch(argument, other, wanted, &hint));
            }
        };
        result.ok_or_else(|| self.error(at, "this result is undefined or out of range", OVERFLOW))
    }
}

/// `None` unless the operands are two integers or two floats, and the result is defined and in
/// range.
#[inline]
fn arithmetic(operator: Operator, left: Value, right: Value) -> Option<Value> {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) => integer_arithmetic(operator, a, b).map(Value::Int),
        (Value::Float(a), Value::Float(b)) => {
            let (a, b) = (f64::from_bits(a), f64::from_bits(b));
            Value::float(match operator {
                Operator::Plus => a + b,
                Operator::Minus => a - b,
                Operator::Times => a * b,
                Operator::Divide => a / b,
                _ => a % b,
            })
        }
        _ => None,
    }
}

/// Whether a comparison holds, or `None` if the values cannot be compared so. Only numbers are
/// ordered. A term can be compared with a formula, since an atom is held as its term.
#[inline]
fn relation(operator: Operator, left: Value, right: Value) -> Option<bool> {
    use Value::{Float, Formula, Int, Set, Term};
    let order = match (left, right) {
        (Int(a), Int(b)) => a.cmp(&b),
        (Float(a), Float(b)) => f64::from_bits(a).total_cmp(&f64::from_bits(b)),
        _ if !matches!(operator, Operator::Equal | Operator::Unequal) => return None,
        (Set(_), Set(_)) | (Term(_) | Formula(_), Term(_) | Formula(_)) => {
            return Some((left == right) == (operator == Operator::Equal));
        }
        _ => return None,
    };
    ordered(operator, order)
}

#[inline]
pub(super) fn integer_arithmetic(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Operator::Plus => a.checked_add(b),
        Operator::Minus => a.checked_sub(b),
        Operator::Times => a.checked_mul(b),
        Operator::Divide => a.checked_div(b),
        // `checked_rem` would refuse `i64::MIN mod -1`, which is 0.
        Operator::Mod => (b != 0).then(|| a.wrapping_rem(b)),
        _ => None,
    }
}

/// Whether a comparison holds between two values in this `order`. `None` for an operator that does
/// not depend on order, such as `in`.
#[inline]
pub(super) fn ordered(operator: Operator, order: Ordering) -> Option<bool> {
    Some(match operator {
        Operator::Equal => order.is_eq(),
        Operator::Unequal => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::AtMost => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::AtLeast => order.is_ge(),
        _ => return None,
    })
}
