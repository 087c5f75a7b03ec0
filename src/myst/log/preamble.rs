//! Parses the set-up of a log: a `deck` line or `sort` lines, then `players`, and then `me` and
//! `faceup` in either order.
//!
//! *Holder*, *sort* and *fact* are defined in `myst/mod.rs`. The syntax is in `docs/clue.md`.

use itertools::Itertools;

use super::lists::{spaced, spelt_out};
use super::{Audience, Entry, KEYWORDS, Log, VERBS};
use crate::error::Diagnostic;
use crate::myst::facts::{Cards, Fact, Holder};
use crate::myst::setup::{Deck, Edition, PLAYERS, Setup, Sort};
use crate::source::{Line, Names, Source, Span, Word, folded, nearest};
use crate::util::text::{counted, quoted};

/// The keywords that start a line of the set-up.
const SETUP: [&str; 5] = ["deck", "sort", "players", "me", "faceup"];

/// The hint for a mistake in the sizes of the hands.
const SIZES: &str = "give every hand's size, as in `players Ann=5 Bob=5 Cat=4 Dan=4`, or name the cards left over with `faceup`";

pub(super) fn is_setup(line: &Line) -> bool {
    let mut keys = line.clone().map(|word| word.key().into_owned());
    // In a line such as `me asks`, `me` is the subject of a verb and not the set-up keyword.
    keys.next().is_some_and(|first| SETUP.contains(&&*first))
        && !keys.next().is_some_and(|second| VERBS.contains(&&*second))
}

struct Players {
    names: Names,
    /// The size of each hand, if the line gives them.
    sizes: Option<Vec<usize>>,
    span: Span,
}

/// The set-up as far as it has been read.
pub(in crate::myst) struct Preamble {
    /// The start of the file, where an error about a missing line points.
    start: Span,
    deck: Option<Deck>,
    players: Option<Players>,
    /// The player, the hand and the span of the `me` line.
    me: Option<(Holder, Cards, Span)>,
    /// The cards of all `faceup` lines.
    face_up: Cards,
    /// The last `faceup` line.
    face_up_line: Option<Span>,
    entries: Vec<Entry>,
    /// Whether a list of new names that has commas is split only at those.
    has_long_names: bool,
}

/// Adds to `names` the name that a word gives, or each name of a range such as `s1..s15`.
fn declare(names: &mut Names, word: &Word) -> Result<(), Diagnostic> {
    spelt_out(word)?.iter().try_for_each(|name| {
        if KEYWORDS.contains(&&*folded(name)) {
            return Err(word.error(
                format!("{} is a keyword, and cannot be a name", quoted(name)),
                "choose another name",
            ));
        }
        let allowed_punctuation = ['_', '-', '\'', '’', '.', ' '];
        names.add(name, &allowed_punctuation).map_err(|diagnostic| word.blame(diagnostic))
    })
}

fn card_count(line: &mut Line, usage: &str) -> Result<usize, Diagnostic> {
    let word = line.expect("a number", usage)?;
    word.key()
        .parse()
        .ok()
        .filter(|&number| number <= Cards::MAX)
        .ok_or_else(|| word.is_not("a number from 0 to 64", usage))
}

impl Preamble {
    pub(super) fn new(source: &Source, has_long_names: bool) -> Preamble {
        Preamble {
            start: source.span(0..0),
            deck: None,
            players: None,
            me: None,
            face_up: Cards::NONE,
            face_up_line: None,
            entries: Vec::new(),
            has_long_names,
        }
    }

    pub(super) fn names(&self) -> Vec<String> {
        let deck = self.deck.clone().unwrap_or_else(|| Deck::of(Edition::Classic));
        deck.names
            .iter()
            .chain(self.players.iter().flat_map(|players| players.names.iter()))
            .map(String::from)
            .collect()
    }

    #[cfg(feature = "web")]
    pub(super) fn deck_and_players(self) -> Result<(Deck, Names), Diagnostic> {
        self.deck
            .zip(self.players.map(|players| players.names))
            .ok_or_else(|| no_players(&self.start))
    }

    pub(super) fn read(&mut self, number: usize, mut line: Line) -> Result<(), Diagnostic> {
        let span = line.span().clone();
        let keyword = line.expect("a keyword", "")?;
        // A colon after the keyword is optional.
        line.eat(":");
        match (&*keyword.key(), &self.deck, &self.players) {
            ("players", _, None) => self.players(line),
            ("players", ..) => Err(span.error(
                "the players are given twice",
                "to change them, edit that line; at the prompt, `undo` back to it",
            )),
            ("deck" | "sort", _, Some(_)) => {
                Err(span.error("the deck must come before `players`", "move this line up"))
            }
            ("deck", None, _) => self.edition(line),
            ("sort", None | Some(Deck { is_published: false, .. }), _) => self.sort(line),
            ("deck" | "sort", ..) => Err(span.error(
                "the deck is given twice",
                "write either one line `deck`, or a line `sort` for each sort",
            )),
            ("me", Some(deck), Some(players)) if self.me.is_none() => {
                let usage = "write `me Ann: White Knife Library Study`";
                let name = line.expect("your name", usage)?;
                let me = players
                    .names
                    .find_by_prefix(&spaced(&name))
                    .map_err(|diagnostic| name.blame(diagnostic))?;
                line.eat(":");
                let hand = deck.list(&line.collect_vec())?;
                self.entries.push(Entry::of(number, Fact::all(me, hand), Audience::Only(me, me)));
                self.me = Some((me, hand, span));
                players
                    .sizes
                    .as_ref()
                    .map_or(Ok(()), |sizes| self.check_hand(&players.names, sizes))
            }
            ("me", _, Some(_)) => Err(span.error(
                "`me` is given twice",
                "to change it, edit that line; at the prompt, `undo` back to it",
            )),
            // The only keyword left is `faceup`.
            (_, Some(deck), Some(players)) => {
                let cards = deck.list(&line.collect_vec())?;
                if cards.is_empty() || cards.intersects(self.face_up) {
                    return Err(span.error(
                        "`faceup` must name cards, and each once",
                        "write `faceup Green Hall`",
                    ));
                }
                // The holders are numbered as the players, the envelope, and then the table.
                let table = players.names.len() + 1;
                self.entries.push(Entry::of(number, Fact::all(table, cards), Audience::All));
                self.face_up = self.face_up | cards;
                self.face_up_line = Some(span);
                Ok(())
            }
            _ => Err(no_players(&span)),
        }
    }

    fn edition(&mut self, mut line: Line) -> Result<(), Diagnostic> {
        let usage = "the decks are classic, modern and master; `sort` lines make one of your own";
        let word = line.expect("the name of a deck", usage)?;
        let (edition, _) = Edition::ALL
            .into_iter()
            .find(|(_, name)| word.key() == *name)
            .ok_or_else(|| word.is_not("the name of a deck", usage))?;
        self.deck = Some(Deck::of(edition));
        line.finish(usage)
    }

    fn sort(&mut self, mut line: Line) -> Result<(), Diagnostic> {
        let usage = "write `sort weapon: Axe Bow Club`, or `sort card hide 9: s1..s15`";
        let deck = self.deck.get_or_insert_with(|| Deck {
            names: Names::new("card", []),
            sorts: Vec::new(),
            is_published: false,
        });
        let name = line.expect("the name of a sort", usage)?;
        // This only checks that the sort's name is valid and new.
        declare(&mut Names::new("sort", deck.sorts.iter().map(|sort| &*sort.name)), &name)?;
        let hidden = if line.eat("hide") { card_count(&mut line, usage)? } else { 1 };
        let (colon, before) = (line.expect("`:`", usage)?, deck.cards());
        if colon.key() != ":" {
            return Err(colon.is_not("`:`", usage));
        }
        if self.has_long_names {
            line.split_at_commas();
        }
        for word in line.by_ref() {
            declare(&mut deck.names, &word)?;
            if deck.names.len() > Cards::MAX {
                return Err(word.error(
                    "a deck has at most 64 cards",
                    "`myst ssa` takes larger ones as DIMACS",
                ));
            }
        }
        let cards = deck.cards() - before;
        if !(1..=cards.len()).contains(&hidden) {
            let message =
                format!("this sort has {}, and cannot hide {hidden}", counted(cards.len(), "card"));
            return Err(line.span().error(message, "a sort hides at least one of its cards"));
        }
        deck.sorts.push(Sort { name: name.text().into(), cards, hidden });
        Ok(())
    }

    fn players(&mut self, mut line: Line) -> Result<(), Diagnostic> {
        let (mut names, mut sizes) = (Names::new("player", []), Vec::new());
        if self.has_long_names {
            line.split_at_commas();
        }
        while let Some(word) = line.next().filter(|_| PLAYERS.end() >= &names.len()) {
            declare(&mut names, &word)?;
            // A size after a range, as in `p1..p3=4`, applies to each of its players.
            sizes.resize(
                names.len(),
                line.eat("=").then(|| card_count(&mut line, SIZES)).transpose()?,
            );
        }
        let (span, deck) =
            (line.span().clone(), self.deck.get_or_insert_with(|| Deck::of(Edition::Classic)));
        if !PLAYERS.contains(&names.len()) {
            return Err(span.error(
                "a game has 2 to 12 players",
                "name them clockwise, as in `players Ann Bob Cat`",
            ));
        }
        if !sizes.iter().map(Option::is_some).all_equal() {
            return Err(span.error(
                "some hands have sizes, and some have not",
                "give the sizes of all players, or of none",
            ));
        }
        let (sizes, dealt) =
            (sizes.into_iter().collect::<Option<Vec<_>>>(), deck.names.len() - deck.hidden());
        if let Some(sum) =
            sizes.as_ref().map(|sizes| sizes.iter().sum::<usize>()).filter(|&sum| sum > dealt)
        {
            return Err(span.error(
                format!("these hands have {sum} cards, but only {dealt} are not in the envelope"),
                "check the sizes, and the deck",
            ));
        }
        self.players = Some(Players { names, sizes, span });
        Ok(())
    }

    /// Checks that the `me` line, if there is one, names as many cards as that hand has.
    fn check_hand(&self, names: &Names, hands: &[usize]) -> Result<(), Diagnostic> {
        match &self.me {
            Some((me, hand, span)) if hand.len() != hands[*me] => {
                let message = format!(
                    "{} holds {}, but this names {}",
                    names.get(*me),
                    counted(hands[*me], "card"),
                    hand.len()
                );
                Err(span.error(message, "name your whole hand; if the hands differ, give their sizes, as in `players Ann=5 Bob=4`"))
            }
            _ => Ok(()),
        }
    }

    /// Checks that the sizes add up, and returns the log so far. `next` is the first line after the
    /// set-up, if there is one.
    pub(super) fn finish(&self, next: Option<&Line>) -> Result<Log, Diagnostic> {
        next.map_or(Ok(()), refuse_misspelt)?;
        let (Some(deck), Some(Players { names, sizes, span })) = (&self.deck, &self.players) else {
            return Err(no_players(next.map_or(&self.start, Line::span)));
        };
        let (dealt, face_up) = (deck.names.len() - deck.hidden(), self.face_up);
        let in_hands = dealt.saturating_sub(face_up.len());
        let hands = sizes.clone().unwrap_or(vec![in_hands / names.len(); names.len()]);
        let left = dealt - hands.iter().sum::<usize>();
        if left != face_up.len() {
            let (span, message) = match sizes {
                None if face_up.len() <= dealt => (
                    span,
                    format!(
                        "{} do not divide evenly among {} players",
                        counted(in_hands, "card"),
                        names.len()
                    ),
                ),
                _ => (
                    self.face_up_line.as_ref().unwrap_or(span),
                    format!(
                        "the hands leave {} over, but `faceup` names {}",
                        counted(left, "card"),
                        face_up.len()
                    ),
                ),
            };
            return Err(span.error(message, SIZES));
        }
        self.check_hand(names, &hands)?;
        let (setup, me) = (
            Setup { deck: deck.clone(), players: names.clone(), hands },
            self.me.as_ref().map(|&(me, hand, _)| (me, hand)),
        );
        Ok(Log {
            setup,
            me,
            entries: self.entries.clone(),
            setup_ends: self.entries.last().map_or(0, |entry| entry.line),
            pending: None,
        })
    }
}

/// Reports a line that has no verb of play and whose first word looks like a misspelt set-up
/// keyword.
fn refuse_misspelt(line: &Line) -> Result<(), Diagnostic> {
    // The verb is at most the fourth word, as in `all see Ann has`.
    let is_play = line.clone().take(4).any(|word| VERBS.contains(&&*word.key()));
    let mistake = line
        .peek()
        .filter(|_| !is_play)
        .and_then(|word| Some(word.is_not("a line of the set-up", nearest(word.text(), SETUP)?)));
    mistake.map_or(Ok(()), Err)
}

fn no_players(span: &Span) -> Diagnostic {
    span.error("the players have not been named", "start with a line such as `players Ann Bob Cat`")
}
