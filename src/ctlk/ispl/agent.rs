//! Parses an `Agent` section. Its variables and actions enter the model at once. Its red states
//! (those in which it misbehaves), its protocol (which actions are enabled) and its evolution (how
//! its variables change) are resolved later, when all agents are known.
//!
//! Under the semantics `MultiAssignment`, one evolution line of the agent fires in each step. Under
//! `SingleAssignment`, one fires for each variable. The variables that share their lines in this
//! way are called a *block*.

use indexmap::IndexSet;
use itertools::Itertools;

use super::FileParser;
use super::directory::{Directory, conflict};
use super::expression::Expression;
use super::scope::{Location, Scope};
use super::token::{END_OF_INPUT, Reader};
use crate::ctlk::model::{Agent, Block, Condition, Domain, Line, Model, Variable};
use crate::source::{Parsed, Span};

const ENVIRONMENT: &str = "Environment";
/// The maximum number of values in a range.
const MAX_VALUES: i128 = 1 << 20;

/// An agent's red states, protocol and evolution, with their names not yet resolved.
pub(super) struct Behaviour {
    /// The agent's own variables, which have consecutive numbers.
    variables: Vec<usize>,
    red: Vec<Expression>,
    /// The guard and the actions of each line. The line `Other`, which applies if no guard holds,
    /// has none.
    protocol: Vec<(Option<Expression>, Vec<Span>)>,
    /// The assignments and the guard of each line.
    evolution: Vec<[Expression; 2]>,
}

impl FileParser {
    /// Reads from after `Agent` to after `end Agent`.
    pub(super) fn agent(&mut self) -> Parsed<Behaviour> {
        let name = self.reader.name("the agent's name")?;
        if !self.names.agents.insert(name.text().into()) {
            return Err(conflict("agent", &name));
        }
        if name.text() == ENVIRONMENT && !self.model.agents.is_empty() {
            return Err(name.error("the Environment must be the first agent", "move it to the top"));
        }
        let mut variables = Vec::new();
        if name.text() == ENVIRONMENT {
            variables = self.variables("Obsvars", &name)?;
            // Every agent observes the Environment's `Obsvars`.
            self.public = variables.clone();
        }
        let observed = self.observed()?;
        variables.extend(self.variables("Vars", &name)?);
        let sees = [&self.public, &observed, &variables]
            .into_iter()
            .flatten()
            .copied()
            .sorted()
            .dedup()
            .collect();
        let red = self.section("RedStates", |file| file.reader.expression())?;
        let actions = self.actions()?;
        let protocol = self.section("Protocol", |file| protocol_line(&mut file.reader))?;
        let evolution = self.section("Evolution", |file| evolution_line(&mut file.reader))?;
        let hint = "an agent has `Obsvars` (the Environment) or `Lobsvars` (the others), `Vars`, `RedStates`, `Actions`, `Protocol` and `Evolution`, in this order";
        self.reader.expect(&["end", "Agent"], hint)?;
        self.model.agents.push(Agent {
            name: name.text().into(),
            sees,
            actions,
            ..Agent::default()
        });
        Ok(Behaviour { variables, red, protocol, evolution })
    }

    /// Reads `keyword = {a, b};`. The list is empty if the keyword is absent.
    fn list(&mut self, keyword: &str, what: &str) -> Parsed<Vec<Span>> {
        if !self.reader.eat(keyword) {
            return Ok(Vec::new());
        }
        let hint = format!("write it like `{keyword} = {{a, b}};`");
        self.reader.expect(&["="], &hint)?;
        let names = self.reader.names(what)?;
        self.reader.expect(&[";"], &hint).map(|()| names)
    }

    /// Reads `Lobsvars`: the variables of the Environment that this agent observes besides the
    /// `Obsvars`.
    fn observed(&mut self) -> Parsed<Vec<usize>> {
        let names = self.list("Lobsvars", "a variable")?;
        let find = |name: &Span| match self.model.agents.first() {
            Some(first) if first.name == ENVIRONMENT => self.names.variable(0, name),
            _ => Err(name.error(
                "no Environment above has this variable",
                "`Lobsvars` lists the variables of the Environment that another agent sees",
            )),
        };
        names.iter().map(find).collect()
    }

    fn actions(&mut self) -> Parsed<IndexSet<String>> {
        let names = self.list("Actions", "an action")?;
        Ok(self.names.distinct("action", &names))
    }

    /// Reads a section of declarations, and returns the numbers of its variables.
    fn variables(&mut self, keyword: &str, agent: &Span) -> Parsed<Vec<usize>> {
        let start = self.model.variables.len();
        self.section(keyword, |file| file.variable(agent, start))?;
        Ok((start..self.model.variables.len()).collect())
    }

    /// Reads one declaration. `start` is the index of the section's first variable: a declaration
    /// may be repeated only within one section.
    fn variable(&mut self, agent: &Span, start: usize) -> Parsed<()> {
        let short = self.reader.name("a variable")?;
        let name = format!("{}.{}", agent.text(), short.text());
        self.reader.expect(
            &[":"],
            "a variable is declared like `x : boolean;`, `x : 0..9;` or `x : {a, b};`",
        )?;
        let domain = self.domain()?;
        let (first, is_new) = self.names.variables.insert_full(name.clone());
        if !is_new {
            let is_same = first >= start && self.model.variables[first].domain == domain;
            return self.names.repeated("variable", &short, is_same);
        }
        self.model.variables.push(Variable { name, domain });
        Ok(())
    }

    fn domain(&mut self) -> Parsed<Domain> {
        let (reader, hint) =
            (&mut self.reader, "a type is `boolean`, a range like `0..9`, or a list like `{a, b}`");
        let first = reader.cursor.peek();
        if reader.eat("boolean") {
            return Ok(Domain::Boolean);
        }
        if reader.look(0) == "{" {
            let names = self.names.distinct("value", &reader.names("a value")?);
            if names.is_empty() {
                return Err(reader
                    .since(first)
                    .error("this enumeration is empty", "a variable needs at least one value"));
            }
            let symbols =
                names.into_iter().map(|name| self.model.symbols.insert_full(name).0 as i64);
            return Ok(Domain::Enumeration(symbols.collect()));
        }
        let low = reader.integer().map_err(|error| error.with_hint(hint))?;
        reader.expect(&[".."], hint)?;
        let high = reader.integer()?;
        match i128::from(high) - i128::from(low) {
            ..0 => {
                Err(reader.since(first).error("this range is empty", "its lower end comes first"))
            }
            MAX_VALUES.. => Err(reader.since(first).error(
                "this range has over 1,048,576 values",
                "narrow it, or split it into two variables",
            )),
            _ => Ok(Domain::Range(low, high)),
        }
    }
}

fn protocol_line(reader: &mut Reader) -> Parsed<(Option<Expression>, Vec<Span>)> {
    let first = reader.cursor.peek();
    let guard = if reader.eat("Other") { None } else { Some(reader.expression()?) };
    reader.expect(&[":"], "a line of a protocol is like `x = 1 : {go, wait};`")?;
    let actions = reader.names("an action")?;
    if guard.is_none() && reader.look(0) == ";" && !matches!(reader.look(1), "end" | END_OF_INPUT) {
        return Err(reader.since(first).error(
            "`Other` must be the last line of a protocol",
            "move it down, or close the section with `end Protocol`",
        ));
    }
    Ok((guard, actions))
}

fn evolution_line(reader: &mut Reader) -> Parsed<[Expression; 2]> {
    let assignments = reader.expression()?;
    reader.expect(&["if"], "a line of an evolution is like `x = x + 1 if Action = go;`")?;
    Ok([assignments, reader.expression()?])
}

impl Behaviour {
    /// Resolves the names, and stores the result in agent number `agent` of the model.
    pub(super) fn resolve(
        self,
        agent: usize,
        is_single_assignment: bool,
        model: &mut Model,
        names: &Directory,
    ) -> Parsed<()> {
        let scope = Scope { model, names, location: Location::Agent(agent) };
        let red_states = match &self.red[..] {
            [] => Condition::Constant(false),
            [red] => scope.condition(red)?,
            [_, second, ..] => {
                return Err(second
                    .span
                    .error("`RedStates` has only one condition", "join them by `or`"));
            }
        };
        let (mut protocol, mut default_actions) = (Vec::new(), Vec::new());
        if self.protocol.is_empty() {
            // An empty protocol enables every action.
            default_actions.extend(0..model.agents[agent].actions.len());
        }
        for (guard, actions) in &self.protocol {
            let guard = guard.as_ref().map(|guard| scope.condition(guard)).transpose()?;
            let actions = actions.iter().map(|action| scope.action(agent, action)).try_collect()?;
            match guard {
                Some(guard) => protocol.push((guard, actions)),
                None => default_actions = actions,
            }
        }
        let evolution = self.blocks(
            &Scope { location: Location::Evolution(agent), ..scope },
            agent,
            is_single_assignment,
        )?;
        let declared = std::mem::take(&mut model.agents[agent]);
        model.agents[agent] =
            Agent { red_states, protocol, default_actions, evolution, ..declared };
        Ok(())
    }

    /// Sorts the lines of the evolution into blocks, by the variables that they assign.
    fn blocks(
        &self,
        scope: &Scope,
        agent: usize,
        is_single_assignment: bool,
    ) -> Parsed<Vec<Block>> {
        let size = if is_single_assignment { 1 } else { self.variables.len().max(1) };
        let block =
            |variables: &[usize]| Block { variables: variables.to_vec(), lines: Vec::new() };
        let mut blocks = self.variables.chunks(size).map(block).collect_vec();
        for [before_if, guard] in &self.evolution {
            let mut assignments = Vec::new();
            scope.assignments(agent, before_if, &mut assignments)?;
            if let Some(second) = assignments.get(1).filter(|_| is_single_assignment) {
                return Err(second.span.error(
                    "under `SingleAssignment` a line assigns one variable",
                    "write a line for each; they all fire at once",
                ));
            }
            let block = &mut blocks[(assignments[0].variable - self.variables[0]) / size];
            block.lines.push(Line { assignments, guard: scope.condition(guard)? });
        }
        Ok(blocks)
    }
}
