//! A conjunctively partitioned transition relation with early quantification (Burch, Clarke and
//! Long, "Symbolic model checking with partitioned transition relations"). An image conjoins one
//! part at a time, and quantifies each variable as soon as no later part depends on it.

use itertools::Itertools;

use crate::ctlk::bdd::{Bdd, Manager};
use crate::error::Result;

/// Neighbouring conjuncts are merged into one part as long as it has at most this many nodes.
const MAX_PART_NODES: usize = 2_000;

/// The total number of nodes that `restricted` may build before it gives up.
const MAX_RESTRICTION_NODES: usize = 1_000_000;

pub(super) struct Relation {
    manager: Manager,
    parts: Vec<Bdd>,
    /// For each variable, the index of the last part that depends on it, or 0 if none does.
    last_use: Vec<usize>,
}

/// For each part, the cube of the variables to quantify with it.
pub(in crate::ctlk) struct Schedule(Vec<Bdd>);

impl Relation {
    /// Sorts the conjuncts `pieces` by the mean level of their variables, and merges neighbours.
    pub(super) fn new(manager: &Manager, pieces: Vec<Bdd>) -> Result<Relation> {
        // A level is a position in the variable order. The mean is in thousandths, to be an
        // integer.
        let mean_level = |piece: &Bdd| {
            let support = piece.support();
            1000 * support.iter().map(|&variable| manager.level(variable) as usize).sum::<usize>()
                / support.len().max(1)
        };
        let (mut parts, mut growing) = (Vec::new(), manager.constant(true));
        for piece in pieces.into_iter().sorted_by_cached_key(mean_level) {
            match growing.and_within(&piece, MAX_PART_NODES)? {
                Some(merged) => growing = merged,
                None => parts.push(std::mem::replace(&mut growing, piece)),
            }
        }
        parts.push(growing);
        Ok(Relation::from_parts(manager, parts))
    }

    /// The relation restricted to the steps from `states`, as a single BDD, so that a preimage
    /// wastes no work on unreachable states. If that BDD is too large, the relation is returned
    /// unchanged.
    pub(super) fn restricted(self, states: &Bdd) -> Result<Relation> {
        let (mut whole, mut nodes_left) = (states.clone(), MAX_RESTRICTION_NODES);
        for part in &self.parts {
            match whole.and_within(part, nodes_left)? {
                Some(more) => (nodes_left, whole) = (nodes_left - more.size(), more),
                None => return Ok(self),
            }
        }
        // The relation is now larger on purpose, which is no reason to reorder the variables.
        self.manager.postpone_sifting();
        Ok(Relation::from_parts(&self.manager, vec![whole]))
    }

    fn from_parts(manager: &Manager, parts: Vec<Bdd>) -> Relation {
        let mut last_use = vec![0; manager.variable_count() as usize];
        for (index, part) in parts.iter().enumerate() {
            part.support().into_iter().for_each(|variable| last_use[variable as usize] = index);
        }
        Relation { manager: manager.clone(), parts, last_use }
    }

    pub(super) fn schedule(&self, is_quantified: impl Fn(u32) -> bool) -> Schedule {
        let mut cubes = vec![Vec::new(); self.parts.len()];
        for variable in
            (0..self.manager.variable_count()).filter(|&variable| is_quantified(variable))
        {
            cubes[self.last_use[variable as usize]].push(variable);
        }
        Schedule(cubes.into_iter().map(|variables| self.manager.cube(variables)).collect())
    }

    /// The conjunction of `start` and all parts, with the variables of `schedule` existentially
    /// quantified.
    pub(super) fn product(&self, start: Bdd, schedule: &Schedule) -> Result<Bdd> {
        self.parts
            .iter()
            .zip(&schedule.0)
            .try_fold(start, |product, (part, cube)| product.and_exists(part, cube))
    }
}
