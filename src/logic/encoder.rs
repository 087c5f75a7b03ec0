//! From formulas to clauses, lazily and by polarity (Plaisted and Greenbaum, "A
//! Structure-preserving Clause Form Translation").
//!
//! A gate gets a variable when it is first needed, and only the clauses "literal → meaning" for
//! the signs in which it is used. So **a gate's variable may lie**: it can be false in a model in
//! which the gate holds. Values are read from the circuit's own variables, never from gates.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cardinality::Counter;
use super::circuit::Nodes;
use super::literal::Sink;
use super::{Circuit, Formula, Gate, Lit, Var};
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::util::text::counted;

const MAX_CLAUSES: u64 = 50_000_000;

/// Up to this length, "at most one" is quicker as a clause for each pair than as a totalizer.
const PAIRWISE: usize = 12;

/// Remembers what has been encoded for one solver or one CNF. After an error it is of no use.
pub(crate) struct Encoder {
    circuit: Circuit,
    budget: Budget,
    states: Vec<State>,
    /// One totalizer for each list of children serves all its bounds.
    counters: FxHashMap<Box<[Formula]>, Counter>,
    /// The node of each variable. A totalizer's own variables stand for none, and have `TRUE`.
    meanings: Vec<Formula>,
    clauses: u64,
    /// Formulas whose literal is in use, and does not yet imply them.
    undefined: Vec<Formula>,
    clause: Vec<Lit>,
}

/// What has been done for a node, and for its negation.
#[derive(Clone, Copy, Default)]
struct State {
    var: Option<Var>,
    defined: [bool; 2],
    asserted: [bool; 2],
}

impl Encoder {
    pub(crate) fn new(circuit: &Circuit, budget: &Budget) -> Encoder {
        Encoder {
            circuit: circuit.clone(),
            budget: budget.clone(),
            states: Vec::new(),
            counters: FxHashMap::default(),
            meanings: Vec::new(),
            clauses: 0,
            undefined: Vec::new(),
            clause: Vec::new(),
        }
    }

    pub(crate) fn variables(&self) -> usize {
        self.meanings.len()
    }

    /// The formula for which this encoder gave `lit`.
    pub(crate) fn formula_of(&self, lit: Lit) -> Formula {
        self.meanings[lit.var().index()].is(lit.is_positive())
    }

    /// The variable of a node, if it has been given one.
    pub(crate) fn var_of(&self, node: usize) -> Option<Var> {
        self.states.get(node)?.var
    }

    /// Writes clauses that make `formula` hold. An `and` is split and an `or` is one clause, so
    /// neither needs a variable.
    pub(crate) fn assert(&mut self, formula: Formula, sink: Sink) -> Result<()> {
        let circuit = self.caught_up()?;
        let nodes = circuit.nodes();
        let mut work = vec![formula];
        while let Some(formula) = work.pop() {
            let asserted = &mut self.states[formula.node()].asserted;
            if std::mem::replace(&mut asserted[usize::from(formula.is_negated())], true) {
                continue;
            }
            match &nodes[formula.node()] {
                Gate::And(children) if !formula.is_negated() => work.extend(children.iter().rev()),
                Gate::Named(_) | Gate::Fresh(_) => self.write(None, [formula], sink)?,
                node => self.write_meaning(None, formula, node, sink)?,
            }
        }
        self.define_all(&nodes, sink)
    }

    /// A literal that implies `formula`.
    pub(crate) fn literal(&mut self, formula: Formula, sink: Sink) -> Result<Lit> {
        let circuit = self.caught_up()?;
        let lit = self.request(formula);
        self.define_all(&circuit.nodes(), sink)?;
        Ok(lit)
    }

    /// A literal that is true exactly when `formula` holds.
    pub(crate) fn exact_literal(&mut self, formula: Formula, sink: Sink) -> Result<Lit> {
        self.literal(!formula, sink)?;
        self.literal(formula, sink)
    }

    /// The circuit, with a state for each node that it has gained.
    fn caught_up(&mut self) -> Result<Circuit> {
        self.circuit.check()?;
        self.states.resize(self.circuit.nodes().len(), State::default());
        Ok(self.circuit.clone())
    }

    /// The literal of `formula`, whose definition is queued if it is new.
    fn request(&mut self, formula: Formula) -> Lit {
        let state = &mut self.states[formula.node()];
        if !std::mem::replace(&mut state.defined[usize::from(formula.is_negated())], true) {
            self.undefined.push(formula);
        }
        self.number(formula)
    }

    /// The literal of `formula`, with no promise about its meaning.
    fn number(&mut self, formula: Formula) -> Lit {
        let var = self.states[formula.node()].var.get_or_insert_with(|| {
            self.meanings.push(Formula::of_node(formula.node()));
            Var::from_index(self.meanings.len() - 1)
        });
        var.lit(!formula.is_negated())
    }

    fn define_all(&mut self, nodes: &Nodes, sink: Sink) -> Result<()> {
        while let Some(formula) = self.undefined.pop() {
            let guard = self.number(formula);
            self.write_meaning(Some(guard), formula, &nodes[formula.node()], sink)?;
        }
        Ok(())
    }

    /// Writes "`guard` → `formula`" in terms of the children of the formula's `node`.
    fn write_meaning(
        &mut self,
        guard: Option<Lit>,
        formula: Formula,
        node: &Gate,
        sink: Sink,
    ) -> Result<()> {
        let positive = !formula.is_negated();
        match node {
            Gate::Named(_) | Gate::Fresh(_) => Ok(()),
            Gate::True if positive => Ok(()),
            Gate::True => self.write(guard, [], sink),
            Gate::And(all) if positive => {
                all.iter().try_for_each(|&f| self.write(guard, [f], sink))
            }
            Gate::And(all) => self.write(guard, all.iter().map(|&f| !f), sink),
            Gate::Xor([a, b]) => {
                self.write(guard, [*a, b.is(positive)], sink)?;
                self.write(guard, [!*a, !b.is(positive)], sink)
            }
            Gate::AtLeast(2, some) if !positive && some.len() <= PAIRWISE => {
                let mut pairs = some.iter().array_combinations();
                pairs.try_for_each(|[&a, &b]| self.write(guard, [!a, !b], sink))
            }
            Gate::AtLeast(k, some) => {
                let bound = self.count(*k as usize, some, positive, sink)?;
                sink(&guard.map(|guard| !guard).into_iter().chain([bound]).collect_vec());
                self.tally(1)
            }
        }
    }

    /// A literal that implies that at least `k` of `children` hold or, if not `reached`, fewer.
    fn count(&mut self, k: usize, children: &[Formula], reached: bool, sink: Sink) -> Result<Lit> {
        let reckoned = Counter::clauses_needed(k, children.len());
        self.admit(reckoned)?;
        let _room =
            self.budget.reserve(reckoned * Counter::BYTES_A_CLAUSE, "a cardinality rule")?;
        let inputs = children.iter().map(|&child| self.request(child.is(reached)));
        let inputs = inputs.map(|lit| if reached { lit } else { !lit }).collect_vec();
        let counter = self.counters.entry(children.into()).or_insert_with(|| Counter::new(&inputs));
        let mut variables = self.meanings.len();
        let (bound, clauses) = counter.bound(k, reached, &mut variables, sink, &self.budget)?;
        self.meanings.resize(variables, Formula::TRUE);
        self.tally(clauses)?;
        Ok(bound)
    }

    /// Writes the clause "`guard` → one of `formulas`".
    fn write(
        &mut self,
        guard: Option<Lit>,
        formulas: impl IntoIterator<Item = Formula>,
        sink: Sink,
    ) -> Result<()> {
        self.clause.clear();
        self.clause.extend(guard.map(|guard| !guard));
        for formula in formulas {
            let lit = self.request(formula);
            self.clause.push(lit);
        }
        sink(&self.clause);
        self.tally(1)
    }

    /// Counts clauses that were written, and now and then polls the limits.
    fn tally(&mut self, clauses: u64) -> Result<()> {
        let due = (self.clauses + clauses) / 1024 > self.clauses / 1024;
        self.clauses += clauses;
        if due { self.admit(0).and_then(|()| self.budget.check()) } else { Ok(()) }
    }

    /// Refuses `more` clauses if they would be too many.
    fn admit(&self, more: u64) -> Result<()> {
        if self.clauses + more > MAX_CLAUSES {
            let clauses = counted(MAX_CLAUSES, "clause");
            return Err(Limit::Size(format!("the encoding needs more than {clauses}")).into());
        }
        Ok(())
    }
}
