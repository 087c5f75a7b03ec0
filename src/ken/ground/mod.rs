//! Grounding: running a file's assignments, loops and functions, until only formulas are left.

mod evaluate;
mod fault;
mod formulas;
mod operators;
mod scope;
mod sets;
mod sieve;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::parse::Parser;
use super::syntax::{Expr, Origin, Program, Role, Statement, Syntax};
use super::{Shape, Store, Symbol, Term, Value};
use crate::error::{Error, Result};
use crate::report::quoted;
use crate::sat::Context;
use crate::source::{Diagnostic, Source, Span, nearest};
use scope::{Globals, Grounder, Position};

/// How a `.ken` file is grounded.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GroundOptions {
    /// Set the global $NAME to an expression, in place of the file's assignments to it
    #[cfg_attr(feature = "cli", arg(short = 'D', long, value_name = "NAME=VALUE"))]
    pub define: Vec<String>,
    /// The most loop rounds and calls that grounding may take
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = Self::default().max_grounding))]
    pub max_grounding: u64,
}

impl Default for GroundOptions {
    fn default() -> Self {
        GroundOptions { define: Vec::new(), max_grounding: 200_000_000 }
    }
}

/// A file whose assignments have run. Its statements are grounded when they are asked for.
pub(crate) struct Theory {
    pub store: Store,
    program: Program,
    globals: Globals,
    cx: Context,
}

/// A ground fact, ask, goal or action.
#[derive(Clone)]
pub(crate) struct Named {
    /// For an action, its precondition.
    pub shape: Shape,
    name: Option<Term>,
    origin: Origin,
}

/// `[+time, learnt] #if rule.shape`
pub(crate) struct ActionRule {
    pub rule: Named,
    pub time: i64,
    pub learnt: Shape,
}

impl Theory {
    pub(crate) fn read(source: &Source, options: &GroundOptions, cx: &Context) -> Result<Theory> {
        Theory::parse(source, options.max_grounding, cx)?.assign(&options.define)
    }

    /// Reads the text and all that it includes. [`assign`](Self::assign) must follow.
    pub(crate) fn parse(source: &Source, max_grounding: u64, cx: &Context) -> Result<Theory> {
        let (mut program, mut store) = (Program::default(), Store::default());
        Parser::new(source, &mut program, &mut store, cx)?.file(None)?;
        Ok(Theory { store, program, globals: Globals::new(max_grounding), cx: cx.clone() })
    }

    /// Whether the text has the variable `$name`.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.store.known_symbol(&format!("${name}")).is_some()
    }

    /// Runs the assignments in file order, with each of `defines` in place of those to its name.
    pub(crate) fn assign(mut self, defines: &[String]) -> Result<Theory> {
        let names =
            defines.iter().map(|text| self.defined_name(text)).collect::<Result<Vec<_>, _>>()?;
        // A value that needs the file's own globals waits for the assignment that it replaces or,
        // if there is none, for the end.
        let mut waiting = IndexMap::new();
        for (&name, text) in names.iter().zip(defines) {
            let (flag, value) = text.split_once('=').unwrap_or_default();
            let expr = self.parse_expression(&Source::new(format!("<-D {flag}>"), value))?;
            let assigned = self.grounder().assign(name, expr);
            match assigned.map_err(|error| *error) {
                Err(Error::Input(fault)) => {
                    self.globals.postponed.insert(name, fault.message().into());
                    waiting.insert(name, expr)
                }
                other => other.map(|()| waiting.shift_remove(&name))?,
            };
        }
        let Theory { store, program, globals, cx } = &mut self;
        let mut grounder = Grounder::new(program, store, globals, cx);
        for assignment in &program.assignments {
            grounder.statement = Some(program.span(assignment.target));
            let done = match (program.assigned(assignment), &program[assignment.target]) {
                (Some(name), _) if names.contains(&name) => {
                    waiting.shift_remove(&name).map_or(Ok(()), |value| grounder.assign(name, value))
                }
                (_, &Syntax::Variable(name)) => grounder.assign(name, assignment.value),
                _ => grounder.assign_entry(assignment.target, assignment.value),
            };
            done.map_err(|error| *error)?;
        }
        waiting
            .into_iter()
            .try_for_each(|(name, value)| grounder.assign(name, value))
            .map_err(|error| *error)?;
        drop(grounder);
        Ok(self)
    }

    fn defined_name(&self, text: &str) -> Result<Symbol, Diagnostic> {
        let usage = "write `-D name=value`, as in `-D n=12` or `-D 'C=[r,g]'`";
        let Some((name, _)) = text.split_once('=') else {
            return Err(
                Diagnostic::new(format!("-D {} has no value", quoted(text))).with_hint(usage)
            );
        };
        let name = name.trim().trim_start_matches('$');
        let symbol = self.store.known_symbol(&format!("${name}"));
        if let Some(def) = symbol.and_then(|symbol| self.program.defs.get(&symbol)) {
            return Err(def
                .span
                .error("-D cannot set a function", "let it use a global, and set that"));
        }
        symbol.ok_or_else(|| {
            let known = self.store.symbols().filter_map(|(_, known)| known.strip_prefix('$'));
            Diagnostic::new(format!(
                "-D sets {}, which the file never mentions",
                quoted(&format!("${name}"))
            ))
            .with_hint(nearest(name, known).unwrap_or(usage.into()))
            .in_file(self.program.sources[0].name())
        })
    }

    fn parse_expression(&mut self, text: &Source) -> Result<Expr> {
        Parser::new(text, &mut self.program, &mut self.store, &self.cx)?.lone_expression()
    }

    fn grounder(&mut self) -> Grounder<'_> {
        Grounder::new(&self.program, &mut self.store, &mut self.globals, &self.cx)
    }

    /// Grounds a formula that is not part of the file, but sees its globals.
    pub(crate) fn formula(&mut self, text: &Source) -> Result<Shape> {
        let expr = self.parse_expression(text)?;
        self.grounder().formula(expr).map_err(|error| *error)
    }

    /// Where the first statement of some role stands.
    pub(crate) fn first(&self, wanted: impl Fn(Role) -> bool) -> Option<&Span> {
        let statement = self.program.statements.iter().find(|statement| wanted(statement.role));
        statement.map(|statement| &statement.origin.span)
    }

    /// An error about the file as a whole.
    pub(crate) fn error(&self, message: impl Into<String>, hint: &str) -> Diagnostic {
        self.program.sources[0].span(0..0).error(message, hint)
    }

    /// The facts, the asks or the goals, in file order.
    pub(crate) fn statements(&mut self, role: Role) -> Result<Vec<Named>> {
        self.instances(role, |_, _, named| Ok(named))
    }

    /// The facts, for a verb that has nothing to do without one.
    pub(crate) fn required_facts(&mut self) -> Result<Vec<Named>> {
        if self.first(|role| role == Role::Fact).is_none() {
            return Err(self
                .error("this file has no facts", "a fact is a formula, such as `p or q`")
                .into());
        }
        self.statements(Role::Fact)
    }

    /// The goals, of which there must be one.
    pub(crate) fn required_goals(&mut self) -> Result<Vec<Named>> {
        let goals = self.statements(Role::Goal)?;
        if goals.is_empty() {
            return Err(self
                .error("this file has no goal", "add one, such as `#goal mine: p or q`")
                .into());
        }
        goals.iter().try_for_each(|goal| goal.check_level_0(&self.store, "goal"))?;
        Ok(goals)
    }

    pub(crate) fn actions(&mut self) -> Result<Vec<ActionRule>> {
        self.instances(Role::Action, |grounder, statement, rule| {
            let update = statement.update.expect("an action has an update");
            grounder.update(update).map(|(time, learnt)| ActionRule { rule, time, learnt })
        })
    }

    /// What `finish` makes of each instance of each statement of a role.
    fn instances<T>(
        &mut self,
        role: Role,
        finish: impl Fn(&mut Grounder, &Statement, Named) -> scope::Grounded<T>,
    ) -> Result<Vec<T>> {
        let Theory { store, program, globals, cx } = self;
        let mut grounder = Grounder::new(program, store, globals, cx);
        let (mut instances, mut names) = (Vec::new(), FxHashMap::<Term, &Span>::default());
        for statement in program.statements.iter().filter(|statement| statement.role == role) {
            cx.budget.check()?;
            grounder.statement = Some(statement.origin.span.clone());
            let mut instance = |grounder: &mut Grounder| {
                let mut name = None;
                if let Some(head) = statement.name
                    && let Value::Term(term) = grounder.value(head, Position::Formula)?
                {
                    if let Some(first) = names.insert(term, &statement.origin.span) {
                        let name = grounder.quoted(Value::Term(term));
                        let hint =
                            format!("it is first used at {}; give it more indices", first.place());
                        return Err(grounder.fault(
                            head,
                            format!("the name {name} is used twice"),
                            hint,
                        ));
                    }
                    name = Some(term);
                }
                let named = Named {
                    shape: grounder.formula(statement.body)?,
                    name,
                    origin: statement.origin.clone(),
                };
                instances.push(finish(grounder, statement, named)?);
                Ok(())
            };
            grounder.each(&statement.binder, &mut instance).map_err(|error| *error)?;
        }
        Ok(instances)
    }
}

impl Named {
    /// `row(2)`, or for one with no name `line 7`, `line 7.2`, `rules.ken line 7`.
    pub(crate) fn name(&self, store: &Store) -> String {
        let Origin { included, line, nth, .. } = &self.origin;
        let file = included.as_ref().map_or(String::new(), |path| format!("{path} "));
        match self.name {
            Some(term) => store.show(Value::Term(term)).to_string(),
            None if *nth > 1 => format!("{file}line {line}.{nth}"),
            None => format!("{file}line {line}"),
        }
    }

    /// Refuses a `kind` of statement that the machine is to believe, if it cannot be believed.
    pub(crate) fn check_level_0(&self, store: &Store, kind: &str) -> Result<(), Diagnostic> {
        if store.is_level_0(self.shape) {
            return Ok(());
        }
        let message =
            format!("the {kind} {} has `[m]`, `<m>` or an update", quoted(&self.name(store)));
        Err(self.span().error(
            message,
            format!(
                "a {kind} is what the machine believes, so it needs no `[m]`; `{{m}}` is allowed"
            ),
        ))
    }

    /// `file:line`
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.origin.span.source().name(), self.origin.line)
    }

    pub(crate) fn span(&self) -> &Span {
        &self.origin.span
    }
}
