//! The engine `sat`: a run to a state where a goal holds, with a further run for each thing that
//! someone is not to know there. This is bounded model checking, after Penczek and Lomuscio,
//! "Verifying epistemic properties of multi-agent systems via bounded model checking".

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
use crate::source::deeper;
use crate::util::text::counted;
use goal::Goal;
pub(super) use goal::Reachability;
use unrolling::Unrolling;

/// `EF` needs a witness for each initial state.
const MAX_INITIAL: usize = 1_000;

pub(super) struct Bounded<'a> {
    compiled: &'a Compiled<'a>,
    search: &'a Reachability<'a>,
    recall: Recall,
    bound: usize,
    cx: &'a Context,
    runs: Vec<Unrolling<'a>>,
    /// For each length: so many steps of the main run meet the index.
    indexed: Vec<Formula>,
    /// Without recall, for each further run: it leads to its state `end`, where its goal holds.
    settled: FxHashMap<usize, Formula>,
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
            settled: FxHashMap::default(),
        })
    }

    /// It is satisfiable if and only if there is a witness within the bound.
    pub(super) fn query(&mut self) -> Result<Query> {
        let witnesses: Vec<_> =
            (0..=self.bound).map(|length| self.witness(length)).try_collect()?;
        let circuit = &self.compiled.circuit;
        let lengths = (0..=self.bound)
            .map(|length| circuit.var(format_args!("length({length})")))
            .collect_vec();
        let mut rules = lengths
            .iter()
            .zip(witnesses)
            .map(|(&it, witness)| circuit.implies(it, witness))
            .collect_vec();
        rules.push(circuit.exactly(1, lengths.iter().copied()));
        Ok(Solver::new(circuit, self.cx).query(&rules).describing(self.runs[0].legend(&lengths)))
    }

    /// The formula's truth value, with a shortest witness. What witnesses leave open is a limit.
    pub(super) fn decide(mut self) -> Result<(bool, Evidence)> {
        let (circuit, start) = (&self.compiled.circuit, self.runs[0].states[0].concat());
        let mut needed = if self.search.proves { self.count_initial(&start)? } else { 1 };
        let (mut solver, mut shortest) = (Solver::new(circuit, self.cx), None);
        for length in 0..=self.bound {
            self.cx.budget.progress("steps", length as u64);
            let witness = self.witness(length)?;
            while let Some(solution) = solver.solve(&[witness])?.model() {
                let evidence = self.certify(&solution, length);
                let evidence = shortest.take().unwrap_or(evidence);
                needed -= 1;
                if needed == 0 {
                    return Ok((self.search.proves, evidence));
                }
                solver.assert(circuit.or(start.iter().map(|&bit| bit.is(!solution.value(bit)))));
                shortest = Some(evidence);
            }
        }
        let lacking = if self.search.proves {
            "not every initial state has a witness"
        } else {
            "there is no counter-example"
        };
        Err(Limit::Size(format!("{lacking} of up to {} (--bound)", counted(self.bound, "step")))
            .into())
    }

    fn count_initial(&self, start: &[Formula]) -> Result<usize> {
        let (mut solver, initial) = (
            Solver::new(&self.compiled.circuit, self.cx),
            self.runs[0].read(self.compiled.initial, &self.runs[0].states[0]),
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

    /// The main run has exactly so many steps, and ends where the goal holds.
    fn witness(&mut self, length: usize) -> Result<Formula> {
        let (circuit, search) = (&self.compiled.circuit, self.search);
        let index = search.index.map_or(Ok(Formula::TRUE), |index| self.compiled.truth(index))?;
        self.runs[0].extend(length, &self.cx.budget)?;
        for step in self.indexed.len() - 1..length {
            self.indexed
                .push(circuit.and([self.indexed[step], self.runs[0].read_actions(index, step)]));
        }
        Ok(circuit.and([
            self.runs[0].is_run(length),
            self.indexed[length],
            self.goal(&search.goal, 0, length)?,
        ]))
    }

    /// The last state of a run, if the main one has so many steps. Without recall, the others may
    /// have any length.
    fn end(&self, run: usize, length: usize) -> Bits {
        if run > 0 && self.recall == Recall::None {
            self.runs[run].state("end")
        } else {
            self.runs[run].states[length].clone()
        }
    }

    fn goal(&mut self, goal: &Goal, run: usize, length: usize) -> Result<Formula> {
        let circuit = &self.compiled.circuit;
        self.cx.budget.check()?;
        deeper(|| match goal {
            Goal::State(condition, value) => Ok(self.runs[run]
                .read(self.compiled.truth(condition)?.is(*value), &self.end(run, length))),
            Goal::All(parts) => parts
                .iter()
                .map(|part| self.goal(part, run, length))
                .process_results(|parts| circuit.and(parts)),
            Goal::Any(parts) => parts
                .iter()
                .map(|part| self.goal(part, run, length))
                .process_results(|parts| circuit.or(parts)),
            Goal::Suspects(observers, other, part) => {
                let is_reached = self.other_run(part, *other, length)?;
                let alike =
                    observers.iter().map(|observer| self.alike(observer, [run, *other], length));
                Ok(circuit.and([is_reached, circuit.or(alike)]))
            }
        })
    }

    /// This further run ends where `goal` holds.
    fn other_run(&mut self, goal: &Goal, run: usize, length: usize) -> Result<Formula> {
        let circuit = &self.compiled.circuit;
        if self.recall != Recall::None {
            self.runs[run].extend(length, &self.cx.budget)?;
            return Ok(circuit.and([self.runs[run].is_run(length), self.goal(goal, run, length)?]));
        }
        if !self.settled.contains_key(&run) {
            self.runs[run].extend(self.bound, &self.cx.budget)?;
            let settled =
                circuit.and([circuit.or(self.endings(run)), self.goal(goal, run, length)?]);
            self.settled.insert(run, settled);
        }
        Ok(self.settled[&run])
    }

    /// For each length: the run has it, and then is in its state `end`.
    fn endings(&self, run: usize) -> Vec<Formula> {
        let (run, end) = (&self.runs[run], self.runs[run].state("end"));
        let ending = |(length, state)| {
            self.compiled.circuit.and([run.is_run(length), run.same(state, &end)])
        };
        run.states.iter().enumerate().map(ending).collect()
    }

    fn alike(&self, observer: &Observer, [a, b]: [usize; 2], length: usize) -> Formula {
        let (compiled, circuit, view) =
            (self.compiled, &self.compiled.circuit, self.compiled.model.view(&observer.agents));
        let looks_same = |s: &Bits, t: &Bits| {
            circuit.and(view.iter().map(|&variable| compiled.same(&s[variable], &t[variable])))
        };
        if self.recall == Recall::None {
            return looks_same(&self.end(a, length), &self.end(b, length));
        }
        let (a, b, seen_actions) =
            (&self.runs[a], &self.runs[b], if self.recall == Recall::Actions { length } else { 0 });
        let states = (0..=length).map(|time| looks_same(&a.states[time], &b.states[time]));
        circuit.and(
            states.chain((0..seen_actions).map(|time| a.same(&a.actions[time], &b.actions[time]))),
        )
    }

    /// Replays the witness in `solution`, with all its runs, by the plain rules.
    fn certify(&self, solution: &Model, length: usize) -> Evidence {
        let run = self.runs[0].decode(solution, length);
        let is_run = self.compiled.model.replays(&run, self.search.index)
            && self.runs[0].goes_on_fairly(solution, length);
        let confusion = self.shown(&self.search.goal, &run, solution).filter(|_| is_run);
        Evidence { confusion: confusion.expect("a witness breaks the model's rules"), run }
    }

    /// Whether `goal` holds at the end of `run`, and if so the first other run that this rests on.
    fn shown(&self, goal: &Goal, run: &Run, solution: &Model) -> Option<Option<(Observer, Run)>> {
        let model = self.compiled.model;
        deeper(|| match goal {
            Goal::State(condition, value) => {
                (model.holds(condition, run.states.last()?, &[]) == *value).then_some(None)
            }
            Goal::All(parts) => parts
                .iter()
                .try_fold(None, |first, part| Some(first.or(self.shown(part, run, solution)?))),
            Goal::Any(parts) => parts.iter().find_map(|part| self.shown(part, run, solution)),
            Goal::Suspects(observers, number, part) => {
                let length = match self.recall {
                    Recall::None => self
                        .endings(*number)
                        .into_iter()
                        .position(|ending| solution.value(ending))?,
                    _ => Some(run.actions.len())
                        .filter(|&length| solution.value(self.runs[*number].is_run(length)))?,
                };
                let other = self.runs[*number].decode(solution, length);
                let observer = observers
                    .iter()
                    .find(|observer| model.confuses(observer, self.recall, [run, &other]))?;
                let is_run = model.replays(&other, None)
                    && self.runs[*number].goes_on_fairly(solution, length);
                self.shown(part, &other, solution)
                    .filter(|_| is_run)
                    .map(|_| Some((observer.clone(), other)))
            }
        })
    }
}
