//! Writes a graph as an edge list, or in graph6.

use std::fmt::{self, Display};

use super::read::{ENDS, MAX_TITLE, columns, could_be_graph6};
use super::{Graph, Vertex};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result, misuse};
use crate::source::is_space;
use crate::util::text::Escaped;

/// A name as a field of an edge list, in quotes if the parser could take it for anything else.
pub(crate) fn field(name: &str) -> impl Display {
    let name = Escaped(name).to_string();
    fmt::from_fn(move |f| {
        match name.is_empty()
            || name.starts_with(['(', '[', '`'])
            || name.contains(|c| is_space(c) || "\"#%,;:|“„{".contains(c))
        {
            true => write!(f, "\"{}\"", name.replace('"', "\"\"")),
            false => f.write_str(&name),
        }
    })
}

impl Graph {
    /// One line for each edge, and then one for each isolated vertex. The text is written so that
    /// the reader's checks for ambiguous tables accept it.
    pub(super) fn edge_list(&self) -> Result<impl Display, Diagnostic> {
        if self.names.number("").is_some() {
            return Err(misuse("an edge list cannot hold an empty name", "use `--format dot`"));
        }
        let mut is_isolated = vec![true; self.order()];
        for (from, to) in self.edges() {
            (is_isolated[from as usize], is_isolated[to as usize]) = (false, false);
        }
        Ok(fmt::from_fn(move |f| {
            // Write an explicit header if the reader could otherwise mistake an edge for one.
            let is_header = |(from, to)| columns(&[self.name(from), self.name(to)]).is_some();
            let rows = self.edges().count() + is_isolated.iter().filter(|&&it| it).count();
            let undirected = self.directed.then(|| self.undirected());
            let is_doubtful = |(from, to)| {
                undirected.as_ref().unwrap_or(self).is_like_header([from, to], rows - 1)
            };
            if self.edges().take(MAX_TITLE + 1).any(is_header)
                || self.edges().next().is_some_and(is_doubtful)
            {
                // The reader refuses a row that repeats the header, so pick one that is no edge.
                let is_edge = |[from, to]: &[&str; 2]| {
                    self.edges().any(|(a, b)| self.name(a) == *from && self.name(b) == *to)
                };
                let [from, to] =
                    ENDS.into_iter().find(|it| !is_edge(it)).unwrap_or(["Source_ID", "Target_ID"]);
                writeln!(f, "{from} {to}")?;
            }
            for (from, to) in self.edges() {
                writeln!(f, "{} {}", field(&self.name(from)), field(&self.name(to)))?;
            }
            let isolated = self.vertices().filter(|&vertex| is_isolated[vertex as usize]);
            for name in isolated.map(|vertex| field(&self.name(vertex)).to_string()) {
                // The reader may take a bare name for graph6, and refuses a file that has no edge
                // and starts with a bare name.
                let needs_quotes = could_be_graph6(&name) || self.edges().next().is_none();
                if needs_quotes && !name.starts_with('"') {
                    writeln!(f, "\"{name}\"")?;
                } else {
                    writeln!(f, "{name}")?;
                }
            }
            Ok(())
        }))
    }

    /// A line of graph6 or, for a directed graph, of digraph6. It holds the number of vertices and
    /// then the adjacency matrix: in graph6 the upper triangle by columns, and in digraph6 all of
    /// it by rows. Each character is 63 plus a group of six bits, with the high bit first.
    pub(super) fn graph6(&self, budget: &Budget) -> Result<String> {
        if !self.directed && self.vertices().any(|vertex| self.has_arc(vertex, vertex)) {
            let hint = "`--format edges` and `--format dot` keep them";
            return Err(Diagnostic::new("this graph has loops, which graph6 cannot hold")
                .with_hint(hint)
                .into());
        }
        let n = self.order() as u64;
        let cell = |from: Vertex, to: Vertex| {
            let (from, to) = (u64::from(from), u64::from(to));
            if self.directed { from * n + to } else { to * (to - 1) / 2 + from }
        };
        let length = if self.directed { n * n } else { n * n.saturating_sub(1) / 2 }.div_ceil(6);
        let _reservation = budget.reserve(2 * length, "this graph's matrix")?;
        let mut matrix = vec![0_u8; length as usize];
        self.edges()
            .map(|(from, to)| cell(from, to))
            .for_each(|bit| matrix[(bit / 6) as usize] |= 32 >> (bit % 6));
        // A larger number of vertices takes more characters, which leading `~`s announce.
        let (marks, digits) = match n {
            ..=62 => ("", 1),
            63..=258_047 => ("~", 3),
            _ => ("~~", 6),
        };
        let size = (0..digits).rev().map(|digit| (n >> (6 * digit) & 63) as u8);
        let mut line = format!("{}{marks}", if self.directed { "&" } else { "" });
        line.extend(size.chain(matrix).map(|bits| char::from(63 + bits)));
        Ok(line + "\n")
    }
}
