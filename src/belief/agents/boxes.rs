//! The table through which a box `[a,t] φ` becomes a call in any circuit. The [parent module](super)
//! fills it, and defines the terms.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::viewpoint::Viewpoint;
use crate::logic::{Circuit, Formula, Oracle, OracleRef};
use crate::sentence::{Sentence, Store};

/// The oracle of each box in a file, with the key of its body. Clones share the oracles, and all
/// that those have learnt.
#[derive(Clone, Default)]
pub(crate) struct Boxes(pub(super) FxHashMap<Sentence, (Rc<Viewpoint>, Formula)>);

impl Boxes {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The formulas, none of which has a box, that a call of this box takes as arguments.
    pub(in crate::belief) fn inputs(&self, other_box: Sentence) -> &[Sentence] {
        &self.0[&other_box].0.inputs
    }

    /// The box as a formula of `circuit`, given the formulas of its [`inputs`](Self::inputs).
    pub(in crate::belief) fn call(
        &self,
        other_box: Sentence,
        circuit: &Circuit,
        inputs: Vec<Formula>,
    ) -> Formula {
        let (viewpoint, body) = &self.0[&other_box];
        let oracle = OracleRef(Rc::downgrade(&(Rc::clone(viewpoint) as Rc<dyn Oracle>)));
        circuit.call(*body, circuit.arguments(oracle, inputs.into()))
    }

    /// The leaves of `roots`, and those of the inputs of each box among them.
    pub(in crate::belief) fn leaves(&self, store: &Store, roots: &[Sentence]) -> Vec<Sentence> {
        let boxes = store.other_boxes(roots.iter().copied());
        let viewpoints = boxes.iter().map(|it| &self.0[it].0).unique_by(|it| Rc::as_ptr(it));
        store.leaves(roots.iter().chain(viewpoints.flat_map(|it| &it.inputs)).copied())
    }
}
