//! Translates formulas to clauses on demand, by the polarity-aware variant of the Tseitin encoding
//! (Plaisted and Greenbaum, "A Structure-preserving Clause Form Translation").
//!
//! A gate gets a CNF variable when it is first needed. For each polarity in which the gate is used,
//! the encoder writes only the implication from the literal to the formula, and not its converse.
//! So **a gate's variable need not equal the gate's value**: it can be false in a model in which
//! the gate holds. A model must be read from the circuit's input variables, and the gates evaluated
//! from those.
//!
//! Clauses are not stored here. Each is passed to a `sink`, a callback that adds it to a solver or
//! a CNF.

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

/// With up to this many operands, "at most one" is written pairwise. Beyond that, the product encoding
/// is faster.
const PAIRWISE: usize = 12;

/// Records what has been encoded for one solver or one CNF. It must not be used after an error,
/// which can leave a gate partly encoded.
pub(crate) struct Encoder {
    circuit: Circuit,
    budget: Budget,
    /// Indexed by node.
    states: Vec<State>,
    /// The totalizers, by their inputs. All bounds on the same inputs share one totalizer.
    counters: FxHashMap<Box<[Formula]>, Counter>,
    /// The node that each CNF variable stands for. The auxiliary variables of a cardinality
    /// constraint have no node, and map to `TRUE`.
    meanings: Vec<Formula>,
    clauses: u64,
    /// The work list of formulas whose literal is in use, but whose defining clauses have not been
    /// written yet.
    undefined: Vec<Formula>,
    /// A buffer that is reused for each clause.
    clause: Vec<Lit>,
}

/// How far a node has been encoded. Each array has one entry for the node, and one for its
/// negation.
#[derive(Clone, Copy, Default)]
struct State {
    var: Option<Var>,
    /// Whether the clauses of "literal → formula" have been written or queued.
    requested: [bool; 2],
    /// Whether the formula has been forced to hold.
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

    /// The formula that `lit` stands for.
    pub(crate) fn formula_of(&self, lit: Lit) -> Formula {
        self.meanings[lit.var().index()].is(lit.is_positive())
    }

    /// The variable of a node, if it has been given one.
    pub(crate) fn var_of(&self, node: usize) -> Option<Var> {
        self.states.get(node)?.var
    }

    /// Writes clauses that force `formula` to hold. A top-level `and` is asserted operand by
    /// operand, and a top-level `or` is a single clause, so neither needs a variable.
    pub(crate) fn assert(&mut self, formula: Formula, sink: Sink) -> Result<()> {
        let circuit = self.synced_circuit()?;
        let nodes = circuit.nodes();
        let mut conjuncts = Vec::new();
        self.split(formula, &nodes, &mut conjuncts);
        // If one member of an "at most one" is asserted, the constraint only says that the others are
        // false. With the givens of a puzzle, that leaves out most of its clauses.
        for index in 0..conjuncts.len() {
            let Some(members) = at_most_one(conjuncts[index], &nodes) else { continue };
            if let Some(holder) = members.clone().position(|member| self.is_asserted(member)) {
                conjuncts[index] = Formula::TRUE;
                for (_, other) in members.enumerate().filter(|&(at, _)| at != holder) {
                    self.split(!other, &nodes, &mut conjuncts);
                }
            }
        }
        for formula in conjuncts {
            match &nodes[formula.node()] {
                Gate::Named(_) | Gate::Fresh(_) | Gate::Call(..) => {
                    self.write(None, [formula], sink)?
                }
                _ => self.write_definition(None, formula, &nodes, sink)?,
            }
        }
        self.define_all(&nodes, sink)
    }

    /// Marks `formula` as asserted, and appends those of its conjuncts that were not asserted before.
    fn split(&mut self, formula: Formula, nodes: &Nodes, conjuncts: &mut Vec<Formula>) {
        let mut work = vec![formula];
        while let Some(formula) = work.pop() {
            let asserted = &mut self.states[formula.node()].asserted;
            if !std::mem::replace(&mut asserted[usize::from(formula.is_negated())], true) {
                match &nodes[formula.node()] {
                    Gate::And(all) if !formula.is_negated() => work.extend(all.iter().rev()),
                    _ => conjuncts.push(formula),
                }
            }
        }
    }

    fn is_asserted(&self, formula: Formula) -> bool {
        self.states[formula.node()].asserted[usize::from(formula.is_negated())]
    }

    /// A literal that implies `formula`.
    pub(crate) fn literal(&mut self, formula: Formula, sink: Sink) -> Result<Lit> {
        let circuit = self.synced_circuit()?;
        let lit = self.request(formula);
        self.define_all(&circuit.nodes(), sink)?;
        Ok(lit)
    }

    /// A literal that is true exactly when `formula` holds.
    pub(crate) fn exact_literal(&mut self, formula: Formula, sink: Sink) -> Result<Lit> {
        self.literal(!formula, sink)?;
        self.literal(formula, sink)
    }

    /// Adds a state for each node that the circuit has gained since the last call, and returns the
    /// circuit. Fails if the circuit has overflowed.
    fn synced_circuit(&mut self) -> Result<Circuit> {
        self.circuit.check()?;
        self.states.resize(self.circuit.nodes().len(), State::default());
        Ok(self.circuit.clone())
    }

    /// Returns the literal of `formula`, and queues its definition on first use.
    fn request(&mut self, formula: Formula) -> Lit {
        let state = &mut self.states[formula.node()];
        if !std::mem::replace(&mut state.requested[usize::from(formula.is_negated())], true) {
            self.undefined.push(formula);
        }
        self.allocate(formula)
    }

    /// Returns the literal of `formula`, allocating a variable if needed, without queueing its
    /// definition.
    fn allocate(&mut self, formula: Formula) -> Lit {
        let var = self.states[formula.node()].var.get_or_insert_with(|| {
            self.meanings.push(Formula::of_node(formula.node()));
            Var::from_index(self.meanings.len() - 1)
        });
        var.lit(!formula.is_negated())
    }

    /// Writes the queued definitions, and those that they queue in turn.
    fn define_all(&mut self, nodes: &Nodes, sink: Sink) -> Result<()> {
        while let Some(formula) = self.undefined.pop() {
            let guard = self.allocate(formula);
            self.write_definition(Some(guard), formula, nodes, sink)?;
        }
        Ok(())
    }

    /// Writes the clauses of "`guard` → `formula`" over the children of the
    /// formula's gate. With no guard, the clauses assert the formula.
    fn write_definition(
        &mut self,
        guard: Option<Lit>,
        formula: Formula,
        nodes: &Nodes,
        sink: Sink,
    ) -> Result<()> {
        if let Some(members) = at_most_one(formula, nodes) {
            let possible = members.filter(|&member| !self.is_asserted(!member)).collect_vec();
            let absent = possible.into_iter().map(|member| self.request(!member)).collect();
            return self.at_most_one_false(guard, absent, sink);
        }
        let positive = !formula.is_negated();
        match &nodes[formula.node()] {
            // A call is defined by lemmas, which the solver adds when it needs them.
            Gate::Named(_) | Gate::Fresh(_) | Gate::Call(..) | Gate::Arguments(_) => Ok(()),
            Gate::True if positive => Ok(()),
            Gate::True => self.write(guard, [], sink),
            Gate::And(all) if positive => {
                all.iter().try_for_each(|&f| self.write(guard, [f], sink))
            }
            Gate::And(all) => self.write(guard, all.iter().map(|&f| !f), sink),
            // "a xor b" is (a ∨ b) ∧ (¬a ∨ ¬b), and its negation is the same with b negated.
            Gate::Xor([a, b]) => {
                self.write(guard, [*a, b.is(positive)], sink)?;
                self.write(guard, [!*a, !b.is(positive)], sink)
            }
            Gate::AtLeast(k, some) => {
                let bound = self.cardinality_literal(*k as usize, some, positive, sink)?;
                sink(&guard.map(|guard| !guard).into_iter().chain([bound]).collect_vec());
                self.count_clauses(1)
            }
        }
    }

    /// Writes the clauses of "`guard` → at most one of `lits` is false".
    ///
    /// A long list is laid out in a square, with a new variable for each row and each column. A false
    /// literal makes its row and its column false, and the same constraint is put on the rows and on
    /// the columns. This is Chen's product encoding ("A New SAT Encoding of the At-Most-One
    /// Constraint"), which needs about 2n clauses and 2√n variables.
    fn at_most_one_false(&mut self, guard: Option<Lit>, lits: Vec<Lit>, sink: Sink) -> Result<()> {
        let count = lits.len();
        if count <= PAIRWISE {
            for [&a, &b] in lits.iter().array_combinations() {
                self.clause.clear();
                self.clause.extend(guard.map(|guard| !guard).into_iter().chain([a, b]));
                sink(&self.clause);
            }
            return self.count_clauses((count * count / 2) as u64);
        }
        let width = count.isqrt();
        let [rows, columns] = [count.div_ceil(width), width].map(|length| {
            let first = self.meanings.len();
            self.meanings.resize(first + length, Formula::TRUE);
            (first..first + length).map(|index| Var::from_index(index).lit(false)).collect_vec()
        });
        for (index, &lit) in lits.iter().enumerate() {
            sink(&[lit, !rows[index / width]]);
            sink(&[lit, !columns[index % width]]);
        }
        self.count_clauses(2 * count as u64)?;
        self.at_most_one_false(guard, rows, sink)?;
        self.at_most_one_false(guard, columns, sink)
    }

    /// A literal that implies that at least `k` of `children` hold or, if `at_least` is false, that
    /// fewer than `k` do.
    fn cardinality_literal(
        &mut self,
        k: usize,
        children: &[Formula],
        at_least: bool,
        sink: Sink,
    ) -> Result<Lit> {
        let estimate = Counter::clauses_needed(k, children.len());
        self.check_clause_limit(estimate)?;
        let _reservation =
            self.budget.reserve(estimate * Counter::BYTES_PER_CLAUSE, "a cardinality rule")?;
        // The inputs are the children's literals for either kind of bound, so both kinds share a
        // totalizer. A lower bound needs each literal to imply its child, and an upper bound needs
        // the converse, so the children are requested in that polarity.
        let inputs = children.iter().map(|&child| self.request(child.is(at_least)));
        let inputs = inputs.map(|lit| if at_least { lit } else { !lit }).collect_vec();
        let counter = self.counters.entry(children.into()).or_insert_with(|| Counter::new(&inputs));
        let mut variables = self.meanings.len();
        let (bound, clauses) = counter.bound(k, at_least, &mut variables, sink, &self.budget)?;
        self.meanings.resize(variables, Formula::TRUE);
        self.count_clauses(clauses)?;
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
        self.count_clauses(1)
    }

    /// Counts clauses that were written, and checks the clause limit and the budget once in every
    /// 1024 clauses.
    fn count_clauses(&mut self, clauses: u64) -> Result<()> {
        let due = (self.clauses + clauses) / 1024 > self.clauses / 1024;
        self.clauses += clauses;
        if due { self.check_clause_limit(0).and_then(|()| self.budget.check()) } else { Ok(()) }
    }

    /// Fails if `more` further clauses would exceed the clause limit.
    fn check_clause_limit(&self, more: u64) -> Result<()> {
        if self.clauses + more > MAX_CLAUSES {
            let clauses = counted(MAX_CLAUSES, "clause");
            return Err(Limit::Size(format!("the encoding needs more than {clauses}")).into());
        }
        Ok(())
    }
}

/// If `formula` says that at most one of some formulas holds, those formulas. "Not at least two" says
/// that, and "all but one" says it of the negations.
fn at_most_one(formula: Formula, nodes: &Nodes) -> Option<impl Iterator<Item = Formula> + Clone> {
    let (Gate::AtLeast(k, some), is_negated) = (&nodes[formula.node()], formula.is_negated())
    else {
        return None;
    };
    let bound = if is_negated { 2 } else { some.len() - 1 };
    (*k as usize == bound).then(|| some.iter().map(move |member| member.is(is_negated)))
}
