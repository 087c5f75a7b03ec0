//! The configurations and moves of the cops, which do not depend on the robber.
//!
//! The cops move as *pieces*: a piece is a single cop or, with `--moves tandem`, a pair of cops.
//! The *location* of a piece is a vertex or, for a tandem, a vertex or an edge. Pieces are
//! interchangeable, so up to symmetry a configuration is a multiset of locations.

use itertools::{Itertools, iproduct};

use super::Moves;
use super::table::multisets;
use crate::error::{Diagnostic, Limit};
use crate::graph::{Graph, Vertex};

/// The most moves in one position that a search is allowed to enumerate.
const MAX_MOVES: f64 = 1e5;

/// Each cop's vertex. Tandems are listed pair by pair.
pub(super) type Configuration = Vec<Vertex>;

/// The graph with a loop at every vertex, so that the successors of v are its closed neighbourhood
/// N[v]. A directed graph is an error.
pub(super) fn reflexive(graph: &Graph) -> Result<Graph, Diagnostic> {
    match graph.is_directed() {
        true => Err(Diagnostic::new("this graph is directed")
            .with_hint("`kenning graph show` writes its edges without directions")),
        false => Ok(graph.with_loops()),
    }
}

pub(super) fn check_has_vertices(graph: &Graph) -> Result<(), Diagnostic> {
    if graph.order() > 0 {
        Ok(())
    } else {
        Err(Diagnostic::new("this graph has no vertex").with_hint("a game needs at least one"))
    }
}

/// The cops of a game: their graph, their number and how they move.
#[derive(Clone, Copy)]
pub(super) struct Team<'a> {
    /// The graph, which must be [`reflexive`].
    pub graph: &'a Graph,
    pub moves: Moves,
    /// The number of pieces: cops, or tandems.
    pub pieces: usize,
}

impl Team<'_> {
    /// 2 for tandems, and otherwise 1.
    pub(super) fn cops_per_piece(&self) -> usize {
        if self.moves == Moves::Tandem { 2 } else { 1 }
    }

    /// All locations, in ascending order. Each is a pair of vertices, which are equal for a single
    /// cop: the loops of the graph stand for its vertices.
    pub(super) fn locations(&self) -> Vec<[Vertex; 2]> {
        self.graph
            .edges()
            .filter(|(a, b)| a == b || self.moves == Moves::Tandem)
            .map(|(a, b)| [a, b])
            .collect()
    }

    /// The location of the piece whose cops are on these vertices.
    pub(super) fn location(piece: &[Vertex]) -> [Vertex; 2] {
        let (first, last) = (piece[0], piece[piece.len() - 1]);
        [first.min(last), first.max(last)]
    }

    /// The configuration that has one piece on each of `locations`.
    pub(super) fn configuration(
        &self,
        locations: impl IntoIterator<Item = [Vertex; 2]>,
    ) -> Configuration {
        locations
            .into_iter()
            .flat_map(|location| location.into_iter().take(self.cops_per_piece()))
            .collect()
    }

    /// The canonical form of a configuration, with its pieces sorted by location.
    pub(super) fn sorted(&self, config: &[Vertex]) -> Configuration {
        self.configuration(
            config.chunks(self.cops_per_piece()).map(Team::location).sorted_unstable(),
        )
    }

    /// All configurations, in canonical form.
    pub(super) fn openings(&self) -> impl Iterator<Item = Configuration> {
        self.locations()
            .into_iter()
            .combinations_with_replacement(self.pieces)
            .map(|locations| self.configuration(locations))
    }

    /// The vertices that the cops of one piece can occupy after one move.
    pub(super) fn steps(&self, piece: &[Vertex]) -> Vec<Configuration> {
        let near = |cop: usize| self.graph.successors(piece[cop]).iter().copied();
        match self.moves {
            Moves::Tandem => iproduct!(near(0), near(1))
                .filter(|&(a, b)| self.graph.has_arc(a, b))
                .map(|(a, b)| vec![a, b])
                .collect(),
            Moves::Helicopter => self.graph.vertices().map(|to| vec![to]).collect(),
            Moves::All | Moves::Lazy => near(0).map(|to| vec![to]).collect(),
        }
    }

    /// An upper bound on the number of moves in any one position.
    pub(super) fn max_moves(&self) -> f64 {
        let max_successors = self
            .graph
            .vertices()
            .map(|vertex| self.graph.successors(vertex).len())
            .max()
            .unwrap_or(0) as f64;
        match self.moves {
            Moves::All | Moves::Tandem => max_successors
                .powi((self.pieces * self.cops_per_piece()) as i32)
                .min(multisets(self.locations().len(), self.pieces)),
            Moves::Lazy | Moves::Helicopter => (self.pieces * self.graph.order()) as f64,
        }
    }

    /// Returns a limit if even listing the moves of one position could take too long.
    pub(super) fn check_max_moves(&self) -> Result<(), Limit> {
        if self.max_moves() > MAX_MOVES {
            Err(Limit::Size("these cops can have over 100,000 moves in one position".into()))
        } else {
            Ok(())
        }
    }

    /// The configurations that are one move away, without symmetric duplicates. They are not
    /// sorted: entry i is where cop i goes.
    pub(super) fn moves(&self, config: &[Vertex]) -> Vec<Configuration> {
        let distinct = |moves: &mut dyn Iterator<Item = Configuration>| {
            moves.unique_by(|config| self.sorted(config)).collect_vec()
        };
        match self.moves {
            // Move one piece at a time, and drop the duplicates after each, so that the list stays
            // short.
            Moves::All | Moves::Tandem => config.chunks(self.cops_per_piece()).fold(
                vec![Configuration::new()],
                |moves, piece| {
                    distinct(
                        &mut iproduct!(&moves, &self.steps(piece))
                            .map(|(others, step)| [&others[..], step].concat()),
                    )
                },
            ),
            Moves::Lazy | Moves::Helicopter => {
                let of_one = |cop: usize| {
                    self.steps(&config[cop..=cop])
                        .into_iter()
                        .map(move |step| [&config[..cop], &step, &config[cop + 1..]].concat())
                };
                distinct(&mut (0..config.len()).flat_map(of_one))
            }
        }
    }
}
