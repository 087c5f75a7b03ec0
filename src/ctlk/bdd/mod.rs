//! Binary decision diagrams, with complement edges and an order that adapts.
//!
//! A [`Bdd`] is a counted handle. Garbage is collected between operations only, so the recursion
//! counts nothing. The variables `2k` and `2k + 1` are twins, for a bit and its next value.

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
pub(super) use models::bit;
use nodes::{Edge, Nodes};

/// Fewer nodes than this are not worth a collection, nor a better order.
const FEW: usize = 16_000;

/// Variables that stay together, in the order of their numbers. Twins must be in one block.
pub(super) type Block = Range<u32>;

/// The owner of all nodes. Clones share them.
#[derive(Clone)]
pub(super) struct Manager(Rc<Shared>);

struct Shared {
    engine: RefCell<Engine>,
    upkeep: RefCell<Upkeep>,
    /// How many handles each function has.
    handles: RefCell<FxHashMap<Edge, usize>>,
}

struct Upkeep {
    blocks: Vec<Block>,
    /// The numbers of nodes at which to collect next, and to sift.
    collect_at: usize,
    sift_at: usize,
}

impl Manager {
    /// `blocks` are the first order, from the root down, of the variables from 0 on.
    pub(super) fn new(blocks: Vec<Block>, budget: &Budget) -> Manager {
        let nodes = Nodes::new(&blocks.iter().cloned().flatten().collect_vec());
        Manager(Rc::new(Shared {
            engine: Engine::new(nodes, budget.clone()).into(),
            upkeep: Upkeep { blocks, collect_at: FEW, sift_at: FEW }.into(),
            handles: RefCell::default(),
        }))
    }

    pub(super) fn set_budget(&self, budget: &Budget) {
        self.0.engine.borrow_mut().budget = budget.clone();
    }

    fn nodes(&self) -> Ref<'_, Nodes> {
        Ref::map(self.0.engine.borrow(), |engine| &engine.nodes)
    }

    pub(super) fn variables(&self) -> u32 {
        self.nodes().variables() as u32
    }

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

    /// Each of these variables has its value.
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

    /// The conjunction, as a balanced tree in which neighbours in the order meet first.
    pub(super) fn all(&self, mut terms: Vec<Bdd>) -> Result<Bdd> {
        terms.sort_by_cached_key(|term| self.nodes().level(term.edge));
        let conjunction = terms.into_iter().map(Ok).tree_reduce(|a: Result<Bdd>, b| a?.and(&b?));
        conjunction.unwrap_or_else(|| Ok(self.constant(true)))
    }

    /// An operation that makes far more nodes than there were is stopped, so that the order can
    /// adapt to what it has made so far, and is then begun again.
    fn apply(&self, operation: impl Fn(&mut Engine) -> Option<Edge>) -> Result<Bdd> {
        if self.nodes().live > self.0.upkeep.borrow().collect_at {
            self.collect(Vec::new())?;
        }
        let mut room = 4 * self.0.upkeep.borrow().sift_at;
        loop {
            if let Some(result) = self.attempt(room, &operation)? {
                return Ok(result);
            }
            let unfinished = self.0.engine.borrow().recent().collect();
            self.collect(unfinished)?;
            room *= 4;
        }
    }

    /// `None` if the operation needs more than `room` new nodes.
    fn attempt(
        &self,
        room: usize,
        operation: impl FnOnce(&mut Engine) -> Option<Edge>,
    ) -> Result<Option<Bdd>> {
        let edge = self.0.engine.borrow_mut().run(room, operation)?;
        Ok(edge.map(|edge| self.handle(edge)))
    }

    /// Frees what neither a handle nor `spared` leads to, and sifts if the rest has grown enough.
    fn collect(&self, spared: Vec<Edge>) -> Result<()> {
        let (engine, upkeep) = (&mut *self.0.engine.borrow_mut(), &mut *self.0.upkeep.borrow_mut());
        let held = self.0.handles.borrow().keys().copied().collect_vec();
        let parents = engine.nodes.collect(&[&held[..], &spared].concat());
        engine.forget();
        let before = engine.nodes.live;
        if before >= upkeep.sift_at {
            let supports = match spared.is_empty() {
                true => held.iter().map(|&root| engine.nodes.support(root)).unique().collect(),
                false => vec![(0..engine.nodes.variables() as u32).collect()],
            };
            sift::sift(&mut engine.nodes, &mut upkeep.blocks, &supports, parents, &engine.budget)?;
            // A sift that gained little is put off for longer.
            let growth = if 10 * engine.nodes.live > 7 * before { 4 } else { 2 };
            upkeep.sift_at = FEW.max(growth * engine.nodes.live);
        }
        upkeep.collect_at = upkeep.sift_at.max(2 * engine.nodes.live);
        Ok(())
    }

    /// Takes the nodes that there are now as needed, so that they alone start no sift.
    pub(super) fn accept_size(&self) {
        let upkeep = &mut *self.0.upkeep.borrow_mut();
        upkeep.sift_at = upkeep.sift_at.max(2 * self.nodes().live);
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

    /// The conjunction, unless it has over `most` nodes.
    pub(super) fn and_within(&self, other: &Bdd, most: usize) -> Result<Option<Bdd>> {
        let conjunction = self.manager.attempt(most, |engine| engine.and(self.edge, other.edge))?;
        Ok(conjunction.filter(|conjunction| conjunction.size() <= most))
    }

    pub(super) fn xor(&self, other: &Bdd) -> Result<Bdd> {
        self.manager.apply(|engine| engine.xor(self.edge, other.edge))
    }

    /// This and `other`, for some values of the variables in `cube`.
    pub(super) fn and_exists(&self, other: &Bdd, cube: &Bdd) -> Result<Bdd> {
        self.manager.apply(|engine| engine.and_exists(self.edge, other.edge, cube.edge))
    }

    pub(super) fn exists(&self, cube: &Bdd) -> Result<Bdd> {
        self.and_exists(self, cube)
    }

    /// With each variable replaced by its twin. It must not depend on both of any two twins.
    pub(super) fn shifted(&self) -> Result<Bdd> {
        self.manager.apply(|engine| engine.shift(self.edge))
    }

    /// The number of its nodes.
    pub(super) fn size(&self) -> usize {
        self.manager.nodes().below(self.edge).len()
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
