//! The facts that a reason is made of.

use std::fmt;

use super::Named;
use crate::sentence::Store;
use crate::util::text::Escaped;

/// Facts by name, and where each stands. As text, each is an indented line after a line end.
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
        let mut facts = self.0.iter();
        facts.try_for_each(|(name, place)| write!(f, "\n  {} ({})", Escaped(name), Escaped(place)))
    }
}
