//! An incremental solver for the formulas of a circuit. It joins an encoder to a backend, so that
//! callers pass formulas and receive models and cores in terms of formulas, never CNF literals.
//! Every model is checked against the circuit before it is returned.
//!
//! If the formulas call oracles, a model may rest on a wrong guess for a call. The oracle's lemma is
//! then added, and the backend is asked again.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Query;
use super::backbone::backbone;
use super::cores::minimise;
use super::model::Model;
use super::models::Enumerator;
use crate::backend::{Answer, Backend, contradiction};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Encoder, Formula, Lit, Var};
use crate::util::debug_by_name;

/// Decides formulas of one circuit, which may keep growing between calls.
///
/// Nothing is encoded, and no backend is created, until the first query.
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
    /// An unsatisfiable core: a subset of the assumptions that contradicts the assertions.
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
        // Do not create a backend for assertions that are trivially unsatisfiable.
        if self.engine.is_none() && self.asserted.contains(&Formula::FALSE) {
            return Ok(Outcome::Unsat(Vec::new()));
        }
        let (engine, [lits, _]) = self.prepare(assume, &[])?;
        Ok(match engine.solve(&lits)? {
            Answer::Sat => Outcome::Sat(engine.model.clone()),
            Answer::Unsat(core) => Outcome::Unsat(formulas_of(&core, &lits, assume)),
        })
    }

    /// Like [`solve`](Self::solve) on `given` and `candidates` together, but the core is a
    /// subset-minimal set of `candidates` that is unsatisfiable with `given`. Earlier candidates
    /// are preferred, and the result is the same on every backend.
    pub fn minimal_core(&mut self, given: &[Formula], candidates: &[Formula]) -> Result<Outcome> {
        let (engine, [lits, _]) = self.prepare(&[given, candidates].concat(), &[])?;
        let Answer::Unsat(core) = engine.solve(&lits)? else {
            return Ok(Outcome::Sat(engine.model.clone()));
        };
        let (given, lits) = lits.split_at(given.len());
        let core = minimise(engine, given, lits, &core)?;
        Ok(Outcome::Unsat(formulas_of(&core, lits, candidates)))
    }

    /// For each formula of `on`, its value if that is the same in all models under `assume`.
    /// Returns `None` if there is no model.
    pub fn backbone(
        &mut self,
        on: &[Formula],
        assume: &[Formula],
    ) -> Result<Option<Vec<Option<bool>>>> {
        let (engine, [assume, on]) = self.prepare(assume, on)?;
        backbone(engine, &on, &assume)
    }

    /// Enumerates the models under `assume`, projected onto `on`: one model for each combination of
    /// values that `on` can take, in no particular order. The iterator ends after an error.
    pub fn models(
        &mut self,
        on: &[Formula],
        assume: &[Formula],
    ) -> impl Iterator<Item = Result<Model>> + use<'_> {
        // `state` holds the enumeration, or the error that prevented it. Each step takes it, and
        // puts it back only after finding a model.
        let mut state = Some(self.prepare(assume, on).map(|(engine, [assume, on])| {
            (engine, Enumerator::new(on.into_iter().map(Lit::var).collect(), assume))
        }));
        std::iter::from_fn(move || {
            let step = state.take()?.and_then(|(engine, mut enumerator)| {
                let model = enumerator.advance(engine)?.then(|| engine.model.clone());
                state = model.is_some().then_some(Ok((engine, enumerator)));
                Ok(model)
            });
            step.transpose()
        })
    }

    /// Tells the backend to try each of `literals` as true first or, if `hint` is false, clears
    /// that preference.
    pub(crate) fn prefer(&mut self, literals: &[Formula], hint: bool) -> Result<()> {
        let (engine, [lits, _]) = self.prepare(literals, &[])?;
        lits.iter().for_each(|lit| engine.prefer(lit.var(), hint.then_some(lit.is_positive())));
        Ok(())
    }

    /// The lemmas that oracles have added so far. With them, each unsatisfiable query so far stays
    /// unsatisfiable when the calls are read as variables.
    pub(crate) fn lemmas(&self) -> &[Formula] {
        self.engine.as_ref().map_or(&[], |engine| &engine.lemmas)
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    pub(super) fn context(&self) -> &Context {
        &self.cx
    }

    /// See [`Backend::conflicts`].
    pub(crate) fn conflicts(&self) -> u64 {
        self.engine.as_ref().map_or(0, |engine| engine.backend.conflicts())
    }

    /// The assertions and `assume`, as a self-contained query that can be exported.
    pub fn query(&self, assume: &[Formula]) -> Query {
        Query::new(&self.circuit, [&self.asserted, assume].concat())
    }

    /// Encodes the pending assertions. Returns the engine, a literal that implies each formula of
    /// `assume`, and a literal equivalent to each formula of `observed`. On an error the engine is
    /// dropped, since its encoding is incomplete.
    fn prepare(
        &mut self,
        assume: &[Formula],
        observed: &[Formula],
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
        let observed = observed.iter().map(|&f| encoder.exact_literal(f, sink)).try_collect()?;
        Ok((self.engine.insert(engine), [assume, observed]))
    }
}

/// Maps a core back to formulas, where `lits[i]` is the literal of `formulas[i]`.
fn formulas_of(core: &[Lit], lits: &[Lit], formulas: &[Formula]) -> Vec<Formula> {
    let mut core: FxHashSet<Lit> = core.iter().copied().collect();
    lits.iter().zip(formulas).filter(|(lit, _)| core.remove(lit)).map(|(_, &f)| f).collect()
}

/// Wraps a backend, and checks each of its models by evaluating the assertions and the assumptions
/// on the circuit.
struct Engine {
    backend: Box<dyn Backend>,
    encoder: Encoder,
    cx: Context,
    /// The assertions that have been encoded, which are a prefix of the solver's.
    asserted: Vec<Formula>,
    /// The last model found.
    model: Model,
    circuit: Circuit,
    lemmas: Vec<Formula>,
    /// How often each literal of a call was wrongly guessed to be true.
    wrong_guesses: FxHashMap<Formula, usize>,
}

impl Engine {
    fn new(circuit: &Circuit, cx: &Context) -> Result<Engine> {
        Ok(Engine {
            backend: (cx.backend)(&cx.budget)?,
            encoder: Encoder::new(circuit, &cx.budget),
            cx: cx.clone(),
            asserted: Vec::new(),
            model: Model::unset(circuit),
            circuit: circuit.clone(),
            lemmas: Vec::new(),
            wrong_guesses: FxHashMap::default(),
        })
    }

    /// Reads the backend's model, and returns whether it satisfies the assertions and `assume`. If
    /// it does not, that must be because of wrong guesses, which lemmas then rule out.
    fn accept_model(&mut self, assume: &[Lit]) -> Result<bool> {
        let Engine { backend, encoder, model, asserted, circuit, lemmas, wrong_guesses, .. } = self;
        model.set(|node| encoder.var_of(node).is_some_and(|var| backend.value(var.lit(true))));
        let assumed = assume.iter().map(|&lit| encoder.formula_of(lit));
        let required = assumed.chain(asserted.iter().copied());
        if !required.clone().chain(lemmas.iter().copied()).all(|formula| model.guess(formula)) {
            return Err(Error::Solver("the solver's model does not satisfy the formula".into()));
        }
        let is_model = !circuit.has_calls() || required.clone().all(|formula| model.value(formula));
        circuit.check()?;
        if !is_model {
            let new = model.lemmas(wrong_guesses)?;
            if new.is_empty() {
                return Err(contradiction());
            }
            for lemma in new {
                encoder.assert(lemma, &mut |clause| backend.add_clause(clause))?;
                lemmas.push(lemma);
            }
        }
        Ok(is_model)
    }
}

impl Backend for Engine {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.backend.add_clause(clause);
    }

    fn solve(&mut self, assume: &[Lit]) -> Result<Answer> {
        loop {
            self.cx.budget.check()?;
            let answer = self.backend.solve(assume)?;
            if answer != Answer::Sat || self.accept_model(assume)? {
                return Ok(answer);
            }
        }
    }

    /// Evaluates the literal's formula on the circuit. The backend's value for a gate's literal may
    /// differ, because the encoding may have only one direction of the gate's definition.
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
