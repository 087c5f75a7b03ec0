//! Chooses the order in which the search assigns variables.
//!
//! With a cache of components, a search in a fixed order is a dynamic programme. Its states are the
//! different formulas that can remain after a prefix of the order, so the order should keep the
//! variables of each clause close together. People and encoders mostly number variables that way
//! already, row by row or step by step. So the given order is kept, unless a breadth-first order of
//! the formula's graph is clearly better.

use itertools::Itertools;

use crate::logic::{Cnf, Var};
use crate::util::lists::Lists;

/// All variables, with the shown ones first. `is_shown` is indexed by variable.
pub(super) fn order(cnf: &Cnf, is_shown: &[bool]) -> Vec<Var> {
    let shown_first = |mut order: Vec<usize>| {
        order.sort_by_key(|&var| !is_shown[var]);
        order
    };
    let (given, searched) =
        (shown_first((0..cnf.variables).collect()), shown_first(breadth_first(cnf)));
    let is_better = 2 * total_span(cnf, &searched, is_shown) < total_span(cnf, &given, is_shown);
    if is_better { searched } else { given }.into_iter().map(Var::from_index).collect()
}

/// The sum, over the clauses, of the distance between the first and the last of its shown variables.
fn total_span(cnf: &Cnf, order: &[usize], is_shown: &[bool]) -> usize {
    let mut position = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &var)| position[var] = index);
    let spans = cnf.clauses().filter_map(|clause| {
        let shown = clause.iter().map(|lit| lit.var().index()).filter(|&var| is_shown[var]);
        shown.map(|var| position[var]).minmax().into_option()
    });
    spans.map(|(first, last)| last - first).sum()
}

/// The variables in the order of a breadth-first search, component by component. Each search starts
/// at a variable that an earlier one reached last, which lies at the edge of the graph.
fn breadth_first(cnf: &Cnf) -> Vec<usize> {
    let pairs = || {
        let clauses = (0_u32..).zip(cnf.clauses());
        clauses.flat_map(|(index, it)| it.iter().map(move |lit| (lit.var().index() as u32, index)))
    };
    let occurrences = Lists::gathered(cnf.variables, pairs);
    let search = |starts: &mut dyn Iterator<Item = usize>| {
        let (mut is_reached, mut is_used) = (vec![false; cnf.variables], vec![false; cnf.len()]);
        let mut order = Vec::with_capacity(cnf.variables);
        for start in starts {
            let mut next = order.len();
            if !std::mem::replace(&mut is_reached[start], true) {
                order.push(start);
            }
            while let Some(&var) = order.get(next) {
                for &clause in occurrences.of(var as u32) {
                    if !std::mem::replace(&mut is_used[clause as usize], true) {
                        let vars = cnf.clause(clause as usize).iter().map(|lit| lit.var().index());
                        order.extend(
                            vars.filter(|&it| !std::mem::replace(&mut is_reached[it], true)),
                        );
                    }
                }
                next += 1;
            }
        }
        order
    };
    search(&mut search(&mut (0..cnf.variables)).into_iter().rev())
}
