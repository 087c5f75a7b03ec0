//! Reads edge lists and CSV. A row has two names for an edge, or one name for a vertex. With a
//! header, further columns are ignored. Without one, there may be a third column of weights or
//! labels.

mod doubts;
pub(super) mod head;

use crate::command::Context;
use crate::error::{Diagnostic, Result, misuse};
use crate::graph::{Builder, Graph};
use crate::source::{Field, Parsed, Rows, Separator, Source};
use doubts::Columns;
use head::{Body, Header};
pub(crate) use head::{MAX_TITLE, columns};

/// Reads an undirected graph. `is_csv` says that the file's extension is that of CSV or TSV, so
/// that its fields are not split at spaces.
pub(super) fn read(source: &Source, is_csv: bool, cx: &Context) -> Result<Graph> {
    if let Some(zero) = source.text().find('\0') {
        let hint = "if it is UTF-16 with no BOM, save it as UTF-8";
        return Err(source.span(zero..zero + 1).error("this file is not text", hint).into());
    }
    let Body { span, separator, header } = Body::of(source, is_csv)?;
    let directed = false;
    let mut graph = Builder::named(directed);
    // Without a header, these show in the end whether the table may be something else.
    let (mut first, mut rows, mut seen) = (None, 0, Columns::default());
    for row in Rows::new(&span, separator) {
        let row = row?;
        if row.iter().all(|field| field.text.is_empty()) {
            continue;
        }
        cx.budget.check_at(rows)?;
        if separator == Separator::Blanks {
            doubts::refuse_lookalike(&row, source)?;
        }
        if header.as_ref().is_some_and(|header| header.is_repeated_by(&row)) {
            return Err(doubts::second_header(&row[0], source).into());
        }
        match &row[..] {
            [alone] if doubts::is_unsplit(alone) => {
                return Err(doubts::unsplit(alone, source).into());
            }
            [alone] => _ = vertex(alone, &mut graph, source)?,
            row => edge(row, header.as_ref(), &mut graph, source)?,
        }
        if header.is_none() {
            seen.note(&row, source)?;
        }
        first.get_or_insert(row);
        rows += 1;
    }
    let (whole, hint) = (source.whole(), "write an edge as two names on a line");
    let first = first.ok_or_else(|| whole.error("this file has no vertex", hint))?;
    let graph = graph.finish().map_err(|error| whole.blame(error))?;
    if header.is_none() {
        doubts::check_first(&first, rows, &graph, source)?;
        seen.check(source)?;
    }
    Ok(graph)
}

fn vertex(field: &Field, graph: &mut Builder, source: &Source) -> Parsed<u32> {
    let vertex = match &*field.text {
        "" => {
            Err(misuse("this name is empty", "a row has two names, or one name and no separator"))
        }
        name => graph.vertex(name),
    };
    vertex.map_err(|error| source.span(field.range.clone()).blame(error))
}

fn edge(
    row: &[Field],
    header: Option<&Header>,
    graph: &mut Builder,
    source: &Source,
) -> Parsed<()> {
    let blame = |error: Diagnostic| source.span(row[0].range.clone()).blame(error);
    let [from, to] = header.map_or([0, 1], |header| header.ends);
    if let Some(Header { line, width, .. }) = header
        && (row.len() <= from.max(to)
            || row.iter().skip(*width).any(|field| !field.text.is_empty()))
    {
        let message = format!("this row does not fit the header in line {}", line.line());
        return Err(blame(misuse(
            message,
            "give each column a name; in R, write with `row.names=FALSE`",
        )));
    }
    let (from, to) = (vertex(&row[from], graph, source)?, vertex(&row[to], graph, source)?);
    graph.edge(from, to).map_err(blame)
}
