//! The commands `cops number`, `cops solve` and `cops sweep`, with their options and reports.

pub(super) mod number;
pub(super) mod options;
pub(super) mod solution;
pub(super) mod solve;
pub(super) mod solve_graph;
pub(super) mod sweep;

use crate::graph::{Graph, Vertex};

fn names(graph: &Graph, vertices: &[Vertex]) -> Vec<String> {
    vertices.iter().map(|&vertex| graph.name(vertex).into()).collect()
}
