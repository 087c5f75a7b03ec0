//! An error in the input: its place, its cause and a hint.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::util::text::Escaped;

/// How many characters of a long line are shown before the fault, of the fault, and after it.
const CONTEXT: usize = 60;

/// What is wrong with the input, where, and what to do about it.
///
/// It prints as rustc's errors do; `{:#}` adds a terminal's colours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    message: String,
    hint: Option<String>,
    place: Option<Box<Place>>,
    is_warning: bool,
    is_clash: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    file: String,
    excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    line: usize,
    column: usize,
    /// The line as it is shown: escaped, and cut around the fault.
    text: String,
    fault: Range<usize>,
}

impl Diagnostic {
    /// An error with no place.
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            message: message.into(),
            hint: None,
            place: None,
            is_warning: false,
            is_clash: false,
        }
    }

    /// Says what to do about it.
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    /// The same, but the run goes on.
    pub(crate) fn into_warning(self) -> Diagnostic {
        Diagnostic { is_warning: true, ..self }
    }

    /// The same, for facts that have no model. Unlike a fault in a file's text, that may be so in
    /// one game of a series and not in the next.
    pub(crate) fn into_clash(self) -> Diagnostic {
        Diagnostic { is_clash: true, ..self }
    }

    pub(crate) fn is_clash(&self) -> bool {
        self.is_clash
    }

    /// Blames a file as a whole.
    pub(crate) fn in_file(self, file: impl Into<String>) -> Diagnostic {
        Diagnostic { place: Some(Box::new(Place { file: file.into(), excerpt: None })), ..self }
    }

    /// Blames the bytes `fault` of `text`, which is line number `line` of `file`.
    pub(crate) fn at(self, file: &str, line: usize, text: &str, fault: Range<usize>) -> Diagnostic {
        let excerpt = Some(Excerpt::new(line, text, fault));
        Diagnostic { place: Some(Box::new(Place { file: file.into(), excerpt })), ..self }
    }

    /// The place and the cause, in one line.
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

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The name of the source at fault.
    pub fn file(&self) -> Option<&str> {
        self.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.excerpt().map(|excerpt| excerpt.line)
    }

    /// The column at fault, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.excerpt().map(|excerpt| excerpt.column)
    }

    fn excerpt(&self) -> Option<&Excerpt> {
        self.place.as_ref()?.excerpt.as_ref()
    }
}

/// An error with no place in a file, such as options that do not go together.
pub(crate) fn misuse(message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::new(message).with_hint(hint)
}

impl Excerpt {
    fn new(line: usize, text: &str, fault: Range<usize>) -> Excerpt {
        let (before, after) = (&text[..fault.start], &text[fault.end..]);
        let column = before.chars().count() + 1;
        let shown = |text: &str| Escaped(&text.replace('\t', " ")).to_string();
        let head = |text: &str| match text.char_indices().nth(CONTEXT) {
            Some((cut, _)) => shown(&text[..cut]) + "…",
            None => shown(text),
        };
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) if cut > 0 => format!("…{}", shown(&before[cut..])),
            _ => shown(before),
        };
        let culprit = head(&text[fault]);
        let fault = before.len()..before.len() + culprit.len();
        Excerpt { line, column, text: before + &culprit + &head(after), fault }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let file = self.file().map(|file| Escaped(file).to_string());
        if let Some(Excerpt { line, text, fault, .. }) = self.excerpt() {
            let snippet = Snippet::source(text).path(file.as_deref()).line_start(*line);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(fault.clone())));
        } else if let Some(file) = &file {
            group = group.element(Origin::path(file));
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.with_name("hint").message(hint));
        }
        let renderer = if f.alternate() { Renderer::styled() } else { Renderer::plain() };
        let rendered = renderer.term_width(usize::MAX / 4).render(&[group]);
        let Some(Excerpt { line, column, text, fault }) = self.excerpt() else {
            return f.write_str(&rendered);
        };
        // The renderer counts columns in the excerpt, which may have been cut or escaped.
        let counted = text[..fault.start].chars().count() + 1;
        let [counted, real] = [counted, *column].map(|column| format!(":{line}:{column}\n"));
        f.write_str(&rendered.replacen(&counted, &real, 1))
    }
}

impl std::error::Error for Diagnostic {}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Diagnostic", 5)?;
        object.serialize_field("message", self.message())?;
        object.serialize_field("file", &self.file())?;
        object.serialize_field("line", &self.line())?;
        object.serialize_field("column", &self.column())?;
        object.serialize_field("hint", &self.hint())?;
        object.end()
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
