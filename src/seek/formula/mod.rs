//! The formulas of Sim-ELHS, with their names looked up. Equal parts are one node.

mod parse;
mod token;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::board::{Board, Player};
use crate::graph::Vertex;
use crate::util::pool::Pool;

/// The number of a [`Subformula`].
pub(super) type Id = u32;

/// The number of a sorted list of players.
pub(super) type Group = u32;

/// The number of a list of the beliefs that a formula looks into: each is a group, with the `Needs`
/// of what is said to be known. It is 0 if there are none.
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
    /// `K{G} f`
    Knows(Group, Id),
    /// `K{G} y`
    Locates(Group, Player),
}

/// Some player of a group stands in a relation to another player or, if there is none, to himself.
/// The other player is never in the group, so the two move independently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atom {
    pub some: Group,
    pub relation: Relation,
    pub other: Option<Player>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Same,
    Edge,
    Sees,
    At(Vertex),
    /// The number of a proposition.
    Label(u32),
}

impl Relation {
    /// `cuts` are sorted.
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

/// What is known of a node from its parts.
#[derive(Clone, Copy, Default)]
struct Summary {
    depth: usize,
    needs: Needs,
    has_moves: bool,
}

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

    pub(super) fn beliefs(&self, needs: Needs) -> &[(Group, Needs)] {
        self.needs.get(needs)
    }

    /// Whether a move comes before any `K`.
    pub(super) fn has_moves(&self, id: Id) -> bool {
        self.summaries[id as usize].has_moves
    }

    /// The node under any `Not`s, and the value that it has when `id` has `value`.
    #[inline]
    pub(super) fn unsigned(&self, mut id: Id, mut value: bool) -> (Id, bool) {
        while let Subformula::Not(inner) = *self.node(id) {
            (id, value) = (inner, !value);
        }
        (id, value)
    }

    /// Whether the two were read from the same formula, however it was spelt.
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
        if let Subformula::Knows(group, _) | Subformula::Locates(group, _) = node {
            (summary.needs, summary.has_moves) =
                (self.needs.intern(&[(group, summary.needs)]), false);
        }
        let (index, is_new) = self.nodes.insert_full(node);
        self.summaries.extend(is_new.then_some(summary));
        index as Id
    }

    fn union(&mut self, a: Needs, b: Needs) -> Needs {
        if a == b || a.min(b) == 0 {
            return a.max(b);
        }
        let mut all = self.beliefs(a).to_vec();
        for (group, inner) in self.needs.get(b).to_owned() {
            match all.binary_search_by_key(&group, |&(group, _)| group) {
                Ok(index) => {
                    all[index].1 = crate::source::deeper(|| self.union(all[index].1, inner))
                }
                Err(index) => all.insert(index, (group, inner)),
            }
        }
        self.needs.intern(&all)
    }
}
