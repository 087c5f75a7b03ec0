//! A ground statement, with its name and its place in the file.

use std::rc::Rc;

use crate::error::Diagnostic;
use crate::ken::syntax::{Origin, Role};
use crate::sentence::{Sentence, Store, Term, Value};
use crate::source::Span;
use crate::util::text::quoted;

/// A ground statement.
#[derive(Clone)]
pub(crate) struct Named {
    pub role: Role,
    /// For an action, the update applied to its precondition. For `#hidden`, the conjunction of
    /// its atoms.
    pub sentence: Sentence,
    /// The priority of a belief, or the weight of a preference.
    pub rank: i64,
    pub term: Option<Term>,
    pub(super) origin: Rc<Origin>,
}

impl Named {
    /// A fact that stands in no file. Messages place it at `span`.
    pub(crate) fn supplied(term: Term, sentence: Sentence, span: Span) -> Named {
        let origin = Rc::new(Origin { line: span.line(), span, included: None, nth: 0 });
        Named { role: Role::Fact, sentence, rank: 0, term: Some(term), origin }
    }

    /// The same statement as a fact, which revision leaves alone.
    pub(crate) fn as_fact(&self) -> Named {
        Named { role: Role::Fact, ..self.clone() }
    }

    /// `row(2)`, or for one with no name `line 7`, `line 7.2`, `rules.ken line 7`.
    pub(crate) fn name(&self, store: &Store) -> String {
        let Origin { included, line, nth, .. } = &*self.origin;
        let file = included.as_ref().map_or(String::new(), |path| format!("{path} "));
        match self.term {
            Some(term) => store.show(Value::Term(term)).to_string(),
            None if *nth > 1 => format!("{file}line {line}.{nth}"),
            None => format!("{file}line {line}"),
        }
    }

    /// "the goal `join`"
    pub(crate) fn described(&self, store: &Store) -> String {
        format!("the {} {}", self.role.noun(), quoted(&self.name(store)))
    }

    /// Refuses a statement that the machine is to believe, if it cannot be believed.
    pub(crate) fn check_level_0(&self, store: &Store) -> Result<(), Diagnostic> {
        if store.is_level_0(self.sentence) {
            return Ok(());
        }
        let message = format!("{} has `[m]`, `<m>` or an update", self.described(store));
        let noun = self.role.noun();
        let hint = format!(
            "a {noun} is what the machine believes, so it needs no `[m]`; `{{m}}` is allowed"
        );
        Err(self.span().error(message, hint))
    }

    /// `file:line`
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.origin.span.source().name(), self.origin.line)
    }

    pub(crate) fn span(&self) -> &Span {
        &self.origin.span
    }
}

/// `[+time, learnt] #if rule.sentence`
pub(crate) struct ActionRule {
    pub rule: Named,
    pub time: i64,
    pub learnt: Sentence,
}
