//! Adds the goal of grouping each family to the encoding of moves, and queries the result.
//!
//! Cards of one family are interchangeable, so the formula tracks only which cells hold a card of
//! each family. The goal is that each family fills one of its *placements*, which are the
//! polyominoes of cells on which it could end up. A redundant constraint makes solving fast: a
//! placement determines which cards must move for it to be filled, and k moves can move at most k
//! cards.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::placements::{Placement, Placements};
use super::{Length, Motion};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::sat::Encoding;
use crate::util::text::counted;
use crate::yokai::rules::{Cards, Move, Table};

/// A plan of exactly `moves` moves that groups the families, if there is one.
pub(crate) fn find(
    table: &Table,
    families: &[Cards],
    moves: usize,
    cx: &Context,
) -> Result<Option<Vec<Move>>> {
    let placements = Placements::all(table, families, moves).narrowed(moves, &cx.budget)?;
    if placements.lists.iter().any(Vec::is_empty) {
        return Ok(None);
    }
    let mut motion = encode(table, families, placements, Length::Exactly(moves), cx);
    let Some(plan) = motion.plan(table)? else { return Ok(None) };
    let end = plan.iter().fold(*table, |table, &step| table.after(step));
    if !families.iter().all(|&family| end.is_group(family)) {
        return Err(Error::Solver("the planner's moves do not group the colours".into()));
    }
    Ok(Some(plan))
}

/// The problem in DIMACS. Unlike [`find`], this does not first discard the placements that cannot be
/// part of a win, so another solver's verdict also checks that step.
pub(crate) fn dimacs(
    table: &Table,
    families: &[Cards],
    length: Length,
    cx: &Context,
) -> Result<Encoding> {
    let placements = Placements::all(table, families, length.moves());
    let bound = if matches!(length, Length::AtMost(_)) { "at most" } else { "exactly" };
    let sets = families.iter().map(|family| format!("{{{}}}", family.iter().join(" "))).join(" ");
    let meaning =
        format!("{bound} {} can group each of {sets}", counted(length.moves(), "legal move"));
    encode(table, families, placements, length, cx)
        .query(table.cards.iter().map(|card| table.cell(card)))
        .dimacs(&meaning, &cx.budget)
}

/// Encodes legal moves after which each family fills one of its `placements`.
pub(super) fn encode(
    table: &Table,
    families: &[Cards],
    placements: Placements,
    length: Length,
    cx: &Context,
) -> Motion {
    let mut motion = Motion::on(table, placements.region, length, cx);
    let c = motion.circuit.clone();
    // The redundant constraint. `lifted` says for each card whether it moves at all.
    let lifted = table.cards.iter().map(|card| motion.lifts(table.cell(card))).collect_vec();
    motion.solver.assert(c.at_most(length.moves(), lifted.iter().copied()));

    let ends = motion.track(families.len(), |cell| {
        table
            .card_at(cell)
            .and_then(|card| families.iter().position(|family| family.contains(card)))
    });
    for ((&family, list), holds) in families.iter().zip(placements.lists).zip(ends) {
        // A placement is filled if each of its cells ends with a card of the family. The family's
        // cards outside it and the other cards inside it must then have moved.
        let filled = |Placement { cells, covered, .. }: Placement| {
            let misplaced = (family - covered) | (covered - family);
            let cells = cells.iter().map(|&cell| motion.atom(&holds, cell));
            c.and(cells.chain(misplaced.iter().map(|card| lifted[card.index()])))
        };
        let grouped = c.or(list.into_iter().map(filled));
        motion.solver.assert(grouped);
    }
    motion
}
