//! A knowledge base of labelled facts, which decides entailment and explains it.
//!
//! Each fact is asserted as "selector → fact", with a fresh selector variable, and queries assume
//! the selectors. The explanation of an entailment is then a subset-minimal unsatisfiable core of
//! the selectors, reported as their labels.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Model, Outcome, Query, Solver};
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::util::debug_by_name;

/// The number of recent models that are cached.
const CACHED_MODELS: usize = 16;

/// `await_questions` ignores fewer queries than this. Phase hints would save little on them, and
/// could slow down an easy call.
const MIN_QUERIES_FOR_HINTS: usize = 32;

/// A set of facts with labels of type `L`, such as line numbers or names. Explanations are lists of
/// labels.
pub struct Facts<L> {
    circuit: Circuit,
    solver: Solver,
    labels: Vec<L>,
    /// One for each label. Each is newer than the one before, so the list is sorted.
    selectors: Vec<Formula>,
    /// The most recent models of all the facts. A formula that holds in one of them is known to be
    /// consistent with the facts, without a solver call.
    cached_models: VecDeque<Model>,
    /// The negations of the queries announced by `await_questions` that no model has refuted yet.
    awaited: Vec<Formula>,
    /// The formulas that a model has satisfied, and so removed from `awaited`, since the last fact
    /// or rule was added.
    possible: FxHashSet<Formula>,
}

debug_by_name!(Facts<L>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phases {
    /// Try the literals as true first.
    Prefer,
    Clear,
}

/// Whether a formula follows from the facts.
#[derive(Debug)]
pub enum Entailment<L> {
    /// It follows from this subset-minimal set of facts.
    Follows(Vec<L>),
    /// It fails in this model of the facts.
    Fails(Model),
}

impl<L: Clone> Facts<L> {
    /// An empty base.
    pub fn new(circuit: &Circuit, cx: &Context) -> Facts<L> {
        let (circuit, solver) = (circuit.clone(), Solver::new(circuit, cx));
        Facts {
            circuit,
            solver,
            labels: Vec::new(),
            selectors: Vec::new(),
            cached_models: VecDeque::new(),
            awaited: Vec::new(),
            possible: FxHashSet::default(),
        }
    }

    /// Adds a background rule, such as a rule of the game. It has no label, and never appears in an
    /// explanation.
    pub fn given(&mut self, formula: Formula) {
        self.invalidate_caches(formula);
        self.solver.assert(formula);
    }

    /// Adds a fact, even if it is inconsistent with the others.
    pub fn add(&mut self, label: L, formula: Formula) {
        self.invalidate_caches(formula);
        let selector = self.circuit.fresh();
        self.solver.assert(self.circuit.implies(selector, formula));
        self.selectors.push(selector);
        self.labels.push(label);
    }

    /// Discards the cached results that a new rule or fact may invalidate.
    fn invalidate_caches(&mut self, formula: Formula) {
        self.cached_models.retain(|model| model.value(formula));
        self.possible.clear();
    }

    /// Announces that [`entails`](Self::entails) will be called on each of `formulas`. If they are
    /// many, each model that such a call finds is tested against all of them. The solver's phases
    /// are also set against those that are literals, so that one model tends to refute many.
    pub(crate) fn await_questions(&mut self, formulas: &[Formula]) -> Result<()> {
        if formulas.len() >= MIN_QUERIES_FOR_HINTS {
            self.awaited = formulas.iter().map(|&formula| !formula).collect();
            self.set_phases(&self.awaited.clone(), Phases::Prefer)?;
        }
        Ok(())
    }

    /// Sets or clears the preferred phases of those `formulas` that are literals.
    fn set_phases(&mut self, formulas: &[Formula], phases: Phases) -> Result<()> {
        let literals =
            formulas.iter().copied().filter(|&f| self.circuit.is_literal(f)).collect_vec();
        if literals.is_empty() {
            return Ok(());
        }
        self.solver.prefer(&literals, phases == Phases::Prefer)
    }

    /// Adds a fact only if it is consistent with the others, and returns whether it was added.
    pub fn admit(&mut self, label: L, formula: Formula) -> Result<bool> {
        let fits = self.allows(formula)?;
        if fits {
            self.add(label, formula);
        }
        Ok(fits)
    }

    /// Whether `formula` holds in every model of the facts.
    pub fn entails(&mut self, formula: Formula) -> Result<bool> {
        Ok(!self.allows(!formula)?)
    }

    /// The facts from which `formula` follows, or a model in which it fails. Where several sets
    /// of facts would do, earlier facts are preferred.
    pub fn why(&mut self, formula: Formula) -> Result<Entailment<L>> {
        self.why_among(formula, |_| true)
    }

    /// Like [`why`](Self::why), but it uses only the facts whose labels are `usable`.
    pub(crate) fn why_among(
        &mut self,
        formula: Formula,
        usable: impl Fn(&L) -> bool,
    ) -> Result<Entailment<L>> {
        let candidates = self.selectors_where(usable);
        let outcome = self.solver.minimal_core(&[!formula], &candidates)?;
        Ok(self.labelled(outcome))
    }

    /// Like [`why`](Self::why), but by a single call, so the set need not be minimal.
    pub(crate) fn why_at_once(&mut self, formula: Formula) -> Result<Entailment<L>> {
        let outcome = self.solver.solve(&[&[!formula], &self.selectors[..]].concat())?;
        Ok(self.labelled(outcome))
    }

    fn labelled(&self, outcome: Outcome) -> Entailment<L> {
        match outcome {
            Outcome::Sat(model) => Entailment::Fails(model),
            Outcome::Unsat(core) => {
                let indices =
                    core.iter().filter_map(|needed| self.selectors.binary_search(needed).ok());
                Entailment::Follows(indices.map(|index| self.labels[index].clone()).collect())
            }
        }
    }

    /// A subset-minimal inconsistent set of facts, or `None` if the facts are consistent.
    pub fn clash(&mut self) -> Result<Option<Vec<L>>> {
        Ok(match self.why(Formula::FALSE)? {
            Entailment::Follows(clash) => Some(clash),
            Entailment::Fails(_) => None,
        })
    }

    /// Whether the facts are consistent once those whose labels are `left_out` are removed.
    pub(crate) fn is_consistent_without(&mut self, left_out: impl Fn(&L) -> bool) -> Result<bool> {
        let kept = self.selectors_where(|label| !left_out(label));
        Ok(self.solver.solve(&kept)?.model().is_some())
    }

    /// The selectors. Assuming them on the solver from [`rules`](Self::rules) makes the facts hold.
    pub(crate) fn selectors(&self) -> &[Formula] {
        &self.selectors
    }

    fn selectors_where(&self, wanted: impl Fn(&L) -> bool) -> Vec<Formula> {
        let chosen = self.selectors.iter().zip(&self.labels).filter(|(_, label)| wanted(label));
        chosen.map(|(&selector, _)| selector).collect()
    }

    /// For each formula of `on`, the value that the facts force, if any. Returns `None` if the
    /// facts are inconsistent.
    pub fn backbone(&mut self, on: &[Formula]) -> Result<Option<Vec<Option<bool>>>> {
        self.solver.backbone(on, &self.selectors)
    }

    /// The rules, the facts and `assume`, as a self-contained query that can be exported.
    pub fn query(&self, assume: &[Formula]) -> Query {
        self.solver.query(&[&self.selectors, assume].concat())
    }

    /// The underlying solver. It enforces the rules, but a labelled fact only if its selector is
    /// assumed.
    pub(crate) fn rules(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// Whether `formula` holds in some model of the facts.
    fn allows(&mut self, formula: Formula) -> Result<bool> {
        self.circuit.check()?;
        if self.possible.contains(&formula)
            || self.cached_models.iter().any(|model| model.value(formula))
        {
            return self.circuit.check().map(|()| true);
        }
        let Some(model) = self.solver.solve(&[&self.selectors[..], &[formula]].concat())?.model()
        else {
            return Ok(false);
        };
        // The new model is a counterexample to each announced query whose negation it satisfies.
        let met = self.awaited.extract_if(.., |&mut awaited| model.value(awaited)).collect_vec();
        self.set_phases(&met, Phases::Clear)?;
        self.possible.extend(met);
        self.cached_models.truncate(CACHED_MODELS - 1);
        self.cached_models.push_front(model);
        self.circuit.check().map(|()| true)
    }
}
