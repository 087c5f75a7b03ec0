//! A backend and an encoder: questions about formulas, answered in formulas.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Query;
use super::backbone::backbone;
use super::cores::minimise;
use super::model::Model;
use super::models::Walk;
use crate::backend::{Answer, Backend};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Encoder, Formula, Lit, Var};
use crate::util::debug_by_name;

/// Decides formulas of one circuit, which may go on growing.
///
/// Nothing is encoded, and no backend is made, until the first question.
pub struct Solver {
    circuit: Circuit,
    cx: Context,
    asserted: Vec<Formula>,
    engine: Option<Engine>,
}

debug_by_name!(Solver);

/// What [`Solver::solve`] found.
#[derive(Debug)]
pub enum Outcome {
    /// A model of the assertions and the assumptions.
    Sat(Model),
    /// Some of the assumptions, which have no model together with the assertions.
    Unsat(Vec<Formula>),
}

impl Outcome {
    /// The model, if there is one.
    pub fn model(self) -> Option<Model> {
        match self {
            Outcome::Sat(model) => Some(model),
            Outcome::Unsat(_) => None,
        }
    }
}

impl Solver {
    /// A solver with no assertions, on the backend and the budget of `cx`.
    pub fn new(circuit: &Circuit, cx: &Context) -> Solver {
        Solver { circuit: circuit.clone(), cx: cx.clone(), asserted: Vec::new(), engine: None }
    }

    /// Makes `formula` hold in every later answer.
    pub fn assert(&mut self, formula: Formula) {
        if formula != Formula::TRUE {
            self.asserted.push(formula);
        }
    }

    /// Looks for a model in which `assume` holds too.
    pub fn solve(&mut self, assume: &[Formula]) -> Result<Outcome> {
        self.cx.budget.check()?;
        self.circuit.check()?;
        if self.engine.is_none() && self.asserted.contains(&Formula::FALSE) {
            return Ok(Outcome::Unsat(Vec::new()));
        }
        let (engine, [lits, _]) = self.prepare(assume, &[])?;
        Ok(match engine.solve(&lits)? {
            Answer::Sat => Outcome::Sat(engine.model.clone()),
            Answer::Unsat(core) => Outcome::Unsat(formulas_of(&core, &lits, assume)),
        })
    }

    /// Like [`solve`](Self::solve) on `given` and `candidates` together, but the core is a subset
    /// of `candidates` with none to spare. Earlier candidates are preferred, on every backend.
    pub fn minimal_core(&mut self, given: &[Formula], candidates: &[Formula]) -> Result<Outcome> {
        let (engine, [lits, _]) = self.prepare(&[given, candidates].concat(), &[])?;
        let Answer::Unsat(core) = engine.solve(&lits)? else {
            return Ok(Outcome::Sat(engine.model.clone()));
        };
        let (given, lits) = lits.split_at(given.len());
        let core = minimise(engine, given, lits, &core)?;
        Ok(Outcome::Unsat(formulas_of(&core, lits, candidates)))
    }

    /// For each of `on`, the value that it has in all models under `assume`, if it has only one.
    /// `None` if there is no model.
    pub fn backbone(
        &mut self,
        on: &[Formula],
        assume: &[Formula],
    ) -> Result<Option<Vec<Option<bool>>>> {
        let (engine, [assume, on]) = self.prepare(assume, on)?;
        backbone(engine, &on, &assume)
    }

    /// One model under `assume` for each combination of values that `on` can have, in no
    /// particular order. An error is the last item.
    pub fn models(
        &mut self,
        on: &[Formula],
        assume: &[Formula],
    ) -> impl Iterator<Item = Result<Model>> + use<'_> {
        let mut state = Some(self.prepare(assume, on).map(|(engine, [assume, on])| {
            (engine, Walk::new(on.into_iter().map(Lit::var).collect(), assume))
        }));
        std::iter::from_fn(move || {
            let step = state.take()?.and_then(|(engine, mut walk)| {
                let model = walk.advance(engine)?.then(|| engine.model.clone());
                state = model.is_some().then_some(Ok((engine, walk)));
                Ok(model)
            });
            step.transpose()
        })
    }

    /// Hints that each of `literals` should be tried as true, or takes that hint back.
    pub(crate) fn prefer(&mut self, literals: &[Formula], hint: bool) -> Result<()> {
        let (engine, [lits, _]) = self.prepare(literals, &[])?;
        lits.iter().for_each(|lit| engine.prefer(lit.var(), hint.then_some(lit.is_positive())));
        Ok(())
    }

    /// See [`Backend::conflicts`].
    pub(crate) fn conflicts(&self) -> u64 {
        self.engine.as_ref().map_or(0, |engine| engine.backend.conflicts())
    }

    /// The assertions and `assume`, as a question for another solver.
    pub fn query(&self, assume: &[Formula]) -> Query {
        Query::new(&self.circuit, [&self.asserted, assume].concat())
    }

    /// Brings the engine up to date, with literals that imply `assume` and literals that equal
    /// `watch`. An engine that fails here is dropped, since it holds half an encoding.
    fn prepare(
        &mut self,
        assume: &[Formula],
        watch: &[Formula],
    ) -> Result<(&mut Engine, [Vec<Lit>; 2])> {
        self.cx.budget.check()?;
        self.circuit.check()?;
        let mut engine = match self.engine.take() {
            Some(engine) => engine,
            None => Engine::new(&self.circuit, &self.cx)?,
        };
        let Engine { backend, encoder, asserted, .. } = &mut engine;
        let sink = &mut |clause: &[Lit]| backend.add_clause(clause);
        for &formula in &self.asserted[asserted.len()..] {
            encoder.assert(formula, sink)?;
            asserted.push(formula);
        }
        let assume = assume.iter().map(|&f| encoder.literal(f, sink)).try_collect()?;
        let watch = watch.iter().map(|&f| encoder.exact_literal(f, sink)).try_collect()?;
        Ok((self.engine.insert(engine), [assume, watch]))
    }
}

/// Those of `formulas` whose literal, at the same place in `lits`, is in `core`.
fn formulas_of(core: &[Lit], lits: &[Lit], formulas: &[Formula]) -> Vec<Formula> {
    let mut core: FxHashSet<Lit> = core.iter().copied().collect();
    lits.iter().zip(formulas).filter(|(lit, _)| core.remove(lit)).map(|(_, &f)| f).collect()
}

/// A backend whose every model is evaluated on the circuit before anyone sees it.
struct Engine {
    backend: Box<dyn Backend>,
    encoder: Encoder,
    cx: Context,
    asserted: Vec<Formula>,
    model: Model,
}

impl Engine {
    fn new(circuit: &Circuit, cx: &Context) -> Result<Engine> {
        Ok(Engine {
            backend: (cx.backend)(&cx.budget)?,
            encoder: Encoder::new(circuit, &cx.budget),
            cx: cx.clone(),
            asserted: Vec::new(),
            model: Model { circuit: circuit.clone(), nodes: RefCell::default() },
        })
    }

    /// Reads the backend's model, and says whether it really is one.
    fn read_model(&mut self, assume: &[Lit]) -> bool {
        let Engine { backend, encoder, model, asserted, .. } = self;
        let nodes = model.nodes.get_mut();
        nodes.clear();
        model.circuit.extend_values(nodes, |node| {
            encoder.var_of(node).is_some_and(|var| backend.value(var.lit(true)))
        });
        let assumed = assume.iter().map(|&lit| encoder.formula_of(lit));
        assumed.chain(asserted.iter().copied()).all(|formula| formula.value_in(nodes))
    }
}

impl Backend for Engine {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.backend.add_clause(clause);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        self.cx.budget.check()?;
        let answer = self.backend.solve(assume)?;
        if answer == Answer::Sat && !self.read_model(assume) {
            return Err(Error::Solver("the solver's model does not satisfy the formula".into()));
        }
        Ok(answer)
    }

    fn value(&mut self, lit: Lit) -> bool {
        self.model.value(self.encoder.formula_of(lit))
    }

    fn is_fixed(&mut self, lit: Lit) -> bool {
        self.backend.is_fixed(lit)
    }

    fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.backend.prefer(var, value);
    }
}
