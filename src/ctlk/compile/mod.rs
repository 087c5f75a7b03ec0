//! Compiles a model to Boolean circuits for its initial states, its transition relation and its
//! conditions. The engine `bdd` turns these circuits into BDDs, and the engine `sat` unrolls them
//! for bounded model checking.
//!
//! A variable is encoded in binary, by the position of its value in its domain (its *code*). If the
//! size of a domain is not a power of two, some bit patterns encode no value. The initial condition
//! excludes them. The transition relation does not, but it never introduces one, so no reachable
//! state has one.
//!
//! A *block* is a set of an agent's variables that are updated together, with the guarded
//! assignments (evolution lines) that update them. An assignment *overflows* if its value is
//! outside its variable's domain, and its line then gives no successor.

mod division;
mod word;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::model::{
    Assignment, Block, Comparator, Condition, Connective, Domain, JointAction, Line, Model, Number,
    State, Symbol, Value,
};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Formula};
use crate::source::{Span, with_stack_room};
use word::{Arithmetic, Ratio, TooLarge, Word};

/// The bits of each variable, or of each agent's action, least significant first.
pub(super) type Bits = Vec<Vec<Formula>>;

/// A model as circuits over three groups of inputs: the current state (`now`), the next state
/// (`next`) and the joint action (`actions`).
pub(super) struct Compiled<'a> {
    pub model: &'a Model,
    pub circuit: Circuit,
    pub now: Bits,
    pub next: Bits,
    pub actions: Bits,
    pub initial: Formula,
    /// For each agent, the formula that its protocol enables its action.
    pub protocols: Vec<Formula>,
    /// For each block, the formula that relates its variables' next values to the current state and
    /// the joint action. The transition relation is the conjunction of these and `protocols`.
    pub evolutions: Vec<Formula>,
    /// A formula for each protocol line, and for each assignment with its guard. They serve only to
    /// order the BDD variables: those that occur in the same formula should be close together.
    pub lines: Vec<Formula>,
    pub possible_overflows: Vec<PossibleOverflow<'a>>,
    /// The places where the model may divide by 0.
    pub divisions: Vec<Division>,
    /// The formula of each of the model's atomic propositions.
    atoms: Vec<Formula>,
    budget: Budget,
}

/// An assignment whose value may lie outside its variable's domain.
pub(super) struct PossibleOverflow<'a> {
    pub assignment: &'a Assignment,
    pub guard: Formula,
    /// The formula that the variable's next value is the assigned one. It has no solution for the
    /// next value where the assignment overflows.
    pub effect: Formula,
}

/// A divisor that may be 0.
pub(super) struct Division {
    /// The formula that it is 0, and that no guard makes this harmless.
    pub fails: Formula,
    /// The divisor, at which an error points.
    pub divisor: Span,
}

/// The error, at `span`, for arithmetic whose intermediate results may not fit in 64 bits.
fn too_large_at(span: &Span) -> impl Fn(TooLarge) -> Error {
    let hint = "narrow the ranges of its variables; denominators are multiplied out";
    move |TooLarge| span.error("the arithmetic here can pass 64 bits", hint).into()
}

/// The number that `bits` encode under the assignment `value`.
fn code(bits: &[Formula], value: &impl Fn(Formula) -> bool) -> usize {
    bits.iter().rev().fold(0, |code, &bit| 2 * code + usize::from(value(bit)))
}

impl<'a> Compiled<'a> {
    pub(super) fn new(model: &'a Model, budget: &Budget) -> Result<Compiled<'a>> {
        let circuit = Circuit::new();
        let bits =
            |size: usize| (0..size.next_power_of_two().ilog2()).map(|_| circuit.fresh()).collect();
        let [now, next] = [(); 2].map(|()| {
            model.variables.iter().map(|variable| bits(variable.domain.size())).collect()
        });
        let actions = model.agents.iter().map(|agent| bits(agent.actions.len())).collect();
        let mut this = Compiled {
            model,
            circuit,
            now,
            next,
            actions,
            initial: Formula::TRUE,
            protocols: Vec::new(),
            evolutions: Vec::new(),
            lines: Vec::new(),
            possible_overflows: Vec::new(),
            divisions: Vec::new(),
            atoms: Vec::new(),
            budget: budget.clone(),
        };
        this.protocols = (0..model.agents.len()).map(|agent| this.protocol(agent)).try_collect()?;
        let blocks = model.agents.iter().flat_map(|agent| &agent.evolution);
        this.evolutions = blocks.map(|block| this.evolution(block)).try_collect()?;
        this.atoms = model.atoms.values().map(|atom| this.truth(atom)).try_collect()?;
        // These are compiled only to refuse arithmetic that is too large, even if no formula reads
        // them.
        for agent in &model.agents {
            this.truth(&agent.red_states)?;
        }
        let in_domain =
            (0..model.variables.len()).map(|variable| this.is_in_domain(&this.now, variable));
        // A state in which the initial condition divides by 0 counts as initial, so that it is
        // reachable and the division is reported.
        let undefined = this.undefined(&model.initial)?.map(|division| division.fails);
        let initial = this.circuit.or(undefined.into_iter().chain([this.truth(&model.initial)?]));
        this.initial = this.circuit.and(in_domain.chain([initial]));
        this.divisions = this.all_divisions()?;
        this.circuit.check().map(|()| this)
    }

    /// Decodes a state from `bits`, which are `now` or a copy of it, under the assignment `value`.
    pub(super) fn state(&self, bits: &Bits, value: impl Fn(Formula) -> bool) -> State {
        self.model
            .variables
            .iter()
            .zip(bits)
            .map(|(variable, bits)| variable.domain.value(code(bits, &value)))
            .collect()
    }

    pub(super) fn joint_action(&self, bits: &Bits, value: impl Fn(Formula) -> bool) -> JointAction {
        bits.iter().map(|bits| code(bits, &value)).collect()
    }

    /// The formula that `a` and `b` are equal bit by bit.
    pub(super) fn same(&self, a: &[Formula], b: &[Formula]) -> Formula {
        self.circuit.and(a.iter().zip(b).map(|(&a, &b)| self.circuit.iff(a, b)))
    }

    /// The formula that `bits` encode the number `code`.
    fn has_code(&self, bits: &[Formula], code: usize) -> Formula {
        self.circuit
            .and(bits.iter().enumerate().map(|(position, bit)| bit.is(code >> position & 1 == 1)))
    }

    /// The formula that the bits of `variable` encode a value of its domain.
    fn is_in_domain(&self, bits: &Bits, variable: usize) -> Formula {
        let last = self.model.variables[variable].domain.size() as i64 - 1;
        !Arithmetic(&self.circuit)
            .less(&Word::constant(last), &Word::unsigned(&bits[variable], last))
    }

    /// Compiles a condition to a circuit over `now` and `actions`.
    pub(super) fn truth(&self, condition: &Condition) -> Result<Formula> {
        let circuit = &self.circuit;
        let truth = |part| with_stack_room(|| self.truth(part));
        Ok(match condition {
            Condition::Constant(value) => (*value).into(),
            Condition::Variable(variable) => self.now[*variable][0],
            Condition::Atom(atom) => self.atoms[*atom],
            Condition::Red(agent) => truth(&self.model.agents[*agent].red_states)?,
            Condition::Does { agent, action } => self.has_code(&self.actions[*agent], *action),
            Condition::Not(part) => !truth(part)?,
            Condition::Chain(first, rest) => {
                // Consecutive operands with the same connective go into one gate.
                rest.chunk_by(|a, b| a.0 == b.0).try_fold(truth(first)?, |left, chunk| {
                    let parts: Vec<_> = chunk
                        .iter()
                        .map(|(_, part)| truth(part))
                        .chain([Ok(left)])
                        .try_collect()?;
                    Ok::<_, Error>(match chunk[0].0 {
                        Connective::And => circuit.and(parts),
                        Connective::Or => circuit.or(parts),
                        Connective::Xor => {
                            parts.into_iter().fold(Formula::FALSE, |a, b| circuit.xor(a, b))
                        }
                    })
                })?
            }
            Condition::Compare(comparison) => {
                let (left, right) =
                    (self.number(&comparison.left)?, self.number(&comparison.right)?);
                Arithmetic(circuit)
                    .compare(&left, comparison.comparator, &right)
                    .map_err(too_large_at(&comparison.span))?
            }
            Condition::Same(left, right) => self.same_symbol(&self.now, *left, *right),
        })
    }

    /// The values of an enumerated variable, in the order of their codes.
    fn symbols(&self, variable: usize) -> &[i64] {
        match &self.model.variables[variable].domain {
            Domain::Enumeration(symbols) => symbols,
            _ => &[],
        }
    }

    /// The formula that `left`, evaluated in the state `bits`, equals `right`, evaluated in the
    /// current state. Two enumerations may give different codes to the same value.
    fn same_symbol(&self, bits: &Bits, left: Symbol, right: Symbol) -> Formula {
        let has = |bits: &Bits, variable: usize, symbol: i64| {
            let code = self.symbols(variable).iter().position(|&own| own == symbol);
            code.map_or(Formula::FALSE, |code| self.has_code(&bits[variable], code))
        };
        match (left, right) {
            (Symbol::Constant(a), Symbol::Constant(b)) => (a == b).into(),
            (Symbol::Variable(a), Symbol::Constant(b)) => has(bits, a, b),
            (Symbol::Constant(a), Symbol::Variable(b)) => has(&self.now, b, a),
            (Symbol::Variable(a), Symbol::Variable(b)) if self.symbols(a) == self.symbols(b) => {
                self.same(&bits[a], &self.now[b])
            }
            (Symbol::Variable(a), Symbol::Variable(b)) => {
                // The two are equal if, for some value that both enumerations have, each has its
                // own code for it.
                let codes: FxHashMap<_, _> = self.symbols(a).iter().zip(0..).collect();
                let shared = self
                    .symbols(b)
                    .iter()
                    .zip(0..)
                    .filter_map(|(symbol, code)| Some((*codes.get(symbol)?, code)));
                self.circuit.or(shared.map(|(i, j)| {
                    self.circuit.and([self.has_code(&bits[a], i), self.has_code(&self.now[b], j)])
                }))
            }
        }
    }

    /// The least and the greatest value of an integer variable.
    fn range(&self, variable: usize) -> (i64, i64) {
        let domain = &self.model.variables[variable].domain;
        (domain.value(0), domain.value(domain.size() - 1))
    }

    /// The value of an integer variable in the state `bits`: its code plus the lower end of its
    /// range.
    fn read(&self, bits: &Bits, variable: usize) -> Ratio {
        let (low, high) = self.range(variable);
        let value = Arithmetic(&self.circuit)
            .plus(&Word::unsigned(&bits[variable], high - low), &Word::constant(low));
        value.ok().expect("both ends of a range fit").into()
    }

    fn number(&self, number: &Number) -> Result<Ratio> {
        match number {
            Number::Constant(value) => Ok(Word::constant(*value).into()),
            Number::Variable(variable) => Ok(self.read(&self.now, *variable)),
            Number::Chain(first, rest) => with_stack_room(|| {
                rest.iter().try_fold(self.number(first)?, |left, (operator, right, span)| {
                    self.budget.check()?;
                    Arithmetic(&self.circuit)
                        .apply(&left, *operator, &self.number(right)?)
                        .map_err(too_large_at(span))
                })
            }),
        }
    }

    /// The formula that the agent's action is enabled: by a line whose guard holds, or as a default
    /// action if no guard holds. It is true for an agent that declares no actions.
    fn protocol(&mut self, agent: usize) -> Result<Formula> {
        let (circuit, bits, agent) =
            (&self.circuit, &self.actions[agent], &self.model.agents[agent]);
        let one_of = |actions: &[usize]| {
            circuit.or(actions.iter().map(|&action| self.has_code(bits, action)))
        };
        let guards: Vec<_> =
            agent.protocol.iter().map(|(guard, _)| self.truth(guard)).try_collect()?;
        let lines = guards
            .iter()
            .zip(&agent.protocol)
            .map(|(&guard, (_, actions))| circuit.and([guard, one_of(actions)]))
            .collect_vec();
        let by_default =
            circuit.and([!circuit.or(guards.iter().copied()), one_of(&agent.default_actions)]);
        self.lines.extend(&lines);
        Ok(circuit.or(lines.into_iter().chain([by_default, agent.actions.is_empty().into()])))
    }

    /// The transition relation of one block: a line whose guard holds fires, and the variables that
    /// it does not assign keep their values. If no guard holds, all keep their values.
    fn evolution(&mut self, block: &'a Block) -> Result<Formula> {
        let stays = block
            .variables
            .iter()
            .map(|&variable| self.same(&self.next[variable], &self.now[variable]))
            .collect_vec();
        let (mut guards, mut cases) = (Vec::new(), Vec::new());
        for Line { assignments, guard } in &block.lines {
            self.budget.check()?;
            let (guard, mut effects) = (self.truth(guard)?, stays.clone());
            for assignment in assignments {
                let (effect, always_fits) = self.effect(assignment)?;
                // A block's variables have consecutive numbers, so this is a position in it.
                effects[assignment.variable - block.variables[0]] = effect;
                self.lines.push(self.circuit.and([guard, effect]));
                if !always_fits {
                    self.possible_overflows.push(PossibleOverflow { assignment, guard, effect });
                }
            }
            guards.push(guard);
            cases.push(self.circuit.and([guard, self.circuit.and(effects)]));
        }
        cases.push(self.circuit.and([!self.circuit.or(guards), self.circuit.and(stays)]));
        Ok(self.circuit.or(cases))
    }

    /// An assignment as an equation on the next state, and whether the assigned value is certain to
    /// lie in the variable's domain.
    fn effect(&self, Assignment { variable, value, span }: &Assignment) -> Result<(Formula, bool)> {
        let variable = *variable;
        let (effect, always_fits);
        match value {
            Value::Truth(condition) => {
                effect = self.circuit.iff(self.next[variable][0], self.truth(condition)?);
                always_fits = true;
            }
            Value::Symbol(symbol) => {
                effect = self.same_symbol(&self.next, Symbol::Variable(variable), *symbol);
                always_fits = match symbol {
                    // The parser refuses a constant outside the domain.
                    Symbol::Constant(_) => true,
                    Symbol::Variable(source) => self.symbols(*source) == self.symbols(variable),
                };
            }
            Value::Number(number) => {
                let (value, (low, high)) = (self.number(number)?, self.range(variable));
                let equal = Arithmetic(&self.circuit)
                    .compare(&self.read(&self.next, variable), Comparator::Equal, &value)
                    .map_err(too_large_at(span))?;
                effect = self.circuit.and([equal, self.is_in_domain(&self.next, variable)]);
                always_fits = value.is_within(low, high);
            }
        }
        Ok((effect, always_fits))
    }
}
