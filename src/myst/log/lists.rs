//! Parses lists of cards as players say them, such as
//! `Miss Scarlett with the lead pipe in the dining room`, `sca pip din` or `s1..s4`.

use itertools::Itertools;

use crate::error::Diagnostic;
use crate::myst::facts::Cards;
use crate::myst::setup::Deck;
use crate::source::{Source, Word, is_space};
use crate::util::text::quoted;

/// Words that are skipped between the cards of a published deck.
const FILLERS: [&str; 3] = ["with", "in", "the"];

/// The indices of two sorts in a published deck.
const SUSPECTS: usize = 0;
const ROOMS: usize = 2;

/// Each title may also end in a full stop. `rev.` must, since `rev` is short for Revolver.
const TITLES: [&str; 15] = [
    "miss",
    "mrs",
    "mr",
    "ms",
    "dr",
    "col",
    "colonel",
    "prof",
    "professor",
    "reverend",
    "madame",
    "monsieur",
    "sergeant",
    "sgt",
    "rev.",
];

/// Alternative names of cards in the published decks, each with the name used here.
const OTHER_NAMES: [(&str, &str); 7] = [
    ("scarlett", "Scarlet"),
    ("grey", "Gray"),
    ("dagger", "Knife"),
    ("spanner", "Wrench"),
    ("pistol", "Revolver"),
    ("billiards", "Billiard"),
    ("lead", "Pipe"),
];

/// A name with one space between its words.
pub(super) fn spaced(name: &Word) -> String {
    name.text().split(is_space).filter(|word| !word.is_empty()).join(" ")
}

/// The names that a word stands for: itself, or those of a range such as `s1..s15`.
pub(super) fn spelt_out(word: &Word) -> Result<Vec<String>, Diagnostic> {
    let Some((first, last)) = word.text().split_once("..").or(word.text().split_once('…')) else {
        return Ok(vec![spaced(word)]);
    };
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let (digits, last_stem) =
        (&first[stem.len()..], last.trim_end_matches(|c: char| c.is_ascii_digit()));
    // The stem may be left out at the end, as in `s1..15`. Leading zeros at the start set the
    // width.
    let is_same_stem = last_stem.is_empty() || last_stem.to_lowercase() == stem.to_lowercase();
    match (digits.parse::<u64>(), last[last_stem.len()..].parse::<u64>()) {
        (Ok(from), Ok(to)) if is_same_stem && from <= to && to - from < Cards::MAX as u64 => {
            Ok((from..=to)
                .map(|number| format!("{stem}{number:0width$}", width = digits.len()))
                .collect())
        }
        _ => Err(word.is_not("a range of up to 64 names", "write it as `s1..s15`")),
    }
}

impl Deck {
    /// The card that has this alternative name, or else this name or prefix.
    fn card(&self, name: &str) -> Result<usize, Diagnostic> {
        let other = OTHER_NAMES
            .iter()
            .find(|(other, _)| self.is_published && other.eq_ignore_ascii_case(name));
        other
            .and_then(|(_, name)| self.names.find(name).ok())
            .map_or_else(|| self.names.find_by_prefix(name), Ok)
    }

    fn is_of_sort(&self, word: Option<&Word>, sort: usize) -> bool {
        word.is_some_and(|word| {
            self.card(word.text()).is_ok_and(|card| self.sorts[sort].cards.contains(card))
        })
    }

    /// Whether the word at `index` is to be skipped because it only accompanies a card of a
    /// published deck, as a title, a preposition or "room" does.
    fn is_filler(&self, words: &[Word], index: usize) -> Result<bool, Diagnostic> {
        let (key, before, after) = (
            words[index].key(),
            index.checked_sub(1).map(|before| &words[before]),
            words.get(index + 1),
        );
        if key == "rev"
            && after
                .is_some_and(|after| self.card(after.text()).ok() == self.names.find("Green").ok())
        {
            return Err(words[index].error(
                "`Rev` before Green is ambiguous",
                "write `Rev. Green` for the man, or `Revolver` for the weapon",
            ));
        }
        let is_title =
            TITLES.contains(&&*key) || TITLES.contains(&key.strip_suffix('.').unwrap_or_default());
        // A title is skipped before a suspect, or before a word that is no card. Elsewhere it may
        // be the prefix of a card.
        Ok(FILLERS.contains(&&*key)
            || is_title
                && (self.is_of_sort(after, SUSPECTS)
                    || after.is_some_and(|after| self.card(after.text()).is_err()))
            || matches!(&*key, "room" | "house") && self.is_of_sort(before, ROOMS)
            || key == "lead" && after.is_some_and(|after| after.key() == "pipe"))
    }

    /// Parses a list of distinct cards, which may be empty.
    pub(in crate::myst) fn list(&self, words: &[Word]) -> Result<Cards, Diagnostic> {
        let mut cards = Cards::NONE;
        for (index, word) in words.iter().enumerate() {
            if self.is_published && self.is_filler(words, index)? {
                continue;
            }
            let names = spelt_out(word)?;
            for name in &names {
                // The names of a range must match in full.
                let card = if names.len() > 1 { self.names.find(name) } else { self.card(name) }
                    .map_err(|diagnostic| word.blame(diagnostic))?;
                if cards.contains(card) {
                    return Err(word.error(
                        format!("{} is in this list twice", quoted(self.names.get(card))),
                        "there is only one of each card",
                    ));
                }
                cards = cards | Cards::from(card);
            }
        }
        Ok(cards)
    }

    /// The cards that the values of a flag name.
    pub(in crate::myst) fn of_flag<'a>(
        &self,
        flag: &str,
        values: impl IntoIterator<Item = &'a String>,
    ) -> Result<Cards, Diagnostic> {
        let cards = |value: &String| {
            let source = Source::new(flag, value);
            let cards = self.list(
                &source.lines().flat_map(|line| line.knowing(self.names.iter())).collect_vec(),
            )?;
            if cards.is_empty() {
                Err(source
                    .whole()
                    .error("this names no card", "give a card's name, or its first letters"))
            } else {
                Ok(cards)
            }
        };
        values.into_iter().map(cards).collect()
    }
}
