//! A package of reduced ordered binary decision diagrams, with complement edges and dynamic
//! variable reordering. The design follows Brace, Rudell and Bryant, "Efficient implementation of a
//! BDD package": nodes are hash-consed, so two functions are equal exactly if their edges are, and
//! operations are memoised in a lossy cache.
//!
//! The package is our own code because the variable order decides almost all of the running time. A
//! package must therefore reorder, even in the middle of an operation that blows up, and it must be
//! able to stop inside an operation for `--timeout`. `biodivine-lib-bdd` does not reorder, `oxidd`
//! 0.13 cannot stop an operation, and `cudd-sys` downloads its C library while it builds. With this
//! package, `ctlk check` is over ten times as fast as MCMAS, which runs on CUDD, on each model
//! measured in `docs/performance.md`.
//!
//! A [`Bdd`] is a reference-counted handle to a root. Garbage is collected only between operations,
//! by marking from the handles, so the recursive operations keep no reference counts. For a bit of
//! a model's state, the variables `2k` and `2k + 1` form a *pair*: its current value and its next
//! value. Reordering is by *sifting*, which moves variables up and down the order in search of
//! fewer nodes.

mod apply;
mod models;
mod nodes;
mod sift;
#[cfg(test)]
mod tests;

use std::cell::{Ref, RefCell};
use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use apply::Engine;
use nodes::{Edge, Nodes};

/// Below this number of nodes, neither garbage collection nor reordering is worthwhile.
const MIN_NODES: usize = 16_000;

/// Variables that reordering keeps adjacent and in the order of their numbers. The two variables of
/// a pair must be in the same block.
pub(super) type Block = Range<u32>;

/// The owner of all nodes. Clones share them.
#[derive(Clone)]
pub(super) struct Manager(Rc<Shared>);

struct Shared {
    engine: RefCell<Engine>,
    maintenance: RefCell<Maintenance>,
    /// The number of live handles to each function. These functions are the roots for garbage
    /// collection.
    handles: RefCell<FxHashMap<Edge, usize>>,
}

/// The state of garbage collection and reordering.
struct Maintenance {
    /// The current order, from the root down.
    blocks: Vec<Block>,
    /// The number of nodes above which the next operation first collects garbage.
    collect_at: usize,
    /// A collection that leaves at least this many nodes is followed by sifting.
    sift_at: usize,
}

impl Manager {
    /// `blocks` gives the initial order, from the root down. It must cover the variables `0..n`.
    pub(super) fn new(blocks: Vec<Block>, budget: &Budget) -> Manager {
        let nodes = Nodes::new(&blocks.iter().cloned().flatten().collect_vec());
        Manager(Rc::new(Shared {
            engine: Engine::new(nodes, budget.clone()).into(),
            maintenance: Maintenance { blocks, collect_at: MIN_NODES, sift_at: MIN_NODES }.into(),
            handles: RefCell::default(),
        }))
    }

    pub(super) fn set_budget(&self, budget: &Budget) {
        self.0.engine.borrow_mut().budget = budget.clone();
    }

    fn nodes(&self) -> Ref<'_, Nodes> {
        Ref::map(self.0.engine.borrow(), |engine| &engine.nodes)
    }

    pub(super) fn variable_count(&self) -> u32 {
        self.nodes().variable_count() as u32
    }

    /// The position of `variable` in the current order, counted from the root.
    pub(super) fn level(&self, variable: u32) -> u32 {
        self.nodes().levels[variable as usize]
    }

    fn handle(&self, edge: Edge) -> Bdd {
        *self.0.handles.borrow_mut().entry(edge).or_default() += 1;
        Bdd { manager: self.clone(), edge }
    }

    pub(super) fn constant(&self, value: bool) -> Bdd {
        self.handle(if value { Edge::TRUE } else { Edge::FALSE })
    }

    /// The conjunction of literals that gives each of these variables its value.
    pub(super) fn assignment(&self, values: impl IntoIterator<Item = (u32, bool)>) -> Bdd {
        let upwards =
            values.into_iter().sorted_by_key(|&(variable, _)| Reverse(self.level(variable)));
        let nodes = &mut self.0.engine.borrow_mut().nodes;
        self.handle(upwards.fold(Edge::TRUE, |rest, (variable, value)| {
            nodes.make(variable, if value { [Edge::FALSE, rest] } else { [rest, Edge::FALSE] })
        }))
    }

    /// A set of variables, in the form that [`Bdd::and_exists`] takes.
    pub(super) fn cube(&self, variables: impl IntoIterator<Item = u32>) -> Bdd {
        self.assignment(variables.into_iter().map(|variable| (variable, true)))
    }

    /// The conjunction of `terms`. It is computed as a balanced tree, in which terms whose top
    /// variables are close in the order are combined first.
    pub(super) fn conjunction(&self, mut terms: Vec<Bdd>) -> Result<Bdd> {
        terms.sort_by_cached_key(|term| self.nodes().level(term.edge));
        let conjunction = terms.into_iter().map(Ok).tree_reduce(|a: Result<Bdd>, b| a?.and(&b?));
        conjunction.unwrap_or_else(|| Ok(self.constant(true)))
    }

    /// Runs an operation, after a garbage collection if one is due. An operation is aborted if it
    /// creates several times as many nodes as would trigger sifting. Its partial results are kept
    /// through a collection, so that sifting can adapt the order to them, and it is then restarted
    /// with a higher allowance.
    fn apply(&self, operation: impl Fn(&mut Engine) -> Option<Edge>) -> Result<Bdd> {
        if self.nodes().stored > self.0.maintenance.borrow().collect_at {
            self.collect(Vec::new())?;
        }
        let mut max_new = 4 * self.0.maintenance.borrow().sift_at;
        loop {
            if let Some(result) = self.attempt(max_new, &operation)? {
                return Ok(result);
            }
            let unfinished = self.0.engine.borrow().cached_results().collect();
            self.collect(unfinished)?;
            max_new *= 4;
        }
    }

    /// Runs an operation once. Returns `None` if it is aborted for creating more than `max_new`
    /// nodes.
    fn attempt(
        &self,
        max_new: usize,
        operation: impl FnOnce(&mut Engine) -> Option<Edge>,
    ) -> Result<Option<Bdd>> {
        let edge = self.0.engine.borrow_mut().run(max_new, operation)?;
        Ok(edge.map(|edge| self.handle(edge)))
    }

    /// Frees the nodes that are reachable neither from a handle nor from `extra_roots`, and then
    /// sifts if at least `sift_at` nodes remain.
    fn collect(&self, extra_roots: Vec<Edge>) -> Result<()> {
        let (engine, maintenance) =
            (&mut *self.0.engine.borrow_mut(), &mut *self.0.maintenance.borrow_mut());
        let held = self.0.handles.borrow().keys().copied().collect_vec();
        let ref_counts = engine.nodes.collect(&[&held[..], &extra_roots].concat());
        engine.clear_cache();
        let before = engine.nodes.stored;
        if before >= maintenance.sift_at {
            // Sifting skips the work of exchanging two variables that no root has together in its
            // support. The extra roots may be very many, so with them one support of all variables
            // stands for every root.
            let supports = match extra_roots.is_empty() {
                true => held.iter().map(|&root| engine.nodes.support(root)).unique().collect(),
                false => vec![(0..engine.nodes.variable_count() as u32).collect()],
            };
            sift::sift(
                &mut engine.nodes,
                &mut maintenance.blocks,
                &supports,
                ref_counts,
                &engine.budget,
            )?;
            // If sifting saved less than 30% of the nodes, wait longer before sifting again.
            let growth = if 10 * engine.nodes.stored > 7 * before { 4 } else { 2 };
            maintenance.sift_at = MIN_NODES.max(growth * engine.nodes.stored);
        }
        maintenance.collect_at = maintenance.sift_at.max(2 * engine.nodes.stored);
        Ok(())
    }

    /// Raises the threshold for sifting to at least twice the current number of nodes, so that the
    /// nodes that exist now do not trigger it on their own.
    pub(super) fn postpone_sifting(&self) {
        let maintenance = &mut *self.0.maintenance.borrow_mut();
        maintenance.sift_at = maintenance.sift_at.max(2 * self.nodes().stored);
    }
}

/// A Boolean function.
pub(super) struct Bdd {
    manager: Manager,
    edge: Edge,
}

impl Bdd {
    pub(super) fn is_false(&self) -> bool {
        self.edge == Edge::FALSE
    }

    pub(super) fn not(&self) -> Bdd {
        self.manager.handle(!self.edge)
    }

    pub(super) fn and(&self, other: &Bdd) -> Result<Bdd> {
        self.manager.apply(|engine| engine.and(self.edge, other.edge))
    }

    /// The conjunction, or `None` if it has more than `max_nodes` nodes. It may also give up once
    /// it has created that many.
    pub(super) fn and_within(&self, other: &Bdd, max_nodes: usize) -> Result<Option<Bdd>> {
        let conjunction =
            self.manager.attempt(max_nodes, |engine| engine.and(self.edge, other.edge))?;
        Ok(conjunction.filter(|conjunction| conjunction.size() <= max_nodes))
    }

    pub(super) fn xor(&self, other: &Bdd) -> Result<Bdd> {
        self.manager.apply(|engine| engine.xor(self.edge, other.edge))
    }

    /// The relational product: the conjunction with `other`, with the variables of `cube`
    /// existentially quantified.
    pub(super) fn and_exists(&self, other: &Bdd, cube: &Bdd) -> Result<Bdd> {
        self.manager.apply(|engine| engine.and_exists(self.edge, other.edge, cube.edge))
    }

    pub(super) fn exists(&self, cube: &Bdd) -> Result<Bdd> {
        self.and_exists(self, cube)
    }

    /// Exchanges current-state and next-state variables. The function must not depend on both
    /// variables of any pair.
    pub(super) fn swap_now_and_next(&self) -> Result<Bdd> {
        self.manager.apply(|engine| engine.swap_now_and_next(self.edge))
    }

    /// The number of its nodes.
    pub(super) fn size(&self) -> usize {
        self.manager.nodes().reachable(self.edge).len()
    }

    /// The variables on which it depends, in the order of their numbers.
    pub(super) fn support(&self) -> Vec<u32> {
        self.manager.nodes().support(self.edge)
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Bdd) -> bool {
        self.edge == other.edge
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Bdd {
        self.manager.handle(self.edge)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        let handles = &mut *self.manager.0.handles.borrow_mut();
        match handles.get_mut(&self.edge) {
            Some(count) if *count > 1 => *count -= 1,
            _ => _ = handles.remove(&self.edge),
        }
    }
}
