//! Tests the SAT encoding of moves against the referee, and its plans against breadth-first search.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::collections::HashSet;

use itertools::Itertools;
use proptest::prelude::*;

use super::placements::Placements;
use super::plans::encode;
use super::*;
use crate::command::Context;
use crate::testing::{each_backend, seeded};
use crate::util::rng::Rng;
use crate::yokai::Style;
use crate::yokai::rules::{Cards, Move, Size, Table};
use crate::yokai::testing::{read, unfinished};

/// Whether exactly `moves` moves can group the families, by exhaustive search.
fn groupable(table: Table, families: &[Cards], moves: usize) -> bool {
    let mut tables = HashSet::from([table]);
    for left in (0..moves).rev() {
        // A move changes only one family, so prune tables with more split families than moves left.
        let hopeful = |table: &Table| {
            families.iter().filter(|&&family| !table.is_group(family)).count() <= left
        };
        let next = tables.iter().flat_map(|table| table.moves().map(|step| table.after(step)));
        tables = next.filter(hopeful).collect();
    }
    tables.iter().any(|table| families.iter().all(|&family| table.is_group(family)))
}

/// A won table of 16 cards after up to three random moves, with its families. Some cards are then
/// locked, so a win may be out of reach.
fn nearly_won(seed: u64) -> (Table, Vec<Cards>) {
    let (record, mut rng) = (read("deal rrgg rrgg bbyy bbyy"), Rng::new(seed, 0));
    let mut table = record.game.table;
    for _ in 0..rng.below(4) {
        table = table.after(rng.pick(table.moves()).unwrap());
    }
    for _ in 0..rng.below(8) {
        table = table.locking(rng.pick(table.cards.iter()).unwrap());
    }
    (table, record.deal.unwrap().families())
}

fn small(size: usize, seed: u64) -> (Table, Vec<Cards>) {
    let record = unfinished(size, Style::Random, seed);
    (record.game.table, record.deal.unwrap().families())
}

/// Compares the solver's answers with exhaustive search, for each number of moves up to `most`.
fn assert_plans_by_search(table: Table, families: &[Cards], most: usize) {
    let (cx, mut within) = (Context::default(), false);
    for moves in 0..=most {
        let (found, expected) =
            (find(&table, families, moves, &cx).unwrap(), groupable(table, families, moves));
        assert_eq!(found.is_some(), expected, "{moves} moves");
        within |= expected;
        let mut whole = encode(
            &table,
            families,
            Placements::all(&table, families, moves),
            Length::AtMost(moves),
            &cx,
        );
        assert_eq!(whole.plan(&table).unwrap().is_some(), within, "at most {moves} moves");
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_planners_moves_are_the_referees(size in 2..=4_usize, seed: u64) {
        let table = unfinished(size, Style::Random, seed).game.table;
        // The full game is tried on fewer solvers, to save time.
        for cx in each_backend().take(if size == 4 { 2 } else { 3 }) {
            let moves = single_moves(&table, &cx);
            prop_assert_eq!(moves, table.moves().collect_vec());
        }
    }

    #[test]
    fn plans_on_small_tables_are_those_of_an_exhaustive_search(size in 2..=3_usize, seed: u64) {
        let (table, families) = small(size, seed);
        assert_plans_by_search(table, &families, 6 - size);
    }

    #[test]
    fn endgames_on_sixteen_cards_are_those_of_an_exhaustive_search(seed: u64) {
        let (table, families) = nearly_won(seed);
        assert_plans_by_search(table, &families, 2);
    }
}

#[test]
fn the_opening_moves_are_the_known_ones() {
    for (side, count) in [(4, 240), (3, 96), (2, 24)] {
        let table = Table::new(Size::new(side).unwrap());
        assert_eq!(table.moves().count(), count);
        assert_eq!(single_moves(&table, &Context::default()).len(), count);
    }
}

#[test]
fn a_line_of_sixteen_cards_is_one_group() {
    let fixes = (5..=16)
        .rev()
        .scan(4, |end, card| Some(format!("fix {card} right of {}", std::mem::replace(end, card))));
    let table = read(&fixes.collect_vec().join("\n")).game.table;
    let moves = single_moves(&table, &Context::default());
    assert_eq!((moves.len(), moves), (62, table.moves().collect_vec()));
}

/// The legal moves according to the SAT encoding of one move.
fn single_moves(table: &Table, cx: &Context) -> Vec<Move> {
    Motion::on(table, motion::region(table, 1), Length::Exactly(1), cx).first_moves(table).unwrap()
}
