//! The BDD operations. Each recurses on the cofactors of the top variable, and memoises its results
//! in a direct-mapped cache, where a new entry overwrites the old one.
//!
//! An operation returns `None` as soon as it reaches a limit. The nodes that it has created by then
//! are well-formed, and are left to the garbage collector.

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
const SHIFT: Edge = Edge(3);
const VACANT: (Key, Edge) = ([Edge(u32::MAX); 3], Edge::TRUE);

/// The nodes, with the cache and the limits under which operations run.
pub(super) struct Engine {
    pub nodes: Nodes,
    pub budget: Budget,
    cache: Vec<(Key, Edge)>,
    /// The misses since the cache was cleared.
    misses: usize,
    /// The number of nodes for which memory is reserved in the budget, and that reservation.
    reserved: (usize, Option<Reservation>),
    /// The running operation is aborted when there are more nodes than this.
    max_live: usize,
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
            reserved: (0, None),
            max_live: usize::MAX,
            stopped: None,
        }
    }

    /// Runs an operation. Returns `None` if it needs more than `max_new` new nodes, and an error if
    /// it reaches any other limit.
    pub(super) fn run(
        &mut self,
        max_new: usize,
        operation: impl FnOnce(&mut Self) -> Option<Edge>,
    ) -> Result<Option<Edge>> {
        self.max_live = self.nodes.live.saturating_add(max_new);
        let result = with_stack(self.nodes.variables(), || operation(self));

        self.stopped.take().map_or(Ok(result), Err)
    }

    /// The non-constant results in the cache. After an aborted operation, they include its partial
    /// results.
    pub(super) fn cached_results(&self) -> impl Iterator<Item = Edge> {
        self.cache.iter().map(|entry| entry.1).filter(|edge| edge.node() != 0)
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
            self.poll().map_err(|limit| self.stopped = Some(limit)).ok()?;
            (self.nodes.live <= self.max_live).then_some(())?;
        }
        let result = compute(self)?;
        let slot = self.slot(key);
        self.cache[slot] = (key, result);
        Some(result)
    }

    /// Checks the limits on time, nodes and memory, and doubles the cache if it misses often.
    #[cold]
    fn poll(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.nodes.live > MAX_NODES {
            let nodes = counted(MAX_NODES, "node");
            return Err(Limit::Size(format!("the BDDs need more than {nodes}")).into());
        }
        // The memory of nodes is never returned to the system, so it is reserved a little ahead of
        // need, to stop before the memory limit is passed.
        if self.nodes.live > self.reserved.0 {
            let nodes = self.nodes.live + self.nodes.live / 16;
            self.reserved = (0, None);
            let reservation = self.budget.reserve((nodes * BYTES_PER_NODE) as u64, "the BDDs")?;
            self.reserved = (nodes, Some(reservation));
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
        if g.node() == 0 || f == Edge::FALSE || f == !g {
            return self.and(f, g);
        }
        let top = self.nodes.level(f).min(self.nodes.level(g));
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
            if rest == cube {
                let high = engine.and_exists(f1, g1, rest)?;
                return Some(engine.nodes.make(variable, [low, high]));
            }
            if low == Edge::TRUE {
                return Some(low);
            }
            let high = engine.and_exists(f1, g1, rest)?;
            Some(!engine.and(!low, !high)?)
        })
    }

    /// `f` with each variable replaced by the other variable of its pair.
    pub(super) fn shift(&mut self, f: Edge) -> Option<Edge> {
        if f.node() == 0 {
            return Some(f);
        }
        let regular = self.cached([f.complement_if(f), Edge::TRUE, SHIFT], |engine| {
            let (variable, [low, high]) =
                (engine.nodes.variable(f), engine.nodes.all[f.node()].children);
            let cofactors = [engine.shift(low)?, engine.shift(high)?];
            Some(engine.nodes.make(variable ^ 1, cofactors))
        })?;
        Some(regular.complement_if(f))
    }
}
