//! Sets of small numbers, stored as the bits of machine words.
//!
//! `word_set!` defines a typed set that fits one word, such as a set of cards, and [`BitSet`] is a
//! set of any size. The functions on slices of words also serve sets that are stored elsewhere: as
//! rows of a larger array, inline, or as keys of a hash table.

/// The positions of the bits that are set, in increasing order.
#[inline]
pub(crate) fn members(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        // The remainder shows the compiler that the position indexes an array of 64.
        let first = (word != 0).then(|| word.trailing_zeros() as usize % 64)?;
        word &= word - 1;
        Some(first)
    })
}

/// The members of a set of several words, in increasing order.
#[inline]
pub(crate) fn members_of_all(words: &[u64]) -> impl Iterator<Item = u32> {
    let (mut index, mut rest) = (0, members(words.first().copied().unwrap_or(0)));
    std::iter::from_fn(move || {
        loop {
            if let Some(bit) = rest.next() {
                return Some((64 * index + bit) as u32);
            }
            index += 1;
            rest = members(*words.get(index)?);
        }
    })
}

/// The set of these `members`, each of which is below `count`.
pub(crate) fn words(count: usize, members: impl IntoIterator<Item = u32>) -> Vec<u64> {
    let mut words = vec![0; count.div_ceil(64)];
    members.into_iter().for_each(|member| set_bit(&mut words, member, true));
    words
}

#[inline]
pub(crate) fn bit(words: &[u64], index: u32) -> bool {
    words[index as usize / 64] >> (index % 64) & 1 == 1
}

#[inline]
pub(crate) fn set_bit(words: &mut [u64], index: u32, value: bool) {
    let word = &mut words[index as usize / 64];
    *word = *word & !(1 << (index % 64)) | u64::from(value) << (index % 64);
}

/// A set of numbers below a bound that is fixed when the set is made.
#[derive(Clone, PartialEq)]
pub(crate) struct BitSet(Vec<u64>);

impl BitSet {
    /// The set of these `members`, each of which is below `count`.
    pub(crate) fn of(count: usize, members: impl IntoIterator<Item = u32>) -> BitSet {
        BitSet(words(count, members))
    }

    /// The numbers below `count` that pass `test`.
    pub(crate) fn passing(count: usize, test: impl Fn(u32) -> bool) -> BitSet {
        BitSet::of(count, (0..count as u32).filter(|&member| test(member)))
    }

    #[inline]
    pub(crate) fn contains(&self, member: u32) -> bool {
        bit(&self.0, member)
    }

    #[inline]
    pub(crate) fn insert(&mut self, member: u32) {
        set_bit(&mut self.0, member, true);
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(0);
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        members_of_all(&self.0)
    }

    /// The two sets must have the same bound.
    #[inline]
    pub(crate) fn is_subset(&self, other: &BitSet) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    /// Applies a bitwise `operation` to two sets that have the same bound.
    pub(crate) fn combined(&self, other: &BitSet, operation: impl Fn(u64, u64) -> u64) -> BitSet {
        BitSet(self.0.iter().zip(&other.0).map(|(&a, &b)| operation(a, b)).collect())
    }
}

/// Gives the operations of a set to `$set`, a tuple struct around one unsigned integer. `$to_bit`
/// and `$from_bit` convert between a `$member` and the position of its bit.
macro_rules! word_set {
    ($vis:vis $set:ident of $member:ty, $to_bit:expr, $from_bit:expr) => {
        impl $set {
            /// The empty set.
            $vis const NONE: $set = $set(0);

            /// Whether `member` is in the set.
            #[inline]
            $vis fn contains(self, member: $member) -> bool {
                self.intersects(member.into())
            }

            /// Whether the two sets have a member in common.
            #[inline]
            $vis fn intersects(self, other: $set) -> bool {
                self.0 & other.0 != 0
            }

            /// Whether the set has no member.
            #[inline]
            $vis fn is_empty(self) -> bool {
                self.0 == 0
            }

            /// The number of members.
            #[inline]
            $vis fn len(self) -> usize {
                self.0.count_ones() as usize
            }

            /// The members, in increasing order.
            #[inline]
            $vis fn iter(self) -> impl Iterator<Item = $member> + Clone {
                $crate::util::bits::members(self.0.into()).map($from_bit)
            }
        }

        impl From<$member> for $set {
            #[inline]
            fn from(member: $member) -> $set {
                $set(1 << $to_bit(member))
            }
        }

        /// Collects members, or takes the union of sets.
        impl<T: Into<$set>> FromIterator<T> for $set {
            fn from_iter<I: IntoIterator<Item = T>>(items: I) -> $set {
                items.into_iter().fold($set::NONE, std::ops::BitOr::bitor)
            }
        }

        impl<T: Into<$set>> std::ops::BitOr<T> for $set {
            type Output = $set;

            #[inline]
            fn bitor(self, other: T) -> $set {
                $set(self.0 | other.into().0)
            }
        }

        impl<T: Into<$set>> std::ops::Sub<T> for $set {
            type Output = $set;

            #[inline]
            fn sub(self, other: T) -> $set {
                $set(self.0 & !other.into().0)
            }
        }

        impl std::ops::BitAnd for $set {
            type Output = $set;

            #[inline]
            fn bitand(self, other: $set) -> $set {
                $set(self.0 & other.0)
            }
        }
    };
}
pub(crate) use word_set;
