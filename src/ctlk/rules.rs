//! The reference semantics of a model, evaluated on one explicit state at a time, straight from the
//! definitions. The engines do not use it to find an answer, so it is an independent check: every
//! run that an engine finds is replayed here.
//!
//! In a step, each agent takes an action that its protocol enables, and then each *block* (a set of
//! variables that are updated together) fires one of its evolution lines whose guard holds. The
//! *index* of a temporal operator, as in `AG{Ann.Action = look}`, restricts it to the steps whose
//! joint action satisfies that condition.

use itertools::Itertools;

use super::model::{
    Block, Comparator, Condition, Connective, JointAction, Line, Model, Number, Operator, State,
    Symbol, Value,
};
use super::property::{Observer, Recall};
use crate::source::with_stack_room;

/// A finite run or a lasso. `actions[i]` is the joint action taken in `states[i]`. A finite run has
/// no action for its last state, and a lasso has one.
#[derive(Clone, Debug, Default)]
pub(super) struct Run {
    pub states: Vec<State>,
    pub actions: Vec<JointAction>,
    /// For a lasso, the index of the state to which the last action leads back.
    pub back_to: Option<usize>,
}

/// A run that explains a verdict.
pub(super) struct Evidence {
    pub run: Run,
    /// An observer who does not know something at the end of `run`, and a run that the observer
    /// cannot distinguish from it, at whose end that thing is false.
    pub confusion: Option<(Observer, Run)>,
}

impl Number {
    /// The exact value, as a numerator and a denominator. The denominator is positive, or 0 after a
    /// division by 0. Compiling the model has shown that both fit in 64 bits.
    fn value(&self, state: &[i64]) -> (i128, i128) {
        match self {
            Number::Constant(value) => ((*value).into(), 1),
            Number::Variable(variable) => (state[*variable].into(), 1),
            Number::Chain(first, rest) => with_stack_room(|| {
                rest.iter().fold(first.value(state), |(a, b), (operator, operand, _)| {
                    let (c, d) = operand.value(state);
                    match operator {
                        Operator::Plus => (a * d + c * b, b * d),
                        Operator::Minus => (a * d - c * b, b * d),
                        Operator::Times => (a * c, b * d),
                        Operator::Divide => (a * d * c.signum(), b * c.abs()),
                    }
                })
            }),
        }
    }
}

impl Symbol {
    fn value(self, state: &[i64]) -> i64 {
        match self {
            Symbol::Constant(symbol) => symbol,
            Symbol::Variable(variable) => state[variable],
        }
    }
}

impl Model {
    /// Evaluates `condition`. `actions` may be empty if the condition mentions no action.
    pub(super) fn holds(&self, condition: &Condition, state: &[i64], actions: &[usize]) -> bool {
        let holds = |part| with_stack_room(|| self.holds(part, state, actions));
        match condition {
            Condition::Constant(value) => *value,
            Condition::Variable(variable) => state[*variable] == 1,
            Condition::Atom(atom) => holds(&self.atoms[*atom]),
            Condition::Red(agent) => holds(&self.agents[*agent].red_states),
            Condition::Does { agent, action } => actions[*agent] == *action,
            Condition::Not(part) => !holds(part),
            Condition::Chain(first, rest) => {
                rest.iter().fold(holds(first), |left, (connective, right)| match connective {
                    Connective::And => left && holds(right),
                    Connective::Or => left || holds(right),
                    Connective::Xor => left != holds(right),
                })
            }
            Condition::Compare(comparison) => {
                let ((a, b), (c, d)) =
                    (comparison.left.value(state), comparison.right.value(state));
                match comparison.comparator {
                    Comparator::Less => a * d < c * b,
                    Comparator::Equal => a * d == c * b,
                }
            }
            Condition::Same(left, right) => left.value(state) == right.value(state),
        }
    }

    /// The actions that the protocol of `agent` enables in `state`. An agent that declares no
    /// actions always has the dummy action 0.
    pub(super) fn enabled(&self, agent: usize, state: &[i64]) -> Vec<usize> {
        let agent = &self.agents[agent];
        if agent.actions.is_empty() {
            return vec![0];
        }
        let lines =
            agent.protocol.iter().filter(|(guard, _)| self.holds(guard, state, &[])).collect_vec();
        if lines.is_empty() {
            return agent.default_actions.clone();
        }
        lines.iter().flat_map(|(_, actions)| actions).copied().unique().collect()
    }

    /// The possible values of a block's variables after a step. A line that assigns a value outside
    /// a variable's domain gives no outcome. If no guard holds, the variables keep their values.
    pub(super) fn outcomes(
        &self,
        block: &Block,
        state: &[i64],
        actions: &[usize],
    ) -> Vec<Vec<i64>> {
        // The value of `variable` after `line` fires, or `None` if that is not in its domain.
        let after = |line: &Line, variable: usize| {
            let assignment =
                line.assignments.iter().find(|assignment| assignment.variable == variable);
            let value = match assignment.map(|assignment| &assignment.value) {
                None => state[variable],
                Some(Value::Truth(condition)) => self.holds(condition, state, actions).into(),
                Some(Value::Symbol(symbol)) => symbol.value(state),
                Some(Value::Number(number)) => {
                    let (numerator, denominator) = number.value(state);
                    if denominator == 0 || numerator % denominator != 0 {
                        return None;
                    }
                    (numerator / denominator) as i64
                }
            };
            self.variables[variable].domain.contains(value).then_some(value)
        };
        let lines =
            block.lines.iter().filter(|line| self.holds(&line.guard, state, actions)).collect_vec();
        if lines.is_empty() {
            return vec![block.variables.iter().map(|&variable| state[variable]).collect()];
        }
        let fire = |line| block.variables.iter().map(|&variable| after(line, variable)).collect();
        lines.into_iter().filter_map(fire).collect()
    }

    fn is_step(&self, from: &[i64], actions: &[usize], to: &[i64]) -> bool {
        let mut blocks = self.agents.iter().flat_map(|agent| &agent.evolution);
        (0..self.agents.len()).all(|agent| self.enabled(agent, from).contains(&actions[agent]))
            && blocks.all(|block| {
                let after = block.variables.iter().map(|&variable| to[variable]).collect();
                self.outcomes(block, from, actions).contains(&after)
            })
    }

    /// Whether `run` starts in an initial state and takes only legal steps that satisfy `index`.
    /// The cycle of a lasso must also meet every fairness condition of `Model::fairness`.
    pub(super) fn replays(&self, run: &Run, index: Option<&Condition>) -> bool {
        // For a lasso, the start of the cycle is repeated at the end, so that the closing step is
        // checked too.
        let states =
            run.states.iter().chain(run.back_to.map(|start| &run.states[start])).collect_vec();
        let is_fair = |start| {
            let cycle = &run.states[start..];
            self.fairness
                .iter()
                .all(|condition| cycle.iter().any(|state| self.holds(condition, state, &[])))
        };
        states.len() == run.actions.len() + 1
            && self
                .variables
                .iter()
                .zip(states[0])
                .all(|(variable, &value)| variable.domain.contains(value))
            && self.holds(&self.initial, states[0], &[])
            && states.windows(2).zip(&run.actions).all(|(pair, actions)| {
                self.is_step(pair[0], actions, pair[1])
                    && index.is_none_or(|index| self.holds(index, pair[0], actions))
            })
            && run.back_to.is_none_or(is_fair)
    }

    /// Whether the runs of `evidence` replay, and its observer really cannot distinguish them. The
    /// formula itself is not evaluated on them.
    pub(super) fn validates(
        &self,
        evidence: &Evidence,
        index: Option<&Condition>,
        recall: Recall,
    ) -> bool {
        let is_confusion = |(observer, other): &(Observer, Run)| {
            self.replays(other, None) && self.confuses(observer, recall, [&evidence.run, other])
        };
        self.replays(&evidence.run, index) && evidence.confusion.iter().all(is_confusion)
    }

    /// Whether `observer`, with this kind of recall, cannot distinguish the ends of two runs.
    pub(super) fn confuses(&self, observer: &Observer, recall: Recall, [a, b]: [&Run; 2]) -> bool {
        let view = self.view(&observer.agents);
        let alike =
            |(s, t): (&State, &State)| view.iter().all(|&variable| s[variable] == t[variable]);
        // The states are paired from the end, since without recall the lengths may differ.
        let (steps, mut pairs) =
            (a.states.len() - 1, a.states.iter().rev().zip(b.states.iter().rev()));
        match recall {
            Recall::None => pairs.next().is_some_and(alike),
            _ if a.states.len() != b.states.len() => false,
            Recall::States => pairs.all(alike),
            Recall::Actions => pairs.all(alike) && a.actions[..steps] == b.actions[..steps],
        }
    }
}
