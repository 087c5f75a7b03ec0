//! A large file as lines of bytes, and a line as words. Nothing is decoded until there is an error
//! to show, since comments may hold any bytes.

use std::io::{BufRead, Read};
use std::ops::Range;

use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::report::quoted;
use crate::source::Diagnostic;

const MAX_BYTES: u64 = 1 << 30;

/// The budget is polled after this many bytes, even in the middle of a line.
const STRETCH: u64 = 1 << 16;

/// The first bytes of files that are not plain text, what they are, and the cure.
const FOREIGN: [(&[u8], &str, &str); 7] = [
    (b"\x1f\x8b", "packed by gzip", "unpack it on the way in: gzip -dc FILE | kenning sat solve -"),
    (b"\xfd7zXZ", "packed by xz", "unpack it on the way in: xz -dc FILE | kenning sat solve -"),
    (b"BZh", "packed by bzip2", "unpack it on the way in: bzip2 -dc FILE | kenning sat solve -"),
    (b"\x28\xb5\x2f\xfd", "packed by zstd", "unpack it first"),
    (b"PK\x03\x04", "a zip archive", "unpack it first"),
    (b"\xff\xfe", "in UTF-16", "save it as UTF-8"),
    (b"\xfe\xff", "in UTF-16", "save it as UTF-8"),
];

pub(super) struct Lines<'a> {
    input: &'a mut dyn BufRead,
    budget: &'a Budget,
    /// LF, or CR in a file that starts with CRs and no LF.
    end: u8,
    bytes_read: u64,
    pub line: Line<'a>,
}

#[derive(Clone)]
pub(super) struct Line<'a> {
    file: &'a str,
    number: usize,
    pub bytes: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(
        file: &'a str,
        input: &'a mut dyn BufRead,
        budget: &'a Budget,
    ) -> Result<Lines<'a>> {
        let line = Line { file, number: 0, bytes: Vec::new() };
        let start = input.fill_buf()?;
        if let Some((_, what, hint)) = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic)) {
            return Err(line.error(0..0, format!("this file is {what}"), *hint).into());
        }
        let only_cr = start.contains(&b'\r') && !start.contains(&b'\n');
        Ok(Lines { input, budget, end: if only_cr { b'\r' } else { b'\n' }, bytes_read: 0, line })
    }

    /// Moves on to the next line, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        if self.input.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.line.number += 1;
        self.line.bytes.clear();
        while self.read_more()? && self.line.bytes.last() != Some(&self.end) {}
        if self.line.bytes.starts_with("\u{feff}".as_bytes()) {
            self.line.bytes.drain(..3);
        }
        Ok(true)
    }

    fn read_more(&mut self) -> Result<bool> {
        let read = (&mut self.input).take(STRETCH).read_until(self.end, &mut self.line.bytes)?;
        let before = self.bytes_read;
        self.bytes_read += read as u64;
        if self.bytes_read / STRETCH > before / STRETCH {
            self.budget.check()?;
            self.budget.progress("MiB read", self.bytes_read >> 20);
        }
        if self.bytes_read > MAX_BYTES {
            return Err(Limit::Size(format!("{} is over 1 GiB", quoted(self.line.file))).into());
        }
        Ok(read > 0)
    }
}

fn is_blank(byte: u8) -> bool {
    // 0x1a is DOS's end-of-file mark.
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}

impl Line<'_> {
    /// Where the words are.
    pub(super) fn words(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = at + self.bytes[at..].iter().position(|&byte| !is_blank(byte))?;
            let length = self.bytes[start..].iter().position(|&byte| is_blank(byte));
            at = length.map_or(self.bytes.len(), |length| start + length);
            Some(start..at)
        })
    }

    /// From the first word to the last.
    pub(super) fn whole(&self) -> Range<usize> {
        self.words().reduce(|first, last| first.start..last.end).unwrap_or(0..0)
    }

    pub(super) fn text(&self, range: Range<usize>) -> String {
        String::from_utf8_lossy(&self.bytes[range]).into_owned()
    }

    /// A word as an integer in strict form: no `+`, no `-0`. A huge one saturates.
    pub(super) fn integer(&self, word: Range<usize>) -> Option<i64> {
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

    pub(super) fn error(
        &self,
        fault: Range<usize>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        let (before, culprit) = (self.text(0..fault.start), self.text(fault.clone()));
        let after = self.text(fault.end..self.bytes.len().min(fault.end + 1000));
        let fault = before.len()..before.len() + culprit.len();
        let text = before + &culprit + after.trim_end();
        Diagnostic::new(message).with_hint(hint).at(self.file, self.number.max(1), &text, fault)
    }
}
