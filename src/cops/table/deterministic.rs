//! Solves the deterministic game against a smart (optimal) robber, by backward induction on a table
//! of bits.
//!
//! After n rounds, the bit of a position is set exactly if the robber can avoid capture from it for
//! n more rounds. Bits are only ever cleared, so the table converges to his winning region in this
//! safety game. The cops win from a configuration as soon as its whole row is clear. The parent
//! module describes the rows and their locations. A long game of one piece is finished by a [`Frontier`].

use super::frontier::Frontier;
use super::{Layout, reserve};
use crate::budget::Reservation;
use crate::command::Context;
use crate::cops::team::{Configuration, Team};
use crate::error::{Limit, Result, unless_too_large};
use crate::graph::Vertex;
use crate::util::bits::{bit, members, set_bit};

/// The bytes that must remain free after a plane of [`CaptureTimes`] is allocated.
const HEADROOM: u64 = 32 << 20;

/// Whether a table also stores the capture time of every position, for [`SafetyTable::time`].
#[derive(PartialEq)]
pub(in crate::cops) enum Times {
    Keep,
    Discard,
}

/// A counter for each position, of the rounds for which its bit has stayed set. Each plane holds
/// one binary digit of every counter. The counters are in Gray code, so a round changes only one
/// plane.
#[derive(Default)]
struct CaptureTimes {
    planes: Vec<(Vec<u64>, Option<Reservation>)>,
}

/// The positions from which the robber survives the rounds computed so far.
pub(in crate::cops) struct SafetyTable<'a> {
    table: Layout<'a>,
    /// The most edges that the robber follows in one move.
    speed: usize,
    /// The positions with the cops to move from which the robber survives `rounds` rounds.
    safe: Vec<u64>,
    /// The same for the positions just after the cops' move in the first of those rounds.
    replies: Vec<u64>,
    rounds: usize,
    /// The number of rounds that are computed on the whole table. The later ones use the frontier.
    whole_rounds: usize,
    frontier: Option<Frontier>,
    /// `None` if capture times were not requested, and a limit if they did not fit in memory.
    times: Option<Result<CaptureTimes, Limit>>,
}

impl<'a> SafetyTable<'a> {
    pub(in crate::cops) fn new(
        team: Team<'a>,
        speed: usize,
        times: Times,
        cx: &'a Context,
    ) -> Result<SafetyTable<'a>> {
        let table = Layout::new(team, team.graph.order().div_ceil(64), cx)?;
        let (safe, replies) = (vec![0; table.cells()], vec![0; table.cells()]);
        let has_frontier = team.pieces == 1 && speed == 1;
        let mut safety = SafetyTable {
            whole_rounds: if has_frontier { Frontier::break_even(&table) } else { usize::MAX },
            frontier: None,
            table,
            speed,
            safe,
            replies,
            rounds: 0,
            times: (times == Times::Keep).then(|| Ok(CaptureTimes::default())),
        };
        // With no round to go, the robber is safe wherever there is no cop. The shift clears the
        // bits beyond the last vertex.
        let (table, order) = (&safety.table, team.graph.order());
        table.by_rows(
            &safety.replies,
            &mut safety.safe,
            || (),
            |(), locations, _, rows| {
                for row in rows.chunks_exact_mut(table.width) {
                    row.fill(u64::MAX);
                    row[table.width - 1] >>= 64 * table.width - order;
                    table.guarded(locations).for_each(|vertex| set_bit(row, vertex as u32, false));
                    table.rows.advance(locations);
                }
            },
        )?;
        safety.count_round().map(|()| safety)
    }

    /// Computes rounds until the cops win from `start` or, without one, from some opening. Returns
    /// their configuration and the capture time, or `None` if they cannot win within `rounds`.
    pub(in crate::cops) fn run(
        &mut self,
        start: Option<(&[Vertex], Vertex)>,
        rounds: usize,
    ) -> Result<Option<(Configuration, usize)>> {
        loop {
            let won = match start {
                Some((cops, robber)) => {
                    (!self.bit(&self.safe, cops, robber)).then(|| cops.to_vec())
                }
                None => self.clear_row().map(|row| self.table.configuration(row)),
            };
            if won.is_some() || self.rounds == rounds || !self.round()? {
                return Ok(won.map(|cops| (cops, self.rounds)));
            }
        }
    }

    /// The first row in which the robber is safe nowhere.
    fn clear_row(&self) -> Option<usize> {
        let is_clear = |row: &[u64]| row.iter().all(|&word| word == 0);
        match &self.frontier {
            Some(frontier) => frontier.remaining.iter().position(|&count| count == 0),
            None => self.safe.chunks_exact(self.table.width).position(is_clear),
        }
    }

    fn bit(&self, cells: &[u64], cops: &[Vertex], robber: Vertex) -> bool {
        bit(&cells[self.table.row(cops) * self.table.width..], robber)
    }

    /// Whether a move to `cops` wins within the rounds computed so far.
    pub(in crate::cops) fn is_winning_move(&self, cops: &[Vertex], robber: Vertex) -> bool {
        !self.bit(&self.replies, cops, robber)
    }

    /// The limit that kept the capture times from being stored, if they were requested.
    pub(in crate::cops) fn lost_times(&self) -> Option<&Limit> {
        self.times.as_ref()?.as_ref().err()
    }

    /// The capture time of a position with the cops to move, capped at one more than the rounds
    /// computed. The times must have been stored.
    pub(in crate::cops) fn time(&self, cops: &[Vertex], robber: Vertex) -> usize {
        if self.bit(&self.safe, cops, robber) {
            return self.rounds + 1;
        }
        let planes = self.times.iter().flatten().flat_map(|times| times.planes.iter().rev());
        // Decode the Gray code from its highest digit: each binary digit is the one above it XOR
        // the Gray digit.
        planes.fold(0, |time, (plane, _)| {
            (time << 1) | ((time & 1) ^ usize::from(self.bit(plane, cops, robber)))
        })
    }

    /// Computes one more round, and returns whether any bit changed.
    fn round(&mut self) -> Result<bool> {
        let SafetyTable { table, speed, safe, replies, rounds, frontier, .. } = self;
        *rounds += 1;
        if table.cells() > super::LARGE {
            table.budget.progress("rounds", *rounds as u64);
        }
        if *rounds > self.whole_rounds {
            let frontier = frontier.get_or_insert_with(|| Frontier::new(table, safe));
            let has_changed = frontier.round(table, safe, replies)?;
            return self.count_round().map(|()| has_changed);
        }
        let scratch = || vec![0; 3 * 64 * table.width];
        table.by_rows(safe, replies, scratch, |scratch, locations, from, to| {
            let blocks = from.chunks(64 * table.width).zip(to.chunks_mut(64 * table.width));
            blocks.for_each(|(from, to)| robbers_move(table, *speed, locations, from, to, scratch));
        })?;
        // Stores a row, and returns 1 if it changed and otherwise 0.
        let store = |cells: &mut [u64], new: &[u64]| {
            let lost = cells
                .iter_mut()
                .zip(new)
                .fold(0, |lost, (cell, &new)| lost | (std::mem::replace(cell, new) ^ new));
            f64::from(u8::from(lost != 0))
        };
        // The robber is safe only if he is safe after every move of the cops.
        let has_changed = table.cops_move(replies, safe, |a, b| a & b, store)? > 0.0;
        self.count_round().map(|()| has_changed)
    }

    /// Increments the counter of every position that is still safe. Once there is a frontier, those
    /// stand still, and each is brought up to date when its position is cleared.
    fn count_round(&mut self) -> Result<()> {
        let Some(Ok(CaptureTimes { planes })) = &mut self.times else { return Ok(()) };
        // From n to n + 1, a Gray code flips the digit at the lowest set bit of n + 1.
        let digit = (self.rounds + 1).trailing_zeros() as usize;
        let is_new = digit == planes.len();
        if is_new {
            // The times are needed only for the play, so they must leave enough memory to finish
            // the main answer.
            let (budget, what) = (self.table.budget, "for the play, one more table");
            let reservation = budget
                .reserve(HEADROOM, what)
                .and_then(|_held| reserve(8.0 * self.safe.len() as f64, what, budget));
            match unless_too_large(reservation)? {
                Ok(reservation) => planes.push((vec![0; self.safe.len()], reservation)),
                Err(limit) => {
                    self.times = Some(Err(limit));
                    return Ok(());
                }
            }
        }
        if let Some(frontier) = &self.frontier {
            let gray = |count: usize| (count ^ (count >> 1)) as u64;
            for digit in members(gray(self.whole_rounds + 1) ^ gray(self.rounds)) {
                for &(row, robber) in frontier.cleared.iter().flatten() {
                    let word = row as usize * self.table.width + robber as usize / 64;
                    planes[digit].0[word] ^= 1 << (robber % 64);
                }
            }
            return Ok(());
        }
        self.table.by_rows(
            &self.safe,
            &mut planes[digit].0,
            || (),
            |(), _, safe, plane| match is_new {
                // Reading a fresh page before writing it would map it twice, which stalls all
                // threads.
                true => plane.copy_from_slice(safe),
                false => super::combine(plane, safe, |a, b| a ^ b),
            },
        )
    }
}

/// Makes the robber's move in up to 64 rows at once. The rows are transposed into one word for each
/// vertex, so that a single `or` follows an edge in all of them. `locations` are those of the first
/// row, and are advanced past the last.
fn robbers_move(
    table: &Layout,
    speed: usize,
    locations: &mut [u32],
    from: &[u64],
    to: &mut [u64],
    scratch: &mut [u64],
) {
    let (graph, width) = (table.team.graph, table.width);
    // Each third of `scratch` has a word for each vertex, whose bit i belongs to row i.
    let (guarded, rest) = scratch.split_at_mut(64 * width);
    let (mut safe, mut next) = rest.split_at_mut(64 * width);
    guarded.fill(0);
    for (index, row) in from.chunks_exact(width).enumerate() {
        row.iter().enumerate().for_each(|(word, &bits)| safe[64 * word + index] = bits);
        table.guarded(locations).for_each(|vertex| guarded[vertex] |= 1 << index);
        table.rows.advance(locations);
    }
    safe.as_chunks_mut().0.iter_mut().for_each(transpose);
    // A vertex is safe if it has no cop and is next to a safe one. Stop early at a fixpoint.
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

/// Transposes a 64 × 64 bit matrix, by swapping ever smaller off-diagonal blocks.
fn transpose(square: &mut [u64; 64]) {
    #[inline(always)]
    fn swap_blocks<const SIDE: usize>(square: &mut [u64; 64]) {
        // The mask of the lower `SIDE` bits in every group of `2 * SIDE`.
        let low = u64::MAX / ((1 << SIDE) + 1);
        for pair in square.chunks_exact_mut(2 * SIDE) {
            let (upper, lower) = pair.split_at_mut(SIDE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = (*upper >> SIDE ^ *lower) & low;
                (*upper, *lower) = (*upper ^ differing << SIDE, *lower ^ differing);
            }
        }
    }
    swap_blocks::<32>(square);
    swap_blocks::<16>(square);
    swap_blocks::<8>(square);
    swap_blocks::<4>(square);
    swap_blocks::<2>(square);
    swap_blocks::<1>(square);
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::cops::Moves;
    use crate::graph::Graph;

    #[test]
    fn the_frontier_gives_the_same_table_as_rounds_on_all_of_it() -> Result<()> {
        let cx = Context::default();
        let families = ["path:70", "cycle:9", "grid:3x7", "petersen:5,2", "complete:4"];
        for (family, moves, switch) in
            iproduct!(families, [Moves::default(), Moves::Tandem], [1, 2, 6])
        {
            let graph = Graph::family(family, &cx).unwrap()?.with_loops();
            let solved = |whole_rounds| {
                let team = Team { graph: &graph, moves, pieces: 1 };
                let mut table = SafetyTable::new(team, 1, Times::Keep, &cx)?;
                table.whole_rounds = whole_rounds;
                let won = table.run(None, usize::MAX)?;
                let positions = iproduct!(team.openings().collect::<Vec<_>>(), graph.vertices());
                let times: Vec<_> =
                    positions.map(|(cops, robber)| table.time(&cops, robber)).collect();
                Ok::<_, crate::error::Error>((won, times, table.safe, table.replies))
            };
            assert_eq!(solved(switch)?, solved(usize::MAX)?, "{family}");
        }
        Ok(())
    }
}
