//! Translates a model of the CNF that `yokai distance` exports into moves in the syntax of records,
//! such as `move 13 above 2`.
//!
//! The CNF's legend, which `Motion::query` writes, describes a model as lists of cells. The check
//! of a model has them as its entries with the topic `Cells`.

use itertools::Itertools;

use crate::sat::{Check, Topic};
use crate::yokai::rules::{Cell, Side};

/// If `check` is of a model that describes moves on a Yōkai table, rewrites its reading as
/// `actions` in the syntax of records. Any other check is returned unchanged.
pub fn with_actions(mut check: Check) -> Check {
    let cells = check.reading.entries.iter().filter(|entry| entry.topic == Topic::Cells);
    let lists = cells
        .map(|entry| entry.parts.iter().map(|text| cell(text)).collect())
        .collect::<Option<Vec<_>>>();
    if let Some(actions) = lists.and_then(|lists| actions(&lists)) {
        check.reading.set_actions(actions);
    }
    check
}

/// Parses `(row,column)`. The coordinates are bounded, so that stepping to a neighbour cannot
/// overflow.
fn cell(text: &str) -> Option<Cell> {
    let (row, column) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let [row, column] =
        [row, column].map(|it| it.parse::<i16>().ok().filter(|it| it.unsigned_abs() < 10_000));
    Some(Cell { row: row?, column: column? })
}

/// The first list has the starting cell of each card. Each later list has the source and the target
/// of one move, or is empty for a step without a move.
fn actions(lists: &[Vec<Cell>]) -> Option<Vec<String>> {
    let (cards, moves) = lists.split_first()?;
    let mut cards = cards.clone();
    let action = |cells: &Vec<Cell>| {
        let &[from, to] = &cells[..] else { return None };
        let card = cards.iter().position(|&cell| cell == from)?;
        cards[card] = to;
        // The target is named by the lowest-numbered card beside it.
        let mut landmarks = cards.iter().enumerate().cartesian_product(Side::ALL);
        let ((other, _), side) = landmarks.find(|&((_, cell), side)| cell.on(side) == to)?;
        Some(format!("move {} {side} {}", card + 1, other + 1))
    };
    moves.iter().filter(|cells| !cells.is_empty()).map(action).collect()
}
