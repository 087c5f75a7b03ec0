//! Builds graphs, and enforces the limits on their size.

use std::ops::Range;
use std::sync::Arc;

use super::{Graph, Names, Naming, Vertex, composed};
use crate::error::Diagnostic;
use crate::source::not_utf8;
use crate::util::lists::Lists;

const MAX_VERTICES: u64 = 1_000_000;
const MAX_EDGES: u64 = 20_000_000;

/// Refuses a graph that would be too large.
pub(super) fn check_size(vertices: u64, edges: u64) -> Result<(), Diagnostic> {
    let excess = match (vertices, edges) {
        (..=MAX_VERTICES, ..=MAX_EDGES) => return Ok(()),
        (..=MAX_VERTICES, _) => "20,000,000 edges",
        _ => "1,000,000 vertices",
    };
    Err(Diagnostic::new(format!("this graph has over {excess}"))
        .with_hint("that is the limit; take a smaller one"))
}

/// A graph under construction. Its errors have no location, which the caller attaches.
pub(crate) struct Builder {
    names: Names,
    edges: Vec<(Vertex, Vertex)>,
    directed: bool,
}

impl Builder {
    /// A builder whose vertices are added by name, and numbered in order of first appearance.
    pub(crate) fn named(directed: bool) -> Builder {
        Builder { names: Names::Words(Default::default()), edges: Vec::new(), directed }
    }

    /// A builder with a fixed set of vertices, whose names are these numbers.
    pub(crate) fn numbered(numbers: Range<u64>, directed: bool) -> Result<Builder, Diagnostic> {
        check_size(numbers.end - numbers.start, 0)?;
        let names = Names::Numbers(numbers.start as u32..numbers.end as u32);
        Ok(Builder { names, edges: Vec::new(), directed })
    }

    pub(crate) fn order(&self) -> usize {
        self.names.len()
    }

    /// The vertex of this name, or an error if there is none.
    pub(crate) fn find(&self, name: &str) -> Result<Vertex, Diagnostic> {
        self.names.find(name)
    }

    /// The vertex of this name. A builder made by [`named`](Self::named) adds it if it is new.
    pub(crate) fn vertex(&mut self, name: &str) -> Result<Vertex, Diagnostic> {
        match &mut self.names {
            Names::Words(words) => {
                if name.contains(char::REPLACEMENT_CHARACTER) {
                    return Err(not_utf8());
                }
                let name = &*composed(name);
                let index =
                    words.get_index_of(name).unwrap_or_else(|| words.insert_full(name.into()).0);
                check_size(words.len() as u64, 0).map(|()| index as Vertex)
            }
            _ => self.find(name),
        }
    }

    pub(crate) fn edge(&mut self, from: Vertex, to: Vertex) -> Result<(), Diagnostic> {
        self.edges.push(if self.directed { (from, to) } else { (from.min(to), from.max(to)) });
        // A repeated edge counts once, so duplicates are removed before the limit is applied.
        if self.edges.len() as u64 > MAX_EDGES + MAX_EDGES / 2 {
            self.deduplicate()
        } else {
            Ok(())
        }
    }

    fn deduplicate(&mut self) -> Result<(), Diagnostic> {
        self.edges.sort_unstable();
        self.edges.dedup();
        check_size(0, self.edges.len() as u64)
    }

    pub(crate) fn finish(mut self) -> Result<Graph, Diagnostic> {
        if self.edges.len() as u64 > MAX_EDGES {
            self.deduplicate()?;
        }
        Ok(Graph::of_edges(Arc::new(self.names), &self.edges, self.directed))
    }
}

impl Graph {
    /// An undirected graph from sorted adjacency lists, which must have each edge in both
    /// directions.
    pub(crate) fn of_lists(lists: impl Iterator<Item: Iterator<Item = Vertex>>) -> Graph {
        // The capacity is a guess that suits the many small graphs of a stream.
        let mut successors = Lists::with_capacity(15, 64);
        lists.for_each(|list| successors.push(list));
        let names = Arc::new(Names::Numbers(0..successors.len() as u32));
        Graph { names, successors, directed: false }
    }

    /// A directed graph whose vertex names are computed by `rule`. The size limits do not apply.
    pub(crate) fn ruled(successors: Lists<Vertex>, rule: impl Naming + 'static) -> Graph {
        let names = Arc::new(Names::Ruled(successors.len(), Arc::new(rule)));
        Graph { names, successors: successors.into_sets(), directed: true }
    }

    /// The subgraph induced by `vertices`, which must be sorted. They are renumbered from 0. The
    /// result is undirected, so every edge among them must be present in both directions.
    pub(crate) fn induced(&self, vertices: &[Vertex]) -> Graph {
        let number = |to| vertices.binary_search(to).ok().map(|index| index as Vertex);
        Graph::of_lists(
            vertices.iter().map(|&from| self.successors(from).iter().filter_map(number)),
        )
    }

    /// The graph with these edges, which may repeat.
    pub(super) fn of_edges(names: Arc<Names>, edges: &[(Vertex, Vertex)], directed: bool) -> Graph {
        let arcs = || {
            let reversed = edges.iter().filter(|_| !directed).map(|&(a, b)| (b, a));
            edges.iter().copied().chain(reversed)
        };
        Graph { successors: Lists::gathered(names.len(), arcs).into_sets(), names, directed }
    }
}
