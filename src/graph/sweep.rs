//! A SAT encoding of graph searching: can searchers clear a graph of an invisible hider within a
//! given number of rounds?
//!
//! The searchers learn nothing until they see the hider, so their strategy is just one walk for
//! each of them. A vertex is *dirty* if the hider may be there. In a round, the searchers each
//! follow an edge, and the vertices that they see become clean. Then the hider moves: a vertex is
//! dirty if it has a dirty predecessor and no searcher sees it.
//!
//! As in bounded model checking, the rounds are unrolled one at a time on an incremental solver.
//! The only decision variables are the searchers' positions, of which dirtiness is a function. The
//! goal, that no vertex is dirty, is passed as an assumption, so more rounds can be added later.

use itertools::Itertools;

use super::{Adjacency, Graph, Vertex, VertexSet, field};
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Legend, Query, Solver, Topic};

/// A searcher's position in one-hot form: each vertex where the searcher may be, with the variable
/// that is true if they are there.
type Position = Vec<(Vertex, Formula)>;

/// The encoding of the rounds that have been unrolled so far.
pub(crate) struct Sweep<'a> {
    graph: &'a Graph,
    sight: &'a dyn Adjacency,
    cx: &'a Context,
    circuit: Circuit,
    solver: Solver,
    /// The position of each searcher, at the start and after each round.
    positions: Vec<Vec<Position>>,
    /// For each vertex, whether it is dirty after the last round.
    dirty: Vec<Formula>,
}

impl<'a> Sweep<'a> {
    /// A sweep with the searchers on the vertices `start`, and the hider somewhere in `dirty`.
    /// `sight` gives the vertices that a searcher sees from each vertex.
    pub(crate) fn new(
        graph: &'a Graph,
        sight: &'a dyn Adjacency,
        start: &[Vertex],
        dirty: &VertexSet,
        cx: &'a Context,
    ) -> Sweep<'a> {
        let circuit = Circuit::new();
        Sweep {
            graph,
            sight,
            cx,
            solver: Solver::new(&circuit, cx),
            circuit,
            positions: vec![start.iter().map(|&vertex| vec![(vertex, Formula::TRUE)]).collect()],
            dirty: graph.vertices().map(|vertex| dirty.contains(vertex).into()).collect(),
        }
    }

    /// A sweep in which the searchers choose where to start. Every vertex that they do not see from
    /// there is dirty.
    pub(crate) fn from_anywhere(
        graph: &'a Graph,
        sight: &'a dyn Adjacency,
        searchers: usize,
        cx: &'a Context,
    ) -> Result<Sweep<'a>> {
        let mut sweep = Sweep::new(graph, sight, &[], &VertexSet::default(), cx);
        let (circuit, mut positions) = (sweep.circuit.clone(), Vec::<Position>::new());
        for searcher in 0..searchers {
            cx.budget.check()?;
            // Symmetry breaking: searchers are interchangeable, so their start vertices can be
            // required to be in non-decreasing order. `is_allowed` is a running disjunction, which
            // says that the previous searcher starts on this vertex or a lower one.
            let mut is_allowed = Formula::from(searcher == 0);
            let allowed = graph.vertices().map(|vertex| {
                let previous_is_here = positions.last().map(|previous| previous[vertex as usize].1);
                is_allowed = circuit.or([is_allowed].into_iter().chain(previous_is_here));
                (vertex, is_allowed)
            });
            let position = sweep.new_position(0, searcher, allowed.collect(), Formula::FALSE);
            positions.push(position);
        }
        (sweep.dirty, sweep.positions) = (sweep.unseen(&positions)?, vec![positions]);
        Ok(sweep)
    }

    pub(crate) fn rounds(&self) -> usize {
        self.positions.len() - 1
    }

    /// The number of conflicts so far, as a measure of the solver's work.
    pub(crate) fn conflicts(&self) -> u64 {
        self.solver.conflicts()
    }

    /// Unrolls one more round.
    pub(crate) fn add_round(&mut self) -> Result<()> {
        let (circuit, order, done) = (self.circuit.clone(), self.graph.order(), self.is_clean());
        let positions = (0..self.positions[0].len())
            .map(|searcher| self.cx.budget.check().map(|()| self.moved(searcher, done)))
            .collect::<Result<Vec<_>>>()?;
        let unseen = self.unseen(&positions)?;
        // For each vertex, the conditions under which the hider can come from each predecessor.
        let mut sources = vec![Vec::new(); order];
        for from in self.graph.vertices() {
            self.cx.budget.check_at(from as usize)?;
            let stays_dirty = circuit.and([self.dirty[from as usize], unseen[from as usize]]);
            self.graph
                .successors(from)
                .iter()
                .for_each(|&to| sources[to as usize].push(stays_dirty));
        }
        self.dirty = sources
            .into_iter()
            .zip(unseen)
            .map(|(sources, unseen)| circuit.and([circuit.or(sources), unseen]))
            .collect();
        self.positions.push(positions);
        circuit.check()
    }

    /// For each vertex, the formula that no searcher in `positions` sees it.
    fn unseen(&self, positions: &[Position]) -> Result<Vec<Formula>> {
        let mut watchers = vec![Vec::new(); self.graph.order()];
        for &(vertex, there) in positions.iter().flatten() {
            self.cx.budget.check()?;
            self.sight.list(vertex).iter().for_each(|&seen| watchers[seen as usize].push(there));
        }
        Ok(watchers.into_iter().map(|watchers| !self.circuit.or(watchers)).collect())
    }

    /// Encodes a searcher's position after one more step along an edge. A vertex is allowed if the
    /// searcher was on one of its predecessors. `done` says that the graph was already clean.
    fn moved(&mut self, searcher: usize, done: Formula) -> Position {
        let before = &self.positions[self.rounds()][searcher];
        let steps = before
            .iter()
            .flat_map(|&(from, there)| {
                self.graph.successors(from).iter().map(move |&to| (to, there))
            })
            .sorted_unstable()
            .collect_vec();
        let allowed = steps
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, self.circuit.or(same.iter().map(|step| step.1))));
        self.new_position(self.positions.len(), searcher, allowed.collect(), done)
    }

    /// Creates the variables of a position. `allowed` lists the candidate vertices, each with the
    /// condition under which it can be chosen. Exactly one is chosen, except that none need be if
    /// `done` holds: once the graph is clean, a searcher may be at a vertex with no way out.
    fn new_position(
        &mut self,
        round: usize,
        searcher: usize,
        allowed: Position,
        done: Formula,
    ) -> Position {
        let (circuit, mut position) = (&self.circuit, Position::new());
        for (vertex, is_allowed) in allowed {
            let there = circuit.var(format_args!(
                "at({round},S{},{})",
                searcher + 1,
                self.graph.name(vertex)
            ));
            self.solver.assert(circuit.implies(there, is_allowed));
            position.push((vertex, there));
        }
        let all = || position.iter().map(|&(_, there)| there);
        self.solver.assert(circuit.at_most(1, all()));
        self.solver.assert(circuit.or(all().chain([done])));
        position
    }

    fn is_clean(&self) -> Formula {
        !self.circuit.or(self.dirty.iter().copied())
    }

    /// The query whether some walk leaves the graph clean within the rounds so far. Its legend
    /// turns another solver's model back into moves, such as `S1 to hall`.
    pub(crate) fn query(&self) -> Query {
        let mut legend = Legend::default();
        for (round, positions) in self.positions.iter().enumerate() {
            legend.entry(
                Topic::Moves,
                [],
                if round == 0 { "start".into() } else { format!("round {round}") },
            );
            for (searcher, position) in (1..).zip(positions) {
                let preposition = if round == 0 { "on" } else { "to" };
                let text = |vertex| {
                    format!("S{searcher} {preposition} {}", field(&self.graph.name(vertex)))
                };
                position.iter().for_each(|&(vertex, there)| legend.part([there], text(vertex)));
            }
        }
        self.solver.query(&[self.is_clean()]).describing(legend)
    }

    /// Solves for a walk that leaves the graph clean. Returns the searchers' vertices at the start
    /// and after each round, up to the last round in which every searcher has a position.
    pub(crate) fn walk(&mut self) -> Result<Option<Vec<Vec<Vertex>>>> {
        let model = self.solver.solve(&[self.is_clean()])?.model();
        Ok(model.map(|model| {
            let vertex = |position: &Position| {
                position.iter().find(|(_, there)| model.value(*there)).map(|&(vertex, _)| vertex)
            };
            self.positions
                .iter()
                .map_while(|positions| positions.iter().map(vertex).collect())
                .collect()
        }))
    }
}
