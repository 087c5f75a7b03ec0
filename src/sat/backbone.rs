//! Computes the backbone of a formula: the literals that hold in every model.
//!
//! The candidates are the literals of a first model. Each is tested by solving under its negation.
//! If that is unsatisfiable, the literal is in the backbone. Otherwise the new model eliminates
//! every candidate that it falsifies. The solver's preferred phases are set against the remaining
//! candidates, so that one model tends to eliminate many.

use crate::backend::{Answer, Backend};
use crate::error::Result;
use crate::logic::Lit;

/// For each literal of `on`, its value if that is the same in all models under `assume`. Returns
/// `None` if there is no model.
pub(super) fn backbone(
    backend: &mut dyn Backend,
    on: &[Lit],
    assume: &[Lit],
) -> Result<Option<Vec<Option<bool>>>> {
    if backend.solve(assume)? != Answer::Sat {
        return Ok(None);
    }
    let as_in_model = |&lit: &Lit| if backend.value(lit) { lit } else { !lit };
    let candidates: Vec<(usize, Lit)> = on.iter().map(as_in_model).enumerate().collect();
    for (_, lit) in &candidates {
        backend.prefer(lit.var(), Some(!lit.is_positive()));
    }
    let values = test_candidates(backend, candidates, on, assume);
    on.iter().for_each(|lit| backend.prefer(lit.var(), None));
    values.map(Some)
}

/// Tests each candidate, which is an index into `on` with the literal that all models so far
/// satisfy.
fn test_candidates(
    backend: &mut dyn Backend,
    mut candidates: Vec<(usize, Lit)>,
    on: &[Lit],
    assume: &[Lit],
) -> Result<Vec<Option<bool>>> {
    let mut values = vec![None; on.len()];
    while let Some((index, lit)) = candidates.pop() {
        if backend.is_fixed(lit) || backend.solve(&[assume, &[!lit]].concat())? != Answer::Sat {
            values[index] = Some(lit == on[index]);
            continue;
        }
        // Read the whole model before changing any phase, which may invalidate it.
        let eliminated: Vec<_> =
            candidates.extract_if(.., |&mut (_, lit)| !backend.value(lit)).collect();
        for (_, lit) in eliminated.into_iter().chain([(index, lit)]) {
            backend.prefer(lit.var(), None);
        }
    }
    Ok(values)
}
