//! Parses a layout: the cards in the order in which they were played, with the rejected ones in
//! parentheses, and optionally the player's hand, as in `3D (9C KH) 3C hand: 4S QH`.
//!
//! Layouts, situations, tests and the other terms of the game are defined in `eleusis/mod.rs`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::one_of;
use nom::combinator::value;

use super::card::{ALL, Card, Cards, Situation};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::{Source, Span, is_blank, tokens};
use crate::util::text::quoted;

const MAX_PLAYS: usize = 10_000;

const USAGE: &str =
    "write the starter and then each card played, wrong ones in parentheses: `3D (9C KH) 3C`";

/// A card that was played, the situation in which it was played, and the dealer's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Play {
    pub situation: Situation,
    pub card: Card,
    pub is_accepted: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// The plays after the starter, in order.
    pub plays: Vec<Play>,
    /// The situation after the last play.
    pub now: Situation,
    /// The player's hand, or the whole deck if the file gives no hand.
    pub hand: Cards,
}

fn card(word: &Span) -> Result<Card, Diagnostic> {
    Card::parse(word.text()).ok_or_else(|| {
        word.error(
            format!("{} is no card", quoted(word.text())),
            "write a value from A, 2 to 10, J, Q, K and then a suit from C, D, H, S: `10H`",
        )
    })
}

/// Splits a line into words and the punctuation marks `(`, `)` and `:`.
fn words(line: &Span, budget: &Budget) -> Result<Vec<Span>> {
    let word = |text| {
        alt((
            value((), one_of("():")),
            value((), take_while1(|c| !is_blank(c) && !"():".contains(c))),
        ))
        .parse(text)
    };
    let words = tokens(
        line,
        |text| take_while(is_blank).parse(text),
        word,
        |rest| rest.error("expected a card", USAGE),
        budget,
    )?;
    Ok(words.iter().map(|word| line.source().span(word.range())).collect())
}

/// Separates the words of the plays from the hand, which runs from `hand` to the end of its line.
/// Plays may follow the hand only if it is not empty and comes before the starter. Otherwise they
/// could be taken for a continuation of the hand.
fn plays_and_hand(source: &Source, budget: &Budget) -> Result<(Vec<Span>, Option<Cards>)> {
    let (mut played, mut hand, mut forbids_more_plays) = (Vec::new(), None, false);
    source.check_decoded(crate::source::COMMENTS)?;
    for line in source.lines() {
        let words = words(line.span(), budget)?;
        let keyword = words.iter().position(|word| word.text().eq_ignore_ascii_case("hand"));
        let (plays, held) = words.split_at(keyword.unwrap_or(words.len()));
        if let Some(word) = plays.first().filter(|_| forbids_more_plays) {
            let hint = "put the whole hand on its one line, and the plays before it";
            return Err(word.error("this could be a play or a card of the hand", hint).into());
        }
        played.extend_from_slice(plays);
        if let [keyword, cards @ ..] = held {
            let mut cards = cards.iter().skip_while(|word| word.text() == ":");
            let cards =
                cards.try_fold(0, |cards, word| card(word).map(|card| cards | card.bit()))?;
            if hand.replace(cards).is_some() {
                return Err(keyword
                    .error("the hand is given twice", "put it all on one line")
                    .into());
            }
            forbids_more_plays = cards == 0 || !played.is_empty();
        }
    }
    Ok((played, hand))
}

impl Layout {
    pub(super) fn read(source: &Source, budget: &Budget) -> Result<Layout> {
        let (played, hand) = plays_and_hand(source, budget)?;
        let Some((starter, played)) = played.split_first() else {
            return Err(source.span(0..0).error("this layout has no card", USAGE).into());
        };
        if starter.text() == "(" {
            return Err(starter.error("the starter cannot be wrong", USAGE).into());
        }
        let mut layout = Layout {
            plays: Vec::new(),
            now: Situation::first(card(starter)?),
            hand: hand.unwrap_or(ALL),
        };
        // The `(` of the group of rejected cards that is being read, if any.
        let mut open = None;
        for word in played {
            match (word.text(), open) {
                ("(", None) => open = Some(word),
                (")", Some(_)) => open = None,
                ("(", Some(_)) => return Err(word.error("parentheses do not nest", USAGE).into()),
                (")", None) => {
                    return Err(word.error("this parenthesis closes nothing", USAGE).into());
                }
                _ if layout.plays.len() == MAX_PLAYS => {
                    return Err(word
                        .error("a layout has at most 10,000 plays", "is it more than one game?")
                        .into());
                }
                _ => layout.play(card(word)?, open.is_none()),
            }
        }
        open.map_or(Ok(layout), |word| {
            Err(word.error("this parenthesis is never closed", USAGE).into())
        })
    }

    fn play(&mut self, card: Card, is_accepted: bool) {
        self.plays.push(Play { situation: self.now, card, is_accepted });
        if is_accepted {
            self.now = self.now.after(card);
        }
    }
}
