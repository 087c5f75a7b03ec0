//! What crosses between Rust and the Python package: inputs one way, and answers and errors the other.

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::mpsc::{self, Receiver};

use pyo3::prelude::*;

use crate::cli::embedded::{Embedding, Event, Inputs, Rendered};
use crate::error::{Diagnostic, Error, Result};
use crate::graph::Graph;

pyo3::import_exception!(kenning._errors, InputError);
pyo3::import_exception!(kenning._errors, LimitReached);

/// How many events a command may be ahead of its reader.
const AHEAD: usize = 256;

/// A report as its JSON, its text and its HTML.
pub(super) type Forms = (String, String, Option<String>);

/// A graph as its vertices, its edges and whether they are directed.
type Edges = (Vec<String>, Vec<(String, String)>, bool);

/// The arguments of a call, as `kenning._arguments.Arguments` has them.
#[derive(FromPyObject)]
pub(super) struct Arguments {
    pub words: Vec<OsString>,
    texts: HashMap<String, Vec<u8>>,
    graphs: HashMap<String, Vec<Edges>>,
}

impl Arguments {
    pub(super) fn embedded(self) -> Result<(Vec<OsString>, Embedding, Receiver<Event>)> {
        let graph = |(vertices, edges, is_directed): &Edges| {
            let edges = edges.iter().map(|(from, to)| (from.as_str(), to.as_str()));
            Graph::new(vertices.iter().map(String::as_str), edges, *is_directed)
        };
        let texts = self.texts.into_iter().map(|(name, text)| (name.into(), text)).collect();
        let mut inputs = Inputs { texts, ..Inputs::default() };
        for (name, graphs) in self.graphs {
            inputs.graphs.insert(name.into(), graphs.iter().map(graph).collect::<Result<_>>()?);
        }
        let (events, received) = mpsc::sync_channel(AHEAD);
        Ok((self.words, Embedding { inputs, events }, received))
    }
}

pub(super) fn forms(Rendered { json, text, html }: Rendered) -> Forms {
    (json, text, html)
}

pub(super) fn input_error(it: &Diagnostic) -> PyErr {
    let owned = |text: Option<&str>| text.map(String::from);
    let (text, message) = (it.to_string(), it.message().to_owned());
    InputError::new_err((text, message, owned(it.file()), it.line(), it.column(), owned(it.hint())))
}

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        match error {
            Error::Input(diagnostic) => input_error(&diagnostic),
            Error::Limit(limit) => LimitReached::new_err(limit.to_string()),
            Error::Solver(message) => pyo3::exceptions::PyRuntimeError::new_err(message),
            Error::Io(error) => error.into(),
        }
    }
}

/// Passes a warning to Python's module `warnings`.
pub(super) fn warn(py: Python, warning: &Diagnostic) -> PyResult<()> {
    py.import("kenning._errors")?.call_method1("warn", (warning.sentence(),)).map(drop)
}
