//! Dynamic programming over all positions of a game on a graph, which is far faster than the
//! general engine.
//!
//! A *piece* is a cop or a tandem of two, and its *location* is a vertex or, for a tandem, a vertex
//! or an edge. A table has a row for each configuration of the cops (a multiset of locations), and
//! in each row an entry for each vertex of the robber. An entry is a bit in `deterministic`, and a
//! float in `time`. Those two files make the robber's move, which stays within a row.
//!
//! This file makes the cops' move, which takes the entrywise best of the rows that they can reach.
//! Enumerating joint moves would be exponential in the number of cops, so the move is made one
//! piece at a time (Petr, Portier and Versteegen, "A faster algorithm for Cops and Robbers"). The
//! intermediate positions are visited depth first, so for each depth a thread stores only one
//! *slice* of them: a row for each multiset of destinations of the pieces that have yet to move.

mod deterministic;
mod frontier;
mod multisets;
mod time;

use itertools::Itertools;
use rayon::iter::{ParallelBridge, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

pub(super) use deterministic::{SafetyTable, Times};
pub(super) use time::DrunkTable;

use super::Moves;
use super::team::{Configuration, Team};
use crate::budget::{Budget, Reservation};
use crate::command::Context;
use crate::error::{Limit, Result};
use crate::graph::Vertex;
use crate::util::text::in_bytes;
use multisets::Multisets;

/// A table with at most this many cells is too small to be worth threads or checks of the budget.
/// Likewise, this many bytes are too few to reserve.
const LARGE: usize = 1 << 16;

/// The approximate number of cells in one chunk of parallel work.
const CHUNK: usize = 1 << 14;

/// The number of multisets of `size` elements from `kinds` kinds, as a float so that it saturates.
pub(super) fn multisets(kinds: usize, size: usize) -> f64 {
    (0..size).fold(1.0, |count, drawn| count * (kinds + drawn) as f64 / (drawn + 1) as f64)
}

/// Reserves memory from the budget, or returns a limit that says how much was needed. A small
/// amount needs no reservation.
pub(super) fn reserve(bytes: f64, what: &str, budget: &Budget) -> Result<Option<Reservation>> {
    if bytes >= isize::MAX as f64 {
        return Err(Limit::Size(format!(
            "{what} of {} is more than any machine holds",
            in_bytes(bytes)
        ))
        .into());
    }
    (bytes > LARGE as f64)
        .then(|| budget.reserve(bytes as u64, &format!("{what} of {}", in_bytes(bytes))))
        .transpose()
}

/// The indexing of a table's rows, and the threads that work on it. The caller owns the cells.
pub(super) struct Layout<'a> {
    team: Team<'a>,
    budget: &'a Budget,
    /// `None` if the work is done on the calling thread.
    pool: Option<ThreadPool>,
    /// All locations in ascending order, each as its two ends. Elsewhere a location is an index
    /// into this list. For single cops that index is the vertex.
    locations: Vec<[Vertex; 2]>,
    /// For tandems, the locations that are one move from each location. It is empty for single
    /// cops, who use the graph's successors.
    near: Vec<Vec<u32>>,
    /// Numbers the rows by their multisets of locations.
    rows: Multisets,
    /// The number of cells in a row. A cell has eight bytes: one float, or 64 bits.
    width: usize,
    _reservation: Option<Reservation>,
}

impl<'a> Layout<'a> {
    /// Returns a limit, before any large allocation, if two tables of this shape would not fit.
    fn new(team: Team<'a>, width: usize, cx: &'a Context) -> Result<Layout<'a>> {
        let (locations, pieces) = (team.locations(), team.pieces);
        let (rows, slice) =
            (multisets(locations.len(), pieces), multisets(locations.len(), pieces - 1));
        let threads = if rows * width as f64 > LARGE as f64 { cx.threads() } else { 1 };
        // Two tables and each thread's largest slice have cells of 8 bytes. The lookup tables of
        // `Multisets` have entries of 4.
        let bytes = 8.0 * width as f64 * (2.0 * rows + slice * threads as f64)
            + 4.0 * locations.len() as f64 * multisets(locations.len() + 1, pieces - 1);
        let _reservation = reserve(bytes, "a table", &cx.budget)?;
        if rows > u32::MAX.into() {
            return Err(
                Limit::Size(format!("a table of {} has too many rows", in_bytes(bytes))).into()
            );
        }
        let rows = Multisets::new(locations.len(), pieces, &cx.budget)?;
        let mut table = Layout {
            team,
            budget: &cx.budget,
            // If no thread can be started, the work is still done.
            pool: (threads > 1)
                .then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())
                .flatten(),
            locations,
            near: Vec::new(),
            rows,
            width,
            _reservation,
        };
        if team.moves == Moves::Tandem {
            let near = |location: &[Vertex; 2]| {
                cx.budget.check().map(|()| {
                    team.steps(location)
                        .iter()
                        .map(|to| table.location_index(to))
                        .sorted_unstable()
                        .dedup()
                        .collect()
                })
            };
            table.near = table.locations.iter().map(near).try_collect()?;
        }
        Ok(table)
    }

    fn cells(&self) -> usize {
        self.rows.len() * self.width
    }

    /// The index in `locations` of the piece whose cops are on these vertices.
    fn location_index(&self, piece: &[Vertex]) -> u32 {
        self.locations.partition_point(|&location| location < Team::location(piece)) as u32
    }

    /// The locations that a piece can reach in one move.
    #[inline]
    fn near(&self, location: u32) -> &[u32] {
        self.near
            .get(location as usize)
            .map_or_else(|| self.team.graph.successors(location), Vec::as_slice)
    }

    /// The index of the row of a configuration, whose pieces may be in any order.
    fn row(&self, config: &[Vertex]) -> usize {
        self.rows.rank(
            config
                .chunks(self.team.cops_per_piece())
                .map(|piece| self.location_index(piece))
                .sorted_unstable(),
        )
    }

    fn configuration(&self, row: usize) -> Configuration {
        self.team.configuration(
            self.rows.nth(row).into_iter().map(|location| self.locations[location as usize]),
        )
    }

    /// The vertices that the cops occupy in the row with these `locations`, possibly with repeats.
    #[inline]
    fn guarded(&self, locations: &[u32]) -> impl Iterator<Item = usize> {
        locations
            .iter()
            .flat_map(|&location| self.locations[location as usize])
            .map(|vertex| vertex as usize)
    }

    /// Runs `work` on each chunk in parallel, with scratch space that no two threads share. Returns
    /// the greatest result.
    fn in_parallel<P: Send, S>(
        &self,
        chunks: impl Iterator<Item = P> + Send,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, P) -> Result<f64> + Sync,
    ) -> Result<f64> {
        let is_large = self.cells() > LARGE;
        let work = |scratch: &mut S, chunk| {
            is_large.then(|| self.budget.check()).transpose()?;
            work(scratch, chunk)
        };
        let Some(pool) = &self.pool else {
            let mut scratch = scratch();
            return chunks.map(|chunk| work(&mut scratch, chunk)).fold_ok(0.0, f64::max);
        };
        let results = chunks.par_bridge().map_init(&scratch, work);
        pool.install(|| results.try_reduce(|| 0.0, |a, b| Ok(a.max(b))))
    }

    /// Computes `to` from `from`, in chunks of a multiple of 64 rows. `work` receives the locations
    /// of its chunk's first row.
    fn by_rows<T: Send + Sync, S>(
        &self,
        from: &[T],
        to: &mut [T],
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &mut [u32], &[T], &mut [T]) + Sync,
    ) -> Result<()> {
        let rows = (CHUNK / self.width).next_multiple_of(64).max(64);
        let chunks =
            from.chunks(rows * self.width).zip(to.chunks_mut(rows * self.width)).enumerate();
        let work = |scratch: &mut S, (index, (from, to))| {
            work(scratch, &mut self.rows.nth(index * rows), from, to);
            Ok(0.0)
        };
        self.in_parallel(chunks, scratch, work).map(drop)
    }

    /// Makes the cops' move. For each row, `store` receives its cells in `to`, and the entrywise
    /// best of the rows of `from` that the cops can reach. Returns the greatest change that `store`
    /// reports.
    fn cops_move<T: Copy + Default + Send + Sync>(
        &self,
        from: &[T],
        mut to: &mut [T],
        better: impl Fn(T, T) -> T + Sync + Copy,
        store: impl Fn(&mut [T], &[T]) -> f64 + Sync + Copy,
    ) -> Result<f64> {
        let pieces = self.team.pieces;
        // A chunk is all the rows with the same lowest location, which are consecutive.
        let chunks = (0..self.locations.len() as u32).map(|first| {
            (
                first,
                to.split_off_mut(..self.rows.starting_from(pieces - 1, first) * self.width)
                    .expect("the chunks cover the table"),
            )
        });
        let slices = || {
            (0..pieces)
                .map(|size| vec![T::default(); self.rows.starting_from(size, 0) * self.width])
                .collect_vec()
        };
        self.in_parallel(chunks, slices, |slices, (first, mut to)| match self.team.moves {
            Moves::Lazy => Ok(self.move_one(from, first, &mut slices[0], to, better, store)),
            _ => self.descend(from, first, slices, &mut to, better, store),
        })
    }

    /// Moves the piece on `location`, and then recursively the remaining pieces, from every
    /// location that is no lower.
    ///
    /// `from` has a row for each multiset of destinations of the pieces that have yet to move, of
    /// which there are `slices.len()`. Finished rows come out in lexicographic order, and are split
    /// off the front of `to`.
    fn descend<T: Copy>(
        &self,
        from: &[T],
        location: u32,
        slices: &mut [Vec<T>],
        to: &mut &mut [T],
        better: impl Fn(T, T) -> T + Copy,
        store: impl Fn(&mut [T], &[T]) -> f64 + Copy,
    ) -> Result<f64> {
        let (slice, deeper) = slices.split_last_mut().expect("a piece is left");
        if slice.len() > LARGE {
            self.budget.check()?;
        }
        // For each placement of the other pieces, take the best over this piece's destinations. The
        // first destination overwrites what the slice held.
        for (index, &next) in self.near(location).iter().enumerate() {
            let (rows, better) = (self.rows.with(deeper.len(), next), move |old, new| {
                if index == 0 { new } else { better(old, new) }
            });
            match self.width {
                1 => slice
                    .iter_mut()
                    .zip(rows)
                    .for_each(|(cell, &row)| *cell = better(*cell, from[row as usize])),
                width => slice.chunks_exact_mut(width).zip(rows).for_each(|(cells, &row)| {
                    combine(cells, &from[row as usize * width..], better)
                }),
            }
        }
        let (mut change, locations) = (0.0_f64, location..self.locations.len() as u32);
        match deeper {
            [] => change = store(to.split_off_mut(..self.width).expect("a row is left"), slice),
            // The last piece is the innermost loop. Its rows are numbered by location, so it needs
            // no lookup of multisets.
            [last] => {
                let chunk =
                    to.split_off_mut(..locations.len() * self.width).expect("its rows are left");
                for (location, cells) in locations.zip(chunk.chunks_exact_mut(self.width)) {
                    self.best_of(
                        self.near(location).iter().map(|&row| row as usize),
                        slice,
                        last,
                        better,
                    );
                    change = change.max(store(cells, last));
                }
            }
            _ => {
                for location in locations {
                    change = change.max(self.descend(slice, location, deeper, to, better, store)?);
                }
            }
        }
        Ok(change)
    }

    /// Sets `best` to the entrywise best of these `rows` of `from`. There must be at least one.
    #[inline]
    fn best_of<T: Copy>(
        &self,
        rows: impl Iterator<Item = usize>,
        from: &[T],
        best: &mut [T],
        better: impl Fn(T, T) -> T + Copy,
    ) {
        if let [only] = best {
            *only = rows.map(|row| from[row]).reduce(better).unwrap_or(*only);
            return;
        }
        for (index, row) in rows.enumerate() {
            combine(best, &from[row * self.width..], move |old, new| {
                if index == 0 { new } else { better(old, new) }
            });
        }
    }

    /// Makes the move of lazy cops, for the rows whose lowest location is `first`.
    fn move_one<T: Copy>(
        &self,
        from: &[T],
        first: u32,
        best: &mut [T],
        to: &mut [T],
        better: impl Fn(T, T) -> T + Copy,
        store: impl Fn(&mut [T], &[T]) -> f64,
    ) -> f64 {
        let (mut locations, mut change) = (vec![first; self.team.pieces], 0.0_f64);
        for cells in to.chunks_exact_mut(self.width) {
            // The rows one move away: take one cop out of the multiset, and add each destination.
            let moves = locations.iter().enumerate().flat_map(|(mover, &location)| {
                let others = self
                    .rows
                    .rank([&locations[..mover], &locations[mover + 1..]].concat().into_iter());
                self.near(location)
                    .iter()
                    .map(move |&next| self.rows.with(self.team.pieces - 1, next)[others] as usize)
            });
            self.best_of(moves, from, best, better);
            change = change.max(store(cells, best));
            self.rows.advance(&mut locations);
        }
        change
    }
}

/// Replaces each cell by `better` of itself and its counterpart in `others`.
#[inline]
fn combine<T: Copy>(cells: &mut [T], others: &[T], better: impl Fn(T, T) -> T) {
    cells.iter_mut().zip(others).for_each(|(cell, &other)| *cell = better(*cell, other));
}
