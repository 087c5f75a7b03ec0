//! The model checker: one recursive, memoised evaluator that turns a formula and a state into a
//! node of a circuit. It takes the place of Algorithms 1 to 9 of Banerjee, Banerjee and Ghosh.
//!
//! States are symbolic. A player's *location* is a list of guarded vertices: each vertex has the
//! condition under which he is there. A *question* asks whether a subformula has a wanted value in
//! a state. Negation flips the wanted value, and that value determines whether a move operator is
//! existential or universal. The side that makes the universal moves is called the *opponent*. A
//! *cut* removes an edge, and a group's *belief* is the list of states that it cannot rule out.
//!
//! The engines differ only in how they treat a move. Search enumerates every move, so all
//! conditions stay constant and no gate is made. SAT gives the existential moves fresh variables
//! and enumerates the universal ones. QBF gives variables to both. Cuts are always enumerated.
//!
//! The invariant is that the circuit for a question can be made true, by the existential choices
//! within it, exactly when the subformula has the wanted value. For QBF, the choices must do so
//! against all values of the universal variables, with the variables quantified in order of
//! creation.
//!
//! Work that returns a [`Turn`] can be interrupted when its steps run out, as `seek/fuel.rs`
//! explains. A [`Pool`] interns lists, and its index 0 is always the empty list.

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
pub(super) use play::Action;
pub(super) use portfolio::Portfolio;

use super::board::{Board, HIDER, Player};
use super::formula::{Group, Id, Subformula, Tree};
use super::fuel::{Fuel, Turn, outcome};
use crate::budget::Budget;
use crate::error::Result;
use crate::graph::Vertex;
use crate::logic::{Circuit, Formula};
use crate::source::with_stack_room;
use crate::util::pool::Pool;

/// The approximate size of a gate, including its clauses in a solver.
const BYTES_PER_GATE: usize = 100;

/// A gate must be encoded and solved, so it counts as this many steps.
const STEPS_PER_GATE: usize = 8;

/// Which moves get variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Search,
    Sat,
    Qbf,
}

/// Where a player is. A value below the number of vertices is that vertex, a constant location. Any
/// other value, less the number of vertices, is the index of a list in [`Evaluator::locations`].
/// Exactly one condition in that list holds, unless a player has had to move from a dead end.
type Location = u32;

/// A vertex, and the condition under which a player is there.
type GuardedVertex = (Vertex, Formula);

/// A symbolic state of the game, in which `team` gives the seekers' locations. The fields other
/// than `hider` are indices of interned lists, in the evaluator's pools `teams`, `cuts` and
/// `belief_states`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    hider: Location,
    team: u32,
    cuts: u32,
    belief_states: u32,
}

/// Asks whether the subformula `node` has the value `want` in `state`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Question {
    node: Id,
    want: bool,
    /// If `node` is a move, how many players of its group have already moved.
    moved: u32,
    state: State,
}

/// The players of `group` who have yet to move: all but the first `moved`. The default is nobody.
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
    /// The variables in order of creation, each with whether it is universal (the opponent's).
    variables: Vec<(Formula, bool)>,
    /// How many gates, and how many vertices of the board's *views* (its cached lists of visible
    /// vertices), have been charged to `fuel`.
    gates: usize,
    viewed: usize,
    locations: Pool<GuardedVertex>,
    /// Lists of the seekers' locations.
    teams: Pool<Location>,
    /// Sorted lists of the edges that have been cut.
    cuts: Pool<(Vertex, Vertex)>,
    /// Lists that give, for each group whose knowledge is needed, the index of its belief in
    /// `beliefs`.
    belief_states: Pool<(Group, u32)>,
    /// Lists of the states that a group cannot rule out, each under a condition. These states have
    /// constant locations, and omit the cuts, which are public.
    beliefs: Pool<(State, Formula)>,
    /// The memo table.
    answers: FxHashMap<Question, Formula>,
    /// The state after each move that was given variables.
    choices: FxHashMap<Question, State>,
    /// The caches of `group_image` in `atom.rs`, and of `updated` in `belief.rs`.
    images: FxHashMap<atom::ImageKey, (u32, Formula)>,
    updates: FxHashMap<belief::Update, u32>,
    /// A buffer that is reused for building teams.
    scratch: Vec<Location>,
    /// For a CNF export, the record needed to read the moves back from a model.
    transcript: Option<transcript::Transcript>,
    /// If this question is a move, it gets variables even if it is applied directly to an atom, so
    /// that the move can be read from a model.
    first_move: Option<Question>,
}

/// An `and` (if `all`) or an `or` under construction. Constant parts are folded without touching
/// the circuit.
struct Junction {
    all: bool,
    parts: Vec<Formula>,
    is_settled: bool,
}

impl Junction {
    fn new(all: bool) -> Junction {
        Junction { all, parts: Vec::new(), is_settled: false }
    }

    /// Adds a part, and returns whether the value is settled, so that further parts can be skipped.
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
            locations,
            teams,
            cuts,
            belief_states,
            beliefs,
            answers,
            choices,
            images,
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
            locations,
            teams,
            cuts,
            belief_states,
            beliefs,
            answers,
            choices,
            images,
            updates,
            scratch,
            transcript: None,
            first_move: None,
        }
    }

    /// Runs `work` with no limit on steps. The budget still applies.
    fn run_to_end<T>(&mut self, work: impl FnOnce(&mut Self) -> Turn<T>) -> Result<T> {
        self.fuel.start_turn(u64::MAX);
        Ok(outcome(work(self))?.expect("this turn has no end"))
    }

    /// The question for the whole formula at the start of the game.
    fn root_question(&mut self, want: bool) -> Turn<Question> {
        let (root, start) = (self.tree.root, self.state_of(&self.board.start));
        Ok(Question {
            node: root,
            want,
            moved: 0,
            state: self.with_beliefs(start, self.tree.needs(root), None)?,
        })
    }

    /// The state with the given location for each player, no cuts and no beliefs.
    fn state_of(&mut self, locations: &[Location]) -> State {
        State { hider: locations[0], team: self.teams.intern(&locations[1..]), ..State::default() }
    }

    #[inline]
    fn location(&self, state: State, player: Player) -> Location {
        if player == HIDER { state.hider } else { self.teams.get(state.team)[player as usize - 1] }
    }

    /// The vertex of a constant location, or `None` for a symbolic one.
    #[inline]
    fn vertex(&self, location: Location) -> Option<Vertex> {
        ((location as usize) < self.board.graph.order()).then_some(location)
    }

    /// The guarded vertices of a location.
    #[inline]
    fn entries(&self, location: Location) -> impl Iterator<Item = GuardedVertex> + Clone {
        // For a constant location the subtraction gives 0, the empty list.
        let list = self.locations.get(location.saturating_sub(self.board.graph.order() as u32));
        self.vertex(location)
            .map(|vertex| (vertex, Formula::TRUE))
            .into_iter()
            .chain(list.iter().copied())
    }

    /// The conjunction of `parts` if `all`, and otherwise their disjunction.
    #[inline]
    fn join(&self, all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut junction = Junction::new(all);
        // `any` stops at the first part that settles the value.
        parts.into_iter().any(|part| junction.add(part));
        junction.finish(&self.circuit)
    }

    #[inline]
    fn and(&self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        self.join(true, parts)
    }

    #[inline]
    fn or(&self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        self.join(false, parts)
    }

    /// Charges `steps` to the fuel, together with the gates and views created since the last call.
    #[inline]
    fn spend(&mut self, steps: usize) -> Turn<()> {
        let gates = if self.mode == Mode::Search { 0 } else { self.circuit.nodes().len() };
        let new_gates = gates - std::mem::replace(&mut self.gates, gates);
        let new_views =
            self.board.viewed.get() - std::mem::replace(&mut self.viewed, self.board.viewed.get());
        if self.fuel.spend(steps + STEPS_PER_GATE * new_gates + new_views) {
            self.poll()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn poll(&mut self) -> Turn<()> {
        self.circuit.check()?;

        let pools = self.viewed * size_of::<Vertex>()
            + self.locations.bytes()
            + self.teams.bytes()
            + self.cuts.bytes()
            + self.belief_states.bytes()
            + self.beliefs.bytes();
        let entries = self.answers.capacity()
            + self.choices.capacity()
            + self.images.capacity()
            + self.updates.capacity();
        let what = if self.mode == Mode::Search { "the search" } else { "the circuit" };
        self.fuel.poll(
            pools + entries * size_of::<(Question, Formula)>() + self.gates * BYTES_PER_GATE,
            what,
        )
    }

    #[inline]
    fn ask(&mut self, node: Id, want: bool, state: State) -> Turn<Formula> {
        self.answer(Question { node, want, moved: 0, state })
    }

    /// Normalises a question for the memo table: strips negations, and clears the parts of the
    /// state that cannot affect the answer.
    #[inline]
    fn normalized(&self, Question { node, want, moved, mut state }: Question) -> Question {
        let (node, want) = self.tree.without_negations(node, want);
        if self.tree.needs(node) == 0 {
            state.belief_states = 0;
        } else if let Subformula::Knows(..) = self.tree.node(node) {
            // The value of `K` depends on the beliefs and the cuts, and not on the actual
            // locations.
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
            (self.tree, self.normalized(question));
        match *tree.node(node) {
            Subformula::Atom(atom) => Ok(self.reach(atom, Movers::default(), state)?.is(want)),
            Subformula::Junction { all, ref parts } => with_stack_room(|| {
                // By De Morgan, wanting false swaps `and` with `or`. It swaps box with diamond
                // likewise.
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
                let answer = with_stack_room(|| self.evaluate_uncached(question))?;
                self.answers.insert(question, answer);
                Ok(answer)
            }
        }
    }

    /// Evaluates the operators whose answers [`evaluate`](Self::evaluate) memoises.
    fn evaluate_uncached(
        &mut self,
        question @ Question { node, want, moved, state }: Question,
    ) -> Turn<Formula> {
        match *self.tree.node(node) {
            Subformula::Iff(a, b) => {
                // A disjunction over the two values of `a`, each with the value that `b` then
                // needs.
                let mut either = Junction::new(false);
                for value in [true, false] {
                    let first = self.ask(a, value, state)?;
                    let second = if first == Formula::FALSE {
                        first
                    } else {
                        self.ask(b, value == want, state)?
                    };
                    if either.add(self.and([first, second])) {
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
