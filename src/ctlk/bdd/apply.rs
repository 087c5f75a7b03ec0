//! The operations, by recursion on the top variable, with a cache that may forget.
//!
//! They return `None` once a limit is reached. What they made up to then is only garbage.

use super::nodes::{Edge, Nodes};
use crate::budget::{Budget, Reservation};
use crate::error::{Error, Limit, Result};
use crate::util::text::counted;

/// Runs a recursion that may take a frame for each variable.
pub(super) fn with_stack<T>(variables: usize, recursion: impl FnOnce() -> T) -> T {
    let bytes = (64 << 10) + 1024 * variables;
    stacker::maybe_grow(bytes, 2 * bytes, recursion)
}

const MAX_NODES: usize = 1 << 26;
/// A node, and its share of the tables, the cache and a collection.
const BYTES_A_NODE: usize = 48;
const SMALLEST_CACHE: usize = 1 << 12;
const LARGEST_CACHE: usize = 1 << 22;
/// The steps between looks at the limits.
const POLL: usize = 1 << 10;

/// Two operands and a cube. A cube is never complemented, so odd numbers name other operations.
type Key = [Edge; 3];
const XOR: Edge = Edge(1);
const SHIFT: Edge = Edge(3);
const VACANT: (Key, Edge) = ([Edge(u32::MAX); 3], Edge::TRUE);

pub(super) struct Engine {
    pub nodes: Nodes,
    pub budget: Budget,
    cache: Vec<(Key, Edge)>,
    /// The misses since the cache was cleared.
    misses: usize,
    reserved: (usize, Option<Reservation>),
    /// An operation gives up beyond so many nodes.
    ceiling: usize,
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
            ceiling: usize::MAX,
            stopped: None,
        }
    }

    /// `None` if the operation needs more than `room` new nodes.
    pub(super) fn run(
        &mut self,
        room: usize,
        operation: impl FnOnce(&mut Self) -> Option<Edge>,
    ) -> Result<Option<Edge>> {
        self.ceiling = self.nodes.live.saturating_add(room);
        let result = with_stack(self.nodes.variables(), || operation(self));

        self.stopped.take().map_or(Ok(result), Err)
    }

    /// What recent operations have made.
    pub(super) fn recent(&self) -> impl Iterator<Item = Edge> {
        self.cache.iter().map(|entry| entry.1).filter(|edge| edge.node() != 0)
    }

    /// Empties the cache, as is needed whenever nodes are freed.
    pub(super) fn forget(&mut self) {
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
        if self.misses.is_multiple_of(POLL) {
            self.poll().map_err(|limit| self.stopped = Some(limit)).ok()?;
            (self.nodes.live <= self.ceiling).then_some(())?;
        }
        let result = compute(self)?;
        let slot = self.slot(key);
        self.cache[slot] = (key, result);
        Some(result)
    }

    #[cold]
    fn poll(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.nodes.live > MAX_NODES {
            let nodes = counted(MAX_NODES, "node");
            return Err(Limit::Size(format!("the BDDs need more than {nodes}")).into());
        }
        // Nodes are never given back to the system, so they must stop short of the cap on memory.
        if self.nodes.live > self.reserved.0 {
            let nodes = self.nodes.live + self.nodes.live / 16;
            self.reserved = (0, None);
            let reservation = self.budget.reserve((nodes * BYTES_A_NODE) as u64, "the BDDs")?;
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

    /// The higher of the two top variables, with the cofactors of each operand.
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
        let (a, b) = (f.signed_as(f), g.signed_as(g));
        let plain = match (a.min(b), a.max(b)) {
            _ if a == b => Edge::FALSE,
            (Edge::TRUE, other) => !other,
            (a, b) => self.cached([a, b, XOR], |engine| {
                let (variable, [a0, a1], [b0, b1]) = engine.split(a, b);
                let cofactors = [engine.xor(a0, b0)?, engine.xor(a1, b1)?];
                Some(engine.nodes.make(variable, cofactors))
            })?,
        };
        Some(plain.signed_as(f).signed_as(g))
    }

    /// `f` and `g`, for some values of the variables in `cube`.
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

    /// `f` with each variable replaced by its twin.
    pub(super) fn shift(&mut self, f: Edge) -> Option<Edge> {
        if f.node() == 0 {
            return Some(f);
        }
        let plain = self.cached([f.signed_as(f), Edge::TRUE, SHIFT], |engine| {
            let (variable, [low, high]) =
                (engine.nodes.variable(f), engine.nodes.all[f.node()].children);
            let cofactors = [engine.shift(low)?, engine.shift(high)?];
            Some(engine.nodes.make(variable ^ 1, cofactors))
        })?;
        Some(plain.signed_as(f))
    }
}
