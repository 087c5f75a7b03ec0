//! Decides whether two cops win on up to 16 vertices, which is the most common case in a stream of
//! small graphs.
//!
//! It computes the same fixpoint as `table::SafetyTable`, over ordered pairs of cops. The entry
//! `[first][second]` of a table is a set of robber vertices, as a bit mask. Each round shrinks the
//! sets from which he is safe, and the cops win once some pair leaves him none. A table fits on the
//! stack, and one line of it fits in one or two vector registers.

use std::array::from_fn;

pub(super) const MAX: usize = 16;

/// For a fixed vertex of the first cop: a set of robber vertices for each vertex of the second cop.
type Line = [u16; MAX];

/// The members of a set. The `% MAX` changes none, but shows the compiler that they are in bounds.
fn vertices(set: u16) -> impl Iterator<Item = usize> {
    crate::util::bits::members(set.into()).map(|vertex| vertex % MAX)
}

/// Whether two cops win on the connected set `part`. `near` holds each vertex's closed
/// neighbourhood within `part`.
pub(super) fn wins(near: &[u16; MAX], part: u16) -> bool {
    // The vertices that neither cop occupies.
    let free: [Line; MAX] = from_fn(|first| from_fn(|second| part & !(1 << first | 1 << second)));
    // Makes the first cop's move and swaps the two cops, so that applying it twice moves both. The
    // robber is safe only if he is safe after every move, hence the `&`.
    let moved = |table: &[Line; MAX]| {
        let mut swapped = [[u16::MAX; MAX]; MAX];
        for from in vertices(part) {
            let line = vertices(near[from]).fold([u16::MAX; MAX], |line: Line, to| {
                from_fn(|other| line[other] & table[to][other])
            });
            swapped.iter_mut().zip(line).for_each(|(across, cell)| across[from] = cell);
        }
        swapped
    };
    let mut safe = free;
    loop {
        // With the robber to move, he is safe if no cop is on him and he can reach a safe vertex.
        let mut replies = [[0; MAX]; MAX];
        for first in vertices(part) {
            let escapes = |line: Line, robber: usize| {
                from_fn(|second| {
                    line[second]
                        | if safe[first][second] & near[robber] == 0 { 0 } else { 1 << robber }
                })
            };
            let line = vertices(part).fold([0; MAX], escapes);
            replies[first] = from_fn(|second| line[second] & free[first][second]);
        }
        let next = moved(&moved(&replies));
        let is_won =
            vertices(part).any(|first| vertices(part).any(|second| next[first][second] == 0));
        if is_won || next == safe {
            return is_won;
        }
        safe = next;
    }
}
