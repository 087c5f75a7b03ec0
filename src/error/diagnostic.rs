//! A [`Diagnostic`] describes an error in the input by its location, its cause and a hint.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::{Serialize, Serializer};

use crate::util::text::Escaped;

/// How many characters of a long line are shown before, within and after the highlighted range.
const CONTEXT: usize = 60;

/// What is wrong with the input, where, and what to do about it.
///
/// It prints as rustc's errors do; `{:#}` adds a terminal's colours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    message: String,
    hint: Option<String>,
    location: Option<Box<Location>>,
    is_warning: bool,
    /// See [`into_clash`](Self::into_clash).
    is_clash: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Location {
    file: String,
    excerpt: Option<Excerpt>,
}

/// The source line that a diagnostic quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    line: usize,
    column: usize,
    /// The line as it is shown: escaped, and shortened around the highlighted range.
    text: String,
    /// The bytes of `text` to highlight.
    highlight: Range<usize>,
}

impl Diagnostic {
    /// An error with no location.
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: message.into(),
            hint: None,
            location: None,
            is_warning: false,
            is_clash: false,
        }
    }

    /// Adds advice on how to fix the error.
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    /// Turns the error into a warning, after which the run continues.
    pub(crate) fn into_warning(self) -> Diagnostic {
        Diagnostic { is_warning: true, ..self }
    }

    /// Marks the error as caused by facts that are inconsistent. Unlike an error in a file's text,
    /// this may happen in one game of a series and not in the next, so a caller may want to
    /// continue.
    pub(crate) fn into_clash(self) -> Diagnostic {
        Diagnostic { is_clash: true, ..self }
    }

    pub(crate) fn is_clash(&self) -> bool {
        self.is_clash
    }

    /// Attributes the error to a file as a whole.
    pub(crate) fn in_file(self, file: impl Into<String>) -> Diagnostic {
        Diagnostic {
            location: Some(Box::new(Location { file: file.into(), excerpt: None })),
            ..self
        }
    }

    /// Attributes the error to the bytes `highlight` of `text`, which is line number `line` of
    /// `file`.
    pub(crate) fn at(
        self,
        file: &str,
        line: usize,
        text: &str,
        highlight: Range<usize>,
    ) -> Diagnostic {
        let excerpt = Some(Excerpt::new(line, text, highlight));
        Diagnostic { location: Some(Box::new(Location { file: file.into(), excerpt })), ..self }
    }

    /// The location and the message on one line.
    #[cfg(feature = "cli")]
    pub(crate) fn sentence(&self) -> String {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => format!("{file}:{line}: {}", self.message),
            (Some(file), None) => format!("{file}: {}", self.message),
            (None, _) => self.message.clone(),
        }
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Advice on how to fix the error.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The name of the source that has the error.
    pub fn file(&self) -> Option<&str> {
        self.location.as_ref().map(|location| location.file.as_str())
    }

    /// The line of the error, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.excerpt().map(|excerpt| excerpt.line)
    }

    /// The column of the error, counted in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.excerpt().map(|excerpt| excerpt.column)
    }

    fn excerpt(&self) -> Option<&Excerpt> {
        self.location.as_ref()?.excerpt.as_ref()
    }
}

/// An error with a hint but no location, such as for options that cannot be combined.
pub(crate) fn misuse(message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::new(message).with_hint(hint)
}

impl Excerpt {
    fn new(line: usize, text: &str, highlight: Range<usize>) -> Excerpt {
        let (before, after) = (&text[..highlight.start], &text[highlight.end..]);
        let column = before.chars().count() + 1;
        let shown = |text: &str| Escaped(&text.replace('\t', " ")).to_string();
        let truncated = |text: &str| match text.char_indices().nth(CONTEXT) {
            Some((cut, _)) => shown(&text[..cut]) + "…",
            None => shown(text),
        };
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) if cut > 0 => format!("…{}", shown(&before[cut..])),
            _ => shown(before),
        };
        let highlighted = truncated(&text[highlight]);
        let highlight = before.len()..before.len() + highlighted.len();
        Excerpt { line, column, text: before + &highlighted + &truncated(after), highlight }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let file = self.file().map(|file| Escaped(file).to_string());
        if let Some(Excerpt { line, text, highlight, .. }) = self.excerpt() {
            let snippet = Snippet::source(text).path(file.as_deref()).line_start(*line);
            group =
                group.element(snippet.annotation(AnnotationKind::Primary.span(highlight.clone())));
        } else if let Some(file) = &file {
            group = group.element(Origin::path(file));
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.with_name("hint").message(hint));
        }
        let renderer = if f.alternate() { Renderer::styled() } else { Renderer::plain() };
        // The excerpt is already short, so a huge width keeps the renderer from cutting it.
        let rendered = renderer.term_width(usize::MAX / 4).render(&[group]);
        let Some(Excerpt { line, column, text, highlight }) = self.excerpt() else {
            return f.write_str(&rendered);
        };
        // The renderer counts columns in the excerpt, which may have been shortened or escaped, so
        // its column number is replaced by the real one.
        let counted = text[..highlight.start].chars().count() + 1;
        let [counted, real] = [counted, *column].map(|column| format!(":{line}:{column}\n"));
        f.write_str(&rendered.replacen(&counted, &real, 1))
    }
}

impl std::error::Error for Diagnostic {}

/// A diagnostic in JSON.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Diagnostic"))]
pub(crate) struct Fields {
    message: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    hint: Option<String>,
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (message, hint, file) =
            (self.message.clone(), self.hint.clone(), self.file().map(String::from));
        Fields { message, file, line: self.line(), column: self.column(), hint }
            .serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use crate::source::Source;

    #[test]
    fn a_long_line_is_cut_but_keeps_its_column() {
        let text = format!("first\n{}\x1bbad{}", "é".repeat(500), "z".repeat(500));
        let error = Source::new("file", text).span(1007..1010).error("cause", "cure");
        assert_eq!((error.line(), error.column()), (Some(2), Some(502)));
        let shown = error.to_string();
        assert!(shown.contains("file:2:502") && shown.contains(r"é\u{1b}badz"), "{shown}");
        assert!(shown.lines().all(|line| line.chars().count() < 150), "{shown}");
    }
}
