//! Splits text into lines and words, for the formats that have one statement a line. Each word
//! keeps its span, and `#` starts a comment.
//!
//! Commas and semicolons count as whitespace. `:` and `=` are words of their own, with or without
//! whitespace around them. A format whose names can have several words may let those count as one.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::Arc;

use itertools::Itertools;

use super::{Source, Span, folded};
use crate::error::Diagnostic;
use crate::util::text::quoted;

/// Whether a character is whitespace. This includes zero-width spaces, direction marks, stray BOMs
/// and DOS's end-of-file mark, which turn up in pasted and concatenated files.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{1a}')
}

/// Whether a character separates words: whitespace, a comma or a semicolon.
pub(crate) fn is_blank(c: char) -> bool {
    is_space(c) || matches!(c, ',' | ';' | '，' | '；' | '、')
}

fn is_punctuation(c: char) -> bool {
    matches!(c, ':' | '=' | '：' | '＝')
}

impl Source {
    /// The lines that have words.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line> + use<> {
        let (source, mut next) = (self.clone(), 0);
        let mut numbers = self.0.first_line..;
        let lines = std::iter::from_fn(move || {
            let line = source.text().get(next..)?.split('\n').next()?;
            let words = line.split(['#', '＃']).next()?.trim_end_matches(is_blank);
            let start = next;
            next += line.len() + 1;
            let first = start + words.len() - words.trim_start_matches(is_blank).len();
            Some(Line {
                whole: source.span(first..start + words.len()),
                at: first,
                phrases: Phrases::None,
                number: numbers.next()?,
            })
        });
        lines.filter(|line| !line.whole.range.is_empty())
    }
}

/// A word, as a span of its source.
#[derive(Clone, Debug)]
pub(crate) struct Word(Span);

impl Deref for Word {
    type Target = Span;

    fn deref(&self) -> &Span {
        &self.0
    }
}

impl Word {
    /// The word in the form in which keywords are compared.
    pub(crate) fn key(&self) -> Cow<'_, str> {
        folded(self.text())
    }

    /// The error "expected `what`, found this word".
    pub(crate) fn is_not(&self, what: &str, hint: impl Into<String>) -> Diagnostic {
        let message = format!("expected {what}, found {}", quoted(self.text()));
        if self.text().contains('\0') {
            return self.error(message, "this is binary, or UTF-16 with no BOM: save it as UTF-8");
        }
        self.error(message, hint)
    }
}

/// One line, as a cursor over its words.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    whole: Span,
    /// The byte offset in the source up to which the line has been read.
    at: usize,
    phrases: Phrases,
    pub number: usize,
}

/// Which runs of words, with only whitespace between them, count as one word.
#[derive(Clone, Debug)]
enum Phrases {
    None,
    All,
    /// The longest that is among these, each of which is a list of folded words.
    Known(Arc<[Vec<String>]>),
}

impl Line {
    /// The line without its comment.
    pub(crate) fn span(&self) -> &Span {
        &self.whole
    }

    /// The span from the beginning of `start` to the end of the last word read.
    pub(crate) fn since(&self, start: &Span) -> Span {
        self.whole.source.span(start.range.start..self.at)
    }

    /// If the line has a comma, it is read from here on as a list of names with commas between them.
    pub(crate) fn split_at_commas(&mut self) {
        if self.whole.text().contains(|c| is_blank(c) && !is_space(c)) {
            self.phrases = Phrases::All;
        }
    }

    /// The same line, in which each of `names` that has several words counts as one word.
    pub(crate) fn knowing<'a>(self, names: impl IntoIterator<Item = &'a str>) -> Line {
        let long = names.into_iter().filter(|name| name.contains(' '));
        let phrases = long.map(|name| name.split(' ').map(|it| folded(it).into()).collect());
        Line { phrases: Phrases::Known(phrases.collect()), ..self }
    }

    fn word_from(&self, at: usize) -> Option<Word> {
        let end = self.whole.range.end;
        let rest = self.whole.source.text()[at..end].trim_start_matches(is_blank);
        let length = match rest.chars().next()? {
            mark if is_punctuation(mark) => mark.len_utf8(),
            _ => rest.find(|c| is_blank(c) || is_punctuation(c)).unwrap_or(rest.len()),
        };
        let start = end - rest.len();
        Some(Word(self.whole.source.span(start..start + length)))
    }

    pub(crate) fn peek(&self) -> Option<Word> {
        let (first, source) = (self.word_from(self.at)?, &self.whole.source);
        let run = || {
            std::iter::successors(Some(first.clone()), |word| {
                let next = self.word_from(word.range.end)?;
                let both = &source.text()[word.range.start..next.range.end];
                (!both.contains(|c| is_punctuation(c) || is_blank(c) && !is_space(c)))
                    .then_some(next)
            })
        };
        let last = match &self.phrases {
            Phrases::None => None,
            // In `Cat=4 Dan=4`, the number is no part of the next name.
            Phrases::All if source.text()[..first.range.start].trim_end().ends_with('=') => None,
            Phrases::All => run().last(),
            Phrases::Known(phrases) => {
                let fits = |it: &&Vec<String>| {
                    run().take(it.len()).map(|word| word.key().into_owned()).collect_vec() == **it
                };
                phrases
                    .iter()
                    .filter(fits)
                    .map(Vec::len)
                    .max()
                    .and_then(|count| run().nth(count - 1))
            }
        };
        Some(
            last.map_or(first.clone(), |last| Word(source.span(first.range.start..last.range.end))),
        )
    }

    pub(crate) fn next_if(&mut self, wanted: impl FnOnce(&Word) -> bool) -> Option<Word> {
        self.peek().filter(wanted).inspect(|word| self.at = word.range.end)
    }

    /// Takes the next word if it is `keyword`.
    pub(crate) fn eat(&mut self, keyword: &str) -> bool {
        self.next_if(|word| word.key() == keyword).is_some()
    }

    /// The next word, which must be there.
    pub(crate) fn expect(&mut self, what: &str, hint: &str) -> Result<Word, Diagnostic> {
        self.next().ok_or_else(|| {
            let end = self.whole.source.span(self.at..self.at);
            end.error(format!("expected {what}, but the line ends here"), hint)
        })
    }

    /// Fails if any word is left in the line.
    pub(crate) fn finish(&mut self, hint: &str) -> Result<(), Diagnostic> {
        self.next().map_or(Ok(()), |word| Err(word.is_not("the end of the line", hint)))
    }
}

impl Iterator for Line {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        self.next_if(|_| true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_split_into_words_and_punctuation() {
        let source = Source::new("file", "# title\n\n Ann：LOOK\t７ = g,\u{a0}2=? # why\nend");
        let lines = source
            .lines()
            .map(|line| (line.span().line(), line.map(|word| word.key().into_owned()).join("|")));
        assert_eq!(lines.collect_vec(), [(3, "ann|:|look|7|=|g|2|=|?".into()), (4, "end".into())]);
    }
}
