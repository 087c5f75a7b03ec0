//! Edge lists and CSV: two names a row, or one for a vertex alone. Further columns are ignored.

use crate::budget::Budget;
use crate::error::Result;
use crate::graph::{Builder, Graph};
use crate::source::{Diagnostic, Field, Rows, Separator, Source};

const HEADERS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"]];

/// Whether a first row that starts so names the columns.
pub(crate) fn is_header(first: &str, second: &str) -> bool {
    HEADERS.iter().any(|[a, b]| first.eq_ignore_ascii_case(a) && second.eq_ignore_ascii_case(b))
}

pub(super) fn read(source: &Source, is_csv: bool, budget: &Budget) -> Result<Graph> {
    let whole = source.whole();
    if let Some(zero) = source.text().find('\0') {
        let hint = "if it is UTF-16 with no BOM, save it as UTF-8";
        return Err(source.span(zero..zero + 1).error("this file is not text", hint).into());
    }
    let mut graph = Builder::named(false);
    let separator = Separator::of(source.text(), is_csv);
    let rows = Rows::new(&whole, separator);
    let is_filled = |row: &Result<Vec<Field>, _>| {
        !row.as_ref().is_ok_and(|row| row.iter().all(|field| field.text.is_empty()))
    };
    // Excel's first line may name the separator.
    for (index, row) in
        rows.skip(usize::from(source.text().starts_with("sep="))).filter(is_filled).enumerate()
    {
        budget.check_at(index)?;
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
