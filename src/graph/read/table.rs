//! Edge lists and CSV: two names a row, or one for a vertex alone. Further columns are ignored.

use itertools::Itertools;

use crate::error::Result;
use crate::graph::{Builder, Graph};
use crate::sat::Context;
use crate::source::{Diagnostic, Field, Rows, Separator, Source, Span, is_space};

/// The most lines above a header.
pub(crate) const MAX_TITLE: usize = 10;

const HEADERS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"]];

/// Whether a first row that starts so names the columns.
fn is_header(first: &str, second: &str) -> bool {
    HEADERS.iter().any(|[a, b]| first.eq_ignore_ascii_case(a) && second.eq_ignore_ascii_case(b))
}

/// Whether a line is a header, with any usual separator or the `named` one.
pub(crate) fn names_columns(line: &str, named: Option<char>) -> bool {
    let words = line.split(|c: char| is_space(c) || "\",;|“”".contains(c) || Some(c) == named);
    words.filter(|word| !word.is_empty()).next_tuple().is_some_and(|(a, b)| is_header(a, b))
}

/// What follows Excel's line `sep=;` and a title, and how it is split.
fn body(source: &Source, is_csv: bool, cx: &Context) -> (Span, Separator) {
    let text = source.text();
    let named = text.strip_prefix("sep=").and_then(|rest| rest.chars().next());
    let mut lines = source.filled_lines().skip(named.iter().len()).take(MAX_TITLE + 1).peekable();
    let (first, mut start) = (lines.peek().cloned(), 0);
    if let Some((above, header)) = lines.find_position(|line| names_columns(line.text(), named)) {
        start = header.start();
        let title = first.filter(|line| above > 0 && line.text().contains(char::is_alphanumeric));
        title.inspect(|title| {
            cx.warn(|| {
                let message = format!("all above the header in line {} is a title", header.line());
                title.error(message, "if it has edges, put the header first")
            })
        });
    } else if named.is_some() {
        start = text.find('\n').unwrap_or(text.len());
    }
    let separator = named.filter(|&sign| !is_space(sign) || sign == '\t').map(Separator::Sign);
    (
        source.span(start..text.len()),
        separator.unwrap_or_else(|| Separator::of(&text[start..], is_csv)),
    )
}

pub(super) fn read(source: &Source, is_csv: bool, cx: &Context) -> Result<Graph> {
    let whole = source.whole();
    if let Some(zero) = source.text().find('\0') {
        let hint = "if it is UTF-16 with no BOM, save it as UTF-8";
        return Err(source.span(zero..zero + 1).error("this file is not text", hint).into());
    }
    let mut graph = Builder::named(false);
    let (body, separator) = body(source, is_csv, cx);
    let is_filled = |row: &Result<Vec<Field>, _>| {
        !row.as_ref().is_ok_and(|row| row.iter().all(|field| field.text.is_empty()))
    };
    for (index, row) in Rows::new(&body, separator).filter(is_filled).enumerate() {
        cx.budget.check_at(index)?;
        let mut vertex = |field: &Field| {
            let vertex = match &*field.text {
                "" => Err(Diagnostic::new("this name is empty")
                    .with_hint("a row has two names, or one name and no separator")),
                name => graph.vertex(name),
            };
            vertex.map_err(|fault| source.span(field.range.clone()).blame(fault))
        };
        let row = row?;
        if separator == Separator::Blanks {
            refuse_lookalike(&row, source)?;
        }
        match &row[..] {
            [first, second, ..] if index == 0 && is_header(&first.text, &second.text) => {}
            [first, second, ..] => {
                let (from, to) = (vertex(first)?, vertex(second)?);
                graph
                    .edge(from, to)
                    .map_err(|fault| source.span(first.range.clone()).blame(fault))?;
            }
            alone => alone.iter().try_for_each(|field| vertex(field).map(drop))?,
        }
    }
    if graph.order() == 0 {
        return Err(whole
            .error("this file has no vertex", "write an edge as two names on a line")
            .into());
    }
    Ok(graph.finish().map_err(|fault| whole.blame(fault))?)
}

/// Refuses a line of another format, which would read as an edge that was not meant.
fn refuse_lookalike(row: &[Field], source: &Source) -> Result<(), Diagnostic> {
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
