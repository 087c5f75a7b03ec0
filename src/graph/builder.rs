//! Making a graph, within the limits on its size.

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

/// Its errors have no place yet.
pub(crate) struct Builder {
    names: Names,
    edges: Vec<(Vertex, Vertex)>,
    directed: bool,
}

impl Builder {
    /// For vertices that are named as they are met.
    pub(crate) fn named(directed: bool) -> Builder {
        Builder { names: Names::Words(Default::default()), edges: Vec::new(), directed }
    }

    /// For vertices that have these numbers as their names.
    pub(crate) fn numbered(numbers: Range<u64>, directed: bool) -> Result<Builder, Diagnostic> {
        check_size(numbers.end - numbers.start, 0)?;
        let names = Names::Numbers(numbers.start as u32..numbers.end as u32);
        Ok(Builder { names, edges: Vec::new(), directed })
    }

    pub(crate) fn order(&self) -> usize {
        self.names.len()
    }

    /// The vertex of this name, which must be there.
    pub(crate) fn find(&self, name: &str) -> Result<Vertex, Diagnostic> {
        self.names.find(name)
    }

    /// The vertex of this name, which may be new.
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
        // A repeated edge counts once, so repeats are weeded out before the limit is applied.
        if self.edges.len() as u64 > MAX_EDGES + MAX_EDGES / 2 { self.weed() } else { Ok(()) }
    }

    fn weed(&mut self) -> Result<(), Diagnostic> {
        self.edges.sort_unstable();
        self.edges.dedup();
        check_size(0, self.edges.len() as u64)
    }

    pub(crate) fn finish(mut self) -> Result<Graph, Diagnostic> {
        if self.edges.len() as u64 > MAX_EDGES {
            self.weed()?;
        }
        Ok(Graph::of_edges(Arc::new(self.names), &self.edges, self.directed))
    }
}

impl Graph {
    /// From each vertex's neighbours, in order. Edges must go both ways.
    pub(crate) fn of_lists(lists: impl Iterator<Item: Iterator<Item = Vertex>>) -> Graph {
        let mut successors = Lists::with_capacity(15, 64);
        lists.for_each(|list| successors.push(list));
        let names = Arc::new(Names::Numbers(0..successors.len() as u32));
        Graph { names, successors, directed: false }
    }

    /// A directed graph of any size, with names by a rule.
    pub(crate) fn ruled(successors: Lists<Vertex>, rule: impl Naming + 'static) -> Graph {
        let names = Arc::new(Names::Ruled(successors.len(), Arc::new(rule)));
        Graph { names, successors: successors.into_sets(), directed: true }
    }

    /// The part on these `vertices`, which are in order. They are numbered afresh.
    pub(crate) fn induced(&self, vertices: &[Vertex]) -> Graph {
        let number = |to| vertices.binary_search(to).ok().map(|index| index as Vertex);
        Graph::of_lists(
            vertices.iter().map(|&from| self.successors(from).iter().filter_map(number)),
        )
    }

    pub(super) fn of_edges(names: Arc<Names>, edges: &[(Vertex, Vertex)], directed: bool) -> Graph {
        let arcs = || {
            edges.iter().copied().chain(edges.iter().filter(|_| !directed).map(|&(a, b)| (b, a)))
        };
        Graph { successors: Lists::gathered(names.len(), arcs).into_sets(), names, directed }
    }
}
