//! `kenning examples` lists the built-in files, or prints one of them.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::console::Console;
use super::status::Status;
use crate::command::{Report, Text};
use crate::error::Result;
use crate::source::{Source, builtin_files};

pub(super) fn run(name: Option<&str>, console: &Console) -> Result<Status> {
    if let Some(name) = name {
        return console
            .report(&Text::new(Source::builtin(name.trim_start_matches("kenning:"))?.text()));
    }
    let examples = builtin_files().map(|(name, bytes)| Example { name, about: about(bytes) });
    console.report(&Listing { examples: examples.collect() })
}

/// The comment on a file's first line, which says what the file shows. The line's first word is the
/// comment marker, and is dropped.
pub(super) fn about(file: &[u8]) -> &str {
    let first = str::from_utf8(file).unwrap_or_default().lines().next().unwrap_or_default();
    first.split_once(' ').map_or("", |(_, comment)| comment)
}

#[derive(Serialize)]
struct Listing {
    examples: Vec<Example>,
}

#[derive(Serialize)]
struct Example {
    name: &'static str,
    about: &'static str,
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.examples.iter().map(|example| example.name.len()).max().unwrap_or(0);
        let lines =
            self.examples.iter().map(|Example { name, about }| format!("{name:width$}  {about}"));
        write!(f, "{}", lines.format("\n"))
    }
}

impl Report for Listing {}
