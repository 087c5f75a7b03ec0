//! Minimal cores, by deletion.
//!
//! Each candidate is dropped in turn, last to first, if the rest still have no model. The core
//! that a solver returns only saves calls: what lies outside it is dropped unasked, but not before
//! its turn. So the result is the same on every backend, and early candidates are preferred.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::backend::{Answer, Backend};
use crate::error::Result;
use crate::logic::Lit;

/// A subset of `candidates` that has no model together with `given`, and none to spare. `core` is
/// what the backend answered for all of them.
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
