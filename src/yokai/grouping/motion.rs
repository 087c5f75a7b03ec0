//! A sequence of legal moves, as a formula.
//!
//! The atoms are `from(cell,t)` and `to(cell,t)`; which cells are occupied after each move follows
//! from them. Cells are only those near the cards, and locked cells are constants.
//!
//! The cards are one group exactly when there is a *root* from which every occupied cell is
//! reached, through occupied cells, within half as many steps as there are cards: a connected set
//! always has such a centre. If a card is locked it is the root, with steps enough for a line of all
//! cards: a root that cannot vary makes it much quicker to refute a plan.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Formula};
use crate::sat::{Legend, Model, Query, Solver, Topic};
use crate::yokai::rules::{Cell, Move, Table};

/// Cells in reading order, each with its distance from the nearest card.
pub(super) type Region = IndexMap<Cell, usize, FxBuildHasher>;

/// The cells within `steps` of the cards. So many moves cannot put a card anywhere else.
pub(super) fn region(table: &Table, steps: usize) -> Region {
    spread(table.cards.iter().map(|card| table.cell(card)), steps)
}

/// The cells within `steps` of some `cells`.
pub(super) fn spread(cells: impl Iterator<Item = Cell>, steps: usize) -> Region {
    let mut region: Region = cells.map(|cell| (cell, 0)).collect();
    let mut next = 0;
    while let Some((&cell, &distance)) = region.get_index(next).filter(|(_, d)| **d < steps) {
        cell.around().into_iter().for_each(|cell| _ = region.entry(cell).or_insert(distance + 1));
        next += 1;
    }
    region.sort_unstable_keys();
    region
}

/// How many moves a plan has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Length {
    Exactly(usize),
    AtMost(usize),
}

impl Length {
    pub(crate) fn moves(self) -> usize {
        let (Length::Exactly(moves) | Length::AtMost(moves)) = self;
        moves
    }
}

/// The atoms of one move, with one of each kind for each cell of the region.
pub(super) struct Shift {
    pub from: Vec<Formula>,
    pub to: Vec<Formula>,
}

pub(crate) struct Motion {
    pub circuit: Circuit,
    pub(super) solver: Solver,
    /// The cells of the cards that cannot move.
    locked: Vec<Cell>,
    pub(super) region: Region,
    pub(super) shifts: Vec<Shift>,
}

impl Motion {
    /// Legal moves on `table` that stay within `region`.
    pub(super) fn on(table: &Table, region: Region, length: Length, cx: &Context) -> Motion {
        Motion::new(region, table.locked.iter().map(|card| table.cell(card)).collect(), length, cx)
    }

    /// The same for any number of cards, which lie on the cells of the region at distance 0.
    pub(super) fn new(region: Region, locked: Vec<Cell>, length: Length, cx: &Context) -> Motion {
        let cards = region.values().filter(|&&distance| distance == 0).count();
        let circuit = Circuit::new();
        let solver = Solver::new(&circuit, cx);
        let mut occupied = region.values().map(|&distance| (distance == 0).into()).collect_vec();
        let mut motion = Motion { circuit, solver, locked, region, shifts: Vec::new() };
        let mut may_move = Formula::TRUE;
        for time in 1..=length.moves() {
            let shift = motion.shift(time, &occupied);
            let moves = motion.require_pair(&shift);
            motion.solver.assert(match length {
                Length::Exactly(_) => moves,
                Length::AtMost(_) => motion.circuit.implies(moves, may_move),
            });
            may_move = moves;
            occupied = motion.after(&shift, &occupied, Formula::TRUE);
            motion.require_one_group(&occupied, cards, motion.locked.first().copied());
            motion.shifts.push(shift);
        }
        motion
    }

    /// The atoms of move number `time`: from an occupied, unlocked cell to an empty one.
    fn shift(&mut self, time: usize, occupied: &[Formula]) -> Shift {
        let (c, mut shift) = (&self.circuit, Shift { from: Vec::new(), to: Vec::new() });
        for ((&cell, &distance), &occupied) in self.region.iter().zip(occupied) {
            let locked = self.locked.contains(&cell);
            let mut atom = |name: &str, only_if: Formula| {
                if locked || distance > time || only_if == Formula::FALSE {
                    return Formula::FALSE;
                }
                let atom = c.var(format_args!("{name}({cell},{time})"));
                self.solver.assert(c.implies(atom, only_if));
                atom
            };
            shift.from.push(atom("from", occupied));
            shift.to.push(atom("to", !occupied));
        }
        shift
    }

    /// Requires one `from` and one `to`, or neither. Returns the formula that says there are.
    fn require_pair(&mut self, Shift { from, to }: &Shift) -> Formula {
        let c = &self.circuit;
        let [lifts, drops] = [from, to].map(|atoms| {
            self.solver.assert(c.at_most(1, atoms.iter().copied()));
            c.or(atoms.iter().copied())
        });
        self.solver.assert(c.iff(lifts, drops));
        lifts
    }

    /// Which cells hold a card of some kind after `shift`, given which did `before`, and whether
    /// the card that it moves is of that kind.
    pub(super) fn after(
        &self,
        shift: &Shift,
        before: &[Formula],
        of_kind: Formula,
    ) -> Vec<Formula> {
        let c = &self.circuit;
        let cells = itertools::izip!(before, &shift.from, &shift.to);
        cells
            .map(|(&held, &from, &to)| c.or([c.and([held, !from]), c.and([to, of_kind])]))
            .collect()
    }

    /// For each cell whether it is the root, and how far from the root a card can be.
    fn roots(
        &mut self,
        occupied: &[Formula],
        cards: usize,
        root: Option<Cell>,
    ) -> (Vec<Formula>, usize) {
        let c = &self.circuit;
        if let Some(root) = root {
            return (self.region.keys().map(|&cell| (cell == root).into()).collect(), cards - 1);
        }
        let roots = occupied.iter().map(|&occupied| c.and([occupied, c.fresh()])).collect_vec();
        self.solver.assert(c.at_most(1, roots.iter().copied()));
        (roots, cards / 2)
    }

    /// Requires that so many `cards` are one group. A `root` is a cell that one of them never leaves.
    pub(super) fn require_one_group(
        &mut self,
        occupied: &[Formula],
        cards: usize,
        root: Option<Cell>,
    ) {
        let (mut reached, radius) = self.roots(occupied, cards, root);
        let c = &self.circuit;
        let near = self.region.keys().map(|&cell| {
            let cells = cell.around().into_iter().chain([cell]);
            cells.filter_map(|cell| self.region.get_index_of(&cell)).collect_vec()
        });
        let near = near.collect_vec();
        for _ in 0..radius {
            let step = |(near, &occupied): (&Vec<usize>, &Formula)| {
                c.and([occupied, c.or(near.iter().map(|&cell| reached[cell]))])
            };
            reached = near.iter().zip(occupied).map(step).collect();
        }
        for (&occupied, reached) in occupied.iter().zip(reached) {
            self.solver.assert(c.implies(occupied, reached));
        }
    }

    /// Some move lifts a card from this cell.
    pub(crate) fn lifts(&self, cell: Cell) -> Formula {
        self.circuit.or(self.shifts.iter().map(|shift| self.atom(&shift.from, cell)))
    }

    /// Of one formula for each cell of the region, that of this cell.
    pub(super) fn atom(&self, atoms: &[Formula], cell: Cell) -> Formula {
        self.region.get_index_of(&cell).map_or(Formula::FALSE, |index| atoms[index])
    }

    /// The moves with which the plans begin, in order.
    ///
    /// It goes card by card, and assumes away what it has found. That is one call for each move and
    /// one for each card, where a walk over all models would try every atom against every move.
    pub(crate) fn first_moves(&mut self, table: &Table) -> Result<Vec<Move>> {
        let (mut moves, mut other_cards) = (Vec::new(), Vec::new());
        while let Some((step, from, to)) = self.first_move(table, &other_cards)? {
            moves.push(step);
            let mut other_places = vec![from, !to];
            while let Some((step, _, to)) = self.first_move(table, &other_places)? {
                moves.push(step);
                other_places.push(!to);
            }
            other_cards.push(!from);
        }
        moves.sort_unstable();
        Ok(moves)
    }

    /// The first move of some plan under `assume`, with its two atoms.
    fn first_move(
        &mut self,
        table: &Table,
        assume: &[Formula],
    ) -> Result<Option<(Move, Formula, Formula)>> {
        let Some(model) = self.solver.solve(assume)?.model() else { return Ok(None) };
        Ok(self.decode(table, &model)?.first().map(|&step| {
            let Shift { from, to } = &self.shifts[0];
            (step, self.atom(from, table.cell(step.card)), self.atom(to, step.to))
        }))
    }

    /// Some plan that meets `goal`.
    pub(crate) fn plan(&mut self, table: &Table, goal: Formula) -> Result<Option<Vec<Move>>> {
        self.solver.solve(&[goal])?.model().map(|model| self.decode(table, &model)).transpose()
    }

    /// The CNF whose models are the plans. `cards` has the cell of each, in the order of their numbers.
    pub(crate) fn query(&self, cards: impl Iterator<Item = Cell>) -> Query {
        let mut legend = Legend::default();
        legend.entry(Topic::Cells, [], "cards");
        cards.for_each(|cell| legend.part([], cell));
        for (time, Shift { from, to }) in (1..).zip(&self.shifts) {
            legend.entry(Topic::Cells, [], format!("move {time}"));
            let cells = from.iter().chain(to).zip(self.region.keys().cycle());
            cells.for_each(|(&atom, cell)| legend.part([atom], cell));
        }
        let atoms = self.shifts.iter().flat_map(|shift| shift.from.iter().chain(&shift.to));
        self.solver.query(&[]).showing(atoms.copied()).describing(legend)
    }

    /// For each of so many `families`, which cells hold one of its cards after the last move.
    pub(super) fn track(
        &mut self,
        families: usize,
        family_at: impl Fn(Cell) -> Option<usize>,
    ) -> Vec<Vec<Formula>> {
        let c = self.circuit.clone();
        let start = |family| {
            self.region.keys().map(|&cell| (family_at(cell) == Some(family)).into()).collect_vec()
        };
        let mut holds = (0..families).map(start).collect_vec();
        for (time, shift) in (1..).zip(&self.shifts) {
            let moved = (1..=families)
                .map(|family| c.var(format_args!("moved({family},{time})")))
                .collect_vec();
            self.solver.assert(c.exactly(1, moved.iter().copied()));
            for (holds, moved) in holds.iter_mut().zip(moved) {
                for (&from, &held) in shift.from.iter().zip(&*holds) {
                    self.solver.assert(c.or([!moved, !from, held]));
                }
                *holds = self.after(shift, holds, moved);
            }
        }
        holds
    }

    /// The moves of a model, each replayed by the plain rules.
    fn decode(&self, table: &Table, model: &Model) -> Result<Vec<Move>> {
        let chosen = |atoms: &[Formula]| {
            self.region
                .keys()
                .zip(atoms)
                .find(|(_, atom)| model.value(**atom))
                .map(|(&cell, _)| cell)
        };
        let (mut table, mut moves) = (*table, Vec::new());
        for (from, to) in
            self.shifts.iter().filter_map(|shift| chosen(&shift.from).zip(chosen(&shift.to)))
        {
            let step = table
                .card_at(from)
                .map(|card| Move { card, to })
                .filter(|&step| table.allows(step));
            let step =
                step.ok_or_else(|| Error::Solver("the referee refuses the planner's move".into()))?;
            table = table.after(step);
            moves.push(step);
        }
        Ok(moves)
    }
}
