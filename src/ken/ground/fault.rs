//! Errors met while grounding, with the variables and the calls that led to them.

use itertools::Itertools;

use super::scope::Grounder;
use crate::error::{Error, Limit};
use crate::ken::syntax::{Expr, Syntax};
use crate::ken::{Symbol, Value, brief};
use crate::report::{counted, quoted};
use crate::source::nearest;

/// How many variables, and how many calls, an error lists.
const LISTED: usize = 8;

impl Grounder<'_> {
    /// An error at an expression, with the variables and the calls that led there.
    #[cold]
    pub(super) fn fault(
        &self,
        at: Expr,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Error> {
        let mut message = message.into();
        let names = self.bound_names().unique();
        let locals = names.filter_map(|name| {
            Some(format!(
                "{} = {}",
                self.store.spelling(name),
                brief(self.store.show(self.local(name)?), 60)
            ))
        });
        let locals = locals.collect_vec();
        if !locals.is_empty() {
            message +=
                &format!(", where {}", locals[locals.len().saturating_sub(LISTED)..].join(", "));
        }
        for &(call, start) in self.calls.iter().rev().take(LISTED) {
            let Syntax::Indexed(name, arguments, _) = &self.program[call] else { continue };
            let arguments = self.stack[start..][..arguments.len()]
                .iter()
                .map(|&value| brief(self.store.show(value), 60));
            message += &format!(
                "\nin {}({}), called at {}",
                self.store.spelling(*name),
                arguments.format(","),
                self.program.span(call).place()
            );
        }
        if self.calls.len() > LISTED {
            message += &format!("\nand in {} more", counted(self.calls.len() - LISTED, "call"));
        }
        Box::new(self.program.span(at).error(message, hint).into())
    }

    /// "expected `wanted`, found the number 3".
    #[cold]
    pub(super) fn mismatch(&self, at: Expr, found: Value, wanted: &str, hint: &str) -> Box<Error> {
        self.fault(at, format!("expected {wanted}, found {}", self.described(found)), hint)
    }

    /// "the number `3`"
    pub(super) fn described(&self, value: Value) -> String {
        let kind = match value {
            Value::Int(_) => "integer",
            Value::Float(_) => "float",
            Value::Term(term) if self.store.head(term) == Symbol::TUPLE => "tuple",
            Value::Term(_) => "term",
            Value::Set(_) => "set",
            Value::Formula(_) => "formula",
        };
        format!("the {kind} {}", self.quoted(value))
    }

    pub(super) fn quoted(&self, value: Value) -> String {
        quoted(brief(self.store.show(value), 200).trim_matches('"'))
    }

    #[cold]
    pub(super) fn unknown(&self, name: Symbol, at: Expr) -> Box<Error> {
        let is_set = |symbol: Symbol| self.lookup(symbol).is_some();
        let is_def = |symbol: Symbol| self.program.defs.contains_key(&symbol);
        let known = self.store.symbols().filter(|&(symbol, _)| is_set(symbol) || is_def(symbol));
        let spelling = self.store.spelling(name);
        let is_later = self.program.assignments.iter().any(|assignment| matches!(self.program[assignment.target], Syntax::Variable(target) if target == name));
        let hint = match nearest(spelling, known.map(|(_, known)| known)) {
            _ if is_def(name) => "it is a function: let its arguments touch its name".into(),
            _ if is_later => "assignments run in file order, and this one comes later".into(),
            Some(near) => near,
            None => format!("assign it, bind it in a loop, or give `-D {}=…`", &spelling[1..]),
        };
        self.fault(at, format!("{} has no value", quoted(spelling)), hint)
    }

    #[cold]
    pub(super) fn too_large(&self, what: &str) -> Box<Error> {
        let place = self
            .statement
            .as_ref()
            .map_or(String::new(), |span| format!(", in the statement at {}", span.place()));
        Box::new(Limit::Size(format!("{what}{place}")).into())
    }
}
