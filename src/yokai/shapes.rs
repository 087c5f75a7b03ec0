//! Precomputed tables: the polyominoes that the cards of one colour can form when they are
//! connected, and a dense numbering of the sets of up to four cards.

use std::sync::LazyLock;

use itertools::Itertools;

use super::rules::{Card, Cards, Cell};

/// Every polyomino with the given number of `cells`, in every orientation: 2 dominoes, 6 trominoes
/// or 19 tetrominoes. The cells of each are in reading order, and the first is (0, 0).
pub(crate) fn shapes(cells: usize) -> &'static [Vec<Cell>] {
    static SHAPES: LazyLock<Vec<Vec<Vec<Cell>>>> = LazyLock::new(|| {
        let single = vec![vec![Cell::default()]];
        std::iter::successors(Some(single), |smaller| Some(grown(smaller))).take(4).collect()
    });
    &SHAPES[cells - 1]
}

/// The shapes that result from adding one cell to one of `shapes`. Each is shifted so that its
/// first cell is (0, 0), which makes equal shapes compare equal.
fn grown(shapes: &[Vec<Cell>]) -> Vec<Vec<Cell>> {
    let with = |shape: &[Cell], new: Cell| {
        let cells = shape.iter().copied().chain([new]).sorted().collect_vec();
        cells.iter().map(|cell| cell.shifted(-cells[0].row, -cells[0].column)).collect_vec()
    };
    let grown = shapes.iter().flat_map(|shape| {
        let beside =
            shape.iter().flat_map(|cell| cell.around()).filter(|cell| !shape.contains(cell));
        beside.map(|cell| with(shape, cell))
    });
    grown.sorted().dedup().collect()
}

/// The number of sets of at most four of 16 cards: 1 + 16 + 120 + 560 + 1820.
pub(crate) const SETS: usize = 2517;

/// The sets of at most four cards in increasing order of their bit masks, and a map from a mask to
/// its index in that list.
static TABLES: ([Cards; SETS], [u16; 1 << 16]) = {
    let (mut sets, mut ranks) = ([Cards::NONE; SETS], [0; 1 << 16]);
    let (mut bits, mut found) = (0_usize, 0);
    while found < SETS {
        if bits.count_ones() <= 4 {
            (sets[found], ranks[bits]) = (Cards(bits as u16), found as u16);
            found += 1;
        }
        bits += 1;
    }
    (sets, ranks)
};

/// The index of a set of at most four cards, which is below [`SETS`].
#[inline]
pub(crate) fn rank(set: Cards) -> usize {
    let (_, ranks) = &TABLES;
    ranks[usize::from(set.0)].into()
}

/// For each set that has the card: its rank, and the rank of the same set without the card.
#[inline]
pub(crate) fn with_and_without(card: Card) -> impl Iterator<Item = (usize, usize)> {
    static PAIRS: LazyLock<[Vec<[u16; 2]>; Card::MOST]> = LazyLock::new(|| {
        let (sets, _) = &TABLES;
        std::array::from_fn(Card::from_index).map(|card| {
            let with = sets.iter().filter(|set| set.contains(card));
            with.map(|&set| [set, set - card].map(|set| rank(set) as u16)).collect()
        })
    });
    PAIRS[card.index()].iter().map(|&[with, without]| (with.into(), without.into()))
}

/// The sets that can be the cards of one colour in a game of `side` × `side` cards: all sets of
/// `side` of those cards.
pub(crate) fn sets_of(side: usize) -> impl Iterator<Item = Cards> {
    static BY_SIDE: LazyLock<[Vec<Cards>; 5]> = LazyLock::new(|| {
        let (sets, _) = &TABLES;
        std::array::from_fn(|side| {
            let in_play = sets.iter().take_while(|set| u32::from(set.0) < 1 << (side * side));
            in_play.filter(|set| set.len() == side).copied().collect()
        })
    });
    BY_SIDE[side].iter().copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_have_their_known_sizes() {
        assert_eq!([2, 3, 4].map(|cells| shapes(cells).len()), [2, 6, 19]);
        assert_eq!([2, 3, 4].map(|side| sets_of(side).count()), [6, 84, 1820]);
        assert!(sets_of(4).map(rank).all_unique());
    }
}
