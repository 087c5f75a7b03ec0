//! Parses the words of a DIMACS line as numbers, literals and weights. A word is given by its byte
//! range in the line.

use std::ops::Range;

use crate::error::Diagnostic;
use crate::logic::Lit;
use crate::source::byte_line::Line;
use crate::util::text::quoted;

impl Line {
    /// Parses a non-negative integer, which may be too large for [`integer`](Self::integer). It
    /// saturates at `u128::MAX`.
    pub(super) fn natural(&self, word: Range<usize>) -> Option<u128> {
        match self.integer(word.clone())? {
            // `integer` saturates at this value, so the word may be larger.
            i64::MAX => Some(self.text(word).parse().unwrap_or(u128::MAX)),
            small => small.try_into().ok(),
        }
    }

    pub(super) fn weight(&self, word: Range<usize>) -> Result<u128, Diagnostic> {
        self.natural(word.clone()).ok_or_else(|| {
            self.is_not(word, "a weight", "a clause starts with `h`, or with a whole number from 0")
        })
    }

    /// A word as a literal, or `None` for `0`.
    pub(crate) fn literal(&self, word: Range<usize>) -> Result<Option<Lit>, Diagnostic> {
        match self.integer(word.clone()) {
            Some(number) if number.abs() <= i32::MAX.into() => Ok(Lit::from_dimacs(number as i32)),
            _ => Err(self.no_literal(word)),
        }
    }

    #[cold]
    fn no_literal(&self, word: Range<usize>) -> Diagnostic {
        if self.integer(word.clone()).is_some() {
            let message =
                format!("{} is too large for a literal", quoted(&self.text(word.clone())));
            return self.error(
                word,
                message,
                format!("the highest variable is {}; is a blank missing?", i32::MAX),
            );
        }
        let starts_line = word.start == self.whole().start;
        let hint = match self.bytes[word.clone()] {
            [b'a' | b'e'] if starts_line => {
                "this looks like a quantifier of QDIMACS, which is not plain CNF"
            }
            [b'x'] | [b'x', b'-' | b'0'..=b'9', ..] if starts_line => {
                "this looks like an XOR line, which is not plain CNF"
            }
            _ => "literals are non-zero integers, and `0` ends them; a comment starts with `c`",
        };
        self.is_not(word, "a literal", hint)
    }
}
