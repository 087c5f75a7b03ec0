//! Sets of small numbers, as the bits of machine words.

/// The places of the bits that are set, in order.
#[inline]
pub(crate) fn members(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        // The remainder shows the compiler that the place fits an array of 64.
        let first = (word != 0).then(|| word.trailing_zeros() as usize % 64)?;
        word &= word - 1;
        Some(first)
    })
}

/// The same, for a set in several words.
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

/// The words for some of the numbers below `count`.
pub(crate) fn words(count: usize, members: impl IntoIterator<Item = u32>) -> Vec<u64> {
    let mut words = vec![0; count.div_ceil(64)];
    members.into_iter().for_each(|member| words[member as usize / 64] |= 1 << (member % 64));
    words
}
