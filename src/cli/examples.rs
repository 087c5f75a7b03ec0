//! `kenning examples`: the built-in files.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::console::{Console, Status};
use crate::error::Result;
use crate::report::{Report, Text};
use crate::source::{BUILTIN, Source};

pub(super) fn run(name: Option<&str>, console: &Console) -> Result<Status> {
    if let Some(name) = name {
        return console
            .report(&Text::new(Source::builtin(name.trim_start_matches("kenning:"))?.text()));
    }
    let examples = BUILTIN.iter().map(|file| Example { name: file.name(), about: file.about() });
    console.report(&Listing { examples: examples.collect() })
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
