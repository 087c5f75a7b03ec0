//! Ranks and unranks multisets of the integers below `kinds`. A multiset is a sorted list, and its
//! rank is its index in lexicographic order among the multisets of its size.

use crate::budget::Budget;
use crate::error::Result;

pub(super) struct Multisets {
    kinds: usize,
    size: usize,
    /// For each size and each lower bound on the members, the number of such multisets. The index
    /// is `size * (kinds + 1) + lowest`.
    counts: Vec<usize>,
    /// For each size below `size`, each new member and each multiset, the rank of the multiset with
    /// that member added.
    unions: Vec<Vec<u32>>,
}

impl Multisets {
    pub(super) fn new(kinds: usize, size: usize, budget: &Budget) -> Result<Multisets> {
        // There is one multiset of size 0. A larger one with no member below `lowest` either lacks
        // `lowest`, or is `lowest` added to a multiset that is one smaller.
        let stride = kinds + 1;
        let mut counts = vec![1; (size + 1) * stride];
        for size in 1..=size {
            counts[size * stride + kinds] = 0;
            for lowest in (0..kinds).rev() {
                let index = size * stride + lowest;
                counts[index] = counts[index + 1] + counts[index - stride];
            }
        }
        let mut all = Multisets { kinds, size, counts, unions: Vec::new() };
        for size in 0..size {
            let (count, mut members) = (all.starting_from(size, 0), vec![0; size]);
            let mut unions = vec![0; kinds * count];
            for number in 0..count {
                budget.check_at(number + 1)?;
                for new in 0..kinds as u32 {
                    let (before, after) =
                        members.split_at(members.partition_point(|&member| member < new));
                    unions[new as usize * count + number] = all
                        .rank_of(size + 1, before.iter().chain([&new]).chain(after).copied())
                        as u32;
                }
                all.advance(&mut members);
            }
            all.unions.push(unions);
        }
        Ok(all)
    }

    /// The number of multisets of the full size.
    pub(super) fn len(&self) -> usize {
        self.starting_from(self.size, 0)
    }

    /// The number of multisets of `size` that have no member below `lowest`.
    #[inline]
    pub(super) fn starting_from(&self, size: usize, lowest: u32) -> usize {
        self.counts[size * (self.kinds + 1) + lowest as usize]
    }

    /// For each multiset of `size`, its rank after `member` is added to it.
    #[inline]
    pub(super) fn with(&self, size: usize, member: u32) -> &[u32] {
        let count = self.starting_from(size, 0);
        &self.unions[size][member as usize * count..][..count]
    }

    /// The rank of a sorted list among the multisets of its size.
    pub(super) fn rank(&self, members: impl ExactSizeIterator<Item = u32>) -> usize {
        self.rank_of(members.len(), members)
    }

    #[inline]
    fn rank_of(&self, size: usize, members: impl Iterator<Item = u32>) -> usize {
        // For each member, count the multisets that agree before it and have a lower one there.
        let (mut rank, mut left, mut lowest) = (0, size, 0);
        for member in members {
            rank += self.starting_from(left, lowest) - self.starting_from(left, member);
            (left, lowest) = (left - 1, member);
        }
        rank
    }

    /// The multiset of the full size that has this `rank`.
    pub(super) fn nth(&self, mut rank: usize) -> Vec<u32> {
        let mut member = 0;
        // With `left` members still to follow, skip each value of this member whose multisets all
        // come before `rank`.
        let next = |left| {
            while let Some(later) = rank.checked_sub(self.starting_from(left, member)) {
                (rank, member) = (later, member + 1);
            }
            member
        };
        (0..self.size).rev().map(next).collect()
    }

    /// Replaces `members` by the next multiset in lexicographic order, if there is one.
    #[inline]
    pub(super) fn advance(&self, members: &mut [u32]) {
        if let Some(last) = members.iter().rposition(|&member| member as usize + 1 < self.kinds) {
            let raised = members[last] + 1;
            members[last..].fill(raised);
        }
    }
}
