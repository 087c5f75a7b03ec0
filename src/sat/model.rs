//! A model of a circuit, in which any of the circuit's formulas can be evaluated.
//!
//! All nodes are first evaluated in one pass, with the solver's guess for each call of an oracle.
//! A formula that has a call is then evaluated again on demand, from the top down, so that an oracle
//! is asked only where the result depends on it.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::logic::{Circuit, Formula, Gate, OracleRef, WrongGuess};
use crate::source::with_stack_room;

/// An assignment to the variables of a circuit. A variable that occurs in no formula that the
/// solver has been given is false.
#[derive(Clone)]
pub struct Model {
    circuit: Circuit,
    /// The value of each node under the guesses, extended when the circuit has grown.
    nodes: RefCell<Vec<bool>>,
    /// The true values found so far for nodes that have a call in their cone.
    exact: RefCell<FxHashMap<usize, bool>>,
    /// The true values found so far for nodes of arguments.
    arguments: RefCell<FxHashMap<Formula, Rc<[bool]>>>,
}

impl Model {
    /// Builds a model from `variable`, which gives the value of a variable from its node index.
    pub(super) fn new(circuit: &Circuit, variable: impl FnMut(usize) -> bool) -> Model {
        let mut model = Model::unset(circuit);
        model.set(variable);
        model
    }

    /// The model in which all variables are false.
    pub(super) fn unset(circuit: &Circuit) -> Model {
        let (nodes, exact, arguments) = Default::default();
        Model { circuit: circuit.clone(), nodes, exact, arguments }
    }

    /// Replaces the assignment, and reuses its memory.
    pub(super) fn set(&mut self, variable: impl FnMut(usize) -> bool) {
        self.exact.get_mut().clear();
        self.arguments.get_mut().clear();
        self.nodes.get_mut().clear();
        self.circuit.extend_values(self.nodes.get_mut(), variable);
    }

    /// The assignment that differs from this one in just these variables.
    pub(crate) fn flipping(&self, variables: &[Formula]) -> Model {
        let nodes = self.nodes.borrow();
        Model::new(&self.circuit, |node| {
            let value = nodes.get(node).is_some_and(|&value| value);
            if variables.contains(&Formula::of_node(node)) { !value } else { value }
        })
    }

    /// Whether `formula` holds. The formula may have been built after the model was found, and any
    /// newer variables are false.
    pub fn value(&self, formula: Formula) -> bool {
        if !self.circuit.has_call(formula) {
            return self.guess(formula);
        }
        let known = self.exact.borrow().get(&formula.node()).copied();
        let value = known.unwrap_or_else(|| with_stack_room(|| self.evaluate(formula.node())));
        self.exact.borrow_mut().insert(formula.node(), value);
        value != formula.is_negated()
    }

    /// The value of `formula` if each call has the value that the solver guessed.
    #[inline]
    pub(super) fn guess(&self, formula: Formula) -> bool {
        let nodes = &mut *self.nodes.borrow_mut();
        if formula.node() >= nodes.len() {
            self.circuit.extend_values(nodes, |_| false);
        }
        formula.value_in(nodes)
    }

    /// The true value of a node. If an oracle fails, the result is meaningless, and the circuit
    /// keeps the error for its next `check`.
    fn evaluate(&self, node: usize) -> bool {
        let gate = self.circuit.nodes()[node].clone();
        match gate {
            Gate::And(mut all) => {
                // Start with the operands that need no oracle, and those that are likely to be false.
                all.sort_by_cached_key(|&it| (self.circuit.has_call(it), self.guess(it)));
                all.iter().all(|&it| self.value(it))
            }
            Gate::Xor([a, b]) => self.value(a) != self.value(b),
            Gate::AtLeast(k, some) => {
                some.iter().filter(|&&it| self.value(it)).nth(k as usize - 1).is_some()
            }
            Gate::Call(key, [arguments]) => {
                let (oracle, values) = self.argument_values(arguments);
                oracle
                    .get()
                    .value(key, &values)
                    .map_err(|it| self.circuit.fail(it))
                    .unwrap_or(false)
            }
            _ => unreachable!("no other formula has a call"),
        }
    }

    fn argument_values(&self, node: Formula) -> (OracleRef, Rc<[bool]>) {
        let known = self.arguments.borrow().get(&node).cloned();
        let values = known.unwrap_or_else(|| {
            let formulas = self.circuit.nodes()[node.node()].children().to_vec();
            formulas.into_iter().map(|it| self.value(it)).collect()
        });
        self.arguments.borrow_mut().insert(node, Rc::clone(&values));
        let Gate::Arguments(arguments) = &self.circuit.nodes()[node.node()] else {
            unreachable!("a call has a node of arguments")
        };
        (arguments.0.clone(), values)
    }

    /// A lemma for each call that has been evaluated so far, and that the solver guessed wrongly.
    /// `repeats` counts the wrong guesses, each under the literal that was guessed to be true.
    pub(super) fn lemmas(&self, repeats: &mut FxHashMap<Formula, usize>) -> Result<Vec<Formula>> {
        let evaluated = self.exact.borrow().clone().into_iter().sorted();
        let mut lemmas = Vec::new();
        for (call, value) in evaluated.map(|(node, value)| (Formula::of_node(node), value)) {
            let Gate::Call(key, [node]) = self.circuit.nodes()[call.node()] else { continue };
            if self.guess(call) != value {
                let (oracle, values) = self.argument_values(node);
                let arguments = &self.circuit.nodes()[node.node()].children().to_vec();
                let count = repeats.entry(call.is(!value)).or_default();
                let guess = WrongGuess { call, key, arguments, values: &values, repeats: *count };
                lemmas.push(oracle.get().lemma(&guess, &self.circuit)?);
                *count += 1;
            }
        }
        Ok(lemmas)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").finish_non_exhaustive()
    }
}
