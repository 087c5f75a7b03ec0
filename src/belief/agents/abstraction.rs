//! Removes the boxes `[a,t] φ` from an entailment, so that it can be checked or exported by code that
//! does not know them. Each box becomes a new atom, and the lemmas that a solver needed to decide the
//! entailment become further facts. The result is an entailment exactly when the original is.
//!
//! The [parent module](super) defines the terms.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Boxes;
use crate::belief::red::with_operands;
use crate::belief::state_circuit::StateCircuit;
use crate::command::Context;
use crate::error::Result;
use crate::ken::raise;
use crate::sat::Solver;
use crate::sentence::{Node, Sentence, Store, Value};

/// An entailment `facts ⊨ claim` with atoms in place of its boxes.
pub(in crate::belief) struct Abstraction {
    pub facts: Vec<Sentence>,
    pub lemmas: Vec<Sentence>,
    pub claim: Sentence,
    /// Each new atom that stands for a box, and that box.
    pub atoms: Vec<(Sentence, Sentence)>,
}

impl Abstraction {
    /// Abstracts the entailment of `claim` by `facts` and `premise`. The premise must have no box.
    pub(in crate::belief) fn new(
        store: &mut Store,
        boxes: &Boxes,
        (facts, premise): (&[Sentence], Sentence),
        claim: Sentence,
        cx: &Context,
    ) -> Result<Abstraction> {
        let roots = [facts, &[premise, !claim]].concat();
        if !roots.iter().any(|&root| store.has_other_box(root)) {
            return Ok(Abstraction {
                facts: facts.to_vec(),
                lemmas: Vec::new(),
                claim,
                atoms: Vec::new(),
            });
        }
        let mut state = StateCircuit::new(&cx.budget);
        let mut solver = Solver::new(&state.circuit, cx);
        state.lower(store, &roots, boxes)?.into_iter().for_each(|formula| solver.assert(formula));
        state.clock_axioms.iter().for_each(|&axiom| solver.assert(axiom));
        solver.solve(&[])?;

        let [box_name, witness_name] = ["box", "witness"].map(|stem| store.unused_name(stem));
        let new_atom = |store: &mut Store, name: &str, number: usize| {
            let term = store.atom(name, &[Value::Int(number as i64)]);
            store.sentence(Node::Atom(term))
        };
        let numbered = (1..).zip(store.other_boxes(roots.iter().copied()));
        let atoms =
            numbered.map(|(number, it)| (new_atom(store, &box_name, number), it)).collect_vec();

        // The image of each sentence that has a box. Operands come first in the cone.
        let mut images: FxHashMap<_, _> = atoms.iter().map(|&(atom, it)| (it, atom)).collect();
        let image = |images: &FxHashMap<Sentence, Sentence>, it: Sentence| {
            images.get(&it.positive()).map_or(it, |image| image.is(!it.is_negated()))
        };
        for sentence in store.cone(roots.iter().copied(), |it| !store.has_other_box(it)) {
            let node = store.node(sentence).clone();
            let Some(operands) = node.connected() else { continue };
            let operands = operands.iter().map(|&it| image(&images, it)).collect();
            images.insert(sentence, with_operands(store, &node, operands));
        }

        // Translate the lemmas back from the circuit, whose variables and calls are lowered leaves.
        let leaves = boxes.leaves(store, &roots).into_iter();
        let meanings: FxHashMap<_, _> =
            leaves.map(|leaf| (state.lowering.get(leaf).node(), image(&images, leaf))).collect();
        // Any other variable belongs to a copy of the state.
        let witness = |store: &mut Store, node| new_atom(store, &witness_name, node);
        let lemmas = raise(store, &state.circuit, solver.lemmas(), meanings, witness);
        Ok(Abstraction {
            facts: facts.iter().map(|&fact| image(&images, fact)).collect(),
            lemmas,
            claim: image(&images, claim),
            atoms,
        })
    }
}
