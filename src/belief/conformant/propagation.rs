//! This module does unit propagation directly on a graph of gates, without converting it to
//! clauses. A [`Gate`] is true when the number of its true operands lies between `least` and
//! `most`.
//!
//! Each gate counts its true and its false operands. Values propagate upwards when the counts
//! determine a gate, and downwards when a gate's value forces its unassigned operands. Each
//! assignment records its reason, so that it can be traced back to the assumptions.
//!
//! A gate is *open* if it has a value that its operands do not yet imply. After propagation, the
//! assumptions are equivalent to the values of the assigned leaves together with those of the open
//! gates.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::graph::{Gate, Graph, Literal};
use super::kinds::Kinds;
use crate::logic::{Circuit, Formula};
use crate::sentence::Sentence;
use crate::source::with_stack_room;

/// Why a node was assigned.
#[derive(Clone, Copy)]
enum Reason {
    Assumed,
    /// The value was propagated by `gate`. Its antecedents are the first `counts[0]` operands of
    /// the gate that became false, the first `counts[1]` that became true and, if the assigned node
    /// is an operand, the gate's own value.
    Gate {
        gate: u32,
        counts: [u32; 2],
    },
}

/// The assumptions and the nodes from which some values were propagated.
pub(super) struct Trace {
    pub assumptions: FxHashSet<Sentence>,
    /// For each node, whether the derivation used it, or the trace started from it.
    pub is_used: Vec<bool>,
}

#[derive(Clone)]
pub(super) struct Propagator {
    pub graph: Rc<Graph>,
    values: Vec<Option<bool>>,
    /// For each gate, how many operands are false, and how many are true.
    counts: Vec<[u32; 2]>,
    /// The assignments, in the order in which they were made.
    trail: Vec<(Literal, Reason)>,
    /// For each assigned node, its position on the trail.
    positions: Vec<u32>,
}

impl Propagator {
    pub(super) fn new(graph: Rc<Graph>) -> Propagator {
        let nodes = graph.len();
        let mut propagator = Propagator {
            values: vec![None; nodes],
            counts: vec![[0; 2]; nodes],
            trail: Vec::with_capacity(nodes),
            positions: vec![0; nodes],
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
        let (graph, start) = (Rc::clone(&self.graph), self.trail_len());
        self.assign(&graph, literal, Reason::Assumed);
        let is_consistent = self.propagate(&graph, start);
        if !is_consistent {
            self.backtrack(start);
        }
        is_consistent
    }

    /// A point to [`backtrack`](Self::backtrack) to.
    pub(super) fn trail_len(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn backtrack(&mut self, trail_len: usize) {
        for (literal, _) in self.trail.drain(trail_len..) {
            self.values[literal.node()] = None;
            for parent in self.graph.parents(literal.node()) {
                let is_true = parent.is_positive() == literal.is_positive();
                self.counts[parent.node()][usize::from(is_true)] -= 1;
            }
        }
    }

    fn assign(&mut self, graph: &Graph, literal: Literal, reason: Reason) {
        self.values[literal.node()] = Some(literal.is_positive());
        self.positions[literal.node()] = self.trail.len() as u32;
        self.trail.push((literal, reason));
        for parent in graph.parents(literal.node()) {
            // The sign of `parent` is the sign with which the node occurs in that gate.
            let is_true = parent.is_positive() == literal.is_positive();
            self.counts[parent.node()][usize::from(is_true)] += 1;
        }
    }

    /// Propagates the assignments on the trail from position `next` on. Returns false on a
    /// conflict.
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
                let Some((forced_value, counts)) = forced(gate, value, self.counts[node]) else {
                    return true;
                };
                for &operand in graph.operands(node) {
                    if !self.is_assigned(operand.node()) {
                        self.assign(
                            graph,
                            if forced_value { operand } else { !operand },
                            because(counts),
                        );
                    }
                }
            }
            (None, None) => {}
        }
        true
    }

    /// The connected component of the unassigned node `start`, among the unassigned nodes and the
    /// open gates. Parents with an index of `end` or more are not followed. Its nodes are marked in
    /// `seen`.
    pub(super) fn component(&self, start: usize, end: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut component, mut next) = (vec![start], 0);
        seen[start] = true;
        while let Some(&node) = component.get(next) {
            // An open gate is a constant to its parents, so it connects only its operands.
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

    /// Traces values back to the assumptions. It starts from each of the `nodes` that is assigned,
    /// and from the assigned operands of each that is unassigned or open.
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
            match self.trail[self.positions[node] as usize] {
                (literal, Reason::Assumed) => {
                    assumptions.insert(graph.sentences[node].is(literal.is_positive()));
                }
                (_, Reason::Gate { gate, counts }) => {
                    work.push(gate as usize);
                    for (value, count) in [false, true].into_iter().zip(counts) {
                        let operands = graph.operands(gate as usize).iter();
                        let with_value =
                            operands.filter(|&&operand| self.value(operand) == Some(value));
                        let nodes = with_value.map(|operand| operand.node());
                        // The antecedents are the operands that got this value first.
                        work.extend(
                            nodes.k_smallest_by_key(count as usize, |&it| self.positions[it]),
                        );
                    }
                }
            }
        }
        nodes.iter().for_each(|&node| seen[node] = true);
        Trace { assumptions, is_used: seen }
    }
}

/// The value of a gate, if these numbers of false and true operands determine it. Also returns how
/// many false and true operands are needed as the reason.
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

/// The value that is forced on all unassigned operands of an open gate that has `value`, if there
/// is one. Also returns how many false and true operands are needed as the reason.
fn forced(gate: Gate, value: bool, [falses, trues]: [u32; 2]) -> Option<(bool, [u32; 2])> {
    let (Gate { least, most, arity }, attainable) = (gate, gate.arity - falses);
    match value {
        // One more true operand would be too many.
        true if trues == most => Some((false, [0, most])),
        // One more false operand would leave too few.
        true if attainable == least => Some((true, [falses, 0])),
        // The count must end above `most`, which takes all the remaining operands.
        false if trues >= least && attainable == most + 1 => Some((true, [falses, least])),
        // The count must end below `least`, so no further operand may be true.
        false if attainable <= most && trues + 1 == least => Some((false, [arity - most, trues])),
        _ => None,
    }
}

/// Translates the part of a graph that propagation left unassigned into a circuit.
#[derive(Clone)]
pub(super) struct Residual {
    pub circuit: Circuit,
    /// The formula of each node that has been translated. The caller sets those of the leaves.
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

    /// Like [`formula`](Self::formula), but builds a gate from its operands even if it is assigned.
    pub(super) fn expand(&mut self, propagator: &Propagator, literal: Literal) -> Option<Formula> {
        let node = literal.node();
        let graph = &propagator.graph;
        if self.images[node].is_none() && graph.is_leaf(node, Kinds::BOX) {
            let inputs =
                graph.inputs(node).map(|it| self.formula(propagator, it)).collect::<Option<_>>()?;
            self.images[node] =
                Some(graph.boxes.call(graph.sentences[node], &self.circuit, inputs));
        } else if self.images[node].is_none() {
            let gate = propagator.graph.gates[node]?;
            self.images[node] = Some(with_stack_room(|| self.gate(propagator, node, gate))?);
        }
        self.images[node].map(|image| image.is(literal.is_positive()))
    }

    /// For each box before the node `end` that propagation has assigned, the formula that it really
    /// has that value. Propagation treats a box as an atom, and cannot check this.
    pub(super) fn assigned_boxes(
        &mut self,
        propagator: &Propagator,
        end: usize,
    ) -> Option<Vec<Formula>> {
        let boxes = propagator.graph.leaves(Kinds::BOX).filter(|&node| node < end);
        let literals = boxes.filter_map(|node| {
            Some(Literal::new(node, propagator.value(Literal::new(node, true))?))
        });
        literals.map(|literal| self.expand(propagator, literal)).collect()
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
