//! The syntax of the logic of belief, after grounding. A [`Sentence`] is a ground formula, and a
//! [`Node`] is its outermost operator. The `.ken` language and the belief logic both work on these
//! types.
//!
//! Sentences, terms and sets are hash-consed in a [`Store`], so two of them are equal exactly when
//! their indices are.
//!
//! Explicit belief is syntactic: it distinguishes `p` from `p and (q or not q)`. So sentences must
//! not be simplified as the formulas of a circuit are. Two formulas are the same sentence exactly
//! when these rules make them equal:
//!
//! 1. `or`, `=>`, `xor` and `<m>` are written with `not`, `and`, `<=>` and `[m]`.
//!    `not not a` is `a`.
//! 2. A conjunction is a set, with nested ones merged in. `Top` is the empty one; `Bot` absorbs.
//! 3. `<=>` is unordered, and with a constant side it is the other side or its negation.
//! 4. The members of a cardinality constraint are a set, and with no members it is a constant.
//!
//! The conjunctions that [`Store::all`] builds for translations are an exception: they stay nested.

mod node;
mod value;

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::util::pool::Pool;
pub(crate) use node::{Bound, Change, Form, Node};
use value::Measure;
pub(crate) use value::{Set, Symbol, Term, Value};

/// A ground formula: the index of a node in the [`Store`], with the lowest bit set if it is
/// negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Sentence(usize);

impl Sentence {
    pub(crate) const TOP: Sentence = Sentence(0);
    pub(crate) const BOT: Sentence = Sentence(1);

    /// The index of the sentence's node in the store.
    pub(crate) fn index(self) -> usize {
        self.0 / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The sentence without its outermost negation, if it has one.
    pub(crate) fn positive(self) -> Sentence {
        Sentence(self.0 & !1)
    }

    /// This formula if `value`, else its negation.
    pub(crate) fn is(self, value: bool) -> Sentence {
        if value { self } else { !self }
    }

    /// The truth value of `Top` or `Bot`, and `None` for any other sentence.
    pub(crate) fn constant(self) -> Option<bool> {
        (self.positive() == Sentence::TOP).then_some(self == Sentence::TOP)
    }
}

impl Not for Sentence {
    type Output = Sentence;

    fn not(self) -> Sentence {
        Sentence(self.0 ^ 1)
    }
}

impl From<bool> for Sentence {
    fn from(value: bool) -> Sentence {
        Sentence::TOP.is(value)
    }
}

type Interner<T> = IndexSet<T, FxBuildHasher>;

/// The table in which all sentences and values of a file are interned.
pub(crate) struct Store {
    symbols: Interner<Box<str>>,
    /// The members of each set.
    sets: Pool<Value>,
    /// The size of each set, in the order of `sets`.
    set_measures: Vec<Measure>,
    /// Each term, as a list: the index of its name in `symbols`, followed by its indices.
    terms: Pool<Value>,
    /// What is cached about each term, in the order of `terms`.
    term_data: Vec<TermData>,
    /// A reusable buffer in which a term's list is built before it is interned.
    scratch: Vec<Value>,
    nodes: Interner<Node>,
    /// The flags of each node, in the order of `nodes`.
    flags: Vec<node::Flags>,
}

struct TermData {
    measure: Measure,
    /// The term as an atom, once it has been used as one.
    atom: Option<Sentence>,
}

impl Default for Store {
    fn default() -> Store {
        Store {
            // Symbol 0 is the empty name, `Symbol::TUPLE`.
            symbols: Interner::from_iter(["".into()]),
            // Entry 0 of a pool is the empty list.
            sets: Pool::default(),
            set_measures: vec![Measure::EMPTY],
            terms: Pool::default(),
            term_data: vec![TermData { measure: Measure::EMPTY, atom: None }],
            scratch: Vec::new(),
            // Node 0 is the empty conjunction, `Sentence::TOP`.
            nodes: Interner::from_iter([Node::And([].into())]),
            flags: vec![node::Flags::default()],
        }
    }
}
