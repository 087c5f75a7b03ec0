//! This module revises a belief base. The *core* (the `#fact`s) is never given up, and revision
//! decides which *volatile* beliefs (the `#belief`s) are kept beside it.
//!
//! The operator is linear base revision (Nebel, "Base Revision Operations and Schemes"). It visits
//! the beliefs in order of decreasing priority, and keeps each one that is consistent with the core
//! and with the beliefs kept so far. A belief that the most recent model satisfies is kept without
//! a solver call.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::error::Result;
use crate::logic::Formula;
use crate::sat::Solver;

/// The indices of beliefs with these priorities, highest priority first. Ties keep their order.
pub(crate) fn firmest_first(priorities: impl IntoIterator<Item = i64>) -> Vec<usize> {
    let numbered = priorities.into_iter().enumerate();
    numbered.sorted_by_key(|&(_, priority)| Reverse(priority)).map(|(index, _)| index).collect()
}

/// Returns whether each of the `beliefs`, given with their priorities, is kept. The core consists
/// of the assertions of `solver` and the assumptions `core`. If the core has no model, nothing is
/// given up.
pub(super) fn revise(
    solver: &mut Solver,
    core: &[Formula],
    beliefs: &[(Formula, i64)],
) -> Result<Vec<bool>> {
    let mut is_kept = vec![true; beliefs.len()];
    let all = core.iter().copied().chain(beliefs.iter().map(|&(belief, _)| belief)).collect_vec();
    if beliefs.is_empty() || solver.solve(&all)?.model().is_some() {
        return Ok(is_kept);
    }
    let Some(mut witness) = solver.solve(core)?.model() else { return Ok(is_kept) };
    // `witness` always satisfies all of `kept`.
    let mut kept = core.to_vec();
    for index in firmest_first(beliefs.iter().map(|&(_, priority)| priority)) {
        let (belief, _) = beliefs[index];
        if !witness.value(belief) {
            let Some(model) = solver.solve(&[&kept[..], &[belief]].concat())?.model() else {
                is_kept[index] = false;
                continue;
            };
            witness = model;
        }
        kept.push(belief);
    }
    Ok(is_kept)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::belief::{AskOptions, ask};
    use crate::command::Context;
    use crate::source::Source;
    use crate::testing::seeded;

    /// The formula over three atoms that has this truth table.
    fn text(table: u8) -> String {
        let sign = |row: u8, bit: u8| if row >> bit & 1 == 1 { "" } else { "not " };
        let row =
            |row| format!(" or {}p and {}q and {}r", sign(row, 0), sign(row, 1), sign(row, 2));
        format!("Bot{}", (0..8).filter(|row| table >> row & 1 == 1).map(row).join(""))
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn linear_revision_follows_its_definition(core: u8, beliefs in vec((any::<u8>(), -1..2_i64), 0..7)) {
            // Each formula is given as a truth table: one bit for each of the 8 assignments.
            let mut file = format!("#fact core: {}", text(core));
            for (i, (table, priority)) in beliefs.iter().enumerate() {
                file += &format!("\n#belief b{i}: {} #priority {priority}", text(*table));
            }
            let (mut models, mut dropped) = (core, Vec::new());
            for (priority, i) in itertools::iproduct!([1, 0, -1], 0..beliefs.len()) {
                match beliefs[i] {
                    (_, other) if other != priority || core == 0 => {}
                    (table, _) if models & table == 0 => dropped.push(i),
                    (table, _) => models &= table,
                }
            }
            dropped.sort_unstable();

            let options = AskOptions { why: true, ..AskOptions::default() };
            let found = ask(&Source::new("base", file), &options, &Context::default())?.dropped;
            let number = |name: &str| name[1..].parse::<usize>().ok();
            prop_assert_eq!(found.iter().filter_map(|it| number(&it.name)).collect_vec(), &dropped[..]);
            for (found, &i) in found.iter().zip(&dropped) {
                // The reason lists the number of each belief, and `None` for the core. It must cite
                // only kept beliefs of no lower priority, and be a subset-minimal clash.
                let why = found.why.iter().flatten().map(|name| number(name)).collect_vec();
                prop_assert!(why.iter().flatten().all(|j| !dropped.contains(j) && beliefs[*j].1 >= beliefs[i].1));
                let clashes_without = |omitted: Option<usize>| {
                    let rest = why.iter().enumerate().filter(|&(index, _)| Some(index) != omitted);
                    rest.fold(beliefs[i].0, |all, (_, j)| all & j.map_or(core, |j| beliefs[j].0)) == 0
                };
                prop_assert!(clashes_without(None) && !(0..why.len()).map(Some).any(clashes_without));
            }
        }
    }
}
