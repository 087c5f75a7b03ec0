//! The verbs, and the report that both kinds of `solve` give.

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
