//! With no chance, a cell is one bit: can the robber still escape for so many rounds?

use super::{Layout, reserve};
use crate::budget::Reservation;
use crate::command::Context;
use crate::cops::squad::{Posts, Squad};
use crate::error::{Limit, Result, unless_too_large};
use crate::graph::Vertex;
use crate::util::bits::{bit, set_bit};

const HEADROOM: u64 = 32 << 20;

/// The rounds that each bit has lasted, a binary digit in each plane. In Gray's code a round changes
/// just one plane.
#[derive(Default)]
struct Ages {
    planes: Vec<(Vec<u64>, Option<Reservation>)>,
}

pub(in crate::cops) struct Escapes<'a> {
    table: Layout<'a>,
    speed: usize,
    /// Where he outlasts the rounds so far, with the cops to move.
    safe: Vec<u64>,
    /// The same, after their move.
    replies: Vec<u64>,
    rounds: usize,
    /// `None` if they are not wanted, and a limit if they did not fit.
    ages: Option<Result<Ages, Limit>>,
}

impl<'a> Escapes<'a> {
    pub(in crate::cops) fn new(
        squad: Squad<'a>,
        speed: usize,
        keeps_times: bool,
        cx: &'a Context,
    ) -> Result<Escapes<'a>> {
        let table = Layout::new(squad, squad.graph.order().div_ceil(64), cx)?;
        let (safe, replies) = (vec![0; table.cells()], vec![0; table.cells()]);
        let mut escapes = Escapes {
            table,
            speed,
            safe,
            replies,
            rounds: 0,
            ages: keeps_times.then(|| Ok(Ages::default())),
        };
        let (table, order) = (&escapes.table, squad.graph.order());
        table.by_rows(
            &escapes.replies,
            &mut escapes.safe,
            || (),
            |(), stations, _, rows| {
                for row in rows.chunks_exact_mut(table.width) {
                    row.fill(u64::MAX);
                    row[table.width - 1] >>= 64 * table.width - order;
                    table.guarded(stations).for_each(|vertex| set_bit(row, vertex as u32, false));
                    table.rows.advance(stations);
                }
            },
        )?;
        escapes.age().map(|()| escapes)
    }

    /// Plays rounds until the cops win from some opening or from `start`, and returns that opening and
    /// the rounds. `None` if they do not within `rounds`, or ever.
    pub(in crate::cops) fn run(
        &mut self,
        start: Option<(&[Vertex], Vertex)>,
        rounds: usize,
    ) -> Result<Option<(Posts, usize)>> {
        loop {
            let won = match start {
                Some((cops, robber)) => {
                    (!self.bit(&self.safe, cops, robber)).then(|| cops.to_vec())
                }
                None => self
                    .safe
                    .chunks_exact(self.table.width)
                    .position(|row| row.iter().all(|&word| word == 0))
                    .map(|row| self.table.posts(row)),
            };
            if won.is_some() || self.rounds == rounds || !self.round()? {
                return Ok(won.map(|cops| (cops, self.rounds)));
            }
        }
    }

    fn bit(&self, cells: &[u64], cops: &[Vertex], robber: Vertex) -> bool {
        bit(&cells[self.table.row(cops) * self.table.width..], robber)
    }

    /// Whether a move to `cops` wins within the rounds that were played.
    pub(in crate::cops) fn is_winning_move(&self, cops: &[Vertex], robber: Vertex) -> bool {
        !self.bit(&self.replies, cops, robber)
    }

    /// Why the times were not kept, if they were wanted.
    pub(in crate::cops) fn lost_times(&self) -> Option<&Limit> {
        self.ages.as_ref()?.as_ref().err()
    }

    /// The capture time of a position with the cops to move or, if that is beyond the rounds played, one
    /// more than those. The times must have been kept.
    pub(in crate::cops) fn time(&self, cops: &[Vertex], robber: Vertex) -> usize {
        let planes = self.ages.iter().flatten().flat_map(|ages| ages.planes.iter().rev());
        planes.fold(0, |age, (plane, _)| {
            (age << 1) | ((age & 1) ^ usize::from(self.bit(plane, cops, robber)))
        })
    }

    /// Says whether anything changed.
    fn round(&mut self) -> Result<bool> {
        let Escapes { table, speed, safe, replies, rounds, .. } = self;
        *rounds += 1;
        if table.cells() > super::LARGE {
            table.budget.progress("rounds", *rounds as u64);
        }
        let scratch = || vec![0; 3 * 64 * table.width];
        table.by_rows(safe, replies, scratch, |scratch, stations, from, to| {
            let blocks = from.chunks(64 * table.width).zip(to.chunks_mut(64 * table.width));
            blocks.for_each(|(from, to)| robbers_move(table, *speed, stations, from, to, scratch));
        })?;
        let store = |cells: &mut [u64], new: &[u64]| {
            let lost = cells
                .iter_mut()
                .zip(new)
                .fold(0, |lost, (cell, &new)| lost | (std::mem::replace(cell, new) ^ new));
            f64::from(u8::from(lost != 0))
        };
        let has_changed = table.cops_move(replies, safe, |a, b| a & b, store)? > 0.0;
        self.age().map(|()| has_changed)
    }

    fn age(&mut self) -> Result<()> {
        let Some(Ok(Ages { planes })) = &mut self.ages else { return Ok(()) };
        let digit = (self.rounds + 1).trailing_zeros() as usize;
        let is_new = digit == planes.len();
        if is_new {
            // The answer itself must not be put at risk, so the rest of the process is left some room.
            let (budget, what) = (self.table.budget, "for the play, one more table");
            let room = budget
                .reserve(HEADROOM, what)
                .and_then(|_held| reserve(8.0 * self.safe.len() as f64, what, budget));
            match unless_too_large(room)? {
                Ok(room) => planes.push((vec![0; self.safe.len()], room)),
                Err(limit) => {
                    self.ages = Some(Err(limit));
                    return Ok(());
                }
            }
        }
        self.table.by_rows(
            &self.safe,
            &mut planes[digit].0,
            || (),
            |(), _, safe, plane| match is_new {
                // A fresh page that is read before it is written is mapped twice, and that stalls all threads.
                true => plane.copy_from_slice(safe),
                false => super::combine(plane, safe, |a, b| a ^ b),
            },
        )
    }
}

/// For up to 64 rows. They are turned into a word for each vertex, so that one `or` follows an edge in all
/// of them.
fn robbers_move(
    table: &Layout,
    speed: usize,
    stations: &mut [u32],
    from: &[u64],
    to: &mut [u64],
    scratch: &mut [u64],
) {
    let (graph, width) = (table.squad.graph, table.width);
    let (guarded, rest) = scratch.split_at_mut(64 * width);
    let (mut safe, mut next) = rest.split_at_mut(64 * width);
    guarded.fill(0);
    for (index, row) in from.chunks_exact(width).enumerate() {
        row.iter().enumerate().for_each(|(word, &bits)| safe[64 * word + index] = bits);
        table.guarded(stations).for_each(|vertex| guarded[vertex] |= 1 << index);
        table.rows.advance(stations);
    }
    safe.as_chunks_mut().0.iter_mut().for_each(transpose);
    for step in 1..=speed {
        for vertex in graph.vertices() {
            next[vertex as usize] =
                graph.successors(vertex).iter().fold(0, |any, &near| any | safe[near as usize])
                    & !guarded[vertex as usize];
        }
        std::mem::swap(&mut safe, &mut next);
        if step < speed && safe[..graph.order()] == next[..graph.order()] {
            break;
        }
    }
    safe[graph.order()..].fill(0);
    safe.as_chunks_mut().0.iter_mut().for_each(transpose);
    for (index, row) in to.chunks_exact_mut(width).enumerate() {
        row.iter_mut().enumerate().for_each(|(word, bits)| *bits = safe[64 * word + index]);
    }
}

/// Of a square of bits, by swapping ever smaller corners.
fn transpose(square: &mut [u64; 64]) {
    #[inline(always)]
    fn swap_corners<const SIDE: usize>(square: &mut [u64; 64]) {
        let low = u64::MAX / ((1 << SIDE) + 1);
        for pair in square.chunks_exact_mut(2 * SIDE) {
            let (upper, lower) = pair.split_at_mut(SIDE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = (*upper >> SIDE ^ *lower) & low;
                (*upper, *lower) = (*upper ^ differing << SIDE, *lower ^ differing);
            }
        }
    }
    swap_corners::<32>(square);
    swap_corners::<16>(square);
    swap_corners::<8>(square);
    swap_corners::<4>(square);
    swap_corners::<2>(square);
    swap_corners::<1>(square);
}
