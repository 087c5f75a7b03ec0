//! Schedules that meet a robber who cannot be seen.
//!
//! Blind cops have a plan, and no strategy. So SAT finds a shortest one, on the encoding that hide and
//! seek has. A long one is beyond it; for any plan at all, a best-first search is far quicker.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::squad::{Posts, Squad};
use crate::command::Context;
use crate::error::{Error, Result, unless_too_large};
use crate::graph::{Graph, Relation, Sweep, VertexSet};
use crate::sat::Encoding;
use crate::util::text::counted;

/// How many positions the search may meet before SAT starts, in case it rules out every number of rounds.
const GLANCE: usize = 20_000;

/// In a dense graph it meets few positions, but each very often. So many moves count as one.
const MOVES_PER_POSITION: usize = 25;

pub(super) enum SweepOutcome {
    Found(Vec<Posts>),
    Never,
    NotWithin(usize),
}

pub(super) struct Sweeper<'a> {
    squad: Squad<'a>,
    edges: Relation<'a>,
    cx: &'a Context,
}

impl<'a> Sweeper<'a> {
    pub(super) fn new(squad: Squad<'a>, cx: &'a Context) -> Sweeper<'a> {
        Sweeper { squad, edges: Relation::new(squad.graph.order(), squad.graph), cx }
    }

    /// A shortest schedule of at most so many `rounds` or, with none given, any. It is checked.
    pub(super) fn search(&self, rounds: Option<usize>) -> Result<SweepOutcome> {
        let search = match rounds {
            Some(rounds) => self.shortest(rounds)?,
            None => match unless_too_large(self.any(self.squad, usize::MAX))? {
                Ok(search) => search.expect("it does not give up"),
                Err(limit) => self.with_fewer()?.ok_or(limit)?,
            },
        };
        if let SweepOutcome::Found(rows) = &search {
            self.check(rows)?;
        }
        Ok(search)
    }

    /// Where he may be once the cops have gone to `posts` and he has moved. With no `dirty`, it is the start.
    fn after(&self, dirty: Option<&VertexSet>, posts: &Posts) -> VertexSet {
        let graph = self.squad.graph;
        let guarded = VertexSet::of(graph.order(), posts.iter().copied());
        let spread = dirty.map_or_else(
            || VertexSet::of(graph.order(), graph.vertices()),
            |dirty| self.edges.image(dirty.parted_by(&guarded)[1].iter()),
        );
        let [_, free] = spread.parted_by(&guarded);
        free
    }

    fn check(&self, rows: &[Posts]) -> Result<()> {
        let is_legal = rows.array_windows().all(|[from, to]| {
            from.iter().zip_eq(to).all(|(&from, &to)| self.squad.graph.has_arc(from, to))
        });
        let dirty = rows.iter().fold(None, |dirty, posts| Some(self.after(dirty.as_ref(), posts)));
        match is_legal && dirty.is_some_and(|dirty| dirty.iter().next().is_none()) {
            true => Ok(()),
            false => {
                Err(Error::Solver("the schedule that was found does not clear the graph".into()))
            }
        }
    }

    /// What a cop sees from each vertex: just that vertex.
    fn blind(&self) -> Graph {
        Graph::of_lists(self.squad.graph.vertices().map(|vertex| [vertex].into_iter()))
    }

    /// The CNF for whether a schedule has at most so many `rounds`.
    pub(super) fn encode(&self, rounds: usize) -> Result<Encoding> {
        let (blind, cops) = (self.blind(), self.squad.units);
        let mut sweep = Sweep::from_anywhere(self.squad.graph, &blind, cops, self.cx)?;
        (0..rounds).try_for_each(|_| sweep.add_round())?;
        let meaning =
            format!("{} can sweep the graph within {rounds} rounds", counted(cops, "cop"));
        sweep.query().dimacs(&meaning, &self.cx.budget)
    }

    fn shortest(&self, rounds: usize) -> Result<SweepOutcome> {
        let (blind, cx) = (self.blind(), self.cx);
        if self.squad.branches() <= GLANCE as f64
            && let Some(SweepOutcome::Never) = self.any(self.squad, GLANCE)?
        {
            return Ok(SweepOutcome::Never);
        }
        let mut sweep = Sweep::from_anywhere(self.squad.graph, &blind, self.squad.units, cx)?;
        loop {
            cx.budget.progress("rounds", sweep.rounds() as u64);
            match sweep.walk()? {
                Some(rows) => return Ok(SweepOutcome::Found(rows)),
                None if sweep.rounds() == rounds => return Ok(SweepOutcome::NotWithin(rounds)),
                None => sweep.add_round()?,
            }
        }
    }

    /// A schedule that is quickly found for fewer cops. The others keep the last one company.
    fn with_fewer(&self) -> Result<Option<SweepOutcome>> {
        let fewer = (1..self.squad.units).map(|units| Squad { units, ..self.squad });
        for squad in fewer.take_while(|squad| squad.check_branches().is_ok()) {
            if let Some(SweepOutcome::Found(mut rows)) = self.any(squad, GLANCE)? {
                rows.iter_mut()
                    .for_each(|posts| posts.resize(self.squad.units, posts[squad.units - 1]));
                return Ok(Some(SweepOutcome::Found(rows)));
            }
        }
        Ok(None)
    }

    /// Always goes on from the position with the fewest dirty vertices, and gives up once it has met `most`.
    fn any(&self, squad: Squad, most: usize) -> Result<Option<SweepOutcome>> {
        if squad.units >= squad.graph.order() {
            return Ok(Some(SweepOutcome::Found(vec![
                squad.graph.vertices().cycle().take(squad.units).collect(),
            ])));
        }
        squad.check_branches()?;
        // Each position has the cops as they came there, and the position before.
        let (mut met, mut queue) = (
            IndexMap::<(Posts, VertexSet), (Posts, Option<usize>), FxBuildHasher>::default(),
            BinaryHeap::new(),
        );
        // In a connected graph they can walk to any other start, and lose nothing by it.
        let is_connected = squad.graph.components(|_| true).len() == 1;
        let mut arrivals: Box<dyn Iterator<Item = Posts>> =
            Box::new(squad.openings().take(if is_connected { 1 } else { usize::MAX }));
        let (mut from, mut tried) = (None::<usize>, 0);
        loop {
            for posts in arrivals {
                tried += 1;
                self.cx.budget.check_at(tried)?;
                let dirty = self.after(
                    from.and_then(|from| met.get_index(from)).map(|((_, dirty), _)| dirty),
                    &posts,
                );
                let (count, number) = (dirty.iter().count(), met.len());
                met.entry((squad.sorted(&posts), dirty)).or_insert_with(|| {
                    queue.push(Reverse((count, number)));
                    (posts, from)
                });
                if count == 0 {
                    let way = std::iter::successors(Some(&met[number]), |(_, before)| {
                        before.map(|before| &met[before])
                    });
                    return Ok(Some(SweepOutcome::Found(
                        way.map(|(posts, _)| posts.clone())
                            .collect_vec()
                            .into_iter()
                            .rev()
                            .collect(),
                    )));
                } else if number.max(tried / MOVES_PER_POSITION) >= most {
                    return Ok(None);
                }
            }
            let Some(Reverse((_, next))) = queue.pop() else {
                return Ok(Some(SweepOutcome::Never));
            };
            self.cx.budget.check()?;
            (arrivals, from) = (Box::new(squad.moves(&met[next].0).into_iter()), Some(next));
        }
    }
}
