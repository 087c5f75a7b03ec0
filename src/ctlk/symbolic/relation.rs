//! The steps of a model as a conjunction of parts. An image takes in one part at a time, and
//! quantifies each variable as soon as no later part has it.

use itertools::Itertools;

use crate::ctlk::bdd::{Bdd, Manager};
use crate::error::Result;

/// Parts are merged up to so many nodes.
const MERGED: usize = 2_000;

/// So many nodes may be made in the attempt to confine a relation.
const CONFINING: usize = 1_000_000;

pub(super) struct Relation {
    manager: Manager,
    parts: Vec<Bdd>,
    /// For each variable, the last part that has it.
    last_use: Vec<usize>,
}

/// For each part, the cube of the variables to quantify with it.
pub(in crate::ctlk) struct Schedule(Vec<Bdd>);

impl Relation {
    pub(super) fn new(manager: &Manager, pieces: Vec<Bdd>) -> Result<Relation> {
        let mean_level = |piece: &Bdd| {
            let support = piece.support();
            1000 * support.iter().map(|&variable| manager.level(variable) as usize).sum::<usize>()
                / support.len().max(1)
        };
        let (mut parts, mut open) = (Vec::new(), manager.constant(true));
        for piece in pieces.into_iter().sorted_by_cached_key(mean_level) {
            match open.and_within(&piece, MERGED)? {
                Some(merged) => open = merged,
                None => parts.push(std::mem::replace(&mut open, piece)),
            }
        }
        parts.push(open);
        Ok(Relation::of(manager, parts))
    }

    /// The steps from `states` alone, if one small BDD holds them. Going backwards, it then wastes
    /// no work on states that cannot be reached.
    pub(super) fn confined(self, states: &Bdd) -> Result<Relation> {
        let (mut whole, mut room) = (states.clone(), CONFINING);
        for part in &self.parts {
            match whole.and_within(part, room)? {
                Some(more) => (room, whole) = (room - more.size(), more),
                None => return Ok(self),
            }
        }
        self.manager.accept_size();
        Ok(Relation::of(&self.manager, vec![whole]))
    }

    fn of(manager: &Manager, parts: Vec<Bdd>) -> Relation {
        let mut last_use = vec![0; manager.variables() as usize];
        for (place, part) in parts.iter().enumerate() {
            part.support().into_iter().for_each(|variable| last_use[variable as usize] = place);
        }
        Relation { manager: manager.clone(), parts, last_use }
    }

    pub(super) fn schedule(&self, is_quantified: impl Fn(u32) -> bool) -> Schedule {
        let mut cubes = vec![Vec::new(); self.parts.len()];
        for variable in (0..self.manager.variables()).filter(|&variable| is_quantified(variable)) {
            cubes[self.last_use[variable as usize]].push(variable);
        }
        Schedule(cubes.into_iter().map(|variables| self.manager.cube(variables)).collect())
    }

    /// `start` and all parts, for some values of the scheduled variables.
    pub(super) fn product(&self, start: Bdd, schedule: &Schedule) -> Result<Bdd> {
        self.parts
            .iter()
            .zip(&schedule.0)
            .try_fold(start, |product, (part, cube)| product.and_exists(part, cube))
    }
}
