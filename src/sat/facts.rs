//! A base of labelled facts that says what follows from them, and why.
//!
//! Each fact is asserted behind a selector, and the selectors are assumed. A reason is then a
//! minimal core of the selectors.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Model, Outcome, Query, Solver};
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::util::debug_by_name;

const WITNESSES: usize = 16;

/// With fewer questions than this, hints would save little, and could lead an easy call astray.
const WORTH_HINTS: usize = 32;

/// Facts with labels of type `L`: line numbers, names, or whatever a reason should be made of.
pub struct Facts<L> {
    circuit: Circuit,
    solver: Solver,
    labels: Vec<L>,
    /// One for each label, in increasing order.
    selectors: Vec<Formula>,
    /// The last few models of all the facts. They answer many questions without a call.
    witnesses: VecDeque<Model>,
    /// Formulas that are going to be asked about, and that no model has satisfied yet.
    awaited: Vec<Formula>,
    /// Those that one has, since the last fact was added.
    possible: FxHashSet<Formula>,
}

debug_by_name!(Facts<L>);

/// Whether a formula follows from the facts.
#[derive(Debug)]
pub enum Entailment<L> {
    /// It follows from these facts, of which none can be spared.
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
            witnesses: VecDeque::new(),
            awaited: Vec::new(),
            possible: FxHashSet::default(),
        }
    }

    /// Adds a rule of the game, which is never part of a reason.
    pub fn given(&mut self, formula: Formula) {
        self.narrow(formula);
        self.solver.assert(formula);
    }

    /// Adds a fact, whether or not it fits the others.
    pub fn add(&mut self, label: L, formula: Formula) {
        self.narrow(formula);
        let selector = self.circuit.fresh();
        self.solver.assert(self.circuit.implies(selector, formula));
        self.selectors.push(selector);
        self.labels.push(label);
    }

    /// Forgets what a new rule or fact may have made impossible.
    fn narrow(&mut self, formula: Formula) {
        self.witnesses.retain(|model| model.value(formula));
        self.possible.clear();
    }

    /// Says that [`entails`](Self::entails) will be asked about `formulas`. Each model that is found
    /// then refutes all of them that it can, and the solver is steered towards refuting many.
    pub(crate) fn await_questions(&mut self, formulas: &[Formula]) -> Result<()> {
        if formulas.len() >= WORTH_HINTS {
            self.awaited = formulas.iter().map(|&formula| !formula).collect();
            self.hint(&self.awaited.clone(), true)?;
        }
        Ok(())
    }

    fn hint(&mut self, formulas: &[Formula], on: bool) -> Result<()> {
        let literals =
            formulas.iter().copied().filter(|&f| self.circuit.is_literal(f)).collect_vec();
        if literals.is_empty() { Ok(()) } else { self.solver.prefer(&literals, on) }
    }

    /// Adds a fact only if all stay consistent, and says whether it did.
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

    /// The same, as if there were only the facts whose labels are `usable`.
    pub(crate) fn why_among(
        &mut self,
        formula: Formula,
        usable: impl Fn(&L) -> bool,
    ) -> Result<Entailment<L>> {
        let candidates = self.selectors_where(usable);
        Ok(match self.solver.minimal_core(&[!formula], &candidates)? {
            Outcome::Sat(model) => Entailment::Fails(model),
            Outcome::Unsat(core) => {
                let places =
                    core.iter().filter_map(|needed| self.selectors.binary_search(needed).ok());
                Entailment::Follows(places.map(|place| self.labels[place].clone()).collect())
            }
        })
    }

    /// Facts that cannot all hold, with none to spare. `None` if the base is consistent.
    pub fn clash(&mut self) -> Result<Option<Vec<L>>> {
        Ok(match self.why(Formula::FALSE)? {
            Entailment::Follows(clash) => Some(clash),
            Entailment::Fails(_) => None,
        })
    }

    /// Whether the facts can all hold, but for those whose labels are `left_out`.
    pub(crate) fn is_consistent_without(&mut self, left_out: impl Fn(&L) -> bool) -> Result<bool> {
        let kept = self.selectors_where(|label| !left_out(label));
        Ok(self.solver.solve(&kept)?.model().is_some())
    }

    /// What must be assumed, on the solver of the [`rules`](Self::rules), for the facts to hold.
    pub(crate) fn selectors(&self) -> &[Formula] {
        &self.selectors
    }

    fn selectors_where(&self, wanted: impl Fn(&L) -> bool) -> Vec<Formula> {
        let chosen = self.selectors.iter().zip(&self.labels).filter(|(_, label)| wanted(label));
        chosen.map(|(&selector, _)| selector).collect()
    }

    /// For each of `on`, the value that the facts force, if any. `None` if they clash.
    pub fn backbone(&mut self, on: &[Formula]) -> Result<Option<Vec<Option<bool>>>> {
        self.solver.backbone(on, &self.selectors)
    }

    /// The rules, the facts and `assume`, as a question for another solver.
    pub fn query(&self, assume: &[Formula]) -> Query {
        self.solver.query(&[&self.selectors, assume].concat())
    }

    /// The solver, which holds the rules, for questions that need no labelled fact.
    pub(crate) fn rules(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// Whether `formula` holds in some model of the facts.
    fn allows(&mut self, formula: Formula) -> Result<bool> {
        self.circuit.check()?;
        if self.possible.contains(&formula)
            || self.witnesses.iter().any(|model| model.value(formula))
        {
            return Ok(true);
        }
        let Some(model) = self.solver.solve(&[&self.selectors[..], &[formula]].concat())?.model()
        else {
            return Ok(false);
        };
        let met = self.awaited.extract_if(.., |&mut awaited| model.value(awaited)).collect_vec();
        self.hint(&met, false)?;
        self.possible.extend(met);
        self.witnesses.truncate(WITNESSES - 1);
        self.witnesses.push_front(model);
        Ok(true)
    }
}
