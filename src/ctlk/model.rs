//! An interpreted system as its ISPL file states it, with names resolved and types checked. Agents,
//! variables, actions, atoms and enumeration values are numbered in order of declaration. What a
//! model means is defined in `rules`.

use indexmap::{IndexMap, IndexSet};

use crate::source::Span;

/// A global state, with a value for each variable: 0 or 1 for a Boolean, the integer itself for a
/// range, or an index into `Model::symbols` for an enumeration.
pub(super) type State = Vec<i64>;

/// The index of each agent's action. It is 0 for an agent that declares no actions.
pub(super) type JointAction = Vec<usize>;

#[derive(Default)]
pub(super) struct Model {
    pub agents: Vec<Agent>,
    pub variables: Vec<Variable>,
    /// The names of the values of all enumerations. Enumerations that share a name share its index.
    pub symbols: IndexSet<String>,
    /// The atomic propositions of formulas, as the section `Evaluation` defines them.
    pub atoms: IndexMap<String, Condition>,
    pub initial: Condition,
    /// The agents of each named group.
    pub groups: IndexMap<String, Vec<usize>>,
    /// The fairness conditions that have no modal operators.
    pub fairness: Vec<Condition>,
}

pub(super) struct Variable {
    /// The name, qualified by that of the owning agent, as in `Ann.awake`.
    pub name: String,
    pub domain: Domain,
}

#[derive(PartialEq, Eq)]
pub(super) enum Domain {
    Boolean,
    /// An inclusive range.
    Range(i64, i64),
    /// Indices into `Model::symbols`.
    Enumeration(Vec<i64>),
}

#[derive(Default)]
pub(super) struct Agent {
    pub name: String,
    /// The variables that the agent observes, sorted. They make up its local state.
    pub sees: Vec<usize>,
    pub actions: IndexSet<String>,
    /// The states in which the agent counts as misbehaving. All others are *green*, and the deontic
    /// operator `O` looks only at those.
    pub red_states: Condition,
    /// The lines of the protocol: each has a guard, and the actions that it enables.
    pub protocol: Vec<(Condition, Vec<usize>)>,
    /// The actions that are enabled if no guard of the protocol holds: those of the line `Other`,
    /// or all of them if the protocol is empty.
    pub default_actions: Vec<usize>,
    /// How the agent's own variables change. Each of them is in exactly one block.
    pub evolution: Vec<Block>,
}

/// Variables that are updated together: in each step, one of the lines whose guard holds fires. A
/// block has all of an agent's variables under ISPL's semantics `MultiAssignment`, and a single
/// variable under `SingleAssignment`.
pub(super) struct Block {
    /// Consecutive numbers, in increasing order.
    pub variables: Vec<usize>,
    pub lines: Vec<Line>,
}

/// A line of an `Evolution` section: `assignments if guard`.
pub(super) struct Line {
    pub assignments: Vec<Assignment>,
    pub guard: Condition,
}

pub(super) struct Assignment {
    pub variable: usize,
    pub value: Value,
    pub span: Span,
}

/// An expression of any of the three types.
pub(super) enum Value {
    Truth(Condition),
    Number(Number),
    Symbol(Symbol),
}

/// A Boolean expression over the current state and the joint action.
pub(super) enum Condition {
    Constant(bool),
    /// This Boolean variable is true.
    Variable(usize),
    /// An index into `Model::atoms`.
    Atom(usize),
    /// This agent is in a red state.
    Red(usize),
    /// The agent takes this action.
    Does {
        agent: usize,
        action: usize,
    },
    Not(Box<Condition>),
    /// A first operand and further ones, each with its connective, combined from left to right.
    Chain(Box<Condition>, Vec<(Connective, Condition)>),
    Compare(Box<Comparison>),
    /// Two enumeration values are equal.
    Same(Symbol, Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
    Xor,
}

pub(super) struct Comparison {
    pub left: Number,
    pub comparator: Comparator,
    pub right: Number,
    pub span: Span,
}

/// The parser expresses the other comparisons by negating these and exchanging their operands.
#[derive(Clone, Copy)]
pub(super) enum Comparator {
    Less,
    Equal,
}

/// An arithmetic expression. Its value is an exact rational number.
pub(super) enum Number {
    Constant(i64),
    Variable(usize),
    /// A first operand and further ones, each with its operator and its place in the source,
    /// combined from left to right.
    Chain(Box<Number>, Vec<(Operator, Number, Span)>),
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
}

/// An expression whose value belongs to an enumeration.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    /// An index into `Model::symbols`.
    Constant(i64),
    Variable(usize),
}

impl Default for Condition {
    fn default() -> Self {
        Condition::Constant(false)
    }
}

impl std::ops::Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        Condition::Not(Box::new(self))
    }
}

impl Condition {
    pub(super) fn joined(
        connective: Connective,
        parts: impl IntoIterator<Item = Condition>,
    ) -> Condition {
        let neutral = Condition::Constant(connective == Connective::And);
        Condition::Chain(
            Box::new(neutral),
            parts.into_iter().map(|part| (connective, part)).collect(),
        )
    }
}

impl Domain {
    pub(super) fn size(&self) -> usize {
        match self {
            Domain::Boolean => 2,
            Domain::Range(low, high) => (high - low) as usize + 1,
            Domain::Enumeration(symbols) => symbols.len(),
        }
    }

    /// The value at position `code` of the domain, counted from 0.
    pub(super) fn value(&self, code: usize) -> i64 {
        match self {
            Domain::Boolean => code as i64,
            Domain::Range(low, _) => low + code as i64,
            Domain::Enumeration(symbols) => symbols[code],
        }
    }

    pub(super) fn contains(&self, value: i64) -> bool {
        match self {
            Domain::Boolean => (0..=1).contains(&value),
            Domain::Range(low, high) => (*low..=*high).contains(&value),
            Domain::Enumeration(symbols) => symbols.contains(&value),
        }
    }
}

impl Model {
    /// The variables that at least one of `agents` observes, sorted.
    pub(super) fn view(&self, agents: &[usize]) -> Vec<usize> {
        let mut seen: Vec<_> =
            agents.iter().flat_map(|&agent| &self.agents[agent].sees).copied().collect();
        seen.sort_unstable();
        seen.dedup();
        seen
    }
}
