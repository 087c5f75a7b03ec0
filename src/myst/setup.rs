//! The set-up of a game: the deck, the players, and how many cards each holder has. This file also
//! renders facts in English.
//!
//! The *holders* of cards are numbered from 0: the players in seat order, then the envelope, and
//! then the table if any cards lie face up. A [`Fact`] bounds how many cards of a set a holder has.

use itertools::Itertools;
use serde::Deserialize;

use super::facts::{Cards, Fact, Holder};
use crate::source::Names;
use crate::util::text::listed;

/// How many players a game may have.
pub(super) const PLAYERS: std::ops::RangeInclusive<usize> = 2..=12;

/// A published deck.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edition {
    /// 6 suspects, 6 weapons and 9 rooms
    #[default]
    Classic,
    /// The same, with Orchid for White
    Modern,
    /// Master Detective: 10 suspects, 8 weapons and 12 rooms
    Master,
}

impl Edition {
    /// Each edition, with its name in a log's `deck` line.
    pub(super) const ALL: [(Edition, &str); 3] =
        [(Edition::Classic, "classic"), (Edition::Modern, "modern"), (Edition::Master, "master")];

    /// The names of the suspects, the weapons and the rooms.
    fn sorts(self) -> [&'static str; 3] {
        let weapons = "Candlestick Knife Pipe Revolver Rope Wrench";
        let rooms = "Kitchen Ballroom Conservatory Dining Billiard Library Lounge Hall Study";
        match self {
            Edition::Classic => ["Scarlet Mustard White Green Peacock Plum", weapons, rooms],
            Edition::Modern => ["Scarlet Mustard Orchid Green Peacock Plum", weapons, rooms],
            Edition::Master => [
                "Scarlet Mustard White Green Peacock Plum Peach Brunette Rose Gray",
                "Candlestick Knife Pipe Revolver Rope Wrench Poison Horseshoe",
                "Kitchen Conservatory Dining Billiard Library Carriage Trophy Drawing Gazebo Courtyard Fountain Studio",
            ],
        }
    }
}

/// A category of cards, such as the weapons.
#[derive(Clone, Debug)]
pub(super) struct Sort {
    pub name: String,
    pub cards: Cards,
    /// How many of these cards are in the envelope.
    pub hidden: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Deck {
    pub names: Names,
    pub sorts: Vec<Sort>,
    /// Whether this is an [`Edition`], whose cards may be written with titles and alternative
    /// names.
    pub is_published: bool,
}

impl Deck {
    pub(super) fn of(edition: Edition) -> Deck {
        // The cards are numbered consecutively across the three sorts.
        let (lists, mut numbers) = (edition.sorts().map(|list| list.split(' ')), 0..);
        let sort = |(name, list): (&str, &std::str::Split<char>)| Sort {
            name: name.into(),
            cards: numbers.by_ref().take(list.clone().count()).collect(),
            hidden: 1,
        };
        let sorts = ["suspect", "weapon", "room"].into_iter().zip(&lists).map(sort).collect();
        Deck { names: Names::new("card", lists.into_iter().flatten()), sorts, is_published: true }
    }

    pub(super) fn cards(&self) -> Cards {
        (0..self.names.len()).collect()
    }

    /// How many cards are in the envelope.
    pub(super) fn hidden(&self) -> usize {
        self.sorts.iter().map(|sort| sort.hidden).sum()
    }

    /// Whether a question names one card of each sort, as in Clue, rather than any cards.
    pub(super) fn asks_by_sort(&self) -> bool {
        self.sorts.len() > 1 && self.sorts.iter().all(|sort| sort.hidden == 1)
    }

    pub(super) fn named(&self, cards: Cards) -> Vec<String> {
        cards.iter().map(|card| self.names.get(card).into()).collect()
    }

    /// Lists cards as in `Rope, Hall and Study`, with `last` as the conjunction.
    pub(super) fn listed(&self, cards: Cards, last: &str) -> String {
        listed(self.named(cards), last)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Setup {
    pub deck: Deck,
    pub players: Names,
    /// How many cards each player has.
    pub hands: Vec<usize>,
}

impl Setup {
    pub(super) fn envelope(&self) -> Holder {
        self.hands.len()
    }

    /// The holder of the face-up cards. It is among the [`holders`](Self::holders) only if there
    /// are such cards.
    pub(super) fn table(&self) -> Holder {
        self.hands.len() + 1
    }

    /// How many cards lie face up.
    fn face_up(&self) -> usize {
        self.deck.names.len() - self.deck.hidden() - self.hands.iter().sum::<usize>()
    }

    pub(super) fn holders(&self) -> std::ops::Range<Holder> {
        0..self.table() + usize::from(self.face_up() > 0)
    }

    pub(super) fn holder_name(&self, holder: Holder) -> &str {
        if holder == self.envelope() {
            "envelope"
        } else if holder == self.table() {
            "table"
        } else {
            self.players.get(holder)
        }
    }

    /// The facts that hold before any line of the log. They fix the number of cards of each holder
    /// and, for the envelope, of each sort. Bart's thesis on MYST calls such facts Set Size Axioms.
    pub(super) fn rules(&self) -> Vec<Fact> {
        let sizes = self
            .hands
            .iter()
            .copied()
            .enumerate()
            .chain(Some((self.table(), self.face_up())).filter(|&(_, size)| size > 0));
        let hidden = self
            .deck
            .sorts
            .iter()
            .map(|sort| Fact::exactly(self.envelope(), sort.hidden, sort.cards));
        sizes
            .map(|(holder, size)| Fact::exactly(holder, size, self.deck.cards()))
            .chain(hidden)
            .collect()
    }

    /// Renders the facts of one line of a log as a sentence, without its full stop.
    pub(super) fn in_words(&self, facts: &[Fact]) -> String {
        // If a holder has a fact "has all of these", his facts of any other form are left out.
        // Within one line, that only drops "has one of the cards asked for" beside the card that he
        // showed.
        let is_implied = |fact: &Fact| {
            !fact.holds_all()
                && facts.iter().any(|other| other.holder == fact.holder && other.holds_all())
        };
        let groups = facts
            .iter()
            .filter(|fact| !is_implied(fact))
            .unique()
            .chunk_by(|fact| (fact.cards, fact.least, fact.most));
        groups.into_iter().map(|(_, alike)| self.phrase(&alike.collect_vec())).join("; ")
    }

    /// Renders facts that differ only in their holders as one phrase. It handles only the bounds
    /// that a log can state: all of the cards, none, at least one, or not all.
    fn phrase(&self, alike: &[&Fact]) -> String {
        let (fact @ Fact { holder, cards, least, most }, is_one) = (*alike[0], alike.len() == 1);
        let name = |fact: &&Fact| {
            format!(
                "{}{}",
                if fact.holder < self.envelope() { "" } else { "the " },
                self.holder_name(fact.holder)
            )
        };
        let (who, has, list) = (
            listed(alike.iter().map(name), "and"),
            if is_one { "has" } else { "have" },
            self.deck.named(cards).join(", "),
        );
        match (least, most) {
            _ if holder == self.table() && fact.holds_all() => format!(
                "{} {} face up",
                self.deck.listed(cards, "and"),
                if cards.len() == 1 { "lies" } else { "lie" }
            ),
            _ if fact.holds_all() && is_one && self.hands.get(holder) == Some(&least) => {
                format!("{who}'s hand is {list}")
            }
            _ if fact.holds_all() => format!("{who} {has} {}", self.deck.listed(cards, "and")),
            (0, 0) if cards.len() == 1 => {
                format!("{who} {} {list}", if is_one { "lacks" } else { "lack" })
            }
            (0, 0) => format!("{who} {has} none of {list}"),
            // "Not all" comes from a wrong accusation, so `who` is the envelope.
            (0, _) => format!("{who} is not {list}"),
            _ => format!("{who} {has} {}", self.deck.listed(cards, "or")),
        }
    }
}
