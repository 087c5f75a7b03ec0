//! This module holds what the four passes of the translation to SAT share: `red`, `nnf`, `tr1` and
//! `tr2`. A pass is defined by recursive equations, and is memoised so that a shared subformula is
//! translated once in each [scope](Pass::Scope).

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::sentence::Sentence;
use crate::source::with_stack_room;

const MAX_NODES: usize = 10_000_000;

/// The budget is polled after every so many new translations.
const POLL_INTERVAL: usize = 256;

/// Fails with a size limit if the estimated number of `nodes` is too large. `what` names the step
/// in the message.
pub(super) fn check_size(nodes: usize, what: &str) -> Result<()> {
    if nodes <= MAX_NODES {
        return Ok(());
    }
    let advice = "if the base is known, `belief ask` needs no translation";
    Err(Limit::Size(format!("{what} takes over 10,000,000 nodes; {advice}")).into())
}

/// The translations that a pass has computed so far.
pub(super) struct Memo<K> {
    images: FxHashMap<K, Sentence>,
    budget: Budget,
}

impl<K> Memo<K> {
    pub(super) fn new(budget: &Budget) -> Memo<K> {
        Memo { images: FxHashMap::default(), budget: budget.clone() }
    }
}

/// A translation that commutes with `not`. The translation of a formula is called its *image*.
pub(super) trait Pass {
    /// What the image depends on besides the formula, such as the enclosing updates or the world.
    type Scope: Copy + Eq + Hash;

    fn memo(&mut self) -> &mut Memo<(Sentence, Self::Scope)>;

    /// Computes the image of a formula that is not negated.
    fn equation(&mut self, formula: Sentence, scope: Self::Scope) -> Result<Sentence>;

    /// The image of any formula, memoised.
    fn translate(&mut self, formula: Sentence, scope: Self::Scope) -> Result<Sentence> {
        let positive = formula.positive();
        let key = (positive, scope);
        let image = match self.memo().images.get(&key) {
            Some(&image) => image,
            None => {
                let image = with_stack_room(|| self.equation(positive, scope))?;
                let Memo { images, budget } = self.memo();
                images.insert(key, image);
                if images.len().is_multiple_of(POLL_INTERVAL) {
                    budget.check()?;
                    budget.progress("nodes translated", images.len() as u64);
                }
                image
            }
        };
        Ok(if formula.is_negated() { !image } else { image })
    }

    fn translate_each(
        &mut self,
        formulas: &[Sentence],
        scope: Self::Scope,
    ) -> Result<Vec<Sentence>> {
        formulas.iter().map(|&formula| self.translate(formula, scope)).collect()
    }
}
