//! Builds the errors that arise during grounding. Each lists the variable bindings and the calls
//! that led to it.

use itertools::Itertools;

use super::scope::Grounder;
use crate::error::{Error, Limit};
use crate::ken::brief;
use crate::ken::syntax::{Def, Expr, Syntax};
use crate::sentence::{Symbol, Value};
use crate::source::nearest;
use crate::util::text::{counted, quoted};

/// How many variables, and how many calls, an error lists.
const LISTED: usize = 8;

impl Grounder<'_> {
    /// An error at an expression, with the variables and the calls that led there.
    #[cold]
    pub(super) fn error(
        &self,
        at: Expr,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Box<Error> {
        let mut message = message.into() + &self.where_clause(self.calls.len());
        // Of a long call stack, show the innermost calls and the outermost one.
        let hidden = 1..self.calls.len().saturating_sub(LISTED);
        for (frame, &(call, start)) in self.calls.iter().enumerate().rev() {
            if !hidden.contains(&frame)
                && let Syntax::Indexed(name, arguments, _) = &self.program[call]
            {
                let arguments =
                    self.stack[start..][..arguments.len()].iter().map(|&value| self.brief(value));
                let (name, location) =
                    (self.store.spelling(*name), self.program.span(call).place());
                message += &format!("\nin {name}({}), called at {location}", arguments.format(","));
                message += &self.where_clause(frame);
            } else if frame == hidden.start {
                message += &format!("\nin {} more", counted(hidden.len(), "call"));
            }
        }
        Box::new(self.program.span(at).error(message, hint).into())
    }

    /// The bindings of a call frame as the end of a message, such as ", where $i = 1, $j = 2".
    /// Frame n is the code that runs while n calls are open, so frame 0 is the statement itself.
    fn where_clause(&self, frame: usize) -> String {
        let bindings = self.bindings(frame).into_iter().tail(LISTED);
        let shown = bindings
            .map(|(name, value)| format!("{} = {}", self.store.spelling(name), self.brief(value)))
            .join(", ");
        if shown.is_empty() { shown } else { format!(", where {shown}") }
    }

    fn brief(&self, value: Value) -> String {
        brief(self.store.show(value), 60)
    }

    /// A type error, such as "expected a set, found the integer `3`".
    #[cold]
    pub(super) fn mismatch(&self, at: Expr, found: Value, wanted: &str, hint: &str) -> Box<Error> {
        self.error(at, format!("expected {wanted}, found {}", self.described(found)), hint)
    }

    /// A value with its kind, such as "the integer `3`".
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

    /// A value in backticks, without the double quotes that a formula is printed with.
    pub(super) fn quoted(&self, value: Value) -> String {
        quoted(brief(self.store.show(value), 200).trim_matches('"'))
    }

    /// The error for a variable that has no value, with a hint at the most likely cause.
    #[cold]
    pub(super) fn unknown(&self, name: Symbol, at: Expr) -> Box<Error> {
        let has_value = |symbol: Symbol| self.lookup(symbol).is_some();
        let is_def = |symbol: Symbol| self.program.defs.contains_key(&symbol);
        let known = self.store.symbols().filter(|&(symbol, _)| has_value(symbol) || is_def(symbol));
        let spelling = self.store.spelling(name);
        let is_assigned = self
            .program
            .assignments
            .iter()
            .any(|assignment| self.program.assigned(assignment) == Some(name));
        // An assignment such as `$f($x) = …` was probably meant to define a function.
        let is_index_of_target = self
            .statement
            .as_ref()
            .is_some_and(|target| target.text().contains(&format!("({spelling}")));
        // In `#def $f($x) = [h,2] $x`, the body is a set, and the rest is another statement.
        let follows_bracket = |def: &Def| {
            let body = self.program.span(def.body);
            matches!(self.program[def.body], Syntax::Set(_))
                && self.statement.as_ref().is_some_and(|it| it.place() == body.place())
        };
        let hint = match nearest(spelling, known.map(|(_, known)| known)) {
            _ if is_def(name) => "it is a function: let its arguments touch its name".into(),
            _ if self.program.defs.values().any(follows_bracket) => {
                "a bracket after `=` is a set; for an operator, add parentheses, as in `= ([h,2] $x)`".into()
            }
            _ if is_assigned => "assignments run in file order, and none to it has run yet".into(),
            _ if let Some(why) = self.why_postponed(name) => {
                format!("its `-D` could not be worked out before this line: {why}")
            }
            _ if is_index_of_target => "a function is defined by `#def $f($x) = …`".into(),
            Some(near) => near,
            None => {
                // `-D` takes the name without its `$`.
                format!("assign it, bind it in a loop, or set it with `-D {}=…`", &spelling[1..])
            }
        };
        self.error(at, format!("{} has no value", quoted(spelling)), hint)
    }

    /// The error for a size limit, which names the current statement.
    #[cold]
    pub(super) fn too_large(&self, what: &str) -> Box<Error> {
        let location = self
            .statement
            .as_ref()
            .map_or(String::new(), |span| format!(", in the statement at {}", span.place()));
        Box::new(Limit::Size(format!("{what}{location}")).into())
    }
}
