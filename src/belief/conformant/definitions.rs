//! This module eliminates, by substitution, the atoms that the facts define.
//!
//! A constraint `y <=> φ` defines y. So does a pair of constraints `g => (y <=> φ)` and
//! `not g => (y <=> ψ)`, such as a successor state axiom and its frame axiom. In such a pair, a
//! literal of y may take the place of an equivalence, and defines y as a constant in that case.
//!
//! An atom *has a formula* once the [`Residual`] maps it to one in the circuit. The caller gives
//! formulas to the actions and the hidden atoms. A definition is used only once all other atoms in
//! it have formulas, so definitions are never cyclic. When no definition can be used, some of the
//! undefined atoms become free variables, and elimination continues.
//!
//! The constraints are the *open* gates that [`super::propagation`] leaves: those with a value that
//! their operands do not yet imply. "Atom" here covers every leaf of the graph, explicit beliefs
//! included.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Literal;
use super::kinds::Kinds;
use super::propagation::{Propagator, Residual};
use crate::backend::contradiction;
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::Formula;

/// One conjunct of the constraint that an open gate imposes, read as `guard => body`.
#[derive(Clone, Copy)]
struct Implication {
    /// If the gate is a clause (a conjunction that must be false): the gate, and the operand whose
    /// negation has `body` as a conjunct. The guard is the conjunction of the gate's other
    /// unassigned operands. `None` if `body` holds unconditionally.
    guard: Option<(usize, Literal)>,
    body: Literal,
}

/// One case of a definition: the leaf has `value` when `guard` holds. `source` is the index of the
/// implication that says so.
struct Case {
    guard: Formula,
    value: Formula,
    source: usize,
}

struct Elimination<'a> {
    propagator: &'a Propagator,
    residual: &'a mut Residual,
    implications: Vec<Implication>,
    /// For each implication, whether it has become part of a definition.
    is_used: Vec<bool>,
    /// The cases found so far for leaves that are not yet defined.
    cases: FxHashMap<usize, Vec<Case>>,
    /// The guard of each clause, once it has been computed.
    guards: FxHashMap<usize, Formula>,
}

/// Gives a formula to each unassigned leaf that has none. Returns the remaining constraints, and
/// the leaves that became free variables. When there is a choice, the leaves of least `rank` become
/// variables, and of the two sides of an equivalence, the one that `precedes` the other.
pub(super) fn eliminate(
    propagator: &Propagator,
    residual: &mut Residual,
    rank: impl Fn(usize) -> u8,
    precedes: impl Fn(usize, usize) -> bool,
    budget: &Budget,
) -> Result<(Vec<Formula>, Vec<usize>)> {
    let graph = &propagator.graph;
    let open = (0..graph.len()).filter_map(|node| propagator.constraint(node));
    let implications = open.flat_map(|literal| implications(propagator, literal)).collect_vec();
    let mut waiting = (0..implications.len()).collect_vec();
    let mut elimination = Elimination {
        propagator,
        residual,
        is_used: vec![false; implications.len()],
        implications,
        cases: FxHashMap::default(),
        guards: FxHashMap::default(),
    };
    let (mut undefined, mut variables) = (graph.leaves(Kinds::OTHER).collect_vec(), Vec::new());
    loop {
        budget.check()?;
        let before = waiting.len();
        waiting.retain(|&number| elimination.try_case(number).is_none());
        undefined.retain(|&leaf| elimination.is_undefined(leaf));
        if undefined.is_empty() {
            return Ok((elimination.constraints().ok_or_else(contradiction)?, variables));
        }
        if waiting.len() == before {
            // No definition is ready, so some leaves must become variables.
            let bodies = waiting.iter().map(|&number| elimination.implications[number].body);
            let subjects =
                bodies.map(|body| elimination.subjects(body).collect_vec()).collect_vec();
            let definable: FxHashSet<_> = subjects.iter().flatten().collect();
            // Of the two undefined sides of an equivalence, the later is left to be defined.
            let later = |sides: &Vec<usize>| match sides[..] {
                [a, b] => Some(if precedes(a, b) { b } else { a }),
                _ => None,
            };
            let later: FxHashSet<_> = subjects.iter().filter_map(later).collect();
            // The first leaves to become variables are those that no waiting implication could
            // define, since their key `None` is the least.
            let order = |leaf: &usize| {
                definable.contains(leaf).then(|| (rank(*leaf), later.contains(leaf)))
            };
            for leaf in undefined.iter().copied().min_set_by_key(order) {
                elimination.residual.images[leaf] = Some(elimination.residual.circuit.fresh());
                variables.push(leaf);
            }
        }
    }
}

/// Splits an open gate into implications. In a clause, the body comes from an operand that has a
/// definable leaf, and preferably from one that yields an equivalence.
fn implications(propagator: &Propagator, constraint: Literal) -> Vec<Implication> {
    let graph = &propagator.graph;
    let is_and = |literal: Literal| graph.gates[literal.node()].is_some_and(|gate| gate.is_and());
    let is_xor = |literal: Literal| graph.gates[literal.node()].is_some_and(|gate| gate.is_xor());
    let conjuncts = |literal: Literal| match literal.is_positive() && is_and(literal) {
        true => propagator.unassigned_operands(literal.node()).collect_vec(),
        false => vec![literal],
    };
    // An open conjunction must be false, since a true one would have forced its operands. So it is
    // the clause of its negated operands. Ties go to the newest operand.
    let body = (propagator.unassigned_operands(constraint.node()))
        .filter(|operand| is_and(constraint) && graph.kinds[operand.node()].has(Kinds::OTHER))
        .max_by_key(|&operand| (conjuncts(!operand).into_iter().any(is_xor), operand.node()));
    let Some(operand) = body else { return vec![Implication { guard: None, body: constraint }] };
    let guard = Some((constraint.node(), operand));
    conjuncts(!operand).into_iter().map(|body| Implication { guard, body }).collect()
}

impl Elimination<'_> {
    fn is_undefined(&self, node: usize) -> bool {
        self.propagator.graph.gates[node].is_none()
            && !self.propagator.graph.is_leaf(node, Kinds::BOX)
            && self.residual.images[node].is_none()
            && !self.propagator.is_assigned(node)
    }

    /// The undefined leaves that `body` could define: itself, or the sides of an equivalence.
    fn subjects(&self, body: Literal) -> impl Iterator<Item = usize> {
        let graph = &self.propagator.graph;
        let is_xor = graph.gates[body.node()].is_some_and(|gate| gate.is_xor());
        let sides = if is_xor { graph.operands(body.node()) } else { &[] };
        sides.iter().copied().chain([body]).map(Literal::node).filter(|&it| self.is_undefined(it))
    }

    /// The formula of an implication's guard. `None` if it depends on a leaf that has none yet.
    fn guard(&mut self, implication: Implication) -> Option<Formula> {
        let Some((clause, body)) = implication.guard else { return Some(Formula::TRUE) };
        if let Some(&known) = self.guards.get(&clause) {
            return Some(known);
        }
        let others = self.propagator.unassigned_operands(clause).filter(|&other| other != body);
        let others = others.map(|other| self.residual.formula(self.propagator, other));
        let others: Vec<_> = others.collect::<Option<_>>()?;
        Some(*self.guards.entry(clause).or_insert(self.residual.circuit.and(others)))
    }

    /// Tries to use the implication with index `source` as a case of a definition. Returns `None`
    /// if it must be tried again when more leaves have formulas.
    fn try_case(&mut self, source: usize) -> Option<()> {
        let implication @ Implication { body, .. } = self.implications[source];
        let leaf = match self.subjects(body).at_most_one() {
            Ok(Some(leaf)) => leaf,
            // The implication has nothing left to define, and stays a constraint.
            Ok(None) => return Some(()),
            // Both sides of an equivalence are undefined.
            Err(_) => return None,
        };
        let value = if leaf == body.node() {
            body.is_positive().into()
        } else {
            let sides = self.propagator.graph.operands(body.node());
            let own = usize::from(sides[0].node() != leaf);
            let other = self.residual.formula(self.propagator, sides[1 - own])?;
            // The operands differ if `body` is positive, and agree if not. The leaf is its own
            // operand, or the negation of that.
            other.is(!body.is_positive()).is(sides[own].is_positive())
        };
        let guard = self.guard(implication)?;
        let definition = if guard == Formula::TRUE {
            value
        } else {
            let cases = self.cases.entry(leaf).or_default();
            let Some(opposite) = cases.iter().find(|case| case.guard == !guard) else {
                cases.push(Case { guard, value, source });
                return Some(());
            };
            self.is_used[opposite.source] = true;
            self.residual.circuit.ite(guard, value, opposite.value)
        };
        self.is_used[source] = true;
        self.residual.images[leaf] = Some(definition);
        Some(())
    }

    /// The implications that define nothing, once every leaf has a formula.
    fn constraints(&mut self) -> Option<Vec<Formula>> {
        let mut constraints = Vec::new();
        for (implication, is_used) in
            self.implications.clone().into_iter().zip(self.is_used.clone())
        {
            if !is_used {
                let guard = self.guard(implication)?;
                let body = self.residual.expand(self.propagator, implication.body)?;
                constraints.push(self.residual.circuit.implies(guard, body));
            }
        }
        Some(constraints)
    }
}
