//! Sets of vertices as bit sets. For a graph of up to 128 vertices a set is stored inline, because
//! a search over such sets would otherwise spend most of its time allocating them.

use super::{Graph, Vertex};
use crate::util::bits;

/// The most vertices of a graph whose sets are stored inline.
const SMALL: usize = 128;

/// A set of vertices. Both operands of an operation must be sets of the same graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VertexSet {
    Small([u64; 2]),
    Large(Box<[u64]>),
}

impl Default for VertexSet {
    fn default() -> Self {
        VertexSet::Small([0; 2])
    }
}

impl VertexSet {
    /// The set of these `vertices`, in a graph that has `order` vertices in all.
    #[inline]
    pub(crate) fn of(order: usize, vertices: impl IntoIterator<Item = Vertex>) -> VertexSet {
        if order <= SMALL {
            let bits = vertices.into_iter().fold(0_u128, |bits, vertex| bits | 1 << vertex);
            return VertexSet::Small([bits as u64, (bits >> 64) as u64]);
        }
        VertexSet::Large(bits::words(order, vertices).into())
    }

    #[inline]
    pub(crate) fn words(&self) -> &[u64] {
        match self {
            VertexSet::Small(words) => words,
            VertexSet::Large(words) => words,
        }
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: Vertex) -> bool {
        (vertex as usize) < 64 * self.words().len() && bits::bit(self.words(), vertex)
    }

    /// The members, in increasing order.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Vertex> {
        bits::members_of_all(self.words())
    }

    /// The intersection with `other`, and the difference.
    #[inline]
    pub(crate) fn parted_by(&self, other: &VertexSet) -> [VertexSet; 2] {
        // A `flip` of all ones complements `other`.
        let part = |flip: u64| match (self, other) {
            (VertexSet::Small([a, b]), VertexSet::Small([c, d])) => {
                VertexSet::Small([a & (c ^ flip), b & (d ^ flip)])
            }
            _ => VertexSet::Large(
                self.words().iter().zip(other.words()).map(|(a, b)| a & (b ^ flip)).collect(),
            ),
        };
        [part(0), part(u64::MAX)]
    }
}

/// A list of vertices for each vertex.
pub(crate) trait Adjacency {
    fn list(&self, from: Vertex) -> &[Vertex];
}

impl Adjacency for Graph {
    fn list(&self, from: Vertex) -> &[Vertex] {
        self.successors(from)
    }
}

/// An [`Adjacency`] as a relation, of which images can be taken.
pub(crate) struct Relation<'a> {
    order: usize,
    lists: &'a dyn Adjacency,
    /// The adjacency matrix if the graph is small, and otherwise empty.
    matrix: Vec<[u64; 2]>,
}

impl<'a> Relation<'a> {
    pub(crate) fn new(order: usize, lists: &'a dyn Adjacency) -> Relation<'a> {
        let rows = (0..order as Vertex)
            .take_while(|_| order <= SMALL)
            .map(|from| VertexSet::of(order, lists.list(from).iter().copied()));
        Relation {
            order,
            lists,
            matrix: rows.map(|row| [row.words()[0], row.words()[1]]).collect(),
        }
    }

    /// The vertices to which any of `vertices` is related.
    #[inline]
    pub(crate) fn image(&self, vertices: impl Iterator<Item = Vertex>) -> VertexSet {
        if self.order > SMALL {
            return VertexSet::of(
                self.order,
                vertices.flat_map(|from| self.lists.list(from)).copied(),
            );
        }
        VertexSet::Small(
            vertices
                .map(|from| self.matrix[from as usize])
                .fold([0; 2], |[a, b], [c, d]| [a | c, b | d]),
        )
    }
}
