//! A model of a circuit, in which any of the circuit's formulas can be evaluated.

use std::cell::RefCell;
use std::fmt;

use crate::logic::{Circuit, Formula};

/// An assignment to the variables of a circuit. A variable that occurs in no formula that the
/// solver has been given is false.
#[derive(Clone)]
pub struct Model {
    pub(super) circuit: Circuit,
    /// The value of each node, extended when the circuit has grown.
    pub(super) nodes: RefCell<Vec<bool>>,
}

impl Model {
    /// Builds a model from `variable`, which gives the value of a variable from its node index.
    pub(super) fn new(circuit: &Circuit, variable: impl FnMut(usize) -> bool) -> Model {
        let mut nodes = Vec::new();
        circuit.extend_values(&mut nodes, variable);
        Model { circuit: circuit.clone(), nodes: nodes.into() }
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
        let nodes = &mut *self.nodes.borrow_mut();
        if formula.node() >= nodes.len() {
            self.circuit.extend_values(nodes, |_| false);
        }
        formula.value_in(nodes)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").finish_non_exhaustive()
    }
}
