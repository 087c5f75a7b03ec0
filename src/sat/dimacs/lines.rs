//! A large file as lines of bytes, and a line as words. Nothing is decoded until there is an error
//! to show, since comments may hold any bytes.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::rc::Rc;

use crate::budget::Budget;
use crate::error::{Error, Limit, Result};
use crate::report::quoted;
use crate::source::{Diagnostic, Input, Unpacked};

const MAX_BYTES: u64 = 1 << 30;

/// The budget is polled after this many bytes, even in the middle of a line.
const STRETCH: u64 = 1 << 16;

/// The first bytes of files that we cannot read, what they are, and the cure.
const FOREIGN: [(&[u8], &str, &str); 4] = [
    (
        b"\x28\xb5\x2f\xfd",
        "packed by zstd",
        "unpack it first; gzip, xz and bzip2 are read as they are",
    ),
    (b"PK\x03\x04", "a zip archive", "unpack it first; gzip, xz and bzip2 are read as they are"),
    (b"\xff\xfe", "in UTF-16", "save it as UTF-8"),
    (b"\xfe\xff", "in UTF-16", "save it as UTF-8"),
];

pub(crate) struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    packer: Option<&'static str>,
    budget: Budget,
    /// LF, or CR in a file that starts with CRs and no LF.
    end: u8,
    bytes_read: u64,
    /// Whether the whole file is held to the limit, or only each line.
    is_kept: bool,
    pub line: Line,
}

#[derive(Clone)]
pub(crate) struct Line {
    file: Rc<str>,
    pub number: usize,
    pub bytes: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(input: Input<'a>, budget: &Budget) -> Result<Lines<'a>> {
        let Unpacked { name, packer, bytes: input } = input.unpacked()?;
        let line = Line { file: name.into(), number: 0, bytes: Vec::new() };
        let mut lines = Lines {
            input,
            packer,
            budget: budget.clone(),
            end: b'\n',
            bytes_read: 0,
            is_kept: true,
            line,
        };
        let start = lines.input.fill_buf().map_err(|error| lines.line.unreadable(error, packer))?;
        if let Some((_, what, hint)) = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic)) {
            return Err(lines.line.error(0..0, format!("this file is {what}"), *hint).into());
        }
        if start.contains(&b'\r') && !start.contains(&b'\n') {
            lines.end = b'\r';
        }
        Ok(lines)
    }

    /// For a file that is not kept in memory, and so may have any length.
    pub(crate) fn passing(self) -> Lines<'a> {
        Lines { is_kept: false, ..self }
    }

    /// Moves on to the next line, if there is one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        self.line.number += 1;
        self.line.bytes.clear();
        while self.read_more()? && self.line.bytes.last() != Some(&self.end) {}
        if self.line.bytes.is_empty() {
            self.line.number -= 1;
            return Ok(false);
        }
        if self.line.bytes.starts_with("\u{feff}".as_bytes()) {
            self.line.bytes.drain(..3);
        }
        Ok(true)
    }

    /// Goes to the end, since only there does an archive show that it is whole.
    pub(crate) fn skip_rest(&mut self) -> Result<()> {
        while self.advance()? {}
        Ok(())
    }

    fn read_more(&mut self) -> Result<bool> {
        let read = (&mut self.input).take(STRETCH).read_until(self.end, &mut self.line.bytes);
        let (read, before) =
            (read.map_err(|error| self.line.unreadable(error, self.packer))?, self.bytes_read);
        self.bytes_read += read as u64;
        if self.bytes_read / STRETCH > before / STRETCH {
            self.budget.check()?;
            self.budget.progress("MiB read", self.bytes_read >> 20);
        }
        let held = if self.is_kept { self.bytes_read } else { self.line.bytes.len() as u64 };
        if held > MAX_BYTES {
            return Err(Limit::Size(format!("{} is over 1 GiB", quoted(&self.line.file))).into());
        }
        Ok(read > 0)
    }
}

fn is_blank(byte: u8) -> bool {
    // 0x1a is DOS's end-of-file mark.
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}

impl Line {
    /// Where the words are.
    pub(crate) fn words(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = at + self.bytes[at..].iter().position(|&byte| !is_blank(byte))?;
            let length = self.bytes[start..].iter().position(|&byte| is_blank(byte));
            at = length.map_or(self.bytes.len(), |length| start + length);
            Some(start..at)
        })
    }

    /// From the first word to the last.
    pub(crate) fn whole(&self) -> Range<usize> {
        self.words().reduce(|first, last| first.start..last.end).unwrap_or(0..0)
    }

    pub(super) fn text(&self, range: Range<usize>) -> String {
        String::from_utf8_lossy(&self.bytes[range]).into_owned()
    }

    pub(crate) fn error(
        &self,
        fault: Range<usize>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Diagnostic {
        self.blame(fault, Diagnostic::new(message).with_hint(hint))
    }

    pub(super) fn blame(&self, fault: Range<usize>, diagnostic: Diagnostic) -> Diagnostic {
        let (before, culprit) = (self.text(0..fault.start), self.text(fault.clone()));
        let after = self.text(fault.end..self.bytes.len().min(fault.end + 1000));
        let fault = before.len()..before.len() + culprit.len();
        let text = before + &culprit + after.trim_end();
        diagnostic.at(&self.file, self.number.max(1), &text, fault)
    }

    /// The error for a file that ends, in this line, in a failure to read it.
    fn unreadable(&self, error: io::Error, packer: Option<&str>) -> Error {
        match (error.into(), packer) {
            (Error::Io(error), Some(packer)) => {
                let message = format!("this {packer} archive is damaged or cut off: {error}");
                self.error(0..0, message, format!("fetch or pack it again; `{packer} -t` tests it"))
                    .into()
            }
            (Error::Io(error), None) => self
                .error(0..0, format!("reading failed here: {error}"), "check the file's disk")
                .into(),
            (ours, _) => ours,
        }
    }
}
