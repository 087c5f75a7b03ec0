//! The BDD operations. Each recurses on the cofactors of the top variable, and memoises its results
//! in a direct-mapped cache, where a new entry overwrites the old one.
//!
//! The limits are polled at intervals, and an operation that is found to have passed one returns
//! `None`. The nodes that it has created by then are well-formed, and are left to the garbage
//! collector.
//!
//! Functions are edges, which may be complemented. `TRUE` and `FALSE` are the two least edges, so
//! sorting two operands puts a constant first, and also gives both orders one cache key. A set of
//! variables is given as a *cube*: their conjunction.

use super::nodes::{Edge, Nodes};
use crate::budget::{Budget, Reservation};
use crate::error::{Error, Limit, Result};
use crate::util::text::counted;

/// Runs `recursion` on a stack that has room for one frame for each variable.
pub(super) fn with_stack<T>(variables: usize, recursion: impl FnOnce() -> T) -> T {
    let bytes = (64 << 10) + 1024 * variables;
    stacker::maybe_grow(bytes, 2 * bytes, recursion)
}

const MAX_NODES: usize = 1 << 26;
/// An estimate of the memory for one node, including its share of the unique tables, the cache and
/// the garbage collector's working space.
const BYTES_PER_NODE: usize = 48;
const SMALLEST_CACHE: usize = 1 << 12;
const LARGEST_CACHE: usize = 1 << 22;
/// The number of cache misses between checks of the limits.
const POLL_INTERVAL: usize = 1 << 10;

/// A cache key: two operands, and the cube of variables to quantify, which is `TRUE` for a plain
/// conjunction. A cube is never a complemented edge, so odd values in the third position are free
/// to serve as tags for the other operations.
type Key = [Edge; 3];
const XOR: Edge = Edge(1);
const SWAP: Edge = Edge(3);
const VACANT: (Key, Edge) = ([Edge(u32::MAX); 3], Edge::TRUE);

/// The nodes, with the cache and the limits under which operations run.
pub(super) struct Engine {
    pub nodes: Nodes,
    pub budget: Budget,
    cache: Vec<(Key, Edge)>,
    /// The misses since the cache was cleared.
    misses: usize,
    /// The number of nodes for which `reservation` holds memory in the budget.
    reserved_nodes: usize,
    reservation: Option<Reservation>,
    /// The running operation is aborted if a poll finds more nodes than this.
    max_stored: usize,
    /// The limit that stopped the running operation, if any.
    stopped: Option<Error>,
}

impl Engine {
    pub(super) fn new(nodes: Nodes, budget: Budget) -> Engine {
        let cache = vec![VACANT; SMALLEST_CACHE];
        Engine {
            nodes,
            budget,
            cache,
            misses: 0,
            reserved_nodes: 0,
            reservation: None,
            max_stored: usize::MAX,
            stopped: None,
        }
    }

    /// Runs an operation. Returns `None` if a poll finds that it has created more than `max_new`
    /// nodes, and an error if it reaches any other limit.
    pub(super) fn run(
        &mut self,
        max_new: usize,
        operation: impl FnOnce(&mut Self) -> Option<Edge>,
    ) -> Result<Option<Edge>> {
        self.max_stored = self.nodes.stored.saturating_add(max_new);
        let result = with_stack(self.nodes.variable_count(), || operation(self));

        self.stopped.take().map_or(Ok(result), Err)
    }

    /// The non-constant results in the cache. After an aborted operation, they include its partial
    /// results.
    pub(super) fn cached_results(&self) -> impl Iterator<Item = Edge> {
        self.cache.iter().map(|entry| entry.1).filter(|edge| !edge.is_constant())
    }

    /// Empties the cache, which is required whenever nodes are freed. A cache that was little used
    /// also shrinks.
    pub(super) fn clear_cache(&mut self) {
        let size = self.misses.next_power_of_two().clamp(SMALLEST_CACHE, self.cache.len());
        self.cache.clear();
        self.cache.resize(size, VACANT);
        self.misses = 0;
    }

    #[inline]
    fn slot(&self, [f, g, h]: Key) -> usize {
        // Fibonacci hashing: mix the key into one word, multiply by 2⁶⁴ over the golden ratio, and
        // keep the top bits. The size of the cache is a power of two.
        let pair = (u64::from(f.0) << 32 | u64::from(g.0)) ^ u64::from(h.0) << 17;
        (pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.cache.len().trailing_zeros()))
            as usize
    }

    #[inline]
    fn cached(
        &mut self,
        key: Key,
        compute: impl FnOnce(&mut Self) -> Option<Edge>,
    ) -> Option<Edge> {
        let (known, result) = self.cache[self.slot(key)];
        if known == key {
            return Some(result);
        }
        self.misses += 1;
        if self.misses.is_multiple_of(POLL_INTERVAL) {
            if let Err(limit) = self.poll() {
                self.stopped = Some(limit);
                return None;
            }
            if self.nodes.stored > self.max_stored {
                return None;
            }
        }
        let result = compute(self)?;
        // The cache may have grown during the recursion, so the slot is computed again.
        let slot = self.slot(key);
        self.cache[slot] = (key, result);
        Some(result)
    }

    /// Checks the limits on time, nodes and memory, and doubles the cache if it misses often.
    #[cold]
    fn poll(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.nodes.stored > MAX_NODES {
            let nodes = counted(MAX_NODES, "node");
            return Err(Limit::Size(format!("the BDDs need more than {nodes}")).into());
        }
        // The memory of nodes is never returned to the system, so it is reserved a little ahead of
        // need, to stop before the memory limit is passed.
        if self.nodes.stored > self.reserved_nodes {
            let nodes = self.nodes.stored + self.nodes.stored / 16;
            // The old reservation is released first, so that it is not counted twice.
            (self.reserved_nodes, self.reservation) = (0, None);
            let reservation = self.budget.reserve((nodes * BYTES_PER_NODE) as u64, "the BDDs")?;
            (self.reserved_nodes, self.reservation) = (nodes, Some(reservation));
        }
        if self.misses > 2 * self.cache.len() && self.cache.len() < LARGEST_CACHE {
            let larger = vec![VACANT; 2 * self.cache.len()];
            for entry in std::mem::replace(&mut self.cache, larger) {
                let slot = self.slot(entry.0);
                self.cache[slot] = entry;
            }
        }
        Ok(())
    }

    /// The top variable of `f` or `g` that is nearer the root, with both operands' cofactors for
    /// it.
    #[inline]
    fn split(&self, f: Edge, g: Edge) -> (u32, [Edge; 2], [Edge; 2]) {
        let nodes = &self.nodes;
        let variable = nodes.variable(if nodes.level(f) <= nodes.level(g) { f } else { g });
        (variable, nodes.cofactors(f, variable), nodes.cofactors(g, variable))
    }

    pub(super) fn and(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        match f {
            _ if f == Edge::TRUE || f == g => Some(g),
            _ if f == Edge::FALSE || f == !g => Some(Edge::FALSE),
            _ => self.cached([f, g, Edge::TRUE], |engine| {
                let (variable, [f0, f1], [g0, g1]) = engine.split(f, g);
                let cofactors = [engine.and(f0, g0)?, engine.and(f1, g1)?];
                Some(engine.nodes.make(variable, cofactors))
            }),
        }
    }

    pub(super) fn xor(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        // Negating an operand negates the result, so the recursion runs on the uncomplemented
        // operands, and their complements are applied at the end.
        let (a, b) = (f.complement_if(f), g.complement_if(g));
        let regular = match (a.min(b), a.max(b)) {
            _ if a == b => Edge::FALSE,
            (Edge::TRUE, other) => !other,
            (a, b) => self.cached([a, b, XOR], |engine| {
                let (variable, [a0, a1], [b0, b1]) = engine.split(a, b);
                let cofactors = [engine.xor(a0, b0)?, engine.xor(a1, b1)?];
                Some(engine.nodes.make(variable, cofactors))
            })?,
        };
        Some(regular.complement_if(f).complement_if(g))
    }

    /// The conjunction of `f` and `g`, with the variables of `cube` existentially quantified.
    pub(super) fn and_exists(&mut self, f: Edge, g: Edge, mut cube: Edge) -> Option<Edge> {
        let (f, g) = if f == g { (Edge::TRUE, g) } else { (f.min(g), f.max(g)) };
        if g.is_constant() || f == Edge::FALSE || f == !g {
            return self.and(f, g);
        }
        let top = self.nodes.level(f).min(self.nodes.level(g));
        // Skip the cube's variables above both operands, which depend on none of them.
        while self.nodes.level(cube) < top {
            cube = self.nodes.all[cube.node()].children[1];
        }
        if cube == Edge::TRUE {
            return self.and(f, g);
        }
        self.cached([f, g, cube], |engine| {
            let (variable, [f0, f1], [g0, g1]) = engine.split(f, g);
            let [_, rest] = engine.nodes.cofactors(cube, variable);
            let low = engine.and_exists(f0, g0, rest)?;
            // If the cube is unchanged, `variable` is not quantified.
            if rest == cube {
                let high = engine.and_exists(f1, g1, rest)?;
                return Some(engine.nodes.make(variable, [low, high]));
            }
            // Otherwise the result is the disjunction of the results for both cofactors.
            if low == Edge::TRUE {
                return Some(low);
            }
            let high = engine.and_exists(f1, g1, rest)?;
            Some(!engine.and(!low, !high)?)
        })
    }

    /// `f` with the variables `2k` and `2k + 1`, the current and the next value of a state bit,
    /// exchanged. The two are adjacent in the order and `f` must not depend on both, so renaming
    /// each node keeps the BDD ordered.
    pub(super) fn swap_now_and_next(&mut self, f: Edge) -> Option<Edge> {
        if f.is_constant() {
            return Some(f);
        }
        let regular = self.cached([f.complement_if(f), Edge::TRUE, SWAP], |engine| {
            let (variable, [low, high]) =
                (engine.nodes.variable(f), engine.nodes.all[f.node()].children);
            let cofactors = [engine.swap_now_and_next(low)?, engine.swap_now_and_next(high)?];
            Some(engine.nodes.make(variable ^ 1, cofactors))
        })?;
        Some(regular.complement_if(f))
    }
}
