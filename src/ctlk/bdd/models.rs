//! Evaluates a BDD under an assignment, and picks, counts or enumerates its models. An assignment
//! is a bit vector in 64-bit words, with a bit for each variable.

use std::cmp::Reverse;

use dashu_int::UBig;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Bdd;
use super::apply::with_stack;
use super::nodes::{Edge, Nodes};
use crate::error::Result;
use crate::util::bits::{self, bit, set_bit};

impl Bdd {
    /// The spare bit gives an assignment at least one word, even if there are no variables.
    fn all_false(&self) -> Vec<u64> {
        bits::words(self.manager.variable_count() as usize + 1, [])
    }

    pub(in crate::ctlk) fn holds(&self, assignment: &[u64]) -> bool {
        let (nodes, mut f) = (self.manager.nodes(), self.edge);
        while !f.is_constant() {
            let variable = nodes.variable(f);
            f = nodes.cofactors(f, variable)[usize::from(bit(assignment, variable))];
        }
        f == Edge::TRUE
    }

    /// One model of a satisfiable function. From the root down, each variable is false if it can
    /// be.
    pub(in crate::ctlk) fn pick(&self) -> Vec<u64> {
        assert!(!self.is_false(), "there is no model to pick");
        let (nodes, mut f, mut model) = (self.manager.nodes(), self.edge, self.all_false());
        while f != Edge::TRUE {
            let variable = nodes.variable(f);
            let [low, high] = nodes.cofactors(f, variable);
            set_bit(&mut model, variable, low == Edge::FALSE);
            f = if low == Edge::FALSE { high } else { low };
        }
        model
    }

    /// The number of models over a set of variables of size `variables`, which must include the
    /// function's support.
    pub(in crate::ctlk) fn count_models(&self, variables: u32) -> UBig {
        let (nodes, total) = (self.manager.nodes(), self.manager.variable_count());
        // Each node is counted over all the manager's variables, children first, starting from node
        // 0, the leaf true. A node's count is the mean of its children's, since neither depends on
        // its variable. The surplus variables are divided out at the end.
        let everything = UBig::ONE << total as usize;
        let mut counts = FxHashMap::from_iter([(0, everything.clone())]);
        let count_of = |counts: &FxHashMap<usize, UBig>, f: Edge| match &counts[&f.node()] {
            count if f.is_complemented() => &everything - count,
            count => count.clone(),
        };
        let level = |node: usize| nodes.levels[nodes.all[node].variable as usize];
        for node in
            nodes.reachable(self.edge).into_iter().sorted_by_key(|&node| Reverse(level(node)))
        {
            let [low, high] = nodes.all[node].children.map(|child| count_of(&counts, child));
            counts.insert(node, (low + high) >> 1);
        }
        count_of(&counts, self.edge) >> (total - variables) as usize
    }

    /// Calls `visit` on each model over all the manager's variables.
    pub(in crate::ctlk) fn for_each_model(
        &self,
        mut visit: impl FnMut(&[u64]) -> Result<()>,
    ) -> Result<()> {
        let nodes = self.manager.nodes();
        let order = (0..self.manager.variable_count())
            .sorted_by_key(|&variable| nodes.levels[variable as usize])
            .collect_vec();
        let mut model = self.all_false();
        with_stack(order.len(), || descend(&nodes, self.edge, &order, &mut model, &mut visit))
    }
}

/// Visits each way to extend `model` over the variables of `order` so that `f` holds. It recurses
/// only where both values are possible, for false, and continues with true in the loop.
fn descend(
    nodes: &Nodes,
    mut f: Edge,
    order: &[u32],
    model: &mut [u64],
    visit: &mut impl FnMut(&[u64]) -> Result<()>,
) -> Result<()> {
    for (level, &variable) in order.iter().enumerate() {
        let [low, high] = nodes.cofactors(f, variable);
        if low != Edge::FALSE && high != Edge::FALSE {
            set_bit(model, variable, false);
            descend(nodes, low, &order[level + 1..], model, visit)?;
        }
        set_bit(model, variable, high != Edge::FALSE);
        f = if high == Edge::FALSE { low } else { high };
    }
    if f == Edge::TRUE { visit(model) } else { Ok(()) }
}
