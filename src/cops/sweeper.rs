//! Finds a schedule by which the cops catch an invisible robber, wherever he goes.
//!
//! The cops observe nothing, so their strategy is a fixed sequence of *configurations*, each of
//! which lists every cop's vertex. A vertex is *dirty* if the robber may be on it, and a schedule
//! succeeds when no vertex is dirty. A shortest schedule is found by SAT, one more round at a time,
//! with the encoding [`Sweep`]. Long schedules are too hard for SAT, so if any schedule will do, a
//! best-first search is used instead. Its *positions* are pairs of a configuration and a dirty set.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::team::{Configuration, Team};
use crate::command::Context;
use crate::error::{Error, Result, unless_too_large};
use crate::graph::{Graph, Relation, Sweep, VertexSet};
use crate::sat::Encoding;
use crate::util::text::counted;

/// The number of positions after which a quick best-first search gives up. One is run before SAT,
/// because it may prove that no schedule of any length exists.
const QUICK_SEARCH: usize = 20_000;

/// This many moves count as one position towards the limit of a search. In a dense graph the search
/// sees few positions, but reaches each very often.
const MOVES_PER_POSITION: usize = 25;

pub(super) enum SweepOutcome {
    /// The configurations at the start and after each round.
    Found(Vec<Configuration>),
    /// There is no schedule of any length.
    Never,
    /// There is no schedule of at most this many rounds.
    NotWithin(usize),
}

pub(super) struct Sweeper<'a> {
    team: Team<'a>,
    edges: Relation<'a>,
    cx: &'a Context,
}

impl<'a> Sweeper<'a> {
    pub(super) fn new(team: Team<'a>, cx: &'a Context) -> Sweeper<'a> {
        Sweeper { team, edges: Relation::new(team.graph.order(), team.graph), cx }
    }

    /// Finds a shortest schedule of at most `rounds` rounds or, with no bound, any schedule. The
    /// schedule is checked before it is returned.
    pub(super) fn search(&self, rounds: Option<usize>) -> Result<SweepOutcome> {
        let search = match rounds {
            Some(rounds) => self.shortest(rounds)?,
            None => match unless_too_large(self.best_first(self.team, usize::MAX))? {
                Ok(search) => search.expect("it does not give up"),
                Err(limit) => self.with_fewer()?.ok_or(limit)?,
            },
        };
        if let SweepOutcome::Found(rows) = &search {
            self.check(rows)?;
        }
        Ok(search)
    }

    /// The dirty set after the cops have moved to `config` and the robber has moved. If `dirty` is
    /// `None`, `config` is the initial placement.
    fn after(&self, dirty: Option<&VertexSet>, config: &Configuration) -> VertexSet {
        let graph = self.team.graph;
        let guarded = VertexSet::of(graph.order(), config.iter().copied());
        let spread = dirty.map_or_else(
            || VertexSet::of(graph.order(), graph.vertices()),
            |dirty| {
                let [_, uncaught] = dirty.parted_by(&guarded);
                self.edges.image(uncaught.iter())
            },
        );
        let [_, free] = spread.parted_by(&guarded);
        free
    }

    /// Replays a schedule, to check that its moves are legal and that it leaves no vertex dirty.
    fn check(&self, rows: &[Configuration]) -> Result<()> {
        let is_legal = rows.array_windows().all(|[from, to]| {
            from.iter().zip_eq(to).all(|(&from, &to)| self.team.graph.has_arc(from, to))
        });
        let dirty =
            rows.iter().fold(None, |dirty, config| Some(self.after(dirty.as_ref(), config)));
        match is_legal && dirty.is_some_and(|dirty| dirty.iter().next().is_none()) {
            true => Ok(()),
            false => {
                Err(Error::Solver("the schedule that was found does not clear the graph".into()))
            }
        }
    }

    /// The visibility graph in which a cop sees only her own vertex.
    fn blind(&self) -> Graph {
        Graph::of_lists(self.team.graph.vertices().map(|vertex| [vertex].into_iter()))
    }

    /// The CNF that is satisfiable exactly if there is a schedule of at most `rounds` rounds.
    pub(super) fn encode(&self, rounds: usize) -> Result<Encoding> {
        let (blind, cops) = (self.blind(), self.team.pieces);
        let mut sweep = Sweep::from_anywhere(self.team.graph, &blind, cops, self.cx)?;
        (0..rounds).try_for_each(|_| sweep.add_round())?;
        let meaning =
            format!("{} can sweep the graph within {rounds} rounds", counted(cops, "cop"));
        sweep.query().dimacs(&meaning, &self.cx.budget)
    }

    /// Finds a shortest schedule of at most `rounds` rounds by SAT, unless a quick search proves
    /// that there is none of any length.
    fn shortest(&self, rounds: usize) -> Result<SweepOutcome> {
        let (blind, cx) = (self.blind(), self.cx);
        if self.team.max_moves() <= QUICK_SEARCH as f64
            && let Some(SweepOutcome::Never) = self.best_first(self.team, QUICK_SEARCH)?
        {
            return Ok(SweepOutcome::Never);
        }
        let mut sweep = Sweep::from_anywhere(self.team.graph, &blind, self.team.pieces, cx)?;
        loop {
            cx.budget.progress("rounds", sweep.rounds() as u64);
            match sweep.walk()? {
                Some(rows) => return Ok(SweepOutcome::Found(rows)),
                None if sweep.rounds() == rounds => return Ok(SweepOutcome::NotWithin(rounds)),
                None => sweep.add_round()?,
            }
        }
    }

    /// Tries a quick search with fewer cops, for when the full team is too large to search. The
    /// spare cops move with the last cop of that schedule.
    fn with_fewer(&self) -> Result<Option<SweepOutcome>> {
        let fewer = (1..self.team.pieces).map(|pieces| Team { pieces, ..self.team });
        for team in fewer.take_while(|team| team.check_max_moves().is_ok()) {
            if let Some(SweepOutcome::Found(mut rows)) = self.best_first(team, QUICK_SEARCH)? {
                rows.iter_mut()
                    .for_each(|config| config.resize(self.team.pieces, config[team.pieces - 1]));
                return Ok(Some(SweepOutcome::Found(rows)));
            }
        }
        Ok(None)
    }

    /// Best-first search, which always expands the position with the fewest dirty vertices. Returns
    /// `None` if it gives up after `max_positions`.
    fn best_first(&self, team: Team, max_positions: usize) -> Result<Option<SweepOutcome>> {
        // With a cop for every vertex, the initial placement is enough.
        if team.pieces >= team.graph.order() {
            return Ok(Some(SweepOutcome::Found(vec![
                team.graph.vertices().cycle().take(team.pieces).collect(),
            ])));
        }
        team.check_max_moves()?;
        // `seen` maps a sorted configuration and a dirty set to the unsorted configuration in
        // which the cops arrived, and the index of the previous position. `queue` holds the number
        // of dirty vertices and the index of each position that has yet to be expanded.
        let (mut seen, mut queue) = (
            IndexMap::<(Configuration, VertexSet), (Configuration, Option<usize>), FxBuildHasher>::default(),
            BinaryHeap::new(),
        );
        // In a connected graph one initial placement is enough: the cops can walk from it to any
        // other, and the dirty set is then no larger than if they had started there.
        let is_connected = team.graph.components(|_| true).len() == 1;
        let mut arrivals: Box<dyn Iterator<Item = Configuration>> =
            Box::new(team.openings().take(if is_connected { 1 } else { usize::MAX }));
        // `arrivals` are the configurations one move after the position `from`, or the initial
        // placements if `from` is `None`.
        let (mut from, mut tried) = (None::<usize>, 0);
        loop {
            for config in arrivals {
                tried += 1;
                self.cx.budget.check_at(tried)?;
                let dirty = self.after(
                    from.and_then(|from| seen.get_index(from)).map(|((_, dirty), _)| dirty),
                    &config,
                );
                let (count, number) = (dirty.iter().count(), seen.len());
                seen.entry((team.sorted(&config), dirty)).or_insert_with(|| {
                    queue.push(Reverse((count, number)));
                    (config, from)
                });
                // A position with no dirty vertex is always new, so `number` is its index.
                if count == 0 {
                    let path = std::iter::successors(Some(&seen[number]), |(_, before)| {
                        before.map(|before| &seen[before])
                    });
                    return Ok(Some(SweepOutcome::Found(
                        path.map(|(config, _)| config.clone())
                            .collect_vec()
                            .into_iter()
                            .rev()
                            .collect(),
                    )));
                } else if number.max(tried / MOVES_PER_POSITION) >= max_positions {
                    return Ok(None);
                }
            }
            let Some(Reverse((_, next))) = queue.pop() else {
                return Ok(Some(SweepOutcome::Never));
            };
            self.cx.budget.check()?;
            (arrivals, from) = (Box::new(team.moves(&seen[next].0).into_iter()), Some(next));
        }
    }
}
