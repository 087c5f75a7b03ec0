//! A heuristic for how far a set of cards is from being grouped.
//!
//! A *placement* of the set is a tetromino (a smaller polyomino in the smaller games) that covers
//! at least one of its cards, and whose locked cards are exactly the set's locked cards. A
//! placement costs 1 for each card of the set outside it, and 0.4 for each other card inside it.
//! The *cost* of the set is that of its cheapest placement, or 6 if it has none. Its *soft cost*
//! is a log-sum-exp in place of that minimum, so it is lower if there are several good placements.
//!
//! Both are computed for all sets at once. A table starts with the sets that some polyomino covers
//! exactly. One sweep removes cards from those sets, which then are the other cards inside the
//! placement, and a second sweep adds cards, which are the ones outside it. A player compares the
//! tables that its actions lead to, so each entry is a vector with one *lane* for each action.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::array::from_fn;

use itertools::{Itertools, iproduct};

use crate::yokai::rules::{Action, Card, Cards, Cell, Move, Table};
use crate::yokai::shapes::{SETS, rank, shapes, with_and_without};

/// Costs are kept in fifths, so that they fit a byte.
pub(crate) const UNIT: f64 = 0.2;
/// The cost of a card of the set that lies outside the placement.
const OUTSIDE: u8 = 5;
/// The cost of another card that lies inside the placement.
const IN_THE_WAY: u8 = 2;
/// The cost of a set that has no placement. It exceeds the cost of any placement.
const NO_PLACEMENT: u8 = 30;

/// The temperature of the soft cost. As it tends to 0, the soft cost tends to the cost.
const TEMPERATURE: f64 = 0.25;

/// The number of actions in a batch, whose costs are computed together.
pub(crate) const LANES: usize = 16;

/// The width of a grid that holds any table with a margin for the shapes.
const WIDTH: usize = 32;

/// The costs of all sets after each of some actions.
pub(crate) struct Costs {
    /// For each batch of actions and each set, at the index that [`rank`] gives it.
    batches: Vec<Vec<[u8; LANES]>>,
    actions: usize,
}

impl Costs {
    /// Any action but a move or a mark leaves the table as it is.
    pub(crate) fn after(table: &Table, actions: &[Action]) -> Costs {
        let polyominoes = Polyominoes::new(table, actions);
        let lower = |best: u8, other: u8, extra: u8| best.min(other + extra);
        let batch = |actions: &[Action]| {
            let mut costs = vec![[NO_PLACEMENT; LANES]; SETS];
            polyominoes.visit(actions, |set, lane| costs[set][lane] = 0);
            for card in table.unlocked().iter() {
                let extra = unless_locked(card, actions, IN_THE_WAY, NO_PLACEMENT);
                for (with, without) in with_and_without(card) {
                    costs[without] = lanewise(costs[without], costs[with], extra, lower);
                }
            }
            // A placement must cover a card of the set, so no set may grow from the empty one.
            costs[0] = [NO_PLACEMENT; LANES];
            for card in table.unlocked().iter() {
                let extra = unless_locked(card, actions, OUTSIDE, NO_PLACEMENT);
                for (with, without) in with_and_without(card) {
                    costs[with] = lanewise(costs[with], costs[without], extra, lower);
                }
            }
            costs[0] = [0; LANES];
            costs
        };
        Costs { batches: actions.chunks(LANES).map(batch).collect(), actions: actions.len() }
    }

    /// The cost of a set after the action with this index. The empty set costs nothing.
    #[inline]
    pub(crate) fn of(&self, set: Cards, action: usize) -> f64 {
        f64::from(self.batches[action / LANES][rank(set)][action % LANES]) * UNIT
    }

    /// The costs of a set in [`UNIT`]s, after each action of one batch.
    #[inline]
    pub(crate) fn in_batch(&self, batch: usize, set: Cards) -> [u8; LANES] {
        self.batches[batch][rank(set)]
    }

    /// The sum of probability × cost over `sets`, after each action.
    pub(crate) fn expected(&self, sets: &[(Cards, f64)]) -> Vec<f64> {
        let sums = self.batches.iter().flat_map(|costs| expectation(costs, sets, f32::from));
        sums.map(|sum| sum * UNIT).take(self.actions).collect()
    }
}

/// The sum of probability × soft cost over `sets`, after each action. Unlike the cost, the soft
/// cost also counts the polyominoes that cover only other cards, though they add little.
pub(crate) fn expected_soft_costs(
    table: &Table,
    actions: &[Action],
    sets: &[(Cards, f64)],
) -> Vec<f64> {
    let factor = |cost: u8| (-f64::from(cost) * UNIT / TEMPERATURE).exp() as f32;
    let [outside, in_the_way, floor] = [OUTSIDE, IN_THE_WAY, NO_PLACEMENT].map(factor);
    let polyominoes = Polyominoes::new(table, actions);
    let batch = |actions: &[Action]| {
        // The sum of exp(−cost / temperature) over the placements of each set.
        let mut sums = vec![[0.0_f32; LANES]; SETS];
        polyominoes.visit(actions, |set, lane| sums[set][lane] += 1.0);
        sums[0] = [0.0; LANES];
        for card in table.unlocked().iter() {
            let inside = unless_locked(card, actions, in_the_way, 0.0);
            for (with, without) in with_and_without(card) {
                sums[without] =
                    lanewise(sums[without], sums[with], inside, |old, new, by| old + by * new);
            }
        }
        for card in table.unlocked().iter() {
            let outside = unless_locked(card, actions, outside, 0.0);
            // The last term cancels the placements from which the first sweep removed this card.
            let add = |old: f32, new: f32, by: f32| old + by * (new - in_the_way * old);
            for (with, without) in with_and_without(card) {
                sums[with] = lanewise(sums[with], sums[without], outside, add);
            }
        }
        expectation(&sums, sets, |sum| (sum + floor).ln()).map(|mean| -TEMPERATURE * mean)
    };
    actions.chunks(LANES).flat_map(batch).take(actions.len()).collect()
}

/// Applies `combine` in each lane. This plain loop compiles to vector instructions.
#[inline(always)]
fn lanewise<T: Copy>(
    mut a: [T; LANES],
    b: [T; LANES],
    c: [T; LANES],
    combine: impl Fn(T, T, T) -> T,
) -> [T; LANES] {
    for lane in 0..LANES {
        a[lane] = combine(a[lane], b[lane], c[lane]);
    }
    a
}

/// For each lane, the sum over `sets` of probability × the `value` of the set's entry.
fn expectation<T: Copy>(
    entries: &[[T; LANES]],
    sets: &[(Cards, f64)],
    value: impl Fn(T) -> f32,
) -> [f64; LANES] {
    let mut sums = [0.0_f32; LANES];
    for &(set, probability) in sets {
        for (sum, entry) in sums.iter_mut().zip(&entries[rank(set)]) {
            *sum += probability as f32 * value(*entry);
        }
    }
    sums.map(f64::from)
}

/// `locked` in the lanes whose action marks the card, and `usual` in the others.
fn unless_locked<T: Copy>(card: Card, actions: &[Action], usual: T, locked: T) -> [T; LANES] {
    from_fn(|lane| match actions.get(lane) {
        Some(&Action::Mark(marked, _)) if marked == card => locked,
        _ => usual,
    })
}

/// What lies on a cell, or under a polyomino.
#[derive(Clone, Copy, Default)]
struct Cover {
    cards: Cards,
    /// A bit for each of [`Polyominoes::targets`].
    targets: u64,
}

/// Every polyomino that covers a card, or a cell to which a card may move.
struct Polyominoes {
    /// The cells that the moves lead to, in order. Sixteen cards have at most 34 cells around them.
    targets: Vec<Cell>,
    covers: Vec<Cover>,
}

impl Polyominoes {
    fn new(table: &Table, actions: &[Action]) -> Polyominoes {
        let moves = actions.iter().filter_map(|action| action.as_move());
        let targets = moves.map(|step| step.to).sorted().dedup().collect_vec();
        // A target is at most one cell beyond the cards, and a polyomino reaches three beyond that,
        // so the scan starts four cells above and left of the cards. The grid has three more
        // columns on the left, since a polyomino may extend to the left of its first cell.
        let (low, high) = table.corners();
        let index = |cell: Cell| {
            (cell.row - low.row + 4) as usize * WIDTH + (cell.column - low.column + 7) as usize
        };
        let mut grid = [Cover::default(); WIDTH * WIDTH];
        table.cards.iter().for_each(|card| grid[index(table.cell(card))].cards = card.into());
        targets.iter().enumerate().for_each(|(bit, &cell)| grid[index(cell)].targets = 1 << bit);

        // Slide each shape over the grid. Its other cells follow the first at fixed offsets.
        let mut covers = Vec::new();
        for shape in shapes(table.size()) {
            let offset = |cell: &Cell| (cell.row * WIDTH as i16 + cell.column) as usize;
            let offsets = shape.iter().map(offset).collect_vec();
            let rows = low.row - 4..=high.row + 1;
            for (row, column) in iproduct!(rows, low.column - 4..=high.column + 3) {
                let first = index(Cell { row, column });
                let under = offsets.iter().map(|offset| grid[first + offset]);
                let cover = under.fold(Cover::default(), |a, b| Cover {
                    cards: a.cards | b.cards,
                    targets: a.targets | b.targets,
                });
                if !cover.cards.is_empty() || cover.targets != 0 {
                    covers.push(cover);
                }
            }
        }
        Polyominoes { targets, covers }
    }

    /// For each polyomino and each action of a batch, calls `visit` with the rank of the set that
    /// the polyomino covers after the action, and with the action's lane.
    fn visit(&self, actions: &[Action], mut visit: impl FnMut(usize, usize)) {
        for (lane, action) in actions.iter().enumerate() {
            let (moved, target) = action.as_move().map_or((Cards::NONE, 0), |Move { card, to }| {
                (card.into(), 1 << self.targets.partition_point(|&cell| cell < to))
            });
            for cover in &self.covers {
                let landed = if cover.targets & target == 0 { Cards::NONE } else { moved };
                visit(rank((cover.cards - moved) | landed), lane);
            }
        }
    }
}
