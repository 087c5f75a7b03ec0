//! Moves and cuts: trying each in turn, or leaving the choice to variables.

use itertools::Itertools;

use super::{BYTES_A_GATE, Evaluator, Junction, Mode, Movers, Place, Question, Spot, State};
use crate::graph::Vertex;
use crate::logic::Formula;
use crate::seek::board::{HIDER, Player};
use crate::seek::formula::{Atom, Id, Subformula};
use crate::seek::fuel::Turn;

/// Copying this many places counts as one step.
const PLACES_A_STEP: usize = 4;

/// With so many exits, one vertex is enough work to look at the budget.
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

    /// The exit number `index` or, if there are not so many, the last.
    #[inline]
    fn exit(&self, from: Vertex, index: usize, cuts: u32) -> Option<Vertex> {
        match cuts {
            0 => self.board.graph.successors(from).iter().take(index + 1).next_back().copied(),
            _ => self.exits(from, cuts).take(index + 1).last(),
        }
    }

    /// The most exits that any vertex of a place has.
    #[inline]
    pub(super) fn options(&self, place: Place, cuts: u32) -> usize {
        self.spots(place).map(|(vertex, _)| self.degree(vertex, cuts)).max().unwrap_or(0)
    }

    /// The condition under which one of `players` is at a dead end.
    #[inline]
    pub(super) fn stuck(&self, players: impl IntoIterator<Item = Player>, state: State) -> Formula {
        let spots = players.into_iter().flat_map(|player| self.spots(self.place(state, player)));
        self.join(
            false,
            spots
                .filter(|&(vertex, _)| self.degree(vertex, state.cuts) == 0)
                .map(|(_, there)| there),
        )
    }

    /// The spots in order, each once, under the condition that any of its kind had.
    pub(super) fn merged<T: Copy + Ord>(&self, mut spots: Vec<(T, Formula)>) -> Vec<(T, Formula)> {
        spots.sort_unstable();
        let merged = spots
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, self.join(false, same.iter().map(|spot| spot.1))));
        merged.filter(|&(_, there)| there != Formula::FALSE).collect()
    }

    fn place_of(&mut self, spots: Vec<Spot>) -> Place {
        match self.merged(spots)[..] {
            [(only, _)] => only,
            ref spots => self.board.graph.order() as u32 + self.places.intern(spots),
        }
    }

    /// Where a player is after taking the exit number `index`, wherever he was.
    #[inline]
    pub(super) fn by_exit(&mut self, place: Place, index: usize, cuts: u32) -> Place {
        self.vertex(place).and_then(|from| self.exit(from, index, cuts)).unwrap_or_else(|| {
            let spots = self
                .spots(place)
                .filter_map(|(from, there)| Some((self.exit(from, index, cuts)?, there)));
            self.place_of(spots.collect())
        })
    }

    /// Where a player is after an exit that fresh variables pick: that of the first true one or, if
    /// there is none, the last. Every assignment is thus a legal move.
    fn by_choice(&mut self, player: Player, place: Place, cuts: u32, is_opponents: bool) -> Place {
        // For each number: it is picked, and no earlier one is.
        let (mut picked, mut no_earlier) = (Vec::new(), vec![Formula::TRUE]);
        for index in 1..self.options(place, cuts) {
            let variable = self.exit_variable(player, index);
            self.variables.push((variable, is_opponents));
            picked.push(self.join(true, [no_earlier[index - 1], variable]));
            no_earlier.push(self.join(true, [no_earlier[index - 1], !variable]));
        }
        let mut spots = Vec::new();
        // After a limit the place is of no use, and the caller says so.
        for (from, there) in self
            .spots(place)
            .take_while(|_| picked.len() < MANY_EXITS || self.fuel.budget.check().is_ok())
        {
            let degree = self.degree(from, cuts);
            for (index, to) in self.exits(from, cuts).enumerate() {
                let taken = if index + 1 < degree { picked[index] } else { no_earlier[index] };
                spots.push((to, self.join(true, [there, taken])));
            }
        }
        self.place_of(spots)
    }

    /// The state in which each of `players` has gone from his place to where `go` says.
    #[inline]
    pub(super) fn after(
        &mut self,
        mut state: State,
        players: &[Player],
        mut go: impl FnMut(&mut Self, Player, Place) -> Place,
    ) -> Turn<State> {
        let seekers = players
            .strip_prefix(&[HIDER])
            .inspect(|_| state.hider = go(self, HIDER, state.hider))
            .unwrap_or(players);
        if !seekers.is_empty() {
            let mut team = std::mem::take(&mut self.scratch);
            self.teams.get(state.team).clone_into(&mut team);
            self.spend(team.len() / PLACES_A_STEP)?;
            for &seeker in seekers {
                team[seeker as usize - 1] = go(self, seeker, team[seeker as usize - 1]);
            }
            (state.team, self.scratch) = (self.teams.intern(&team), team);
        }
        Ok(state)
    }

    /// The state after the move of `question`, made by variables.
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
        let spots =
            players.iter().flat_map(|&player| self.spots(self.place(question.state, player)));
        let arcs: usize = spots.map(|(from, _)| self.board.graph.successors(from).len()).sum();
        self.fuel.budget.reserve((arcs * BYTES_A_GATE) as u64, "the circuit").map(drop)?;
        let state = self.after(question.state, players, |this, player, place| {
            this.by_choice(player, place, cuts, is_opponents)
        })?;
        self.fuel.budget.check()?;
        self.choices.insert(question, state);
        self.note_choice(players, state);
        Ok(state)
    }

    /// The atom of `then`, if a move over it only asks whether that atom can be reached.
    #[inline]
    pub(super) fn target(&self, for_all: bool, then: Id, want: bool) -> Option<Atom> {
        let (then, want) = self.tree.unsigned(then, want);
        match *self.tree.node(then) {
            Subformula::Atom(atom) if want != for_all => Some(atom),
            _ => None,
        }
    }

    /// `then` has the wanted value after every move of `movers` or, unless `for_all`, after some.
    /// Moves are tried one player at a time, so that teams which differ in a late one share work.
    pub(super) fn after_move(
        &mut self,
        question: Question,
        for_all: bool,
        movers: Movers,
        then: Id,
    ) -> Turn<Formula> {
        let (Question { want, state, moved, .. }, players) = (question, self.players(movers));
        if let Some(atom) = self.target(for_all, then, want)
            && (for_all || self.first_move != Some(question))
        {
            return Ok(self.reach(atom, movers, state)?.is(!for_all));
        }
        let mut junction = Junction::new(!for_all);
        if moved == 0 && junction.add(self.stuck(players.iter().copied(), state).is(for_all)) {
            return Ok(junction.finish(&self.circuit));
        }
        let has_variables = self.mode == Mode::Qbf || self.mode == Mode::Sat && !for_all;
        junction.add(match players.first().filter(|_| !has_variables) {
            None => {
                let state = self.chosen(question, movers, for_all)?;
                self.arrival(movers, then, want, state).and_then(|next| self.answer(next))?
            }
            Some(&player) => {
                let mut moves = Junction::new(for_all);
                for index in 0..self.options(self.place(state, player), state.cuts) {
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

    /// What is asked once the first of `movers` has taken his exit number `index`.
    #[inline]
    pub(super) fn step(
        &mut self,
        question: Question,
        movers: Movers,
        then: Id,
        index: usize,
    ) -> Turn<Question> {
        let (players, cuts) = (self.players(movers), question.state.cuts);
        let state = self.after(question.state, &players[..1], |this, _, place| {
            this.by_exit(place, index, cuts)
        })?;
        match players.len() {
            1 => self.arrival(movers, then, question.want, state),
            _ => Ok(Question { moved: question.moved + 1, state, ..question }),
        }
    }

    /// What is asked once the whole group has moved. Only now do beliefs change.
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
            state: self.informed(state, self.tree.needs(then), Some(movers.group))?,
        })
    }

    /// The edges that remain. Those that leave the hider come first, since they matter soonest.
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

    pub(super) fn without(&mut self, arc: (Vertex, Vertex), state: State) -> State {
        let cuts = self.cuts.get(state.cuts).iter().copied().merge([arc]).collect_vec();
        State { cuts: self.cuts.intern(&cuts), ..state }
    }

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
