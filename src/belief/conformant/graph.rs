//! This module stores formulas as a graph of gates, for unit propagation. The nodes are numbered
//! consecutively, and each has a list of its parents.
//!
//! All connectives are represented by one kind of gate, which is true when the number of its true
//! operands lies in a range. A conjunction needs all of its operands, and `a <=> b` needs exactly
//! one of `a` and `not b`.

use std::ops::Not;

use super::kinds::{Classification, Kinds};
use crate::belief::agents::Boxes;
use crate::sentence::{Node, Sentence, Store};
use crate::source::with_stack_room;
use crate::util::lists::Lists;

/// A node of the graph, or its negation. The lowest bit is set if it is positive.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Literal(u32);

impl Literal {
    /// The literal that says that `node` has `value`.
    pub(super) fn new(node: usize, value: bool) -> Literal {
        Literal(2 * node as u32 + u32::from(value))
    }

    pub(super) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// A gate is true if the number of its true operands is between `least` and `most`, inclusive.
#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub least: u32,
    pub most: u32,
    pub arity: u32,
}

impl Gate {
    pub(super) fn is_and(self) -> bool {
        self.least == self.arity && self.most == self.arity
    }

    pub(super) fn is_xor(self) -> bool {
        (self.least, self.most, self.arity) == (1, 1, 2)
    }
}

/// Nodes are numbered in the order in which they were added, operands first.
pub(super) struct Graph {
    /// The formula of each node, which is not negated.
    pub sentences: Vec<Sentence>,
    pub kinds: Vec<Kinds>,
    /// `None` for a leaf: a formula that is not a Boolean connective.
    pub gates: Vec<Option<Gate>>,
    /// The leaves with their kinds, so that they can be listed without visiting the gates.
    leaves: Vec<(u32, Kinds)>,
    operands: Lists<Literal>,
    /// For each node, the gates that have it as an operand, each with the sign of that operand.
    parents: Lists<Literal>,
    /// For each node of the store, its index in the graph, if it has one.
    numbers: Vec<Option<u32>>,
    /// A box `[a,t] φ` is a leaf, but its inputs are in the graph too, and come before it.
    pub boxes: Boxes,
}

impl Graph {
    /// Builds the graph of several groups of formulas. Also returns the number of nodes after each
    /// group was added.
    pub(super) fn new<const N: usize>(
        store: &Store,
        classification: &Classification,
        boxes: Boxes,
        groups: [&[Sentence]; N],
    ) -> (Graph, [usize; N]) {
        let mut graph = Graph {
            sentences: Vec::new(),
            kinds: Vec::new(),
            gates: Vec::new(),
            leaves: Vec::new(),
            operands: Lists::with_capacity(0, 0),
            parents: Lists::with_capacity(0, 0),
            numbers: vec![None; store.sentences_from(0).len()],
            boxes,
        };
        let sizes = groups.map(|group| {
            group.iter().for_each(|&root| graph.add(store, root));
            graph.len()
        });
        graph.kinds = graph.sentences.iter().map(|&sentence| classification.of(sentence)).collect();
        let leaves = (0..graph.len()).filter(|&node| graph.gates[node].is_none());
        graph.leaves = leaves.map(|leaf| (leaf as u32, graph.kinds[leaf])).collect();
        graph.parents = Lists::gathered(graph.len(), || {
            let graph = &graph;
            (0..graph.len()).flat_map(move |gate| {
                let edge = move |operand: &Literal| {
                    (operand.node() as u32, Literal::new(gate, operand.is_positive()))
                };
                graph.operands(gate).iter().map(edge)
            })
        });
        (graph, sizes)
    }

    fn add(&mut self, store: &Store, sentence: Sentence) {
        if self.numbers[sentence.index()].is_some() {
            return;
        }
        let node = store.node(sentence);
        let operands = node.connected().unwrap_or_default();
        if !operands.is_empty() {
            with_stack_room(|| operands.iter().for_each(|&operand| self.add(store, operand)));
        }
        if let Node::OtherBox(..) = node {
            self.boxes
                .inputs(sentence.positive())
                .to_vec()
                .into_iter()
                .for_each(|it| self.add(store, it));
        }
        let arity = operands.len();
        let range = match *node {
            Node::And(_) => Some((arity, arity)),
            Node::Iff(_) => Some((1, 1)),
            Node::Count(bound, k, _) => Some(match bound.range(k, arity) {
                (least, Some(most)) => (least, most),
                // The constraint allows no count, so its range is empty.
                (_, None) => (arity + 1, arity),
            }),
            _ => None,
        };
        self.gates.push(range.map(|(least, most)| Gate {
            least: least as u32,
            most: most as u32,
            arity: arity as u32,
        }));
        // The second operand of `<=>` is negated, which turns it into an exclusive or.
        let is_flipped = |position| position == 1 && matches!(node, Node::Iff(_));
        self.operands.push(operands.iter().enumerate().map(|(position, operand)| {
            let node = self.numbers[operand.index()].expect("operands are added first");
            let literal = Literal::new(node as usize, !operand.is_negated());
            if is_flipped(position) { !literal } else { literal }
        }));
        self.numbers[sentence.index()] = Some(self.sentences.len() as u32);
        self.sentences.push(sentence.positive());
    }

    pub(super) fn len(&self) -> usize {
        self.sentences.len()
    }

    /// The literal of a formula, if the graph has it.
    pub(super) fn find(&self, sentence: Sentence) -> Option<Literal> {
        let node = (*self.numbers.get(sentence.index())?)?;
        Some(Literal::new(node as usize, !sentence.is_negated()))
    }

    /// The literal of one of the formulas that the graph was built from.
    pub(super) fn root(&self, sentence: Sentence) -> Literal {
        self.find(sentence).expect("the graph has each of its roots")
    }

    pub(super) fn operands(&self, node: usize) -> &[Literal] {
        self.operands.of(node as u32)
    }

    pub(super) fn parents(&self, node: usize) -> &[Literal] {
        self.parents.of(node as u32)
    }

    /// The inputs of a node that is a box.
    pub(super) fn inputs(&self, node: usize) -> impl Iterator<Item = Literal> {
        self.boxes.inputs(self.sentences[node]).iter().map(|&input| self.root(input))
    }

    /// Whether the node is a leaf of one of these kinds.
    pub(super) fn is_leaf(&self, node: usize, kinds: Kinds) -> bool {
        self.gates[node].is_none() && self.kinds[node].has(kinds)
    }

    /// The leaves of these kinds.
    pub(super) fn leaves(&self, kinds: Kinds) -> impl Iterator<Item = usize> {
        self.leaves.iter().filter(move |(_, own)| own.has(kinds)).map(|&(leaf, _)| leaf as usize)
    }
}
