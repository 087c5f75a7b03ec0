//! The graphs of a file in batches that are yet to be parsed, so that threads can share the work and a
//! reader with a quicker road can take it.

use std::borrow::Cow;

use super::graph6;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::source::byte_line::Line;
use crate::source::bytes::Lines;

/// A batch ends after so many bytes.
const BYTES: usize = 1 << 14;

pub(crate) struct Batch {
    name: String,
    contents: Contents,
}

enum Contents {
    Whole(Graph),
    /// The lines joined, and for each its number and where it ends.
    Lines(Vec<u8>, Vec<(usize, usize)>),
}

impl Batch {
    /// One graph, and the argument that names it.
    pub(crate) fn of(name: &str, graph: Graph) -> Batch {
        Batch { name: name.into(), contents: Contents::Whole(graph) }
    }

    /// Those of a file with a graph a line. The lines before a failure to read still come.
    pub(super) fn of_lines(name: String, lines: Lines) -> impl Iterator<Item = Result<Batch>> {
        let (mut lines, mut end) = (lines.passing(), None::<Option<Error>>);
        std::iter::from_fn(move || {
            let (mut bytes, mut ends) = (Vec::new(), Vec::new());
            while end.is_none() && bytes.len() < BYTES {
                match lines.advance() {
                    Ok(true) if graph6::bare(&lines.line.bytes).is_empty() => {}
                    Ok(true) => {
                        bytes.extend_from_slice(&lines.line.bytes);
                        ends.push((lines.line.number, bytes.len()));
                    }
                    last => end = Some(last.err()),
                }
            }
            if ends.is_empty() {
                end.as_mut()?.take().map(Err)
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

    #[inline]
    fn numbered(&self, index: usize) -> Option<(usize, &[u8])> {
        let Contents::Lines(bytes, ends) = &self.contents else { return None };
        Some((
            ends[index].0,
            &bytes[index.checked_sub(1).map_or(0, |before| ends[before].1)..ends[index].1],
        ))
    }

    /// A graph's line, without a header or blanks.
    #[inline]
    pub(crate) fn line(&self, index: usize) -> Option<&[u8]> {
        self.numbered(index).map(|(_, line)| graph6::bare(line))
    }

    /// What a report calls a graph: its line, or else its file.
    pub(crate) fn label(&self, index: usize) -> Cow<'_, str> {
        self.line(index).map_or(Cow::Borrowed(&self.name), String::from_utf8_lossy)
    }

    /// Gives a graph to `take`. If that refuses it, the error points at its line.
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
            Error::Input(fault) if fault.file().is_none() => {
                line.blame(line.whole(), *fault).into()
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
