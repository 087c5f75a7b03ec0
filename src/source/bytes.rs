//! Reads a large file line by line, as bytes. Nothing is decoded until there is an error to show,
//! since comments may hold any bytes.

use std::io::{self, BufRead};

use super::byte_line::Line;
use super::{Decompressed, Input, Source};
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::util::text::quoted;

/// The size limit, after decompression.
const MAX_BYTES: u64 = 1 << 30;

/// The budget is polled after this many bytes, even in the middle of a line.
const POLL_BYTES: u64 = 1 << 16;

/// Recognises an unsupported file format by its magic number. Returns a description and a hint.
fn unsupported_format(start: &[u8]) -> Option<(&'static str, &'static str)> {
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

/// A reader that holds one line at a time, polls the budget and enforces the size limit.
pub(crate) struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    compressor: Option<&'static str>,
    budget: Budget,
    /// Whether a CR ends a line, as an LF does.
    ends_at_return: bool,
    /// Whether the last line ended with a CR, which may be the first half of a CRLF.
    after_return: bool,
    bytes_read: u64,
    /// Whether the caller keeps the whole file in memory. If not, the size limit applies to each
    /// line.
    is_kept: bool,
    /// The current line, including its line ending. Of a CRLF it may have only the CR.
    pub line: Line,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(input: Input<'a>, budget: &Budget) -> Result<Lines<'a>> {
        Lines::of(input.decompressed()?, budget)
    }

    /// Starts reading a file. A file in UTF-16, as PowerShell writes, is first decoded as a whole.
    pub(crate) fn of(file: Decompressed<'a>, budget: &Budget) -> Result<Lines<'a>> {
        let mut lines = Lines::undecoded(file, budget)?;
        // The two byte order marks of UTF-16.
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

    /// Reads and decodes the whole file, for the formats that are parsed as text.
    pub(crate) fn whole(file: Decompressed<'a>, budget: &Budget) -> Result<Source> {
        Lines::undecoded(file, budget)?.decoded()
    }

    fn decoded(self) -> Result<Source> {
        let (mut lines, mut bytes) = (Lines { ends_at_return: false, ..self }, Vec::new());
        while lines.advance()? {
            bytes.extend_from_slice(&lines.line.bytes);
        }
        Ok(Source::from_bytes(&*lines.line.file, &bytes))
    }

    /// Starts reading the bytes as they are, unless they are an archive that cannot be read.
    fn undecoded(file: Decompressed<'a>, budget: &Budget) -> Result<Lines<'a>> {
        let Decompressed { name, compressor, bytes: mut input } = file;
        let line = Line { file: name.into(), number: 0, bytes: Vec::new() };
        if let Some((what, hint)) = unsupported_format(
            input.fill_buf().map_err(|error| line.unreadable(error, compressor))?,
        ) {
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

    /// Stops a lone CR from ending a line if most of the first lines end with LF, so that a comment
    /// may contain one.
    pub(crate) fn tolerate_stray_returns(&mut self) {
        let start = self.input.fill_buf().unwrap_or_default();
        let count = |end: &[u8]| memchr::memmem::find_iter(start, end).count();
        self.ends_at_return = count(b"\r") - count(b"\r\n") >= count(b"\n");
    }

    /// Applies the size limit to each line alone, for a file that is not kept in memory.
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
        // Any line may start with a byte order mark, if files were joined.
        if self.line.bytes.starts_with("\u{feff}".as_bytes()) {
            self.line.bytes.drain(..3);
        }
        Ok(true)
    }

    /// Reads to the end of the file, since damage to a compressed file may show only there.
    pub(crate) fn skip_rest(&mut self) -> Result<()> {
        while self.advance()? {}
        Ok(())
    }

    /// Appends the next buffered bytes to the current line. Returns whether the line continues.
    fn read_more(&mut self) -> Result<bool> {
        let ahead =
            self.input.fill_buf().map_err(|error| self.line.unreadable(error, self.compressor))?;
        if std::mem::take(&mut self.after_return) && ahead.starts_with(b"\n") {
            self.input.consume(1);
            return Ok(true);
        }
        let other_ending = if self.ends_at_return { b'\r' } else { b'\n' };
        let end = memchr::memchr2(b'\n', other_ending, ahead);
        let (read, before) = (end.map_or(ahead.len(), |end| end + 1), self.bytes_read);
        self.after_return = end.is_some_and(|end| ahead[end] == b'\r');
        self.line.bytes.extend_from_slice(&ahead[..read]);
        self.input.consume(read);
        self.bytes_read += read as u64;
        if self.bytes_read / POLL_BYTES > before / POLL_BYTES {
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
