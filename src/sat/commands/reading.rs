//! A model in the terms of the question that was exported.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::sat::dimacs::{Entry, Topic};
use crate::util::text::Escaped;

/// What a model means, as the comments of its CNF tell. In JSON it is a list of texts for each topic.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub(crate) entries: Vec<Entry>,
}

impl Reading {
    pub(super) fn new(entries: Vec<Entry>) -> Reading {
        Reading { entries }
    }

    /// Each topic, which is `actions`, `moves`, `states`, `bases` or `rules`, with its texts in order.
    pub fn topics(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        self.entries.iter().map(|entry| entry.topic.name()).unique().map(|topic| {
            let entries = self.entries.iter().filter(|entry| entry.topic.name() == topic);
            (topic, entries.map(Entry::text).collect())
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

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
            let (lead, joint) =
                if topic == Topic::Actions.name() { (" ", ", ") } else { ("\nc   ", "\nc   ") };
            write!(f, "\nc {topic}:{lead}{}", texts.iter().map(|text| Escaped(text)).format(joint))
        })
    }
}
