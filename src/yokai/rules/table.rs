//! Where the cards lie on the unbounded table, and which of them are locked. A card is locked once
//! a hint marks it, and then cannot be moved.

use std::fmt;

use itertools::Itertools;

use super::{Card, Cards, Size};

/// A position on the table. Card 1 starts at (0, 0). Cells sort in reading order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// Rows count downwards.
    pub row: i16,
    /// Columns count to the right.
    pub column: i16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Above,
    Below,
    Left,
    Right,
}

impl Side {
    pub(crate) const ALL: [Side; 4] = [Side::Above, Side::Below, Side::Left, Side::Right];
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["above", "below", "left of", "right of"][*self as usize])
    }
}

impl Cell {
    pub(crate) fn shifted(self, rows: i16, columns: i16) -> Cell {
        Cell { row: self.row + rows, column: self.column + columns }
    }

    /// The adjacent cell on that side.
    pub(crate) fn on(self, side: Side) -> Cell {
        let (rows, columns) = [(-1, 0), (1, 0), (0, -1), (0, 1)][side as usize];
        self.shifted(rows, columns)
    }

    pub(crate) fn around(self) -> [Cell; 4] {
        Side::ALL.map(|side| self.on(side))
    }

    /// The Manhattan distance.
    #[inline]
    pub(crate) fn distance(self, other: Cell) -> usize {
        usize::from(self.row.abs_diff(other.row) + self.column.abs_diff(other.column))
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.row, self.column)
    }
}

/// A card and its new cell. Moves sort by card, and then by cell in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    /// The card that is lifted.
    pub card: Card,
    /// The empty cell on which it is put.
    pub to: Cell,
}

/// Where the cards lie, and which of them are locked by a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    pub(crate) cards: Cards,
    pub(crate) locked: Cards,
    /// The cell of each card, by index. A smaller game ignores the entries beyond its cards.
    cells: [Cell; Card::MOST],
    /// For each card, those that share a side with it.
    neighbours: [Cards; Card::MOST],
}

impl Table {
    /// The starting square.
    pub(crate) fn new(size: Size) -> Table {
        let side = size.side() as i16;
        let cells = std::array::from_fn(|i| Cell { row: i as i16 / side, column: i as i16 % side });
        let neighbours = [Cards::NONE; Card::MOST];
        let mut table = Table { cards: size.cards(), locked: Cards::NONE, cells, neighbours };
        table.neighbours = cells.map(|cell| table.beside(cell));
        table
    }

    /// All the cards of the game.
    pub fn cards(&self) -> Cards {
        self.cards
    }

    /// The side of the starting square, which is also the number of cards of each colour.
    pub(crate) fn size(&self) -> usize {
        self.cards.len().isqrt()
    }

    /// The cards that may still be looked at and moved.
    pub fn unlocked(&self) -> Cards {
        self.cards - self.locked
    }

    /// Where a card of this game lies.
    #[inline]
    pub fn cell(&self, card: Card) -> Cell {
        self.cells[card.index()]
    }

    /// The card on a cell, if there is one.
    pub fn card_at(&self, cell: Cell) -> Option<Card> {
        self.cards.iter().find(|&card| self.cell(card) == cell)
    }

    /// The cards that share a side with a cell.
    pub(crate) fn beside(&self, cell: Cell) -> Cards {
        self.cards.iter().filter(|&card| self.cell(card).distance(cell) == 1).collect()
    }

    /// The cards that share a side with this one.
    #[inline]
    pub fn neighbours(&self, card: Card) -> Cards {
        self.neighbours[card.index()]
    }

    /// The top left and bottom right corners of the rectangle that holds all cards.
    pub(crate) fn corners(&self) -> (Cell, Cell) {
        let cells = self.cards.iter().map(|card| self.cell(card));
        cells.fold((self.cells[0], self.cells[0]), |(low, high), Cell { row, column }| {
            let low = Cell { row: low.row.min(row), column: low.column.min(column) };
            (low, Cell { row: high.row.max(row), column: high.column.max(column) })
        })
    }

    /// The table after a move, legal or not.
    pub fn after(mut self, Move { card, to }: Move) -> Table {
        self.cells[card.index()] = to;
        let beside = self.beside(to);
        for other in self.cards.iter() {
            let rest = self.neighbours(other) - card;
            self.neighbours[other.index()] =
                if beside.contains(other) { rest | card } else { rest };
        }
        self.neighbours[card.index()] = beside;
        self
    }

    pub(crate) fn locking(self, card: Card) -> Table {
        Table { locked: self.locked | card, ..self }
    }

    #[cfg(feature = "web")]
    pub(crate) fn unlocking(self) -> Table {
        Table { locked: Cards::NONE, ..self }
    }

    /// The cards that can be reached from `start` through shared sides, without leaving `within`.
    pub(crate) fn group(&self, start: impl Into<Cards>, within: Cards) -> Cards {
        let mut group = start.into();
        let mut unvisited = group;
        while let Some(card) = unvisited.first() {
            let new = (self.neighbours(card) & within) - group;
            (group, unvisited) = (group | new, (unvisited - card) | new);
        }
        group
    }

    /// Whether these cards are connected through shared sides.
    pub fn is_group(&self, cards: Cards) -> bool {
        cards.first().is_none_or(|start| self.group(start, cards) == cards)
    }

    /// Whether a move is legal: the card is unlocked, the cell is empty, and all cards are
    /// connected afterwards.
    pub(crate) fn allows(&self, step: Move) -> bool {
        !self.locked.contains(step.card)
            && self.card_at(step.to).is_none()
            && self.after(step).is_group(self.cards)
    }

    /// The empty cells that share a side with a card, in reading order.
    pub(crate) fn rim(&self) -> Vec<Cell> {
        let around = self.cards.iter().flat_map(|card| self.cell(card).around());
        around.filter(|&cell| self.card_at(cell).is_none()).sorted().dedup().collect()
    }

    /// Every legal move, in sorted order.
    pub fn moves(&self) -> impl Iterator<Item = Move> {
        let rim = self.rim().into_iter().map(|cell| (cell, self.beside(cell))).collect_vec();
        let mut moves = Vec::new();
        for card in self.unlocked().iter() {
            // The card must land beside each of the groups that remain when it is lifted.
            let mut rest = self.cards - card;
            let next_group = || {
                let group = self.group(rest.first()?, rest);
                rest = rest - group;
                Some(group)
            };
            let groups = std::iter::from_fn(next_group).collect_vec();
            let joins = |beside: Cards| groups.iter().all(|&group| !(group & beside).is_empty());
            moves.extend(rim.iter().filter(|it| joins(it.1)).map(|&(to, _)| Move { card, to }));
        }
        moves.into_iter()
    }

    /// A legal move in words, as in `13 above 2`. The target is named by the lowest-numbered card
    /// beside it, so the text is the same on the tables before and after the move.
    pub(crate) fn describe(&self, step: Move) -> String {
        match self.landmark(step) {
            Some((other, side)) => format!("{} {side} {other}", step.card),
            None => format!("{} to {}", step.card, step.to),
        }
    }

    /// The lowest-numbered other card beside the target of a move, and its side on which the target is.
    pub(crate) fn landmark(&self, Move { card, to }: Move) -> Option<(Card, Side)> {
        let other = (self.beside(to) - card).first()?;
        Some((other, Side::ALL.into_iter().find(|&side| self.cell(other).on(side) == to)?))
    }
}
