//! Many short lists in one array, such as the clauses of a CNF or the edges of each vertex. This is
//! the layout of a compressed sparse row matrix.

use std::ops::Range;

/// The lists are numbered from 0. Together they hold fewer than 2³² items, which the limits of
/// their users ensure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists<T> {
    /// Where each list starts in `items`, and then where the last ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Default for Lists<T> {
    fn default() -> Self {
        Lists::with_capacity(0, 0)
    }
}

impl<T: Copy> Lists<T> {
    /// An empty collection, with room for `lists` lists that have `items` items in all.
    #[inline]
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Lists { starts, items: Vec::with_capacity(items) }
    }

    /// Builds `count` lists from pairs of a list's number and an item, keeping the items in order.
    /// `pairs` is called twice, and must give the same pairs each time.
    pub(crate) fn gathered<P: Iterator<Item = (u32, T)>>(
        count: usize,
        pairs: impl Fn() -> P,
    ) -> Self
    where
        T: Default,
    {
        // A counting sort. The length of list i is counted at i + 2, so the prefix sums put its
        // start at i + 1. That entry is the list's write cursor, and ends up as the start of list i
        // + 1.
        let mut starts = vec![0; count + 2];
        pairs().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs().for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Lists { starts, items }
    }

    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len().try_into().expect("there are fewer than 2³² items"));
    }

    /// Keeps only the first `len` lists.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.items.truncate(self.offset(self.len() as u32));
    }

    /// How many items the lists before this one have.
    #[inline]
    pub(crate) fn offset(&self, list: u32) -> usize {
        self.starts[list as usize] as usize
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// The memory in use.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.starts[..])
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn of(&self, list: u32) -> &[T] {
        &self.items[self.range(list as usize)]
    }

    #[inline]
    pub(crate) fn of_mut(&mut self, list: u32) -> &mut [T] {
        let range = self.range(list as usize);
        &mut self.items[range]
    }

    /// All the lists, end to end.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[inline]
    fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    /// Sorts each list, and drops its repeats.
    pub(crate) fn into_sets(mut self) -> Self
    where
        T: Ord,
    {
        // The items are compacted in place. The first `kept` of them are final.
        let (mut kept, count) = (0, self.len());
        for list in 0..count {
            let (range, start) = (self.range(list), kept);
            self.items[range.clone()].sort_unstable();
            for index in range {
                if kept == start || self.items[kept - 1] != self.items[index] {
                    self.items[kept] = self.items[index];
                    kept += 1;
                }
            }
            self.starts[list] = start as u32;
        }
        self.starts[count] = kept as u32;
        self.items.truncate(kept);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gathering_keeps_the_order_and_sets_drop_only_their_own_repeats() {
        let lists = Lists::gathered(4, || [(2, 7), (0, 5), (2, 5), (2, 7), (0, 1)].into_iter());
        assert_eq!([0, 1, 2, 3].map(|list| lists.of(list)), [&[5, 1][..], &[], &[7, 5, 7], &[]]);
        let sets = lists.into_sets();
        assert_eq!([0, 1, 2, 3].map(|list| sets.of(list)), [&[1, 5][..], &[], &[5, 7], &[]]);
    }
}
