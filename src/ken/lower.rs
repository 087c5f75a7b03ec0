//! Translates sentences, which are ground formulas kept close to their syntax, to a circuit. Unlike
//! the sentences, the circuit may simplify and merge equivalent formulas. [`raise`] goes the other way.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Circuit, Formula, Gate};
use crate::sentence::{Bound, Node, Sentence, Store, Value};

/// The longest name for a variable that stands for a formula.
const NAME_LENGTH: usize = 1000;

/// The circuit formula of each sentence that has been lowered so far. The keys are not negated.
#[derive(Default)]
pub(crate) struct Lowering(FxHashMap<Sentence, Formula>);

impl Lowering {
    /// Lowers `roots`, asking `leaf` once for each node that is not a connective.
    pub(crate) fn extend(
        &mut self,
        store: &Store,
        roots: impl IntoIterator<Item = Sentence>,
        circuit: &Circuit,
        budget: &Budget,
        mut leaf: impl FnMut(Sentence) -> Formula,
    ) -> Result<()> {
        // The nodes that have not been lowered yet, operands first.
        let cone = store.cone(roots, |sentence| self.0.contains_key(&sentence));
        for (index, sentence) in cone.into_iter().enumerate() {
            budget.check_at(index)?;
            let formula = match store.node(sentence) {
                Node::And(all) => circuit.and(all.iter().map(|&conjunct| self.get(conjunct))),
                Node::Iff([a, b]) => circuit.iff(self.get(*a), self.get(*b)),
                Node::Count(bound, k, members) => {
                    let (least, most) = bound.range(*k, members.len());
                    let members = members.iter().map(|&member| self.get(member));
                    // `most` is `None` if the upper bound is negative, which nothing can meet.
                    let at_most =
                        most.map_or(Formula::FALSE, |most| circuit.at_most(most, members.clone()));
                    circuit.and([circuit.at_least(least, members), at_most])
                }
                _ => leaf(sentence),
            };
            self.0.insert(sentence, formula);
        }
        circuit.check()
    }

    /// The formula of a sentence that has been lowered.
    pub(crate) fn get(&self, sentence: Sentence) -> Formula {
        self.0[&sentence.positive()].is(!sentence.is_negated())
    }

    /// Like [`get`](Self::get), but `None` for a sentence that has not been lowered.
    pub(crate) fn find(&self, sentence: Sentence) -> Option<Formula> {
        self.0.get(&sentence.positive()).map(|formula| formula.is(!sentence.is_negated()))
    }

    /// A circuit variable for a leaf, named by the leaf's text. A leaf that is not an atom and
    /// whose text is too long gets an anonymous variable.
    pub(crate) fn variable(store: &Store, circuit: &Circuit, leaf: Sentence) -> Formula {
        if let &Node::Atom(term) = store.node(leaf) {
            return circuit.var(store.show(Value::Term(term)));
        }
        match store.brief(leaf, NAME_LENGTH) {
            cut if cut.ends_with('…') => circuit.fresh(),
            name => circuit.var(name),
        }
    }
}

/// The sentences for some formulas of a circuit. `meanings` has the sentence of each node that is
/// known already, and `leaf` gives that of any other node that is not a connective.
pub(crate) fn raise(
    store: &mut Store,
    circuit: &Circuit,
    formulas: &[Formula],
    mut meanings: FxHashMap<usize, Sentence>,
    mut leaf: impl FnMut(&mut Store, usize) -> Sentence,
) -> Vec<Sentence> {
    meanings.insert(Formula::TRUE.node(), Sentence::TOP);
    let of = |meanings: &FxHashMap<usize, Sentence>, formulas: &[Formula]| -> Vec<_> {
        formulas.iter().map(|it| meanings[&it.node()].is(!it.is_negated())).collect()
    };
    for node in circuit.cone_within(formulas.iter().copied(), |node| !meanings.contains_key(&node))
    {
        if !meanings.contains_key(&node) {
            let gate = circuit.nodes()[node].clone();
            let operands = of(&meanings, gate.children());
            let sentence = match gate {
                Gate::And(_) => store.and(operands),
                Gate::Xor(_) => !store.iff(operands[0], operands[1]),
                Gate::AtLeast(k, _) => store.count_with_repeats(Bound::AtLeast, k.into(), operands),
                _ => leaf(store, node),
            };
            meanings.insert(node, sentence);
        }
    }
    of(&meanings, formulas)
}
