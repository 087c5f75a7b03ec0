//! Evaluates moves and cuts, either by enumerating them or by encoding the choice with variables.
//!
//! An *exit* of a vertex is an outgoing edge that has not been cut. Moves are identified by the
//! index of the exit, which has a meaning even when the player's vertex is symbolic.
//!
//! *State*, *location*, *question*, *cut* and *opponent* are defined in `checker/mod.rs`.

use itertools::Itertools;

use super::{
    BYTES_PER_GATE, Evaluator, GuardedVertex, Junction, Location, Mode, Movers, Question, State,
};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::seek::board::{HIDER, Player};
use crate::seek::formula::{Atom, Id, Subformula};
use crate::seek::fuel::Turn;

/// Copying this many locations counts as one step.
const LOCATIONS_PER_STEP: usize = 4;

/// When a player has more than this many exits, the budget is checked at each of his vertices.
const MANY_EXITS: usize = 16;

impl<'a> Evaluator<'a> {
    #[inline]
    pub(super) fn players(&self, movers: Movers) -> &'a [Player] {
        &self.tree.group(movers.group)[movers.moved as usize..]
    }

    /// The successors of a vertex by the edges that remain.
    #[inline]
    pub(super) fn exits(&self, from: Vertex, cuts: u32) -> impl Iterator<Item = Vertex> + Clone {
        let cuts = self.cuts.get(cuts);
        self.board
            .graph
            .successors(from)
            .iter()
            .copied()
            .filter(move |&to| !cuts.contains(&(from, to)))
    }

    #[inline]
    fn degree(&self, from: Vertex, cuts: u32) -> usize {
        self.board.graph.successors(from).len()
            - self.cuts.get(cuts).iter().filter(|cut| cut.0 == from).count()
    }

    /// The target of exit `index`, or of the last exit if there are too few. `None` at a dead end.
    #[inline]
    fn exit(&self, from: Vertex, index: usize, cuts: u32) -> Option<Vertex> {
        // 0 is the empty list of cuts, with which the successors can be indexed directly.
        match cuts {
            0 => self.board.graph.successors(from).iter().take(index + 1).next_back().copied(),
            _ => self.exits(from, cuts).take(index + 1).last(),
        }
    }

    /// The greatest number of exits among the vertices of a location.
    #[inline]
    pub(super) fn max_degree(&self, location: Location, cuts: u32) -> usize {
        self.entries(location).map(|(vertex, _)| self.degree(vertex, cuts)).max().unwrap_or(0)
    }

    /// The condition under which one of `players` is at a dead end.
    #[inline]
    pub(super) fn stuck(&self, players: impl IntoIterator<Item = Player>, state: State) -> Formula {
        let entries =
            players.into_iter().flat_map(|player| self.entries(self.location(state, player)));
        self.or(entries
            .filter(|&(vertex, _)| self.degree(vertex, state.cuts) == 0)
            .map(|(_, there)| there))
    }

    /// Sorts `entries`, and merges those with equal keys by taking the disjunction of their
    /// conditions. Entries whose condition is false are dropped.
    pub(super) fn merged<T: Copy + Ord>(
        &self,
        mut entries: Vec<(T, Formula)>,
    ) -> Vec<(T, Formula)> {
        entries.sort_unstable();
        let merged = entries
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, self.or(same.iter().map(|entry| entry.1))));
        merged.filter(|&(_, there)| there != Formula::FALSE).collect()
    }

    /// The location with these guarded vertices. If only one is left, its condition is dropped: it
    /// holds unless a player was at a dead end, which `stuck` accounts for separately.
    fn location_of(&mut self, entries: Vec<GuardedVertex>) -> Location {
        match self.merged(entries)[..] {
            [(only, _)] => only,
            ref entries => self.board.graph.order() as u32 + self.locations.intern(entries),
        }
    }

    /// A player's location after he takes exit `index` from whichever vertex he is on.
    #[inline]
    pub(super) fn by_exit(&mut self, location: Location, index: usize, cuts: u32) -> Location {
        self.vertex(location).and_then(|from| self.exit(from, index, cuts)).unwrap_or_else(|| {
            let entries = self
                .entries(location)
                .filter_map(|(from, there)| Some((self.exit(from, index, cuts)?, there)));
            self.location_of(entries.collect())
        })
    }

    /// A player's location after he takes an exit chosen by fresh variables. He takes the exit of
    /// the first true variable, or the last exit if none is true, so every assignment is a legal
    /// move.
    fn by_choice(
        &mut self,
        player: Player,
        location: Location,
        cuts: u32,
        is_opponents: bool,
    ) -> Location {
        // `picked[i]` says that variable i is the first true one, and `no_earlier[i]` that all
        // variables before it are false.
        let (mut picked, mut no_earlier) = (Vec::new(), vec![Formula::TRUE]);
        for index in 1..self.max_degree(location, cuts) {
            let variable = self.exit_variable(player, index);
            self.variables.push((variable, is_opponents));
            picked.push(self.and([no_earlier[index - 1], variable]));
            no_earlier.push(self.and([no_earlier[index - 1], !variable]));
        }
        let mut entries = Vec::new();
        // Stopping at a limit leaves the location incomplete. The caller checks the budget again,
        // and returns the error.
        for (from, there) in self
            .entries(location)
            .take_while(|_| picked.len() < MANY_EXITS || self.fuel.budget.check().is_ok())
        {
            let degree = self.degree(from, cuts);
            for (index, to) in self.exits(from, cuts).enumerate() {
                let taken = if index + 1 < degree { picked[index] } else { no_earlier[index] };
                entries.push((to, self.and([there, taken])));
            }
        }
        self.location_of(entries)
    }

    /// The state in which `go` has been applied to the location of each of `players`.
    #[inline]
    pub(super) fn after(
        &mut self,
        mut state: State,
        players: &[Player],
        mut go: impl FnMut(&mut Self, Player, Location) -> Location,
    ) -> Turn<State> {
        let mut seekers = players;
        if let [HIDER, others @ ..] = players {
            state.hider = go(self, HIDER, state.hider);
            seekers = others;
        }
        if !seekers.is_empty() {
            let mut team = std::mem::take(&mut self.scratch);
            self.teams.get(state.team).clone_into(&mut team);
            self.spend(team.len() / LOCATIONS_PER_STEP)?;
            for &seeker in seekers {
                team[seeker as usize - 1] = go(self, seeker, team[seeker as usize - 1]);
            }
            (state.team, self.scratch) = (self.teams.intern(&team), team);
        }
        Ok(state)
    }

    /// The state after the move of `question`, with the move encoded by variables.
    pub(super) fn chosen(
        &mut self,
        question: Question,
        movers: Movers,
        is_opponents: bool,
    ) -> Turn<State> {
        if let Some(&state) = self.choices.get(&question) {
            return Ok(state);
        }
        let (players, cuts) = (self.players(movers), question.state.cuts);
        let entries =
            players.iter().flat_map(|&player| self.entries(self.location(question.state, player)));
        let arcs: usize = entries.map(|(from, _)| self.board.graph.successors(from).len()).sum();
        // Fail early if a gate for each edge would not fit in memory.
        self.fuel.budget.reserve((arcs * BYTES_PER_GATE) as u64, "the circuit").map(drop)?;
        let state = self.after(question.state, players, |this, player, location| {
            this.by_choice(player, location, cuts, is_opponents)
        })?;
        self.fuel.budget.check()?;
        self.choices.insert(question, state);
        self.note_choice(players, state);
        Ok(state)
    }

    /// If the move operator over `then` amounts to asking whether some move makes an atom true, or
    /// to the negation of that, returns the atom. That is so if an existential move wants the atom
    /// true, or a universal move wants it false.
    #[inline]
    pub(super) fn reachability_atom(&self, for_all: bool, then: Id, want: bool) -> Option<Atom> {
        let (then, want) = self.tree.without_negations(then, want);
        match *self.tree.node(then) {
            Subformula::Atom(atom) if want != for_all => Some(atom),
            _ => None,
        }
    }

    /// The circuit for whether `then` has the wanted value after every move of `movers` (if
    /// `for_all`) or after some move. Unless they get variables, moves are enumerated one player at
    /// a time, so that joint moves with a common prefix share work.
    pub(super) fn after_move(
        &mut self,
        question: Question,
        for_all: bool,
        movers: Movers,
        then: Id,
    ) -> Turn<Formula> {
        let (Question { want, state, moved, .. }, players) = (question, self.players(movers));
        if let Some(atom) = self.reachability_atom(for_all, then, want)
            && (for_all || self.first_move != Some(question))
        {
            return Ok(self.reach(atom, movers, state)?.is(!for_all));
        }
        // If a mover is at a dead end, there is no move. So a universal move gives "stuck, or all
        // moves succeed", and an existential one "not stuck, and some move succeeds". This is added
        // once, before the first player of the group moves.
        let mut junction = Junction::new(!for_all);
        if moved == 0 && junction.add(self.stuck(players.iter().copied(), state).is(for_all)) {
            return Ok(junction.finish(&self.circuit));
        }
        let has_variables = self.mode == Mode::Qbf || self.mode == Mode::Sat && !for_all;
        junction.add(match players.first().filter(|_| !has_variables) {
            // The whole group moves at once, by variables. An empty group comes here too.
            None => {
                let state = self.chosen(question, movers, for_all)?;
                self.arrival(movers, then, want, state).and_then(|next| self.answer(next))?
            }
            Some(&player) => {
                let mut moves = Junction::new(for_all);
                for index in 0..self.max_degree(self.location(state, player), state.cuts) {
                    let next = self.step(question, movers, then, index)?;
                    self.transcript.iter_mut().for_each(|it| it.history.push((player, next.state)));
                    let answer = self.answer(next)?;
                    self.transcript.iter_mut().for_each(|it| _ = it.history.pop());
                    if moves.add(answer) {
                        break;
                    }
                }
                moves.finish(&self.circuit)
            }
        });
        Ok(junction.finish(&self.circuit))
    }

    /// The question that follows once the first of `movers` has taken exit `index`.
    #[inline]
    pub(super) fn step(
        &mut self,
        question: Question,
        movers: Movers,
        then: Id,
        index: usize,
    ) -> Turn<Question> {
        let (players, cuts) = (self.players(movers), question.state.cuts);
        let state = self.after(question.state, &players[..1], |this, _, location| {
            this.by_exit(location, index, cuts)
        })?;
        match players.len() {
            1 => self.arrival(movers, then, question.want, state),
            _ => Ok(Question { moved: question.moved + 1, state, ..question }),
        }
    }

    /// The question that follows once the whole group has moved. Beliefs are updated here, and not
    /// after each single player's move.
    #[inline]
    pub(super) fn arrival(
        &mut self,
        movers: Movers,
        then: Id,
        want: bool,
        state: State,
    ) -> Turn<Question> {
        Ok(Question {
            node: then,
            want,
            moved: 0,
            state: self.with_beliefs(state, self.tree.needs(then), Some(movers.group))?,
        })
    }

    /// The edges that have not been cut. Those that leave the hider's vertex come first, since
    /// cutting them has the most immediate effect.
    pub(super) fn remaining(
        &self,
        state: State,
    ) -> impl Iterator<Item = (Vertex, Vertex)> + use<'a> {
        let (graph, cuts) = (&*self.board.graph, self.cuts.get(state.cuts).to_vec());
        let first = self.vertex(state.hider);
        let froms =
            first.into_iter().chain(graph.vertices().filter(move |&from| Some(from) != first));
        froms
            .flat_map(|from| graph.successors(from).iter().map(move |&to| (from, to)))
            .filter(move |arc| !cuts.contains(arc))
    }

    /// The state in which `arc` has been cut too.
    pub(super) fn without(&mut self, arc: (Vertex, Vertex), state: State) -> State {
        let cuts = self.cuts.get(state.cuts).iter().copied().merge([arc]).collect_vec();
        State { cuts: self.cuts.intern(&cuts), ..state }
    }

    /// The circuit for whether `then` has the value `want` after every cut (if `for_all`) or after
    /// some cut.
    pub(super) fn after_cut(
        &mut self,
        for_all: bool,
        then: Id,
        want: bool,
        state: State,
    ) -> Turn<Formula> {
        let mut junction = Junction::new(for_all);
        for arc in self.remaining(state) {
            let state = self.without(arc, state);
            if junction.add(self.ask(then, want, state)?) {
                break;
            }
        }
        Ok(junction.finish(&self.circuit))
    }
}
