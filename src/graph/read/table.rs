//! Edge lists and CSV: two names a row, or one for a vertex alone. Further columns are ignored.

use itertools::Itertools;

use crate::error::Result;
use crate::graph::{Builder, Graph};
use crate::sat::Context;
use crate::source::{Diagnostic, Field, Rows, Separator, Source, Span};

/// The most lines above a header.
pub(crate) const MAX_TITLE: usize = 10;

const HEADERS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"]];

/// The columns of the two ends, if this row is a header.
pub(crate) fn columns(row: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let column = |name| row.iter().position(|field| field.as_ref().eq_ignore_ascii_case(name));
    HEADERS.iter().find_map(|[from, to]| Some([column(from)?, column(to)?]))
}

/// What follows Excel's line `sep=;`, a title and a header.
struct Body {
    span: Span,
    separator: Separator,
    /// Those of the two ends.
    columns: [usize; 2],
}

impl Body {
    fn of(source: &Source, is_csv: bool, cx: &Context) -> Body {
        let mut lines = source.filled_lines().peekable();
        let excel = lines.next_if(|line| line.text().starts_with("sep="));
        let named = excel.as_ref().and_then(|line| line.text().chars().nth(4)).map(Separator::Sign);
        let separator = |span: &Span| named.unwrap_or_else(|| Separator::of(span.text(), is_csv));
        let mut title = None;
        for line in lines.take(MAX_TITLE + 1) {
            let fields = Rows::new(&line, separator(&line)).take(1).flatten().flatten();
            if let Some(columns) = columns(&fields.map(|field| field.text).collect_vec()) {
                let message =
                    format!("all above the header in line {} is taken for a title", line.line());
                let hint = "if it has edges, put the header first";
                title.inspect(|title: &Span| cx.warn(|| title.error(message, hint)));
                return Body { span: line.rest(), separator: separator(&line), columns };
            }
            title = title.or(Some(line).filter(|line| line.text().contains(char::is_alphanumeric)));
        }
        let span = excel.map_or_else(|| source.whole(), |line| line.rest());
        Body { separator: separator(&span), span, columns: [0, 1] }
    }
}

pub(super) fn read(source: &Source, is_csv: bool, cx: &Context) -> Result<Graph> {
    let whole = source.whole();
    if let Some(zero) = source.text().find('\0') {
        let hint = "if it is UTF-16 with no BOM, save it as UTF-8";
        return Err(source.span(zero..zero + 1).error("this file is not text", hint).into());
    }
    let mut graph = Builder::named(false);
    let Body { span, separator, columns } = Body::of(source, is_csv, cx);
    let is_filled = |row: &Result<Vec<Field>, _>| {
        !row.as_ref().is_ok_and(|row| row.iter().all(|field| field.text.is_empty()))
    };
    for (index, row) in Rows::new(&span, separator).filter(is_filled).enumerate() {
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
        match columns.map(|column| row.get(column)) {
            [Some(first), Some(second)] => {
                let (from, to) = (vertex(first)?, vertex(second)?);
                graph
                    .edge(from, to)
                    .map_err(|fault| source.span(first.range.clone()).blame(fault))?;
            }
            _ if row.len() == 1 => _ = vertex(&row[0])?,
            _ => {
                let (first, hint) =
                    (source.span(row[0].range.clone()), "the header has more columns");
                return Err(first.error("this row lacks an end of its edge", hint).into());
            }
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
