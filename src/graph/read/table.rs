//! Edge lists and CSV: two names a row, or one for a vertex alone. Further columns are ignored.

use crate::error::Result;
use crate::graph::{Builder, Graph};
use crate::sat::Context;
use crate::source::{Diagnostic, Field, Rows, Separator, Source, Span};

/// The most lines above a header.
pub(crate) const MAX_TITLE: usize = 10;

const HEADERS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"]];

/// Whether a first row that starts so names the columns.
pub(crate) fn is_header(first: &str, second: &str) -> bool {
    HEADERS.iter().any(|[a, b]| first.eq_ignore_ascii_case(a) && second.eq_ignore_ascii_case(b))
}

/// How a line is split, if it is a header.
fn header(line: &Span, named: Option<Separator>, is_csv: bool) -> Option<Separator> {
    let separator = named.unwrap_or_else(|| Separator::of(line.text(), is_csv));
    let row = Rows::new(line, separator).next()?.ok()?;
    is_header(&row.first()?.text, &row.get(1)?.text).then_some(separator)
}

/// What follows Excel's line `sep=;`, a title and a header, and how it is split.
fn body(source: &Source, is_csv: bool, cx: &Context) -> (Span, Separator) {
    let mut lines = source.filled_lines().peekable();
    let excel = lines.next_if(|line| line.text().starts_with("sep="));
    let named = excel.as_ref().and_then(|line| line.text().chars().nth(4)).map(Separator::Sign);
    let mut title = None;
    for line in lines.take(MAX_TITLE + 1) {
        if let Some(separator) = header(&line, named, is_csv) {
            let message =
                || format!("all above the header in line {} is taken for a title", line.line());
            let hint = "if it has edges, put the header first";
            title.inspect(|title: &Span| cx.warn(|| title.error(message(), hint)));
            return (line.rest(), separator);
        }
        title = title.or(Some(line).filter(|line| line.text().contains(char::is_alphanumeric)));
    }
    let body = excel.map_or_else(|| source.whole(), |line| line.rest());
    let separator = named.unwrap_or_else(|| Separator::of(body.text(), is_csv));
    (body, separator)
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
