//! One line of a large file, held as bytes. Its words are byte ranges, and are decoded only on
//! demand, such as for an error.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use crate::error::{Diagnostic, Error};
use crate::util::text::quoted;

#[derive(Clone)]
pub(crate) struct Line {
    pub(super) file: Arc<str>,
    /// The line's number, from 1. It is 0 before the first line has been read.
    pub number: usize,
    pub bytes: Vec<u8>,
}

impl Line {
    pub(crate) fn new(file: &str, number: usize, bytes: &[u8]) -> Line {
        Line { file: file.into(), number, bytes: bytes.into() }
    }

    /// The byte ranges of the words, which are separated by ASCII whitespace.
    pub(crate) fn words(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = at + self.bytes[at..].iter().position(|&byte| !is_blank(byte))?;
            let length = self.bytes[start..].iter().position(|&byte| is_blank(byte));
            at = length.map_or(self.bytes.len(), |length| start + length);
            Some(start..at)
        })
    }

    /// The byte range from the first word to the last.
    pub(crate) fn whole(&self) -> Range<usize> {
        self.words().reduce(|first, last| first.start..last.end).unwrap_or(0..0)
    }

    /// Parses a word as an integer, rejecting `+` and `-0`. A value that overflows saturates.
    pub(crate) fn integer(&self, word: Range<usize>) -> Option<i64> {
        let (sign, digits) = match &self.bytes[word] {
            [b'-', digits @ ..] => (-1, digits),
            digits => (1, digits),
        };
        let size = digits.iter().try_fold(0_i64, |size, &byte| {
            byte.is_ascii_digit()
                .then(|| size.saturating_mul(10).saturating_add((byte - b'0').into()))
        })?;
        (sign == 1 || size > 0).then_some(sign * size)
    }

    /// The error "expected `what`, found `word`".
    pub(crate) fn is_not(&self, word: Range<usize>, what: &str, hint: &str) -> Diagnostic {
        self.error(
            word.clone(),
            format!("expected {what}, found {}", quoted(&self.text(word))),
            hint,
        )
    }

    pub(crate) fn text(&self, range: Range<usize>) -> String {
        String::from_utf8_lossy(&self.bytes[range]).into_owned()
    }

    pub(crate) fn error(
        &self,
        highlight: Range<usize>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        self.blame(highlight, Diagnostic::new(message).with_hint(hint))
    }

    /// Attaches a byte range of this line to a diagnostic, as its location.
    pub(crate) fn blame(&self, highlight: Range<usize>, diagnostic: Diagnostic) -> Diagnostic {
        let (before, highlighted) = (self.text(0..highlight.start), self.text(highlight.clone()));
        // A line may be huge, and an error shows only the start of what follows.
        let after = self.text(highlight.end..self.bytes.len().min(highlight.end + 1000));
        let highlight = before.len()..before.len() + highlighted.len();
        let text = before + &highlighted + after.trim_end();
        diagnostic.at(&self.file, self.number.max(1), &text, highlight)
    }

    /// The error for a file in which reading failed at this line. An [`Error`] that was wrapped in
    /// `error` to pass through the reader, such as a limit, is returned as it was.
    pub(crate) fn unreadable(&self, error: io::Error, compressor: Option<&str>) -> Error {
        match (error.into(), compressor) {
            (Error::Io(error), Some(compressor)) => {
                let message = format!("this {compressor} archive is damaged or cut off: {error}");
                self.error(
                    0..0,
                    message,
                    format!("fetch or compress it again; `{compressor} -t` tests it"),
                )
                .into()
            }
            (Error::Io(error), None) => self
                .error(0..0, format!("reading failed here: {error}"), "check the file's disk")
                .into(),
            (ours, _) => ours,
        }
    }
}

pub(super) fn is_blank(byte: u8) -> bool {
    // 0x1a is DOS's end-of-file mark.
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}
