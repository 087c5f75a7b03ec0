//! This module solves the ∃∀∃ formula of a plan by counterexample-guided refinement (CEGAR), in the
//! manner of Janota and Marques-Silva, "Abstraction-Based Algorithm for 2QBF".
//!
//! A candidate solver proposes actions. It starts with no clauses, and receives a constraint only
//! when a candidate violates it. A *fixed* constraint, whose value does not depend on the world, is
//! checked by evaluation and added unchanged. For the *varying* constraints, the candidate is
//! substituted into them, and the solver of the worlds looks for a world in which the result is
//! unsatisfiable. The candidate solver then receives the failed constraints, instantiated with that
//! world and with fresh inner variables.
//!
//! Every plan satisfies each refinement, so no plan is lost. Each refinement excludes the current
//! candidate, so the loop ends.
//!
//! The [parent module](super) defines that formula and its worlds. The *inner* variables are those
//! of its innermost ∃. An argument `state` is the assumption under which the solver of the worlds
//! describes the revised state.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::matrix::{Matrix, groups};
use super::worlds::Worlds;
use crate::command::Context;
use crate::error::Result;
use crate::logic::Formula;
use crate::sat::{Model, Solver};

/// The matrix and the candidate solver, which all targets share.
pub(super) struct PlanSearch {
    pub matrix: Matrix,
    candidates: Solver,
    /// The constraints of the matrix whose value does not depend on the world.
    fixed: Vec<Formula>,
    varying: Vec<Formula>,
    /// For each inner variable of the matrix, its copy in the circuit of the worlds.
    copies: FxHashMap<Formula, Formula>,
}

/// The requirements on a plan: it must be executable in every world, and satisfy some formulas
/// there. A target also caches what has been verified about candidates.
pub(crate) struct Target {
    /// The activation literal of the candidate solver's refinements for this target.
    selector: Formula,
    /// Conditions that are assumed, and so never need refinement.
    pub(super) assumptions: Vec<Formula>,
    /// The required formulas whose value does not depend on the world.
    fixed: Vec<Formula>,
    /// The other required formulas, and the varying constraints of the matrix.
    varying: Vec<Formula>,
    /// The maximal subformulas of `varying` that do not depend on the world. A candidate affects
    /// `varying` only through their values.
    inputs: Vec<Formula>,
    /// The assignments to `inputs` that are known to have no counterexample.
    verified: FxHashSet<Vec<bool>>,
    /// The formulas with inner variables that are known to have a model in every world.
    satisfiable: FxHashSet<Formula>,
}

impl PlanSearch {
    pub(super) fn new(matrix: Matrix, worlds: &Worlds, cx: &Context) -> Result<PlanSearch> {
        let conjuncts = matrix.constraints.iter().flat_map(|&it| matrix.circuit.conjuncts(it));
        let (varying, fixed): (_, Vec<_>) = conjuncts.partition(|it| matrix.varies(it.node()));
        let copies = matrix.inner.iter().sorted().map(|&it| (it, worlds.circuit.fresh())).collect();
        // Prefer actions to be false. A candidate with few actions seldom violates an at-most-one
        // constraint, which is costly to add.
        let mut candidates = Solver::new(&matrix.circuit, cx);
        let actions = matrix.actions().map(|(_, action)| !action);
        let not_taken = actions.filter(|it| it.constant().is_none()).collect_vec();
        candidates.prefer(&not_taken, true)?;
        // With boxes, the solver would otherwise learn their values for many sets of actions that are
        // no plans at all.
        if !matrix.propagator.graph.boxes.is_empty() {
            candidates.assert(matrix.circuit.and(fixed.iter().copied()));
        }
        Ok(PlanSearch { matrix, candidates, fixed, varying, copies })
    }

    /// The target of the plans that meet the `required` formulas under an `assumption`.
    pub(super) fn target(&self, required: &[Formula], assumption: Formula) -> Target {
        let matrix = &self.matrix;
        let required = required.iter().flat_map(|&it| matrix.circuit.conjuncts(it));
        let (mut varying, fixed): (Vec<_>, _) = required.partition(|it| matrix.varies(it.node()));
        varying.extend(&self.varying);
        let mut inputs =
            matrix.circuit.cone_within(varying.iter().copied(), |it| matrix.varies(it));
        inputs.retain(|&node| !matrix.varies(node));
        Target {
            selector: matrix.circuit.fresh(),
            assumptions: vec![assumption],
            fixed,
            varying,
            inputs: inputs.into_iter().map(Formula::of_node).collect(),
            verified: FxHashSet::default(),
            satisfiable: FxHashSet::default(),
        }
    }

    /// A plan for `target`, in the worlds of `state`, that satisfies the `conditions`.
    pub(super) fn find(
        &mut self,
        target: &mut Target,
        conditions: &[Formula],
        worlds: &mut Worlds,
        state: Formula,
    ) -> Result<Option<Model>> {
        let assume = [&[target.selector], &target.assumptions[..], conditions].concat();
        if assume.contains(&Formula::FALSE) {
            return Ok(None);
        }
        let c = self.matrix.circuit.clone();
        while let Some(candidate) = self.candidates.solve(&assume)?.model() {
            let violated = |formulas: &[Formula]| {
                c.and(formulas.iter().copied().filter(|&formula| !candidate.value(formula)))
            };
            let (constraints, mut refinement) = (violated(&self.fixed), violated(&target.fixed));
            if constraints == Formula::TRUE && refinement == Formula::TRUE {
                let Some((world, failed)) = self.refute(target, &candidate, worlds, state)? else {
                    return Ok(Some(candidate));
                };
                let Matrix { hidden, inner, .. } = &self.matrix;
                refinement = c.substitute(failed, |variable| match hidden.get(&variable) {
                    Some(&atom) => world.value(worlds.variable(atom)).into(),
                    None if inner.contains(&variable) => c.fresh(),
                    None => variable,
                });
            }
            // The fixed constraints of the matrix hold for all targets, but a refinement only for
            // this one.
            self.candidates.assert(constraints);
            self.candidates.assert(c.implies(target.selector, refinement));
        }
        Ok(None)
    }

    /// Whether an assignment is a plan for `target`.
    pub(super) fn accepts(
        &self,
        target: &mut Target,
        candidate: &Model,
        worlds: &mut Worlds,
        state: Formula,
    ) -> Result<bool> {
        let mut fixed = itertools::chain!(&target.assumptions, &target.fixed, &self.fixed);
        let is_plan = fixed.all(|&formula| candidate.value(formula))
            && self.refute(target, candidate, worlds, state)?.is_none();
        self.matrix.circuit.check().map(|()| is_plan)
    }

    /// A world of `state` in which a candidate fails, and the formulas that cannot hold there.
    pub(super) fn refute(
        &self,
        target: &mut Target,
        candidate: &Model,
        worlds: &mut Worlds,
        state: Formula,
    ) -> Result<Option<(Model, Formula)>> {
        let inputs = target.inputs.iter().map(|&input| candidate.value(input)).collect_vec();
        if target.verified.contains(&inputs) {
            return Ok(None);
        }
        let (matrix, c) = (&self.matrix, worlds.circuit.clone());
        // Copy the varying formulas into the circuit of the worlds, with the candidate's values in
        // place of the parts that do not vary.
        let image = |part: Formula| match matrix.hidden.get(&part) {
            Some(&atom) => worlds.variable(atom),
            None => self.copies.get(&part).copied().unwrap_or_else(|| candidate.value(part).into()),
        };
        let residuals = matrix.circuit.copy(&target.varying, &c, |node| matrix.varies(node), image);
        let failure = |world: Model, indices: &[usize]| {
            Ok(Some((
                world,
                matrix.circuit.and(indices.iter().map(|&index| target.varying[index])),
            )))
        };

        // Groups of formulas that share no inner variable can be checked separately. Those with no
        // inner variable at all are collected in `simple`, and checked in one call.
        let copies: FxHashSet<_> = self.copies.values().copied().collect();
        let mut simple = Vec::new();
        if copies.is_empty() {
            simple.extend(0..residuals.len());
        } else {
            for group in groups(&c, &residuals, |variable| copies.contains(&variable)) {
                let formulas = group.iter().map(|&index| residuals[index]);
                let formula = c.and(formulas.clone());
                if target.satisfiable.contains(&formula) {
                    continue;
                }
                if !c.variables(formulas).iter().any(|variable| copies.contains(variable)) {
                    simple.extend(group);
                } else if let Some(world) = worlds.counterexample(state, formula, &copies)? {
                    return failure(world, &group);
                } else {
                    target.satisfiable.insert(formula);
                }
            }
        }
        let all = c.and(simple.iter().map(|&index| residuals[index]));
        if let Some(world) = worlds.counterexample(state, all, &FxHashSet::default())? {
            simple.retain(|&index| !world.value(residuals[index]));
            return failure(world, &simple);
        }
        target.verified.insert(inputs);
        Ok(None)
    }
}
