//! Nearly any text reads as an edge list. These are the signs that it was not meant as one.

use std::ops::Range;

use indexmap::IndexMap;

use crate::graph::Graph;
use crate::source::{Diagnostic, Field, Parsed, Source, is_space};

const ADD_HEADER: &str = "put a header first that calls the columns of the two ends `source` and `target`; \
     a matrix or an adjacency list must be written as one edge a row";

/// What follows the two names, in a file with no header.
#[derive(Default)]
pub(super) struct Extra {
    /// Whether the edges have a third field, as the first one says.
    is_there: Option<bool>,
    /// Each third field that is no number, and where it first stands.
    labels: IndexMap<String, Range<usize>>,
    has_numbers: bool,
    /// Whether some third field is of the same kind as the name before it: both numbers, or neither.
    may_be_vertex: bool,
    /// Where the first row stands that differs in length from the first edge.
    ragged: Option<Range<usize>>,
}

fn is_number(field: &Field) -> bool {
    field.text.replace(',', ".").parse::<f64>().is_ok()
}

impl Extra {
    pub(super) fn note(&mut self, row: &[Field], source: &Source) -> Parsed<()> {
        let filled =
            &row[..row.iter().rposition(|it| !it.text.is_empty()).map_or(0, |last| last + 1)];
        let refuse = |field: &Field, message| {
            Err(source.span(field.range.clone()).error(message, ADD_HEADER))
        };
        match filled {
            // NetworkX writes an edge's attributes as a dictionary.
            [_, _, third, ..] if third.text.starts_with('{') => return Ok(()),
            [_, _, _, fourth, ..] => {
                return refuse(fourth, "this row has more than two names and a weight");
            }
            [_, _, third] if is_number(third) => self.has_numbers = true,
            [_, _, third] => {
                _ = self.labels.entry(third.text.to_string()).or_insert(third.range.clone())
            }
            [_, _] => {}
            _ => return Ok(()),
        }
        self.may_be_vertex |=
            matches!(filled, [_, second, third] if is_number(second) == is_number(third));
        if *self.is_there.get_or_insert(filled.len() == 3) != (filled.len() == 3) {
            self.ragged.get_or_insert(row[0].range.clone());
        }
        Ok(())
    }

    /// Refuses a third column that may hold vertices, or whose first entry may be its heading.
    pub(super) fn check(&self, graph: &Graph, source: &Source) -> Parsed<()> {
        if let Some(range) = self.ragged.clone().filter(|_| self.may_be_vertex) {
            let message = "the rows differ in length, as those of an adjacency list do";
            return Err(source.span(range).error(message, ADD_HEADER));
        }
        let doubtful =
            self.labels.iter().find(|(label, _)| self.has_numbers || graph.find(label).is_ok());
        let Some((_, range)) = doubtful else { return Ok(()) };
        Err(source
            .span(range.clone())
            .error("this is no weight, so it is unclear which columns are the ends", ADD_HEADER))
    }
}

/// Refuses a line of another format, which would read as an edge that was not meant.
pub(super) fn refuse_lookalike(row: &[Field], source: &Source) -> Result<(), Diagnostic> {
    let bare = |index: usize| row.get(index).map(|field| source.span(field.range.clone()));
    match (bare(0), bare(1)) {
        (Some(key), _) if key.text().ends_with(':') => Err(key.error(
            "this looks like YAML or a list of neighbours, and not like an edge",
            "an edge is two names on a line; a game file must end in .yml",
        )),
        (Some(first), _) if first.text().starts_with('%') => Err(first.error(
            "this looks like a comment, and would be read as a vertex",
            "start a comment with `#`, or put the name in quotes",
        )),
        (_, Some(joint))
            if row.len() > 2 && matches!(joint.text(), "-" | "--" | "->" | "<->" | "→" | "–") =>
        {
            Err(joint.error(
                "this would be read as a vertex",
                "write an edge as two names alone; for directions, use DOT: `digraph { a -> b }`",
            ))
        }
        _ => Ok(()),
    }
}

fn is_unquoted(field: &Field) -> bool {
    field.text.len() == field.range.len()
}

/// Whether the one name of a row has no quotes, and looks like several.
pub(super) fn is_unsplit(alone: &Field) -> bool {
    is_unquoted(alone) && alone.text.contains(|c| is_space(c) || ",;:|".contains(c))
}

pub(super) fn unsplit(alone: &Field, source: &Source) -> Diagnostic {
    let hint = "if it is one, put it in quotes; if not, mend its separator or start it with `#`";
    source.span(alone.range.clone()).error("this row would be the name of one vertex", hint)
}

/// It may well be an edge, in a network of flows.
pub(super) fn second_header(start: &Field, source: &Source) -> Diagnostic {
    let hint = "if two files were joined, delete this row; if it is an edge, call the columns `from` and `to`";
    source.span(start.range.clone()).error("this row repeats the header", hint)
}

/// Refuses a file with no header, if the `first` of its `rows` may be something other than an edge.
pub(super) fn check_first(
    first: &[Field],
    rows: usize,
    graph: &Graph,
    source: &Source,
) -> Parsed<()> {
    let refuse = |message, hint| Err(source.span(first[0].range.clone()).error(message, hint));
    if rows > 2 && first.len() == rows && first.iter().all(|it| ["0", "1"].contains(&&*it.text)) {
        return refuse("this looks like a matrix", "write each edge as two names on a line");
    }
    if graph.edges().next().is_none() && is_unquoted(&first[0]) {
        let hint = "if it is graph6, a name that ends in .g6 shows the fault; if not, put this name in quotes";
        return refuse("this file has no edge, so each row would be a vertex", hint);
    }
    let has_words = first.iter().take(2).all(|field| field.text.contains(char::is_alphabetic));
    if first.len() > 1 && has_words && graph.starts_with_lone_edge() {
        let hint = "if it is a header, call the columns `source` and `target`; if not, put that header above it";
        return refuse("this row may be a header, since its names occur nowhere else", hint);
    }
    Ok(())
}

impl Graph {
    /// Whether the first two vertices are joined to each other alone, and there are more.
    fn starts_with_lone_edge(&self) -> bool {
        self.order() > 2 && self.successors(0) == [1] && self.successors(1) == [0]
    }
}
