//! A hash-consed Boolean circuit. Structurally equal gates share one node, so a rule that is stated
//! twice is encoded once.
//!
//! A formula is a node index with a negation bit, as in an and-inverter graph. Negation therefore
//! creates no node, and `or` is a negated `and` of negated operands. The constructors fold
//! constants and sort operands before they look a gate up.
//!
//! A node's index is always greater than those of its children. Every traversal is thus a loop over
//! indices, and a deep formula cannot overflow the stack.

pub(super) mod oracle;

use std::cell::{Ref, RefCell};
use std::fmt::Display;
use std::ops::Not;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Counter;
use crate::error::{Error, Limit, Result};
use crate::util::debug_by_name;
use crate::util::text::counted;
use oracle::OracleRef;

const MAX_NODES: usize = 10_000_000;

/// A cardinality constraint is counted in binary, by adders, if a totalizer would need more than
/// `MAX_UNARY` clauses in all, and more than `BINARY` for each operand. Adders need about 20 for each,
/// but propagate less.
const MAX_UNARY: u64 = 1_000_000;
const BINARY: u64 = 100;

/// A formula of a [`Circuit`]. It is valid only in the circuit that created it: another circuit may
/// take it for a different formula, or panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(
    /// Twice the node's index, plus 1 if the node is negated. Node 0 is the constant true.
    u32,
);

impl Formula {
    /// The formula that always holds, in every circuit.
    pub const TRUE: Formula = Formula(0);
    /// The formula that never holds, in every circuit.
    pub const FALSE: Formula = Formula(1);

    pub(crate) fn of_node(index: usize) -> Formula {
        Formula(2 * index as u32)
    }

    pub(crate) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The truth value of `TRUE` or `FALSE`, and `None` for any other formula.
    pub(crate) fn constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self == Formula::TRUE)
    }

    /// The formula that says that this one has `value`.
    pub(crate) fn is(self, value: bool) -> Formula {
        if value { self } else { !self }
    }

    /// The formula's value, given the value of every node.
    pub(crate) fn value_in(self, nodes: &[bool]) -> bool {
        nodes[self.node()] != self.is_negated()
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Formula {
        Formula::TRUE.is(value)
    }
}

/// A node of a circuit. The children of a connective are sorted, and none of them is a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    True,
    Named(Box<str>),
    /// An unnamed variable. It holds its own node index, so that hash-consing keeps it distinct.
    Fresh(usize),
    And(Box<[Formula]>),
    /// Neither child is negated.
    Xor([Formula; 2]),
    /// A cardinality constraint. The bound is at least 2 and less than the number of children. A
    /// child may be repeated.
    AtLeast(u32, Box<[Formula]>),
    /// The arguments for an oracle, which its calls share. This node has no value of its own.
    Arguments(Box<(OracleRef, Box<[Formula]>)>),
    /// A call of an oracle: its key, and its node of `Arguments`.
    Call(Formula, [Formula; 1]),
}

impl Gate {
    pub(crate) fn children(&self) -> &[Formula] {
        match self {
            Gate::True | Gate::Named(_) | Gate::Fresh(_) => &[],
            Gate::And(children) | Gate::AtLeast(_, children) => children,
            Gate::Xor(children) => children,
            Gate::Arguments(arguments) => &arguments.1,
            Gate::Call(_, arguments) => arguments,
        }
    }
}

pub(crate) type Nodes = IndexSet<Gate, FxBuildHasher>;

struct Store {
    nodes: Nodes,
    capacity: usize,
    /// Whether a node was refused because the circuit was full.
    overflowed: bool,
    /// For each node, whether there is a call of an oracle in its cone. It is empty until the first
    /// call is added.
    has_call: Vec<bool>,
    /// The error of an oracle that could not answer.
    failure: Option<Error>,
}

/// A store of formulas that only grows. Clones share the same store.
///
/// A circuit holds up to ten million nodes. Beyond that it stops growing and its constructors
/// return meaningless formulas. Every later solve, query or evaluation then fails with a size limit
/// error.
#[derive(Clone)]
pub struct Circuit(Rc<RefCell<Store>>);

debug_by_name!(Circuit);

impl Default for Circuit {
    fn default() -> Self {
        Circuit::with_capacity(MAX_NODES)
    }
}

impl Circuit {
    /// An empty circuit.
    pub fn new() -> Circuit {
        Circuit::default()
    }

    pub(crate) fn with_capacity(capacity: usize) -> Circuit {
        let nodes = Nodes::from_iter([Gate::True]);
        Circuit(Rc::new(RefCell::new(Store {
            nodes,
            capacity,
            overflowed: false,
            has_call: Vec::new(),
            failure: None,
        })))
    }

    /// Finds or adds a node. If the circuit is full, it records the overflow and returns `FALSE`.
    fn intern(&self, node: Gate) -> Formula {
        let store = &mut *self.0.borrow_mut();
        if store.nodes.len() < store.capacity {
            return Formula::of_node(store.nodes.insert_full(node).0);
        }
        let known = store.nodes.get_index_of(&node);
        store.overflowed |= known.is_none();
        known.map_or(Formula::FALSE, Formula::of_node)
    }

    /// The variable of this name. The same name gives the same variable.
    pub fn var(&self, name: impl Display) -> Formula {
        self.intern(Gate::Named(name.to_string().into()))
    }

    /// A new variable with no name.
    pub fn fresh(&self) -> Formula {
        let index = self.nodes().len();
        self.intern(Gate::Fresh(index))
    }

    /// All of `formulas` hold.
    pub fn and(&self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        let mut children: Vec<_> = formulas.into_iter().filter(|&f| f != Formula::TRUE).collect();
        children.sort_unstable();
        children.dedup();
        // Sorting puts `FALSE` first, and a formula next to its negation.
        match children[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if children.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.intern(Gate::And(children.into())),
        }
    }

    /// At least one of `formulas` holds.
    pub fn or(&self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(formulas.into_iter().map(Not::not))
    }

    /// If `premise` holds, so does `conclusion`.
    pub fn implies(&self, premise: Formula, conclusion: Formula) -> Formula {
        self.or([!premise, conclusion])
    }

    /// One of `a` and `b` holds, and not both.
    pub fn xor(&self, a: Formula, b: Formula) -> Formula {
        // Negating an operand negates the result, so the gate is built on the unnegated operands.
        let same_sign = a.is_negated() == b.is_negated();
        let (a, b) = (Formula::of_node(a.node()), Formula::of_node(b.node()));
        let differ = match [a.min(b), a.max(b)] {
            _ if a == b => Formula::FALSE,
            [Formula::TRUE, other] => !other,
            children => self.intern(Gate::Xor(children)),
        };
        differ.is(same_sign)
    }

    /// `a` and `b` have the same value.
    pub fn iff(&self, a: Formula, b: Formula) -> Formula {
        !self.xor(a, b)
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn ite(&self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        self.and([self.implies(condition, then), self.implies(!condition, otherwise)])
    }

    /// At least `k` of `formulas` hold. A formula that is listed twice counts twice.
    pub fn at_least(&self, k: usize, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        let mut children: Vec<_> = formulas.into_iter().filter(|&f| f != Formula::FALSE).collect();
        children.sort_unstable();
        // `TRUE` sorts first. Each occurrence is removed, and lowers the bound by one.
        let true_count = children.partition_point(|&f| f == Formula::TRUE);
        children.drain(..true_count);
        match k.saturating_sub(true_count) {
            0 => Formula::TRUE,
            1 => self.or(children),
            k if k > children.len() => Formula::FALSE,
            k if k == children.len() => self.and(children),
            k if Counter::clauses_needed(k, children.len())
                > MAX_UNARY.max(BINARY * children.len() as u64) =>
            {
                let terms: Vec<_> = children.into_iter().map(|child| (child, 1)).collect();
                self.number_at_least(&self.weighted_sum(&terms), k as u64)
            }
            k => self.intern(Gate::AtLeast(k as u32, children.into())),
        }
    }

    /// At most `k` of `formulas` hold.
    pub fn at_most(&self, k: usize, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        !self.at_least(k.saturating_add(1), formulas)
    }

    /// Exactly `k` of `formulas` hold.
    pub fn exactly(&self, k: usize, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        let formulas: Vec<_> = formulas.into_iter().collect();
        self.and([self.at_least(k, formulas.iter().copied()), self.at_most(k, formulas)])
    }

    /// The node that holds `arguments` for calls of `oracle`.
    pub(crate) fn arguments(&self, oracle: OracleRef, arguments: Box<[Formula]>) -> Formula {
        self.intern(Gate::Arguments(Box::new((oracle, arguments))))
    }

    /// The value of the oracle's function `key`, on a node from [`arguments`](Self::arguments).
    pub(crate) fn call(&self, key: Formula, arguments: Formula) -> Formula {
        if !self.has_calls() {
            // Node 0 is a constant. The other entries are added on demand.
            self.0.borrow_mut().has_call.push(false);
        }
        self.intern(Gate::Call(key, [arguments]))
    }

    pub(crate) fn has_calls(&self) -> bool {
        !self.0.borrow().has_call.is_empty()
    }

    /// Whether the value of `formula` may depend on a call of an oracle.
    #[inline]
    pub(crate) fn has_call(&self, formula: Formula) -> bool {
        let Store { nodes, has_call, .. } = &mut *self.0.borrow_mut();
        if has_call.is_empty() {
            return false;
        }
        for gate in &nodes.as_slice()[has_call.len()..] {
            let is_below = gate.children().iter().any(|child| has_call[child.node()]);
            has_call.push(is_below || matches!(gate, Gate::Call(..)));
        }
        has_call[formula.node()]
    }

    /// Records that an oracle failed, so that [`check`](Self::check) fails from now on.
    pub(crate) fn fail(&self, error: Error) {
        self.0.borrow_mut().failure.get_or_insert(error);
    }

    /// `formula` with each variable replaced by what `by` gives for it.
    pub fn substitute(&self, formula: Formula, by: impl FnMut(Formula) -> Formula) -> Formula {
        self.copy(&[formula], self, |_| true, by)[0]
    }

    /// Rebuilds `formulas` in the circuit `target`. Each variable, and each node for which
    /// `descend` is false, is replaced by the formula that `by` returns for it.
    pub(crate) fn copy(
        &self,
        formulas: &[Formula],
        target: &Circuit,
        descend: impl Fn(usize) -> bool,
        mut by: impl FnMut(Formula) -> Formula,
    ) -> Vec<Formula> {
        // For each node visited so far, its formula in `target`.
        let mut images = FxHashMap::<usize, Formula>::default();
        for index in self.cone_within(formulas.iter().copied(), &descend) {
            let node = descend(index).then(|| self.nodes()[index].clone());
            let image_of = |child: &Formula| images[&child.node()].is(!child.is_negated());
            let image = match node {
                Some(Gate::True) => Formula::TRUE,
                Some(Gate::Named(_) | Gate::Fresh(_)) | None => by(Formula::of_node(index)),
                Some(Gate::And(children)) => target.and(children.iter().map(image_of)),
                Some(Gate::Xor([a, b])) => target.xor(image_of(&a), image_of(&b)),
                Some(Gate::AtLeast(k, some)) => {
                    target.at_least(k as usize, some.iter().map(image_of))
                }
                Some(Gate::Arguments(it)) => {
                    target.arguments(it.0, it.1.iter().map(image_of).collect())
                }
                Some(Gate::Call(key, [arguments])) => target.call(key, image_of(&arguments)),
            };
            images.insert(index, image);
        }
        formulas.iter().map(|formula| images[&formula.node()].is(!formula.is_negated())).collect()
    }

    /// Whether `formula` holds when each variable has the value that `value` gives it.
    pub fn evaluate(
        &self,
        formula: Formula,
        mut value: impl FnMut(Formula) -> bool,
    ) -> Result<bool> {
        self.check()?;
        Ok(self.substitute(formula, |var| value(var).into()) == Formula::TRUE)
    }

    /// Whether `formula` is a variable, or the negation of one.
    pub(crate) fn is_literal(&self, formula: Formula) -> bool {
        matches!(self.nodes()[formula.node()], Gate::Named(_) | Gate::Fresh(_))
    }

    /// The variables that occur in `formulas`, in order of creation.
    pub(crate) fn variables(&self, formulas: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
        let nodes = self.cone(formulas).into_iter().map(Formula::of_node);
        nodes.filter(|&node| self.is_literal(node)).collect()
    }

    /// The operands of a conjunction, or else the formula itself.
    pub(crate) fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        match &self.nodes()[formula.node()] {
            Gate::And(all) if !formula.is_negated() => all.to_vec(),
            _ => vec![formula],
        }
    }

    /// The cone of `formulas`: the indices of all nodes reachable from them, in increasing order,
    /// so that children come first.
    pub(crate) fn cone(&self, formulas: impl IntoIterator<Item = Formula>) -> Vec<usize> {
        self.cone_within(formulas, |_| true)
    }

    /// Like [`cone`](Self::cone), but it does not go below a node for which `descend` is false.
    pub(crate) fn cone_within(
        &self,
        formulas: impl IntoIterator<Item = Formula>,
        descend: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let nodes = self.nodes();
        let mut cone =
            IndexSet::<usize, FxBuildHasher>::from_iter(formulas.into_iter().map(Formula::node));
        // The set keeps its insertion order, so it is also the queue of a breadth-first search.
        let mut next = 0;
        while let Some(&index) = cone.get_index(next) {
            if descend(index) {
                cone.extend(nodes[index].children().iter().map(|child| child.node()));
            }
            next += 1;
        }
        itertools::sorted_unstable(cone).collect()
    }

    /// Evaluates the nodes that `values` does not cover yet, and appends their values. `variable`
    /// gives the value of a variable, or the guessed value of a call, from its node index.
    pub(crate) fn extend_values(
        &self,
        values: &mut Vec<bool>,
        mut variable: impl FnMut(usize) -> bool,
    ) {
        let nodes = self.nodes();
        values.reserve(nodes.len() - values.len());
        for node in &nodes.as_slice()[values.len()..] {
            let holds = |child: &Formula| child.value_in(values);
            let value = match node {
                Gate::True => true,
                Gate::Named(_) | Gate::Fresh(_) | Gate::Call(..) => variable(values.len()),
                Gate::Arguments(_) => false,
                Gate::And(children) => children.iter().all(holds),
                Gate::Xor([a, b]) => holds(a) != holds(b),
                Gate::AtLeast(k, children) => {
                    children.iter().filter(|child| holds(child)).count() >= *k as usize
                }
            };
            values.push(value);
        }
    }

    /// Fails if the circuit has outgrown its limit, or one of its formulas could not be evaluated.
    pub fn check(&self) -> Result<()> {
        let store = self.0.borrow();
        if store.overflowed {
            let nodes = counted(store.capacity, "node");
            return Err(Limit::Size(format!("the circuit needs more than {nodes}")).into());
        }
        match &store.failure {
            None => Ok(()),
            Some(Error::Limit(limit)) => Err(limit.clone().into()),
            Some(Error::Input(diagnostic)) => Err(Error::Input(diagnostic.clone())),
            Some(other) => Err(Error::Solver(other.to_string())),
        }
    }

    pub(crate) fn nodes(&self) -> Ref<'_, Nodes> {
        Ref::map(self.0.borrow(), |store| &store.nodes)
    }
}
