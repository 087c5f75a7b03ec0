//! Finds the conditions under which a model divides by 0.
//!
//! Conditions are evaluated in Kleene's three-valued logic, in which a quotient by 0 is undefined.
//! So `y > 0 and 6 / y = 2` is false, not undefined, when `y` is 0, and the guard may stand on
//! either side. An assignment is evaluated only if the guard of its line holds.

use super::word::Arithmetic;
use super::{Compiled, Division};
use crate::ctlk::model::{Condition, Connective, Number, Operator, Value};
use crate::error::Result;
use crate::logic::Formula;
use crate::source::with_stack_room;

/// When a condition or a number is undefined, as a formula over the state and the joint action.
pub(super) struct Undefined {
    pub fails: Formula,
    /// Each of its divisors that may be 0, with the formula that it is.
    divisors: Vec<Division>,
}

impl Compiled<'_> {
    /// An entry for each divisor that may be 0 while its condition or assignment is undefined.
    pub(super) fn all_divisions(&self) -> Result<Vec<Division>> {
        let (model, mut found) = (self.model, Vec::new());
        let lines = model.agents.iter().flat_map(|agent| &agent.evolution).flat_map(|it| &it.lines);
        let protocols_and_red_states = model
            .agents
            .iter()
            .flat_map(|it| it.protocol.iter().map(|(guard, _)| guard).chain([&it.red_states]));
        let guards = lines.clone().map(|line| &line.guard);
        let global = model.atoms.values().chain([&model.initial]);
        for condition in protocols_and_red_states.chain(guards).chain(global) {
            found.extend(self.undefined(condition)?.map(|it| (it, Formula::TRUE)));
        }
        for (line, assignment) in
            lines.flat_map(|line| line.assignments.iter().map(move |it| (line, it)))
        {
            let division = match &assignment.value {
                Value::Truth(condition) => self.undefined(condition)?,
                Value::Number(number) => self.zero_divisor(number)?,
                Value::Symbol(_) => None,
            };
            if let Some(undefined) = division {
                found.push((undefined, self.truth(&line.guard)?));
            }
        }
        let by_divisor = |(Undefined { fails, divisors }, guard)| {
            let narrowed = move |it: Division| Division {
                fails: self.circuit.and([guard, fails, it.fails]),
                ..it
            };
            divisors.into_iter().map(narrowed)
        };
        Ok(found.into_iter().flat_map(by_divisor).collect())
    }

    /// When `condition` is undefined, or `None` if it has no divisor that may be 0.
    pub(super) fn undefined(&self, condition: &Condition) -> Result<Option<Undefined>> {
        let circuit = &self.circuit;
        with_stack_room(|| match condition {
            Condition::Not(part) => self.undefined(part),
            Condition::Compare(it) => {
                Ok(self.either(self.zero_divisor(&it.left)?, self.zero_divisor(&it.right)?))
            }
            Condition::Chain(first, rest) => {
                let parts = std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part));
                let parts = parts.map(|part| self.undefined(part)).collect::<Result<Vec<_>>>()?;
                if parts.iter().all(Option::is_none) {
                    return Ok(None);
                }
                let fails =
                    |part: &Option<Undefined>| part.as_ref().map_or(Formula::FALSE, |it| it.fails);
                // Going from left to right, these are the value of the operands so far, and the
                // formula that it is undefined.
                let (mut left, mut left_fails) = (self.truth(first)?, fails(&parts[0]));
                for ((connective, right), part) in rest.iter().zip(&parts[1..]) {
                    let (right, right_fails) = (self.truth(right)?, fails(part));
                    // One operand is defined and has `value`, which makes the other irrelevant.
                    let settles = |value: bool| {
                        circuit.or([
                            circuit.and([left.is(value), !left_fails]),
                            circuit.and([right.is(value), !right_fails]),
                        ])
                    };
                    let (value, is_settled) = match connective {
                        Connective::And => (circuit.and([left, right]), settles(false)),
                        Connective::Or => (circuit.or([left, right]), settles(true)),
                        Connective::Xor => (circuit.xor(left, right), Formula::FALSE),
                    };
                    (left, left_fails) =
                        (value, circuit.and([circuit.or([left_fails, right_fails]), !is_settled]));
                }
                let divisors = parts.into_iter().flatten().flat_map(|it| it.divisors).collect();
                Ok(Some(Undefined { fails: left_fails, divisors }))
            }
            // The rest have no arithmetic of their own. Atoms and red states get their own entries
            // in `all_divisions`.
            _ => Ok(None),
        })
    }

    /// When some divisor in `number` is 0, or `None` if none can be.
    fn zero_divisor(&self, number: &Number) -> Result<Option<Undefined>> {
        let Number::Chain(first, rest) = number else { return Ok(None) };
        let mut found = with_stack_room(|| self.zero_divisor(first))?;
        for (operator, operand, span) in rest {
            found = self.either(found, with_stack_room(|| self.zero_divisor(operand))?);
            if let Operator::Divide = operator {
                let fails = Arithmetic(&self.circuit).is_zero(&self.number(operand)?);
                found = self.either(
                    found,
                    (fails != Formula::FALSE).then(|| Undefined {
                        fails,
                        divisors: vec![Division { fails, divisor: span.clone() }],
                    }),
                );
            }
        }
        Ok(found)
    }

    /// The disjunction of two failure conditions.
    fn either(&self, a: Option<Undefined>, b: Option<Undefined>) -> Option<Undefined> {
        match (a, b) {
            (Some(mut a), Some(b)) => {
                a.divisors.extend(b.divisors);
                Some(Undefined { fails: self.circuit.or([a.fails, b.fails]), ..a })
            }
            (a, b) => a.or(b),
        }
    }
}
