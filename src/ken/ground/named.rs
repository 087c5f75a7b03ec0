//! A ground statement, with its name and its location in the file. The terms and the notation of
//! the language are defined in `ken/mod.rs`.

use std::rc::Rc;

use crate::error::Diagnostic;
use crate::ken::syntax::{Origin, Role};
use crate::sentence::{Change, Sentence, Store, Term, Value};
use crate::source::Span;
use crate::util::text::quoted;

/// A ground statement.
#[derive(Clone)]
pub(crate) struct Named {
    pub role: Role,
    /// Whether it is a `#public` fact, within which every agent reasons.
    pub is_public: bool,
    /// The statement's formula. For an action it is its update applied to its precondition, except within
    /// an [`ActionRule`]. For `#hidden`, it is the conjunction of the atoms.
    pub sentence: Sentence,
    /// The priority of a belief, or the weight of a preference.
    pub rank: i64,
    /// The statement's name, if it has one.
    pub term: Option<Term>,
    pub(super) origin: Rc<Origin>,
}

impl Named {
    /// A fact that the caller supplies, and that is in no file. Messages locate it at `span`.
    pub(crate) fn supplied(term: Term, sentence: Sentence, span: Span) -> Named {
        let origin = Rc::new(Origin { line: span.line(), span, included: None, nth: 0 });
        Named { role: Role::Fact, is_public: false, sentence, rank: 0, term: Some(term), origin }
    }

    /// The same statement as a fact, which belief revision never gives up.
    pub(crate) fn as_fact(&self) -> Named {
        Named { role: Role::Fact, ..self.clone() }
    }

    /// The name to show, such as `row(2)`. An unnamed statement is called `line 7`, or `line 7.2`
    /// if it is the second unnamed one of its role in that line, or `rules.ken line 7` in an
    /// included file.
    pub(crate) fn name(&self, store: &Store) -> String {
        let Origin { included, line, nth, .. } = &*self.origin;
        let file = included.as_ref().map_or(String::new(), |path| format!("{path} "));
        match self.term {
            Some(term) => store.show(Value::Term(term)).to_string(),
            None if *nth > 1 => format!("{file}line {line}.{nth}"),
            None => format!("{file}line {line}"),
        }
    }

    /// The role and the name for a message, such as "the goal `join`".
    pub(crate) fn described(&self, store: &Store) -> String {
        format!("the {} {}", self.role.noun(), quoted(&self.name(store)))
    }

    /// Fails unless the statement is of level 0, as a formula must be for the machine to believe
    /// it.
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

    /// The location, as `file:line`.
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.origin.span.source().name(), self.origin.line)
    }

    pub(crate) fn span(&self) -> &Span {
        &self.origin.span
    }
}

/// A ground action: an update with a precondition, which is `rule.sentence`.
pub(crate) struct ActionRule {
    pub rule: Named,
    pub change: Change,
    /// What is learnt, revised by, or given up.
    pub formula: Sentence,
}

impl ActionRule {
    /// The time of an expansion, and 0 for any other update.
    pub(crate) fn time(&self) -> i64 {
        if let Change::Learn(time) = self.change { time } else { 0 }
    }
}
