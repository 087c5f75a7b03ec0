//! Sets of vertices, a bit for each. Those of a graph of up to 128 vertices are never allocated,
//! which is what a search over them would otherwise spend its time on.

use smallvec::{SmallVec, smallvec};

use super::{Graph, Vertex};

/// Sets that meet in an operation must be of one graph.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexSet(SmallVec<[u64; 2]>);

impl Clone for VertexSet {
    #[inline]
    fn clone(&self) -> Self {
        VertexSet(SmallVec::from_slice(&self.0))
    }
}

impl VertexSet {
    /// Some vertices of a graph that has `order`.
    #[inline]
    pub(crate) fn of(order: usize, vertices: impl IntoIterator<Item = Vertex>) -> VertexSet {
        let mut set = VertexSet(smallvec![0; order.div_ceil(64)]);
        set.extend(vertices);
        set
    }

    #[inline]
    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: Vertex) -> bool {
        self.0.get(vertex as usize / 64).is_some_and(|word| word >> (vertex % 64) & 1 == 1)
    }

    /// In order.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Vertex> {
        let (words, mut index) = (self.words(), 0);
        let mut word = words.first().copied().unwrap_or(0);
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *words.get(index)?;
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(64 * index as Vertex + bit)
        })
    }

    /// Those that `other` has, and those that it has not.
    #[inline]
    pub(crate) fn parted_by(&self, other: &VertexSet) -> [VertexSet; 2] {
        let [mut within, mut without] = [self.clone(), self.clone()];
        within.0.iter_mut().zip(other.words()).for_each(|(word, other)| *word &= other);
        without.0.iter_mut().zip(other.words()).for_each(|(word, other)| *word &= !other);
        [within, without]
    }
}

impl Extend<Vertex> for VertexSet {
    #[inline]
    fn extend<I: IntoIterator<Item = Vertex>>(&mut self, vertices: I) {
        let words = &mut self.0[..];
        vertices.into_iter().for_each(|vertex| words[vertex as usize / 64] |= 1 << (vertex % 64));
    }
}

/// A list of vertices for each vertex.
pub(crate) trait Lists {
    fn list(&self, from: Vertex) -> &[Vertex];
}

impl Lists for Graph {
    fn list(&self, from: Vertex) -> &[Vertex] {
        self.successors(from)
    }
}

/// [`Lists`] as sets.
pub(crate) struct Relation<'a> {
    order: usize,
    lists: &'a dyn Lists,
    /// The sets' words, if the graph is small enough for that to be quicker than the lists.
    matrix: Vec<u64>,
}

impl<'a> Relation<'a> {
    const MAX_MATRIX: usize = 256;

    pub(crate) fn new(order: usize, lists: &'a dyn Lists) -> Relation<'a> {
        let rows = (0..order as Vertex).filter(|_| order <= Self::MAX_MATRIX);
        let matrix = rows
            .flat_map(|from| VertexSet::of(order, lists.list(from).iter().copied()).0)
            .collect();
        Relation { order, lists, matrix }
    }

    /// The union of the sets of `vertices`.
    #[inline]
    pub(crate) fn image(&self, vertices: impl Iterator<Item = Vertex>) -> VertexSet {
        let mut image = VertexSet::of(self.order, []);
        match &mut image.0[..] {
            _ if self.matrix.is_empty() => {
                image.extend(vertices.flat_map(|from| self.lists.list(from)).copied())
            }
            [word] => *word = vertices.fold(0, |word, from| word | self.matrix[from as usize]),
            words => vertices.for_each(|from| {
                let row = &self.matrix[from as usize * words.len()..];
                words.iter_mut().zip(row).for_each(|(word, more)| *word |= more);
            }),
        }
        image
    }
}
