//! This module classifies atoms by what determines their values, and formulas by the kinds of leaf
//! that they contain. A *leaf* is a subformula that is not a Boolean connective, such as an atom or
//! an explicit belief `{m} α`.
//!
//! The [parent module](super) defines the other terms.

use std::ops::BitOr;

use rustc_hash::FxHashSet;

use crate::sentence::{Node, Sentence, Store, Term};

/// The role of an atom in the game.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AtomKind {
    /// The machine chooses it.
    Action,
    /// Its value is part of the world, and may be unknown to the machine.
    Hidden,
    /// A hidden atom p for which the caller says whether `{m} p` holds.
    Introspected,
    /// Anything else.
    Other,
}

/// A set of the kinds of leaf that occur in a formula.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Kinds(u8);

impl Kinds {
    pub(super) const ACTION: Kinds = Kinds(1);
    /// The `{m} p` of an introspected atom p.
    pub(super) const INTROSPECTION: Kinds = Kinds(2);
    pub(super) const HIDDEN: Kinds = Kinds(4);
    /// Any other leaf. These are the leaves that the facts may define.
    pub(super) const OTHER: Kinds = Kinds(8);
    /// An action or `{m}` at any depth, which makes a statement a rule.
    pub(super) const RULE: Kinds = Kinds(16);
    /// An `{m} α` where α has a hidden atom as a leaf, but is not itself an introspected atom.
    /// Nothing determines whether it holds.
    pub(super) const UNSETTLED: Kinds = Kinds(32);
    /// Another agent's box `[a,t] φ`, whose value is a function of its inputs.
    pub(super) const BOX: Kinds = Kinds(64);

    /// Whether the two sets have a member in common.
    pub(super) fn has(self, kinds: Kinds) -> bool {
        self.0 & kinds.0 != 0
    }

    /// Whether every leaf is a hidden atom.
    pub(super) fn is_hidden_only(self) -> bool {
        self.0 & !Kinds::HIDDEN.0 == 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

/// The kinds of every formula of a store. It is extended as the store grows.
#[derive(Default)]
pub(super) struct Classification {
    /// Indexed by the nodes of the store.
    kinds: Vec<Kinds>,
    /// The atoms that the file declares hidden.
    pub declared: FxHashSet<Sentence>,
    /// Each `now>=u` and `{m} now>=u`, with its u.
    pub clock: Vec<(i64, Sentence)>,
}

impl Classification {
    pub(super) fn of(&self, sentence: Sentence) -> Kinds {
        self.kinds[sentence.index()]
    }

    pub(super) fn is_hidden_only(&self, sentence: Sentence) -> bool {
        self.of(sentence).is_hidden_only()
    }

    /// Classifies the formulas that the store has gained.
    pub(super) fn extend(&mut self, store: &Store, kind_of: &dyn Fn(&Store, Term) -> AtomKind) {
        for sentence in store.sentences_from(self.kinds.len()) {
            let is_introspected = |operand: Sentence| {
                let atom = store.atom_of(operand);
                atom.is_some_and(|term| kind_of(store, term) == AtomKind::Introspected)
            };
            let kinds = match *store.node(sentence) {
                Node::Atom(term) => match kind_of(store, term) {
                    AtomKind::Action => Kinds::ACTION | Kinds::RULE,
                    AtomKind::Other if !self.declared.contains(&sentence) => Kinds::OTHER,
                    AtomKind::Other | AtomKind::Hidden | AtomKind::Introspected => Kinds::HIDDEN,
                },
                Node::Stored(operand) if is_introspected(operand) => {
                    Kinds::INTROSPECTION | Kinds::RULE
                }
                Node::Stored(operand) if self.of(operand).has(Kinds::HIDDEN) => {
                    Kinds::OTHER | Kinds::RULE | Kinds::UNSETTLED
                }
                Node::Stored(_) => Kinds::OTHER | Kinds::RULE,
                Node::OtherBelieves(_, _, operand) if self.of(operand).has(Kinds::RULE) => {
                    Kinds::OTHER | Kinds::RULE
                }
                Node::OtherBox(_, _, body) if self.of(body).has(Kinds::RULE) => {
                    Kinds::BOX | Kinds::RULE
                }
                Node::OtherBox(..) => Kinds::BOX,
                // The operands of a connective precede it in the store, so they are classified.
                ref node => match node.connected() {
                    Some(operands) => {
                        operands.iter().fold(Kinds::default(), |all, &it| all | self.of(it))
                    }
                    None => Kinds::OTHER,
                },
            };
            self.kinds.push(kinds);
            self.clock.extend(store.clock_bound(sentence).map(|time| (time, sentence)));
        }
    }
}
