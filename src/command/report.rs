//! The [`Report`] trait, which the result of every command implements, and helpers for printing and
//! serialising reports.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use crate::error::Limit;

/// The result of a command. It gives JSON through [`Serialize`] and text through [`Display`].
///
/// The text has no final newline. The alternate form, `{:#}`, may add terminal colours.
pub trait Report: Serialize + Display {
    /// The limit that left this answer unknown or incomplete.
    fn limit(&self) -> Option<&Limit> {
        None
    }

    /// The report as a fragment of HTML, for a notebook, if it has a picture or a table.
    fn html(&self) -> Option<String> {
        None
    }
}

/// A report that consists of the text of one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Text {
    /// The file, with its final newline.
    pub text: String,
}

impl Text {
    pub(crate) fn new(text: impl Into<String>) -> Text {
        Text { text: text.into() }
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.strip_suffix('\n').unwrap_or(&self.text))
    }
}

impl Report for Text {}

/// If a limit cut a report short, writes a final line that says so.
pub(crate) fn write_incomplete(f: &mut fmt::Formatter<'_>, limit: Option<&Limit>) -> fmt::Result {
    limit.map_or(Ok(()), |limit| write!(f, "\nThis is incomplete: {limit}."))
}

/// Writes a count as a JSON string, since counts can outgrow what JSON numbers hold exactly.
pub(crate) fn as_string<S: Serializer>(count: &u64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(count)
}

/// Writes pairs as a JSON object, in their order.
pub(crate) fn as_map<S: Serializer>(
    pairs: &[(String, impl Serialize)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

/// Like [`as_map`], but writes `None` as `null`.
pub(crate) fn as_optional_map<S: Serializer>(
    pairs: &Option<Vec<(String, impl Serialize)>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match pairs {
        Some(pairs) => as_map(pairs, serializer),
        None => serializer.serialize_none(),
    }
}
