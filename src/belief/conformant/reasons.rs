//! This module explains the planner's answers: why a plan meets its goal, why a goal cannot be met,
//! and which statements bear on a belief.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::problem::{Problem, unsat_core};
use super::propagation::Trace;
use crate::backend::contradiction;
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
        let end = self.compiled.goals_start;
        let mut propagator = self.search()?.0.matrix.propagator.clone();
        let graph = propagator.graph.clone();
        if !assumed.into_iter().filter_map(|it| graph.find(it)).all(|it| propagator.assume(it)) {
            return Err(contradiction());
        }
        let root = graph.root(goal).node();
        let is_settled = propagator.is_assigned(root);
        let nodes = match is_settled {
            true => vec![root],
            false => propagator.component(root, end, &mut vec![false; graph.len()]),
        };
        let trace = propagator.trace(&nodes);
        let used = &trace.assumptions;
        let assumed: FxHashSet<_> = self.assumed.iter().copied().collect();
        let states_used_assumption = |statement: &Named| {
            self.store.conjuncts(statement.sentence).all(|it| assumed.contains(&it))
                && self.store.conjuncts(statement.sentence).any(|it| used.contains(&it))
        };
        let needed = self.statements.iter().filter(|statement| {
            used.contains(&statement.sentence)
                || states_used_assumption(statement)
                || !is_settled && self.is_relevant_state(statement)
        });
        let supplied = self.supplied.iter().filter(|it| states_used_assumption(it));
        Ok((needed.chain(supplied).map(Named::as_fact).collect(), trace))
    }

    /// The statements of the revised base and the supplied facts, with each kept belief made a
    /// fact.
    pub(super) fn facts(&self) -> Vec<Named> {
        self.statements.iter().chain(&self.supplied).map(Named::as_fact).collect()
    }

    /// A subset-minimal set of statements from which `goal` follows, given the `actions`.
    pub(crate) fn why(&mut self, goal: &Named, actions: &[Sentence]) -> Result<Cited> {
        let premise = self.store.and(actions.iter().copied().chain([self.end]));
        let claim = self.store.or([!premise, goal.sentence]);
        for facts in [self.support(goal.sentence, actions)?.0, self.facts()] {
            if let Some(core) = unsat_core(self.store, &facts, claim, self.cx)? {
                return Ok(Cited::new(self.store, core));
            }
        }
        Err(contradiction())
    }

    /// Why no plan meets `goal`.
    pub(crate) fn miss(&mut self, goal: &Named) -> Result<Miss> {
        let (formula, base, state, cx) =
            (self.lower_decided(goal)?, self.base_formula()?, self.revised, self.cx);
        let mut target = self.target(&[formula])?;
        let (search, worlds) = self.search()?;
        let mut solver = Solver::new(&search.matrix.circuit, cx);
        solver.assert(search.matrix.circuit.and([base, formula]));
        if let Some(plan) = solver.solve(&[])?.model() {
            let (world, _) =
                search.refute(&mut target, &plan, worlds, state)?.ok_or_else(contradiction)?;
            let atoms = worlds.atoms.iter().filter(|(_, variable)| world.value(**variable));
            let atoms = atoms.map(|(&atom, _)| atom).collect_vec();
            return Ok(Miss::Counter { plan, world: self.store.leaves(atoms) });
        }
        // Try first with only the statements that constrain the worlds, and the supplied facts.
        // They often suffice, and a core of them is much faster to find.
        let (state, claim) = (self.relevant_state(), !self.store.and([goal.sentence, self.end]));
        let known = state.iter().chain(&self.supplied).map(Named::as_fact).collect_vec();
        for facts in [known, self.facts()] {
            if let Some(core) = unsat_core(self.store, &facts, claim, cx)? {
                return Ok(Miss::Impossible(Cited::new(self.store, core)));
            }
        }
        Err(contradiction())
    }

    /// The statements of the revised state that are connected with the hidden `atoms` through
    /// shared leaves, in file order.
    pub(crate) fn state_about(&self, atoms: &[Sentence]) -> Vec<Named> {
        let relevant = self.relevant_state();
        let leaves = relevant.iter().map(|it| self.store.leaves([it.sentence])).collect_vec();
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
        relevant.into_iter().zip(is_linked).filter(|it| it.1).map(|it| it.0).collect()
    }
}
