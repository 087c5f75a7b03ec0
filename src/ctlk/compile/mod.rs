//! A model as circuits: its initial states, one step, and its conditions.
//!
//! A variable's bits spell the number of its value in its domain. The initial states and each step
//! rule out the patterns that spell none, so every state that is reached is a real one.

mod division;
mod word;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::model::{
    Assignment, Block, Condition, Connective, Domain, JointAction, Line, Model, Number, State,
    Symbol, Value,
};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::{Circuit, Formula};
use crate::source::{Span, deeper};
use word::{Arithmetic, Ratio, TooLarge, Word};

/// For each variable, or each agent's action, its bits from the lowest.
pub(super) type Bits = Vec<Vec<Formula>>;

pub(super) struct Compiled<'a> {
    pub model: &'a Model,
    pub circuit: Circuit,
    pub now: Bits,
    pub next: Bits,
    pub actions: Bits,
    pub initial: Formula,
    /// For each agent: its action is enabled.
    pub protocols: Vec<Formula>,
    /// For each block: its variables change as they should. With the protocols, that is a step.
    pub evolutions: Vec<Formula>,
    /// Each line of a protocol or an evolution. Its variables belong near each other.
    pub lines: Vec<Formula>,
    pub risks: Vec<Risk<'a>>,
    pub divisions: Vec<Division>,
    atoms: Vec<Formula>,
    budget: Budget,
}

/// An assignment whose value may lie outside its variable's domain.
pub(super) struct Risk<'a> {
    pub assignment: &'a Assignment,
    pub guard: Formula,
    /// The variable's next value is the assigned one.
    pub effect: Formula,
}

/// A condition or an assignment with a divisor that may be 0.
pub(super) struct Division {
    /// Its value depends on a quotient by 0.
    pub fails: Formula,
    pub divisor: Span,
}

fn blame(span: &Span) -> impl Fn(TooLarge) -> Error {
    let hint = "narrow the ranges of its variables; denominators are multiplied out";
    move |TooLarge| span.error("the arithmetic here can pass 64 bits", hint).into()
}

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
        let (protocols, evolutions, lines, risks, atoms) = Default::default();
        let mut this = Compiled {
            model,
            circuit,
            now,
            next,
            actions,
            initial: Formula::TRUE,
            protocols,
            evolutions,
            lines,
            risks,
            divisions: Vec::new(),
            atoms,
            budget: budget.clone(),
        };
        this.protocols = (0..model.agents.len()).map(|agent| this.protocol(agent)).try_collect()?;
        let blocks = model.agents.iter().flat_map(|agent| &agent.evolution);
        this.evolutions = blocks.map(|block| this.evolution(block)).try_collect()?;
        this.atoms = model.atoms.values().map(|atom| this.truth(atom)).try_collect()?;
        model.agents.iter().try_for_each(|agent| this.truth(&agent.red).map(drop))?;
        let real = (0..model.variables.len()).map(|variable| this.is_real(&this.now, variable));
        // A state in which the initial condition has no value counts, so that it is reported.
        let undefined = this.undefined(&model.initial)?.map(|division| division.fails);
        let initial = this.circuit.or(undefined.into_iter().chain([this.truth(&model.initial)?]));
        this.initial = this.circuit.and(real.chain([initial]));
        this.divisions = this.all_divisions()?;
        this.circuit.check().map(|()| this)
    }

    /// The state that `bits`, or a copy of them, spell.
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

    pub(super) fn same(&self, a: &[Formula], b: &[Formula]) -> Formula {
        self.circuit.and(a.iter().zip(b).map(|(&a, &b)| self.circuit.iff(a, b)))
    }

    fn spell(&self, bits: &[Formula], code: usize) -> Formula {
        self.circuit.and(bits.iter().enumerate().map(|(place, bit)| bit.is(code >> place & 1 == 1)))
    }

    fn is_real(&self, bits: &Bits, variable: usize) -> Formula {
        let last = self.model.variables[variable].domain.size() as i64 - 1;
        !Arithmetic(&self.circuit)
            .less(&Word::constant(last), &Word::unsigned(&bits[variable], last))
    }

    pub(super) fn truth(&self, condition: &Condition) -> Result<Formula> {
        let circuit = &self.circuit;
        let truth = |part| deeper(|| self.truth(part));
        Ok(match condition {
            Condition::Constant(value) => (*value).into(),
            Condition::Variable(variable) => self.now[*variable][0],
            Condition::Atom(atom) => self.atoms[*atom],
            Condition::Red(agent) => truth(&self.model.agents[*agent].red)?,
            Condition::Does { agent, action } => self.spell(&self.actions[*agent], *action),
            Condition::Not(part) => !truth(part)?,
            Condition::Chain(first, rest) => {
                rest.chunk_by(|a, b| a.0 == b.0).try_fold(truth(first)?, |left, run| {
                    let parts: Vec<_> =
                        run.iter().map(|(_, part)| truth(part)).chain([Ok(left)]).try_collect()?;
                    Ok::<_, Error>(match run[0].0 {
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
                    .compare(&left, &right, comparison.is_less)
                    .map_err(blame(&comparison.span))?
            }
            Condition::Same(left, right) => self.same_symbol(&self.now, *left, *right),
        })
    }

    fn symbols(&self, variable: usize) -> &[i64] {
        match &self.model.variables[variable].domain {
            Domain::Enumeration(symbols) => symbols,
            _ => &[],
        }
    }

    /// `left`, read in `bits`, is `right`, read in the present state.
    fn same_symbol(&self, bits: &Bits, left: Symbol, right: Symbol) -> Formula {
        let has = |bits: &Bits, variable: usize, symbol: i64| {
            let code = self.symbols(variable).iter().position(|&own| own == symbol);
            code.map_or(Formula::FALSE, |code| self.spell(&bits[variable], code))
        };
        match (left, right) {
            (Symbol::Constant(a), Symbol::Constant(b)) => (a == b).into(),
            (Symbol::Variable(a), Symbol::Constant(b)) => has(bits, a, b),
            (Symbol::Constant(a), Symbol::Variable(b)) => has(&self.now, b, a),
            (Symbol::Variable(a), Symbol::Variable(b)) if self.symbols(a) == self.symbols(b) => {
                self.same(&bits[a], &self.now[b])
            }
            (Symbol::Variable(a), Symbol::Variable(b)) => {
                let codes: FxHashMap<_, _> = self.symbols(a).iter().zip(0..).collect();
                let shared = self
                    .symbols(b)
                    .iter()
                    .zip(0..)
                    .filter_map(|(symbol, code)| Some((*codes.get(symbol)?, code)));
                self.circuit.or(shared.map(|(i, j)| {
                    self.circuit.and([self.spell(&bits[a], i), self.spell(&self.now[b], j)])
                }))
            }
        }
    }

    fn range(&self, variable: usize) -> (i64, i64) {
        let domain = &self.model.variables[variable].domain;
        (domain.value(0), domain.value(domain.size() - 1))
    }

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
            Number::Chain(first, rest) => deeper(|| {
                rest.iter().try_fold(self.number(first)?, |left, (operator, right, span)| {
                    self.budget.check()?;
                    Arithmetic(&self.circuit)
                        .apply(&left, *operator, &self.number(right)?)
                        .map_err(blame(span))
                })
            }),
        }
    }

    fn protocol(&mut self, agent: usize) -> Result<Formula> {
        let (circuit, bits, agent) =
            (&self.circuit, &self.actions[agent], &self.model.agents[agent]);
        let one_of =
            |actions: &[usize]| circuit.or(actions.iter().map(|&action| self.spell(bits, action)));
        let guards: Vec<_> =
            agent.protocol.iter().map(|(guard, _)| self.truth(guard)).try_collect()?;
        let lines = guards
            .iter()
            .zip(&agent.protocol)
            .map(|(&guard, (_, actions))| circuit.and([guard, one_of(actions)]))
            .collect_vec();
        let other = circuit.and([!circuit.or(guards.iter().copied()), one_of(&agent.other)]);
        self.lines.extend(&lines);
        Ok(circuit.or(lines.into_iter().chain([other, agent.actions.is_empty().into()])))
    }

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
                let (effect, is_safe) = self.effect(assignment)?;
                effects[assignment.variable - block.variables[0]] = effect;
                self.lines.push(self.circuit.and([guard, effect]));
                self.risks.extend((!is_safe).then_some(Risk { assignment, guard, effect }));
            }
            guards.push(guard);
            cases.push(self.circuit.and([guard, self.circuit.and(effects)]));
        }
        cases.push(self.circuit.and([!self.circuit.or(guards), self.circuit.and(stays)]));
        Ok(self.circuit.or(cases))
    }

    /// An assignment as an equation on the next state, and whether it always has a solution.
    fn effect(&self, Assignment { variable, value, span }: &Assignment) -> Result<(Formula, bool)> {
        let variable = *variable;
        Ok(match value {
            Value::Truth(condition) => {
                (self.circuit.iff(self.next[variable][0], self.truth(condition)?), true)
            }
            Value::Symbol(symbol) => {
                let is_safe = match symbol {
                    Symbol::Constant(_) => true,
                    Symbol::Variable(source) => self.symbols(*source) == self.symbols(variable),
                };
                (self.same_symbol(&self.next, Symbol::Variable(variable), *symbol), is_safe)
            }
            Value::Number(number) => {
                let (value, (low, high)) = (self.number(number)?, self.range(variable));
                let equal = Arithmetic(&self.circuit).compare(
                    &self.read(&self.next, variable),
                    &value,
                    false,
                );
                (
                    self.circuit
                        .and([equal.map_err(blame(span))?, self.is_real(&self.next, variable)]),
                    value.is_within(low, high),
                )
            }
        })
    }
}
