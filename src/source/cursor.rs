//! What the readers of expressions share: a cursor over tokens, and a precedence climber.
//!
//! The climber gathers all operators of one level into a single chain. So a flat list uses no
//! stack however long it is, and only real nesting counts against the limit.

use std::ops::Range;

use super::{Parsed, Source, Span};
use crate::budget::Budget;
use crate::error::Diagnostic;
use crate::util::text::{counted, quoted};

/// The deepest that users' text may nest.
pub(crate) const MAX_DEPTH: usize = 10_000;

/// Runs one level of a recursion over users' text, on more stack if need be.
#[inline]
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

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

/// What nom makes of the start of a text.
pub(crate) type Lexed<'a, T> = nom::IResult<&'a str, T, ()>;

/// Cuts a stretch of text into tokens. `stray` is given the rest, from where no token starts.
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

pub(crate) struct Cursor<K> {
    pub source: Source,
    /// The last token stands for the end of the text, and is never passed.
    tokens: Vec<Token<K>>,
    at: usize,
    depth: usize,
}

impl<K: Copy + PartialEq> Cursor<K> {
    /// `end` is the kind that is found after the last token.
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

    /// Refuses to go on from over `most` levels of nesting.
    pub(crate) fn check_depth(&self, most: usize) -> Parsed<()> {
        // The innermost operand counts as a level too.
        if self.depth > most + 1 {
            let message = format!("this is nested over {} deep", counted(most, "level"));
            return Err(self.span(self.peek()).error(message, "write it flatter"));
        }
        Ok(())
    }

    /// The token that was taken last.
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

    /// "expected `what`, found …", at the next token.
    pub(crate) fn expected(&self, what: &str, hint: impl Into<String>) -> Diagnostic {
        let found = match self.text(self.peek()) {
            "" => "but the text ends here".into(),
            text => format!("found {}", quoted(text)),
        };
        self.span(self.peek()).error(format!("expected {what}, {found}"), hint)
    }

    /// How many operands enclose the one that is being read.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }
}

/// A language of operands and infix operators.
pub(crate) trait Grammar: Sized {
    type Kind: Copy + PartialEq;
    type Tree;

    fn cursor(&mut self) -> &mut Cursor<Self::Kind>;

    /// How tightly a token binds, if it is an infix operator.
    fn level(kind: Self::Kind) -> Option<u8>;

    /// Reads anything that does not start with an operand: a leaf, a bracket, a prefix.
    fn operand(&mut self) -> Parsed<Self::Tree>;

    /// Joins operands by operators of one level. How they group is for the language to say.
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

    /// Runs `read` one level further down.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.cursor().depth += 1;
        let result = self.cursor().check_depth(MAX_DEPTH).and_then(|()| deeper(|| read(self)));
        self.cursor().depth -= 1;
        result
    }
}
