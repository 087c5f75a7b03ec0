//! Splits text into rows of fields, for CSV files and whitespace-separated lists. Quoting follows
//! RFC 4180.
//!
//! The crate `csv` is not used because it never fails: after an unclosed quote it takes the rest of
//! the file as one field. It also cannot split at runs of whitespace, has no comments at the end of
//! a row, and gives no position for a field, which every error message needs.

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;

use super::Span;
use super::words::is_space;
use crate::error::Diagnostic;

/// What separates the fields of a row: any run of whitespace, or one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Blanks,
    Char(char),
}

/// The candidate separators, in the order in which they are tried.
const DELIMITERS: [char; 3] = ['\t', ';', ','];

impl Separator {
    /// Detects the separator. It is the first candidate that occurs, outside quotes, in every row
    /// that has any candidate. Failing that it is `,`, or `|` if the text has that and no
    /// candidate. A text that is not known to be CSV must also look like CSV, or else it is split
    /// at whitespace.
    pub(crate) fn of(text: &str, is_csv: bool) -> Separator {
        let (mut in_all, mut in_any, mut looks_like_csv) = ([true; DELIMITERS.len()], false, false);
        for row in unquoted(text) {
            // In CSV, a tab at either end of a row may separate an empty field.
            let row = row.trim_matches(|c| is_space(c) && !(is_csv && c == '\t'));

            if let Some(delimiter) = row.find(DELIMITERS) {
                in_any = true;
                in_all =
                    std::array::from_fn(|index| in_all[index] && row.contains(DELIMITERS[index]));
                // In `a b 2,5` and `a b {x: 1, y: 2}` the comma belongs to a third column.
                looks_like_csv |= words(&row[..delimiter])
                    .nth(2)
                    .is_none_or(|third| third.starts_with(char::is_alphabetic));
            } else if !is_csv && words(row).count() > 1 {
                return Separator::Blanks;
            }
        }
        let delimiter =
            in_all.iter().position(|&in_all| in_all && in_any).map(|index| DELIMITERS[index]);
        let last_resort = if !in_any && text.contains('|') { '|' } else { ',' };
        if is_csv || looks_like_csv {
            Separator::Char(delimiter.unwrap_or(last_resort))
        } else {
            Separator::Blanks
        }
    }

    fn is(self, c: char) -> bool {
        match self {
            Separator::Blanks => is_space(c),
            Separator::Char(delimiter) => c == delimiter,
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

/// The rows without their comments, and with each quoted name replaced by one letter.
fn unquoted(text: &str) -> impl Iterator<Item = String> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let mut row = String::new();
        rest.chars().next()?;
        while let Some(c) = rest.chars().next().filter(|&c| c != '\n') {
            let starts_name =
                row.chars().last().is_none_or(|last| is_space(last) || DELIMITERS.contains(&last));
            let length = match c {
                '#' if starts_name && (row.trim().is_empty() || is_comment(rest)) => {
                    rest.find('\n').unwrap_or(rest.len())
                }
                _ => {
                    let quoted = starts_name.then(|| quoted_length(rest)).flatten();
                    row.push(if quoted.is_some() { 'q' } else { c });
                    quoted.unwrap_or(c.len_utf8())
                }
            };
            rest = &rest[length..];
        }
        rest = rest.strip_prefix('\n').unwrap_or(rest);
        Some(row)
    })
}

/// Whether a `#` within a row starts a comment. It must be followed by whitespace or the end of the
/// text, so `Room #1` is a name.
fn is_comment(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| rest.chars().next().is_none_or(is_space))
}

/// The quotes that can open a name.
const OPENING: [char; 3] = ['"', '“', '„'];

/// The length, with its quotes, of the quoted name that `text` starts with.
fn quoted_length(text: &str) -> Option<usize> {
    // Between plain quotes, a doubled quote stands for one, and does not close the name.
    if let Some(mut rest) = text.strip_prefix('"') {
        loop {
            rest = rest.split_once('"')?.1;
            let Some(after) = rest.strip_prefix('"') else { return Some(text.len() - rest.len()) };
            rest = after;
        }
    }
    let (_, rest) = text.strip_prefix(OPENING)?.split_once(['”', '“'])?;
    Some(text.len() - rest.len())
}

/// A field without its quotes, and its byte range in the source.
pub(crate) struct Field<'a> {
    pub text: Cow<'a, str>,
    pub range: Range<usize>,
    pub is_quoted: bool,
}

/// What starts a comment at some place in a row.
#[derive(Clone, Copy)]
enum Comment {
    AnyHash,
    HashAndSpace,
}

/// An iterator over the rows of a span. It ends after the first error.
pub(crate) struct Rows<'a> {
    span: &'a Span,
    rest: &'a str,
    separator: Separator,
    has_comments: bool,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(span: &'a Span, separator: Separator) -> Rows<'a> {
        Rows { span, rest: span.text(), separator, has_comments: true }
    }

    /// The byte offset of `rest` in the source.
    fn at(&self) -> usize {
        self.span.range.end - self.rest.len()
    }

    /// Skips whitespace and a comment, within the current line.
    fn skip(&mut self, comment: Comment) {
        let separator = self.separator;
        self.rest = self
            .rest
            .trim_start_matches(|c| is_space(c) && c != '\n' && separator != Separator::Char(c));
        let starts_comment = match comment {
            Comment::AnyHash => self.rest.starts_with('#'),
            Comment::HashAndSpace => is_comment(self.rest),
        };
        if self.has_comments && starts_comment {
            self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
        }
    }

    /// Whether the rest of this line has the separator.
    fn has_separator(&self) -> bool {
        self.rest.chars().take_while(|&c| c != '\n').any(|c| self.separator.is(c))
    }

    fn ends_row(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('\n')
    }

    /// Reads one field. With `ignores_comments`, no comment can start within it. That is for the
    /// first of several fields, so that `Room # 2,hall` has two.
    fn field(&mut self, ignores_comments: bool) -> Result<Field<'a>, Diagnostic> {
        let (start, rest) = (self.at(), self.rest);
        let (length, text) = if rest.starts_with(OPENING) {
            let length =
                quoted_length(rest).ok_or_else(|| self.error("this quote is never closed"))?;
            let mut inner = rest[..length].chars();
            _ = (inner.next(), inner.next_back());
            (length, Cow::Owned(inner.as_str().replace("\"\"", "\"")))
        } else {
            let ends = |&(at, c): &(usize, char)| {
                c == '\n'
                    || self.separator.is(c)
                    || self.has_comments
                        && !ignores_comments
                        && is_space(c)
                        && is_comment(&rest[at + c.len_utf8()..])
            };
            let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
            (length, rest[..length].trim_end_matches(is_space).into())
        };
        self.rest = &rest[length..];
        Ok(Field { text, range: start..start + length, is_quoted: rest.starts_with(OPENING) })
    }

    fn row(&mut self) -> Result<Vec<Field<'a>>, Diagnostic> {
        let mut fields = Vec::new();
        self.skip(Comment::AnyHash);
        let after_field = match self.separator {
            Separator::Blanks => Comment::AnyHash,
            Separator::Char(_) => Comment::HashAndSpace,
        };
        let mut goes_on = !self.ends_row();
        while goes_on {
            fields.push(self.field(fields.is_empty() && self.has_separator())?);
            let end = self.at();
            self.skip(after_field);
            goes_on = !self.ends_row();
            match self.separator {
                _ if !goes_on => {}
                Separator::Blanks if self.at() > end => {}
                Separator::Char(delimiter) if self.rest.starts_with(delimiter) => {
                    self.rest = &self.rest[delimiter.len_utf8()..];
                    self.skip(Comment::HashAndSpace);
                }
                _ => return Err(self.error("this name goes on after its closing quote")),
            }
        }
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        Ok(fields)
    }

    /// An error at the next character. It also ends the iteration.
    fn error(&mut self, message: &str) -> Diagnostic {
        let length = self.rest.chars().next().map_or(0, char::len_utf8);
        let span = self.span.source.span(self.at()..self.at() + length);
        self.rest = "";
        span.error(message, "put the whole name in quotes, and double each quote within it")
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Vec<Field<'a>>, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rest.is_empty()).then(|| self.row())
    }
}

/// A name without its quotes, and its location.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

impl Span {
    /// Splits a comma-separated list of names.
    pub(crate) fn names(&self) -> Result<Vec<Name>, Diagnostic> {
        let rows = Rows { has_comments: false, ..Rows::new(self, Separator::Char(',')) };
        let name =
            |field: Field| Name { text: field.text.into(), span: self.source.span(field.range) };
        rows.flatten_ok().map_ok(name).collect()
    }
}
