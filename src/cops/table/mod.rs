//! The fast path: a row for each multiset of the cops' stations, and a cell for each robber's vertex.
//!
//! The cops' move combines rows, whatever a cell is. It is made one unit at a time (Petr, Portier and
//! Versteegen, "A faster algorithm for Cops and Robbers"), and depth first, so that only one slice for
//! each depth is ever stored.

mod multisets;
mod sure;
mod time;

use itertools::Itertools;
use rayon::iter::{ParallelBridge, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

pub(super) use sure::Escapes;
pub(super) use time::Times;

use super::Moves;
use super::squad::{Posts, Squad};
use crate::budget::{Budget, Reservation};
use crate::command::Context;
use crate::error::{Limit, Result};
use crate::graph::Vertex;
use crate::util::text::in_bytes;
use multisets::Multisets;

/// A table with fewer cells than this is not worth a thread, or a look at the budget.
const LARGE: usize = 1 << 16;

/// About so many cells are one piece of work.
const PIECE: usize = 1 << 14;

/// How many multisets of `size` there are of `kinds`. It saturates.
pub(super) fn multisets(kinds: usize, size: usize) -> f64 {
    (0..size).fold(1.0, |count, drawn| count * (kinds + drawn) as f64 / (drawn + 1) as f64)
}

/// Sets memory aside, or says how much was needed.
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

/// The shape of a table.
pub(super) struct Layout<'a> {
    squad: Squad<'a>,
    budget: &'a Budget,
    /// `None` if the work is done on the calling thread.
    pool: Option<ThreadPool>,
    stations: Vec<[Vertex; 2]>,
    /// For tandems, the stations that each can go to. A cop's are her vertex's successors.
    near: Vec<Vec<u32>>,
    rows: Multisets,
    /// The cells of a row, of eight bytes each.
    width: usize,
    _room: Option<Reservation>,
}

impl<'a> Layout<'a> {
    /// It is refused before anything large is made, if two such tables would not fit.
    fn new(squad: Squad<'a>, width: usize, cx: &'a Context) -> Result<Layout<'a>> {
        let (stations, units) = (squad.stations(), squad.units);
        let (rows, slice) =
            (multisets(stations.len(), units), multisets(stations.len(), units - 1));
        let threads = if rows * width as f64 > LARGE as f64 { cx.threads() } else { 1 };
        let bytes = 8.0 * width as f64 * (2.0 * rows + slice * threads as f64)
            + 4.0 * stations.len() as f64 * multisets(stations.len() + 1, units - 1);
        let _room = reserve(bytes, "a table", &cx.budget)?;
        if rows > u32::MAX.into() {
            return Err(
                Limit::Size(format!("a table of {} has too many rows", in_bytes(bytes))).into()
            );
        }
        let rows = Multisets::new(stations.len(), units, &cx.budget)?;
        let mut table = Layout {
            squad,
            budget: &cx.budget,
            // If no thread can be started, the work is still done.
            pool: (threads > 1)
                .then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())
                .flatten(),
            stations,
            near: Vec::new(),
            rows,
            width,
            _room,
        };
        if squad.moves == Moves::Tandem {
            let near = |station: &[Vertex; 2]| {
                cx.budget.check().map(|()| {
                    squad
                        .steps(station)
                        .iter()
                        .map(|to| table.number(to))
                        .sorted_unstable()
                        .dedup()
                        .collect()
                })
            };
            table.near = table.stations.iter().map(near).try_collect()?;
        }
        Ok(table)
    }

    fn cells(&self) -> usize {
        self.rows.len() * self.width
    }

    fn number(&self, unit: &[Vertex]) -> u32 {
        self.stations.partition_point(|&station| station < Squad::station(unit)) as u32
    }

    #[inline]
    fn near(&self, station: u32) -> &[u32] {
        self.near
            .get(station as usize)
            .map_or_else(|| self.squad.graph.successors(station), Vec::as_slice)
    }

    fn row(&self, posts: &[Vertex]) -> usize {
        self.rows
            .rank(posts.chunks(self.squad.width()).map(|unit| self.number(unit)).sorted_unstable())
    }

    fn posts(&self, row: usize) -> Posts {
        self.squad
            .posts(self.rows.nth(row).into_iter().map(|station| self.stations[station as usize]))
    }

    /// The vertices that the cops of a row stand on, some more than once.
    #[inline]
    fn guarded(&self, stations: &[u32]) -> impl Iterator<Item = usize> {
        stations
            .iter()
            .flat_map(|&station| self.stations[station as usize])
            .map(|vertex| vertex as usize)
    }

    /// Does `work` on each piece, on all threads, each with its own `scratch`. Returns the highest result.
    fn share<P: Send, S>(
        &self,
        pieces: impl Iterator<Item = P> + Send,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, P) -> Result<f64> + Sync,
    ) -> Result<f64> {
        let is_large = self.cells() > LARGE;
        let work = |scratch: &mut S, piece| {
            is_large.then(|| self.budget.check()).transpose()?;
            work(scratch, piece)
        };
        let Some(pool) = &self.pool else {
            let mut scratch = scratch();
            return pieces.map(|piece| work(&mut scratch, piece)).fold_ok(0.0, f64::max);
        };
        let results = pieces.par_bridge().map_init(&scratch, work);
        pool.install(|| results.try_reduce(|| 0.0, |a, b| Ok(a.max(b))))
    }

    /// Makes `to` of `from`, in pieces of whole blocks of 64 rows. `work` is given its first row's stations.
    fn by_rows<T: Send + Sync, S>(
        &self,
        from: &[T],
        to: &mut [T],
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &mut [u32], &[T], &mut [T]) + Sync,
    ) -> Result<()> {
        let rows = (PIECE / self.width).next_multiple_of(64).max(64);
        let pieces =
            from.chunks(rows * self.width).zip(to.chunks_mut(rows * self.width)).enumerate();
        let work = |scratch: &mut S, (index, (from, to))| {
            work(scratch, &mut self.rows.nth(index * rows), from, to);
            Ok(0.0)
        };
        self.share(pieces, scratch, work).map(drop)
    }

    /// The cops' move: for each row, `store` is given its cells in `to`, and the best of the rows in `from`
    /// that the cops can reach. Returns the highest change that it reports.
    fn cops_move<T: Copy + Default + Send + Sync>(
        &self,
        from: &[T],
        mut to: &mut [T],
        better: impl Fn(T, T) -> T + Sync + Copy,
        store: impl Fn(&mut [T], &[T]) -> f64 + Sync + Copy,
    ) -> Result<f64> {
        let units = self.squad.units;
        let pieces = (0..self.stations.len() as u32).map(|first| {
            (
                first,
                to.split_off_mut(..self.rows.starting_from(units - 1, first) * self.width)
                    .expect("the pieces make the table"),
            )
        });
        let slices = || {
            (0..units)
                .map(|size| vec![T::default(); self.rows.starting_from(size, 0) * self.width])
                .collect_vec()
        };
        self.share(pieces, slices, |slices, (first, mut to)| match self.squad.moves {
            Moves::Lazy => Ok(self.move_one(from, first, &mut slices[0], to, better, store)),
            _ => self.descend(from, first, slices, &mut to, better, store),
        })
    }

    /// `from` has a row for each way to place as many units as there are `slices`. This moves the one on
    /// `station`, and then the others from each station that is no lower. Rows come out in order.
    fn descend<T: Copy>(
        &self,
        from: &[T],
        station: u32,
        slices: &mut [Vec<T>],
        to: &mut &mut [T],
        better: impl Fn(T, T) -> T + Copy,
        store: impl Fn(&mut [T], &[T]) -> f64 + Copy,
    ) -> Result<f64> {
        let (slice, deeper) = slices.split_last_mut().expect("a unit is left");
        if slice.len() > LARGE {
            self.budget.check()?;
        }
        for (index, &next) in self.near(station).iter().enumerate() {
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
        let (mut change, stations) = (0.0_f64, station..self.stations.len() as u32);
        match deeper {
            [] => change = store(to.split_off_mut(..self.width).expect("a row is left"), slice),
            // The last unit is the innermost loop, and needs no index.
            [last] => {
                let piece =
                    to.split_off_mut(..stations.len() * self.width).expect("its rows are left");
                for (station, cells) in stations.zip(piece.chunks_exact_mut(self.width)) {
                    self.best_of(
                        self.near(station).iter().map(|&row| row as usize),
                        slice,
                        last,
                        better,
                    );
                    change = change.max(store(cells, last));
                }
            }
            _ => {
                for station in stations {
                    change = change.max(self.descend(slice, station, deeper, to, better, store)?);
                }
            }
        }
        Ok(change)
    }

    /// There must be at least one of `rows`.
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

    /// For lazy cops: the rows whose lowest station is `first`.
    fn move_one<T: Copy>(
        &self,
        from: &[T],
        first: u32,
        best: &mut [T],
        to: &mut [T],
        better: impl Fn(T, T) -> T + Copy,
        store: impl Fn(&mut [T], &[T]) -> f64,
    ) -> f64 {
        let (mut stations, mut change) = (vec![first; self.squad.units], 0.0_f64);
        for cells in to.chunks_exact_mut(self.width) {
            let moves = stations.iter().enumerate().flat_map(|(mover, &station)| {
                let others = self
                    .rows
                    .rank([&stations[..mover], &stations[mover + 1..]].concat().into_iter());
                self.near(station)
                    .iter()
                    .map(move |&next| self.rows.with(self.squad.units - 1, next)[others] as usize)
            });
            self.best_of(moves, from, best, better);
            change = change.max(store(cells, best));
            self.rows.advance(&mut stations);
        }
        change
    }
}

#[inline]
fn combine<T: Copy>(cells: &mut [T], others: &[T], better: impl Fn(T, T) -> T) {
    cells.iter_mut().zip(others).for_each(|(cell, &other)| *cell = better(*cell, other));
}
