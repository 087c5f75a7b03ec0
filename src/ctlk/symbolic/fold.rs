//! Builds the BDDs of circuit nodes, children before parents. The BDD of an inner node is dropped
//! after its last use, so that sifting does not optimise the order for functions that are no longer
//! needed.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::order::Layout;
use crate::ctlk::bdd::{Bdd, Manager};
use crate::error::Result;
use crate::logic::{Circuit, Formula, Gate};

/// What is kept for a node of the circuit.
#[derive(Default)]
struct Entry {
    uses_left: usize,
    /// `None` before the BDD is built, and after its last use.
    bdd: Option<Bdd>,
}

/// The BDD of each of `roots`. `layout` gives the BDD variable of each input of the circuit.
pub(super) fn fold(
    circuit: &Circuit,
    roots: &[Formula],
    layout: &Layout,
    manager: &Manager,
) -> Result<Vec<Bdd>> {
    circuit.check()?;
    let (cone, nodes) = (circuit.cone(roots.iter().copied()), circuit.nodes());
    let mut table = FxHashMap::<usize, Entry>::default();
    for used in cone.iter().flat_map(|&node| nodes[node].children()).chain(roots) {
        table.entry(used.node()).or_default().uses_left += 1;
    }
    for node in cone {
        let children =
            nodes[node].children().iter().map(|&child| take(&mut table, child)).collect_vec();
        let bdd = match &nodes[node] {
            Gate::True => manager.constant(true),
            Gate::Named(_) | Gate::Fresh(_) => {
                manager.cube([layout.numbers[&Formula::of_node(node)]])
            }
            Gate::And(_) => manager.conjunction(children)?,
            Gate::Xor(_) => children[0].xor(&children[1])?,
            Gate::AtLeast(..) | Gate::Arguments(_) | Gate::Call(..) => {
                unreachable!("ISPL has no cardinality constraints and no oracles")
            }
        };
        table.entry(node).or_default().bdd = Some(bdd);
    }
    Ok(roots.iter().map(|&root| take(&mut table, root)).collect())
}

/// Returns the BDD of `formula`, and counts one use of it.
fn take(table: &mut FxHashMap<usize, Entry>, formula: Formula) -> Bdd {
    let Entry { uses_left, bdd } = table.entry(formula.node()).or_default();
    *uses_left -= 1;
    let bdd = if *uses_left == 0 { bdd.take() } else { bdd.clone() }.expect("children come first");
    if formula.is_negated() { bdd.not() } else { bdd }
}
