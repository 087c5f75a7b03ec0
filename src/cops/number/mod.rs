//! The cop number: the fewest cops that can force a capture.
//!
//! It is the sum over the components or, for helicopters, the maximum. For each component, one more
//! cop is tried at a time until the cops win. In the *classic game*, every cop may move and the
//! robber has speed 1. There, corners are removed first (see [`without_corners`]), and `small`
//! decides most components of up to 64 vertices by domination tests. Helicopters have a search of
//! their own, and every other case is decided by backward induction over all positions, in a
//! [`SafetyTable`].

mod helicopter;
mod pair;
mod small;

use itertools::Itertools;

pub(super) use small::SmallGraph;

use super::Moves;
use super::table::{SafetyTable, Times};
use super::team::Team;
use crate::command::Context;
use crate::error::Result;
use crate::graph::{Graph, Vertex};

/// A search for the cop number. If a limit interrupts it, `at_least` is still a lower bound.
pub(super) struct NumberSearch<'a> {
    pub moves: Moves,
    /// The most edges that the robber follows in one move.
    pub speed: usize,
    /// No more cops than this are tried.
    pub max_cops: usize,
    pub cx: &'a Context,
    /// A lower bound, which is the cop number once the search is complete. It ends above `max_cops`
    /// if that many are not enough.
    pub at_least: usize,
}

impl NumberSearch<'_> {
    fn is_classic(&self) -> bool {
        self.moves == Moves::All && self.speed == 1
    }

    /// Searches a graph, which must have a loop at every vertex, and leaves the result in
    /// `at_least`.
    pub(super) fn add_graph(&mut self, graph: &Graph) -> Result<()> {
        let kept = if self.is_classic() {
            without_corners(graph, self.cx)?
        } else {
            vec![true; graph.order()]
        };
        for vertices in graph.components(|vertex| kept[vertex as usize]) {
            let part = graph.induced(&vertices);
            match self.moves {
                Moves::Helicopter => self.count_up(
                    self.at_least.max(helicopter::lower_bound(&part)),
                    |search, cops| helicopter::is_enough(&part, cops, &search.cx.budget),
                )?,
                _ if self.is_classic() && part.order() <= SmallGraph::MAX => {
                    self.add_small(&SmallGraph::of(&part))?
                }
                // In the classic game, one cop loses on a graph with several vertices and no
                // corner.
                _ => self.add_component(1 + usize::from(self.is_classic()), |search, cops| {
                    search.by_table(&part, cops)
                })?,
            }
        }
        Ok(())
    }

    /// Searches the graph of a graph6 line without building a `Graph`, with `small` as its buffer.
    /// Returns `None` if the rules or the line need the general path.
    #[inline]
    pub(super) fn add_line(&mut self, line: &[u8], small: &mut SmallGraph) -> Option<Result<()>> {
        (self.is_classic() && small.read(line)).then(|| self.add_small(small))
    }

    /// Adds the cop number of a small graph in the classic game. Vertex sets are bit masks.
    #[inline]
    fn add_small(&mut self, graph: &SmallGraph) -> Result<()> {
        let mut left = graph.without_corners();
        while left != 0 {
            let part = graph.component(left);
            left &= !part;
            let is_enough = |search: &Self, cops| {
                graph
                    .decide_quickly(part, cops)
                    .map_or_else(|| search.by_table(&graph.induced(part), cops), Ok)
            };
            // A single vertex needs one cop. A larger component has no corner, so it needs at least
            // two.
            if part.is_power_of_two() {
                self.at_least += 1
            } else {
                self.add_component(2, is_enough)?
            }
        }
        Ok(())
    }

    /// Adds the cop number of a component, which is known to be at least `least`.
    #[inline]
    fn add_component(
        &mut self,
        least: usize,
        is_enough: impl Fn(&Self, usize) -> Result<bool>,
    ) -> Result<()> {
        let before = self.at_least;
        self.count_up(before + least, |search, all| is_enough(search, all - before))
    }

    /// Counts `at_least` up from `least`, until it is enough or exceeds `max_cops`.
    #[inline]
    fn count_up(
        &mut self,
        least: usize,
        is_enough: impl Fn(&Self, usize) -> Result<bool>,
    ) -> Result<()> {
        self.at_least = least;
        while self.at_least <= self.max_cops && !is_enough(self, self.at_least)? {
            self.at_least += 1;
        }
        Ok(())
    }

    /// Whether this many cops, or tandems, win on `graph`.
    fn by_table(&self, graph: &Graph, pieces: usize) -> Result<bool> {
        self.cx.budget.check()?;
        let team = Team { graph, moves: self.moves, pieces };
        let mut table = SafetyTable::new(team, self.speed, Times::Discard, self.cx)?;
        Ok(table.run(None, usize::MAX)?.is_some())
    }
}

/// Which vertices remain after repeatedly removing a *corner*: a vertex whose closed neighbourhood
/// is contained in that of another vertex. This preserves the cop number.
fn without_corners(graph: &Graph, cx: &Context) -> Result<Vec<bool>> {
    // `work` holds the vertices to test, and is taken from its end, so low degrees come first.
    // `is_pending` marks the vertices that wait for a test.
    let (mut kept, mut work) = (
        vec![true; graph.order()],
        graph
            .vertices()
            .sorted_by_key(|&vertex| std::cmp::Reverse(graph.successors(vertex).len()))
            .collect_vec(),
    );
    let mut is_pending = kept.clone();
    while !work.is_empty() {
        for (index, vertex) in std::mem::take(&mut work).into_iter().rev().enumerate() {
            cx.budget.check_at(index)?;
            is_pending[vertex as usize] = false;
            let near: Vec<Vertex> = graph
                .successors(vertex)
                .iter()
                .copied()
                .filter(|&near| kept[near as usize])
                .collect();
            let is_corner = near.iter().any(|&other| {
                other != vertex && near.iter().all(|&near| graph.has_arc(other, near))
            });
            if is_corner {
                kept[vertex as usize] = false;
                // Only the neighbours of a removed vertex can become corners.
                work.extend(near.into_iter().filter(|&near| {
                    near != vertex && !std::mem::replace(&mut is_pending[near as usize], true)
                }));
            }
        }
    }
    Ok(kept)
}
