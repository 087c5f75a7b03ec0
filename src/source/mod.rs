//! Input text with positions, so that an error can point at its cause, and the parts that all
//! parsers share.
//!
//! A [`Source`] is a decoded text held in memory, and a `Span` is a byte range of one. An [`Input`]
//! is a stream of bytes, for files that may be large or compressed.

mod builtin;
pub(crate) mod byte_line;
pub(crate) mod bytes;
mod cursor;
mod host;
mod input;
mod names;
mod rows;
mod words;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, de};

pub(crate) use builtin::builtin_files;
#[cfg(feature = "web")]
pub(crate) use builtin::builtin_names;
pub(crate) use cursor::{Cursor, Grammar, Lexed, MAX_DEPTH, Token, tokens, with_stack_room};
pub use host::Host;
pub(crate) use host::Sandboxed;
pub(crate) use input::Decompressed;
pub use input::Input;
pub(crate) use input::extension;
pub(crate) use names::{Names, folded, nearest};
pub(crate) use rows::{Field, Name, Rows, Separator};
pub(crate) use words::{Line, Word, is_blank, is_space};

use crate::error::{Diagnostic, Result, misuse};
use crate::util::text::{Escaped, quoted};

/// Deserialises an option with the parser of its command-line flag. A JSON number is parsed from
/// its digits.
pub(crate) fn deserialize_word<'de, T: FromStr<Err = Diagnostic>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    let value = serde_json::Value::deserialize(deserializer)?;
    let parsed = value.as_str().map_or_else(|| value.to_string().parse(), T::from_str);
    parsed.map_err(|error| de::Error::custom(error.message()))
}

/// The result of a parser that can fail only on invalid text, and never on a limit.
pub(crate) type Parsed<T> = Result<T, Diagnostic>;

/// The character that replaces a byte that could not be decoded.
const UNDECODED: char = char::REPLACEMENT_CHARACTER;

/// The marks that start a comment in the formats that have one statement a line.
pub(crate) const COMMENTS: &[&str] = &["#", "＃"];

pub(crate) fn not_utf8() -> Diagnostic {
    misuse(
        "this file is not UTF-8",
        "save the file as UTF-8, or convert it: `iconv -f WINDOWS-1252 -t UTF-8 OLD > NEW`",
    )
}

/// A named text. Cloning it is cheap.
#[derive(Clone)]
pub struct Source(Arc<Text>);

struct Text {
    name: String,
    /// Lines end with LF alone.
    text: String,
    /// The number that errors give to the first line.
    first_line: usize,
}

impl Source {
    /// A text that errors will call `name`. Its lines may end with LF, CRLF or CR.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::starting_at(1, name.into(), text.into())
    }

    /// A part of a longer text that starts at line `first_line`, such as one line typed at a
    /// prompt.
    pub(crate) fn starting_at(first_line: usize, name: String, mut text: String) -> Source {
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        Source(Arc::new(Text { name, text, first_line }))
    }

    /// A source with the same name and first line number, but another text.
    pub(crate) fn reworded(&self, text: String) -> Source {
        Source::starting_at(self.0.first_line, self.0.name.clone(), text)
    }

    /// A copy with each span replaced by its new text. The spans must be in order.
    #[cfg(feature = "web")]
    pub(crate) fn edited<'a>(&self, edits: impl Iterator<Item = (&'a Span, String)>) -> Source {
        let (mut text, mut done) = (String::new(), 0);
        for (span, new) in edits {
            text.extend([&self.text()[done..span.range.start], &new]);
            done = span.range.end;
        }
        self.reworded(text + &self.text()[done..])
    }

    /// Decodes a file as its byte order mark says, and with none as UTF-8. A byte that is not UTF-8
    /// becomes U+FFFD, which the readers tolerate only in text that they ignore, such as a comment.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Source {
        Source::new(name, encoding_rs::UTF_8.decode(bytes).0)
    }

    /// Fails on a byte that could not be decoded, unless one of the comment markers `comments`
    /// precedes it in its line. A marker that begins with `\n` counts only at the start of a line.
    pub(crate) fn check_decoded(&self, comments: &[&str]) -> Parsed<()> {
        let (text, mut start) = (self.text(), 0);
        while let Some(offset) = text[start..].find(UNDECODED) {
            let at = start + offset;
            let before = format!("\n{}", text[..at].rsplit('\n').next().unwrap_or_default());
            if !comments.iter().any(|mark| before.contains(mark)) {
                return Err(self.span(at..at + UNDECODED.len_utf8()).blame(not_utf8()));
            }
            start = text[at..].find('\n').map_or(text.len(), |length| at + length);
        }
        Ok(())
    }

    /// One of the examples that are compiled in, such as `paper-4-3.yokai`.
    pub fn builtin(name: &str) -> Result<Source> {
        let Some((_, bytes)) = builtin_files().find(|&(known, _)| known == name) else {
            let hint = nearest(name, builtin_files().map(|(name, _)| name));
            let hint = hint.unwrap_or_else(|| "`kenning examples` lists them".into());
            let message = format!("no built-in file is called {}", quoted(name));
            return Err(Diagnostic::new(message).with_hint(hint).into());
        };
        Ok(Source::from_bytes(format!("kenning:{name}"), bytes))
    }

    /// What errors call this text.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn span(&self, range: Range<usize>) -> Span {
        Span { source: self.clone(), range }
    }

    pub(crate) fn whole(&self) -> Span {
        self.span(0..self.text().len())
    }

    /// The lines that are neither blank nor `#` comments.
    pub(crate) fn filled_lines(&self) -> impl Iterator<Item = Span> {
        let lines = self.text().split('\n').scan(0, |start, line| {
            let span = self.span(*start..*start + line.len());
            *start += line.len() + 1;
            Some(span)
        });
        lines.filter(|line| {
            line.text().chars().find(|&c| !is_space(c)).is_some_and(|first| first != '#')
        })
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A byte range of a source.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    source: Source,
    range: Range<usize>,
}

impl Span {
    pub(crate) fn text(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    /// The number of the line on which the span starts.
    pub(crate) fn line(&self) -> usize {
        self.source.0.first_line + self.source.text()[..self.range.start].matches('\n').count()
    }

    /// The span from the end of this one to the end of the source.
    pub(crate) fn rest(&self) -> Span {
        self.source.span(self.range.end..self.source.text().len())
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The span of its first `characters` characters.
    pub(crate) fn first(&self, characters: usize) -> Span {
        let length: usize = self.text().chars().take(characters).map(char::len_utf8).sum();
        self.source.span(self.range.start..self.range.start + length)
    }

    /// The span from its start to the byte offset `end` of its source.
    pub(crate) fn up_to(&self, end: usize) -> Span {
        self.source.span(self.range.start..end)
    }

    /// The first occurrence of `text` within the span.
    pub(crate) fn find(&self, text: &str) -> Option<Span> {
        let start = self.range.start + self.text().find(text)?;
        Some(self.source.span(start..start + text.len()))
    }

    /// Its location, as `file:line`.
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", Escaped(self.source.name()), self.line())
    }

    /// An error that points here.
    pub(crate) fn error(&self, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        self.blame(Diagnostic::new(message).with_hint(hint))
    }

    /// Attaches this span to a diagnostic, as its location.
    pub(crate) fn blame(&self, diagnostic: Diagnostic) -> Diagnostic {
        let text = self.source.text();
        let start = text[..self.range.start].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].split('\n').next().unwrap_or_default();
        let range = self.range.start - start..(self.range.end - start).min(line.len());
        // If the span has an undecoded byte, the real cause is the file's encoding, whatever the
        // parser reported.
        let is_undecoded = line.get(range.clone()).is_some_and(|text| text.contains(UNDECODED));
        let diagnostic = if is_undecoded { not_utf8() } else { diagnostic };
        diagnostic.at(self.source.name(), self.line(), line, range)
    }
}
