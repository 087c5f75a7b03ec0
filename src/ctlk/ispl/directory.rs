//! The symbol table for agents and variables, with the diagnostics for unknown and repeated names.

use std::cell::RefCell;

use indexmap::IndexSet;

use crate::error::Diagnostic;
use crate::source::{Parsed, Span, nearest};
use crate::util::text::{listed, quoted};

const MAX_WARNINGS: usize = 10;

/// The error for a name that is not among the `known` ones of its `kind`.
pub(super) fn unknown<'a>(
    kind: &str,
    name: &Span,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Diagnostic {
    let hint = nearest(name.text(), known.clone()).unwrap_or_else(|| match known.clone().count() {
        0 => "there is none".into(),
        1..=12 => format!("it can be {}", listed(known.map(quoted), "or")),
        _ => "check its spelling against its declaration".into(),
    });
    name.error(format!("no {kind} is called {}", quoted(name.text())), hint)
}

/// The names of agents and variables, numbered as in the model.
#[derive(Default)]
pub(super) struct Directory {
    pub agents: IndexSet<String>,
    pub variables: IndexSet<String>,
    /// A warning for each repeated declaration, and for each comparison of a variable with a value
    /// that it cannot have, up to `MAX_WARNINGS` in all.
    pub warnings: RefCell<Vec<String>>,
}

impl Directory {
    pub(super) fn warn(&self, warning: impl FnOnce() -> String) {
        let warnings = &mut *self.warnings.borrow_mut();
        warnings.extend((warnings.len() < MAX_WARNINGS).then(warning));
    }

    /// Handles a second declaration of `name`: a warning if it is the same as the first, and
    /// otherwise an error.
    pub(super) fn repeated(&self, kind: &str, name: &Span, is_same: bool) -> Parsed<()> {
        let message = format!("the {kind} {} is declared twice", quoted(name.text()));
        if !is_same {
            return Err(name.error(message, "the two differ: remove one, or rename it"));
        }
        self.warn(|| format!("{}: {message}", name.place()));
        Ok(())
    }

    /// The set of `names`, with a warning for each repetition.
    pub(super) fn distinct(&self, kind: &str, names: &[Span]) -> Parsed<IndexSet<String>> {
        let mut set = IndexSet::new();
        let mut repeats = names.iter().filter(|name| !set.insert(name.text().to_string()));
        repeats.try_for_each(|name| self.repeated(kind, name, true))?;
        Ok(set)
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
