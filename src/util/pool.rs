//! Lists that are stored once, so that a number stands for each.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Numbers count from 0, which is the empty list.
pub(crate) struct Pool<T> {
    items: Vec<T>,
    /// Where each list starts in `items`, and then where the last ends.
    starts: Vec<usize>,
    numbers: HashTable<u32>,
}

impl<T: Copy + Eq + Hash> Default for Pool<T> {
    fn default() -> Self {
        let mut pool = Pool { items: Vec::new(), starts: vec![0], numbers: HashTable::new() };
        pool.intern(&[]);
        pool
    }
}

impl<T: Copy + Eq + Hash> Pool<T> {
    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[T] {
        &self.items[self.starts[number as usize]..self.starts[number as usize + 1]]
    }

    pub(crate) fn find(&self, list: &[T]) -> Option<u32> {
        self.numbers.find(FxBuildHasher.hash_one(list), |&number| self.get(number) == list).copied()
    }

    pub(crate) fn intern(&mut self, list: &[T]) -> u32 {
        self.find(list).unwrap_or_else(|| {
            let Pool { items, starts, numbers } = self;
            let number = numbers.len() as u32;
            items.extend_from_slice(list);
            starts.push(items.len());
            let hash = |&number: &u32| {
                FxBuildHasher.hash_one(&items[starts[number as usize]..starts[number as usize + 1]])
            };
            *numbers.insert_unique(hash(&number), number, hash).get()
        })
    }

    /// How many items the lists before this one have.
    pub(crate) fn offset(&self, number: u32) -> usize {
        self.starts[number as usize]
    }

    /// How many lists there are, with the empty one.
    pub(crate) fn len(&self) -> usize {
        self.numbers.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.items[..])
            + size_of_val(&self.starts[..])
            + self.numbers.allocation_size()
    }
}
