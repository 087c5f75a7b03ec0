//! Finds a subset-minimal unsatisfiable core by the deletion algorithm.
//!
//! The candidates are visited from last to first, and each is dropped if the others are still
//! unsatisfiable. The solver's own core serves only to save calls: a candidate outside it is
//! dropped without a call, but only when its turn comes. The result is therefore the same on every
//! backend, and earlier candidates are preferred.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::backend::{Answer, Backend};
use crate::error::Result;
use crate::logic::Lit;

/// A subset-minimal set of `candidates` that is unsatisfiable together with `given`. `core` is the
/// core that the backend returned when all of them were assumed.
pub(super) fn minimise(
    backend: &mut dyn Backend,
    given: &[Lit],
    candidates: &[Lit],
    core: &[Lit],
) -> Result<Vec<Lit>> {
    let mut core: FxHashSet<Lit> = core.iter().copied().collect();
    let mut untried = candidates.iter().copied().unique().collect_vec();
    let mut needed = Vec::new();
    while let Some(candidate) = untried.pop() {
        if core.contains(&candidate) {
            match backend.solve(&[given, &needed, &untried].concat())? {
                Answer::Sat => needed.push(candidate),
                Answer::Unsat(smaller) => core = smaller.into_iter().collect(),
            }
        }
    }
    needed.reverse();
    Ok(needed)
}
