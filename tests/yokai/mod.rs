//! Tests of `kenning yokai` through the command line.

mod compare;
mod goals;
mod known;
mod prompts;
mod records;
mod selfplay;

/// Four cards in a line with both ends locked, so that no card can move. B is to move.
pub(crate) const STUCK: &str = "size 2
order free
deal rggr
A: look 1 2, move 3 right of 2, reveal r
fix 4 right of 3
B: look 1 2, move 1 right of 4, reveal g
A: look 1 2, move 1 left of 2, mark 1 r
B: look 2 3, mark 4 g
";
