//! Heuristics that refuse an ambiguous table. Nearly any text can be read as an edge list, so an
//! adjacency matrix, an adjacency list or a file with an unknown header would otherwise silently
//! give the wrong graph.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::error::Diagnostic;
use crate::graph::{Graph, Vertex};
use crate::source::{Field, Parsed, Source, is_space};

/// The hint that goes with most of the errors here.
const ADD_HEADER: &str = "put a header first that calls the columns of the two ends `source` and `target`; \
     a matrix or an adjacency list must be written as one edge a row";

/// Statistics on the rows read so far of a file with no header.
#[derive(Default)]
pub(super) struct Columns {
    /// The number of rows with at least two names.
    edges: usize,
    /// The number of rows with a weight or a label in a third column.
    weighted: usize,
    /// The location of the first weight that could be a vertex, since it and the field before it
    /// are both natural numbers.
    vertex_like: Option<Range<usize>>,
    /// The first row's number, 0 or 1, as long as the first column numbers the rows consecutively.
    first_number: Option<usize>,
    /// The integers in the first two columns, while `first_number` is set.
    ends: FxHashSet<usize>,
    /// The integers in the third column, while `first_number` is set.
    thirds: FxHashSet<usize>,
    /// How many rows have a 0 on the diagonal, if the table is read as a matrix.
    diagonal_zeros: usize,
}

/// The field as a number, which may have a decimal comma.
fn number(field: &Field) -> Option<f64> {
    field.text.replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite())
}

impl Columns {
    /// Adds a row to the statistics, and refuses it if it cannot be an edge with an optional weight
    /// or label.
    pub(super) fn note(&mut self, row: &[Field], source: &Source) -> Parsed<()> {
        // Empty fields at the end of the row do not count.
        let row = &row[..row.iter().rposition(|it| !it.text.is_empty()).map_or(0, |last| last + 1)];
        let refuse = |field: &Field, message| {
            Err(source.span(field.range.clone()).error(message, ADD_HEADER))
        };
        match row {
            [first, ..] if !first.is_quoted && is_unclosed(&first.text) => {
                return refuse(first, "this looks like program text, and not like a name");
            }
            [] | [_] => return Ok(()),
            [_, _] => {}
            // NetworkX writes an edge's attributes as a dictionary.
            [_, _, third, ..] if third.text.starts_with('{') => {}
            // A word after two numbers is a label.
            [first, second, third]
                if number(third).is_none() && number(first).and(number(second)).is_some() =>
            {
                self.weighted += 1;
            }
            [_, _, third] if number(third).is_none() => {
                return refuse(
                    third,
                    "this is no weight, so it is unclear which columns are the ends",
                );
            }
            [first, second, third] => self.note_weighted([first, second, third]),
            [_, _, _, fourth, ..] => {
                return refuse(fourth, "this row has more than two names and a weight");
            }
        }
        self.edges += 1;
        Ok(())
    }

    fn note_weighted(&mut self, row: [&Field; 3]) {
        let [first, second, third] = row.map(|field| field.text.parse::<usize>().ok());
        // If the first column numbers the rows, this is the number of the first row.
        let start = first.and_then(|it| it.checked_sub(self.edges)).filter(|&it| it <= 1);
        self.first_number = start.filter(|_| self.edges == 0 || start == self.first_number);
        if let Some((second, third)) = second.zip(third) {
            self.vertex_like.get_or_insert(row[2].range.clone());
            if self.first_number.is_some() {
                self.ends.extend(first.into_iter().chain([second]));
                self.thirds.insert(third);
            }
        }
        self.diagonal_zeros +=
            usize::from(row.get(self.edges).and_then(|it| number(it)) == Some(0.0));
        self.weighted += 1;
    }

    /// Refuses a third column that may hold vertices, or belong to a matrix.
    pub(super) fn check(&self, source: &Source) -> Parsed<()> {
        // The third column is suspect if at least half of its values also occur as vertices.
        let thirds_are_vertices = self.edges > 2
            && self.thirds.len() > 1
            && 2 * self.thirds.intersection(&self.ends).count() >= self.thirds.len();
        let message = match self.vertex_like {
            // Only a 3 by 3 matrix needs this test, since `note` refuses longer rows.
            _ if (self.edges, self.diagonal_zeros) == (3, 3) => "this looks like a matrix",
            Some(_) if self.weighted < self.edges => {
                "the rows differ in length, as those of an adjacency list do"
            }
            Some(_) if self.first_number.is_some() && thirds_are_vertices => {
                "the first column counts the rows, so this may be a vertex, and no weight"
            }
            _ => return Ok(()),
        };
        Err(source.span(self.vertex_like.clone().unwrap_or(0..0)).error(message, ADD_HEADER))
    }
}

/// Whether a text opens a tuple or a list without closing it, or is a Markdown code fence.
fn is_unclosed(text: &str) -> bool {
    text.starts_with("```") || text.starts_with(['(', '[']) && !text.contains([')', ']'])
}

/// Refuses a line of another format, which would read as an edge that was not meant.
pub(super) fn refuse_lookalike(row: &[Field], source: &Source) -> Result<(), Diagnostic> {
    // The fields keep their quotes here, so that a quoted name passes.
    let as_written = |index: usize| row.get(index).map(|field| source.span(field.range.clone()));
    match (as_written(0), as_written(1)) {
        (Some(key), _) if key.text().ends_with(':') => Err(key.error(
            "this looks like YAML or a list of neighbours, and not like an edge",
            "an edge is two names on a line; a game file must end in .yml",
        )),
        (Some(first), _) if first.text().starts_with('%') => Err(first.error(
            "this looks like a comment, and would be read as a vertex",
            "start a comment with `#`, or put the name in quotes",
        )),
        (_, Some(operator))
            if row.len() > 2
                && matches!(operator.text(), "-" | "--" | "->" | "<->" | "→" | "–") =>
        {
            Err(operator.error(
                "this would be read as a vertex",
                "write an edge as two names alone; for directions, use DOT: `digraph { a -> b }`",
            ))
        }
        _ => Ok(()),
    }
}

/// Whether the only field of a row is unquoted and looks like several names.
pub(super) fn is_unsplit(alone: &Field) -> bool {
    !alone.is_quoted && alone.text.contains(|c| is_space(c) || ",;:|".contains(c))
}

pub(super) fn unsplit(alone: &Field, source: &Source) -> Diagnostic {
    let hint = "if it is one, put it in quotes; if not, fix its separator or start it with `#`";
    source.span(alone.range.clone()).error("this row would be the name of one vertex", hint)
}

/// The error for a row that repeats the header. The row cannot be skipped, since `source target`
/// may be a real edge in a flow network.
pub(super) fn second_header(start: &Field, source: &Source) -> Diagnostic {
    let hint = "if two files were joined, delete this row; if it is an edge, call the columns `from` and `to`";
    source.span(start.range.clone()).error("this row repeats the header", hint)
}

/// Refuses a file with no header if its `first` row may be something other than an edge. `rows` is
/// the total number of rows.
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
    if graph.edges().next().is_none() && !first[0].is_quoted {
        let hint = "if it is graph6, a name that ends in .g6 shows the error; if not, put this name in quotes";
        return refuse("this file has no edge, so each row would be a vertex", hint);
    }
    let is_doubtful = match first {
        [alone] => !alone.is_quoted && graph.is_like_title(),
        [from, to, ..] => {
            // Vertices are numbered in order of appearance, so the first row has the first ones.
            let edge = if from.text == to.text { [0, 0] } else { [0, 1] };
            graph.is_like_header(edge, rows - 1)
        }
        [] => false,
    };
    if is_doubtful {
        let hint = "if it is, delete it; if not, put the header `source` and `target` above it";
        return refuse(
            "this row may be a title, a header or a count, since it does not fit the others",
            hint,
        );
    }
    // In `a b,c` the comma may separate two neighbours of `a`.
    let last_word = first[0].text.rsplit_once(' ').filter(|_| !first[0].is_quoted);
    if last_word.is_some_and(|(_, word)| graph.vertex(word).is_some()) {
        return refuse("this may be one name, or a vertex and its first neighbour", ADD_HEADER);
    }
    Ok(())
}

impl Graph {
    fn has_letters(&self, vertex: Vertex) -> bool {
        self.name(vertex).contains(char::is_alphabetic)
    }

    /// Whether the first vertex, which was alone in its row, may really be a title or a count of
    /// the other vertices.
    fn is_like_title(&self) -> bool {
        let is_count = self.name(0) == (self.order() - 1).to_string();
        self.successors(0).is_empty() && (self.has_letters(0) || is_count)
    }

    /// Whether an edge of this undirected graph, written as the first row with `more` rows below
    /// it, could be taken for an unknown header, for the column numbers that pandas writes, or for
    /// the counts of vertices and edges.
    pub(in crate::graph) fn is_like_header(&self, [from, to]: [Vertex; 2], more: usize) -> bool {
        let is_isolated_edge =
            self.order() > 2 && self.successors(from) == [to] && self.successors(to) == [from];
        let are_column_numbers = || {
            [self.name(from), self.name(to)] == ["0", "1"]
                && self.vertices().any(|it| self.has_letters(it))
        };
        let number = |vertex| self.name(vertex).parse::<usize>().ok();
        // In a row of counts, `to` is the number of rows below, and no vertex exceeds `from`.
        let is_numbered_up_to =
            |most| self.vertices().all(|it| it == to || number(it).is_some_and(|it| it <= most));
        is_isolated_edge && (self.has_letters(from) && self.has_letters(to) || are_column_numbers())
            || more > 0 && number(to) == Some(more) && number(from).is_some_and(is_numbered_up_to)
    }
}
