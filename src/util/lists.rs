//! Many short lists in one array, such as the edges of each vertex.

use std::ops::Range;

/// Lists are numbered from 0. Together they hold under 2³² items.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    /// Where each list starts in `items`, and then where the last ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// No lists yet, with room for so many, and for so many items in all.
    #[inline]
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Lists { starts, items: Vec::with_capacity(items) }
    }

    /// So many lists, each with the items that are paired with its number, in their order.
    pub(crate) fn gathered<P: Iterator<Item = (u32, T)>>(
        count: usize,
        pairs: impl Fn() -> P,
    ) -> Self {
        // A counting sort. Each start stands one place late, and grows into the start of the next.
        let mut starts = vec![0; count + 2];
        pairs().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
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
        self.starts.push(self.items.len() as u32);
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn of(&self, list: u32) -> &[T] {
        &self.items[self.places(list as usize)]
    }

    /// All the lists, end to end.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[inline]
    fn places(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    /// Sorts each list, and drops its repeats.
    pub(crate) fn into_sets(mut self) -> Self
    where
        T: Ord,
    {
        let (mut kept, count) = (0, self.len());
        for list in 0..count {
            let (places, start) = (self.places(list), kept);
            self.items[places.clone()].sort_unstable();
            for place in places {
                if kept == start || self.items[kept - 1] != self.items[place] {
                    self.items[kept] = self.items[place];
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
