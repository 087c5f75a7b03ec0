//! The precedence and associativity of the infix operators, which follow TouIST.

use super::{Parsed, Parser, Token};
use crate::ken::syntax::{Expr, Junction, Operator, Syntax};
use crate::ken::token::Kind;
use crate::sentence::Value;
use crate::source::{Cursor, Grammar};

// The precedence levels. A higher level binds more tightly.
const ARROW: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const XOR: u8 = 4;
/// The operand of `not` or of a belief operator includes all operators of this level and tighter
/// ones.
pub(super) const COMPARISON: u8 = 5;
pub(super) const INTER: u8 = 6;
const UNION: u8 = 7;
const SUM: u8 = 8;
/// The operand of a unary minus includes all operators of this level and tighter ones.
pub(super) const PRODUCT: u8 = 9;
const MOD: u8 = 10;

fn level(operator: Operator) -> u8 {
    use Operator::*;
    match operator {
        Implies | Iff => ARROW,
        Or => OR,
        And => AND,
        Xor => XOR,
        Equal | Unequal | Less | AtMost | Greater | AtLeast | In | Subset => COMPARISON,
        Inter => INTER,
        Union | Diff => UNION,
        Plus | Minus => SUM,
        Times | Divide => PRODUCT,
        Mod => MOD,
    }
}

fn operator(kind: Kind) -> Option<Operator> {
    if let Kind::Infix(operator) = kind { Some(operator) } else { None }
}

impl Grammar for Parser<'_> {
    type Kind = Kind;
    type Tree = Expr;

    fn cursor(&mut self) -> &mut Cursor<Kind> {
        &mut self.cursor
    }

    fn level(kind: Kind) -> Option<u8> {
        operator(kind).map(level)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        self.read_operand()
    }

    fn chain(&mut self, first: Expr, rest: Vec<(Token, Expr)>) -> Parsed<Expr> {
        let operators = || rest.iter().filter_map(|(token, _)| operator(token.kind));
        let operands = || std::iter::once(first).chain(rest.iter().map(|&(_, operand)| operand));
        let (leading, last) =
            operators().next().zip(operands().last()).expect("a chain has an operator");
        let syntax = match level(leading) {
            ARROW => Syntax::Arrows(operands().zip(operators()).collect(), last),
            OR => Syntax::Junction(Junction::Any, operands().collect()),
            AND => Syntax::Junction(Junction::All, operands().collect()),
            COMPARISON if rest.len() > 1 => {
                let hint = "write `a < b and b < c`, or add parentheses";
                return Err(self.cursor.span(rest[1].0).error("comparisons do not chain", hint));
            }
            // `now>=t` is an atomic formula about the current time, and no comparison of values.
            COMPARISON if leading == Operator::AtLeast && self.is_now(first) => Syntax::Now(last),
            COMPARISON => Syntax::Compare(leading, first, last),
            level => {
                match level {
                    INTER => self.warn_of(
                        operands(),
                        UNION,
                        "`union` and `diff` bind tighter than `inter`",
                    ),
                    PRODUCT => self.warn_of(
                        operands().skip(1),
                        MOD,
                        "`mod` binds tighter than `*` and `/`",
                    ),
                    _ => {}
                }
                // `a / -b * c` is read as `a / -(b * c)`.
                if level >= PRODUCT {
                    let negated =
                        operands().skip(1).filter_map(|operand| match self.program[operand] {
                            Syntax::Negative(inner) if !self.program.is_grouped(operand) => {
                                Some(inner)
                            }
                            _ => None,
                        });
                    let message = "a minus sign takes the whole product after it";
                    self.warn_of(negated, PRODUCT, message);
                }
                Syntax::Chain(first, operators().zip(operands().skip(1)).collect())
            }
        };
        let start = self.program.location(first).start as usize;
        Ok(self.node(syntax, start))
    }
}

impl Parser<'_> {
    fn is_now(&mut self, expr: Expr) -> bool {
        let is_now = |term| self.store.name(term) == "now" && self.store.indices(term).is_empty();
        matches!(self.program[expr], Syntax::Constant(Value::Term(term)) if is_now(term))
    }

    /// Warns if one of `operands` is an unparenthesised chain of the level `surprising`, which
    /// people do not expect to be evaluated first.
    fn warn_of(&self, operands: impl Iterator<Item = Expr>, surprising: u8, message: &str) {
        for operand in operands {
            if let Syntax::Chain(_, rest) = &self.program[operand]
                && level(rest[0].0) == surprising
                && !self.program.is_grouped(operand)
            {
                let hint = "this part is worked out first; add parentheses to say what you mean";
                return self.cx.warn(|| self.program.span(operand).error(message, hint));
            }
        }
    }
}
