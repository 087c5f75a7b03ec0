//! Where the cops can stand and go, whatever the robber does.

use itertools::{Itertools, iproduct};

use super::Moves;
use super::table::multisets;
use crate::error::{Diagnostic, Limit};
use crate::graph::{Graph, Vertex};

const MAX_BRANCHES: f64 = 1e5;

/// Each cop's vertex. Tandems are listed pair by pair.
pub(super) type Posts = Vec<Vertex>;

/// The graph with a loop at every vertex, so that a vertex's successors are N[v].
pub(super) fn reflexive(graph: &Graph) -> Result<Graph, Diagnostic> {
    match graph.is_directed() {
        true => Err(Diagnostic::new("this graph is directed")
            .with_hint("`kenning graph show` writes its edges without directions")),
        false => Ok(graph.with_loops()),
    }
}

pub(super) fn has_vertices(graph: &Graph) -> Result<(), Diagnostic> {
    if graph.order() > 0 {
        Ok(())
    } else {
        Err(Diagnostic::new("this graph has no vertex").with_hint("a game needs at least one"))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Squad<'a> {
    /// It is reflexive.
    pub graph: &'a Graph,
    pub moves: Moves,
    /// How many *units* there are: cops, or tandems.
    pub units: usize,
}

impl Squad<'_> {
    /// How many cops a unit has.
    pub(super) fn width(&self) -> usize {
        if self.moves == Moves::Tandem { 2 } else { 1 }
    }

    /// Each place of one unit, in order, by its two vertices. They are one for a single cop.
    pub(super) fn stations(&self) -> Vec<[Vertex; 2]> {
        self.graph
            .edges()
            .filter(|(a, b)| a == b || self.moves == Moves::Tandem)
            .map(|(a, b)| [a, b])
            .collect()
    }

    pub(super) fn station(unit: &[Vertex]) -> [Vertex; 2] {
        let (first, last) = (unit[0], unit[unit.len() - 1]);
        [first.min(last), first.max(last)]
    }

    pub(super) fn posts(&self, stations: impl IntoIterator<Item = [Vertex; 2]>) -> Posts {
        stations.into_iter().flat_map(|station| station.into_iter().take(self.width())).collect()
    }

    /// The one listing of these posts that stands for all.
    pub(super) fn sorted(&self, posts: &[Vertex]) -> Posts {
        self.posts(posts.chunks(self.width()).map(Squad::station).sorted_unstable())
    }

    pub(super) fn openings(&self) -> impl Iterator<Item = Posts> {
        self.stations()
            .into_iter()
            .combinations_with_replacement(self.units)
            .map(|stations| self.posts(stations))
    }

    /// Where one unit can go.
    pub(super) fn steps(&self, unit: &[Vertex]) -> Vec<Posts> {
        let near = |cop: usize| self.graph.successors(unit[cop]).iter().copied();
        match self.moves {
            Moves::Tandem => iproduct!(near(0), near(1))
                .filter(|&(a, b)| self.graph.has_arc(a, b))
                .map(|(a, b)| vec![a, b])
                .collect(),
            Moves::Helicopter => self.graph.vertices().map(|to| vec![to]).collect(),
            Moves::All | Moves::Lazy => near(0).map(|to| vec![to]).collect(),
        }
    }

    /// The most moves that they can have.
    pub(super) fn branches(&self) -> f64 {
        let exits = self
            .graph
            .vertices()
            .map(|vertex| self.graph.successors(vertex).len())
            .max()
            .unwrap_or(0) as f64;
        match self.moves {
            Moves::All | Moves::Tandem => exits
                .powi((self.units * self.width()) as i32)
                .min(multisets(self.stations().len(), self.units)),
            Moves::Lazy | Moves::Helicopter => (self.units * self.graph.order()) as f64,
        }
    }

    /// Refuses a search that could not even list the moves of one position in good time.
    pub(super) fn check_branches(&self) -> Result<(), Limit> {
        if self.branches() > MAX_BRANCHES {
            Err(Limit::Size("these cops can have over 100,000 moves in one position".into()))
        } else {
            Ok(())
        }
    }

    /// The moves that lead to different posts, with cop i as entry i.
    pub(super) fn moves(&self, posts: &[Vertex]) -> Vec<Posts> {
        let distinct = |moves: &mut dyn Iterator<Item = Posts>| {
            moves.unique_by(|posts| self.sorted(posts)).collect_vec()
        };
        match self.moves {
            Moves::All | Moves::Tandem => {
                posts.chunks(self.width()).fold(vec![Posts::new()], |moves, unit| {
                    distinct(
                        &mut iproduct!(&moves, &self.steps(unit))
                            .map(|(others, step)| [&others[..], step].concat()),
                    )
                })
            }
            Moves::Lazy | Moves::Helicopter => {
                let of_one = |cop: usize| {
                    self.steps(&posts[cop..=cop])
                        .into_iter()
                        .map(move |step| [&posts[..cop], &step, &posts[cop + 1..]].concat())
                };
                distinct(&mut (0..posts.len()).flat_map(of_one))
            }
        }
    }
}
