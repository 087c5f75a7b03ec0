//! Formulas of Sim-ELHS, the epistemic logic of hide and seek of Banerjee, Banerjee and Ghosh, with
//! their names resolved. They are hash-consed, so equal subformulas are one node.
//!
//! `<X> f` and `[X] f` say that `f` holds after some or every simultaneous move of the players `X`.
//! `<.> f` and `[.] f` say the same of a *cut*, which removes one edge. `K{G} f` is the knowledge
//! of the group `G`, whose *belief* is the set of states that it cannot rule out.

mod parse;
mod token;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::board::{Board, Player};
use crate::graph::Vertex;
use crate::util::pool::Pool;

/// The index of a [`Subformula`] in its [`Tree`].
pub(super) type Id = u32;

/// The index of an interned, sorted list of players. Index 0 is the empty group.
pub(super) type Group = u32;

/// Describes which beliefs are needed to evaluate a formula. It is the index of an interned list
/// with an entry for each group that has an outermost `K` in the formula: the group, and the
/// `Needs` of the formulas under those operators. It is 0 if the formula has no `K`.
pub(super) type Needs = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subformula {
    Atom(Atom),
    Not(Id),
    /// An `and` if `all`, else an `or`. With no parts these are `true` and `false`.
    Junction {
        all: bool,
        parts: Box<[Id]>,
    },
    Iff(Id, Id),
    /// `[X] then` if `all`, else `<X> then`.
    Move {
        all: bool,
        movers: Group,
        then: Id,
    },
    /// `[.] then` if `all`, else `<.> then`.
    Cut {
        all: bool,
        then: Id,
    },
    /// `K{G} f`: the group knows that `f` holds.
    Knows(Group, Id),
    /// `K{G} y`: the group knows the vertex of player `y`.
    Locates(Group, Player),
}

/// Says that some player of the group `some` stands in `relation` to the player `other` or, if that
/// is `None`, to himself. `other` is never in the group, so the two move independently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atom {
    pub some: Group,
    pub relation: Relation,
    pub other: Option<Player>,
}

/// A relation between two players' vertices. `At` and `Label` look only at the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Same,
    /// An edge that has not been cut leads from the first to the second.
    Edge,
    Sees,
    At(Vertex),
    /// The index of a proposition in the board's labels.
    Label(u32),
}

impl Relation {
    /// Whether the relation holds between two vertices once `cuts`, which must be sorted, are
    /// removed.
    #[inline]
    pub(super) fn holds(
        self,
        from: Vertex,
        to: Vertex,
        board: &Board,
        cuts: &[(Vertex, Vertex)],
    ) -> bool {
        match self {
            Relation::Same => from == to,
            Relation::Edge => {
                board.graph.has_arc(from, to) && cuts.binary_search(&(from, to)).is_err()
            }
            Relation::Sees => board.sees(from, to),
            Relation::At(vertex) => from == vertex,
            Relation::Label(label) => board.labels[label as usize].vertices.contains(&from),
        }
    }
}

/// Attributes of a node that are computed bottom-up when it is added.
#[derive(Clone, Copy, Default)]
struct Summary {
    depth: usize,
    needs: Needs,
    has_moves: bool,
}

/// A parsed formula, stored as a DAG of its subformulas.
#[derive(Default)]
pub(super) struct Tree {
    nodes: IndexSet<Subformula, FxBuildHasher>,
    summaries: Vec<Summary>,
    groups: Pool<Player>,
    needs: Pool<(Group, Needs)>,
    pub root: Id,
}

impl Tree {
    #[inline]
    pub(super) fn node(&self, id: Id) -> &Subformula {
        &self.nodes[id as usize]
    }

    #[inline]
    pub(super) fn group(&self, group: Group) -> &[Player] {
        self.groups.get(group)
    }

    #[inline]
    pub(super) fn needs(&self, id: Id) -> Needs {
        self.summaries[id as usize].needs
    }

    /// The list that a [`Needs`] stands for.
    pub(super) fn beliefs(&self, needs: Needs) -> &[(Group, Needs)] {
        self.needs.get(needs)
    }

    /// Whether the formula has a move or a cut that is not under a `K`.
    pub(super) fn has_moves(&self, id: Id) -> bool {
        self.summaries[id as usize].has_moves
    }

    /// The node under any `Not`s, and the value that it has when `id` has `value`.
    #[inline]
    pub(super) fn without_negations(&self, mut id: Id, mut value: bool) -> (Id, bool) {
        while let Subformula::Not(inner) = *self.node(id) {
            (id, value) = (inner, !value);
        }
        (id, value)
    }

    /// Whether two trees are the same formula, up to the spelling of symbols and players. Equal
    /// formulas are parsed in the same order, so their indices can be compared.
    pub(super) fn is_same(&self, other: &Tree) -> bool {
        let groups = 0..self.groups.len() as Group;
        (self.root, self.groups.len()) == (other.root, other.groups.len())
            && self.nodes.as_slice() == other.nodes.as_slice()
            && groups.into_iter().all(|group| self.group(group) == other.group(group))
    }

    fn add(&mut self, node: Subformula) -> Id {
        let (parts, moves) = match &node {
            Subformula::Atom(_) | Subformula::Locates(..) => (Vec::new(), false),
            Subformula::Not(part) | Subformula::Knows(_, part) => (vec![*part], false),
            Subformula::Move { then, .. } | Subformula::Cut { then, .. } => (vec![*then], true),
            Subformula::Junction { parts, .. } => (parts.to_vec(), false),
            Subformula::Iff(a, b) => (vec![*a, *b], false),
        };
        let mut summary = Summary { has_moves: moves, ..Summary::default() };
        for part in parts {
            let Summary { depth, needs, has_moves } = self.summaries[part as usize];
            summary = Summary {
                depth: summary.depth.max(depth + 1),
                needs: self.union(summary.needs, needs),
                has_moves: summary.has_moves || has_moves,
            };
        }
        // A `K` needs one belief of its group, whose states hold the beliefs that its operand
        // needs.
        if let Subformula::Knows(group, _) | Subformula::Locates(group, _) = node {
            (summary.needs, summary.has_moves) =
                (self.needs.intern(&[(group, summary.needs)]), false);
        }
        let (index, is_new) = self.nodes.insert_full(node);
        self.summaries.extend(is_new.then_some(summary));
        index as Id
    }

    /// The beliefs needed by `a` or by `b`.
    fn union(&mut self, a: Needs, b: Needs) -> Needs {
        // 0 is the empty list, so the union is then the other one.
        if a == b || a.min(b) == 0 {
            return a.max(b);
        }
        let mut all = self.beliefs(a).to_vec();
        for (group, inner) in self.needs.get(b).to_owned() {
            match all.binary_search_by_key(&group, |&(group, _)| group) {
                Ok(index) => {
                    all[index].1 =
                        crate::source::with_stack_room(|| self.union(all[index].1, inner))
                }
                Err(index) => all.insert(index, (group, inner)),
            }
        }
        self.needs.intern(&all)
    }
}
