//! Computes rounds of the safety game for one piece by retrograde analysis.
//!
//! A round on the whole table takes the same time however few bits it clears. On a path, there are as
//! many rounds as vertices, so that would be cubic. Here a round looks only at the positions that lead
//! to those which the last round cleared, so all rounds together visit each position a few times.

use super::Layout;
use crate::error::Result;
use crate::graph::Vertex;
use crate::util::bits::{bit, members_of_all, set_bit};

/// The state between two rounds. The robber's speed must be 1. A row is a location of the piece.
pub(super) struct Frontier {
    /// The positions that the last round cleared. `None` if that was a round on the whole table.
    pub cleared: Option<Vec<(u32, Vertex)>>,
    /// The number of bits that are set in each row of the safe positions.
    pub remaining: Vec<u32>,
}

impl Frontier {
    /// The number of rounds on the whole table that take about as long as all rounds here would. So
    /// changing method after that many is never much worse than the better method alone.
    pub(super) fn break_even(table: &Layout) -> usize {
        let graph = table.team.graph;
        let degrees = || graph.vertices().map(|vertex| graph.successors(vertex).len());
        32 * degrees().map(|degree| degree * degree).sum::<usize>() / degrees().sum::<usize>()
    }

    pub(super) fn new(table: &Layout, safe: &[u64]) -> Frontier {
        let count = |row: &[u64]| row.iter().map(|word| word.count_ones()).sum();
        Frontier { cleared: None, remaining: safe.chunks_exact(table.width).map(count).collect() }
    }

    /// Computes one more round of `safe` and `replies`, and returns whether any safe bit changed.
    pub(super) fn round(
        &mut self,
        table: &Layout,
        safe: &mut [u64],
        replies: &mut [u64],
    ) -> Result<bool> {
        let (graph, width) = (table.team.graph, table.width);
        // The robber's move: he has lost where no neighbour is safe any more.
        let mut lost = Vec::new();
        let mut examine = |row: u32, robber: Vertex, replies: &mut [u64]| {
            let (safe, replies) =
                (&safe[row as usize * width..], &mut replies[row as usize * width..]);
            if bit(replies, robber) && !graph.successors(robber).iter().any(|&to| bit(safe, to)) {
                set_bit(replies, robber, false);
                lost.push((row, robber));
            }
        };
        if let Some(cleared) = &self.cleared {
            table.budget.check()?;
            for &(row, vertex) in cleared {
                graph.successors(vertex).iter().for_each(|&robber| examine(row, robber, replies));
            }
        } else {
            for row in 0..self.remaining.len() {
                table.budget.check_at(row)?;
                let before = replies[row * width..][..width].to_vec();
                members_of_all(&before).for_each(|robber| examine(row as u32, robber, replies));
            }
        }
        // The cops' move: they win from wherever they can reach such a position. Moves are reversible.
        let cleared = self.cleared.insert(Vec::new());
        for (row, robber) in lost {
            for &from in table.near(row) {
                let safe = &mut safe[from as usize * width..];
                if bit(safe, robber) {
                    set_bit(safe, robber, false);
                    self.remaining[from as usize] -= 1;
                    cleared.push((from, robber));
                }
            }
        }
        Ok(!cleared.is_empty())
    }
}
