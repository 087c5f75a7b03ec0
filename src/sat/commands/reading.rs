//! A model of an exported CNF, decoded into the terms of the original problem.
//!
//! The comments of such a CNF hold a *legend*, which turns a model into entries. An entry has a
//! topic, such as actions or states, a title, and a list of parts.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::sat::dimacs::{Entry, Topic};
use crate::util::text::Escaped;

/// A model as decoded by the legend in the comments of its CNF. In JSON, each topic is a key with a
/// list of strings.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub(crate) entries: Vec<Entry>,
}

impl Reading {
    pub(super) fn new(entries: Vec<Entry>) -> Reading {
        Reading { entries }
    }

    /// Each topic that occurs, with its texts in order. The topics are `actions`, `moves`,
    /// `states`, `bases`, `rules` and `cells`.
    pub fn topics(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        self.entries.iter().map(|entry| entry.topic.name()).unique().map(|topic| {
            let entries = self.entries.iter().filter(|entry| entry.topic.name() == topic);
            (topic, entries.map(Entry::text).collect())
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Keeps the actions and the parts that are wanted, for `--only`. Entries left with no part are
    /// dropped, as are all rules and cells.
    pub(super) fn retain(&mut self, is_wanted: impl Fn(&String) -> bool) {
        self.entries.retain_mut(|entry| match entry.topic {
            Topic::Actions => is_wanted(&entry.title),
            Topic::Rules | Topic::Cells => false,
            _ => {
                entry.parts.retain(&is_wanted);
                !entry.parts.is_empty()
            }
        });
    }

    /// Replaces all entries by these actions.
    pub(crate) fn set_actions(&mut self, actions: impl IntoIterator<Item = String>) {
        let entry = |title| Entry { topic: Topic::Actions, title, parts: Vec::new() };
        self.entries = actions.into_iter().map(entry).collect();
    }
}

impl Serialize for Reading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.topics())
    }
}

/// Comment lines, each after a line break.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.topics().try_for_each(|(topic, texts)| {
            // Actions share their topic's line. Any other entry gets an indented line of its own.
            let (lead, separator) =
                if topic == Topic::Actions.name() { (" ", ", ") } else { ("\nc   ", "\nc   ") };
            write!(
                f,
                "\nc {topic}:{lead}{}",
                texts.iter().map(|text| Escaped(text)).format(separator)
            )
        })
    }
}
