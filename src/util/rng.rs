//! Seeded random numbers that are the same in every release. They depend only on the ChaCha8
//! stream: sampling and shuffling are written here, since `rand` may change its algorithms for
//! them.

use itertools::Itertools;
use rand::rngs::ChaCha8Rng;
use rand::{Rng as _, SeedableRng};

pub(crate) struct Rng(ChaCha8Rng);

impl Rng {
    /// A generator for `seed`. Different values of `stream` give independent sequences.
    pub(crate) fn new(seed: u64, stream: u64) -> Rng {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut rng = ChaCha8Rng::from_seed(key);
        rng.set_stream(stream);
        Rng(rng)
    }

    /// A number below `bound`, or 0 if `bound` is 0. It multiplies and shifts with no rejection
    /// step, so the probability of each result differs from 1/`bound` by less than 2⁻⁶⁴.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// A uniformly chosen number that is at least 0 and below 1.
    pub(crate) fn fraction(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / 2_f64.powi(32)
    }

    /// A uniformly chosen item, or `None` if there are no items.
    pub(crate) fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let items = items.into_iter().collect_vec();
        let index = self.below(items.len());
        items.into_iter().nth(index)
    }

    /// The items in random order, by the Fisher–Yates shuffle.
    pub(crate) fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items = items.into_iter().collect_vec();
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
        items
    }
}
