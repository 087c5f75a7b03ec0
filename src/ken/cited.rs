//! The list of facts that an explanation, such as an unsatisfiable core, cites.

use std::fmt;

use super::Named;
use crate::sentence::Store;
use crate::util::text::Escaped;

/// The name and the location of each fact. As text, each fact is a newline and then an indented
/// line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cited(Vec<(String, String)>);

impl Cited {
    pub(crate) fn new<'a>(store: &Store, facts: impl IntoIterator<Item = &'a Named>) -> Cited {
        Cited(facts.into_iter().map(|fact| (fact.name(store), fact.place())).collect())
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.clone()).collect()
    }
}

impl fmt::Display for Cited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, location)| {
            write!(f, "\n  {} ({})", Escaped(name), Escaped(location))
        })
    }
}
