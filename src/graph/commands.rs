//! The commands `graph info`, which gives the size of a graph, and `graph show`, which converts it
//! to another format.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Graph, Panel, Picture, PictureFormat};
use crate::command::{Context, Report, Text};
use crate::error::Result;
use crate::util::text::counted;

/// The answer of [`info`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of edges, loops included. In a directed graph each direction counts.
    pub edges: usize,
    /// Whether the file gave its edges directions.
    pub directed: bool,
}

/// Counts a graph's vertices and edges.
pub fn info(graph: &Graph) -> Info {
    Info { vertices: graph.order(), edges: graph.edges().count(), directed: graph.directed }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.directed { "directed" } else { "undirected" };
        write!(f, "{}, {}, {kind}", counted(self.vertices, "vertex"), counted(self.edges, "edge"))
    }
}

impl Report for Info {}

/// A format in which a graph can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// An edge list, or DOT if the graph is directed
    #[default]
    Auto,
    /// Two names a line. Directions are lost
    Edges,
    /// One line for nauty; digraph6 if the graph is directed
    Graph6,
    /// For Graphviz
    Dot,
    /// A picture of up to 500 vertices
    Svg,
}

/// The options of [`show`].
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ShowOptions {
    /// The output format
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub format: Format,
}

/// Writes a graph in the chosen format.
pub fn show(graph: &Graph, options: &ShowOptions, cx: &Context) -> Result<Text> {
    let picture = Picture { graph, directed: graph.directed, panels: vec![Panel::default()] };
    match options.format {
        Format::Auto if graph.directed => picture.drawn(PictureFormat::Dot, &cx.budget),
        Format::Auto | Format::Edges => cx.budget.render(graph.edge_list()?),
        Format::Graph6 => graph.graph6(&cx.budget),
        Format::Dot => picture.drawn(PictureFormat::Dot, &cx.budget),
        Format::Svg => picture.drawn(PictureFormat::Svg, &cx.budget),
    }
    .map(Text::new)
}
