//! Finds plans by counterexample-guided refinement (CEGAR).
//!
//! A candidate solver proposes actions. It starts with no clauses, and is given a constraint only
//! when a candidate breaks it. A constraint that is the same in all worlds is checked by
//! evaluation, and added as it is. Into the others the candidate is substituted, and the solver of
//! the worlds looks for a world in which the result fails. The candidate solver then gets a copy of
//! the constraints that failed, with that world filled in.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::matrix::{Matrix, groups};
use super::problem::{Compiled, Problem};
use super::worlds::Worlds;
use crate::error::Result;
use crate::ken::{Named, Role, Shape};
use crate::logic::{Circuit, Formula};
use crate::report::quoted;
use crate::sat::{Model, Solver, contradiction};

pub(super) struct Search {
    pub matrix: Matrix,
    candidates: Solver,
    /// The constraints of the matrix that are the same in all worlds, and those that are not.
    fixed: Vec<Formula>,
    varying: Vec<Formula>,
    /// For each inner variable of the matrix, its copy in the circuit of the worlds.
    copies: FxHashMap<Formula, Formula>,
}

/// What a plan must do: be possible in every world, and meet some formulas there.
pub(crate) struct Target {
    /// The candidate solver assumes these. The first switches on the refinements for this target.
    assumptions: Vec<Formula>,
    /// The required formulas that are the same in all worlds.
    fixed: Vec<Formula>,
    /// The others, with the constraints of the matrix that vary.
    varying: Vec<Formula>,
    /// The largest parts of those that do not vary. A candidate matters only through them.
    inputs: Vec<Formula>,
    /// The values of the inputs for which there is no counterexample.
    verified: FxHashSet<Vec<bool>>,
}

impl Problem<'_> {
    pub(super) fn search(&mut self) -> Result<(&mut Search, &mut Worlds)> {
        let Compiled { roots, state, worlds, search, .. } = &mut *self.compiled;
        let search = match search {
            Some(search) => search,
            None => {
                let (rules, beliefs, budget) = (&roots.rules, &roots.beliefs, &self.cx.budget);
                let matrix = Matrix::new(self.store, state, rules, beliefs, &roots.goals, budget)?;
                let conjuncts =
                    matrix.constraints.iter().flat_map(|&it| matrix.circuit.conjuncts(it));
                let (varying, fixed) = conjuncts.partition(|it| matrix.varies(it.node()));
                let copies =
                    matrix.inner.iter().sorted().map(|&it| (it, worlds.circuit.fresh())).collect();
                // A candidate with few actions seldom breaks an "at most one", which is costly to add.
                let mut candidates = Solver::new(&matrix.circuit, self.cx);
                let actions = matrix.actions().map(|(_, action)| !action);
                candidates
                    .prefer(&actions.filter(|it| it.constant().is_none()).collect_vec(), true)?;
                search.insert(Search { matrix, candidates, fixed, varying, copies })
            }
        };
        Ok((search, worlds))
    }

    /// The circuit in which conditions on a plan are stated, and each action that propagation has
    /// not ruled out, with its formula there.
    pub(crate) fn actions(&mut self) -> Result<(Circuit, Vec<(Shape, Formula)>)> {
        let matrix = &self.search()?.0.matrix;
        Ok((matrix.circuit.clone(), matrix.actions().collect()))
    }

    /// The formulas, in the matrix, of goals, preferences or beliefs.
    pub(super) fn lower(
        &mut self,
        shapes: impl IntoIterator<Item = Shape>,
    ) -> Result<Vec<Formula>> {
        let given = self.given.clone();
        let matrix = &self.search()?.0.matrix;
        let (mut residual, propagator) = (matrix.assuming(&given), &matrix.propagator);
        let lower = |shape| residual.formula(propagator, propagator.graph.root(shape));
        shapes.into_iter().map(lower).collect::<Option<_>>().ok_or_else(contradiction)
    }

    /// What holds in this position beside the constraints of the matrix: the given literals, and
    /// the kept beliefs that are not about hidden atoms alone.
    pub(super) fn position(&mut self) -> Result<(Formula, Vec<Formula>)> {
        let beliefs =
            self.statements.iter().filter(|it| it.role == Role::Belief).map(|it| it.shape);
        let beliefs = beliefs.filter(|&it| !self.classification.is_hidden_only(it)).collect_vec();
        let given = self.given.clone();
        let matrix = &self.search()?.0.matrix;
        let given = matrix.circuit.and(given.into_iter().filter_map(|leaf| matrix.literal(leaf)));
        Ok((given, self.lower(beliefs)?))
    }

    /// The target of the plans that meet the `required` formulas.
    pub(super) fn target(&mut self, required: &[Formula]) -> Result<Target> {
        let (given, beliefs) = self.position()?;
        let Search { matrix, varying: constraints, .. } = self.search()?.0;
        let required = required.iter().chain(&beliefs).flat_map(|&it| matrix.circuit.conjuncts(it));
        let (mut varying, fixed): (Vec<_>, _) = required.partition(|it| matrix.varies(it.node()));
        varying.extend(&*constraints);
        let mut inputs =
            matrix.circuit.cone_within(varying.iter().copied(), |it| matrix.varies(it));
        inputs.retain(|&node| !matrix.varies(node));
        Ok(Target {
            assumptions: vec![matrix.circuit.fresh(), given],
            fixed,
            varying,
            inputs: inputs.into_iter().map(Formula::of_node).collect(),
            verified: FxHashSet::default(),
        })
    }

    /// The target of the plans that meet `goal`, or with none are safe, and among those meet
    /// `preferences` of the greatest total weight. `None` if there is no such plan.
    pub(crate) fn best(
        &mut self,
        goal: Option<&Named>,
        preferences: &[Named],
    ) -> Result<Option<Target>> {
        let goal = goal.map_or(Ok(Formula::TRUE), |goal| self.decided(goal))?;
        if goal == Formula::FALSE {
            return Ok(None);
        }
        // A candidate claims the preferences that it meets, and is held to its claims.
        let circuit = self.search()?.0.matrix.circuit.clone();
        let (mut required, mut claims) = (vec![goal], Vec::new());
        for preference in preferences {
            let claim = circuit.fresh();
            required.push(circuit.implies(claim, self.decided(preference)?));
            claims.push((claim, preference.rank.unsigned_abs()));
        }
        let (mut target, total) = (self.target(&required)?, circuit.weighted_sum(&claims));
        let (mut best, mut better) = (None, Formula::TRUE);
        while let Some(plan) = self.find(&mut target, &[better])? {
            let met = self.preferences_met(&plan, preferences)?;
            let weight = met.iter().map(|preference| preference.rank.unsigned_abs()).sum();
            (best, better) = (Some(weight), circuit.number_at_least(&total, weight + 1));
        }
        target.assumptions.extend(best.map(|weight| circuit.number_at_least(&total, weight)));
        Ok(best.map(|_| target))
    }

    /// The preferences that a safe plan meets.
    pub(crate) fn preferences_met<'p>(
        &mut self,
        plan: &Model,
        preferences: &'p [Named],
    ) -> Result<Vec<&'p Named>> {
        let mut met = Vec::new();
        if !preferences.is_empty() {
            let formulas = self.lower(preferences.iter().map(|preference| preference.shape))?;
            for (preference, formula) in preferences.iter().zip(formulas) {
                let mut target = self.target(&[formula])?;
                met.extend(self.accepts(&mut target, plan)?.then_some(preference));
            }
        }
        Ok(met)
    }

    /// A plan for `target` that satisfies the `conditions` on its actions.
    pub(crate) fn find(
        &mut self,
        target: &mut Target,
        conditions: &[Formula],
    ) -> Result<Option<Model>> {
        let (assume, state) = ([&target.assumptions, conditions].concat(), self.revised);
        if assume.contains(&Formula::FALSE) {
            return Ok(None);
        }
        let (search, worlds) = self.search()?;
        while let Some(candidate) = search.candidates.solve(&assume)?.model() {
            let c = search.matrix.circuit.clone();
            let broken = |formulas: &[Formula]| {
                c.and(formulas.iter().copied().filter(|&formula| !candidate.value(formula)))
            };
            let (constraints, mut refinement) = (broken(&search.fixed), broken(&target.fixed));
            if constraints == Formula::TRUE && refinement == Formula::TRUE {
                let Some((world, failed)) = search.refute(target, &candidate, worlds, state)?
                else {
                    return Ok(Some(candidate));
                };
                let Matrix { hidden, inner, .. } = &search.matrix;
                refinement = c.substitute(failed, |variable| match hidden.get(&variable) {
                    Some(&atom) => world.value(worlds.variable(atom)).into(),
                    None if inner.contains(&variable) => c.fresh(),
                    None => variable,
                });
            }
            search.candidates.assert(constraints);
            search.candidates.assert(c.implies(target.assumptions[0], refinement));
        }
        Ok(None)
    }

    /// Whether an assignment is a plan for `target`. It takes no call of the candidate solver, so it
    /// is the quick way to try a small change to a plan.
    pub(crate) fn accepts(&mut self, target: &mut Target, candidate: &Model) -> Result<bool> {
        let state = self.revised;
        let (search, worlds) = self.search()?;
        let mut fixed = itertools::chain!(&target.assumptions[1..], &target.fixed, &search.fixed);
        Ok(fixed.all(|&formula| candidate.value(formula))
            && search.refute(target, candidate, worlds, state)?.is_none())
    }

    /// The formula of a goal or a preference, once it is known that the actions and the world decide
    /// it. Only then does "true in some model with this world" mean "true in all of them".
    pub(super) fn decided(&mut self, goal: &Named) -> Result<Formula> {
        let formula = self.lower([goal.shape])?[0];
        let Matrix { circuit, undefined, .. } = &self.search()?.0.matrix;
        let mut free = if undefined.is_empty() { Vec::new() } else { circuit.variables([formula]) };
        free.retain(|variable| undefined.contains_key(variable));
        if free.is_empty() {
            return Ok(formula);
        }
        let (base, cx) = (self.base_formula()?, self.cx);
        let Matrix { circuit: c, undefined, .. } = &self.search()?.0.matrix;
        let twins: FxHashMap<_, _> = undefined.keys().sorted().map(|&it| (it, c.fresh())).collect();
        let twin = c.substitute(c.and([base, !formula]), |it| *twins.get(&it).unwrap_or(&it));
        let mut solver = Solver::new(c, cx);
        solver.assert(c.and([base, formula, twin]));
        // As few of the goal's variables as possible should differ, so that the one named matters.
        let Some(mut model) = solver.solve(&[])?.model() else { return Ok(formula) };
        let (mut same, mut culprit) = (Vec::new(), None);
        for variable in free {
            same.push(c.iff(variable, twins[&variable]));
            if !model.value(same[same.len() - 1]) {
                match solver.solve(&same)?.model() {
                    Some(closer) => model = closer,
                    None => (culprit, _) = (culprit.or(Some(undefined[&variable])), same.pop()),
                }
            }
        }
        let atom = quoted(&self.store.brief(culprit.ok_or_else(contradiction)?, 100));
        let message = format!(
            "the actions and the world do not decide {atom}, on which {} depends",
            goal.described(self.store)
        );
        let hint = "if the machine cannot know it, declare it `#hidden`; else define it with `<=>`";
        Err(goal.span().error(message, hint).into())
    }

    /// The formula whose models are those of the whole base, in any world.
    pub(super) fn base_formula(&mut self) -> Result<Formula> {
        let ((given, beliefs), (state, _)) = (self.position()?, self.state_formula()?);
        let matrix = &self.search()?.0.matrix;
        Ok(matrix
            .circuit
            .and(matrix.constraints.iter().copied().chain(beliefs).chain([given, state])))
    }

    /// The revised state as a formula of the matrix, and the variables that it has gained for that.
    pub(super) fn state_formula(&mut self) -> Result<(Formula, Vec<Formula>)> {
        let revised = self.revised;
        let (Search { matrix, .. }, worlds) = self.search()?;
        let shared =
            matrix.hidden.iter().map(|(&variable, &atom)| (worlds.variable(atom), variable));
        let (shared, mut gained): (FxHashMap<_, _>, _) = (shared.collect(), Vec::new());
        let state = worlds.circuit.and([worlds.asserted, revised]);
        let copy = worlds.circuit.copy(
            &[state],
            &matrix.circuit,
            |_| true,
            |variable| {
                shared.get(&variable).copied().unwrap_or_else(|| {
                    gained.push(matrix.circuit.fresh());
                    gained[gained.len() - 1]
                })
            },
        );
        Ok((copy[0], gained))
    }
}

impl Search {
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
        let image = |part: Formula| match matrix.hidden.get(&part) {
            Some(&atom) => worlds.variable(atom),
            None => self.copies.get(&part).copied().unwrap_or_else(|| candidate.value(part).into()),
        };
        let residuals = matrix.circuit.copy(&target.varying, &c, |node| matrix.varies(node), image);
        let failure = |world: Model, places: &[usize]| {
            Ok(Some((world, matrix.circuit.and(places.iter().map(|&place| target.varying[place])))))
        };

        // Formulas that share no inner variable can be checked apart.
        let copies: FxHashSet<_> = self.copies.values().copied().collect();
        let mut simple = Vec::new();
        if copies.is_empty() {
            simple.extend(0..residuals.len());
        } else {
            for group in groups(&c, &residuals, |variable| copies.contains(&variable)) {
                let formulas = group.iter().map(|&place| residuals[place]);
                if !c.variables(formulas.clone()).iter().any(|variable| copies.contains(variable)) {
                    simple.extend(group);
                } else if let Some(world) =
                    worlds.counterexample(state, c.and(formulas), &copies)?
                {
                    return failure(world, &group);
                }
            }
        }
        let all = c.and(simple.iter().map(|&place| residuals[place]));
        if let Some(world) = worlds.counterexample(state, all, &FxHashSet::default())? {
            simple.retain(|&place| !world.value(residuals[place]));
            return failure(world, &simple);
        }
        target.verified.insert(inputs);
        Ok(None)
    }
}
