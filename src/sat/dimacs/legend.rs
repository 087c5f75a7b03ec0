//! The *legend* of an exported CNF: comments that tell `sat check` how to decode a model into the
//! terms of the original problem, such as moves or states.
//!
//! A legend is a list of entries, each with a title and a list of parts. An entry or a part has a
//! list of literals as its condition, and is shown for a model in which all of them are true. A
//! `value` part has no condition, and no part is shown unless its entry is.
//!
//! ```text
//! c read TOPIC LITERALS 0 TITLE     starts an entry
//! c with LITERALS 0 TEXT            adds a part to it
//! c value BITS 0 LEAST NAME         adds the part NAME=n, where n is LEAST plus the binary
//!                                   number BITS, least significant bit first
//! ```

use itertools::Itertools;

use crate::logic::Lit;
use crate::source::byte_line::Line;

/// What an entry describes. `sat check` lists the entry under the topic's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    /// An action of a plan. It has a title and no parts.
    Actions,
    /// A move in a game on a graph.
    Moves,
    /// A state of a trace, or the true atoms of a world.
    States,
    /// The explicit beliefs in a world.
    Bases,
    /// The parts are the words of one Eleusis rule.
    Rules,
    /// The cells of a Yōkai table and of the moves on it, from which `yokai` makes actions.
    Cells,
}

impl Topic {
    const ALL: [Topic; 6] =
        [Topic::Actions, Topic::Moves, Topic::States, Topic::Bases, Topic::Rules, Topic::Cells];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Topic::Actions => "actions",
            Topic::Moves => "moves",
            Topic::States => "states",
            Topic::Bases => "bases",
            Topic::Rules => "rules",
            Topic::Cells => "cells",
        }
    }
}

/// Which of the three comments a note is: `c read`, `c with` or `c value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Entry(Topic),
    Part,
    /// The literals are bits, and this is the value that all zeros stand for.
    Value(i64),
}

/// One comment. `L` is a literal, or a formula of a circuit that has yet to be encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note<L> {
    pub kind: Kind,
    pub literals: Vec<L>,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Legend<L> {
    pub notes: Vec<Note<L>>,
}

/// An entry that a model shows, with the parts that it shows.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub topic: Topic,
    pub title: String,
    pub parts: Vec<String>,
}

impl<L> Default for Legend<L> {
    fn default() -> Self {
        Legend { notes: Vec::new() }
    }
}

impl<L> Legend<L> {
    /// A list of actions, each shown if its literal is true.
    pub(crate) fn of_actions(actions: impl IntoIterator<Item = (L, String)>) -> Legend<L> {
        let mut legend = Legend::default();
        actions
            .into_iter()
            .for_each(|(literal, text)| legend.entry(Topic::Actions, [literal], text));
        legend
    }

    pub(crate) fn entry(
        &mut self,
        topic: Topic,
        condition: impl IntoIterator<Item = L>,
        title: impl ToString,
    ) {
        self.add(Kind::Entry(topic), condition, title);
    }

    pub(crate) fn part(&mut self, condition: impl IntoIterator<Item = L>, text: impl ToString) {
        self.add(Kind::Part, condition, text);
    }

    pub(crate) fn value(
        &mut self,
        bits: impl IntoIterator<Item = L>,
        least: i64,
        name: impl ToString,
    ) {
        self.add(Kind::Value(least), bits, name);
    }

    fn add(&mut self, kind: Kind, literals: impl IntoIterator<Item = L>, text: impl ToString) {
        self.notes.push(Note {
            kind,
            literals: literals.into_iter().collect(),
            text: text.to_string(),
        });
    }
}

impl Legend<Lit> {
    /// Decodes a model into the entries and parts whose conditions it satisfies.
    pub(crate) fn entries(&self, is_true: impl Fn(Lit) -> bool) -> Vec<Entry> {
        let (mut entries, mut entry_is_shown) = (Vec::new(), false);
        for Note { kind, literals, text } in &self.notes {
            let holds = literals.iter().all(|&lit| is_true(lit));
            if let Kind::Entry(topic) = *kind {
                entry_is_shown = holds;
                entries.extend(holds.then(|| Entry {
                    topic,
                    title: text.clone(),
                    parts: Vec::new(),
                }));
            } else if let Some(entry) = entries.last_mut().filter(|_| entry_is_shown) {
                let number =
                    || literals.iter().rfold(0_i64, |sum, &bit| sum << 1 | i64::from(is_true(bit)));
                entry.parts.extend(match *kind {
                    Kind::Value(least) => Some(format!("{text}={}", least.wrapping_add(number()))),
                    _ => holds.then(|| text.clone()),
                });
            }
        }
        entries
    }
}

impl Note<Lit> {
    /// Parses a comment. Returns `None` if it is not a well-formed legend comment.
    pub(super) fn read(line: &Line) -> Option<Note<Lit>> {
        let mut words = line.words().skip(1);
        let mut kind = match &line.bytes[words.next()?] {
            b"read" => {
                let name = &line.bytes[words.next()?];
                Kind::Entry(Topic::ALL.into_iter().find(|topic| topic.name().as_bytes() == name)?)
            }
            b"with" => Kind::Part,
            // The least value comes after the literals, and is filled in below.
            b"value" => Kind::Value(0),
            _ => return None,
        };
        let mut literals = Vec::new();
        // Read literals up to the `0`. A missing `0`, or any other word, makes the result `None`.
        while let Some(lit) = line.literal(words.next()?).ok()? {
            literals.push(lit);
        }
        if let Kind::Value(least) = &mut kind {
            *least = line.integer(words.next()?)?;
        }
        let text = words.next().map(|first| line.text(first.start..line.whole().end));
        Some(Note { kind, literals, text: text.unwrap_or_default() })
    }

    /// The comment, without its text.
    pub(super) fn head(&self) -> String {
        let literals = self.literals.iter().map(|lit| format!("{lit} ")).join("");
        match self.kind {
            Kind::Entry(topic) => format!("read {} {literals}0", topic.name()),
            Kind::Part => format!("with {literals}0"),
            Kind::Value(least) => format!("value {literals}0 {least}"),
        }
    }
}

impl Entry {
    pub(crate) fn text(&self) -> String {
        let parts = self.parts.join(if self.topic == Topic::Rules { " " } else { ", " });
        match self.topic {
            Topic::Actions => self.title.clone(),
            _ if self.title.is_empty() => parts,
            _ => format!("{}: {}", self.title, if parts.is_empty() { "nothing" } else { &parts }),
        }
    }
}
