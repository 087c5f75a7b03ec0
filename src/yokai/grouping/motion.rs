//! Encodes a sequence of legal moves as a formula.
//!
//! The atoms `from(cell,t)` and `to(cell,t)` say that move t takes a card from a cell, and puts it
//! on a cell. They determine which cells are occupied after each move. Only the cells near the
//! cards are encoded, and locked cells are constants.
//!
//! After each move the cards must be connected, which is encoded as bounded reachability. A set of
//! n cells is connected exactly if it has a *root* from which every cell can be reached within n/2
//! steps through the set. If some card is locked, its cell is taken as the root and the bound is
//! n - 1 steps: a fixed root makes it much quicker to prove that no plan exists.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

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

/// The cells within distance `steps` of a card. No card can leave them in `steps` moves.
pub(super) fn region(table: &Table, steps: usize) -> Region {
    spread(table.cards.iter().map(|card| table.cell(card)), steps)
}

/// The cells within `steps` of some `cells`.
pub(super) fn spread(cells: impl Iterator<Item = Cell>, steps: usize) -> Region {
    let mut region: Region = cells.map(|cell| (cell, 0)).collect();
    // This is breadth-first search, with the map's insertion order as the queue.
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

/// The atoms of one move: a `from` and a `to` for each cell of the region, in the region's order.
pub(super) struct MoveAtoms {
    pub from: Vec<Formula>,
    pub to: Vec<Formula>,
}

/// A solver whose models are the legal sequences of moves of a given length.
pub(crate) struct Motion {
    pub circuit: Circuit,
    pub(super) solver: Solver,
    /// The cells of the cards that cannot move.
    locked: Vec<Cell>,
    pub(super) region: Region,
    pub(super) steps: Vec<MoveAtoms>,
}

impl Motion {
    /// Legal moves on `table` that stay within `region`.
    pub(super) fn on(table: &Table, region: Region, length: Length, cx: &Context) -> Motion {
        Motion::new(region, table.locked.iter().map(|card| table.cell(card)).collect(), length, cx)
    }

    /// Like [`Motion::on`], for any number of cards. They lie on the region's cells at distance 0.
    pub(super) fn new(region: Region, locked: Vec<Cell>, length: Length, cx: &Context) -> Motion {
        let cards = region.values().filter(|&&distance| distance == 0).count();
        let circuit = Circuit::new();
        let solver = Solver::new(&circuit, cx);
        let mut occupied = region.values().map(|&distance| (distance == 0).into()).collect_vec();
        let mut motion = Motion { circuit, solver, locked, region, steps: Vec::new() };
        // In a plan that is shorter than the bound, the steps without a move come last.
        let mut may_move = Formula::TRUE;
        for time in 1..=length.moves() {
            let step = motion.move_atoms(time, &occupied);
            let moves = motion.require_pair(&step);
            motion.solver.assert(match length {
                Length::Exactly(_) => moves,
                Length::AtMost(_) => motion.circuit.implies(moves, may_move),
            });
            may_move = moves;
            // The class here is that of all cards, so the moved card always belongs to it.
            occupied = motion.after(&step, &occupied, Formula::TRUE);
            motion.require_one_group(&occupied, cards, motion.locked.first().copied());
            motion.steps.push(step);
        }
        motion
    }

    /// The atoms of move number `time`: from an occupied, unlocked cell to an empty one.
    fn move_atoms(&mut self, time: usize, occupied: &[Formula]) -> MoveAtoms {
        let (c, mut step) = (&self.circuit, MoveAtoms { from: Vec::new(), to: Vec::new() });
        for ((&cell, &distance), &occupied) in self.region.iter().zip(occupied) {
            let locked = self.locked.contains(&cell);
            let mut atom = |name: &str, only_if: Formula| {
                // A move gets one cell further from the starting cards at most, so a more distant
                // cell is out of reach.
                if locked || distance > time || only_if == Formula::FALSE {
                    return Formula::FALSE;
                }
                let atom = c.var(format_args!("{name}({cell},{time})"));
                self.solver.assert(c.implies(atom, only_if));
                atom
            };
            step.from.push(atom("from", occupied));
            step.to.push(atom("to", !occupied));
        }
        step
    }

    /// Requires one `from` and one `to`, or neither. Returns the formula "this step moves a card".
    fn require_pair(&mut self, MoveAtoms { from, to }: &MoveAtoms) -> Formula {
        let c = &self.circuit;
        let [lifts, drops] = [from, to].map(|atoms| {
            self.solver.assert(c.at_most(1, atoms.iter().copied()));
            c.or(atoms.iter().copied())
        });
        self.solver.assert(c.iff(lifts, drops));
        lifts
    }

    /// The successor state axiom for a class of cards, such as a family. `before` says for each
    /// cell whether it holds a card of the class, and `of_kind` whether the moved card belongs to
    /// the class. The result says which cells hold such a card after the move.
    pub(super) fn after(
        &self,
        step: &MoveAtoms,
        before: &[Formula],
        of_kind: Formula,
    ) -> Vec<Formula> {
        let c = &self.circuit;
        let cells = itertools::izip!(before, &step.from, &step.to);
        cells
            .map(|(&held, &from, &to)| c.or([c.and([held, !from]), c.and([to, of_kind])]))
            .collect()
    }

    /// For each cell, the formula that says that it is the root; and the bound on the number of
    /// steps from the root to any card.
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
        // The solver chooses at most one root. With none, no cell would be reached, so it must
        // choose one.
        let roots = occupied.iter().map(|&occupied| c.and([occupied, c.fresh()])).collect_vec();
        self.solver.assert(c.at_most(1, roots.iter().copied()));
        (roots, cards / 2)
    }

    /// Requires the `occupied` cells, of which there are `cards`, to be connected. If `root` is
    /// given, it must be a cell that is always occupied.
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
        // After i iterations, `reached` says for each cell whether it is within i steps of the
        // root. `near` has the indices of each cell's neighbours and of the cell itself.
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

    /// The formula "some move takes a card from this cell".
    pub(crate) fn lifts(&self, cell: Cell) -> Formula {
        self.circuit.or(self.steps.iter().map(|step| self.atom(&step.from, cell)))
    }

    /// The entry for `cell` in `atoms`, which has a formula for each cell of the region. It is
    /// false for a cell outside the region.
    pub(super) fn atom(&self, atoms: &[Formula], cell: Cell) -> Formula {
        self.region.get_index_of(&cell).map_or(Formula::FALSE, |index| atoms[index])
    }

    /// Every move that is the first of some plan, in sorted order. The moves are enumerated card by
    /// card, and those already found are excluded by assumptions.
    #[cfg(test)]
    pub(super) fn first_moves(&mut self, table: &Table) -> Result<Vec<Move>> {
        // The first move of some plan under assumptions, with its atoms `from` and `to`.
        let mut first_move = |assume: &[Formula]| -> Result<Option<(Move, Formula, Formula)>> {
            let Some(model) = self.solver.solve(assume)?.model() else { return Ok(None) };
            Ok(self.decode(table, &model)?.first().map(|&step| {
                let MoveAtoms { from, to } = &self.steps[0];
                (step, self.atom(from, table.cell(step.card)), self.atom(to, step.to))
            }))
        };
        let (mut moves, mut other_cards) = (Vec::new(), Vec::new());
        while let Some((step, from, to)) = first_move(&other_cards)? {
            moves.push(step);
            let mut other_targets = vec![from, !to];
            while let Some((step, _, to)) = first_move(&other_targets)? {
                moves.push(step);
                other_targets.push(!to);
            }
            other_cards.push(!from);
        }
        moves.sort_unstable();
        Ok(moves)
    }

    /// Some plan that meets what has been asserted.
    pub(crate) fn plan(&mut self, table: &Table) -> Result<Option<Vec<Move>>> {
        self.solver.solve(&[])?.model().map(|model| self.decode(table, &model)).transpose()
    }

    /// The query whose models are the plans. `cards` gives the cell of each card in number order,
    /// which is recorded so that a model can be read back as moves.
    pub(crate) fn query(&self, cards: impl Iterator<Item = Cell>) -> Query {
        let mut legend = Legend::default();
        // A part of an entry is shown if its condition holds in the model, and `[]` always holds.
        // So the first entry lists the starting cells, and each later one the source and target of
        // a move.
        legend.entry(Topic::Cells, [], "cards");
        cards.for_each(|cell| legend.part([], cell));
        for (time, MoveAtoms { from, to }) in (1..).zip(&self.steps) {
            legend.entry(Topic::Cells, [], format!("move {time}"));
            let cells = from.iter().chain(to).zip(self.region.keys().cycle());
            cells.for_each(|(&atom, cell)| legend.part([atom], cell));
        }
        let atoms = self.steps.iter().flat_map(|step| step.from.iter().chain(&step.to));
        self.solver.query(&[]).showing(atoms.copied()).describing(legend)
    }

    /// Tracks each family through the moves, starting from `family_at`. Returns, for each family
    /// and each cell, the formula "the cell holds a card of the family after the last move".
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
        for (time, step) in (1..).zip(&self.steps) {
            // `moved(family,t)` says to which family the card of move t belongs. The cell that it
            // leaves must hold a card of that family.
            let moved = (1..=families)
                .map(|family| c.var(format_args!("moved({family},{time})")))
                .collect_vec();
            self.solver.assert(c.exactly(1, moved.iter().copied()));
            for (holds, moved) in holds.iter_mut().zip(moved) {
                for (&from, &held) in step.from.iter().zip(&*holds) {
                    self.solver.assert(c.or([!moved, !from, held]));
                }
                *holds = self.after(step, holds, moved);
            }
        }
        holds
    }

    /// Decodes the moves of a model, and checks each against the rules.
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
            self.steps.iter().filter_map(|step| chosen(&step.from).zip(chosen(&step.to)))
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
