//! The syntax tree of formulas: Act-CTL-K, which is CTL with knowledge and with temporal operators
//! restricted to certain actions, extended with group knowledge, strategic and deontic operators.

use serde::{Deserialize, Serialize};

use super::model::{Condition, Connective};

/// What an agent remembers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Recall {
    /// Nothing: an agent knows only what follows from the current state, as in MCMAS
    #[default]
    None,
    /// Everything that the agent has observed, step by step
    States,
    /// Everything that the agent has observed, and all agents' actions
    Actions,
}

/// A state formula. It is not called `Formula`, because that is the name of a node of a circuit.
pub(super) enum Property {
    /// A subformula without modal operators, collapsed into one condition on the current state.
    State(Condition),
    Not(Box<Property>),
    And(Vec<Property>),
    Or(Vec<Property>),
    /// `E`: some run satisfies the path formula.
    Exists(Index, Box<Path>),
    /// `A`: every run satisfies the path formula.
    ForAll(Index, Box<Path>),
    /// `<g>`: these agents have a joint strategy that enforces the path formula.
    Forces(Vec<usize>, Box<Path>),
    /// `K` (an agent knows), `GK` (everyone in a group knows), `DK` (distributed knowledge) or
    /// `GCK` (common knowledge).
    Knows(Knowers, Box<Property>),
    /// `O`: the formula holds in every state in which this agent behaves correctly, which is
    /// outside its `RedStates`.
    Ought(usize, Box<Property>),
}

/// The index of a temporal operator, as in `AG{Ann.Action = look}`: only the transitions whose
/// joint action satisfies it count. With an index, `EG φ` also holds if φ lasts until no such
/// transition is left; without one, it needs an infinite run. `AF` and `AU` follow by duality.
pub(super) type Index = Option<Condition>;

/// A path formula.
pub(super) enum Path {
    Next(Property),
    Globally(Property),
    /// `F φ` is `true U φ`.
    Until(Property, Property),
}

/// Whose knowledge an epistemic operator is about.
pub(super) struct Knowers {
    /// One observer for each member of the group under `GK` and `GCK`, and a single observer under
    /// `K` and `DK`.
    pub observers: Vec<Observer>,
    /// Whether the operator is common knowledge.
    pub is_common: bool,
}

/// A single agent or, for distributed knowledge, a group whose members pool their observations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Observer {
    pub name: String,
    pub agents: Vec<usize>,
}

impl Property {
    pub(super) const TRUE: Property = Property::State(Condition::Constant(true));

    /// The conjunction or disjunction of `parts`. `connective` must be `And` or `Or`.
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

    /// Whether this is literally the constant `true`.
    pub(super) fn is_true(&self) -> bool {
        matches!(self, Property::State(Condition::Constant(true)))
    }

    /// The immediate subformulas.
    pub(super) fn parts(&self) -> Vec<&Property> {
        match self {
            Property::State(_) => Vec::new(),
            Property::Not(part) | Property::Knows(_, part) | Property::Ought(_, part) => vec![part],
            Property::And(parts) | Property::Or(parts) => parts.iter().collect(),
            Property::Exists(_, path) | Property::ForAll(_, path) | Property::Forces(_, path) => {
                match &**path {
                    Path::Next(part) | Path::Globally(part) => vec![part],
                    Path::Until(stay, goal) => vec![stay, goal],
                }
            }
        }
    }

    /// Whether any subformula, including the formula itself, passes `test`.
    pub(super) fn has(&self, test: impl Fn(&Property) -> bool) -> bool {
        let mut stack = vec![self];
        while let Some(next) = stack.pop() {
            if test(next) {
                return true;
            }
            stack.extend(next.parts());
        }
        false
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
