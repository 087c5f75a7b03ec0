//! Generates grouping problems with any number of colours and a known optimum, for
//! `kenning generate`.
//!
//! A colour's four cards are its *family*, and it is *grouped* if they are connected. A legal move
//! keeps the whole table connected. Each family starts as a square. Then one card of each colour is
//! moved away from its family by a legal move. Undoing those moves groups the colours, and no
//! shorter plan exists, because a move changes the cells of only one family.

use itertools::Itertools;

use super::Length;
use super::motion::{Motion, spread};
use crate::command::Context;
use crate::error::Result;
use crate::sat::Encoding;
use crate::util::rng::Rng;
use crate::util::text::counted;
use crate::yokai::rules::Cell;

/// The number of cards of each colour.
const FAMILY: usize = 4;

/// A CNF that asks whether at most `moves` moves group a scrambled table of `colours` colours.
pub(crate) fn scrambled(
    colours: usize,
    moves: usize,
    rng: &mut Rng,
    cx: &Context,
) -> Result<Encoding> {
    let cards = loop {
        cx.budget.check()?;
        if let Some(cards) = scramble(colours, rng) {
            break cards;
        }
    };
    let (region, locked) = (spread(cards.iter().copied(), moves), Vec::new());
    let mut motion = Motion::new(region, locked, Length::AtMost(moves), cx);
    let family_at = |cell| cards.iter().position(|&it| it == cell).map(|card| card / FAMILY);
    // The goal: for each family, the cells that hold its cards after the last move are connected.
    for holds in motion.track(colours, family_at) {
        let fixed_root = None;
        motion.require_one_group(&holds, FAMILY, fixed_root);
    }
    let meaning = format!(
        "at most {} can group {} of Yōkai; cards 1 to 4 are of the first, and so on",
        counted(moves, "legal move"),
        counted(colours, "colour")
    );
    motion.query(cards.into_iter()).dimacs(&meaning, &cx.budget)
}

/// The cell of each card. `None` if some family could not be broken up.
fn scramble(colours: usize, rng: &mut Rng) -> Option<Vec<Cell>> {
    // The 2 × 2 squares are laid out in rows of `width` squares.
    let width = colours.isqrt();
    let start_cell = |card: usize| {
        let (square, corner) = (card / FAMILY, card % FAMILY);
        Cell {
            row: (square / width * 2 + corner / 2) as i16,
            column: (square % width * 2 + corner % 2) as i16,
        }
    };
    let mut cards = (0..colours * FAMILY).map(start_cell).collect_vec();
    for colour in rng.shuffled(0..colours) {
        // Try the moves of this family's cards to the empty cells beside the table, in random
        // order. Take the first that splits the family and keeps the table connected.
        let family = colour * FAMILY..(colour + 1) * FAMILY;
        let rim = cards
            .iter()
            .flat_map(|cell| cell.around())
            .filter(|it| !cards.contains(it))
            .sorted()
            .dedup();
        let after = |(card, to)| {
            let mut moved = cards.clone();
            moved[card] = to;
            moved
        };
        let mut tables = rng.shuffled(family.clone().cartesian_product(rim)).into_iter().map(after);
        cards = tables.find(|moved| is_group(moved) && !is_group(&moved[family.clone()]))?;
    }
    Some(cards)
}

fn is_group(cells: &[Cell]) -> bool {
    let (mut unreached, mut work) = (cells[1..].to_vec(), vec![cells[0]]);
    while let Some(cell) = work.pop() {
        work.extend(unreached.extract_if(.., |other| other.distance(cell) == 1));
    }
    unreached.is_empty()
}
