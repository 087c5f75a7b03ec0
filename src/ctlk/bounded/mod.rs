//! The engine `sat`, which does bounded model checking after Penczek and Lomuscio, "Verifying
//! epistemic properties of multi-agent systems via bounded model checking".
//!
//! It looks for a *witness*: a main run from an initial state to a state where a goal holds, and an
//! auxiliary run for each subgoal of the form "an agent considers φ possible". The auxiliary run
//! ends in a state that satisfies φ, and the agent cannot distinguish it from the run on which that
//! subgoal is evaluated. Without recall only the last states must look alike, and the lengths may
//! differ. With recall the runs are equally long and look alike at every step.
//!
//! One incremental solver tries the lengths 0, 1, 2, … of the main run, so the first witness is a
//! shortest one. Each witness is replayed by the reference semantics in `rules`. Finding none
//! within the bound proves nothing, and is reported as a `Limit`, which leaves the verdict unknown.

mod goal;
mod unrolling;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::compile::{Bits, Compiled};
use super::property::{Observer, Recall};
use super::rules::{Evidence, Run};
use crate::command::Context;
use crate::error::{Limit, Result};
use crate::logic::Formula;
use crate::sat::{Model, Query, Solver};
use crate::source::with_stack_room;
use crate::util::text::counted;
use goal::Goal;
pub(super) use goal::Reachability;
use unrolling::Unrolling;

/// The maximum number of initial states under `EF`, which needs a witness for each of them.
const MAX_INITIAL: usize = 1_000;

/// The number of the main run.
const MAIN: usize = 0;

/// The search for the witnesses of one formula.
pub(super) struct Bounded<'a> {
    compiled: &'a Compiled<'a>,
    search: &'a Reachability<'a>,
    recall: Recall,
    bound: usize,
    cx: &'a Context,
    /// The main run, followed by the auxiliary runs.
    runs: Vec<Unrolling<'a>>,
    /// `indexed[k]` says that the first `k` steps of the main run satisfy the formula's *index*:
    /// the condition on joint actions in an operator such as `AG{Ann.Action = look}`.
    indexed: Vec<Formula>,
    /// Used only without recall: for each auxiliary run, the formula that it reaches its state
    /// `end` and that its goal holds there. This does not depend on the main run's length, so it is
    /// built once.
    reaches_goal: FxHashMap<usize, Formula>,
}

impl<'a> Bounded<'a> {
    pub(super) fn new(
        compiled: &'a Compiled<'a>,
        search: &'a Reachability<'a>,
        recall: Recall,
        bound: usize,
        cx: &'a Context,
    ) -> Result<Bounded<'a>> {
        let runs = (0..search.runs)
            .map(|number| Unrolling::new(compiled, number, bound, &cx.budget))
            .try_collect()?;
        Ok(Bounded {
            compiled,
            search,
            recall,
            bound,
            cx,
            runs,
            indexed: vec![Formula::TRUE],
            reaches_goal: FxHashMap::default(),
        })
    }

    /// A query that is satisfiable if and only if there is a witness within the bound.
    pub(super) fn query(&mut self) -> Result<Query> {
        let witnesses: Vec<_> =
            (0..=self.bound).map(|length| self.witness(length)).try_collect()?;
        let circuit = &self.compiled.circuit;
        // One selector variable for each length, so that a model can be read back as a run.
        let lengths = (0..=self.bound)
            .map(|length| circuit.var(format_args!("length({length})")))
            .collect_vec();
        let mut rules = lengths
            .iter()
            .zip(witnesses)
            .map(|(&it, witness)| circuit.implies(it, witness))
            .collect_vec();
        rules.push(circuit.exactly(1, lengths.iter().copied()));
        Ok(Solver::new(circuit, self.cx).query(&rules).describing(self.runs[MAIN].legend(&lengths)))
    }

    /// The formula's truth value, with a shortest witness. If the witnesses within the bound do not
    /// decide the formula, the result is a limit.
    pub(super) fn decide(mut self) -> Result<(bool, Evidence)> {
        let (circuit, start) = (&self.compiled.circuit, self.runs[MAIN].states[0].concat());
        // One counter-example refutes a formula, but `EF` needs a witness from each initial state.
        // The first witness is the one that is returned.
        let mut needed = if self.search.witness_proves { self.count_initial(&start)? } else { 1 };
        let (mut solver, mut shortest) = (Solver::new(circuit, self.cx), None);
        for length in 0..=self.bound {
            self.cx.budget.progress("steps", length as u64);
            let witness = self.witness(length)?;
            while let Some(solution) = solver.solve(&[witness])?.model() {
                let evidence = self.certify(&solution, length);
                let evidence = shortest.take().unwrap_or(evidence);
                needed -= 1;
                if needed == 0 {
                    return Ok((self.search.witness_proves, evidence));
                }
                // Exclude this initial state, so that the next witness starts in another.
                solver.assert(circuit.or(start.iter().map(|&bit| bit.is(!solution.value(bit)))));
                shortest = Some(evidence);
            }
        }
        let lacking = if self.search.witness_proves {
            "not every initial state has a witness"
        } else {
            "there is no counter-example"
        };
        Err(Limit::Size(format!("{lacking} of up to {} (--bound)", counted(self.bound, "step")))
            .into())
    }

    /// Counts the initial states. `start` has the bits of the main run's first state.
    fn count_initial(&self, start: &[Formula]) -> Result<usize> {
        let (mut solver, initial) = (
            Solver::new(&self.compiled.circuit, self.cx),
            self.runs[MAIN].at_state(self.compiled.initial, &self.runs[MAIN].states[0]),
        );
        match solver
            .models(start, &[initial])
            .take(MAX_INITIAL + 1)
            .process_results(|models| models.count())?
        {
            count @ ..=MAX_INITIAL => Ok(count),
            _ => Err(Limit::Size(format!(
                "`EF` needs a witness for each of over {}",
                counted(MAX_INITIAL, "initial state")
            ))
            .into()),
        }
    }

    /// The formula that the main run has `length` steps and ends in a state where the goal holds.
    fn witness(&mut self, length: usize) -> Result<Formula> {
        let (circuit, search) = (&self.compiled.circuit, self.search);
        let index = search.index.map_or(Ok(Formula::TRUE), |index| self.compiled.truth(index))?;
        self.runs[MAIN].extend(length, &self.cx.budget)?;
        for step in self.indexed.len() - 1..length {
            self.indexed
                .push(circuit.and([self.indexed[step], self.runs[MAIN].at_step(index, step)]));
        }
        Ok(circuit.and([
            self.runs[MAIN].is_run(length),
            self.indexed[length],
            self.goal(&search.goal, MAIN, length)?,
        ]))
    }

    /// The last state of run number `run`, when the main run has `length` steps. Without recall an
    /// auxiliary run may have any length, so its last state has variables of its own, named `end`.
    fn end(&self, run: usize, length: usize) -> Bits {
        if run != MAIN && self.recall == Recall::None {
            self.runs[run].state("end")
        } else {
            self.runs[run].states[length].clone()
        }
    }

    /// The formula that `goal` holds at the end of run number `run`.
    fn goal(&mut self, goal: &Goal, run: usize, length: usize) -> Result<Formula> {
        let circuit = &self.compiled.circuit;
        self.cx.budget.check()?;
        with_stack_room(|| match goal {
            Goal::State(condition, value) => Ok(self.runs[run]
                .at_state(self.compiled.truth(condition)?.is(*value), &self.end(run, length))),
            Goal::All(parts) => parts
                .iter()
                .map(|part| self.goal(part, run, length))
                .process_results(|parts| circuit.and(parts)),
            Goal::Any(parts) => parts
                .iter()
                .map(|part| self.goal(part, run, length))
                .process_results(|parts| circuit.or(parts)),
            Goal::ConsidersPossible(observers, other, part) => {
                let is_reached = self.auxiliary_run(part, *other, length)?;
                let indistinguishable = observers
                    .iter()
                    .map(|observer| self.indistinguishable(observer, [run, *other], length));
                Ok(circuit.and([is_reached, circuit.or(indistinguishable)]))
            }
        })
    }

    /// The formula that auxiliary run number `run` is a valid run, and ends where `goal` holds.
    fn auxiliary_run(&mut self, goal: &Goal, run: usize, length: usize) -> Result<Formula> {
        let circuit = &self.compiled.circuit;
        if self.recall != Recall::None {
            self.runs[run].extend(length, &self.cx.budget)?;
            return Ok(circuit.and([self.runs[run].is_run(length), self.goal(goal, run, length)?]));
        }
        if !self.reaches_goal.contains_key(&run) {
            self.runs[run].extend(self.bound, &self.cx.budget)?;
            let reaches_goal =
                circuit.and([circuit.or(self.endings(run)), self.goal(goal, run, length)?]);
            self.reaches_goal.insert(run, reaches_goal);
        }
        Ok(self.reaches_goal[&run])
    }

    /// For each length `k`, the formula that the run is valid for `k` steps and is then in its
    /// state `end`.
    fn endings(&self, run: usize) -> Vec<Formula> {
        let (run, end) = (&self.runs[run], self.runs[run].state("end"));
        let ending = |(length, state)| {
            self.compiled.circuit.and([run.is_run(length), run.same(state, &end)])
        };
        run.states.iter().enumerate().map(ending).collect()
    }

    /// The formula that `observer` cannot distinguish the runs numbered `a` and `b`.
    fn indistinguishable(&self, observer: &Observer, [a, b]: [usize; 2], length: usize) -> Formula {
        let (compiled, circuit, view) =
            (self.compiled, &self.compiled.circuit, self.compiled.model.view(&observer.agents));
        let looks_same = |s: &Bits, t: &Bits| {
            circuit.and(view.iter().map(|&variable| compiled.same(&s[variable], &t[variable])))
        };
        if self.recall == Recall::None {
            return looks_same(&self.end(a, length), &self.end(b, length));
        }
        let (a, b, recalled_actions) =
            (&self.runs[a], &self.runs[b], if self.recall == Recall::Actions { length } else { 0 });
        let states = (0..=length).map(|time| looks_same(&a.states[time], &b.states[time]));
        circuit.and(
            states.chain(
                (0..recalled_actions).map(|time| a.same(&a.actions[time], &b.actions[time])),
            ),
        )
    }

    /// Decodes the witness in `solution` and replays all its runs by the reference semantics. It
    /// panics if the replay fails, since that means that the encoding is wrong.
    fn certify(&self, solution: &Model, length: usize) -> Evidence {
        let run = self.runs[MAIN].decode(solution, length);
        let is_run = self.compiled.model.replays(&run, self.search.index)
            && self.runs[MAIN].has_fair_continuation(solution, length);
        match self.replay_goal(&self.search.goal, &run, solution) {
            Some(confusion) if is_run => Evidence { run, confusion },
            _ => panic!("a witness breaks the model's rules"),
        }
    }

    /// Checks `goal` at the end of `run` by the reference semantics, and returns `None` if it
    /// fails. Otherwise the inner option has the first auxiliary run that the goal relies on, if
    /// any, with the observer who cannot distinguish it from `run`.
    fn replay_goal(
        &self,
        goal: &Goal,
        run: &Run,
        solution: &Model,
    ) -> Option<Option<(Observer, Run)>> {
        let model = self.compiled.model;
        with_stack_room(|| match goal {
            Goal::State(condition, value) => {
                (model.holds(condition, run.states.last()?, &[]) == *value).then_some(None)
            }
            Goal::All(parts) => parts.iter().try_fold(None, |first, part| {
                Some(first.or(self.replay_goal(part, run, solution)?))
            }),
            Goal::Any(parts) => parts.iter().find_map(|part| self.replay_goal(part, run, solution)),
            Goal::ConsidersPossible(observers, number, part) => {
                // Without recall, the solver chose the auxiliary run's length. With recall, it is
                // that of `run`.
                let length = match self.recall {
                    Recall::None => self
                        .endings(*number)
                        .into_iter()
                        .position(|ending| solution.value(ending))?,
                    _ if solution.value(self.runs[*number].is_run(run.actions.len())) => {
                        run.actions.len()
                    }
                    _ => return None,
                };
                let other = self.runs[*number].decode(solution, length);
                let observer = observers
                    .iter()
                    .find(|observer| model.confuses(observer, self.recall, [run, &other]))?;
                let is_run = model.replays(&other, None)
                    && self.runs[*number].has_fair_continuation(solution, length);
                self.replay_goal(part, &other, solution)?;
                is_run.then(|| Some((observer.clone(), other)))
            }
        })
    }
}
