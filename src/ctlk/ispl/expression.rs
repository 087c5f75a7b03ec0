//! Parses conditions and values into untyped syntax trees, by precedence climbing. Their names are
//! resolved later, since an agent may mention the actions of an agent that is declared after it.

use super::token::{Kind, Reader, Token};
use crate::source::{Cursor, Grammar, Parsed, Span};

/// The precedence levels at which the operands of `!` and `~` are parsed. Higher binds tighter.
const COMPARISON: u8 = 2;
const SUM: u8 = 5;

pub(super) struct Expression {
    pub form: Form,
    pub span: Span,
}

pub(super) enum Form {
    Truth(bool),
    Number(i64),
    /// `name`, or `agent.name`. The name may be `Action`.
    Name {
        agent: Option<Span>,
        name: Span,
    },
    /// `!` or `~`, which differ only in precedence.
    Not(Box<Expression>),
    /// Unary minus.
    Negative(Box<Expression>),
    /// Operands joined by operators of the same precedence.
    Chain(Box<Expression>, Vec<(&'static str, Expression)>),
}

impl Reader {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.climb(0)
    }

    /// Reads a name, which may be qualified by an agent.
    fn leaf(&mut self) -> Parsed<Form> {
        if self.eat("Action") {
            return Ok(Form::Name { agent: None, name: self.cursor.span(self.cursor.previous()) });
        }
        if self.cursor.peek().kind != Kind::Word {
            let hint = match self.look(0) {
                "=" => "equality is a single `=`",
                "&" | "|" => "conditions are joined by `and` and `or`",
                _ => "a condition is like `x = 1 and Environment.y = true`",
            };
            return Err(self.cursor.expected("a condition or a value", hint));
        }
        let first = self.name("a condition or a value")?;
        if !self.eat(".") {
            return Ok(Form::Name { agent: None, name: first });
        }
        let name = if self.look(0) == "Action" { self.take() } else { self.name("a variable")? };
        Ok(Form::Name { agent: Some(first), name })
    }
}

impl Grammar for Reader {
    type Kind = Kind;
    type Tree = Expression;

    fn cursor(&mut self) -> &mut Cursor<Kind> {
        &mut self.cursor
    }

    fn level(kind: Kind) -> Option<u8> {
        let Kind::Punctuation(op) = kind else { return None };
        Some(match op {
            "or" => 0,
            "and" => 1,
            "=" | "!=" | "<" | "<=" | ">" | ">=" => COMPARISON,
            "|" | "^" => 3,
            "&" => 4,
            "+" | "-" => SUM,
            "*" | "/" => 6,
            _ => return None,
        })
    }

    fn operand(&mut self) -> Parsed<Expression> {
        self.check_depth()?;
        let first = self.cursor.peek();
        let is_number = |token: &Token| token.kind == Kind::Number;
        // A `-` directly before a number is part of that constant.
        let form = if is_number(&first) || self.look(0) == "-" && is_number(&self.cursor.ahead()[1])
        {
            Form::Number(self.integer()?)
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(&[")"], "each `(` needs its `)`")?;
            inner.form
        } else if self.eat("!") {
            Form::Not(Box::new(self.climb(COMPARISON)?))
        } else if self.eat("~") {
            Form::Not(Box::new(self.climb(SUM)?))
        } else if self.eat("-") {
            Form::Negative(Box::new(self.nested(Self::operand)?))
        } else if matches!(self.look(0), "true" | "false") {
            Form::Truth(self.take().text() == "true")
        } else {
            self.leaf()?
        };
        Ok(Expression { form, span: self.since(first) })
    }

    fn chain(&mut self, first: Expression, rest: Vec<(Token, Expression)>) -> Parsed<Expression> {
        if let [_, (second, _), ..] = rest[..]
            && Self::level(second.kind) == Some(COMPARISON)
        {
            return Err(self.cursor.span(second).error(
                "comparisons cannot be chained",
                "join them by `and`, or put one in parentheses",
            ));
        }
        // Every infix operator is punctuation, so the empty string never occurs.
        let op = |token: Token| if let Kind::Punctuation(op) = token.kind { op } else { "" };
        let span = first.span.up_to(self.cursor.previous().end);
        let rest = rest.into_iter().map(|(token, operand)| (op(token), operand)).collect();
        Ok(Expression { form: Form::Chain(Box::new(first), rest), span })
    }
}
