//! Two cops on up to 16 vertices, which is the table that a stream of small graphs needs most. It fits
//! on the stack, and a line of it in one vector register or two.

use std::array::from_fn;

pub(super) const MAX: usize = 16;

/// For each vertex of the second cop, the robber's vertices.
type Line = [u16; MAX];

fn vertices(set: u16) -> impl Iterator<Item = usize> {
    crate::util::bits::members(set.into()).map(|vertex| vertex % MAX)
}

/// Whether they win on `part`, which is connected. `near` has N[v] within it.
pub(super) fn wins(near: &[u16; MAX], part: u16) -> bool {
    let free: [Line; MAX] = from_fn(|first| from_fn(|second| part & !(1 << first | 1 << second)));
    // Moves the first cop, and makes her the second.
    let moved = |table: &[Line; MAX]| {
        let mut turned = [[u16::MAX; MAX]; MAX];
        for from in vertices(part) {
            let line = vertices(near[from]).fold([u16::MAX; MAX], |line: Line, to| {
                from_fn(|other| line[other] & table[to][other])
            });
            turned.iter_mut().zip(line).for_each(|(across, cell)| across[from] = cell);
        }
        turned
    };
    let mut safe = free;
    loop {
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
