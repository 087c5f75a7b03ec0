//! How far a set of cards is from lying together.
//!
//! The *cost* of a set is that of the best place for it. A place is a tetromino that covers one of
//! its cards, and whose locked cards are exactly the set's. It costs 1 for each card of the set
//! outside it, and 0.4 for each other card inside. With no such place the cost is 6.
//!
//! The tables that a player compares differ only in where one card lies. So they are worked out
//! together, each in one lane of a vector: one scan of the table serves all places of that card.

use itertools::Itertools;

use crate::yokai::rules::{Card, Cards, Cell, Move, Table};
use crate::yokai::shapes::{SETS, rank, shapes};

/// Costs are kept in fifths, so that they fit a byte.
const UNIT: f64 = 0.2;
const OUTSIDE: u8 = 5;
const IN_THE_WAY: u8 = 2;
const NO_PLACE: u8 = 30;

const LANES: usize = 32;

/// The width of a grid that holds any table with a margin for the shapes.
const WIDTH: usize = 32;

type Lanes = [u8; LANES];

/// The costs of all sets, on each of up to [`LANES`] tables.
pub(crate) struct Costs {
    locked: Cards,
    /// For each set: the least cost of the other cards in a place that covers the whole set.
    crowding: Vec<Lanes>,
}

/// What lies on a cell, or under a shape.
#[derive(Clone, Copy, Default)]
struct Cover {
    /// The cards that lie there on every table.
    cards: Cards,
    /// The tables on which the moving card lies there.
    lanes: u32,
}

impl Costs {
    /// The costs on `table` with `card` put on each of `places`, which the other cards leave empty.
    pub(crate) fn new(table: &Table, card: Card, places: &[Cell]) -> Costs {
        let mut costs = Costs { locked: table.locked, crowding: vec![[NO_PLACE; LANES]; SETS] };
        for (covered, lanes) in covers(table, card, places) {
            let elsewhere: Lanes =
                std::array::from_fn(|lane| NO_PLACE * u8::from(lanes >> lane & 1 == 0));
            for (others, count) in
                subsets(covered - table.locked).filter(|(others, _)| *others != covered)
            {
                lower(&mut costs.crowding[rank(covered - others)], &elsewhere, IN_THE_WAY * count);
            }
        }
        costs
    }

    /// The cost of a non-empty set on each table.
    pub(crate) fn of(&self, set: Cards) -> [f64; LANES] {
        self.fifths(set).map(|fifths| f64::from(fifths) * UNIT)
    }

    fn fifths(&self, set: Cards) -> Lanes {
        let mut best = [NO_PLACE; LANES];
        for (outside, count) in subsets(set - self.locked) {
            lower(&mut best, &self.crowding[rank(set - outside)], OUTSIDE * count);
        }
        best
    }

    /// The sum of chance × cost over `families`, on each table.
    pub(crate) fn expected(&self, families: &[(Cards, f64)]) -> [f64; LANES] {
        let mut sums = [0.0; LANES];
        for &(family, chance) in families {
            for (sum, fifths) in sums.iter_mut().zip(self.fifths(family)) {
                *sum += chance * f64::from(fifths);
            }
        }
        sums.map(|sum| sum * UNIT)
    }

    /// The sum of chance × cost over `families`, on one table.
    pub(crate) fn expected_on(table: &Table, families: &[(Cards, f64)]) -> f64 {
        let any = Card::from_index(0);
        Costs::new(table, any, &[table.cell(any)]).expected(families)[0]
    }
}

/// The sum of chance × cost over `families` after each of `moves`, which are sorted by card.
pub(crate) fn expected_costs(table: &Table, moves: &[Move], families: &[(Cards, f64)]) -> Vec<f64> {
    let batches = moves.chunk_by(|a, b| a.card == b.card).flat_map(|moves| moves.chunks(LANES));
    let costs = batches.flat_map(|moves| {
        let places = moves.iter().map(|step| step.to).collect_vec();
        Costs::new(table, moves[0].card, &places).expected(families).into_iter().take(moves.len())
    });
    costs.collect()
}

/// The subsets of up to four cards, each with its size.
fn subsets(set: Cards) -> impl Iterator<Item = (Cards, u8)> {
    // Counting bits is slow on the oldest processors that we build for, so sizes are carried along.
    let (mut subsets, mut found) = ([(Cards::NONE, 0); 16], 1);
    for card in set.iter() {
        for smaller in 0..found {
            subsets[found + smaller] = (subsets[smaller].0 | card, subsets[smaller].1 + 1);
        }
        found *= 2;
    }
    subsets.into_iter().take(found)
}

fn lower(best: &mut Lanes, costs: &Lanes, extra: u8) {
    for (best, cost) in best.iter_mut().zip(costs) {
        *best = (*best).min(cost + extra);
    }
}

/// Each set of cards that some shape covers exactly, with the tables on which one does.
fn covers(table: &Table, card: Card, places: &[Cell]) -> Vec<(Cards, u32)> {
    // A place is at most one cell beyond the cards, and a shape reaches three beyond that.
    let (low, high) = table.corners();
    let index = |cell: Cell| {
        (cell.row - low.row + 4) as usize * WIDTH + (cell.column - low.column + 7) as usize
    };
    let mut grid = [Cover::default(); WIDTH * WIDTH];
    (table.cards - card)
        .iter()
        .for_each(|other| grid[index(table.cell(other))].cards = other.into());
    places.iter().enumerate().for_each(|(lane, &place)| grid[index(place)].lanes |= 1 << lane);

    let (mut sets, mut tables) = (Vec::new(), [0_u32; SETS]);
    let mut note = |set: Cards, lanes: u32| {
        let known = &mut tables[rank(set)];
        if *known == 0 && lanes != 0 {
            sets.push(set);
        }
        *known |= lanes;
    };
    for shape in shapes(table.size()) {
        let offsets =
            shape.iter().map(|cell| (cell.row * WIDTH as i16 + cell.column) as usize).collect_vec();
        for row in low.row - 4..=high.row + 1 {
            for start in index(Cell { row, column: low.column - 4 })..=index(Cell {
                row,
                column: high.column + 3,
            }) {
                let under = offsets.iter().map(|offset| grid[start + offset]);
                let Cover { cards, lanes } = under.fold(Cover::default(), |a, b| Cover {
                    cards: a.cards | b.cards,
                    lanes: a.lanes | b.lanes,
                });
                note(cards, !lanes);
                if lanes != 0 {
                    note(cards | card, lanes);
                }
            }
        }
    }
    sets.into_iter().map(|set| (set, tables[rank(set)])).collect()
}
