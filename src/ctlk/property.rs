//! The formulas of Act-CTL-K, with strategic and deontic operators.

use serde::{Deserialize, Serialize};

use super::model::{Condition, Connective};

/// What an agent remembers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Recall {
    /// Nothing: it knows what follows from the variables that it sees now, as in MCMAS
    #[default]
    None,
    /// All that it has seen, step by step
    States,
    /// That, and every agent's actions
    Actions,
}

pub(super) enum Property {
    /// All that needs only the present state is gathered in one condition.
    State(Condition),
    Not(Box<Property>),
    And(Vec<Property>),
    Or(Vec<Property>),
    Exists(Index, Box<Path>),
    Always(Index, Box<Path>),
    /// `<g>`: these agents can force it.
    Forces(Vec<usize>, Box<Path>),
    Knows(Knowers, Box<Property>),
    /// `O`: it holds wherever this agent is green.
    Ought(usize, Box<Property>),
}

/// The joint actions of the steps that count. Without one, all do, and runs must be infinite.
pub(super) type Index = Option<Condition>;

pub(super) enum Path {
    Next(Property),
    Globally(Property),
    /// `F φ` is `true U φ`.
    Until(Property, Property),
}

pub(super) struct Knowers {
    /// One for each member, or a single one for an agent or for what a group pools.
    pub observers: Vec<Observer>,
    /// Whether each must know that each knows, and so on.
    pub is_common: bool,
}

/// Agents who see together.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Observer {
    pub name: String,
    pub agents: Vec<usize>,
}

impl Property {
    pub(super) const TRUE: Property = Property::State(Condition::Constant(true));

    /// `connective` is `And` or `Or`.
    pub(super) fn joined(connective: Connective, parts: Vec<Property>) -> Property {
        if parts.iter().all(|part| matches!(part, Property::State(_))) {
            let conditions = parts.into_iter().filter_map(Property::into_condition);
            return Property::State(Condition::joined(connective, conditions));
        }
        if connective == Connective::And { Property::And(parts) } else { Property::Or(parts) }
    }

    pub(super) fn into_condition(self) -> Option<Condition> {
        if let Property::State(condition) = self { Some(condition) } else { None }
    }

    pub(super) fn is_true(&self) -> bool {
        matches!(self, Property::State(Condition::Constant(true)))
    }

    /// The formulas that it is directly made of.
    pub(super) fn parts(&self) -> Vec<&Property> {
        match self {
            Property::State(_) => Vec::new(),
            Property::Not(part) | Property::Knows(_, part) | Property::Ought(_, part) => vec![part],
            Property::And(parts) | Property::Or(parts) => parts.iter().collect(),
            Property::Exists(_, path) | Property::Always(_, path) | Property::Forces(_, path) => {
                match &**path {
                    Path::Next(part) | Path::Globally(part) => vec![part],
                    Path::Until(stay, goal) => vec![stay, goal],
                }
            }
        }
    }

    /// Whether it, or any formula in it, passes `test`.
    pub(super) fn has(&self, test: impl Fn(&Property) -> bool) -> bool {
        let mut stack = vec![self];
        std::iter::from_fn(|| stack.pop().inspect(|next| stack.extend(next.parts()))).any(test)
    }
}

impl std::ops::Not for Property {
    type Output = Property;

    fn not(self) -> Property {
        match self {
            Property::State(condition) => Property::State(!condition),
            Property::Not(part) => *part,
            other => Property::Not(Box::new(other)),
        }
    }
}
