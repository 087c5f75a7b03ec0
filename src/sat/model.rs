//! A model, as the values of the formulas of a circuit.

use std::cell::RefCell;
use std::fmt;

use crate::logic::{Circuit, Formula};

/// A value for each variable. Those that no assertion or assumption mentions are false.
#[derive(Clone)]
pub struct Model {
    pub(super) circuit: Circuit,
    /// The value of each node, extended when the circuit has grown.
    pub(super) nodes: RefCell<Vec<bool>>,
}

impl Model {
    /// The model in which `variable` gives the value of each variable's node.
    pub(super) fn new(circuit: &Circuit, variable: impl FnMut(usize) -> bool) -> Model {
        let mut nodes = Vec::new();
        circuit.extend_values(&mut nodes, variable);
        Model { circuit: circuit.clone(), nodes: nodes.into() }
    }

    /// The assignment that differs from this one in just these variables.
    pub(crate) fn flipping(&self, variables: &[Formula]) -> Model {
        let nodes = self.nodes.borrow();
        Model::new(&self.circuit, |node| {
            nodes.get(node).is_some_and(|&value| value)
                != variables.contains(&Formula::of_node(node))
        })
    }

    /// Whether `formula` holds. It may be newer than the model.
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
