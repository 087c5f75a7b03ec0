//! What the four passes share. Each is a set of equations, applied once to each shared part.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::sentence::Sentence;
use crate::source::deeper;

const MAX_NODES: usize = 10_000_000;

/// Refuses `what` if it is reckoned to take too many `nodes`.
pub(super) fn admit(nodes: usize, what: &str) -> Result<()> {
    if nodes <= MAX_NODES {
        return Ok(());
    }
    let advice = "if the base is known, `belief ask` needs no translation";
    Err(Limit::Size(format!("{what} takes over 10,000,000 nodes; {advice}")).into())
}

/// The results so far.
pub(super) struct Memo<K> {
    images: FxHashMap<K, Sentence>,
    budget: Budget,
}

impl<K> Memo<K> {
    pub(super) fn new(budget: &Budget) -> Memo<K> {
        Memo { images: FxHashMap::default(), budget: budget.clone() }
    }
}

/// A translation that commutes with `not`, and may depend on where in the formula it is.
pub(super) trait Pass {
    type Place: Copy + Eq + Hash;

    fn memo(&mut self) -> &mut Memo<(Sentence, Self::Place)>;

    /// The image of a formula that is not negated.
    fn equation(&mut self, formula: Sentence, place: Self::Place) -> Result<Sentence>;

    fn of(&mut self, formula: Sentence, place: Self::Place) -> Result<Sentence> {
        let key = (formula.positive(), place);
        let image = match self.memo().images.get(&key) {
            Some(&image) => image,
            None => {
                let image = deeper(|| self.equation(key.0, place))?;
                let Memo { images, budget } = self.memo();
                images.insert(key, image);
                if images.len().is_multiple_of(256) {
                    budget.check()?;
                    budget.progress("nodes translated", images.len() as u64);
                }
                image
            }
        };
        Ok(image.is(!formula.is_negated()))
    }

    fn of_each(&mut self, formulas: &[Sentence], place: Self::Place) -> Result<Vec<Sentence>> {
        formulas.iter().map(|&formula| self.of(formula, place)).collect()
    }
}
