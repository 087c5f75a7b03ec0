//! The symbol table for agents and variables, with the diagnostics for unknown and repeated names.

use std::cell::RefCell;

use indexmap::IndexSet;

use crate::error::Diagnostic;
use crate::source::{Parsed, Span, nearest};
use crate::util::text::{listed, quoted};

const MAX_WARNINGS: usize = 10;

/// A hint lists the known names only if there are at most this many.
const MAX_LISTED: usize = 12;

/// The error for a name that is not among the `known` ones of its `kind`.
pub(super) fn unknown<'a>(
    kind: &str,
    name: &Span,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Diagnostic {
    let hint = nearest(name.text(), known.clone()).unwrap_or_else(|| match known.clone().count() {
        0 => "there is none".into(),
        1..=MAX_LISTED => format!("it can be {}", listed(known.map(quoted), "or")),
        _ => "check its spelling against its declaration".into(),
    });
    name.error(format!("no {kind} is called {}", quoted(name.text())), hint)
}

fn declared_twice(kind: &str, name: &Span) -> String {
    format!("the {kind} {} is declared twice", quoted(name.text()))
}

/// The error for a second declaration of `name` that differs from the first.
pub(super) fn conflict(kind: &str, name: &Span) -> Diagnostic {
    name.error(declared_twice(kind, name), "the two differ: remove one, or rename it")
}

/// The names of agents and variables, numbered as in the model.
#[derive(Default)]
pub(super) struct Directory {
    pub agents: IndexSet<String>,
    /// Each is qualified by its agent, as in `Ann.awake`.
    pub variables: IndexSet<String>,
    /// A warning for each repeated declaration, and for each `=` or `!=` between a variable and a
    /// value that it cannot have, up to `MAX_WARNINGS` in all.
    pub warnings: RefCell<Vec<String>>,
}

impl Directory {
    pub(super) fn warn(&self, warning: impl FnOnce() -> String) {
        let warnings = &mut *self.warnings.borrow_mut();
        if warnings.len() < MAX_WARNINGS {
            warnings.push(warning());
        }
    }

    fn warn_of_repetition(&self, kind: &str, name: &Span) {
        self.warn(|| format!("{}: {}", name.place(), declared_twice(kind, name)));
    }

    /// Handles a second declaration of `name`: a warning if it is the same as the first, and
    /// otherwise an error.
    pub(super) fn repeated(&self, kind: &str, name: &Span, is_same: bool) -> Parsed<()> {
        if !is_same {
            return Err(conflict(kind, name));
        }
        self.warn_of_repetition(kind, name);
        Ok(())
    }

    /// The set of `names`, with a warning for each repetition.
    pub(super) fn distinct(&self, kind: &str, names: &[Span]) -> IndexSet<String> {
        let mut set = IndexSet::new();
        for name in names {
            if !set.insert(name.text().to_string()) {
                self.warn_of_repetition(kind, name);
            }
        }
        set
    }

    pub(super) fn agent(&self, name: &Span) -> Parsed<usize> {
        let found = self.agents.get_index_of(name.text());
        found.ok_or_else(|| unknown("agent", name, self.agents.iter().map(String::as_str)))
    }

    /// The index of the variable of `agent` that has this unqualified name, if there is one.
    pub(super) fn find(&self, agent: usize, name: &Span) -> Option<usize> {
        self.variables.get_index_of(&format!("{}.{}", self.agents[agent], name.text()))
    }

    /// The unqualified names of the variables of `agent`.
    pub(super) fn owned_by(&self, agent: usize) -> impl Iterator<Item = &str> + Clone {
        self.variables
            .iter()
            .filter_map(move |name| name.strip_prefix(&self.agents[agent])?.strip_prefix('.'))
    }

    pub(super) fn variable(&self, agent: usize, name: &Span) -> Parsed<usize> {
        let kind = || format!("variable of {}", self.agents[agent]);
        self.find(agent, name).ok_or_else(|| unknown(&kind(), name, self.owned_by(agent)))
    }
}
