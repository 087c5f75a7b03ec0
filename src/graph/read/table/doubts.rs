//! Nearly any text reads as an edge list. These are the signs that it was not meant as one.

use crate::graph::Graph;
use crate::source::{Diagnostic, Field, Source, is_space};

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
    source.span(alone.range.clone()).error("this row is read as the name of one vertex", hint)
}

/// It may well be an edge, in a network of flows.
pub(super) fn second_header(start: &Field, source: &Source) -> Diagnostic {
    let hint = "if two files were joined, delete this row";
    source
        .span(start.range.clone())
        .error("this row repeats the header, and is read as an edge", hint)
}

/// What the `first` of so many `rows` may really be, in a file with no header.
pub(super) fn about_first(
    first: &[Field],
    rows: usize,
    graph: &Graph,
    source: &Source,
) -> Option<Diagnostic> {
    let span = source.span(first.first()?.range.clone());
    if rows > 2
        && first.len() == rows
        && first.iter().all(|field| ["0", "1"].contains(&&*field.text))
    {
        let hint = "write each edge as two names on a line";
        return Some(span.error("this looks like a matrix, but is read as a list of edges", hint));
    }
    if graph.edges().next().is_none() && is_unquoted(&first[0]) {
        let hint = "if it is graph6, a name that ends in .g6 shows the fault; if not, put this name in quotes";
        return Some(span.error("this file has no edge, so each row is read as a vertex", hint));
    }
    let is_apart = |[a, b]: [u32; 2]| graph.successors(a) == [b] && graph.successors(b) == [a];
    let has_path = || graph.vertices().any(|vertex| graph.successors(vertex).len() > 1);
    let has_words = first.iter().take(2).all(|field| field.text.contains(char::is_alphabetic));
    (first.len() > 1 && has_words && graph.order() > 2 && is_apart([0, 1]) && has_path()).then(|| {
        let hint = "if it is a header, call the columns `source` and `target`; if not, put such a header above it";
        span.error("the first row is read as an edge, but its names occur nowhere else", hint)
    })
}
