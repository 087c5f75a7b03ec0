//! Unit propagation on a graph of gates, with no clauses.
//!
//! Each gate counts its true and its false operands. Values flow up when the counts decide a gate,
//! and down when a gate's value leaves its other operands no choice. Each assignment records its
//! reason, so that it can be traced back to the assumptions.
//!
//! Afterwards, the assumptions are equivalent to the values of the assigned leaves together with
//! the *open* gates: those that have a value which their operands do not yet imply.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::graph::{Gate, Graph, Literal};
use crate::logic::{Circuit, Formula};
use crate::sentence::Sentence;
use crate::source::deeper;

#[derive(Clone, Copy)]
enum Reason {
    Assumed,
    /// The value follows from that of `gate`, unless it is the gate's own, and from the first so
    /// many of the gate's operands that became false and true.
    Gate {
        gate: u32,
        counts: [u32; 2],
    },
}

/// The part of a propagation that led to some values.
pub(super) struct Trace {
    pub assumptions: FxHashSet<Sentence>,
    /// For each node, whether it took part.
    pub is_used: Vec<bool>,
}

#[derive(Clone)]
pub(super) struct Propagator {
    pub graph: Rc<Graph>,
    values: Vec<Option<bool>>,
    /// For each gate, how many operands are false, and how many are true.
    counts: Vec<[u32; 2]>,
    /// The assignments in order, and the place of each assigned node among them.
    trail: Vec<(Literal, Reason)>,
    places: Vec<u32>,
}

impl Propagator {
    pub(super) fn new(graph: Rc<Graph>) -> Propagator {
        let nodes = graph.len();
        let mut propagator = Propagator {
            values: vec![None; nodes],
            counts: vec![[0; 2]; nodes],
            trail: Vec::with_capacity(nodes),
            places: vec![0; nodes],
            graph: Rc::clone(&graph),
        };
        // Some gates are constants. With no assumption there can be no conflict.
        (0..nodes).for_each(|node| _ = propagator.examine(&graph, node));
        propagator.propagate(&graph, 0);
        propagator
    }

    pub(super) fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.node()].map(|value| value == literal.is_positive())
    }

    pub(super) fn is_assigned(&self, node: usize) -> bool {
        self.values[node].is_some()
    }

    /// If the node is an open gate, the literal that must hold.
    pub(super) fn constraint(&self, node: usize) -> Option<Literal> {
        let (value, gate) = (self.values[node]?, self.graph.gates[node]?);
        implied(gate, self.counts[node]).is_none().then(|| Literal::new(node, value))
    }

    /// The operands of a gate that have no value.
    pub(super) fn unassigned_operands(&self, gate: usize) -> impl Iterator<Item = Literal> + Clone {
        let operands = self.graph.operands(gate).iter().copied();
        operands.filter(|operand| !self.is_assigned(operand.node()))
    }

    /// Assumes a literal, and propagates. On a conflict it changes nothing, and returns false.
    pub(super) fn assume(&mut self, literal: Literal) -> bool {
        if let Some(value) = self.value(literal) {
            return value;
        }
        let (graph, start) = (Rc::clone(&self.graph), self.level());
        self.assign(&graph, literal, Reason::Assumed);
        let is_consistent = self.propagate(&graph, start);
        if !is_consistent {
            self.backtrack(start);
        }
        is_consistent
    }

    /// A point to [`backtrack`](Self::backtrack) to.
    pub(super) fn level(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        for (literal, _) in self.trail.drain(level..) {
            self.values[literal.node()] = None;
            for parent in self.graph.parents(literal.node()) {
                let is_true = parent.is_positive() == literal.is_positive();
                self.counts[parent.node()][usize::from(is_true)] -= 1;
            }
        }
    }

    fn assign(&mut self, graph: &Graph, literal: Literal, reason: Reason) {
        self.values[literal.node()] = Some(literal.is_positive());
        self.places[literal.node()] = self.trail.len() as u32;
        self.trail.push((literal, reason));
        for parent in graph.parents(literal.node()) {
            let is_true = parent.is_positive() == literal.is_positive();
            self.counts[parent.node()][usize::from(is_true)] += 1;
        }
    }

    /// Follows up the assignments from number `next` on. Returns false on a conflict.
    fn propagate(&mut self, graph: &Graph, mut next: usize) -> bool {
        while let Some(&(literal, _)) = self.trail.get(next) {
            let parents = graph.parents(literal.node());
            if !self.examine(graph, literal.node())
                || !parents.iter().all(|parent| self.examine(graph, parent.node()))
            {
                return false;
            }
            next += 1;
        }
        true
    }

    /// Makes the assignments that one gate implies. Returns false on a conflict.
    fn examine(&mut self, graph: &Graph, node: usize) -> bool {
        let Some(gate) = graph.gates[node] else { return true };
        let because = |counts| Reason::Gate { gate: node as u32, counts };
        match (self.values[node], implied(gate, self.counts[node])) {
            (Some(value), Some((implied, _))) => return value == implied,
            (None, Some((value, counts))) => {
                self.assign(graph, Literal::new(node, value), because(counts));
            }
            (Some(value), None) => {
                let Some((rest, counts)) = forced(gate, value, self.counts[node]) else {
                    return true;
                };
                for &operand in graph.operands(node) {
                    if !self.is_assigned(operand.node()) {
                        self.assign(graph, if rest { operand } else { !operand }, because(counts));
                    }
                }
            }
            (None, None) => {}
        }
        true
    }

    /// The unassigned nodes and the open gates that are connected with the unassigned node `start`,
    /// without going up to a node past `end`. They are marked as `seen`.
    pub(super) fn component(&self, start: usize, end: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut component, mut next) = (vec![start], 0);
        seen[start] = true;
        while let Some(&node) = component.get(next) {
            let parents = if self.is_assigned(node) { &[] } else { self.graph.parents(node) };
            let parents = parents.iter().map(|parent| parent.node()).filter(|&parent| {
                parent < end && (!self.is_assigned(parent) || self.constraint(parent).is_some())
            });
            let neighbours = self.unassigned_operands(node).map(Literal::node).chain(parents);
            component
                .extend(neighbours.filter(|&other| !std::mem::replace(&mut seen[other], true)));
            next += 1;
        }
        component
    }

    /// What gave their values to those of `nodes` that are assigned, and to the assigned operands
    /// of those that are unassigned or open.
    pub(super) fn trace(&self, nodes: &[usize]) -> Trace {
        let (graph, mut work) = (&self.graph, nodes.to_vec());
        for &node in nodes {
            if !self.is_assigned(node) || self.constraint(node).is_some() {
                work.extend(graph.operands(node).iter().map(|operand| operand.node()));
            }
        }
        let (mut assumptions, mut seen) = (FxHashSet::default(), vec![false; graph.len()]);
        while let Some(node) = work.pop() {
            if !self.is_assigned(node) || std::mem::replace(&mut seen[node], true) {
                continue;
            }
            match self.trail[self.places[node] as usize] {
                (literal, Reason::Assumed) => {
                    assumptions.insert(graph.sentences[node].is(literal.is_positive()));
                }
                (_, Reason::Gate { gate, counts }) => {
                    work.push(gate as usize);
                    for (value, count) in [false, true].into_iter().zip(counts) {
                        let operands = graph.operands(gate as usize).iter();
                        let alike = operands.filter(|&&operand| self.value(operand) == Some(value));
                        let nodes = alike.map(|operand| operand.node());
                        work.extend(nodes.k_smallest_by_key(count as usize, |&it| self.places[it]));
                    }
                }
            }
        }
        nodes.iter().for_each(|&node| seen[node] = true);
        Trace { assumptions, is_used: seen }
    }
}

/// The value that a gate has with so many false and true operands, if they decide it, and how
/// many of each kind it takes.
fn implied(gate: Gate, [falses, trues]: [u32; 2]) -> Option<(bool, [u32; 2])> {
    let Gate { least, most, arity } = gate;
    if trues > most {
        Some((false, [0, most + 1]))
    } else if arity - falses < least {
        Some((false, [arity + 1 - least, 0]))
    } else if trues >= least && arity - falses <= most {
        Some((true, [arity - most, least]))
    } else {
        None
    }
}

/// The value that all unassigned operands must have for an open gate to have `value`, if they have
/// no choice, and how many false and true operands it takes to leave them none.
fn forced(gate: Gate, value: bool, [falses, trues]: [u32; 2]) -> Option<(bool, [u32; 2])> {
    let (Gate { least, most, arity }, attainable) = (gate, gate.arity - falses);
    match value {
        true if trues == most => Some((false, [0, most])),
        true if attainable == least => Some((true, [falses, 0])),
        false if trues >= least && attainable == most + 1 => Some((true, [falses, least])),
        false if attainable <= most && trues + 1 == least => Some((false, [arity - most, trues])),
        _ => None,
    }
}

/// Translates what propagation has left of a graph into a circuit.
#[derive(Clone)]
pub(super) struct Residual {
    pub circuit: Circuit,
    /// The formula of each node so far. The caller sets those of the leaves.
    pub images: Vec<Option<Formula>>,
}

impl Residual {
    pub(super) fn new(circuit: &Circuit, graph: &Graph) -> Residual {
        Residual { circuit: circuit.clone(), images: vec![None; graph.len()] }
    }

    /// The formula of a literal, which is a constant if it is assigned. `None` if it depends on a
    /// leaf that has no formula yet.
    pub(super) fn formula(&mut self, propagator: &Propagator, literal: Literal) -> Option<Formula> {
        propagator.value(literal).map(Formula::from).or_else(|| self.expand(propagator, literal))
    }

    /// The same, but a gate is spelt out even if it is assigned.
    pub(super) fn expand(&mut self, propagator: &Propagator, literal: Literal) -> Option<Formula> {
        let node = literal.node();
        if self.images[node].is_none() {
            let gate = propagator.graph.gates[node]?;
            self.images[node] = Some(deeper(|| self.gate(propagator, node, gate))?);
        }
        self.images[node].map(|image| image.is(literal.is_positive()))
    }

    fn gate(&mut self, propagator: &Propagator, node: usize, gate: Gate) -> Option<Formula> {
        let mut operands = Vec::new();
        for &operand in propagator.graph.operands(node) {
            match self.formula(propagator, operand)? {
                Formula::FALSE if gate.is_and() => return Some(Formula::FALSE),
                Formula::TRUE if gate.is_and() => {}
                formula => operands.push(formula),
            }
        }
        let c = &self.circuit;
        Some(if gate.is_and() {
            c.and(operands)
        } else if gate.is_xor() {
            c.xor(operands[0], operands[1])
        } else {
            let enough = c.at_least(gate.least as usize, operands.iter().copied());
            c.and([enough, c.at_most(gate.most as usize, operands)])
        })
    }
}
