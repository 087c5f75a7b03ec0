//! The commands of `kenning graph`, and the reading of a graph argument for any subject.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::console::Console;
use super::flags::Rows;
use super::status::Status;
use crate::command::Context;
use crate::error::{Result, misuse};
use crate::graph::{self, Graph, ShowOptions};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Count the vertices and edges of each graph in a file
    #[command(after_help = "Example:\n  kenning graph info grid:5x5")]
    Info {
        #[command(flatten)]
        argument: Argument,
        #[command(flatten)]
        rows: Rows,
    },
    /// Write a graph as an edge list, as graph6, or as a picture
    #[command(after_help = "Example:\n  kenning graph show petersen --format dot")]
    Show {
        #[command(flatten)]
        argument: Argument,
        #[command(flatten)]
        options: ShowOptions,
    },
}

#[derive(clap::Args)]
pub(super) struct Argument {
    /// A file (graph6, sparse6, digraph6, .col, DOT, CSV or an edge list), `-` for standard input,
    /// or a family: path:N, cycle:N, complete:N, grid:AxB, torus:AxB, hypercube:D, petersen:N,K,
    /// petersen, dodecahedron, robertson or hoffman-singleton
    pub graph: PathBuf,
}

impl Command {
    pub(super) fn run(self, console: &Console) -> Result<Status> {
        let cx = console.context();
        match self {
            Command::Info { argument: Argument { graph: path }, rows } => {
                rows.use_csv_if_asked(&["vertices", "edges", "directed"], console)?;
                match console.named_graphs(&path, &cx) {
                    Some(graphs) => {
                        console.stream(graphs?.iter().map(|(_, it)| Ok(graph::info(it))))
                    }
                    None => {
                        let input =
                            graph::with_family_hint(&path.to_string_lossy(), console.open(&path))?;
                        console
                            .stream(graph::graphs(input, &cx).map(|graph| Ok(graph::info(&graph?))))
                    }
                }
            }
            Command::Show { argument, options } => {
                console.report(&graph::show(&console.graph(&argument.graph, &cx)?, &options, &cx)?)
            }
        }
    }
}

impl Console {
    /// Reads the single graph that an argument names: a family such as `grid:5x5`, or a file.
    pub(super) fn graph(&self, path: &Path, cx: &Context) -> Result<Graph> {
        let Some(graphs) = self.named_graphs(path, cx) else {
            return Graph::read(
                graph::with_family_hint(&path.to_string_lossy(), self.open(path))?,
                cx,
            );
        };
        let only = graphs?.into_iter().exactly_one();
        Ok(only.map_err(|_| misuse("this command takes one graph", "call it once for each"))?.1)
    }

    /// The graphs that an argument names without a file, each with its label: the member of a family, or
    /// those that an embedding program holds.
    pub(super) fn named_graphs(
        &self,
        path: &Path,
        cx: &Context,
    ) -> Option<Result<Vec<(String, Graph)>>> {
        if let Some(graphs) = self.embedding.as_ref().and_then(|it| it.inputs.graphs.get(path)) {
            return Some(Ok((0..)
                .map(|index: u64| index.to_string())
                .zip(graphs.clone())
                .collect()));
        }
        let name = path.to_string_lossy();
        Some(Graph::family(&name, cx)?.map(|graph| vec![(name.into(), graph)]))
    }
}
