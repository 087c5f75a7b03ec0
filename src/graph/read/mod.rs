//! Reads graph files. The format is chosen by the file's extension or, if that is not a known one,
//! by its first lines.

mod batch;
mod col;
mod dot;
mod graph6;
mod table;

pub(super) use table::head::ENDS;

use itertools::Itertools;

pub(crate) use batch::Batch;
pub(super) use graph6::starts as could_be_graph6;
pub(super) use table::{MAX_TITLE, columns};

use super::Graph;
use crate::command::Context;
use crate::error::{Diagnostic, Result, misuse};
use crate::source::bytes::Lines;
use crate::source::{Decompressed, Input, extension};

/// The graphs of a file in graph6, sparse6, digraph6, DIMACS `.col`, DOT or CSV, or of an edge
/// list. The first three formats are streamed. The iterator ends after the first error.
pub fn graphs<'a>(input: Input<'a>, cx: &Context) -> impl Iterator<Item = Result<Graph>> + use<'a> {
    let name = input.name().to_owned();
    let opened = input.decompressed().and_then(|file| batches(file, &name, cx));
    let batches = opened.unwrap_or_else(|error| Box::new([Err(error)].into_iter()));
    batches
        .map_ok(Batch::into_graphs)
        .flatten_ok()
        .map(Result::flatten)
        .take_while_inclusive(Result::is_ok)
}

/// The graphs of a file, in batches. Reports label a graph by its line if the file has one graph a
/// line, and otherwise by `argument`.
pub(crate) fn batches<'a>(
    mut file: Decompressed<'a>,
    argument: &str,
    cx: &Context,
) -> Result<Box<dyn Iterator<Item = Result<Batch>> + 'a>> {
    let (name, head) = (file.name.clone(), file.head()?);
    let (lines, text) = (|file| Lines::of(file, &cx.budget), |file| Lines::whole(file, &cx.budget));
    let extension = extension(&name);
    let is_csv = matches!(extension.as_str(), "csv" | "tsv");
    let all = match extension.as_str() {
        "g6" | "s6" | "d6" => return Ok(Box::new(Batch::of_lines(name, lines(file)?))),
        "col" => vec![col::read(lines(file)?, cx)?],
        "yml" | "yaml" => {
            let hint = "`kenning seek check FILE --draw FILE.svg` draws its graph";
            return Err(Diagnostic::new("this is a game file, and no graph")
                .with_hint(hint)
                .in_file(name)
                .into());
        }
        format @ ("graphml" | "gml" | "gexf" | "net" | "gr" | "sif" | "mtx" | "json") => {
            let hint = "save it as an edge list, CSV, DOT, DIMACS or graph6";
            return Err(misuse(format!("`.{format}` is not read"), hint).in_file(name).into());
        }
        "dot" | "gv" => dot::read(&text(file)?, &cx.budget)?,
        _ if is_csv => vec![table::read(&text(file)?, is_csv, cx)?],
        _ if dot::starts(head.text()) => dot::read(&text(file)?, &cx.budget)?,
        _ if graph6::starts(head.text()) => {
            return Ok(Box::new(Batch::of_lines(name, lines(file)?)));
        }
        _ if col::starts(head.text()) => vec![col::read(lines(file)?, cx)?],
        _ => vec![table::read(&text(file)?, is_csv, cx)?],
    };
    Ok(Box::new(
        all.into_iter().map(|graph| Ok(Batch::of(argument, graph))).collect_vec().into_iter(),
    ))
}

impl Graph {
    /// The one graph of a file, in any format that [`graphs`] reads.
    pub fn read(input: Input, cx: &Context) -> Result<Graph> {
        let name = input.name().to_owned();
        let mut graphs = graphs(input, cx);
        let (message, hint) = match (graphs.next().transpose()?, graphs.next().transpose()?) {
            (Some(graph), None) => return Ok(graph),
            (None, _) => ("this file has no graph", "is it the right one?"),
            _ => (
                "this file has several graphs, and one is wanted",
                "put that one in a file of its own",
            ),
        };
        Err(Diagnostic::new(message).with_hint(hint).in_file(name).into())
    }
}
