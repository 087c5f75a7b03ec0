//! The oracle for the boxes of one agent at one time. The [parent module](super) defines the terms.
//!
//! A box is decided by one SAT call on the context, which assumes the agent's explicit beliefs and
//! the negated body. Either outcome is kept, since it decides the box for many other states too:
//!
//! - An unsatisfiable core is a set of explicit beliefs that implies the box.
//! - A model is a *witness*: a state of the context in which the body fails. The box is false unless
//!   the agent holds one of the beliefs that the witness falsifies.
//!
//! These are also the lemmas that a solver receives after a wrong guess. They list an agent's views
//! one by one, which is hopeless if it has seen a dozen cards that the solver is free to choose. So
//! after a few wrong guesses, a box with no box in its body or its context gets a stronger lemma:
//!
//! - If it was guessed false: "then a new copy of the state is a witness".
//! - If it was guessed true: "then the present state, with these few variables changed, is no
//!   witness". The changes are a subset-minimal set that makes one.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula, Oracle, WrongGuess};
use crate::sat::{Model, Outcome, Solver};
use crate::sentence::Sentence;
use crate::util::bits::BitSet;

/// After this many wrong guesses of "false", a box gets a copy of the state as its witness.
const REPEATS_BEFORE_COPY: usize = 8;

/// After this many wrong guesses of "true", each further one is refuted by a nearby witness.
const REPEATS_BEFORE_NEARBY: usize = 2;

/// The states of one context. All agents share those that have been found.
pub(super) struct States {
    circuit: Circuit,
    formula: OnceCell<Formula>,
    found: RefCell<Vec<Rc<Model>>>,
    /// Solvers of the context that are not in use. Checking a model may need another one, for a box
    /// within a body.
    idle: RefCell<Vec<Solver>>,
    cx: Context,
}

impl States {
    pub(super) fn new(circuit: &Circuit, cx: &Context) -> States {
        let (formula, found, idle) = Default::default();
        States { circuit: circuit.clone(), formula, found, idle, cx: cx.clone() }
    }

    /// Sets the formula whose models are the states.
    pub(super) fn define(&self, formula: Formula) {
        self.formula.set(formula).expect("a context is defined once");
    }

    fn formula(&self) -> Formula {
        *self.formula.get().expect("a context is defined before it is used")
    }

    fn with_solver<T>(&self, work: impl FnOnce(&mut Solver) -> Result<T>) -> Result<T> {
        let idle = self.idle.borrow_mut().pop();
        let mut solver = idle.unwrap_or_else(|| {
            let mut solver = Solver::new(&self.circuit, &self.cx);
            solver.assert(self.formula());
            solver
        });
        let result = work(&mut solver)?;
        self.idle.borrow_mut().push(solver);
        Ok(result)
    }
}

pub(super) struct Viewpoint {
    states: Rc<States>,
    /// The arguments of a call: for each formula of `stock`, the condition that the agent holds it;
    /// and then the leaf that each of `variables` stands for.
    pub inputs: Vec<Sentence>,
    /// The formulas that the agent may hold, in the circuit of `states`.
    stock: Vec<Formula>,
    /// The variables whose values in the caller's state are passed to a call. They do not affect its
    /// value, and serve only to find a nearby witness.
    variables: Vec<Formula>,
    /// The members of `stock` that have other variables.
    with_other_variables: Vec<Formula>,
    /// For each state found so far, the members of `stock` that it satisfies.
    satisfied: RefCell<Vec<BitSet>>,
    /// For each body, the subset-minimal sets of beliefs that are known to imply it.
    cores: RefCell<FxHashMap<Formula, Vec<BitSet>>>,
}

/// Why a box has its value. Each set holds indices of the stock.
enum Evidence {
    /// These beliefs imply the body.
    Core(BitSet),
    /// A witness satisfies just these beliefs.
    Witness(BitSet),
}

impl Viewpoint {
    pub(super) fn new(
        states: Rc<States>,
        inputs: Vec<Sentence>,
        stock: Vec<Formula>,
        variables: Vec<Formula>,
    ) -> Viewpoint {
        let (satisfied, cores) = Default::default();
        let passed = FxHashSet::from_iter(&variables);
        let has_other =
            |&it: &Formula| states.circuit.variables([it]).iter().any(|it| !passed.contains(it));
        let with_other_variables = stock.iter().copied().filter(has_other).collect();
        Viewpoint { states, inputs, stock, variables, with_other_variables, satisfied, cores }
    }

    /// The members of the stock that are held, given the values of a call's arguments.
    fn held(&self, arguments: &[bool]) -> BitSet {
        BitSet::passing(self.stock.len(), |index| arguments[index as usize])
    }

    fn formulas(&self, beliefs: &BitSet) -> Vec<Formula> {
        beliefs.iter().map(|index| self.stock[index as usize]).collect()
    }

    fn satisfied_by(&self, state: &Model) -> BitSet {
        BitSet::passing(self.stock.len(), |index| state.value(self.stock[index as usize]))
    }

    /// Decides whether `body` follows from the `held` beliefs, if possible without a solver.
    fn decide(&self, body: Formula, held: &BitSet) -> Result<Evidence> {
        if let Some(core) =
            self.cores.borrow().get(&body).into_iter().flatten().find(|core| core.is_subset(held))
        {
            return Ok(Evidence::Core(core.clone()));
        }
        if let Some(satisfied) = self.known_witness(body, held) {
            return self.states.circuit.check().map(|()| Evidence::Witness(satisfied));
        }
        let beliefs = self.formulas(held);
        Ok(match self.states.with_solver(|solver| solver.minimal_core(&[!body], &beliefs))? {
            Outcome::Sat(state) => {
                let satisfied = self.satisfied_by(&state);
                self.states.found.borrow_mut().push(Rc::new(state));
                Evidence::Witness(satisfied)
            }
            Outcome::Unsat(core) => {
                let index =
                    |formula| held.iter().find(|&index| self.stock[index as usize] == formula);
                let core = BitSet::of(self.stock.len(), core.into_iter().filter_map(index));
                self.cores.borrow_mut().entry(body).or_default().push(core.clone());
                Evidence::Core(core)
            }
        })
    }

    /// Looks for a witness among the states found so far, and returns the beliefs that it satisfies.
    fn known_witness(&self, body: Formula, held: &BitSet) -> Option<BitSet> {
        let candidates = {
            let (found, satisfied) =
                (self.states.found.borrow(), &mut *self.satisfied.borrow_mut());
            let new = found[satisfied.len()..].iter().map(|state| self.satisfied_by(state));
            satisfied.extend(new);
            let possible = satisfied.iter().positions(|satisfied| held.is_subset(satisfied));
            possible.map(|index| (index, Rc::clone(&found[index]))).collect_vec()
        };
        // Evaluating the body may call this oracle again, so nothing is borrowed here.
        let (index, _) = candidates.into_iter().rfind(|(_, state)| !state.value(body))?;
        Some(self.satisfied.borrow()[index].clone())
    }

    /// The formula of `circuit` which says that a state is a witness for a call. `state` gives the
    /// formula of each of that state's variables.
    fn is_witness(
        &self,
        call: &WrongGuess,
        circuit: &Circuit,
        state: impl FnMut(Formula) -> Formula,
    ) -> Formula {
        let may_hold = |&(&argument, _): &(&Formula, _)| argument != Formula::FALSE;
        let (conditions, beliefs): (Vec<Formula>, Vec<Formula>) =
            call.arguments.iter().zip(&self.stock).filter(may_hold).unzip();
        let formulas = [&beliefs[..], &[self.states.formula(), !call.key]].concat();
        let copies = self.states.circuit.copy(&formulas, circuit, |_| true, state);
        let (beliefs, others) = copies.split_at(beliefs.len());
        let respected =
            conditions.iter().zip(beliefs).map(|(&held, &belief)| circuit.implies(held, belief));
        circuit.and(respected.chain(others.iter().copied()))
    }

    /// Like [`is_witness`](Self::is_witness), for the caller's own state with a few variables set to
    /// constants, such that it is a witness at the present values.
    fn is_nearby_witness(&self, call: &WrongGuess, circuit: &Circuit) -> Result<Formula> {
        let (own, values) = (&call.arguments[self.stock.len()..], &call.values[self.stock.len()..]);
        let unchanged =
            self.variables.iter().zip(values).map(|(variable, &value)| variable.is(value));
        let given = [self.formulas(&self.held(call.values)), vec![!call.key]].concat();
        let witness = self.states.with_solver(|solver| {
            let unchanged = unchanged.collect_vec();
            let nearest = solver.nearest(&given, &unchanged)?;
            // The variables that the caller does not pass should suit its other states too, so they
            // are chosen to satisfy as much of the stock as they can.
            let fixed = self.variables.iter().map(|&it| it.is(nearest.value(it)));
            let mut kept = fixed.chain(given.iter().copied()).collect_vec();
            solver.grow(nearest, &mut kept, &self.with_other_variables)
        })?;
        let same = itertools::izip!(&self.variables, own, values)
            .filter(|&(&variable, _, &value)| witness.value(variable) == value);
        let same: FxHashMap<_, _> = same.map(|(&variable, &own, _)| (variable, own)).collect();
        Ok(self.is_witness(call, circuit, |variable| {
            same.get(&variable).copied().unwrap_or_else(|| witness.value(variable).into())
        }))
    }
}

impl Oracle for Viewpoint {
    fn value(&self, body: Formula, arguments: &[bool]) -> Result<bool> {
        Ok(matches!(self.decide(body, &self.held(arguments))?, Evidence::Core(_)))
    }

    fn lemma(&self, call: &WrongGuess, circuit: &Circuit) -> Result<Formula> {
        let is_flat =
            [self.states.formula(), call.key].iter().all(|&it| !self.states.circuit.has_call(it));
        let (conditions, own_state) = call.arguments.split_at(self.stock.len());
        Ok(match self.decide(call.key, &self.held(call.values))? {
            Evidence::Core(core) => {
                let premise = circuit.and(core.iter().map(|index| conditions[index as usize]));
                let copy = (is_flat && call.repeats == REPEATS_BEFORE_COPY).then(|| {
                    circuit.or([call.call, self.is_witness(call, circuit, |_| circuit.fresh())])
                });
                circuit.and(copy.into_iter().chain([circuit.implies(premise, call.call)]))
            }
            Evidence::Witness(satisfied) => {
                let falsified =
                    (0..).zip(conditions).filter(|&(index, _)| !satisfied.contains(index));
                let mut needed = circuit.or(falsified.map(|(_, &condition)| condition));
                let can_vary = own_state.iter().any(|formula| formula.constant().is_none());
                if is_flat && can_vary && call.repeats >= REPEATS_BEFORE_NEARBY {
                    needed = circuit.and([needed, !self.is_nearby_witness(call, circuit)?]);
                }
                circuit.implies(call.call, needed)
            }
        })
    }
}
