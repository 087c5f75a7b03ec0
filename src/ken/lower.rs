//! From shapes to a circuit, which is free to simplify them.

use rustc_hash::FxHashMap;

use super::{Node, Shape, Store};
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::{Circuit, Formula};

/// The longest name for a variable that stands for a formula.
const NAME_LENGTH: usize = 1000;

/// The formula that each node has been given so far.
#[derive(Default)]
pub(crate) struct Lowering(FxHashMap<Shape, Formula>);

impl Lowering {
    /// Lowers `roots`, asking `leaf` once for each node that is not a connective.
    pub(crate) fn extend(
        &mut self,
        store: &Store,
        roots: impl IntoIterator<Item = Shape>,
        circuit: &Circuit,
        budget: &Budget,
        mut leaf: impl FnMut(Shape) -> Formula,
    ) -> Result<()> {
        for (index, shape) in
            store.cone(roots, |shape| self.0.contains_key(&shape)).into_iter().enumerate()
        {
            budget.check_at(index)?;
            let formula = match store.node(shape) {
                Node::And(all) => circuit.and(all.iter().map(|&conjunct| self.get(conjunct))),
                Node::Iff([a, b]) => circuit.iff(self.get(*a), self.get(*b)),
                Node::Count(bound, k, members) => {
                    let (least, most) = bound.range(*k, members.len());
                    let members = members.iter().map(|&member| self.get(member));
                    let at_most =
                        most.map_or(Formula::FALSE, |most| circuit.at_most(most, members.clone()));
                    circuit.and([circuit.at_least(least, members), at_most])
                }
                _ => leaf(shape),
            };
            self.0.insert(shape, formula);
        }
        circuit.check()
    }

    /// The formula of a shape that has been lowered.
    pub(crate) fn get(&self, shape: Shape) -> Formula {
        self.0[&shape.positive()].is(!shape.is_negated())
    }

    /// Likewise, for a shape that may not have been.
    pub(crate) fn find(&self, shape: Shape) -> Option<Formula> {
        self.0.get(&shape.positive()).map(|formula| formula.is(!shape.is_negated()))
    }

    /// The variable that bears a leaf's text as its name.
    pub(crate) fn variable(store: &Store, circuit: &Circuit, leaf: Shape) -> Formula {
        if let &Node::Atom(term) = store.node(leaf) {
            return circuit.var(store.show(super::Value::Term(term)));
        }
        match store.brief(leaf, NAME_LENGTH) {
            cut if cut.ends_with('…') => circuit.fresh(),
            name => circuit.var(name),
        }
    }
}
