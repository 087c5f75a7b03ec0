//! Hash-consed lists: each distinct list is stored once, and its number stands for it.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::lists::Lists;

/// [`Lists`] with an index by contents. Number 0 is the empty list.
pub(crate) struct Pool<T> {
    lists: Lists<T>,
    numbers: HashTable<u32>,
}

impl<T: Copy + Eq + Hash> Default for Pool<T> {
    fn default() -> Self {
        let mut pool = Pool { lists: Lists::default(), numbers: HashTable::new() };
        pool.intern(&[]);
        pool
    }
}

impl<T: Copy + Eq + Hash> Pool<T> {
    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[T] {
        self.lists.of(number)
    }

    pub(crate) fn find(&self, list: &[T]) -> Option<u32> {
        self.numbers.find(FxBuildHasher.hash_one(list), |&number| self.get(number) == list).copied()
    }

    /// The number of a list, which is added if it is new.
    pub(crate) fn intern(&mut self, list: &[T]) -> u32 {
        self.find(list).unwrap_or_else(|| {
            let number = self.len() as u32;
            self.lists.push(list.iter().copied());
            let hash = |&number: &u32| FxBuildHasher.hash_one(self.lists.of(number));
            *self.numbers.insert_unique(hash(&number), number, hash).get()
        })
    }

    /// How many items the lists before this one have.
    pub(crate) fn offset(&self, number: u32) -> usize {
        self.lists.offset(number)
    }

    /// How many lists there are, including the empty one.
    pub(crate) fn len(&self) -> usize {
        self.lists.len()
    }

    /// The memory in use.
    pub(crate) fn bytes(&self) -> usize {
        self.lists.bytes() + self.numbers.allocation_size()
    }
}
