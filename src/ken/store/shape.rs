//! Formulas, in the one normal form in which they are compared.
//!
//! Explicit belief tells `p` from `p and (q or not q)`, so shapes must not simplify as a circuit
//! does. Two formulas are the same exactly when these rules make them so:
//!
//! 1. `or`, `=>`, `xor` and `<m>` are written with `not`, `and`, `<=>` and `[m]`.
//!    `not not a` is `a`.
//! 2. A conjunction is a set, with nested ones merged in. `Top` is the empty one; `Bot` absorbs.
//! 3. `<=>` is unordered, and with a constant side it is the other side or its negation.

use std::ops::Not;

use rustc_hash::FxHashSet;

use super::{Store, Term, Value};

/// A formula: a node, and whether it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Shape(usize);

impl Shape {
    pub(crate) const TOP: Shape = Shape(0);
    pub(crate) const BOT: Shape = Shape(1);

    /// The number of its node in the store.
    pub(crate) fn index(self) -> usize {
        self.0 / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn positive(self) -> Shape {
        Shape(self.0 & !1)
    }

    /// This formula if `value`, else its negation.
    pub(crate) fn is(self, value: bool) -> Shape {
        if value { self } else { !self }
    }

    /// The value of `Top` or `Bot`.
    pub(crate) fn constant(self) -> Option<bool> {
        (self.positive() == Shape::TOP).then_some(self == Shape::TOP)
    }
}

impl Not for Shape {
    type Output = Shape;

    fn not(self) -> Shape {
        Shape(self.0 ^ 1)
    }
}

impl From<bool> for Shape {
    fn from(value: bool) -> Shape {
        Shape::TOP.is(value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bound {
    Exact,
    AtMost,
    AtLeast,
}

impl Bound {
    /// The least and the most true members, of `n`, that the bound `k` allows.
    pub(crate) fn range(self, k: i64, n: usize) -> (usize, Option<usize>) {
        let least = k.clamp(0, n as i64 + 1) as usize;
        let most = (k >= 0).then_some(least.min(n));
        match self {
            Bound::Exact => (least, most),
            Bound::AtMost => (0, most),
            Bound::AtLeast => (least, Some(n)),
        }
    }

    pub(crate) fn allows(self, k: i64, count: usize) -> bool {
        match self {
            Bound::Exact => count as i64 == k,
            Bound::AtMost => count as i64 <= k,
            Bound::AtLeast => count as i64 >= k,
        }
    }
}

/// A node's children are older than it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    And(Box<[Shape]>),
    Iff([Shape; 2]),
    Count(Bound, i64, Box<[Shape]>),
    Atom(Term),
    /// `now>=t`
    Now(i64),
    /// `{h,t} α`
    Thinks(Term, i64, Shape),
    /// `{m} α`
    Stored(Shape),
    /// `[m] α`
    Box(Shape),
    /// `[+t, α] φ`
    Update(i64, Shape, Shape),
}

impl Node {
    /// The value of a Boolean connective, given those of its operands.
    pub(crate) fn evaluate(&self, mut holds: impl FnMut(Shape) -> bool) -> Option<bool> {
        Some(match self {
            Node::And(all) => all.iter().all(|&conjunct| holds(conjunct)),
            Node::Iff([a, b]) => holds(*a) == holds(*b),
            Node::Count(bound, k, members) => {
                bound.allows(*k, members.iter().filter(|&&member| holds(member)).count())
            }
            _ => return None,
        })
    }

    /// The operands, if this is a Boolean connective.
    pub(crate) fn connected(&self) -> Option<&[Shape]> {
        match self {
            Node::And(children) | Node::Count(_, _, children) => Some(children),
            Node::Iff(children) => Some(children),
            _ => None,
        }
    }
}

/// A formula with its outermost negation pushed inwards.
pub(crate) enum Form {
    And(Vec<Shape>),
    Or(Vec<Shape>),
    Box(Shape),
    Diamond(Shape),
    /// Any other node, and whether it is affirmed.
    Other(Node, bool),
}

/// What occurs anywhere in a formula.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// `[m]` or an update.
    modal: bool,
    /// Any operator of the logic of belief.
    epistemic: bool,
}

impl Store {
    pub(crate) fn node(&self, shape: Shape) -> &Node {
        &self.nodes[shape.index()]
    }

    /// The formula of each node from number `start` on.
    pub(crate) fn shapes_from(&self, start: usize) -> impl ExactSizeIterator<Item = Shape> + use<> {
        (start..self.nodes.len()).map(|index| Shape(2 * index))
    }

    /// The term of a formula that is an atom.
    pub(crate) fn atom_of(&self, shape: Shape) -> Option<Term> {
        match *self.node(shape) {
            Node::Atom(term) if !shape.is_negated() => Some(term),
            _ => None,
        }
    }

    /// The operands of a conjunction, or else the formula itself.
    pub(crate) fn conjuncts(&self, shape: Shape) -> impl Iterator<Item = Shape> + Clone {
        match self.node(shape) {
            Node::And(all) if !shape.is_negated() => all.iter().copied().chain(None),
            _ => [].iter().copied().chain(Some(shape)),
        }
    }

    pub(crate) fn form(&self, shape: Shape) -> Form {
        self.form_within(shape, usize::MAX)
    }

    /// The form, with at `most` so many operands.
    pub(crate) fn form_within(&self, shape: Shape, most: usize) -> Form {
        match (self.node(shape), shape.is_negated()) {
            (Node::And(all), false) => Form::And(all.iter().copied().take(most).collect()),
            (Node::And(all), true) => {
                Form::Or(all.iter().take(most).map(|&conjunct| !conjunct).collect())
            }
            (&Node::Box(body), false) => Form::Box(body),
            (&Node::Box(body), true) => Form::Diamond(!body),
            (node, negated) => Form::Other(node.clone(), !negated),
        }
    }

    /// Whether the formula has no `[m]`, `<m>` or update.
    pub(crate) fn is_level_0(&self, shape: Shape) -> bool {
        !self.traits[shape.index()].modal
    }

    /// Whether the formula has only atoms and connectives.
    pub(crate) fn is_plain(&self, shape: Shape) -> bool {
        !self.traits[shape.index()].epistemic
    }

    /// The formula of a node that needs no normalising: any but a connective.
    #[inline]
    pub(crate) fn shape(&mut self, node: Node) -> Shape {
        let Node::Atom(term) = node else { return self.intern(node) };
        let atom = self.term_data[term.0].1.unwrap_or_else(|| self.intern(node));
        *self.term_data[term.0].1.insert(atom)
    }

    fn intern(&mut self, node: Node) -> Shape {
        let traits = match (&node, node.connected()) {
            (_, Some(children)) => Traits {
                modal: !children.iter().all(|&child| self.is_level_0(child)),
                epistemic: !children.iter().all(|&child| self.is_plain(child)),
            },
            (Node::Atom(_), _) => Traits::default(),
            (node, _) => {
                Traits { modal: matches!(node, Node::Box(_) | Node::Update(..)), epistemic: true }
            }
        };
        let (index, new) = self.nodes.insert_full(node);
        self.traits.extend(new.then_some(traits));
        Shape(2 * index)
    }

    /// The u of `now>=u` and of `{m} now>=u`, which mean the same.
    pub(crate) fn clock_bound(&self, shape: Shape) -> Option<i64> {
        match *self.node(shape) {
            Node::Stored(now) if !shape.is_negated() => self.now(now),
            _ => self.now(shape),
        }
    }

    /// The time to which `[+time, learnt]` raises the clock.
    pub(crate) fn time_reached(&self, time: i64, learnt: Shape) -> i64 {
        self.now(learnt).unwrap_or(0).max(time)
    }

    /// The u of a formula that is `now>=u`.
    pub(crate) fn now(&self, shape: Shape) -> Option<i64> {
        match *self.node(shape) {
            Node::Now(time) if !shape.is_negated() => Some(time),
            _ => None,
        }
    }

    pub(crate) fn value_of(&self, shape: Shape) -> Value {
        self.atom_of(shape).map_or(Value::Formula(shape), Value::Term)
    }

    pub(crate) fn and(&mut self, conjuncts: impl IntoIterator<Item = Shape>) -> Shape {
        let mut conjuncts: Vec<_> = conjuncts.into_iter().collect();
        let is_nested = |&it: &Shape| !it.is_negated() && matches!(self.node(it), Node::And(_));
        if conjuncts.iter().any(is_nested) {
            conjuncts = conjuncts.iter().flat_map(|&conjunct| self.conjuncts(conjunct)).collect();
        }
        self.all(conjuncts)
    }

    pub(crate) fn or(&mut self, disjuncts: impl IntoIterator<Item = Shape>) -> Shape {
        !self.and(disjuncts.into_iter().map(Not::not))
    }

    /// A conjunction that leaves nested ones as they are, so that shared parts stay shared. It is
    /// for translations: the result is not in normal form, and must not become an explicit belief.
    pub(crate) fn all(&mut self, conjuncts: impl IntoIterator<Item = Shape>) -> Shape {
        let mut conjuncts: Vec<_> =
            conjuncts.into_iter().filter(|&shape| shape != Shape::TOP).collect();
        conjuncts.sort_unstable();
        conjuncts.dedup();
        match conjuncts[..] {
            [only] => only,
            [Shape::BOT, ..] => Shape::BOT,
            _ => self.shape(Node::And(conjuncts.into())),
        }
    }

    /// The disjunction that goes with [`all`](Self::all).
    pub(crate) fn any(&mut self, disjuncts: impl IntoIterator<Item = Shape>) -> Shape {
        !self.all(disjuncts.into_iter().map(Not::not))
    }

    pub(crate) fn iff(&mut self, a: Shape, b: Shape) -> Shape {
        let [low, high] = [a.min(b), a.max(b)];
        low.constant().map_or_else(|| self.shape(Node::Iff([low, high])), |value| high.is(value))
    }

    /// A cardinality over formulas that all differ.
    pub(crate) fn count(&mut self, bound: Bound, k: i64, mut members: Vec<Shape>) -> Shape {
        members.sort_unstable();
        if members.is_empty() {
            bound.allows(k, 0).into()
        } else {
            self.shape(Node::Count(bound, k, members.into()))
        }
    }

    /// The nodes that connectives lead to from `roots`, children first. It stops at those that are
    /// `known`.
    pub(crate) fn cone(
        &self,
        roots: impl IntoIterator<Item = Shape>,
        known: impl Fn(Shape) -> bool,
    ) -> Vec<Shape> {
        let (mut seen, mut cone) = (FxHashSet::default(), Vec::new());
        let mut work: Vec<_> = roots.into_iter().collect();
        while let Some(shape) = work.pop().map(Shape::positive) {
            if !known(shape) && seen.insert(shape) {
                cone.push(shape);
                work.extend(self.node(shape).connected().unwrap_or_default());
            }
        }
        // The walk leaves long runs, which this sort makes use of.
        cone.sort();
        cone
    }

    /// The α of each `[m] α` that connectives lead to from `roots`.
    pub(crate) fn box_bodies(&self, roots: impl IntoIterator<Item = Shape>) -> Vec<Shape> {
        let body = |shape| if let Node::Box(body) = *self.node(shape) { Some(body) } else { None };
        self.cone(roots, |shape| self.is_level_0(shape)).into_iter().filter_map(body).collect()
    }

    /// The nodes at which the connectives of `roots` end: atoms in value order, and then the rest.
    pub(crate) fn leaves(&self, roots: impl IntoIterator<Item = Shape>) -> Vec<Shape> {
        let mut leaves = self.cone(roots, |_| false);
        leaves.retain(|&shape| self.node(shape).connected().is_none());
        leaves.sort_by(|&a, &b| self.compare(self.value_of(a), self.value_of(b)));
        leaves
    }
}
