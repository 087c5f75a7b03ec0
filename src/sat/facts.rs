//! A base of labelled facts that says what follows from them, and why.
//!
//! Each fact is asserted behind a selector, and the selectors are assumed. A reason is then a
//! minimal core of the selectors.

use std::collections::VecDeque;

use super::{Context, Model, Outcome, Query, Solver};
use crate::error::Result;
use crate::logic::{Circuit, Formula};

const WITNESSES: usize = 16;

/// Facts with labels of type `L`: line numbers, names, or whatever a reason should be made of.
pub struct Facts<L> {
    circuit: Circuit,
    solver: Solver,
    labels: Vec<L>,
    /// One for each label, in increasing order.
    selectors: Vec<Formula>,
    /// The last few models of all the facts. They answer many questions without a call.
    witnesses: VecDeque<Model>,
}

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
        }
    }

    /// Adds a rule of the game, which is never part of a reason.
    pub fn given(&mut self, formula: Formula) {
        self.witnesses.retain(|model| model.value(formula));
        self.solver.assert(formula);
    }

    /// Adds a fact, whether or not it fits the others.
    pub fn add(&mut self, label: L, formula: Formula) {
        self.witnesses.retain(|model| model.value(formula));
        let selector = self.circuit.fresh();
        self.solver.assert(self.circuit.implies(selector, formula));
        self.selectors.push(selector);
        self.labels.push(label);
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
        Ok(match self.solver.minimal_core(&[!formula], &self.selectors)? {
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

    /// Whether `formula` holds in some model of the facts. If so, a witness is such a model.
    fn allows(&mut self, formula: Formula) -> Result<bool> {
        self.circuit.check()?;
        if self.witnesses.iter().any(|model| model.value(formula)) {
            return Ok(true);
        }
        let model = self.solver.solve(&[&self.selectors[..], &[formula]].concat())?.model();
        self.witnesses.truncate(WITNESSES - usize::from(model.is_some()));
        Ok(model.map(|model| self.witnesses.push_front(model)).is_some())
    }
}
