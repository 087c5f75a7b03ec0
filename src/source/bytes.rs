//! A large file as lines of bytes, and a line as words. Nothing is decoded until there is an error
//! to show, since comments may hold any bytes.

use std::io::{self, BufRead};

use super::byte_line::Line;
use super::{Decompressed, Input, Source};
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::util::text::quoted;

const MAX_BYTES: u64 = 1 << 30;

/// The budget is polled after this many bytes, even in the middle of a line.
const STRETCH: u64 = 1 << 16;

/// What a file that we cannot read seems to be, and the cure.
fn foreign(start: &[u8]) -> Option<(&'static str, &'static str)> {
    let decompress = "decompress it first; gzip, xz and bzip2 are read as they are";
    Some(match start {
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("compressed by zstd", decompress),
        [0x5d, 0, 0, ..] => ("compressed by lzma", decompress),
        [b'P', b'K', 3, 4, ..] => ("a zip archive", decompress),
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', ..] => ("compressed twice", "decompress it once"),
        _ if start.get(257..262) == Some(b"ustar") && start.contains(&0) => {
            ("a tar archive", decompress)
        }
        _ => return None,
    })
}

pub(crate) struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    compressor: Option<&'static str>,
    budget: Budget,
    /// Whether a CR ends a line, as an LF does.
    ends_at_return: bool,
    /// Whether the last line ended with a CR, to which an LF may still belong.
    after_return: bool,
    bytes_read: u64,
    /// Whether the whole file is held to the limit, or only each line.
    is_kept: bool,
    pub line: Line,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(input: Input<'a>, budget: &Budget) -> Result<Lines<'a>> {
        Lines::of(input.decompressed()?, budget)
    }

    /// A file in UTF-16, as PowerShell writes them, is decoded whole first.
    pub(crate) fn of(file: Decompressed<'a>, budget: &Budget) -> Result<Lines<'a>> {
        let mut lines = Lines::in_any_encoding(file, budget)?;
        if let Ok([0xff, 0xfe, ..] | [0xfe, 0xff, ..]) = lines.input.fill_buf() {
            let source = lines.decoded()?;
            let bytes = Box::new(io::Cursor::new(source.text().to_owned()));
            return Lines::of(
                Decompressed { name: source.name().into(), compressor: None, bytes },
                budget,
            );
        }
        Ok(lines)
    }

    /// A file that a person may have typed, decoded.
    pub(crate) fn whole(file: Decompressed<'a>, budget: &Budget) -> Result<Source> {
        Lines::in_any_encoding(file, budget)?.decoded()
    }

    fn decoded(self) -> Result<Source> {
        let (mut lines, mut bytes) = (Lines { ends_at_return: false, ..self }, Vec::new());
        while lines.advance()? {
            bytes.extend_from_slice(&lines.line.bytes);
        }
        Ok(Source::from_bytes(&*lines.line.file, &bytes))
    }

    fn in_any_encoding(file: Decompressed<'a>, budget: &Budget) -> Result<Lines<'a>> {
        let Decompressed { name, compressor, bytes: mut input } = file;
        let line = Line { file: name.into(), number: 0, bytes: Vec::new() };
        if let Some((what, hint)) =
            foreign(input.fill_buf().map_err(|error| line.unreadable(error, compressor))?)
        {
            return Err(line.error(0..0, format!("this file is {what}"), hint).into());
        }
        let budget = budget.clone();
        Ok(Lines {
            input,
            compressor,
            budget,
            ends_at_return: true,
            after_return: false,
            bytes_read: 0,
            is_kept: true,
            line,
        })
    }

    /// Lets a comment hold a lone CR, if most of the first lines end with LF.
    pub(crate) fn tolerate_stray_returns(&mut self) {
        let start = self.input.fill_buf().unwrap_or_default();
        let count = |end: &[u8]| memchr::memmem::find_iter(start, end).count();
        self.ends_at_return = count(b"\r") - count(b"\r\n") >= count(b"\n");
    }

    /// For a file that is not kept in memory, and so may have any length.
    pub(crate) fn passing(self) -> Lines<'a> {
        Lines { is_kept: false, ..self }
    }

    /// Moves on to the next line, if there is one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        self.line.number += 1;
        self.line.bytes.clear();
        while self.read_more()? {}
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

    /// Adds to the line, and says whether it goes on.
    fn read_more(&mut self) -> Result<bool> {
        let ahead =
            self.input.fill_buf().map_err(|error| self.line.unreadable(error, self.compressor))?;
        if std::mem::take(&mut self.after_return) && ahead.starts_with(b"\n") {
            self.input.consume(1);
            return Ok(true);
        }
        let end = memchr::memchr2(b'\n', if self.ends_at_return { b'\r' } else { b'\n' }, ahead);
        let (read, before) = (end.map_or(ahead.len(), |end| end + 1), self.bytes_read);
        self.after_return = end.is_some_and(|end| ahead[end] == b'\r');
        self.line.bytes.extend_from_slice(&ahead[..read]);
        self.input.consume(read);
        self.bytes_read += read as u64;
        if self.bytes_read / STRETCH > before / STRETCH {
            self.budget.check()?;
            self.budget.progress("MiB read", self.bytes_read >> 20);
        }
        let held = if self.is_kept { self.bytes_read } else { self.line.bytes.len() as u64 };
        if held > MAX_BYTES {
            return Err(Limit::Size(format!("{} is over 1 GiB", quoted(&self.line.file))).into());
        }
        Ok(read > 0 && end.is_none())
    }
}
