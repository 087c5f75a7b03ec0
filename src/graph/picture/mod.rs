//! Draws a graph as DOT or SVG. A picture has one panel for each moment of a game of hide and seek,
//! and each panel shows the graph with the players on it.

mod dot;
mod layout;
mod svg;

use std::collections::BTreeMap;

use super::{Graph, Vertex, VertexSet};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::util::text::counted;

/// The most vertices in an SVG. The time for the layout is quadratic in the number of vertices.
const MAX_SVG: usize = 500;

/// The colours of text, of edges, of removed arcs, and of the two sides.
const INK: &str = "#1f2933";
const LINE: &str = "#7b8794";
const CUT: &str = "#d64545";
const SEEKER: &str = "#0b5fa5";
const HIDER: &str = "#b42318";

/// The kinds of file that hold a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// For Graphviz to lay out.
    Dot,
    /// Laid out by kenning, for up to 500 vertices.
    Svg,
}

pub(crate) struct Picture<'a> {
    pub graph: &'a Graph,
    /// Whether DOT is written as a `digraph`. SVG ignores it.
    pub directed: bool,
    pub panels: Vec<Panel>,
}

/// The state of a game at one moment. The default is the plain graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Panel {
    pub title: String,
    /// The names of the seekers on each vertex.
    pub seekers: BTreeMap<Vertex, Vec<String>>,
    /// The names of the hiders on each vertex.
    pub hiders: BTreeMap<Vertex, Vec<String>>,
    /// The vertices that the seekers see, which are drawn tinted.
    pub seen: VertexSet,
    /// The vertices where a hider may be, which are drawn shaded.
    pub suspect: VertexSet,
    /// The arcs that have been removed, which are drawn dashed.
    pub cut: Vec<(Vertex, Vertex)>,
}

/// How an edge is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stroke {
    /// A plain line, for an arc whose reverse is also present.
    Line,
    /// The reverse arc of a `Line`, which is not drawn again.
    Back,
    /// An arc with no reverse.
    Arrow,
    /// An arc that has been removed.
    Cut,
}

impl Panel {
    fn fill(&self, vertex: Vertex) -> &'static str {
        match (self.seen.contains(vertex), self.suspect.contains(vertex)) {
            (false, false) => "#ffffff",
            (true, false) => "#d6ecff",
            (false, true) => "#c4c9cf",
            (true, true) => "#9db8d2",
        }
    }

    /// The colour of a vertex's outline, if a player stands on it.
    fn outline(&self, vertex: Vertex) -> Option<&'static str> {
        self.players(vertex).next().map(|(_, colour)| colour)
    }

    /// For each side that has players on a vertex, their names and the side's colour.
    fn players(&self, vertex: Vertex) -> impl Iterator<Item = (String, &'static str)> {
        let sides = [(&self.hiders, HIDER), (&self.seekers, SEEKER)].into_iter();
        sides.filter_map(move |(side, colour)| Some((side.get(&vertex)?.join(" "), colour)))
    }

    fn stroke(&self, graph: &Graph, (from, to): (Vertex, Vertex)) -> Stroke {
        let remains = |from, to| graph.has_arc(from, to) && !self.cut.contains(&(from, to));
        match (remains(from, to), remains(to, from)) {
            (false, _) => Stroke::Cut,
            (true, false) => Stroke::Arrow,
            (true, true) if from <= to => Stroke::Line,
            (true, true) => Stroke::Back,
        }
    }
}

/// Refuses a picture that would be too large.
pub(crate) fn check_drawable(graph: &Graph, format: PictureFormat) -> Result<(), Diagnostic> {
    if format == PictureFormat::Svg && graph.order() > MAX_SVG {
        let message = format!(
            "an SVG holds up to {MAX_SVG} vertices, and this graph has {}",
            counted(graph.order(), "vertex")
        );
        return Err(Diagnostic::new(message).with_hint("write DOT, and let Graphviz lay it out"));
    }
    Ok(())
}

impl Picture<'_> {
    pub(crate) fn drawn(&self, format: PictureFormat, budget: &Budget) -> Result<String> {
        check_drawable(self.graph, format)?;
        match format {
            PictureFormat::Dot => budget.render(self.dot()),
            PictureFormat::Svg => budget.render(self.svg(&layout::points(self.graph, budget)?)),
        }
    }
}
