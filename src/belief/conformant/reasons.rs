//! This module explains the planner's answers: why a plan meets its goal, why a goal cannot be met,
//! and which statements bear on a belief.
//!
//! The [parent module](super) defines the state, the worlds and the other terms.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::kinds::Kinds;
use super::problem::{Problem, unsat_core};
use super::propagation::Trace;
use crate::backend::contradiction;
use crate::belief::Core;
use crate::error::Result;
use crate::ken::{Cited, Named, Role};
use crate::sat::{Model, Solver};
use crate::sentence::Sentence;

/// Why no plan meets a goal.
pub(crate) enum Miss {
    /// These statements rule the goal out in every world, whatever the actions.
    Impossible(Cited),
    /// The `plan` reaches the goal in some world, but misses it or is not executable in `world`,
    /// which is given by its true hidden atoms.
    Counter { plan: Model, world: Vec<Sentence> },
}

impl Problem<'_> {
    /// Statements that are likely to suffice to derive `goal` from the `actions`. They are those
    /// that unit propagation uses. If propagation leaves the goal unassigned, they are those behind
    /// the values around its connected component, and the relevant statements of the state. The
    /// trace says which subformulas were used.
    pub(super) fn support(
        &mut self,
        goal: Sentence,
        actions: &[Sentence],
    ) -> Result<(Vec<Named>, Trace)> {
        let beliefs =
            self.statements.iter().filter(|it| it.role == Role::Belief).map(|it| it.sentence);
        let assumed = beliefs.chain(self.assumed.iter().chain(actions).copied()).collect_vec();
        let goals_start = self.compiled.goals_start;
        let mut propagator = self.matrix()?.propagator.clone();
        let graph = propagator.graph.clone();
        if !assumed.into_iter().filter_map(|it| graph.find(it)).all(|it| propagator.assume(it)) {
            return Err(contradiction());
        }
        let root = graph.root(goal).node();
        let is_propagated = propagator.is_assigned(root);
        let (mut nodes, mut seen) = (Vec::new(), vec![false; graph.len()]);
        // A box leads on to its inputs.
        let mut starts = vec![root];
        while let Some(start) = starts.pop() {
            if !seen[start] {
                seen[start] = true;
                let component = match propagator.is_assigned(start) {
                    true => vec![start],
                    false => propagator.component(start, goals_start, &mut seen),
                };
                let boxes = component.iter().filter(|&&node| graph.is_leaf(node, Kinds::BOX));
                starts.extend(boxes.flat_map(|&node| graph.inputs(node)).map(|input| input.node()));
                nodes.extend(component);
            }
        }
        let trace = propagator.trace(&nodes);
        let used = &trace.assumptions;
        let assumed: FxHashSet<_> = self.assumed.iter().copied().collect();
        // A statement that only lists assumed literals is not in the graph as a whole. It is needed
        // if the trace used one of them.
        let lists_used_literal = |statement: &Named| {
            self.store.conjuncts(statement.sentence).all(|it| assumed.contains(&it))
                && self.store.conjuncts(statement.sentence).any(|it| used.contains(&it))
        };
        let needed = self.statements.iter().filter(|statement| {
            used.contains(&statement.sentence)
                || lists_used_literal(statement)
                || !is_propagated && self.is_relevant_state(statement)
        });
        let supplied = self.supplied.iter().filter(|it| lists_used_literal(it));
        Ok((needed.chain(supplied).map(Named::as_fact).collect(), trace))
    }

    /// The statements of the revised base and the supplied facts, with each kept belief made a
    /// fact.
    pub(super) fn facts(&self) -> Vec<Named> {
        self.statements.iter().chain(&self.supplied).map(Named::as_fact).collect()
    }

    /// A set of statements from which `goal` follows, given the `actions`.
    pub(crate) fn why(&mut self, goal: &Named, actions: &[Sentence], kind: Core) -> Result<Cited> {
        let premise = self.store.and(actions.iter().copied().chain([self.at_horizon]));
        let claim = self.store.or([!premise, goal.sentence]);
        // The likely statements come first, since a core of them is faster to find.
        for facts in [self.support(goal.sentence, actions)?.0, self.facts()] {
            if let Some(core) = unsat_core(self.store, &facts, claim, kind, &self.setting, self.cx)?
            {
                return Ok(Cited::new(self.store, core));
            }
        }
        Err(contradiction())
    }

    /// Why no plan meets `goal`.
    pub(crate) fn miss(&mut self, goal: &Named, kind: Core) -> Result<Miss> {
        let (formula, base, state, cx) =
            (self.lower_determined(goal)?, self.base_formula()?, self.revised, self.cx);
        let mut target = self.target(&[formula])?;
        let (search, worlds) = self.search()?;
        let mut solver = Solver::new(&search.matrix.circuit, cx);
        solver.assert(search.matrix.circuit.and([base, formula]));
        // Actions that meet the goal in some world must fail in another, or they would be a plan.
        if let Some(plan) = solver.solve(&[])?.model() {
            let (world, _) =
                search.refute(&mut target, &plan, worlds, state)?.ok_or_else(contradiction)?;
            let atoms = worlds.atoms.iter().filter(|(_, variable)| world.value(**variable));
            let atoms = atoms.map(|(&atom, _)| atom).collect_vec();
            let sorted = self.store.leaves(atoms);
            return Ok(Miss::Counter { plan, world: sorted });
        }
        // Try first with only the statements that constrain the worlds, and the supplied facts.
        // They often suffice, and a core of them is much faster to find.
        let (state, claim) =
            (self.relevant_state(), !self.store.and([goal.sentence, self.at_horizon]));
        let known = state.iter().chain(&self.supplied).map(Named::as_fact).collect_vec();
        for facts in [known, self.facts()] {
            if let Some(core) = unsat_core(self.store, &facts, claim, kind, &self.setting, cx)? {
                return Ok(Miss::Impossible(Cited::new(self.store, core)));
            }
        }
        Err(contradiction())
    }

    /// Those statements of the [`relevant_state`](Self::relevant_state) that are connected with the
    /// hidden `atoms` through shared leaves, in file order.
    pub(crate) fn state_about(&self, atoms: &[Sentence]) -> Vec<Named> {
        let relevant = self.relevant_state();
        let leaves = relevant
            .iter()
            .map(|it| self.setting.boxes.leaves(self.store, &[it.sentence]))
            .collect_vec();
        let (mut reached, mut is_linked) =
            (FxHashSet::from_iter(atoms.iter().copied()), vec![false; relevant.len()]);
        // A statement that mentions the clock always counts as connected, whatever the time it
        // names.
        let links = |leaf: &Sentence, reached: &FxHashSet<Sentence>| {
            reached.contains(leaf) || self.store.clock_bound(*leaf).is_some()
        };
        while let Some(next) = (0..relevant.len())
            .find(|&it| !is_linked[it] && leaves[it].iter().any(|leaf| links(leaf, &reached)))
        {
            is_linked[next] = true;
            reached.extend(&leaves[next]);
        }
        relevant
            .into_iter()
            .zip(is_linked)
            .filter_map(|(it, linked)| linked.then_some(it))
            .collect()
    }
}
