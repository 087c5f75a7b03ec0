//! This module builds the matrix of the quantified formula that a plan must satisfy. It is what
//! remains of the facts after unit propagation and the elimination of defined atoms: a small
//! circuit over the actions and the hidden atoms.
//!
//! An atom that the facts do not define stays a variable. If no chain of constraints connects it
//! with a hidden atom, one value serves in all worlds, so it is quantified with the actions.
//! Otherwise it is an *inner* variable, whose value is chosen separately in each world.
//!
//! The [parent module](super) defines that formula, the state, the rules and the worlds.

use std::cell::{LazyCell, RefCell};

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::definitions::eliminate;
use super::graph::Literal;
use super::implicit::substitute_definitions;
use super::kinds::Kinds;
use super::propagation::{Propagator, Residual};
use super::roots::Roots;
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sentence::{Sentence, Store};

pub(super) struct Matrix {
    pub circuit: Circuit,
    /// The propagator in which all the facts have been assumed, both state and rules.
    pub propagator: Propagator,
    pub constraints: Vec<Formula>,
    /// The variables of the hidden atoms that propagating the state left unassigned, and their
    /// atoms.
    pub hidden: IndexMap<Formula, Sentence, FxBuildHasher>,
    /// The variables of the atoms that the facts do not define, and their atoms.
    pub undefined: FxHashMap<Formula, Sentence>,
    /// The undefined variables whose values are chosen separately in each world.
    pub inner: FxHashSet<Formula>,
    /// The formula in `circuit` of each node of the graph that has been translated.
    residual: Residual,
    /// A cache for [`varies`](Self::varies): whether each node of the circuit depends on a hidden
    /// or an inner variable.
    varies: RefCell<Vec<bool>>,
}

impl Matrix {
    /// The matrix of the rules among `roots`, and of the facts that `state` has propagated, whose
    /// nodes are those before `state_end`.
    pub(super) fn new(
        store: &Store,
        state: &Propagator,
        state_end: usize,
        roots: &Roots,
        cx: &Context,
    ) -> Result<Matrix> {
        let Roots { rules, beliefs, goals, .. } = roots;
        let (graph, circuit, mut propagator) = (&state.graph, Circuit::new(), state.clone());
        let is_consistent = rules.iter().all(|&rule| propagator.assume(graph.root(rule)));
        // If the rules conflict with the state, the constraint `FALSE` rules out every plan.
        let (mut constraints, mut hidden) = (vec![is_consistent.into()], IndexMap::default());
        let mut residual = Residual::new(&circuit, graph);
        let leaves = graph.leaves(Kinds::ACTION | Kinds::INTROSPECTION | Kinds::HIDDEN);
        for leaf in leaves.filter(|&leaf| !state.is_assigned(leaf)) {
            let value = propagator.value(Literal::new(leaf, true));
            if graph.is_leaf(leaf, Kinds::HIDDEN) {
                // The rules give the machine no information. So a value that they force on a hidden
                // atom becomes a constraint, which every world has to satisfy.
                let variable = *residual.images[leaf].insert(circuit.fresh());
                hidden.insert(variable, graph.sentences[leaf]);
                constraints.extend(value.map(|value| variable.is(value)));
            } else if value.is_none() {
                residual.images[leaf] = Some(circuit.fresh());
            }
        }

        // A leaf that stays undefined may be named in an error about an undetermined goal. For a
        // helpful message, prefer atoms to explicit beliefs, and then leaves that do not occur in a
        // goal directly.
        let in_goals =
            LazyCell::new(|| FxHashSet::from_iter(store.cone(goals.iter().copied(), |_| false)));
        let rank = |leaf: usize| {
            let sentence = graph.sentences[leaf];
            2 * u8::from(store.atom_of(sentence).is_none()) + u8::from(in_goals.contains(&sentence))
        };
        let precedes = |a: usize, b: usize| {
            store
                .compare(store.value_of(graph.sentences[a]), store.value_of(graph.sentences[b]))
                .is_lt()
        };
        let (remaining, variables) =
            eliminate(&propagator, &mut residual, rank, precedes, &cx.budget)?;
        constraints.extend(remaining);
        constraints
            .extend(residual.assigned_boxes(&propagator, graph.len()).ok_or_else(contradiction)?);
        constraints.retain(|&constraint| constraint != Formula::TRUE);
        let variable = |leaf: usize| Some((residual.images[leaf]?, graph.sentences[leaf]));
        // The constraints on isolated variables can be met in every world, so they are dropped.
        let (isolated, variables) = isolated(state, state_end, roots, variables);
        let mut undefined: FxHashMap<_, _> = variables.into_iter().filter_map(variable).collect();
        let isolated: FxHashMap<_, _> = isolated.into_iter().filter_map(variable).collect();
        if !isolated.is_empty() {
            constraints
                .retain(|&it| !circuit.variables([it]).iter().any(|it| isolated.contains_key(it)));
        }
        substitute_definitions(&mut residual, &mut constraints, &mut undefined, cx)?;

        // An undefined variable is inner if constraints or beliefs connect it with a hidden atom.
        let mut all = constraints.clone();
        for &belief in beliefs {
            all.push(residual.formula(&propagator, graph.root(belief)).ok_or_else(contradiction)?);
        }
        let mut inner = FxHashSet::default();
        if !undefined.is_empty() {
            for group in groups(&circuit, &all, |variable| undefined.contains_key(&variable)) {
                let variables = circuit.variables(group.iter().map(|&it| all[it]));
                if variables.iter().any(|variable| hidden.contains_key(variable)) {
                    inner.extend(variables.into_iter().filter(|it| undefined.contains_key(it)));
                }
            }
        }
        circuit.check()?;
        let varies = RefCell::default();
        Ok(Matrix { circuit, propagator, constraints, hidden, undefined, inner, residual, varies })
    }

    /// The formula of an action or of a `{m} p`, or of its negation. `None` if the graph does not
    /// have it.
    pub(super) fn literal(&self, leaf: Sentence) -> Option<Formula> {
        let literal = self.propagator.graph.find(leaf)?;
        let variable = || Some(self.residual.images[literal.node()]?.is(literal.is_positive()));
        self.propagator.value(literal).map(Formula::from).or_else(variable)
    }

    /// Each action that propagation has not ruled out, with its formula.
    pub(super) fn actions(&self) -> impl Iterator<Item = (Sentence, Formula)> {
        let graph = &self.propagator.graph;
        let atoms = graph.leaves(Kinds::ACTION).map(|leaf| graph.sentences[leaf]);
        atoms
            .filter_map(|atom| Some((atom, self.literal(atom).filter(|&it| it != Formula::FALSE)?)))
    }

    /// A copy of the translation that maps the `given` literals to true. Gates that are already
    /// translated keep their formulas, so the caller must still assume the literals.
    pub(super) fn assuming(&self, given: &[Sentence]) -> Residual {
        let mut residual = self.residual.clone();
        for literal in given.iter().filter_map(|&leaf| self.propagator.graph.find(leaf)) {
            residual.images[literal.node()] = Some(literal.is_positive().into());
        }
        residual
    }

    /// Whether the value of a node of the circuit may differ from world to world.
    pub(super) fn varies(&self, node: usize) -> bool {
        let varies = &mut *self.varies.borrow_mut();
        for (index, new) in self.circuit.nodes().iter().enumerate().skip(varies.len()) {
            let formula = Formula::of_node(index);
            varies.push(match new.children() {
                [] => self.hidden.contains_key(&formula) || self.inner.contains(&formula),
                children => children.iter().any(|child| varies[child.node()]),
            });
        }
        varies[node]
    }
}

/// Splits `leaves` into the isolated ones and the others. A leaf is isolated if its connected
/// component of the state shares only hidden atoms with the rules, beliefs and goals. By the
/// definition of a world, such a component has a model in every world, so it needs no check.
fn isolated(
    state: &Propagator,
    state_end: usize,
    roots: &Roots,
    leaves: Vec<usize>,
) -> (Vec<usize>, Vec<usize>) {
    // A box depends on its inputs without being connected to them.
    if leaves.is_empty() || !state.graph.boxes.is_empty() {
        return (Vec::new(), leaves);
    }
    let graph = &state.graph;
    let others = itertools::chain!(&roots.rules, &roots.beliefs, &roots.goals);
    let others: FxHashSet<_> = others.map(|&root| graph.root(root).node()).collect();
    // Marking the nodes over hidden atoms alone as seen keeps components from joining there.
    let mut seen = graph.kinds.iter().map(|kinds| kinds.is_hidden_only()).collect_vec();
    let mut isolated = FxHashSet::default();
    for &leaf in &leaves {
        if !seen[leaf] {
            let component = state.component(leaf, graph.len(), &mut seen);
            if component.iter().all(|node| *node < state_end && !others.contains(node)) {
                isolated.extend(component);
            }
        }
    }
    leaves.into_iter().partition(|leaf| isolated.contains(leaf))
}

/// Partitions the indices of `formulas` into connected components, where two formulas are adjacent
/// if they share a `linking` variable.
pub(super) fn groups(
    circuit: &Circuit,
    formulas: &[Formula],
    linking: impl Fn(Formula) -> bool,
) -> Vec<Vec<usize>> {
    let links = |&formula: &Formula| {
        circuit.variables([formula]).into_iter().filter(|&variable| linking(variable)).collect_vec()
    };
    let links = formulas.iter().map(links).collect_vec();
    let mut users = FxHashMap::<Formula, Vec<usize>>::default();
    for (position, variables) in links.iter().enumerate() {
        variables.iter().for_each(|&variable| users.entry(variable).or_default().push(position));
    }
    let (mut groups, mut seen) = (Vec::new(), vec![false; formulas.len()]);
    for start in 0..formulas.len() {
        let (mut group, mut work) = (Vec::new(), vec![start]);
        while let Some(position) = work.pop() {
            if !std::mem::replace(&mut seen[position], true) {
                group.push(position);
                work.extend(links[position].iter().filter_map(|link| users.remove(link)).flatten());
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}
