//! A set of listed points, a bit for each.

use crate::ctlk::space::Set;
use crate::error::Result;
use crate::util::bits;

#[derive(Clone, PartialEq)]
pub(in crate::ctlk) struct Bits(Vec<u64>);

impl Bits {
    /// Some of the numbers below `count`.
    pub(super) fn of(count: usize, members: impl IntoIterator<Item = u32>) -> Bits {
        Bits(bits::words(count, members))
    }

    /// Those below `count` that pass `test`.
    pub(super) fn passing(count: usize, test: impl Fn(u32) -> bool) -> Bits {
        Bits::of(count, (0..count as u32).filter(|&member| test(member)))
    }

    pub(super) fn contains(&self, member: u32) -> bool {
        self.0[member as usize / 64] >> (member % 64) & 1 == 1
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = u32> {
        bits::members_of_all(&self.0)
    }

    fn combined(&self, other: &Bits, operation: impl Fn(u64, u64) -> u64) -> Result<Bits> {
        Ok(Bits(self.0.iter().zip(&other.0).map(|(&a, &b)| operation(a, b)).collect()))
    }
}

impl Set for Bits {
    fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    fn meet(&self, other: &Bits) -> Result<Bits> {
        self.combined(other, |a, b| a & b)
    }

    fn join(&self, other: &Bits) -> Result<Bits> {
        self.combined(other, |a, b| a | b)
    }

    fn minus(&self, other: &Bits) -> Result<Bits> {
        self.combined(other, |a, b| a & !b)
    }
}
