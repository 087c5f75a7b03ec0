//! Turns the cells that a model of `yokai distance` names into the actions of a record.

use itertools::Itertools;

use crate::sat::{Check, Topic};
use crate::yokai::rules::{Cell, Side};

/// A check of a model in which moves on a Yōkai table are `actions`, as a record has them. Any other
/// check stays as it is.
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

fn cell(text: &str) -> Option<Cell> {
    let (row, column) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let [row, column] =
        [row, column].map(|it| it.parse::<i16>().ok().filter(|it| it.unsigned_abs() < 10_000));
    Some(Cell { row: row?, column: column? })
}

/// The first list has the cell of each card, and each other the two cells of a move, or none.
fn actions(lists: &[Vec<Cell>]) -> Option<Vec<String>> {
    let (cards, moves) = lists.split_first()?;
    let mut cards = cards.clone();
    let action = |cells: &Vec<Cell>| {
        let &[from, to] = &cells[..] else { return None };
        let card = cards.iter().position(|&cell| cell == from)?;
        cards[card] = to;
        let mut landmarks = cards.iter().enumerate().cartesian_product(Side::ALL);
        let ((other, _), side) = landmarks.find(|&((_, cell), side)| cell.on(side) == to)?;
        Some(format!("move {} {side} {}", card + 1, other + 1))
    };
    moves.iter().filter(|cells| !cells.is_empty()).map(action).collect()
}
