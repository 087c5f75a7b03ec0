//! Turns a parsed expression into a typed one. This resolves its names, checks its types, and
//! checks that it reads only the variables and actions that are visible where it stands.

use super::directory::{Directory, unknown};
use super::expression::{Expression, Form};
use crate::ctlk::model::{
    Assignment, Comparator, Comparison, Condition, Connective, Domain, Model, Number, Operator,
    Symbol, Value, Variable,
};
use crate::error::Diagnostic;
use crate::source::{Parsed, Span, with_stack_room};
use crate::util::text::quoted;

/// The part of the file in which an expression stands, which decides what it may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Location {
    /// In an agent's `Protocol` or `RedStates`, which read the variables that the agent observes.
    Agent(usize),
    /// In an agent's evolution, which may also read every agent's action.
    Evolution(usize),
    /// In `Evaluation` or `InitStates`, which read all variables.
    Global,
    /// In the index of a temporal operator, as in `AG{Ann.Action = look}`, which reads only
    /// actions.
    Index,
}

pub(super) struct Scope<'a> {
    pub model: &'a Model,
    pub names: &'a Directory,
    pub location: Location,
}

fn type_error(span: &Span, found: &Value, wanted: &str) -> Diagnostic {
    let (found, hint) = match found {
        Value::Truth(_) => (
            "a truth value",
            "a boolean is `true` or `false`, and can be compared with `=` and `!=`",
        ),
        Value::Number(_) => ("a number", "numbers go with numbers only, as in `x + 1 < y`"),
        Value::Symbol(_) => (
            "of an enumeration",
            "an enumeration can only be compared with its values, by `=` and `!=`",
        ),
    };
    span.error(format!("this is {found}, where {wanted} is needed"), hint)
}

/// If `equation` equates a variable with a constant, returns the two.
fn with_constant(equation: &Condition) -> Option<(usize, i64)> {
    match equation {
        Condition::Same(Symbol::Variable(variable), Symbol::Constant(value))
        | Condition::Same(Symbol::Constant(value), Symbol::Variable(variable)) => {
            Some((*variable, *value))
        }
        Condition::Compare(comparison) => match (&comparison.left, &comparison.right) {
            (Number::Variable(variable), Number::Constant(value))
            | (Number::Constant(value), Number::Variable(variable)) => Some((*variable, *value)),
            _ => None,
        },
        _ => None,
    }
}

impl Scope<'_> {
    /// The agent in whose section the expression stands, if any.
    fn owner(&self) -> Option<usize> {
        match self.location {
            Location::Agent(agent) | Location::Evolution(agent) => Some(agent),
            Location::Global | Location::Index => None,
        }
    }

    pub(super) fn condition(&self, expression: &Expression) -> Parsed<Condition> {
        match self.value(expression)? {
            Value::Truth(condition) => Ok(condition),
            other => Err(type_error(&expression.span, &other, "a truth value")),
        }
    }

    fn number(&self, expression: &Expression) -> Parsed<Number> {
        match self.value(expression)? {
            Value::Number(number) => Ok(number),
            other => Err(type_error(&expression.span, &other, "a number")),
        }
    }

    /// Resolves an enumeration value that is compared with `left` or assigned to it. If a bare name
    /// is both a value of the type of `left` and a variable, it means the value.
    fn symbol(&self, expression: &Expression, left: Symbol) -> Parsed<Symbol> {
        if let (Form::Name { agent: None, name }, Symbol::Variable(variable)) =
            (&expression.form, left)
            && let Domain::Enumeration(values) = &self.model.variables[variable].domain
        {
            let symbol = self.model.symbols.get_index_of(name.text()).map(|symbol| symbol as i64);
            if let Some(symbol) = symbol.filter(|symbol| values.contains(symbol)) {
                return Ok(Symbol::Constant(symbol));
            }
            // A name that is neither a value nor a variable gets an error that suggests the values
            // of this type.
            if symbol.is_none()
                && self.owner().and_then(|agent| self.names.find(agent, name)).is_none()
            {
                let values =
                    values.iter().map(|&value| self.model.symbols[value as usize].as_str());
                return Err(unknown(
                    &format!("value of {}", self.model.variables[variable].name),
                    name,
                    values,
                ));
            }
        }
        match self.value(expression)? {
            Value::Symbol(symbol) => Ok(symbol),
            other => Err(type_error(&expression.span, &other, "a value of an enumeration")),
        }
    }

    fn value(&self, expression: &Expression) -> Parsed<Value> {
        let span = &expression.span;
        with_stack_room(|| match &expression.form {
            Form::Truth(value) => Ok(Value::Truth(Condition::Constant(*value))),
            Form::Name { name, .. } if name.text() == "Action" => Err(span.error(
                "an action can only be compared with the name of one",
                "write it like `Ann.Action = look`",
            )),
            Form::Number(_) | Form::Name { .. } if self.location == Location::Index => Err(span
                .error("an index speaks only of actions", "write it like `AG{Ann.Action = look}`")),
            Form::Number(value) => Ok(Value::Number(Number::Constant(*value))),
            Form::Name { agent: None, name } => self.bare(name),
            Form::Name { agent: Some(agent), name } => {
                self.read(self.names.variable(self.names.agent(agent)?, name)?, span)
            }
            Form::Not(part) => Ok(Value::Truth(!self.condition(part)?)),
            Form::Negative(part) => {
                // `-x` is `0 - x`.
                let rest = vec![(Operator::Minus, self.number(part)?, span.clone())];
                Ok(Value::Number(Number::Chain(Box::new(Number::Constant(0)), rest)))
            }
            Form::Chain(first, rest) => self.chain(first, rest, span),
        })
    }

    /// Resolves an unqualified name: a variable of the enclosing agent, or else an enumeration
    /// value.
    fn bare(&self, name: &Span) -> Parsed<Value> {
        if let Some(variable) = self.owner().and_then(|agent| self.names.find(agent, name)) {
            return self.read(variable, name);
        }
        if let Some(symbol) = self.model.symbols.get_index_of(name.text()) {
            return Ok(Value::Symbol(Symbol::Constant(symbol as i64)));
        }
        let own = self.owner().into_iter().flat_map(|agent| self.names.owned_by(agent));
        let known =
            own.chain(self.model.symbols.iter().map(String::as_str)).chain(["true", "false"]);
        let error = unknown("variable or value", name, known);
        // If another agent has a variable of this name, suggest its qualified name.
        Err(match (0..self.names.agents.len()).find_map(|agent| self.names.find(agent, name)) {
            Some(variable) => {
                error.with_hint(format!("name its agent too: `{}`", self.names.variables[variable]))
            }
            None => error,
        })
    }

    /// The value of `variable`, or an error if the enclosing agent does not observe it.
    fn read(&self, variable: usize, span: &Span) -> Parsed<Value> {
        let declared = &self.model.variables[variable];
        if let Some(agent) = self.owner().map(|agent| &self.model.agents[agent])
            && agent.sees.binary_search(&variable).is_err()
        {
            let hint = "an agent sees its own variables, and those of the Environment that are in `Obsvars` or in its `Lobsvars`";
            return Err(span.error(format!("{} cannot see `{}`", agent.name, declared.name), hint));
        }
        Ok(match declared.domain {
            Domain::Boolean => Value::Truth(Condition::Variable(variable)),
            Domain::Range(..) => Value::Number(Number::Variable(variable)),
            Domain::Enumeration(_) => Value::Symbol(Symbol::Variable(variable)),
        })
    }

    fn chain(&self, first: &Expression, rest: &[(&str, Expression)], span: &Span) -> Parsed<Value> {
        let connect = |(op, operand): &(&str, Expression)| {
            let connective = match *op {
                "and" | "&" => Connective::And,
                "^" => Connective::Xor,
                _ => Connective::Or,
            };
            Ok((connective, self.condition(operand)?))
        };
        let operate = |(op, operand): &(&str, Expression)| {
            let operator = match *op {
                "+" => Operator::Plus,
                "-" => Operator::Minus,
                "*" => Operator::Times,
                _ => Operator::Divide,
            };
            Ok((operator, self.number(operand)?, operand.span.clone()))
        };
        // All operators of a chain have the same precedence, so the first tells its kind. A
        // comparison has just two operands.
        let (op, second) = &rest[0];
        let less = |left, right| self.compare(self.number(left)?, Comparator::Less, right, span);
        Ok(Value::Truth(match *op {
            "+" | "-" | "*" | "/" => {
                let first = Box::new(self.number(first)?);
                return Ok(Value::Number(Number::Chain(
                    first,
                    rest.iter().map(operate).collect::<Parsed<_>>()?,
                )));
            }
            "=" => self.equal(first, second, span)?,
            "!=" => !self.equal(first, second, span)?,
            "<" => less(first, second)?,
            ">" => less(second, first)?,
            "<=" => !less(second, first)?,
            ">=" => !less(first, second)?,
            _ => Condition::Chain(
                Box::new(self.condition(first)?),
                rest.iter().map(connect).collect::<Parsed<_>>()?,
            ),
        }))
    }

    fn compare(
        &self,
        left: Number,
        comparator: Comparator,
        right: &Expression,
        span: &Span,
    ) -> Parsed<Condition> {
        let right = self.number(right)?;
        Ok(Condition::Compare(Box::new(Comparison { left, comparator, right, span: span.clone() })))
    }

    /// Resolves `left = right`, for an action or for two values of one type. It warns if a variable
    /// is compared with a constant outside its domain.
    fn equal(&self, left: &Expression, right: &Expression, span: &Span) -> Parsed<Condition> {
        if let (Form::Name { agent, name }, Form::Name { agent: None, name: action }) =
            (&left.form, &right.form)
            && name.text() == "Action"
        {
            return self.does(agent.as_ref(), action, &left.span);
        }
        let condition = match self.value(left)? {
            Value::Truth(left) => {
                !Condition::Chain(Box::new(left), vec![(Connective::Xor, self.condition(right)?)])
            }
            Value::Number(left) => self.compare(left, Comparator::Equal, right, span)?,
            Value::Symbol(left) => Condition::Same(left, self.symbol(right, left)?),
        };
        if let Some((variable, value)) = with_constant(&condition)
            && let Variable { name, domain } = &self.model.variables[variable]
            && !domain.contains(value)
        {
            self.names.warn(|| {
                let (location, text) = (span.place(), quoted(span.text()));
                format!("{location}: {text} has a value that `{name}` can never have")
            });
        }
        Ok(condition)
    }

    /// Resolves `agent.Action = action`, or `Action = action` for the enclosing agent.
    fn does(&self, agent: Option<&Span>, action: &Span, span: &Span) -> Parsed<Condition> {
        let agent = match (self.location, agent) {
            (Location::Evolution(_) | Location::Index, Some(agent)) => self.names.agent(agent)?,
            (Location::Evolution(own), None) => own,
            (Location::Index, None) => {
                return Err(span.error(
                    "an index must say whose action this is",
                    "write it like `Ann.Action = look`",
                ));
            }
            _ => {
                return Err(span.error(
                    "actions cannot be read here",
                    "only `Evolution` and the index of a formula see actions",
                ));
            }
        };
        Ok(Condition::Does { agent, action: self.action(agent, action)? })
    }

    pub(super) fn action(&self, agent: usize, name: &Span) -> Parsed<usize> {
        let agent = &self.model.agents[agent];
        let error = || {
            unknown(
                &format!("action of {}", agent.name),
                name,
                agent.actions.iter().map(String::as_str),
            )
        };
        agent.actions.get_index_of(name.text()).ok_or_else(error)
    }

    /// Appends to `found` the assignments in `side`, which is the part before `if` of an evolution
    /// line of `agent`. It was parsed as an expression, and must be a conjunction of equations.
    pub(super) fn assignments(
        &self,
        agent: usize,
        side: &Expression,
        found: &mut Vec<Assignment>,
    ) -> Parsed<()> {
        let malformed = || {
            side.span.error(
                "this is no assignment",
                "a line is like `x = x + 1 and done = true if Action = go;`",
            )
        };
        let Form::Chain(first, rest) = &side.form else { return Err(malformed()) };
        let (owner, name, value) = match (&first.form, &rest[0]) {
            (_, ("and", _)) => {
                let mut parts = std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part));
                return parts
                    .try_for_each(|part| with_stack_room(|| self.assignments(agent, part, found)));
            }
            (Form::Name { agent: owner, name }, ("=", value)) => (owner, name, value),
            _ => return Err(malformed()),
        };
        if owner.as_ref().is_some_and(|owner| owner.text() != self.names.agents[agent]) {
            return Err(first.span.error(
                "an agent can assign only its own variables",
                "let the owner's `Evolution` react to this agent's action",
            ));
        }
        let variable = self.names.variable(agent, name)?;
        if found.iter().any(|earlier| earlier.variable == variable) {
            return Err(name.error(
                format!("this line assigns {} twice", quoted(name.text())),
                "for a choice between values, write a line for each",
            ));
        }
        found.push(Assignment {
            variable,
            value: self.assigned(variable, value)?,
            span: side.span.clone(),
        });
        Ok(())
    }

    /// Resolves the right-hand side of an assignment to `variable`. A constant outside the
    /// variable's domain is an error.
    fn assigned(&self, variable: usize, expression: &Expression) -> Parsed<Value> {
        let declared = &self.model.variables[variable];
        let value = match declared.domain {
            Domain::Boolean => Value::Truth(self.condition(expression)?),
            Domain::Range(..) => Value::Number(self.number(expression)?),
            Domain::Enumeration(_) => {
                Value::Symbol(self.symbol(expression, Symbol::Variable(variable))?)
            }
        };
        match value {
            Value::Number(Number::Constant(constant))
            | Value::Symbol(Symbol::Constant(constant))
                if !declared.domain.contains(constant) =>
            {
                Err(expression.span.error(
                    format!("`{}` cannot have this value", declared.name),
                    "assign one of its values, or declare more",
                ))
            }
            _ => Ok(value),
        }
    }
}
