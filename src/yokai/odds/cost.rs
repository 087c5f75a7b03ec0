//! A heuristic for how far a set of cards is from being grouped.
//!
//! A *placement* of the set is a tetromino (a smaller polyomino in the smaller games) that covers
//! at least one of its cards, and whose locked cards are exactly the set's locked cards. A
//! placement costs 1 for each card of the set outside it, and 0.4 for each other card inside it.
//! The *cost* of the set is that of its cheapest placement, or 6 if it has none.
//!
//! The tables that a player compares differ only in the cell of one card. Their costs are computed
//! together, with one lane of a byte vector for each table, so a single scan serves all the cells
//! to which that card can move.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use crate::yokai::rules::{Card, Cards, Cell, Move, Table};
use crate::yokai::shapes::{SETS, rank, shapes};

/// Costs are kept in fifths, so that they fit a byte.
const UNIT: f64 = 0.2;
/// The cost of a card of the set that lies outside the placement.
const OUTSIDE: u8 = 5;
/// The cost of another card that lies inside the placement.
const IN_THE_WAY: u8 = 2;
/// The cost of a set that has no placement. It exceeds the cost of any placement.
const NO_PLACEMENT: u8 = 30;

/// The most tables whose costs are computed together.
const LANES: usize = 32;

/// The width of a grid that holds any table with a margin for the shapes.
const WIDTH: usize = 32;

type Lanes = [u8; LANES];

/// The costs of all sets, on each of up to [`LANES`] tables.
pub(crate) struct Costs {
    locked: Cards,
    /// For each set, at the index that [`rank`] gives it: the least cost of the other cards in a
    /// placement that covers the whole set.
    crowding: Vec<Lanes>,
}

/// The cards on a cell, or under a polyomino.
#[derive(Clone, Copy, Default)]
struct Cover {
    /// The cards that lie there on every table.
    cards: Cards,
    /// A bit mask of the tables on which the moving card lies there.
    lanes: u32,
}

impl Costs {
    /// The costs on the variants of `table` that have `card` on each of `targets`, one per lane. No
    /// other card may lie on a target.
    pub(crate) fn new(table: &Table, card: Card, targets: &[Cell]) -> Costs {
        let mut costs = Costs { locked: table.locked, crowding: vec![[NO_PLACEMENT; LANES]; SETS] };
        for (covered, lanes) in covers(table, card, targets) {
            // This is 0 on the tables where a polyomino covers exactly these cards, and prohibitive
            // on the others.
            let elsewhere: Lanes =
                std::array::from_fn(|lane| NO_PLACEMENT * u8::from(lanes >> lane & 1 == 0));
            // The polyomino is a placement of each non-empty set that remains when some of its
            // unlocked cards, the `others`, are left out.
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

    /// The cost of a set in fifths, minimised over which of its cards lie outside the placement.
    fn fifths(&self, set: Cards) -> Lanes {
        let mut best = [NO_PLACEMENT; LANES];
        for (outside, count) in subsets(set - self.locked) {
            lower(&mut best, &self.crowding[rank(set - outside)], OUTSIDE * count);
        }
        best
    }

    /// The sum of probability × cost over `families`, on each table.
    pub(crate) fn expected(&self, families: &[(Cards, f64)]) -> [f64; LANES] {
        let mut sums = [0.0; LANES];
        for &(family, probability) in families {
            for (sum, fifths) in sums.iter_mut().zip(self.fifths(family)) {
                *sum += probability * f64::from(fifths);
            }
        }
        sums.map(|sum| sum * UNIT)
    }

    /// The sum of probability × cost over `families`, on one table.
    pub(crate) fn expected_on(table: &Table, families: &[(Cards, f64)]) -> f64 {
        // "Moving" any card to its own cell makes lane 0 the table itself.
        let any = Card::from_index(0);
        Costs::new(table, any, &[table.cell(any)]).expected(families)[0]
    }
}

/// The sum of probability × cost over `families` after each of `moves`, which must be sorted by
/// card.
pub(crate) fn expected_costs(table: &Table, moves: &[Move], families: &[(Cards, f64)]) -> Vec<f64> {
    let batches = moves.chunk_by(|a, b| a.card == b.card).flat_map(|moves| moves.chunks(LANES));
    let costs = batches.flat_map(|moves| {
        let targets = moves.iter().map(|step| step.to).collect_vec();
        Costs::new(table, moves[0].card, &targets).expected(families).into_iter().take(moves.len())
    });
    costs.collect()
}

/// All subsets of a set of at most four cards, each with its size.
fn subsets(set: Cards) -> impl Iterator<Item = (Cards, u8)> {
    // Sizes are tracked here because baseline x86-64 has no instruction that counts bits.
    let (mut subsets, mut found) = ([(Cards::NONE, 0); 16], 1);
    for card in set.iter() {
        for smaller in 0..found {
            subsets[found + smaller] = (subsets[smaller].0 | card, subsets[smaller].1 + 1);
        }
        found *= 2;
    }
    subsets.into_iter().take(found)
}

/// Sets each lane of `best` to the minimum of itself and `costs + extra`.
fn lower(best: &mut Lanes, costs: &Lanes, extra: u8) {
    for (best, cost) in best.iter_mut().zip(costs) {
        *best = (*best).min(cost + extra);
    }
}

/// Each set of cards that some polyomino covers exactly, with a mask of the tables where one does.
fn covers(table: &Table, card: Card, targets: &[Cell]) -> Vec<(Cards, u32)> {
    // A target is at most one cell beyond the cards, and a polyomino reaches three beyond that, so
    // the scan starts four cells above and left of the cards. The grid has three more columns on
    // the left, since a polyomino may extend to the left of its first cell.
    let (low, high) = table.corners();
    let index = |cell: Cell| {
        (cell.row - low.row + 4) as usize * WIDTH + (cell.column - low.column + 7) as usize
    };
    let mut grid = [Cover::default(); WIDTH * WIDTH];
    (table.cards - card)
        .iter()
        .for_each(|other| grid[index(table.cell(other))].cards = other.into());
    targets.iter().enumerate().for_each(|(lane, &target)| grid[index(target)].lanes |= 1 << lane);

    // `sets` lists the sets found so far, and `tables` has the mask of each, by rank.
    let (mut sets, mut tables) = (Vec::new(), [0_u32; SETS]);
    let mut note = |set: Cards, lanes: u32| {
        let known = &mut tables[rank(set)];
        if *known == 0 && lanes != 0 {
            sets.push(set);
        }
        *known |= lanes;
    };
    // Slide each shape over the grid. `start` is the index of its first cell, and its other cells
    // follow at fixed offsets.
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
                // The polyomino also covers the moving card on the tables in `lanes`, and not on
                // the others.
                note(cards, !lanes);
                if lanes != 0 {
                    note(cards | card, lanes);
                }
            }
        }
    }
    sets.into_iter().map(|set| (set, tables[rank(set)])).collect()
}
