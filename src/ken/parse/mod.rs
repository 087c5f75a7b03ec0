//! A recursive-descent parser from tokens to a syntax tree. Statements have no terminator: one ends
//! at the first token that cannot continue its expression.
//!
//! The terms and the notation of the language are defined in `ken/mod.rs`.

mod belief;
mod expression;
mod operand;
mod statement;

use super::syntax::{Expr, Location, Program, Syntax};
use super::token::{Bracket, Kind, tokens};
use crate::command::Context;
use crate::error::{Diagnostic, Limit, Result};
use crate::sentence::{Store, Symbol};
use crate::source::{Cursor, Grammar, Parsed, Source};
use crate::util::text::quoted;

type Token = crate::source::Token<Kind>;

/// Reads one source into a program.
pub(super) struct Parser<'a> {
    program: &'a mut Program,
    store: &'a mut Store,
    cx: &'a Context,
    cursor: Cursor<Kind>,
    /// The source's number in the program.
    source: usize,
    /// Whether the innermost open delimiter is a quote, which the next quote then closes.
    quoted: bool,
    /// The expression before a `\\`, which becomes the left operand of the operator after it.
    pending: Option<Expr>,
    /// Whether indices or the members of a set are being read. A name such as `AND` is allowed
    /// there, and is elsewhere taken for a mistyped keyword.
    in_value: bool,
    /// The byte at which an operand starts that may be a set at the end of its statement, as after
    /// the `=` of an assignment.
    value_start: Option<usize>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        source: &Source,
        program: &'a mut Program,
        store: &'a mut Store,
        cx: &'a Context,
    ) -> Result<Parser<'a>> {
        cx.budget.check()?;
        if u32::try_from(source.text().len()).is_err() {
            return Err(Limit::Size("a text of 4 GB or more cannot be parsed".into()).into());
        }
        let cursor = tokens(source, &cx.budget)?;
        program.sources.push(source.clone());
        Ok(Parser {
            source: program.sources.len() - 1,
            program,
            store,
            cx,
            cursor,
            quoted: false,
            pending: None,
            in_value: false,
            value_start: None,
        })
    }

    /// Reads a text that is one expression.
    pub(super) fn lone_expression(mut self) -> Result<Expr> {
        let expr = self.expression()?;
        self.expect(Kind::EndOfText, "the end", "give one expression")?;
        Ok(expr)
    }

    /// Reads an expression. TouIST's `\\`, which breaks a line in its typeset output, may follow a
    /// formula. As in TouIST, it binds more loosely than any connective.
    fn expression(&mut self) -> Parsed<Expr> {
        let mut expr = self.climb(0)?;
        while self.cursor.eat(Kind::LineBreak) {
            if matches!(self.cursor.peek().kind, Kind::Infix(_)) {
                self.pending = Some(expr);
                expr = self.climb(0)?;
            }
        }
        Ok(expr)
    }

    /// Reads an expression whose value may be a set, and after which another statement may start.
    fn final_value(&mut self) -> Parsed<Expr> {
        self.value_start = Some(self.cursor.peek().start);
        self.expression()
    }

    /// Adds a node whose text runs from the byte `start` to the end of the last token read.
    fn node(&mut self, syntax: Syntax, start: usize) -> Expr {
        let location = Location {
            source: self.source as u32,
            start: start as u32,
            end: self.cursor.previous().end as u32,
            grouped: false,
        };
        self.program.add(syntax, location)
    }

    fn symbol(&mut self, token: Token) -> Symbol {
        self.store.symbol(self.cursor.text(token))
    }

    fn expect(&mut self, kind: Kind, what: &str, hint: &str) -> Parsed<Token> {
        if self.cursor.peek().kind == kind {
            Ok(self.cursor.take())
        } else {
            Err(self.expected(what, hint))
        }
    }

    /// The error "expected `what`" at the next token. If that is `=`, a hint about `==` replaces
    /// `hint`.
    fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        let assigns = self.cursor.peek().kind == Kind::Assign;
        self.cursor.expected(
            what,
            if assigns { "`=` gives a `$name` its value; `==` compares" } else { hint },
        )
    }

    /// Takes the token that closes `opener`. `what` describes it in the error.
    fn close(&mut self, kind: Kind, what: &str, opener: Token) -> Parsed<()> {
        if self.cursor.eat(kind) {
            return Ok(());
        }
        let (opener, line) = (quoted(self.cursor.text(opener)), self.cursor.span(opener).line());
        Err(self.expected(what, &format!("the {opener} of line {line} is still open")))
    }

    /// Reads what lies between the bracket `opener`, which was just taken, and its partner.
    fn bracketed<T>(
        &mut self,
        opener: Token,
        bracket: Bracket,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        // A quote within the brackets cannot close one that was opened outside them.
        let quoted = std::mem::replace(&mut self.quoted, false);
        let inside = read(self)?;
        self.quoted = quoted;
        self.close(Kind::Close(bracket), ["`)`", "`]`", "`}`"][bracket as usize], opener)?;
        Ok(inside)
    }

    /// Runs `read` with `in_value` set to `is_value`.
    fn as_value<T>(
        &mut self,
        is_value: bool,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.in_value, is_value);
        read(self).inspect(|_| self.in_value = outer)
    }

    /// Reads one or more items, separated by commas.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<Expr>) -> Parsed<Vec<Expr>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(Kind::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in parentheses.
    fn arguments(&mut self, item: impl FnMut(&mut Self) -> Parsed<Expr>) -> Parsed<Vec<Expr>> {
        let opener =
            self.expect(Kind::Open(Bracket::Round), "`(`", "its arguments go in parentheses")?;
        self.bracketed(opener, Bracket::Round, |parser| parser.list(item))
    }

    /// Whether a `(` comes next, on the same line.
    fn at_parenthesis(&self) -> bool {
        self.cursor.peek().kind == Kind::Open(Bracket::Round) && !self.cursor.gap().contains('\n')
    }

    /// The indices of the name that was just taken, if a `(` follows it with no whitespace between.
    fn indices(&mut self) -> Parsed<Option<Box<[Expr]>>> {
        if self.at_parenthesis() && self.cursor.gap().is_empty() {
            return Ok(Some(self.as_value(true, |it| it.arguments(Self::expression))?.into()));
        }
        Ok(None)
    }
}
