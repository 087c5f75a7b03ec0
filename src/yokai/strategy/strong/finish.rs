//! Finds whether at most two moves win a table whose families are given, by direct search.
//!
//! A move changes only whether the moved card's own family is grouped. So k moves can win only if
//! at most k families are not grouped, and a move that leaves its own family apart is wasted unless
//! the next move groups that same family. This keeps the search to a few microseconds, where the
//! SAT encoding in `grouping` takes milliseconds.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use crate::yokai::rules::{Card, Cards, Cell, Move, Table};

/// The number of moves that stands for any number above two.
pub(super) const FAR: usize = 3;

/// The fewest moves that group every family, or [`FAR`] if that takes more than two.
pub(super) fn moves(table: &Table, families: [Cards; 4]) -> usize {
    let mut apart = families.into_iter().filter(|&family| !table.is_group(family));
    let can_group = |table: &Table, family| groupings(table, family).next().is_some();
    // Whether some move groups `first`, and then another groups `second`.
    let in_turn =
        |first, second| groupings(table, first).any(|step| can_group(&table.after(step), second));
    match [apart.next(), apart.next(), apart.next()] {
        [None, ..] => 0,
        [Some(family), None, _] if can_group(table, family) => 1,
        [Some(family), None, _] => {
            // The first move is of another family's card, which makes way, or of this one's.
            let mut others = families.into_iter().filter(|&other| other != family);
            let mut own = table.moves().filter(|step| family.contains(step.card));
            let is_possible = others.any(|other| in_turn(other, family))
                || own.any(|step| can_group(&table.after(step), family));
            if is_possible { 2 } else { FAR }
        }
        [Some(one), Some(other), None] if in_turn(one, other) || in_turn(other, one) => 2,
        _ => FAR,
    }
}

/// The legal moves of a family's cards after which the family is grouped. Some may be repeated.
fn groupings(table: &Table, family: Cards) -> impl Iterator<Item = Move> {
    let moves_of = move |card: Card| {
        // The card must land beside each part of the rest of the family, and so beside the first.
        let rest = family - card;
        let part = rest.first().map_or(Cards::NONE, |first| table.group(first, rest));
        let connects = move |&to: &Cell| {
            let beside = table.beside(to);
            let reaches_all = |cards: Cards| table.group(beside & cards, cards) == cards;
            reaches_all(rest) && table.card_at(to).is_none() && reaches_all(table.cards - card)
        };
        let cells = part.iter().flat_map(|other| table.cell(other).around());
        cells.filter(connects).map(move |to| Move { card, to })
    };
    (family - table.locked).iter().flat_map(moves_of)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::command::Context;
    use crate::util::rng::Rng;
    use crate::yokai::grouping;
    use crate::yokai::rules::Size;

    #[test]
    fn the_search_agrees_with_sat_on_tables_a_few_moves_from_a_win() {
        let mut found = [0; FAR + 1];
        for seed in 0..150 {
            let rng = &mut Rng::new(seed, 0);
            // The rows of the starting square are the families, and random moves break them up.
            let families = [0, 4, 8, 12].map(|shift| Cards(0b1111 << shift));
            let mut table = Table::new(Size::FULL);
            for _ in 0..rng.below(5) {
                table = table.after(rng.pick(table.moves()).unwrap());
            }
            for card in rng.shuffled(table.cards.iter()).into_iter().take(rng.below(6)) {
                table = table.locking(card);
            }
            let plan =
                |&moves: &usize| grouping::find(&table, &families, moves, &Context::default());
            let by_sat = (0..FAR).find(|moves| plan(moves).unwrap().is_some()).unwrap_or(FAR);
            assert_eq!(moves(&table, families), by_sat, "seed {seed}");
            found[by_sat] += 1;
        }
        assert!(found.iter().all(|&count| count >= 10), "{}", found.iter().format(" "));
    }
}
