//! Reads the DIMACS graph format `.col`: comments, a header `p edge VERTICES EDGES`, and then lines
//! `e U V`. Lines that start with `n`, which give a vertex a weight, are skipped.

use itertools::Itertools;

use crate::command::Context;
use crate::error::{Diagnostic, Result};
use crate::graph::builder::check_size;
use crate::graph::{Builder, Graph};
use crate::source::byte_line::Line;
use crate::source::bytes::Lines;
use crate::util::text::counted;

const HEADER: &str = "the header is `p edge VERTICES EDGES`";

/// Whether a file that starts with `head` is DIMACS. A CNF counts too, so that it gets a specific
/// error.
pub(super) fn starts(head: &str) -> bool {
    let mut lines = head.lines().map(|line| line.split_whitespace().take(4).collect_vec());
    let header = lines.find(|words| !matches!(words[..], [] | ["c" | "e" | "n", ..]));
    matches!(header.as_deref(), Some(["p", "edge" | "edges" | "col" | "cnf" | "wcnf", _, ..]))
}

struct Header {
    line: Line,
    /// The number of edges that the header promises.
    edges: usize,
    graph: Builder,
}

pub(super) fn read(mut lines: Lines, cx: &Context) -> Result<Graph> {
    let (mut header, mut listed) = (None::<Header>, 0);
    lines.tolerate_stray_returns();
    while lines.advance()? {
        let line = &lines.line;
        let Some(first) = line.words().next() else { continue };
        match (&line.bytes[first.clone()], &mut header) {
            ([b'c', ..] | b"n", _) => Ok(()),
            (b"p", None) => Header::read(line).map(|read| header = Some(read)),
            (b"p", Some(_)) => {
                Err(line.error(line.whole(), "this is a second header", "were two files joined?"))
            }
            (b"e", Some(header)) => edge(line, &mut header.graph).map(|()| listed += 1),
            (b"e", None) => {
                Err(line.error(line.whole(), "expected the header before this line", HEADER))
            }
            _ => Err(line.is_not(
                first,
                "`c`, `p`, `n` or `e`",
                "an edge is `e U V`, and a comment starts with `c`",
            )),
        }?;
    }
    let Header { line, edges, graph } =
        header.ok_or_else(|| lines.line.error(0..0, "this file has no header", HEADER))?;
    let graph = graph.finish().map_err(|error| line.blame(line.whole(), error))?;
    let found = graph.edges().count();
    // The header may count either the `e` lines or the distinct edges.
    if edges != listed && edges != found {
        let message =
            format!("the header promises {}, but the file has {found}", counted(edges, "edge"));
        if edges > listed {
            let hint = format!(
                "was the file cut off? If it is whole, write `p edge {} {found}`",
                graph.order()
            );
            return Err(line.error(line.whole(), message, hint).into());
        }
        cx.warn(|| line.error(line.whole(), message, "correct the header"));
    }
    Ok(graph)
}

impl Header {
    fn read(line: &Line) -> Result<Header, Diagnostic> {
        let malformed = || line.error(line.whole(), "this header is malformed", HEADER);
        let [_, kind, vertices, edges] = line.words().collect_array().ok_or_else(malformed)?;
        if !matches!(&line.bytes[kind.clone()], b"edge" | b"edges" | b"col") {
            return Err(line.is_not(
                kind,
                "`edge`",
                "this is no graph; a CNF is for `kenning sat` or `seek reduce`",
            ));
        }
        let count =
            |word| line.integer(word).and_then(|n| u64::try_from(n).ok()).ok_or_else(malformed);
        let (vertices, edges) = (count(vertices)?, count(edges)?);
        let directed = false;
        // The header may count each edge in both directions.
        let graph = check_size(vertices, edges / 2)
            .and_then(|()| Builder::numbered(1..vertices + 1, directed));
        let graph = graph.map_err(|error| line.blame(line.whole(), error))?;
        Ok(Header { line: line.clone(), edges: edges as usize, graph })
    }
}

fn edge(line: &Line, graph: &mut Builder) -> Result<(), Diagnostic> {
    let ends = line.words().skip(1).next_array();
    let ends = ends.ok_or_else(|| {
        line.error(line.whole(), "this edge lacks a vertex", "an edge is `e U V`")
    })?;
    let [from, to] = ends.map(|word| match line.integer(word.clone()) {
        Some(number @ 1..) if number <= graph.order() as i64 => Ok(number as u32 - 1),
        // The word is no vertex, and the look-up by name gives the error for that.
        _ => graph.find(&line.text(word.clone())).map_err(|error| line.blame(word, error)),
    });
    graph.edge(from?, to?).map_err(|error| line.blame(line.whole(), error))
}
