//! Traces as they are reported, with the model's names for variables, values and actions, and their
//! text form.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::model::{Domain, Model};
use super::rules::{Evidence, Run};
use crate::command::{as_map, as_optional_map};
use crate::util::text::wrapped;

/// A run from an initial state that shows why a formula holds or fails.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// For a run that goes on for ever, the step to which the last one's actions lead back.
    #[serde(rename = "loop")]
    pub back_to: Option<usize>,
    /// The steps of the run, starting with an initial state.
    pub steps: Vec<Step>,
    /// If the verdict depends on an agent not knowing something at the end of the run, a second run
    /// that shows why it does not know.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confused_with: Option<Confusion>,
}

/// A run that an agent cannot distinguish from that of a [`Trace`], and at whose end the fact that
/// the agent fails to know is false.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Confusion {
    /// The agent or, for distributed knowledge, the group.
    pub agent: String,
    /// The steps of the run, starting with an initial state.
    pub steps: Vec<Step>,
}

/// A state, and what the agents do in it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// Each variable, as `Agent.name`, with its value.
    #[serde(serialize_with = "as_map")]
    pub state: Vec<(String, Value)>,
    /// Each agent that has actions, with the action that it takes. It is `None` in the last state
    /// of a finite run.
    #[serde(serialize_with = "as_optional_map")]
    pub actions: Option<Vec<(String, String)>>,
}

/// The value of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// The value of a `boolean` variable.
    Truth(bool),
    /// The value of a variable with an integer range.
    Number(i64),
    /// The value of a variable with an enumerated type.
    Name(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Truth(value) => value.fmt(f),
            Value::Number(value) => value.fmt(f),
            Value::Name(value) => value.fmt(f),
        }
    }
}

/// The name and the value of each variable in `state`.
fn named(model: &Model, state: &[i64]) -> Vec<(String, Value)> {
    let value = |domain: &Domain, value: i64| match domain {
        Domain::Boolean => Value::Truth(value == 1),
        Domain::Range(..) => Value::Number(value),
        Domain::Enumeration(_) => Value::Name(model.symbols[value as usize].clone()),
    };
    model
        .variables
        .iter()
        .zip(state)
        .map(|(variable, &raw)| (variable.name.clone(), value(&variable.domain, raw)))
        .collect()
}

fn equations<'a>(values: impl IntoIterator<Item = &'a (String, Value)>) -> String {
    values.into_iter().map(|(name, value)| format!("{name}={value}")).join(", ")
}

/// A state as a list of `name=value` pairs, for use in a message.
pub(super) fn described(model: &Model, state: &[i64]) -> String {
    equations(&named(model, state))
}

fn steps(model: &Model, run: &Run) -> Vec<Step> {
    // An agent that declares no actions has no name for its dummy action, and is left out.
    let taken = |actions: &Vec<usize>| {
        let each = model.agents.iter().zip(actions);
        each.filter_map(|(agent, &action)| {
            Some((agent.name.clone(), agent.actions.get_index(action)?.clone()))
        })
        .collect()
    };
    let step = |(time, state): (usize, &Vec<i64>)| Step {
        state: named(model, state),
        actions: run.actions.get(time).map(taken),
    };
    run.states.iter().enumerate().map(step).collect()
}

impl Trace {
    pub(super) fn new(model: &Model, Evidence { run, confusion }: Evidence) -> Trace {
        let confused_with = confusion.map(|(observer, other)| Confusion {
            agent: observer.name,
            steps: steps(model, &other),
        });
        Trace { back_to: run.back_to, steps: steps(model, &run), confused_with }
    }
}

/// `lead` and then `text`, wrapped so that later lines align with the start of `text`.
fn hanging(lead: &str, text: &str) -> String {
    wrapped(lead, text, lead.len())
}

/// Writes the first state in full, and for each later state only the variables that changed.
fn write_steps(f: &mut fmt::Formatter<'_>, steps: &[Step]) -> fmt::Result {
    for (time, step) in steps.iter().enumerate() {
        let changed =
            step.state.iter().enumerate().filter(|&(variable, value)| {
                time == 0 || steps[time - 1].state[variable] != *value
            });
        let changes = equations(changed.map(|(_, value)| value));
        let text = match &*changes {
            // The model has no variables.
            "" if time == 0 => "the only state",
            "" => "no change",
            changes => changes,
        };
        write!(f, "\n{}", hanging(&format!("{time:>10}: "), text))?;
        if let Some(actions) = step.actions.as_ref().filter(|actions| !actions.is_empty()) {
            let actions =
                actions.iter().map(|(agent, action)| format!("{agent}:{action}")).join(", ");
            write!(f, "\n{}", hanging("            then ", &actions))?;
        }
    }
    Ok(())
}

/// The text is indented and starts with a line break, so that it can follow its formula.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_steps(f, &self.steps)?;
        self.back_to
            .iter()
            .try_for_each(|step| write!(f, "\n            and back to {step}, for ever"))?;
        let Some(Confusion { agent, steps }) = &self.confused_with else { return Ok(()) };
        write!(
            f,
            "\n         {agent} cannot tell step {} from the end of this run:",
            self.steps.len() - 1
        )?;
        write_steps(f, steps)
    }
}
