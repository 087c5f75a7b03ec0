//! The reduction from SAT to hide and seek in Theorem 5 of Banerjee, Banerjee and Ghosh,
//! generalised from 3-CNF to any CNF.
//!
//! Seeker i starts on `xi` and steps to `ti` or `fi`, which sets variable i to true or false. The
//! hider starts on `h` and then steps to a clause `cj`. Each literal has an edge to the clauses
//! that contain it, so the seekers can catch the hider exactly if their assignment satisfies his
//! clause.

use std::fmt::{self, Display};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::board::Board;
use crate::graph::{Graph, Naming, Vertex};
use crate::logic::{Cnf, Lit, Var};
use crate::util::lists::Lists;
use crate::util::text::{Escaped, counted};

/// The game's formula: the seekers have a move such that, after every move of the hider, they have
/// a move that puts one of them on his vertex (`I`).
pub(super) const FORMULA: &str = "<S>[H]<S> I";

/// The vertex `h`.
const HIDER_START: Vertex = 0;

/// Which game is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reduction {
    /// With a loop at each literal, so that no seeker is ever stuck
    #[default]
    Repaired,
    /// As printed. It fails on a satisfiable CNF that has a variable in no clause
    Paper,
}

/// The numbering of the vertices: `h`; then `xi`, `ti` and `fi` for each variable; then the
/// clauses.
#[derive(Clone, Copy, Debug)]
struct Layout {
    variables: u32,
    clauses: u32,
}

impl Layout {
    /// The vertex `xi`, on which the seeker of this variable starts.
    fn start(self, var: Var) -> Vertex {
        1 + 3 * var.index() as Vertex
    }

    fn literal(self, lit: Lit) -> Vertex {
        self.start(lit.var()) + if lit.is_positive() { 1 } else { 2 }
    }

    fn clauses(self) -> std::ops::Range<Vertex> {
        1 + 3 * self.variables..1 + 3 * self.variables + self.clauses
    }
}

impl Naming for Layout {
    fn name(&self, vertex: Vertex) -> String {
        match vertex.checked_sub(self.clauses().start) {
            Some(clause) => format!("c{}", clause + 1),
            None if vertex == HIDER_START => "h".into(),
            // `xi`, `ti` and `fi` are the vertices 3i − 2, 3i − 1 and 3i.
            None => format!("{}{}", ['f', 'x', 't'][vertex as usize % 3], vertex.div_ceil(3)),
        }
    }

    fn vertex(&self, name: &str) -> Option<Vertex> {
        let Some(index) = name.get(1..)?.parse::<u32>().ok().and_then(|it| it.checked_sub(1))
        else {
            return (name == "h").then_some(HIDER_START);
        };
        match "xtf".find(&name[..1]) {
            Some(offset) => (index < self.variables).then(|| 1 + 3 * index + offset as u32),
            None => (name.starts_with('c') && index < self.clauses)
                .then(|| self.clauses().start + index),
        }
    }
}

impl Reduction {
    pub(super) fn board(self, cnf: &Cnf) -> Board {
        let layout = Layout { variables: cnf.variables as u32, clauses: cnf.len() as u32 };
        let vars = || (0..cnf.variables).map(Var::from_index);
        let literals = || vars().flat_map(|var| [var.lit(true), var.lit(false)]);
        let arcs = || {
            let picks = layout.clauses().map(|clause| (HIDER_START, clause));
            let values = literals().map(|lit| (layout.start(lit.var()), layout.literal(lit)));
            let loops = literals()
                .filter(|_| self == Reduction::Repaired)
                .map(|lit| (layout.literal(lit), layout.literal(lit)));
            let catches = layout.clauses().zip(cnf.clauses()).flat_map(|(vertex, clause)| {
                clause.iter().map(move |&lit| (layout.literal(lit), vertex))
            });
            picks.chain(values).chain(loops).chain(catches)
        };
        let graph = Graph::ruled(Lists::gathered(layout.clauses().end as usize, arcs), layout);
        Board::at(
            graph,
            std::iter::once(HIDER_START).chain(vars().map(|var| layout.start(var))).collect(),
        )
    }
}

/// The game file of a `board` that was made from `cnf`.
pub(super) fn game_file(board: &Board, cnf: &Cnf) -> impl Display {
    let graph = &board.graph;
    let name = |vertex| graph.name(vertex);
    fmt::from_fn(move |f| {
        let [variables, clauses] =
            [counted(cnf.variables, "variable"), counted(cnf.len(), "clause")];
        writeln!(
            f,
            "# The game of a CNF with {variables} and {clauses}. Its formula holds iff that has a model."
        )?;
        writeln!(f, "logic: lhs\nW: [{}]\nR:", graph.vertices().map(name).format(", "))?;
        // The clauses come last, and have no successors to list.
        for from in graph.vertices().take(graph.order() - cnf.len()) {
            writeln!(
                f,
                "  {}: [{}]",
                name(from),
                graph.successors(from).iter().copied().map(name).format(", ")
            )?;
        }
        writeln!(f, "start: [{}]", board.start.iter().copied().map(name).format(", "))?;
        writeln!(f, "formula: '{FORMULA}'")
    })
}

/// The correspondence between a game's first moves and assignments. It is derived from the names of
/// the vertices alone, so it also applies to a game that was built elsewhere.
pub(super) struct Correspondence {
    /// For each seeker: her variable, and the vertices `fi` and `ti`.
    seekers: Vec<(Var, [Vertex; 2])>,
}

impl Correspondence {
    /// Requires that exactly one seeker starts on each `xi`, with no successors other than `ti` and
    /// `fi`. The error says how the game violates this.
    pub(super) fn of(board: &Board, variables: usize) -> Result<Correspondence, String> {
        let graph = &board.graph;
        let seeker = |&start: &Vertex| {
            let name = graph.name(start);
            let number = name.strip_prefix('x').and_then(|it| it.parse::<usize>().ok());
            let number = number.filter(|number| (1..=variables).contains(number));
            let number = number.ok_or_else(|| {
                format!("a seeker starts on `{}`, which is no variable of the CNF", Escaped(&name))
            })?;
            let ends = ['f', 't'].map(|value| graph.vertex(&format!("{value}{number}")));
            match ends {
                [Some(f), Some(t)]
                    if graph.successors(start).iter().all(|&to| to == f || to == t) =>
                {
                    Ok((Var::from_index(number - 1), [f, t]))
                }
                _ => Err(format!("the moves from x{number} are not to f{number} and t{number}")),
            }
        };
        let seekers: Vec<_> = board.start[1..].iter().map(seeker).collect::<Result<_, _>>()?;
        // If there are too few seekers, one of the first `seekers.len() + 1` variables has none, so
        // no more need be counted.
        let mut counts = vec![0; variables.min(seekers.len() + 1)];
        for (var, _) in &seekers {
            counts.get_mut(var.index()).into_iter().for_each(|count| *count += 1);
        }
        match counts.iter().find_position(|&&count| count != 1) {
            Some((index, count)) => Err(format!("{count} seekers start on x{}", index + 1)),
            None => Ok(Correspondence { seekers }),
        }
    }

    /// Each seeker's variable, and the vertex on which she makes it true.
    pub(super) fn true_vertices(&self) -> impl Iterator<Item = (Var, Vertex)> {
        self.seekers.iter().map(|&(var, [_, when_true])| (var, when_true))
    }

    /// Where each seeker goes, given a literal for each variable.
    pub(super) fn first_move(&self, assignment: &[Lit]) -> Vec<Vertex> {
        self.seekers
            .iter()
            .map(|(var, ends)| ends[usize::from(assignment[var.index()].is_positive())])
            .collect()
    }

    /// The inverse of [`first_move`](Self::first_move).
    pub(super) fn assignment(&self, first_move: &[Vertex]) -> Vec<Lit> {
        let lits = self
            .true_vertices()
            .zip(first_move)
            .map(|((var, when_true), &to)| var.lit(to == when_true));
        lits.sorted_by_key(|lit| lit.var()).collect()
    }
}

/// The reference implementation of the reduction's formula, for one first move. The move wins if it
/// is legal and, wherever the hider then goes, all seekers can move and one of them can reach him.
pub(super) fn wins(board: &Board, first_move: &[Vertex]) -> bool {
    let graph = &board.graph;
    let is_legal =
        board.start[1..].iter().zip_eq(first_move).all(|(&from, &to)| graph.has_arc(from, to));
    let can_move = first_move.iter().all(|&from| !graph.successors(from).is_empty());
    let reached = board.set(first_move.iter().flat_map(|&from| graph.successors(from)).copied());
    is_legal
        && graph.successors(board.start[0]).iter().all(|&hider| can_move && reached.contains(hider))
}
