//! One run of a model for bounded model checking: a copy of the state variables for each time, and
//! a copy of the transition circuit for each step.
//!
//! Nothing is asserted here. Instead, `is_run(k)` is a formula that says that the first `k` steps
//! are valid, and the caller requires it only for the length that the run really has. A run may
//! therefore end in a deadlock, unless the model has fairness conditions. Then it must extend,
//! within the bound, to a *fair lasso*: a path into a cycle that meets each of them.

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
    /// The prefix of the names of this run's variables. It is empty for the main run.
    prefix: String,
    pub states: Vec<Bits>,
    pub actions: Vec<Bits>,
    /// `valid[k]` says that the run starts in an initial state and that its first `k` steps are
    /// transitions of the model.
    valid: Vec<Formula>,
    /// `closes_at[k]` says that the first `k` steps form a fair lasso. It is empty without
    /// fairness.
    closes_at: Vec<Formula>,
    /// `fair[k]` says that a fair lasso closes at step `k` or later. It is empty without fairness.
    fair: Vec<Formula>,
}

impl<'a> Unrolling<'a> {
    /// Run `number` 0 is the main run of a witness. With fairness conditions, the run is unrolled
    /// to `bound` at once, and otherwise only on demand.
    pub(super) fn new(
        compiled: &'a Compiled<'a>,
        number: usize,
        bound: usize,
        budget: &Budget,
    ) -> Result<Unrolling<'a>> {
        let prefix = if number == 0 { String::new() } else { format!("run{number}:") };
        let mut run = Unrolling {
            compiled,
            prefix,
            states: Vec::new(),
            actions: Vec::new(),
            valid: Vec::new(),
            closes_at: Vec::new(),
            fair: Vec::new(),
        };
        run.states.push(run.state("0"));
        run.valid.push(run.at_state(compiled.initial, &run.states[0]));
        if !compiled.model.fairness.is_empty() {
            run.extend(bound, budget)?;
            run.encode_fair_lasso(budget)?;
        }
        Ok(run)
    }

    /// As many variables as `shape` has, named like `Ann.x[0]@3` for bit 0 of `Ann.x` at time 3.
    /// The same name always gives the same variable.
    fn named(&self, names: impl Iterator<Item = String>, shape: &Bits, time: &str) -> Bits {
        let bit = |name: &str, position| {
            self.compiled.circuit.var(format_args!("{}{name}[{position}]@{time}", self.prefix))
        };
        names
            .zip(shape)
            .map(|(name, bits)| (0..bits.len()).map(|position| bit(&name, position)).collect())
            .collect()
    }

    /// The variables of this run's state at `time`, which is a step number, or the name of an extra
    /// state that the solver chooses: `end` for the last state of a run of unknown length, or
    /// `loop` for the start of the cycle.
    pub(super) fn state(&self, time: &str) -> Bits {
        self.named(
            self.compiled.model.variables.iter().map(|variable| variable.name.clone()),
            &self.compiled.now,
            time,
        )
    }

    /// `formula` with the bits `from` replaced by the bits `to`, for each `(from, to)` in `pairs`.
    /// They must cover all its inputs.
    fn copy(&self, formula: Formula, pairs: &[(&Bits, &Bits)]) -> Formula {
        let images =
            pairs.iter().flat_map(|(from, to)| from.iter().flatten().zip(to.iter().flatten()));
        let images: FxHashMap<_, _> = images.collect();
        self.compiled.circuit.substitute(formula, |input| *images[&input])
    }

    /// A condition on the current state, instantiated for `state`.
    pub(super) fn at_state(&self, condition: Formula, state: &Bits) -> Formula {
        self.copy(condition, &[(&self.compiled.now, state)])
    }

    /// A condition on the joint action, instantiated for `step`.
    pub(super) fn at_step(&self, condition: Formula, step: usize) -> Formula {
        self.copy(condition, &[(&self.compiled.actions, &self.actions[step])])
    }

    pub(super) fn same(&self, a: &Bits, b: &Bits) -> Formula {
        self.compiled.same(&a.concat(), &b.concat())
    }

    /// Unrolls the run to at least `length` steps.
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
            self.valid.push(circuit.and([self.valid[time], copy]));
        }
        Ok(())
    }

    /// Fills in `closes_at` and `fair`. The solver chooses a state, named `loop`. The cycle starts
    /// when the run first visits that state, and closes when it visits it again after meeting every
    /// fairness condition.
    fn encode_fair_lasso(&mut self, budget: &Budget) -> Result<()> {
        let (compiled, circuit, anchor) =
            (self.compiled, &self.compiled.circuit, self.state("loop"));
        let fairness = compiled
            .model
            .fairness
            .iter()
            .map(|condition| compiled.truth(condition))
            .collect::<Result<Vec<_>>>()?;
        // `met[i]` says that fairness condition `i` has held since the cycle started.
        let (mut in_cycle, mut met) = (Formula::FALSE, vec![Formula::FALSE; fairness.len()]);
        for (state, &valid) in self.states.iter().zip(&self.valid) {
            budget.check()?;
            let at_anchor = self.same(state, &anchor);
            self.closes_at.push(circuit.and(met.iter().copied().chain([valid, at_anchor])));
            in_cycle = circuit.or([in_cycle, at_anchor]);
            for (met, &condition) in met.iter_mut().zip(&fairness) {
                *met = circuit.or([*met, circuit.and([in_cycle, self.at_state(condition, state)])]);
            }
        }
        self.fair = self.closes_at.clone();
        (1..self.fair.len()).rev().for_each(|time| {
            self.fair[time - 1] = circuit.or([self.fair[time - 1], self.fair[time]])
        });
        Ok(())
    }

    /// The formula that the first `length` steps are a valid run and, if the model has fairness
    /// conditions, a prefix of a fair lasso within the bound.
    pub(super) fn is_run(&self, length: usize) -> Formula {
        self.compiled
            .circuit
            .and(self.fair.get(length).copied().into_iter().chain([self.valid[length]]))
    }

    /// The legend by which a model of the emitted CNF is read back as a run: the values and actions
    /// at each time, up to the end of the run. The run ends at the time `k` for which `lengths[k]`
    /// is true.
    pub(super) fn legend(&self, lengths: &[Formula]) -> Legend<Formula> {
        let (Compiled { model, circuit, .. }, mut legend) = (self.compiled, Legend::default());
        // The literals that are all true if `bits` encode `code`, a position in a list of values.
        let literals = |bits: &[Formula], code: usize| {
            Vec::from_iter(
                bits.iter().enumerate().map(|(position, bit)| bit.is(code >> position & 1 == 1)),
            )
        };
        // An entry, or a part of one, is shown for a model in which all its literals are true.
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
                    legend.part(literals(bits, code), format!("{}={value}", variable.name));
                }
            }
            is_reached = circuit.and([is_reached, !ends]);
            for (agent, bits) in
                model.agents.iter().zip(self.actions.get(time).into_iter().flatten())
            {
                for (code, action) in agent.actions.iter().enumerate() {
                    legend.part(
                        literals(bits, code).into_iter().chain([is_reached]),
                        format!("{}.Action={action}", agent.name),
                    );
                }
            }
        }
        legend
    }

    /// The first `length` steps of this run in `solution`.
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

    /// Checks by the reference semantics that `solution` extends the first `length` steps to a fair
    /// lasso. It is always true for a model without fairness conditions.
    pub(super) fn has_fair_continuation(&self, solution: &Model, length: usize) -> bool {
        let is_lasso = |closed: usize| {
            let mut lasso = self.decode(solution, closed);
            // The last state repeats an earlier one, at which the cycle starts.
            let anchor = lasso.states.pop();
            lasso.back_to = lasso.states.iter().position(|state| Some(state) == anchor.as_ref());
            lasso.back_to.is_some() && self.compiled.model.replays(&lasso, None)
        };
        self.closes_at.is_empty()
            || (length..self.closes_at.len())
                .find(|&time| solution.value(self.closes_at[time]))
                .is_some_and(is_lasso)
    }
}
