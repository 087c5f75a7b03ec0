//! Searchers who clear a graph of a hider whom they have not yet seen, as a formula that grows by
//! rounds.
//!
//! Until they see him they learn nothing, so their strategy is one walk. A vertex is *dirty* if he
//! may be there. In a round the searchers each follow an edge, and what they see is clean; then dirt
//! moves along every edge, and what they see is clean again.

use itertools::Itertools;

use super::{Graph, Lists, Vertex, VertexSet};
use crate::error::Result;
use crate::logic::{Circuit, Formula};
use crate::sat::{Context, Query, Solver};

/// The vertices on which a searcher may be, each with the variable that says so.
type Place = Vec<(Vertex, Formula)>;

pub(crate) struct Sweep<'a> {
    graph: &'a Graph,
    sight: &'a dyn Lists,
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
        sight: &'a dyn Lists,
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

    pub(crate) fn rounds(&self) -> usize {
        self.places.len() - 1
    }

    /// A measure of the solver's work so far.
    pub(crate) fn conflicts(&self) -> u64 {
        self.solver.conflicts()
    }

    pub(crate) fn add_round(&mut self) -> Result<()> {
        let (circuit, order) = (self.circuit.clone(), self.graph.order());
        let (done, mut watchers, mut places) =
            (self.is_clean(), vec![Vec::new(); order], Vec::new());
        for searcher in 0..self.places[0].len() {
            let place = self.moved(searcher, done);
            for &(vertex, there) in &place {
                self.cx.budget.check()?;
                self.sight
                    .list(vertex)
                    .iter()
                    .for_each(|&seen| watchers[seen as usize].push(there));
            }
            places.push(place);
        }
        let unseen = watchers.into_iter().map(|watchers| !circuit.or(watchers)).collect_vec();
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

    /// A searcher's next place. Once all is `done` it may be empty, since he may be at a dead end.
    fn moved(&mut self, searcher: usize, done: Formula) -> Place {
        let (circuit, round) = (&self.circuit, self.places.len());
        let steps = self.places[round - 1][searcher].iter().flat_map(|&(from, there)| {
            self.graph.successors(from).iter().map(move |&to| (to, there))
        });
        let mut place = Place::new();
        for (to, steps) in &steps.sorted_unstable().chunk_by(|(to, _)| *to) {
            let there =
                circuit.var(format_args!("at({round},S{},{})", searcher + 1, self.graph.name(to)));
            self.solver.assert(circuit.or(steps.map(|(_, from)| from).chain([!there])));
            place.push((to, there));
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
        self.solver.query(&[self.is_clean()])
    }

    /// The searchers' vertices after each round of such a walk, for as long as they all walk.
    pub(crate) fn walk(&mut self) -> Result<Option<Vec<Vec<Vertex>>>> {
        let model = self.solver.solve(&[self.is_clean()])?.model();
        Ok(model.map(|model| {
            let vertex = |place: &Place| {
                place.iter().find(|(_, there)| model.value(*there)).map(|&(vertex, _)| vertex)
            };
            self.places[1..]
                .iter()
                .map_while(|places| places.iter().map(vertex).collect())
                .collect()
        }))
    }
}
