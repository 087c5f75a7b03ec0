//! This module represents the worlds of a state by a solver of their own, called the solver of the
//! worlds.
//!
//! Most of a typical state does not constrain the hidden atoms: it defines other atoms from them,
//! or does not mention them. After unit propagation, the state splits into connected components. A
//! component that has a model for every assignment to its hidden atoms excludes no world. If a
//! greedy search shows this, and the component contains no belief, it is left out. Only the
//! remaining components are given to the solver.
//!
//! The [parent module](super) defines the state and its worlds. An argument `state: Formula` is an
//! assumption that adds the statements that the solver does not hold: the beliefs that are in
//! force, and the facts over hidden atoms alone.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::graph::Literal;
use super::kinds::Kinds;
use super::propagation::{Propagator, Residual};
use crate::backend::contradiction;
use crate::command::Context;
use crate::error::Result;
use crate::ken::Lowering;
use crate::logic::{Circuit, Formula};
use crate::sat::{Model, Solver};
use crate::sentence::{Sentence, Store};

/// A component with more hidden atoms than this goes to the solver without a greedy search, since
/// each hidden atom doubles the cost of that search.
const MAX_HIDDEN: usize = 4;

pub(super) struct Worlds {
    pub circuit: Circuit,
    pub solver: Solver,
    /// The variable of each hidden atom met so far.
    pub atoms: IndexMap<Sentence, Formula, FxBuildHasher>,
    /// The conjunction of everything that is asserted in `solver`.
    pub asserted: Formula,
    /// The facts of the state on which `asserted` and the formulas of the beliefs depend.
    pub support: FxHashSet<Sentence>,
    lowering: Lowering,
    /// The formula of each belief that is in the graph.
    beliefs: Vec<(Sentence, Formula)>,
    /// A cache of worlds found earlier, the latest last. They often make a solver call unnecessary.
    found: Vec<Model>,
    /// A solver with no assertions, which looks for a model within one world.
    inner_solver: Solver,
    cx: Context,
}

impl Worlds {
    /// The worlds of the facts that `state` has propagated. The nodes before `end` are those of
    /// these facts and of the `beliefs`.
    pub(super) fn new(
        state: &mut Propagator,
        end: usize,
        beliefs: &[Sentence],
        cx: &Context,
    ) -> Result<Worlds> {
        let (graph, circuit) = (state.graph.clone(), Circuit::new());
        // The nodes for the solver: the assigned hidden atoms, and the components that are kept.
        let is_assigned = |&leaf: &usize| state.is_assigned(leaf);
        let mut relevant = graph.leaves(Kinds::HIDDEN).filter(is_assigned).collect_vec();
        let mut seen = vec![false; graph.len()];
        let belief_roots = beliefs.iter().map(|&it| graph.root(it).node()).collect_vec();
        // A box depends on its inputs without being connected to them, so nothing is left out then.
        let has_box = graph.leaves(Kinds::BOX).any(|node| node < end);
        for node in 0..end {
            if !seen[node] && !state.is_assigned(node) {
                cx.budget.check()?;
                let component = state.component(node, end, &mut seen);
                let has_belief = component.iter().any(|node| belief_roots.contains(node));
                if has_box || has_belief || !is_always_satisfiable(state, &component) {
                    relevant.extend(component);
                }
            }
        }

        // Give each leaf a variable. Then assert the values of the assigned hidden atoms, and of
        // the gates whose operands do not yet imply them.
        let (mut residual, mut atoms) = (Residual::new(&circuit, &graph), IndexMap::default());
        let mut asserted = Vec::new();
        for &node in relevant
            .iter()
            .filter(|&&node| graph.gates[node].is_none() && !graph.is_leaf(node, Kinds::BOX))
        {
            let variable = *residual.images[node].get_or_insert_with(|| circuit.fresh());
            if graph.is_leaf(node, Kinds::HIDDEN) {
                atoms.insert(graph.sentences[node], variable);
                asserted.extend(state.value(Literal::new(node, true)).map(|it| variable.is(it)));
            }
        }
        for literal in relevant.iter().filter_map(|&node| state.constraint(node)) {
            asserted.push(residual.expand(state, literal).ok_or_else(contradiction)?);
        }
        asserted.extend(residual.assigned_boxes(state, end).ok_or_else(contradiction)?);
        if has_box {
            relevant = (0..end).collect();
        }
        let lowered =
            |&belief: &Sentence| Some((belief, residual.formula(state, graph.root(belief))?));
        let beliefs =
            beliefs.iter().map(lowered).collect::<Option<_>>().ok_or_else(contradiction)?;

        let (mut solver, asserted) = (Solver::new(&circuit, cx), circuit.and(asserted));
        solver.assert(asserted);
        Ok(Worlds {
            inner_solver: Solver::new(&circuit, cx),
            support: state.trace(&[relevant, belief_roots].concat()).assumptions,
            found: Vec::new(),
            lowering: Lowering::default(),
            cx: cx.clone(),
            circuit,
            solver,
            atoms,
            asserted,
            beliefs,
        })
    }

    /// The variable of a hidden atom.
    pub(super) fn variable(&mut self, atom: Sentence) -> Formula {
        *self.atoms.entry(atom).or_insert_with(|| self.circuit.fresh())
    }

    /// The formula of one of the beliefs, or of any statement over hidden atoms alone.
    pub(super) fn lower(&mut self, store: &Store, sentence: Sentence) -> Result<Formula> {
        let belief = self.beliefs.iter().find(|&&(belief, _)| belief == sentence);
        if let Some(&(_, formula)) = belief {
            return Ok(formula);
        }
        if let Some(formula) = self.lowering.find(sentence) {
            return Ok(formula);
        }
        let Worlds { circuit, atoms, lowering, cx, .. } = self;
        let variable = |atom| *atoms.entry(atom).or_insert_with(|| circuit.fresh());
        lowering.extend(store, [sentence], circuit, &cx.budget, variable)?;
        Ok(lowering.get(sentence))
    }

    /// A world that satisfies `state`, from the cache if possible.
    pub(super) fn witness(&mut self, state: Formula) -> Result<Option<Model>> {
        self.found.retain(|world| world.value(state));
        if self.found.is_empty() {
            self.found.extend(self.solver.solve(&[state])?.model());
        }
        Ok(self.found.last().cloned())
    }

    /// Those of the hidden `atoms` that are true in all worlds of a consistent `state`.
    pub(super) fn entailed(&mut self, state: Formula, atoms: &[Sentence]) -> Result<Vec<Sentence>> {
        self.witness(state)?.ok_or_else(contradiction)?;
        let mut candidates = atoms.iter().map(|&atom| (atom, self.variable(atom))).collect_vec();
        loop {
            candidates.retain(|&(_, atom)| self.found.iter().all(|world| world.value(atom)));
            // For this one call, the solver's phases are set to prefer a world that refutes many
            // candidates at once.
            let opposites = candidates.iter().map(|&(_, atom)| !atom).collect_vec();
            self.solver.prefer(&opposites, true)?;
            let refutation = self.solver.solve(&[state, self.circuit.or(opposites.clone())])?;
            self.solver.prefer(&opposites, false)?;
            match refutation.model() {
                Some(world) => self.found.push(world),
                None => return Ok(candidates.into_iter().map(|(atom, _)| atom).collect()),
            }
        }
    }

    /// A world of `state` in which no values of the `existential` variables satisfy `formula`. The
    /// other variables of `formula` must be hidden atoms.
    ///
    /// This is an inner CEGAR loop. When a candidate world does have satisfying values, all worlds
    /// in which the same values satisfy `formula` are excluded.
    pub(super) fn counterexample(
        &mut self,
        state: Formula,
        formula: Formula,
        existential: &FxHashSet<Formula>,
    ) -> Result<Option<Model>> {
        if existential.is_empty() {
            return Ok(self.solver.solve(&[state, !formula])?.model());
        }
        let mut hidden = self.circuit.variables([formula]);
        hidden.retain(|variable| !existential.contains(variable));
        let mut remaining = vec![state];
        while let Some(world) = self.solver.solve(&remaining)?.model() {
            let values = hidden.iter().map(|&atom| atom.is(world.value(atom)));
            let assume = values.chain([formula]).collect_vec();
            let Some(model) = self.inner_solver.solve(&assume)?.model() else {
                return Ok(Some(world));
            };
            remaining.push(!self.circuit.substitute(formula, |variable| {
                if existential.contains(&variable) {
                    model.value(variable).into()
                } else {
                    variable
                }
            }));
        }
        Ok(None)
    }
}

/// Whether a greedy search finds a model of the component for all values of its hidden atoms. It
/// tries each other leaf as false and then as true, and never revises an earlier choice.
fn is_always_satisfiable(state: &mut Propagator, component: &[usize]) -> bool {
    let graph = state.graph.clone();
    let leaves = component.iter().copied().filter(|&node| graph.gates[node].is_none()).sorted();
    let (hidden, others): (Vec<_>, Vec<_>) =
        leaves.partition(|&leaf| graph.is_leaf(leaf, Kinds::HIDDEN));
    let start = state.trail_len();
    hidden.len() <= MAX_HIDDEN
        && (0..1 << hidden.len()).all(|values: u32| {
            let mut world =
                (0..).zip(&hidden).map(|(i, &it)| Literal::new(it, values >> i & 1 == 1));
            let is_found = world.all(|literal| state.assume(literal))
                && others.iter().all(|&leaf| {
                    state.assume(Literal::new(leaf, false))
                        || state.assume(Literal::new(leaf, true))
                });
            state.backtrack(start);
            is_found
        })
}
