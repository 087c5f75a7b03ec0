//! One evaluator, from a formula and a state to a node of a circuit.
//!
//! A player's *place* is a list of vertices, each with the condition under which he is there. The
//! engines differ in one branch. Search tries every move, so all conditions stay constant and no gate
//! is made. SAT gives the moves that it may choose fresh variables, and tries only the opponent's. QBF
//! gives variables to both.
//!
//! A question asks for a *wanted* value. Its circuit can be made true, by the choices within it,
//! exactly when the formula has that value.

mod atom;
mod belief;
mod compiled;
mod decider;
mod moves;
mod play;
mod portfolio;
mod transcript;

use rustc_hash::FxHashMap;

pub(super) use compiled::Compiled;
pub(super) use play::Act;
pub(super) use portfolio::Portfolio;

use super::board::{Board, HIDER, Player};
use super::formula::{Group, Id, Subformula, Tree};
use super::fuel::{Fuel, Turn, outcome};
use crate::budget::Budget;
use crate::error::Result;
use crate::graph::Vertex;
use crate::logic::{Circuit, Formula};
use crate::source::deeper;
use crate::util::pool::Pool;

/// About what a gate takes, with its clauses in a solver.
const BYTES_A_GATE: usize = 100;

/// A gate must be encoded and solved, so it counts as this many steps.
const STEPS_A_GATE: usize = 8;

/// Which moves get variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Search,
    Sat,
    Qbf,
}

/// A vertex or, from the number of vertices on, a list of [`Evaluator::places`]. Unless somebody is
/// stuck, exactly one condition of that list holds.
type Place = u32;

/// A vertex, and the condition under which a player is there.
type Spot = (Vertex, Formula);

/// Each part but the first is the number of a list in the evaluator's pool of that name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    hider: Place,
    team: u32,
    cuts: u32,
    belief_states: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Question {
    node: Id,
    want: bool,
    /// At a move, how many of its movers have made theirs.
    moved: u32,
    state: State,
}

/// Those of a group who have yet to move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Movers {
    group: Group,
    moved: u32,
}

struct Evaluator<'a> {
    board: &'a Board,
    tree: &'a Tree,
    mode: Mode,
    fuel: Fuel,
    circuit: Circuit,
    /// The variables in the order made, each with whether the opponent chooses it.
    variables: Vec<(Formula, bool)>,
    /// How many gates, and how many vertices of the board's views, have been paid for.
    gates: usize,
    viewed: usize,
    places: Pool<Spot>,
    /// The seekers' places.
    teams: Pool<Place>,
    /// Edges that were removed, in order.
    cuts: Pool<(Vertex, Vertex)>,
    /// For some groups, the number of a belief.
    belief_states: Pool<(Group, u32)>,
    /// The states that a group cannot rule out, each under a condition. They have plain vertices for
    /// places, and no cuts, since those are public.
    beliefs: Pool<(State, Formula)>,
    answers: FxHashMap<Question, Formula>,
    /// Where each move with variables leads.
    choices: FxHashMap<Question, State>,
    crowds: FxHashMap<atom::Crowd, (u32, Formula)>,
    updates: FxHashMap<belief::Update, u32>,
    scratch: Vec<Place>,
    /// For an export: how the moves with variables are to be read back.
    transcript: Option<transcript::Transcript>,
    /// If this question is a move, it gets variables even directly over an atom, so that it can be
    /// read from a model.
    first_move: Option<Question>,
}

/// An `and` or an `or` that is being gathered. Constants cost nothing.
struct Junction {
    all: bool,
    parts: Vec<Formula>,
    is_settled: bool,
}

impl Junction {
    fn new(all: bool) -> Junction {
        Junction { all, parts: Vec::new(), is_settled: false }
    }

    /// Adds a part, and says whether the rest no longer matter.
    #[inline]
    fn add(&mut self, part: Formula) -> bool {
        match part.constant() {
            Some(value) => self.is_settled |= value != self.all,
            None => self.parts.push(part),
        }
        self.is_settled
    }

    #[inline]
    fn finish(self, circuit: &Circuit) -> Formula {
        match (self.is_settled, self.all) {
            (true, all) => (!all).into(),
            (false, all) if self.parts.is_empty() => all.into(),
            (false, true) => circuit.and(self.parts),
            (false, false) => circuit.or(self.parts),
        }
    }
}

impl<'a> Evaluator<'a> {
    fn new(board: &'a Board, tree: &'a Tree, mode: Mode, budget: &Budget) -> Evaluator<'a> {
        let (
            places,
            teams,
            cuts,
            belief_states,
            beliefs,
            answers,
            choices,
            crowds,
            updates,
            scratch,
        ) = Default::default();
        let (fuel, circuit, variables) = (Fuel::new(budget), Circuit::new(), Vec::new());
        Evaluator {
            board,
            tree,
            mode,
            fuel,
            circuit,
            variables,
            gates: 0,
            viewed: 0,
            places,
            teams,
            cuts,
            belief_states,
            beliefs,
            answers,
            choices,
            crowds,
            updates,
            scratch,
            transcript: None,
            first_move: None,
        }
    }

    /// Works with no end to the turn.
    fn unhurried<T>(&mut self, work: impl FnOnce(&mut Self) -> Turn<T>) -> Result<T> {
        self.fuel.start_turn(u64::MAX);
        Ok(outcome(work(self))?.expect("this turn has no end"))
    }

    fn opening(&mut self, want: bool) -> Turn<Question> {
        let (root, start) = (self.tree.root, self.state_of(&self.board.start));
        Ok(Question {
            node: root,
            want,
            moved: 0,
            state: self.informed(start, self.tree.needs(root), None)?,
        })
    }

    /// The state with each player in his place, no cuts and no beliefs.
    fn state_of(&mut self, places: &[Place]) -> State {
        State { hider: places[0], team: self.teams.intern(&places[1..]), ..State::default() }
    }

    #[inline]
    fn place(&self, state: State, player: Player) -> Place {
        if player == HIDER { state.hider } else { self.teams.get(state.team)[player as usize - 1] }
    }

    /// The vertex of a place that has only one.
    #[inline]
    fn vertex(&self, place: Place) -> Option<Vertex> {
        ((place as usize) < self.board.graph.order()).then_some(place)
    }

    #[inline]
    fn spots(&self, place: Place) -> impl Iterator<Item = Spot> + Clone {
        let list = self.places.get(place.saturating_sub(self.board.graph.order() as u32));
        self.vertex(place)
            .map(|vertex| (vertex, Formula::TRUE))
            .into_iter()
            .chain(list.iter().copied())
    }

    #[inline]
    fn join(&self, all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut junction = Junction::new(all);
        parts.into_iter().any(|part| junction.add(part));
        junction.finish(&self.circuit)
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Turn<()> {
        let gates = if self.mode == Mode::Search { 0 } else { self.circuit.nodes().len() };
        let new_gates = gates - std::mem::replace(&mut self.gates, gates);
        let new_views =
            self.board.viewed.get() - std::mem::replace(&mut self.viewed, self.board.viewed.get());
        if self.fuel.spend(steps + STEPS_A_GATE * new_gates + new_views) {
            self.poll()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn poll(&mut self) -> Turn<()> {
        self.circuit.check()?;

        let pools = self.viewed * size_of::<Vertex>()
            + self.places.bytes()
            + self.teams.bytes()
            + self.cuts.bytes()
            + self.belief_states.bytes()
            + self.beliefs.bytes();
        let entries = self.answers.capacity()
            + self.choices.capacity()
            + self.crowds.capacity()
            + self.updates.capacity();
        let what = if self.mode == Mode::Search { "the search" } else { "the circuit" };
        self.fuel.poll(
            pools + entries * size_of::<(Question, Formula)>() + self.gates * BYTES_A_GATE,
            what,
        )
    }

    #[inline]
    fn ask(&mut self, node: Id, want: bool, state: State) -> Turn<Formula> {
        self.answer(Question { node, want, moved: 0, state })
    }

    /// The question in the form in which it is remembered.
    #[inline]
    fn plain(&self, Question { node, want, moved, mut state }: Question) -> Question {
        let (node, want) = self.tree.unsigned(node, want);
        if self.tree.needs(node) == 0 {
            state.belief_states = 0;
        } else if let Subformula::Knows(..) = self.tree.node(node) {
            (state.hider, state.team) = (0, 0);
        }
        Question { node, want, moved, state }
    }

    #[inline]
    fn answer(&mut self, question: Question) -> Turn<Formula> {
        if self.transcript.is_some() { self.transcribed(question) } else { self.evaluate(question) }
    }

    fn evaluate(&mut self, question: Question) -> Turn<Formula> {
        self.spend(1)?;
        let (tree, question @ Question { node, want, state, .. }) =
            (self.tree, self.plain(question));
        match *tree.node(node) {
            Subformula::Atom(atom) => Ok(self.reach(atom, Movers::default(), state)?.is(want)),
            Subformula::Junction { all, ref parts } => deeper(|| {
                let mut junction = Junction::new(all == want);
                for &part in parts {
                    if junction.add(self.ask(part, want, state)?) {
                        break;
                    }
                }
                Ok(junction.finish(&self.circuit))
            }),
            _ => {
                if let Some(&answer) = self.answers.get(&question) {
                    return Ok(answer);
                }
                let answer = deeper(|| self.work_out(question))?;
                self.answers.insert(question, answer);
                Ok(answer)
            }
        }
    }

    /// The answers that are worth remembering.
    fn work_out(
        &mut self,
        question @ Question { node, want, moved, state }: Question,
    ) -> Turn<Formula> {
        match *self.tree.node(node) {
            Subformula::Iff(a, b) => {
                let mut either = Junction::new(false);
                for value in [true, false] {
                    let first = self.ask(a, value, state)?;
                    let second = if first == Formula::FALSE {
                        first
                    } else {
                        self.ask(b, value == want, state)?
                    };
                    if either.add(self.join(true, [first, second])) {
                        break;
                    }
                }
                Ok(either.finish(&self.circuit))
            }
            Subformula::Move { all, movers, then } => {
                self.after_move(question, all == want, Movers { group: movers, moved }, then)
            }
            Subformula::Cut { all, then } => self.after_cut(all == want, then, want, state),
            Subformula::Knows(group, known) => self.knows(group, known, want, state),
            Subformula::Locates(group, player) => Ok(self.locates(group, player, state).is(want)),
            Subformula::Atom(_) | Subformula::Not(_) | Subformula::Junction { .. } => {
                self.evaluate(question)
            }
        }
    }
}
