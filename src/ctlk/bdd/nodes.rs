//! The store of BDD nodes. Each variable has a unique table, which ensures that no node is stored
//! twice. It is a hash table whose collision chains are linked through the nodes themselves.
//!
//! Node 0 is the only leaf and stands for true. A node's high edge is never complemented, which
//! makes the representation of each function canonical.

use std::ops::Not;

use crate::util::bits::BitSet;

/// A Boolean function: twice the index of a node, plus 1 if the node's function is complemented.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Edge(pub u32);

impl Edge {
    pub(super) const TRUE: Edge = Edge(0);
    pub(super) const FALSE: Edge = Edge(1);

    #[inline]
    pub(super) fn node(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub(super) fn is_constant(self) -> bool {
        self.node() == 0
    }

    #[inline]
    pub(super) fn is_complemented(self) -> bool {
        self.0 & 1 == 1
    }

    /// This edge, negated if `other` is a complemented edge. `f.complement_if(f)` is the regular
    /// (uncomplemented) edge to the node of `f`.
    #[inline]
    pub(super) fn complement_if(self, other: Edge) -> Edge {
        Edge(self.0 ^ (other.0 & 1))
    }
}

impl Not for Edge {
    type Output = Edge;

    #[inline]
    fn not(self) -> Edge {
        Edge(self.0 ^ 1)
    }
}

/// Marks the end of a collision chain or of the free list. It is the index of the leaf, which is in
/// neither.
const END: u32 = 0;
const MIN_BUCKETS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct BddNode {
    pub variable: u32,
    /// The low and the high child. The high child is never complemented.
    pub children: [Edge; 2],
    /// The next node in its bucket, or in the free list.
    next: u32,
}

#[derive(Clone)]
struct UniqueTable {
    /// The first node of each collision chain. The number of buckets is a power of two.
    buckets: Vec<u32>,
    /// The number of nodes in the table.
    len: usize,
}

impl UniqueTable {
    #[inline]
    fn bucket(&self, [low, high]: [Edge; 2]) -> usize {
        // Fibonacci hashing: multiply by 2⁶⁴ over the golden ratio, and keep the top bits.
        let key = (u64::from(low.0) << 32 | u64::from(high.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (key >> (64 - self.buckets.len().trailing_zeros())) as usize
    }
}

#[derive(Clone)]
pub(super) struct Nodes {
    pub all: Vec<BddNode>,
    /// The number of nodes in the unique tables, including garbage that has not been collected.
    pub stored: usize,
    /// Each variable's position in the order, counted from the root. The last entry is for the
    /// leaf.
    pub levels: Vec<u32>,
    tables: Vec<UniqueTable>,
    /// The head of the free list.
    free: u32,
}

impl Nodes {
    /// `order` has each variable once, from the root down.
    pub(super) fn new(order: &[u32]) -> Nodes {
        let count = order.len();
        let mut levels = vec![count as u32; count + 1];
        (0..).zip(order).for_each(|(level, &variable)| levels[variable as usize] = level);
        // The leaf has a dummy variable, whose level is below all others.
        let leaf = BddNode { variable: count as u32, children: [Edge::TRUE; 2], next: END };
        let tables = vec![UniqueTable { buckets: vec![END; MIN_BUCKETS], len: 0 }; count];
        Nodes { all: vec![leaf], stored: 0, levels, tables, free: END }
    }

    /// Like `clone_from`, but reuses the existing allocations.
    pub(super) fn copy_from(&mut self, other: &Nodes) {
        self.all.clone_from(&other.all);
        self.levels.clone_from(&other.levels);
        for (table, other) in self.tables.iter_mut().zip(&other.tables) {
            table.buckets.clone_from(&other.buckets);
            table.len = other.len;
        }
        (self.stored, self.free) = (other.stored, other.free);
    }

    pub(super) fn variable_count(&self) -> usize {
        self.tables.len()
    }

    /// How many nodes test `variable`.
    pub(super) fn count(&self, variable: u32) -> usize {
        self.tables[variable as usize].len
    }

    #[inline]
    pub(super) fn variable(&self, f: Edge) -> u32 {
        self.all[f.node()].variable
    }

    #[inline]
    pub(super) fn level(&self, f: Edge) -> u32 {
        self.levels[self.variable(f) as usize]
    }

    /// The cofactors of `f` for `variable` false and for it true. The top variable of `f` must not
    /// be above `variable` in the order.
    #[inline]
    pub(super) fn cofactors(&self, f: Edge, variable: u32) -> [Edge; 2] {
        let BddNode { variable: tested, children: [low, high], .. } = self.all[f.node()];
        if tested == variable { [low.complement_if(f), high.complement_if(f)] } else { [f, f] }
    }

    /// Finds or creates the function with these cofactors, whose top variables must be below
    /// `variable` in the order.
    #[inline]
    pub(super) fn make(&mut self, variable: u32, [low, high]: [Edge; 2]) -> Edge {
        if low == high {
            return low;
        }
        // If the high edge is complemented, the negated function is stored, and the edge that is
        // returned negates it back.
        let children = [low.complement_if(high), high.complement_if(high)];
        let table = &self.tables[variable as usize];
        let mut at = table.buckets[table.bucket(children)];
        while at != END {
            let node = &self.all[at as usize];
            if node.children == children {
                return Edge(2 * at).complement_if(high);
            }
            at = node.next;
        }
        at = self.allocate();
        self.link(at, variable, children);
        Edge(2 * at).complement_if(high)
    }

    #[inline]
    fn allocate(&mut self) -> u32 {
        self.stored += 1;
        if self.free == END {
            self.all.push(self.all[0]);
            return self.all.len() as u32 - 1;
        }
        let next = self.all[self.free as usize].next;
        std::mem::replace(&mut self.free, next)
    }

    #[inline]
    fn release(&mut self, node: u32) {
        self.all[node as usize].next = std::mem::replace(&mut self.free, node);
        self.stored -= 1;
    }

    /// Overwrites a node that is in no unique table, and inserts it into the table of `variable`.
    #[inline]
    pub(super) fn link(&mut self, node: u32, variable: u32, children: [Edge; 2]) {
        let table = &mut self.tables[variable as usize];
        let bucket = table.bucket(children);
        let next = std::mem::replace(&mut table.buckets[bucket], node);
        self.all[node as usize] = BddNode { variable, children, next };
        table.len += 1;
        if table.len > table.buckets.len() {
            self.resize(variable);
        }
    }

    /// Rehashes the table of `variable` into a number of buckets that suits its nodes.
    #[cold]
    fn resize(&mut self, variable: u32) {
        let table = &mut self.tables[variable as usize];
        let size = (table.len + table.len / 2).next_power_of_two().max(MIN_BUCKETS);
        for mut at in std::mem::replace(&mut table.buckets, vec![END; size]) {
            while at != END {
                let node = &mut self.all[at as usize];
                let bucket = table.bucket(node.children);
                let next = std::mem::replace(&mut table.buckets[bucket], at);
                at = std::mem::replace(&mut node.next, next);
            }
        }
    }

    /// Removes one node from its unique table and frees it.
    #[inline]
    pub(super) fn remove(&mut self, node: u32) {
        let BddNode { variable, children, next } = self.all[node as usize];
        let table = &mut self.tables[variable as usize];
        let bucket = table.bucket(children);
        let mut link = &mut table.buckets[bucket];
        while *link != node {
            let at = *link as usize;
            link = &mut self.all[at].next;
        }
        *link = next;
        table.len -= 1;
        self.release(node);
    }

    /// Removes the nodes that satisfy `chosen` from the unique table of `variable`, without freeing
    /// them, and lists them in `taken`. `chosen` is given all nodes and the index of one.
    #[inline]
    pub(super) fn take(
        &mut self,
        variable: u32,
        taken: &mut Vec<u32>,
        chosen: impl Fn(&[BddNode], u32) -> bool,
    ) {
        taken.clear();
        let table = &self.tables[variable as usize];
        // The scan below visits every bucket, so a sparse table is shrunk first.
        if table.buckets.len() > 4 * table.len.max(MIN_BUCKETS) {
            self.resize(variable);
        }
        let table = &mut self.tables[variable as usize];
        for head in &mut table.buckets {
            let mut at = std::mem::replace(head, END);
            while at != END {
                let next = self.all[at as usize].next;
                if chosen(&self.all, at) {
                    taken.push(at);
                } else {
                    self.all[at as usize].next = std::mem::replace(head, at);
                }
                at = next;
            }
        }
        table.len -= taken.len();
    }

    /// Frees every node that is not reachable from `roots`. Returns each node's reference count:
    /// the number of roots and of edges from surviving nodes that point to it.
    pub(super) fn collect(&mut self, roots: &[Edge]) -> Vec<u32> {
        let (mut ref_counts, mut stack) = (vec![0; self.all.len()], roots.to_vec());
        // The leaf gets an extra reference, so that it is never expanded or freed.
        ref_counts[0] = 1;
        while let Some(edge) = stack.pop() {
            ref_counts[edge.node()] += 1;
            if ref_counts[edge.node()] == 1 {
                stack.extend(self.all[edge.node()].children);
            }
        }
        let mut dead = Vec::new();
        for variable in 0..self.variable_count() as u32 {
            self.take(variable, &mut dead, |_, node| ref_counts[node as usize] == 0);
            dead.iter().for_each(|&node| self.release(node));
        }
        ref_counts
    }

    /// The nodes that are reachable from `f`, except the leaf.
    pub(super) fn reachable(&self, f: Edge) -> Vec<usize> {
        let (mut seen, mut found) = (BitSet::of(self.all.len(), [0]), Vec::new());
        let mut stack = vec![f.node()];
        while let Some(node) = stack.pop() {
            if !seen.contains(node as u32) {
                seen.insert(node as u32);
                found.push(node);
                stack.extend(self.all[node].children.map(Edge::node));
            }
        }
        found
    }

    /// The variables on which `f` depends, in the order of their numbers.
    pub(super) fn support(&self, f: Edge) -> Vec<u32> {
        let mut used = vec![false; self.variable_count()];
        self.reachable(f)
            .into_iter()
            .for_each(|node| used[self.all[node].variable as usize] = true);
        (0..).zip(used).filter_map(|(variable, used)| used.then_some(variable)).collect()
    }
}
