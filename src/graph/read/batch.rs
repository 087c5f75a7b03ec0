//! Splits a file of graphs into batches. The lines of a graph6 file stay unparsed in a batch, so
//! that threads can share the parsing and a caller with a faster, specialised decoder can use that.

use std::borrow::Cow;

use super::graph6;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::source::byte_line::Line;
use crate::source::bytes::Lines;

/// A batch is closed once it holds this many bytes.
const BYTES: usize = 1 << 14;

/// Consecutive graphs of one file.
pub(crate) struct Batch {
    name: String,
    contents: Contents,
}

enum Contents {
    /// One graph, already parsed.
    Whole(Graph),
    /// The bytes of all lines, and for each line its number in the file and its end offset.
    Lines(Vec<u8>, Vec<(usize, usize)>),
}

impl Batch {
    /// A batch of one graph. `name` is the command-line argument that gave it.
    pub(crate) fn of(name: &str, graph: Graph) -> Batch {
        Batch { name: name.into(), contents: Contents::Whole(graph) }
    }

    /// The batches of a file with one graph a line. If reading fails, the lines before the failure
    /// are yielded before the error.
    pub(super) fn of_lines(name: String, lines: Lines) -> impl Iterator<Item = Result<Batch>> {
        let mut lines = lines.passing();
        let (mut is_finished, mut failure) = (false, None::<Error>);
        std::iter::from_fn(move || {
            let (mut bytes, mut ends) = (Vec::new(), Vec::new());
            while !is_finished && bytes.len() < BYTES {
                match lines.advance() {
                    Ok(true) if graph6::bare(&lines.line.bytes).is_empty() => {}
                    Ok(true) => {
                        bytes.extend_from_slice(&lines.line.bytes);
                        ends.push((lines.line.number, bytes.len()));
                    }
                    last => (is_finished, failure) = (true, last.err()),
                }
            }
            if ends.is_empty() {
                failure.take().map(Err)
            } else {
                Some(Ok(Batch { name: name.clone(), contents: Contents::Lines(bytes, ends) }))
            }
        })
    }

    pub(crate) fn len(&self) -> usize {
        match &self.contents {
            Contents::Whole(_) => 1,
            Contents::Lines(_, ends) => ends.len(),
        }
    }

    /// The line number and the bytes of a graph, if it is stored as a line.
    #[inline]
    fn numbered(&self, index: usize) -> Option<(usize, &[u8])> {
        let Contents::Lines(bytes, ends) = &self.contents else { return None };
        let (number, end) = ends[index];
        let start = if index == 0 { 0 } else { ends[index - 1].1 };
        Some((number, &bytes[start..end]))
    }

    /// A graph's line without its header and surrounding whitespace, if it is stored as a line.
    #[inline]
    pub(crate) fn line(&self, index: usize) -> Option<&[u8]> {
        self.numbered(index).map(|(_, line)| graph6::bare(line))
    }

    /// What a report calls a graph: the text of its line, or else the name of the batch.
    pub(crate) fn label(&self, index: usize) -> Cow<'_, str> {
        self.line(index).map_or(Cow::Borrowed(&self.name), String::from_utf8_lossy)
    }

    /// Parses a graph and passes it to `take`. If that returns an input error with no location, the
    /// error is attributed to the graph's line.
    pub(crate) fn with_graph<T>(
        &self,
        index: usize,
        take: impl FnOnce(&Graph) -> Result<T>,
    ) -> Result<T> {
        let line = match (&self.contents, self.numbered(index).unwrap_or_default()) {
            (Contents::Whole(graph), _) => return take(graph),
            (_, (number, bytes)) => Line::new(&self.name, number, bytes),
        };
        take(&graph6::graph(&line)?).map_err(|error| match error {
            Error::Input(diagnostic) if diagnostic.file().is_none() => {
                line.blame(line.whole(), *diagnostic).into()
            }
            error => error,
        })
    }

    pub(super) fn into_graphs(self) -> impl Iterator<Item = Result<Graph>> {
        match self.contents {
            Contents::Whole(graph) => itertools::Either::Left([Ok(graph)].into_iter()),
            _ => itertools::Either::Right(
                (0..self.len()).map(move |index| self.with_graph(index, |graph| Ok(graph.clone()))),
            ),
        }
    }
}
