//! Parses a `.clue` log into facts. A log starts with the set-up, and then has one line for each
//! event of the game.
//!
//! *Holder* and *fact* are defined in `myst/mod.rs`.

mod lists;
mod play;
mod preamble;

use itertools::Itertools;

use super::facts::{Cards, Fact, Holder};
use super::setup::Setup;
use crate::command::Context;
use crate::error::{Diagnostic, Result, misuse};
use crate::source::{Line, Source, Span};
use preamble::Preamble;

/// The verbs of the lines that follow the set-up.
pub(crate) const VERBS: [&str; 5] = ["asks", "suggests", "accuses", "has", "lacks"];

/// No card or player may have one of these names.
pub(super) const KEYWORDS: [&str; 24] = [
    "deck", "sort", "hide", "players", "me", "faceup", "asks", "suggests", "shows", "skipped",
    "nobody", "someone", "accuses", "wrong", "right", "has", "lacks", "any", "of", "all", "see",
    "envelope", "table", "public",
];

const MAX_LINES: usize = 5000;

/// Who hears a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Audience {
    All,
    /// Only these two holders: the asker and the shower of a card. A private `has`, `lacks` or `me`
    /// line gives its holder twice.
    Only(Holder, Holder),
}

/// An answer in which one player showed a card to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Show {
    pub asker: Holder,
    pub shower: Holder,
    /// The cards that it may have been: a single card if the log names it, and otherwise all that
    /// were asked for.
    pub cards: Cards,
}

/// One part of the answer to a question, as it was written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reply {
    /// The player, and the card if the log names it.
    Shows(Holder, Cards),
    Skipped(Holder),
    Nobody,
}

/// What one line means.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub line: usize,
    pub facts: Vec<(Fact, Audience)>,
    pub shows: Vec<Show>,
    /// Who asked or accused, and with which cards.
    pub turn: Option<(Holder, Cards)>,
    pub replies: Vec<Reply>,
    pub is_accusation: bool,
    /// The player who accused wrongly on this line, and so is out of the game.
    pub out: Option<Holder>,
}

/// A question that ends in `?`, which the keeper of the log has yet to answer.
#[derive(Clone, Debug)]
pub(super) struct Pending {
    pub asker: Holder,
    pub cards: Cards,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Log {
    pub setup: Setup,
    /// The player whose hand the log gives, and that hand.
    pub me: Option<(Holder, Cards)>,
    pub entries: Vec<Entry>,
    /// The number of the last set-up line that states facts, or 0 if there is none.
    pub setup_ends: usize,
    pub pending: Option<Pending>,
}

/// An incremental parser of a log. The sizes of the hands are checked when the set-up ends.
pub(super) enum Reader {
    SettingUp(Box<Preamble>),
    Playing(Box<Log>),
}

impl Reader {
    pub(super) fn of(source: &Source, cx: &Context) -> Result<Reader, Diagnostic> {
        source.check_decoded(crate::source::COMMENTS)?;
        check_length(source.lines())?;
        let read = |has_long_names| {
            let mut reader = Reader::SettingUp(Box::new(Preamble::new(source, has_long_names)));
            source.lines().try_for_each(|line| reader.read(line.number, line, cx)).map(|()| reader)
        };
        let reader = read(true);
        if reader.as_ref().is_ok_and(|reader| reader.log().is_ok()) {
            return reader;
        }
        // In logs from release 0.1, each word was a name whatever the commas. Such a log shows it by
        // hands or turns that fit only that reading.
        let has_sizes = source.lines().any(|mut line| line.any(|word| word.key() == "="));
        match read(false) {
            Ok(old) if old.log().is_ok_and(|log| has_sizes || !log.entries.is_empty()) => {
                let message =
                    "each word of the set-up is taken for a name, since only then does the log fit";
                cx.warn(|| {
                    misuse(message, "in a list with commas, put one after every name")
                        .in_file(source.name())
                });
                Ok(old)
            }
            _ => reader,
        }
    }

    /// Parses one more line, whose line number in the log is `number`.
    pub(super) fn read(
        &mut self,
        number: usize,
        line: Line,
        cx: &Context,
    ) -> Result<(), Diagnostic> {
        let line = line.knowing(self.names().iter().map(String::as_str));
        match self {
            Reader::SettingUp(preamble) if preamble::is_setup(&line) => preamble.read(number, line),
            Reader::SettingUp(preamble) => {
                *self = Reader::Playing(Box::new(preamble.finish(Some(&line))?));
                self.read(number, line, cx)
            }
            Reader::Playing(_) if preamble::is_setup(&line) => Err(line.span().error(
                "this is set-up, but play has begun",
                "move it up; later, `Ann has …` or `all see Ann has …` gives cards",
            )),

            Reader::Playing(log) => log.play(number, line, cx),
        }
    }

    pub(super) fn log(&self) -> Result<Log, Diagnostic> {
        match self {
            Reader::SettingUp(preamble) => preamble.finish(None),
            Reader::Playing(log) => Ok((**log).clone()),
        }
    }

    /// The deck and the players, whether or not the hands are known yet.
    #[cfg(feature = "web")]
    pub(super) fn deck_and_players(
        self,
    ) -> Result<(super::setup::Deck, crate::source::Names), Diagnostic> {
        match self {
            Reader::SettingUp(preamble) => preamble.deck_and_players(),
            Reader::Playing(log) => Ok((log.setup.deck, log.setup.players)),
        }
    }

    /// The names of the cards and players so far.
    pub(super) fn names(&self) -> Vec<String> {
        match self {
            Reader::SettingUp(preamble) => preamble.names(),
            Reader::Playing(log) => log
                .setup
                .deck
                .names
                .iter()
                .chain(log.setup.players.iter())
                .map(String::from)
                .collect(),
        }
    }
}

pub(super) fn check_length(mut lines: impl Iterator<Item = Line>) -> Result<(), Diagnostic> {
    lines.nth(MAX_LINES).map_or(Ok(()), |line| {
        Err(line.span().error("a log has at most 5,000 lines", "is it more than one game?"))
    })
}

impl Log {
    pub(super) fn read(source: &Source, cx: &Context) -> Result<Log> {
        Ok(Reader::of(source, cx)?.log()?)
    }

    /// The log restricted to the facts that `listener` heard or, for `None`, to the public facts.
    pub(super) fn as_heard_by(&self, listener: Option<Holder>) -> Log {
        let mut log = self.clone();
        for entry in &mut log.entries {
            entry.facts.retain(|&(_, audience)| match audience {
                Audience::All => true,
                Audience::Only(one, other) => listener == Some(one) || listener == Some(other),
            });
        }
        log
    }

    /// The sizes of the hands and of the envelope, and the facts of all lines.
    pub(super) fn facts(&self) -> Vec<Fact> {
        self.setup.rules().into_iter().chain(self.entries.iter().flat_map(Entry::facts)).collect()
    }

    pub(super) fn shows(&self) -> impl Iterator<Item = &Show> {
        self.entries.iter().flat_map(|entry| &entry.shows)
    }

    /// The facts of one line, as a sentence.
    pub(super) fn in_words(&self, line: usize) -> String {
        self.setup.in_words(
            &self
                .entries
                .iter()
                .filter(|entry| entry.line == line)
                .flat_map(Entry::facts)
                .collect_vec(),
        )
    }
}

impl Entry {
    pub(super) fn facts(&self) -> impl Iterator<Item = Fact> {
        self.facts.iter().map(|&(fact, _)| fact)
    }

    fn of(line: usize, fact: Fact, audience: Audience) -> Entry {
        Entry { line, facts: vec![(fact, audience)], ..Entry::default() }
    }
}
