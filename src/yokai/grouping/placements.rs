//! Computes where each family can end up within k moves.
//!
//! A *placement* of a family is a polyomino on the table that contains the family's locked cards
//! and no other locked card. Each card of the family outside the placement has to move. A win
//! therefore needs a *selection* of one placement for each family, such that no two overlap, their
//! union is connected, and at most k cards in total lie outside their family's placement.
//!
//! Most placements belong to no such selection. A backtracking search removes them before the
//! solver starts, which loses no plan and saves most of the solver's time.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::motion::{Region, region, spread};
use crate::budget::Budget;
use crate::error::Result;
use crate::yokai::rules::{Cards, Cell, Table};
use crate::yokai::shapes::shapes;

#[derive(Clone, Debug)]
pub(super) struct Placement {
    pub cells: Vec<Cell>,
    /// The cards that lie there now.
    pub covered: Cards,
    /// How many cards of the family lie elsewhere.
    outside: usize,
}

impl Placement {
    fn touches(&self, other: &Placement) -> bool {
        self.cells.iter().cartesian_product(&other.cells).any(|(a, &b)| a.distance(b) == 1)
    }

    fn overlaps(&self, other: &Placement) -> bool {
        self.covered.intersects(other.covered)
            || self.cells.iter().any(|cell| other.cells.contains(cell))
    }
}

/// The placements of each family, and the cells that a plan may use.
pub(super) struct Placements {
    /// The placements of each family, in increasing order of `outside`.
    pub lists: Vec<Vec<Placement>>,
    pub region: Region,
}

impl Placements {
    /// Every placement with at most `moves` cards outside it, regardless of the other families.
    pub(super) fn all(table: &Table, families: &[Cards], moves: usize) -> Placements {
        let region = region(table, moves);
        let cards = region.keys().map(|&cell| table.card_at(cell)).collect_vec();
        // Every polyomino that lies within the region, with the cards that it covers.
        let shapes =
            region.keys().cartesian_product(shapes(table.size())).filter_map(|(start, shape)| {
                let cells = shape.iter().map(|cell| start.shifted(cell.row, cell.column));
                let cover = |all: Cards, cell| {
                    Some(cards[region.get_index_of(&cell)?].map_or(all, |card| all | card))
                };
                Some((cells.clone(), cells.clone().try_fold(Cards::NONE, cover)?))
            });
        let shapes = shapes.collect_vec();
        let list = |&family: &Cards| {
            let fitting = shapes.iter().filter_map(|(cells, covered)| {
                let (covered, outside) = (*covered, (family - *covered).len());
                let fits = outside <= moves && covered & table.locked == family & table.locked;
                fits.then(|| Placement { cells: cells.clone().collect(), covered, outside })
            });
            fitting.sorted_by_key(|placement| placement.outside).collect()
        };
        Placements { lists: families.iter().map(list).collect(), region }
    }

    /// Keeps only the placements and cells that can be part of a win within `moves` moves.
    pub(super) fn narrowed(self, moves: usize, budget: &Budget) -> Result<Placements> {
        let mut search = PlacementSearch::new(&self.lists, budget);
        let fewest = search.fewest_outside(moves)?;
        // If there is no selection, no placement has been marked as useful, so none is kept.
        let useful = if fewest.is_some() { search.useful(moves)? } else { search.useful };
        let kept = |(list, useful): (Vec<Placement>, Vec<bool>)| {
            list.into_iter()
                .zip(useful)
                .filter_map(|(placement, useful)| useful.then_some(placement))
                .collect_vec()
        };
        let lists = self.lists.into_iter().zip(useful).map(kept).collect_vec();

        // A card's last move ends in a placement, and at least `fewest` cards must move. So at most
        // `moves - fewest` moves end elsewhere, and each of those gets at most one step further
        // from the occupied cells and the kept placements.
        let mut region = self.region;
        let held = region.iter().filter(|(_, distance)| **distance == 0).map(|(&cell, _)| cell);
        let wanted = lists.iter().flatten().flat_map(|placement| placement.cells.iter().copied());
        let usable = spread(held.chain(wanted), moves - fewest.unwrap_or(moves));
        region.retain(|cell, _| usable.contains_key(cell));
        Ok(Placements { lists, region })
    }
}

/// A backtracking search for selections: one placement for each family, disjoint and connected.
struct PlacementSearch<'a> {
    lists: &'a [Vec<Placement>],
    budget: &'a Budget,
    /// For each placement, whether it is part of a selection found so far.
    useful: Vec<Vec<bool>>,
    /// The partial selection on the current branch of the search.
    chosen: Vec<&'a Placement>,
}

impl<'a> PlacementSearch<'a> {
    fn new(lists: &'a [Vec<Placement>], budget: &'a Budget) -> PlacementSearch<'a> {
        let useful = lists.iter().map(|list| vec![false; list.len()]).collect();
        PlacementSearch { lists, budget, useful, chosen: Vec::new() }
    }

    /// The families other than `except`, in increasing order of their number of placements.
    fn order(&self, except: Option<usize>) -> Vec<usize> {
        let families = (0..self.lists.len()).filter(|&family| Some(family) != except);
        families.sorted_by_key(|&family| self.lists[family].len()).collect()
    }

    /// The fewest cards that any selection leaves outside, if that is at most `limit`.
    fn fewest_outside(&mut self, limit: usize) -> Result<Option<usize>> {
        let order = self.order(None);
        for allowed in 0..=limit {
            if self.complete(&order, allowed)? {
                return Ok(Some(allowed));
            }
        }
        Ok(None)
    }

    /// For each placement, whether it is in a selection with at most `allowed` cards outside.
    fn useful(mut self, allowed: usize) -> Result<Vec<Vec<bool>>> {
        for (family, list) in self.lists.iter().enumerate() {
            let others = self.order(Some(family));
            for (index, placement) in list.iter().enumerate() {
                if !self.useful[family][index] {
                    self.choose(family, index, &others, allowed - placement.outside)?;
                }
            }
        }
        Ok(self.useful)
    }

    /// Whether the chosen placements can be extended to the remaining `families`, with at most
    /// `allowed` more cards outside.
    fn complete(&mut self, families: &[usize], allowed: usize) -> Result<bool> {
        let Some((&family, rest)) = families.split_first() else { return Ok(self.is_one_group()) };
        // Each later family leaves at least as many cards outside as its first placement does, and
        // one with no placement makes the search fail. `spare` is what remains for this family.
        let least =
            |&family: &usize| self.lists[family].first().map_or(allowed + 1, |best| best.outside);
        let Some(spare) = allowed.checked_sub(rest.iter().map(least).sum()) else {
            return Ok(false);
        };
        self.budget.check()?;
        let affordable =
            self.lists[family].iter().take_while(|placement| placement.outside <= spare);
        for (index, placement) in affordable.enumerate() {
            let free = !self.chosen.iter().any(|chosen| chosen.overlaps(placement));
            if free && self.choose(family, index, rest, allowed - placement.outside)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the union of the chosen placements is connected, as the rules require.
    fn is_one_group(&self) -> bool {
        let mut apart = self.chosen.clone();
        let mut unvisited = Vec::from_iter(apart.pop());
        while let Some(reached) = unvisited.pop() {
            unvisited.extend(apart.extract_if(.., |other| other.touches(reached)));
        }
        apart.is_empty()
    }

    /// Tries to complete the selection with placement `index` of `family`, and marks that placement
    /// as useful if this succeeds.
    fn choose(
        &mut self,
        family: usize,
        index: usize,
        rest: &[usize],
        allowed: usize,
    ) -> Result<bool> {
        self.chosen.push(&self.lists[family][index]);
        let found = self.complete(rest, allowed)?;
        self.chosen.pop();
        self.useful[family][index] |= found;
        Ok(found)
    }
}
