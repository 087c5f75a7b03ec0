//! One run of a model, as copies of the circuit of a step.
//!
//! Nothing here is asserted. A formula for "the first `t` steps are real" is asked for only up to
//! the run's end, so a run may end in a deadlock.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::ctlk::compile::{Bits, Compiled};
use crate::ctlk::model::Domain;
use crate::ctlk::rules::Run;
use crate::error::Result;
use crate::logic::Formula;
use crate::sat::{Legend, Model, Topic};

pub(super) struct Unrolling<'a> {
    compiled: &'a Compiled<'a>,
    /// What the names of its variables start with.
    prefix: String,
    pub states: Vec<Bits>,
    pub actions: Vec<Bits>,
    /// For each length: so many steps are real, from an initial state.
    real: Vec<Formula>,
    /// With fairness, for each length: a fair cycle closes after so many steps.
    closings: Vec<Formula>,
    /// And: it closes then or later.
    fair: Vec<Formula>,
}

impl<'a> Unrolling<'a> {
    pub(super) fn new(
        compiled: &'a Compiled<'a>,
        number: usize,
        bound: usize,
        budget: &Budget,
    ) -> Result<Unrolling<'a>> {
        let prefix = if number == 0 { String::new() } else { format!("run{number}:") };
        let (states, actions, real, closings, fair) = Default::default();
        let mut run = Unrolling { compiled, prefix, states, actions, real, closings, fair };
        run.states.push(run.state("0"));
        run.real.push(run.read(compiled.initial, &run.states[0]));
        if !compiled.model.fairness.is_empty() {
            run.extend(bound, budget)?;
            run.close_fairly(budget)?;
        }
        Ok(run)
    }

    fn named(&self, names: impl Iterator<Item = String>, shape: &Bits, time: &str) -> Bits {
        let bit = |name: &str, place| {
            self.compiled.circuit.var(format_args!("{}{name}[{place}]@{time}", self.prefix))
        };
        names
            .zip(shape)
            .map(|(name, bits)| (0..bits.len()).map(|place| bit(&name, place)).collect())
            .collect()
    }

    /// The variables of a state of this run.
    pub(super) fn state(&self, time: &str) -> Bits {
        self.named(
            self.compiled.model.variables.iter().map(|variable| variable.name.clone()),
            &self.compiled.now,
            time,
        )
    }

    fn copy(&self, formula: Formula, pairs: &[(&Bits, &Bits)]) -> Formula {
        let images =
            pairs.iter().flat_map(|(from, to)| from.iter().flatten().zip(to.iter().flatten()));
        let images: FxHashMap<_, _> = images.collect();
        self.compiled.circuit.substitute(formula, |input| *images[&input])
    }

    /// A condition of the present state, read in `state`.
    pub(super) fn read(&self, condition: Formula, state: &Bits) -> Formula {
        self.copy(condition, &[(&self.compiled.now, state)])
    }

    /// A condition of the actions, read at a step.
    pub(super) fn read_actions(&self, condition: Formula, step: usize) -> Formula {
        self.copy(condition, &[(&self.compiled.actions, &self.actions[step])])
    }

    pub(super) fn same(&self, a: &Bits, b: &Bits) -> Formula {
        self.compiled.same(&a.concat(), &b.concat())
    }

    /// Makes sure that it has so many steps.
    pub(super) fn extend(&mut self, length: usize, budget: &Budget) -> Result<()> {
        let Compiled { circuit, model, now, next, actions, protocols, evolutions, .. } =
            self.compiled;
        let step = circuit.and(protocols.iter().chain(evolutions).copied());
        for time in self.actions.len()..length {
            budget.check().and(circuit.check())?;
            let names = model.agents.iter().map(|agent| format!("{}.Action", agent.name));
            self.actions.push(self.named(names, actions, &time.to_string()));
            self.states.push(self.state(&(time + 1).to_string()));
            let copy = self.copy(
                step,
                &[
                    (now, &self.states[time]),
                    (actions, &self.actions[time]),
                    (next, &self.states[time + 1]),
                ],
            );
            self.real.push(circuit.and([self.real[time], copy]));
        }
        Ok(())
    }

    /// A cycle starts when the run is first in the state `loop`, and closes when it is there again
    /// and has met every condition since.
    fn close_fairly(&mut self, budget: &Budget) -> Result<()> {
        let (compiled, circuit, anchor) =
            (self.compiled, &self.compiled.circuit, self.state("loop"));
        let wanted = compiled
            .model
            .fairness
            .iter()
            .map(|condition| compiled.truth(condition))
            .collect::<Result<Vec<_>>>()?;
        let (mut in_cycle, mut met) = (Formula::FALSE, vec![Formula::FALSE; wanted.len()]);
        for (state, &real) in self.states.iter().zip(&self.real) {
            budget.check()?;
            let at_anchor = self.same(state, &anchor);
            self.closings.push(circuit.and(met.iter().copied().chain([real, at_anchor])));
            in_cycle = circuit.or([in_cycle, at_anchor]);
            for (met, &wanted) in met.iter_mut().zip(&wanted) {
                *met = circuit.or([*met, circuit.and([in_cycle, self.read(wanted, state)])]);
            }
        }
        self.fair = self.closings.clone();
        (1..self.fair.len()).rev().for_each(|time| {
            self.fair[time - 1] = circuit.or([self.fair[time - 1], self.fair[time]])
        });
        Ok(())
    }

    /// So many steps are a run, which can go on fairly if it has to.
    pub(super) fn is_run(&self, length: usize) -> Formula {
        self.compiled
            .circuit
            .and(self.fair.get(length).copied().into_iter().chain([self.real[length]]))
    }

    /// Each state's values and actions, up to the end of the run. One of `lengths` says where that is.
    pub(super) fn legend(&self, lengths: &[Formula]) -> Legend<Formula> {
        let (Compiled { model, circuit, .. }, mut legend) = (self.compiled, Legend::default());
        let spelling = |bits: &[Formula], code: usize| {
            Vec::from_iter(
                bits.iter().enumerate().map(|(place, bit)| bit.is(code >> place & 1 == 1)),
            )
        };
        let mut is_reached = Formula::TRUE;
        for (time, (state, &ends)) in self.states.iter().zip(lengths).enumerate() {
            legend.entry(Topic::States, [is_reached], time);
            for (variable, bits) in model.variables.iter().zip(state) {
                let values = match &variable.domain {
                    Domain::Boolean => vec!["false", "true"],
                    Domain::Enumeration(symbols) => {
                        symbols.iter().map(|&it| &*model.symbols[it as usize]).collect()
                    }
                    Domain::Range(least, _) => {
                        legend.value(bits.iter().copied(), *least, &variable.name);
                        continue;
                    }
                };
                for (code, value) in values.into_iter().enumerate() {
                    legend.part(spelling(bits, code), format!("{}={value}", variable.name));
                }
            }
            is_reached = circuit.and([is_reached, !ends]);
            for (agent, bits) in
                model.agents.iter().zip(self.actions.get(time).into_iter().flatten())
            {
                for (code, action) in agent.actions.iter().enumerate() {
                    legend.part(
                        spelling(bits, code).into_iter().chain([is_reached]),
                        format!("{}.Action={action}", agent.name),
                    );
                }
            }
        }
        legend
    }

    /// The first steps that `solution` gives it.
    pub(super) fn decode(&self, solution: &Model, length: usize) -> Run {
        let value = |bit| solution.value(bit);
        Run {
            states: self.states[..=length]
                .iter()
                .map(|bits| self.compiled.state(bits, value))
                .collect(),
            actions: self.actions[..length]
                .iter()
                .map(|bits| self.compiled.joint_action(bits, value))
                .collect(),
            back_to: None,
        }
    }

    /// Whether the plain rules find a fair lasso that starts with so many steps, if one is needed.
    pub(super) fn goes_on_fairly(&self, solution: &Model, length: usize) -> bool {
        let is_lasso = |closed: usize| {
            let mut lasso = self.decode(solution, closed);
            let anchor = lasso.states.pop();
            lasso.back_to = lasso.states.iter().position(|state| Some(state) == anchor.as_ref());
            lasso.back_to.is_some() && self.compiled.model.replays(&lasso, None)
        };
        self.closings.is_empty()
            || (length..self.closings.len())
                .find(|&time| solution.value(self.closings[time]))
                .is_some_and(is_lasso)
    }
}
