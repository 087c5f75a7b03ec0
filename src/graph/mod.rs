//! Graphs with named vertices: reading and writing their files, generating named families, and
//! drawing them.
//!
//! ```
//! use kenning::graph::{Graph, info};
//! use kenning::{Context, Input};
//!
//! let grid = Graph::family("grid:3x3", &Context::default()).unwrap()?;
//! assert_eq!(info(&grid).edges, 12);
//!
//! let file = Input::new("house.dot", "digraph { hall -> {study cellar} }".as_bytes());
//! let house = Graph::read(file, &Context::default())?;
//! assert_eq!(info(&house).to_string(), "3 vertices, 2 edges, directed");
//!
//! let road = Graph::new([], [("inn", "mill"), ("mill", "ford")], false)?;
//! assert_eq!((road.name(1), road.successors(1)), ("mill".into(), &[0, 2][..]));
//! # Ok::<(), kenning::Error>(())
//! ```

mod builder;
mod commands;
mod family;
mod picture;
mod read;
mod search;
mod set;
mod sweep;
#[cfg(test)]
mod tests;
mod write;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use unicode_normalization::UnicodeNormalization;

pub(crate) use builder::Builder;
pub use commands::{Format, Info, ShowOptions, info, show};
pub(crate) use family::with_family_hint;
pub use picture::PictureFormat;
pub(crate) use picture::{Panel, Picture, check_drawable};
pub use read::graphs;
pub(crate) use read::{Batch, batches};
pub(crate) use set::{Adjacency, Relation, VertexSet};
pub(crate) use sweep::Sweep;

pub(crate) use write::field;

use crate::error::{Diagnostic, Result};
use crate::source::nearest;
use crate::util::lists::Lists;
use crate::util::text::quoted;

/// Vertices are numbered from 0, whatever their names.
pub type Vertex = u32;

/// A graph with named vertices. It may have loops, and has no edge twice.
#[derive(Clone, Debug)]
pub struct Graph {
    names: Arc<Names>,
    /// The sorted adjacency list of each vertex. An undirected edge is stored in both directions.
    successors: Lists<Vertex>,
    directed: bool,
}

/// The names of a graph's vertices.
#[derive(Clone, Debug)]
enum Names {
    /// Consecutive integers.
    Numbers(Range<u32>),
    /// Stored strings, indexed by vertex.
    Words(IndexSet<Box<str>, FxBuildHasher>),
    /// The number of vertices, and a rule that computes each name on demand.
    Ruled(usize, Arc<dyn Naming>),
}

/// A rule that names the vertices of a graph too large to store its names.
pub(crate) trait Naming: std::fmt::Debug + Send + Sync {
    fn name(&self, vertex: Vertex) -> String;
    fn vertex(&self, name: &str) -> Option<Vertex>;
}

/// The name in Unicode normal form NFC, so that composed and decomposed accents compare equal.
fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

impl Names {
    fn len(&self) -> usize {
        match self {
            Names::Numbers(numbers) => numbers.len(),
            Names::Words(words) => words.len(),
            Names::Ruled(count, _) => *count,
        }
    }

    fn get(&self, vertex: Vertex) -> Cow<'_, str> {
        match self {
            Names::Numbers(numbers) => (numbers.start + vertex).to_string().into(),
            Names::Words(words) => Cow::Borrowed(&words[vertex as usize]),
            Names::Ruled(_, rule) => rule.name(vertex).into(),
        }
    }

    fn number(&self, name: &str) -> Option<Vertex> {
        match self {
            Names::Numbers(numbers) => {
                // Only the canonical spelling is a name, so `07` and `+7` are not.
                let is_ours = |number: &u32| numbers.contains(number) && number.to_string() == name;
                name.parse().ok().filter(is_ours).map(|number| number - numbers.start)
            }
            Names::Ruled(_, rule) => rule.vertex(name),
            Names::Words(words) => {
                words.get_index_of(&*composed(name)).map(|index| index as Vertex)
            }
        }
    }

    fn find(&self, name: &str) -> Result<Vertex, Diagnostic> {
        self.number(name).ok_or_else(|| {
            let hint = match self {
                _ if self.len() == 0 => "this graph has none".into(),
                Names::Numbers(all) => format!("the vertices are {} to {}", all.start, all.end - 1),
                Names::Ruled(_, rule) => {
                    format!("the first vertex is called {}", quoted(&rule.name(0)))
                }
                Names::Words(words) => nearest(name, words.iter().map(|word| &**word))
                    .unwrap_or_else(|| format!("the first vertex is called {}", quoted(&words[0]))),
            };
            Diagnostic::new(format!("no vertex is called {}", quoted(name))).with_hint(hint)
        })
    }
}

impl Graph {
    /// The graph with these edges. The names in `vertices` are numbered first, and any others in
    /// order of their first appearance in `edges`.
    pub fn new<'a>(
        vertices: impl IntoIterator<Item = &'a str>,
        edges: impl IntoIterator<Item = (&'a str, &'a str)>,
        is_directed: bool,
    ) -> Result<Graph> {
        let mut graph = Builder::named(is_directed);
        vertices.into_iter().try_for_each(|name| graph.vertex(name).map(drop))?;
        for (from, to) in edges {
            let (from, to) = (graph.vertex(from)?, graph.vertex(to)?);
            graph.edge(from, to)?;
        }
        Ok(graph.finish()?)
    }

    /// Whether the graph is directed.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The number of vertices.
    pub fn order(&self) -> usize {
        self.successors.len()
    }

    pub(crate) fn vertices(&self) -> Range<Vertex> {
        0..self.order() as Vertex
    }

    /// The name of a vertex, which must be less than [`order`](Self::order).
    pub fn name(&self, vertex: Vertex) -> Cow<'_, str> {
        self.names.get(vertex)
    }

    /// The vertex of this name. Letter case matters. The error suggests a name that exists.
    pub(crate) fn find(&self, name: &str) -> Result<Vertex, Diagnostic> {
        self.names.find(name)
    }

    /// Like [`find`](Self::find), but without the cost of building an error.
    pub(crate) fn vertex(&self, name: &str) -> Option<Vertex> {
        self.names.number(name)
    }

    /// The sorted out-neighbours of a vertex, which must be less than [`order`](Self::order).
    #[inline]
    pub fn successors(&self, vertex: Vertex) -> &[Vertex] {
        self.successors.of(vertex)
    }

    #[inline]
    pub(crate) fn has_arc(&self, from: Vertex, to: Vertex) -> bool {
        self.successors(from).binary_search(&to).is_ok()
    }

    /// All pairs `(from, to)` with an edge from `from` to `to`. An undirected edge gives both
    /// pairs.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        self.vertices().flat_map(|from| self.successors(from).iter().map(move |&to| (from, to)))
    }

    /// Each edge once.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        self.arcs().filter(|(from, to)| self.directed || from <= to)
    }

    /// This graph with a loop at every vertex.
    pub(crate) fn with_loops(&self) -> Graph {
        let loops = self.vertices().map(|vertex| (vertex, vertex));
        let edges: Vec<_> = self.edges().chain(loops).collect();
        Graph::of_edges(Arc::clone(&self.names), &edges, self.directed)
    }

    /// This graph with every edge going both ways.
    pub(crate) fn undirected(&self) -> Graph {
        Graph::of_edges(Arc::clone(&self.names), &self.edges().collect::<Vec<_>>(), false)
    }
}
