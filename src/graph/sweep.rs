//! Searchers who clear a graph of a hider whom they have not yet seen, as a formula that grows by
//! rounds.
//!
//! Until they see him they learn nothing, so their strategy is one walk. A vertex is *dirty* if he
//! may be there. In a round the searchers each follow an edge, and what they see is clean; then dirt
//! moves along every edge, and what they see is clean again.

use itertools::Itertools;

use super::{Adjacency, Graph, Vertex, VertexSet, field};
use crate::command::Context;
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Legend, Query, Solver, Topic};

/// The vertices on which a searcher may be, each with the variable that says so.
type Place = Vec<(Vertex, Formula)>;

pub(crate) struct Sweep<'a> {
    graph: &'a Graph,
    sight: &'a dyn Adjacency,
    cx: &'a Context,
    circuit: Circuit,
    solver: Solver,
    /// For the start and each round, each searcher's place.
    places: Vec<Vec<Place>>,
    dirty: Vec<Formula>,
}

impl<'a> Sweep<'a> {
    /// `sight` gives what a searcher sees from a vertex.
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
            places: vec![start.iter().map(|&vertex| vec![(vertex, Formula::TRUE)]).collect()],
            dirty: graph.vertices().map(|vertex| dirty.contains(vertex).into()).collect(),
        }
    }

    /// So many searchers choose their start, and all that they do not see there is dirty.
    pub(crate) fn from_anywhere(
        graph: &'a Graph,
        sight: &'a dyn Adjacency,
        searchers: usize,
        cx: &'a Context,
    ) -> Result<Sweep<'a>> {
        let mut sweep = Sweep::new(graph, sight, &[], &VertexSet::default(), cx);
        let (circuit, mut places) = (sweep.circuit.clone(), Vec::<Place>::new());
        for searcher in 0..searchers {
            cx.budget.check()?;
            // They are alike, so each may as well start no lower than the one before.
            let mut is_allowed = Formula::from(searcher == 0);
            let allowed = graph.vertices().map(|vertex| {
                is_allowed = circuit.or([is_allowed]
                    .into_iter()
                    .chain(places.last().map(|before| before[vertex as usize].1)));
                (vertex, is_allowed)
            });
            let place = sweep.place(0, searcher, allowed.collect(), Formula::FALSE);
            places.push(place);
        }
        (sweep.dirty, sweep.places) = (sweep.unseen(&places)?, vec![places]);
        Ok(sweep)
    }

    pub(crate) fn rounds(&self) -> usize {
        self.places.len() - 1
    }

    /// A measure of the solver's work so far.
    pub(crate) fn conflicts(&self) -> u64 {
        self.solver.conflicts()
    }

    pub(crate) fn add_round(&mut self) -> Result<()> {
        let (circuit, order, done) = (self.circuit.clone(), self.graph.order(), self.is_clean());
        let places = (0..self.places[0].len())
            .map(|searcher| self.cx.budget.check().map(|()| self.moved(searcher, done)))
            .collect::<Result<Vec<_>>>()?;
        let unseen = self.unseen(&places)?;
        let mut sources = vec![Vec::new(); order];
        for from in self.graph.vertices() {
            self.cx.budget.check_at(from as usize)?;
            let left = circuit.and([self.dirty[from as usize], unseen[from as usize]]);
            self.graph.successors(from).iter().for_each(|&to| sources[to as usize].push(left));
        }
        self.dirty = sources
            .into_iter()
            .zip(unseen)
            .map(|(sources, unseen)| circuit.and([circuit.or(sources), unseen]))
            .collect();
        self.places.push(places);
        circuit.check()
    }

    /// For each vertex, whether none of the searchers in `places` sees it.
    fn unseen(&self, places: &[Place]) -> Result<Vec<Formula>> {
        let mut watchers = vec![Vec::new(); self.graph.order()];
        for &(vertex, there) in places.iter().flatten() {
            self.cx.budget.check()?;
            self.sight.list(vertex).iter().for_each(|&seen| watchers[seen as usize].push(there));
        }
        Ok(watchers.into_iter().map(|watchers| !self.circuit.or(watchers)).collect())
    }

    /// A searcher's next place.
    fn moved(&mut self, searcher: usize, done: Formula) -> Place {
        let before = &self.places[self.rounds()][searcher];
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
        self.place(self.places.len(), searcher, allowed.collect(), done)
    }

    /// A place among vertices that are each `allowed` under a condition. Once all is `done` it may be
    /// empty, since the searcher may be at a dead end.
    fn place(&mut self, round: usize, searcher: usize, allowed: Place, done: Formula) -> Place {
        let (circuit, mut place) = (&self.circuit, Place::new());
        for (vertex, is_allowed) in allowed {
            let there = circuit.var(format_args!(
                "at({round},S{},{})",
                searcher + 1,
                self.graph.name(vertex)
            ));
            self.solver.assert(circuit.implies(there, is_allowed));
            place.push((vertex, there));
        }
        let all = || place.iter().map(|&(_, there)| there);
        self.solver.assert(circuit.at_most(1, all()));
        self.solver.assert(circuit.or(all().chain([done])));
        place
    }

    fn is_clean(&self) -> Formula {
        !self.circuit.or(self.dirty.iter().copied())
    }

    /// Is there a walk that leaves the graph clean within the rounds so far?
    pub(crate) fn query(&self) -> Query {
        let mut legend = Legend::default();
        for (round, places) in self.places.iter().enumerate() {
            legend.entry(
                Topic::Moves,
                [],
                if round == 0 { "start".into() } else { format!("round {round}") },
            );
            for (searcher, place) in (1..).zip(places) {
                let verb = if round == 0 { "on" } else { "to" };
                let text =
                    |vertex| format!("S{searcher} {verb} {}", field(&self.graph.name(vertex)));
                place.iter().for_each(|&(vertex, there)| legend.part([there], text(vertex)));
            }
        }
        self.solver.query(&[self.is_clean()]).describing(legend)
    }

    /// The searchers' vertices at the start and after each round of such a walk, for as long as they all walk.
    pub(crate) fn walk(&mut self) -> Result<Option<Vec<Vec<Vertex>>>> {
        let model = self.solver.solve(&[self.is_clean()])?.model();
        Ok(model.map(|model| {
            let vertex = |place: &Place| {
                place.iter().find(|(_, there)| model.value(*there)).map(|&(vertex, _)| vertex)
            };
            self.places.iter().map_while(|places| places.iter().map(vertex).collect()).collect()
        }))
    }
}
