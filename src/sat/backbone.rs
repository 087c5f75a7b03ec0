//! Backbones: the literals that hold in every model.
//!
//! The candidates are the literals of a first model. Each is tested by solving under its negation,
//! and a model found that way strikes out every candidate that it falsifies. The solver is told to
//! prefer their opposites, so that one model strikes out many.

use crate::backend::{Answer, Backend};
use crate::error::Result;
use crate::logic::Lit;

/// For each of `on`, the value that it has in all models under `assume`, if it has only one.
/// `None` if there is no model.
pub(super) fn backbone(
    backend: &mut dyn Backend,
    on: &[Lit],
    assume: &[Lit],
) -> Result<Option<Vec<Option<bool>>>> {
    if backend.solve(assume)? != Answer::Sat {
        return Ok(None);
    }
    let first = |&lit: &Lit| if backend.value(lit) { lit } else { !lit };
    let candidates: Vec<(usize, Lit)> = on.iter().map(first).enumerate().collect();
    for (_, lit) in &candidates {
        backend.prefer(lit.var(), Some(!lit.is_positive()));
    }
    let values = sift(backend, candidates, on, assume);
    on.iter().for_each(|lit| backend.prefer(lit.var(), None));
    values.map(Some)
}

fn sift(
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
        let struck: Vec<_> =
            candidates.extract_if(.., |&mut (_, lit)| !backend.value(lit)).collect();
        for (_, lit) in struck.into_iter().chain([(index, lit)]) {
            backend.prefer(lit.var(), None);
        }
    }
    Ok(values)
}
