//! An interpreted system, as its ISPL file states it, with names resolved and types checked.
//! Agents, variables, actions, atoms and enumeration values are numbered as they are declared.

use indexmap::{IndexMap, IndexSet};

use crate::source::Span;

/// A value for each variable: 0 or 1, an integer, or the number of an enumeration value.
pub(super) type State = Vec<i64>;

/// An action for each agent. It is 0 for one who has none.
pub(super) type JointAction = Vec<usize>;

#[derive(Default)]
pub(super) struct Model {
    pub agents: Vec<Agent>,
    pub variables: Vec<Variable>,
    /// The values of all enumerations.
    pub symbols: IndexSet<String>,
    pub atoms: IndexMap<String, Condition>,
    pub initial: Condition,
    pub groups: IndexMap<String, Vec<usize>>,
    /// The fairness conditions that speak only of the present state.
    pub fairness: Vec<Condition>,
}

pub(super) struct Variable {
    /// With its agent's: `Ann.awake`.
    pub name: String,
    pub domain: Domain,
}

#[derive(PartialEq, Eq)]
pub(super) enum Domain {
    Boolean,
    /// Both ends belong to it.
    Range(i64, i64),
    Enumeration(Vec<i64>),
}

#[derive(Default)]
pub(super) struct Agent {
    pub name: String,
    /// The variables that it sees, sorted.
    pub sees: Vec<usize>,
    pub actions: IndexSet<String>,
    pub red: Condition,
    pub protocol: Vec<(Condition, Vec<usize>)>,
    /// What is enabled if no line of the protocol holds.
    pub other: Vec<usize>,
    pub evolution: Vec<Block>,
}

/// Variables that change together, by one of the lines that hold: all of an agent's under
/// `MultiAssignment`, and each by itself under `SingleAssignment`.
pub(super) struct Block {
    pub variables: Vec<usize>,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub assignments: Vec<Assignment>,
    pub guard: Condition,
}

pub(super) struct Assignment {
    pub variable: usize,
    pub value: Value,
    pub span: Span,
}

pub(super) enum Value {
    Truth(Condition),
    Number(Number),
    Symbol(Symbol),
}

pub(super) enum Condition {
    Constant(bool),
    Variable(usize),
    Atom(usize),
    Red(usize),
    Does {
        agent: usize,
        action: usize,
    },
    Not(Box<Condition>),
    /// It groups to the left.
    Chain(Box<Condition>, Vec<(Connective, Condition)>),
    Compare(Box<Comparison>),
    Same(Symbol, Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
    Xor,
}

/// It is `left < right` or `left = right`.
pub(super) struct Comparison {
    pub left: Number,
    pub right: Number,
    pub is_less: bool,
    pub span: Span,
}

pub(super) enum Number {
    Constant(i64),
    Variable(usize),
    /// It groups to the left. Each span is that of the operand.
    Chain(Box<Number>, Vec<(Operator, Number, Span)>),
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Over,
}

#[derive(Clone, Copy)]
pub(super) enum Symbol {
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

    /// The value with this number, counted from 0.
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
    /// The variables that at least one of `agents` sees, in order.
    pub(super) fn view(&self, agents: &[usize]) -> Vec<usize> {
        let mut seen: Vec<_> =
            agents.iter().flat_map(|&agent| &self.agents[agent].sees).copied().collect();
        seen.sort_unstable();
        seen.dedup();
        seen
    }
}
