//! The parts that all expression parsers share: a tokeniser loop, a cursor over tokens, and
//! precedence climbing.
//!
//! The precedence climber gathers consecutive operators of one precedence level into a single
//! chain. A flat list therefore uses no stack however long it is, and only real nesting counts
//! against the depth limit.

use std::ops::Range;

use super::{Parsed, Source, Span};
use crate::budget::Budget;
use crate::error::Diagnostic;
use crate::util::text::{counted, quoted};

/// The maximum nesting depth of input text.
pub(crate) const MAX_DEPTH: usize = 10_000;

/// Runs one level of a recursion whose depth depends on the input, growing the stack if necessary.
#[inline]
pub(crate) fn with_stack_room<T>(level: impl FnOnce() -> T) -> T {
    const MIN_FREE_BYTES: usize = 128 << 10;
    const NEW_STACK_BYTES: usize = 4 << 20;
    stacker::maybe_grow(MIN_FREE_BYTES, NEW_STACK_BYTES, level)
}

/// A token of kind `K`, with its byte range in the source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<K> {
    pub kind: K,
    pub start: usize,
    pub end: usize,
}

impl<K> Token<K> {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// The result of a nom parser: the remaining text, and what was recognised.
pub(crate) type Lexed<'a, T> = nom::IResult<&'a str, T, ()>;

/// Splits a span into tokens. `blanks` skips whitespace and comments, and `token` reads one token.
/// Where no token starts, `stray` makes the error from the remaining text.
pub(crate) fn tokens<'a, K, B>(
    span: &'a Span,
    blanks: impl Fn(&'a str) -> Lexed<'a, B>,
    token: impl Fn(&'a str) -> Lexed<'a, K>,
    stray: impl Fn(Span) -> Diagnostic,
    budget: &Budget,
) -> crate::error::Result<Vec<Token<K>>> {
    let (mut rest, end, mut tokens) = (span.text(), span.range.end, Vec::new());
    loop {
        budget.check_at(tokens.len() + 1)?;
        rest = blanks(rest).map_or(rest, |(rest, _)| rest);
        if rest.is_empty() {
            return Ok(tokens);
        }
        let start = end - rest.len();
        let (after, kind) = token(rest).map_err(|_| stray(span.source.span(start..end)))?;
        rest = after;
        tokens.push(Token { kind, start, end: end - rest.len() });
    }
}

/// A position in a list of tokens, with the current nesting depth.
pub(crate) struct Cursor<K> {
    pub source: Source,
    /// The last token stands for the end of the text, and is never passed.
    tokens: Vec<Token<K>>,
    at: usize,
    depth: usize,
}

impl<K: Copy + PartialEq> Cursor<K> {
    /// `end` is the token kind that stands for the end of the text.
    pub(crate) fn new(source: &Source, mut tokens: Vec<Token<K>>, end: K) -> Cursor<K> {
        let last = tokens.last().map_or(0, |token| token.end);
        tokens.push(Token { kind: end, start: last, end: last });
        Cursor { source: source.clone(), tokens, at: 0, depth: 0 }
    }

    /// The tokens that are still to come.
    pub(crate) fn ahead(&self) -> &[Token<K>] {
        &self.tokens[self.at..]
    }

    pub(crate) fn peek(&self) -> Token<K> {
        self.tokens[self.at]
    }

    /// The kind of the token after the next.
    pub(crate) fn second(&self) -> K {
        self.tokens[(self.at + 1).min(self.tokens.len() - 1)].kind
    }

    /// Fails if the current position is nested more than `most` levels deep.
    pub(crate) fn check_depth(&self, most: usize) -> Parsed<()> {
        // The innermost operand counts as a level too.
        if self.depth > most + 1 {
            let message = format!("this is nested over {} deep", counted(most, "level"));
            return Err(self.span(self.peek()).error(message, "write it flatter"));
        }
        Ok(())
    }

    /// The token that was taken last, or the first token if none has been.
    pub(crate) fn previous(&self) -> Token<K> {
        self.tokens[self.at.saturating_sub(1)]
    }

    pub(crate) fn take(&mut self) -> Token<K> {
        let token = self.peek();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    /// Takes the next token if it is of this kind.
    pub(crate) fn eat(&mut self, kind: K) -> bool {
        (self.peek().kind == kind).then(|| self.take()).is_some()
    }

    /// The text between the last token and the next.
    pub(crate) fn gap(&self) -> &str {
        &self.source.text()[self.previous().end.min(self.peek().start)..self.peek().start]
    }

    pub(crate) fn text(&self, token: Token<K>) -> &str {
        &self.source.text()[token.range()]
    }

    pub(crate) fn span(&self, token: Token<K>) -> Span {
        self.source.span(token.range())
    }

    /// The error "expected `what`, found …", at the next token.
    pub(crate) fn expected(&self, what: &str, hint: impl Into<String>) -> Diagnostic {
        let found = match self.text(self.peek()) {
            "" => "but the text ends here".into(),
            text => format!("found {}", quoted(text)),
        };
        self.span(self.peek()).error(format!("expected {what}, {found}"), hint)
    }

    /// How many operands are open: the one that is being read, and those that enclose it.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }
}

/// A language of operands and infix operators.
pub(crate) trait Grammar: Sized {
    type Kind: Copy + PartialEq;
    type Tree;

    fn cursor(&mut self) -> &mut Cursor<Self::Kind>;

    /// The precedence of a token, if it is an infix operator. A higher level binds more tightly.
    fn level(kind: Self::Kind) -> Option<u8>;

    /// Reads an operand: a leaf, a bracketed expression, or a prefix operator with its argument.
    fn operand(&mut self) -> Parsed<Self::Tree>;

    /// Builds the tree for operands joined by operators of one level, and so decides their
    /// associativity.
    fn chain(
        &mut self,
        first: Self::Tree,
        rest: Vec<(Token<Self::Kind>, Self::Tree)>,
    ) -> Parsed<Self::Tree>;

    /// Reads an expression whose operators bind at least as tightly as `loosest`.
    fn climb(&mut self, loosest: u8) -> Parsed<Self::Tree> {
        let mut tree = self.nested(Self::operand)?;
        while let Some(level) =
            Self::level(self.cursor().peek().kind).filter(|&level| level >= loosest)
        {
            let mut rest = Vec::new();
            while Self::level(self.cursor().peek().kind) == Some(level) {
                rest.push((self.cursor().take(), self.climb(level + 1)?));
            }
            tree = self.chain(tree, rest)?;
        }
        Ok(tree)
    }

    /// Runs `read` one nesting level deeper, or fails if that exceeds the limit.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor().depth += 1;
        let result =
            self.cursor().check_depth(MAX_DEPTH).and_then(|()| with_stack_room(|| read(self)));
        self.cursor().depth -= 1;
        result
    }
}
