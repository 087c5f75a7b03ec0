//! The fewest cops that surely win. It is the sum over the components.

mod flying;
mod pair;
mod small;

use itertools::Itertools;

pub(super) use small::Small;

use super::Moves;
use super::squad::Squad;
use super::table::Escapes;
use crate::command::Context;
use crate::error::Result;
use crate::graph::{Graph, Vertex};

/// A search for the number, which knows a lower bound however it ends.
pub(super) struct Count<'a> {
    pub moves: Moves,
    pub speed: usize,
    /// No more cops than this are tried.
    pub most: usize,
    pub cx: &'a Context,
    /// The number so far. It ends above `most` if so many are not enough.
    pub at_least: usize,
}

impl Count<'_> {
    fn is_plain(&self) -> bool {
        self.moves == Moves::All && self.speed == 1
    }

    /// The graph must be reflexive.
    pub(super) fn of_graph(&mut self, graph: &Graph) -> Result<()> {
        let kept = if self.is_plain() {
            without_corners(graph, self.cx)?
        } else {
            vec![true; graph.order()]
        };
        for vertices in graph.components(|vertex| kept[vertex as usize]) {
            let part = graph.induced(&vertices);
            match self.moves {
                Moves::Helicopter => self
                    .rise(self.at_least.max(flying::lower_bound(&part)), |count, cops| {
                        flying::is_enough(&part, cops, &count.cx.budget)
                    })?,
                _ if self.is_plain() && part.order() <= Small::MAX => {
                    self.of_small(&Small::of(&part))?
                }
                // A graph with no corner needs two.
                _ => self.add(1 + usize::from(self.is_plain()), |count, cops| {
                    count.by_table(&part, cops)
                })?,
            }
        }
        Ok(())
    }

    /// Reads a line of graph6 straight into words, if the rules and the line allow it.
    #[inline]
    pub(super) fn of_line(&mut self, line: &[u8], small: &mut Small) -> Option<Result<()>> {
        (self.is_plain() && small.read(line)).then(|| self.of_small(small))
    }

    #[inline]
    fn of_small(&mut self, graph: &Small) -> Result<()> {
        let mut left = graph.without_corners();
        while left != 0 {
            let part = graph.component(left);
            left &= !part;
            let is_enough = |count: &Self, cops| {
                graph
                    .quickly(part, cops)
                    .map_or_else(|| count.by_table(&graph.induced(part), cops), Ok)
            };
            if part.is_power_of_two() { self.at_least += 1 } else { self.add(2, is_enough)? }
        }
        Ok(())
    }

    /// Adds the number of a component, which is no less than `least`.
    #[inline]
    fn add(
        &mut self,
        least: usize,
        is_enough: impl Fn(&Self, usize) -> Result<bool>,
    ) -> Result<()> {
        let before = self.at_least;
        self.rise(before + least, |count, all| is_enough(count, all - before))
    }

    #[inline]
    fn rise(
        &mut self,
        least: usize,
        is_enough: impl Fn(&Self, usize) -> Result<bool>,
    ) -> Result<()> {
        self.at_least = least;
        while self.at_least <= self.most && !is_enough(self, self.at_least)? {
            self.at_least += 1;
        }
        Ok(())
    }

    fn by_table(&self, graph: &Graph, units: usize) -> Result<bool> {
        self.cx.budget.check()?;
        Ok(Escapes::new(Squad { graph, moves: self.moves, units }, self.speed, false, self.cx)?
            .run(None, usize::MAX)?
            .is_some())
    }
}

/// What is left once *corners* are removed, again and again: vertices whose neighbours are all another's
/// too. That keeps the number.
fn without_corners(graph: &Graph, cx: &Context) -> Result<Vec<bool>> {
    let (mut kept, mut work) = (
        vec![true; graph.order()],
        graph
            .vertices()
            .sorted_by_key(|&vertex| std::cmp::Reverse(graph.successors(vertex).len()))
            .collect_vec(),
    );
    let mut is_due = kept.clone();
    while !work.is_empty() {
        for (index, vertex) in std::mem::take(&mut work).into_iter().rev().enumerate() {
            cx.budget.check_at(index)?;
            is_due[vertex as usize] = false;
            let near: Vec<Vertex> = graph
                .successors(vertex)
                .iter()
                .copied()
                .filter(|&near| kept[near as usize])
                .collect();
            if near.iter().any(|&other| {
                other != vertex && near.iter().all(|&near| graph.has_arc(other, near))
            }) {
                kept[vertex as usize] = false;
                work.extend(near.into_iter().filter(|&near| {
                    near != vertex && !std::mem::replace(&mut is_due[near as usize], true)
                }));
            }
        }
    }
    Ok(kept)
}
