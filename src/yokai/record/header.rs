//! Reads the headers of a record, which are the lines before the first round. They may come in any
//! order, so all are collected before any is interpreted.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use itertools::Itertools;

use super::{Record, syntax};
use crate::source::{Line, Names, Parsed, Span, Word};
use crate::util::text::counted;
use crate::yokai::rules::{Colour, ColourNames, Deal, Game, Hint, Order, Setup, Size};

pub(super) const KEYWORDS: [&str; 8] =
    ["players", "me", "size", "deal", "pile", "seed", "order", "style"];

/// The most names that are read from a `players` line. It only bounds the work, since more than
/// four are an error anyway.
const MOST_NAMES: usize = 100;

/// Each header's keyword, and the rest of its line.
#[derive(Default)]
pub(super) struct Headers(Vec<(Word, Line)>);

impl Headers {
    pub(super) fn add(&mut self, keyword: Word, rest: Line) -> Parsed<()> {
        if let Some(first) = self.get(&keyword.key()) {
            let hint = format!(
                "keep this line or line {}; `---` starts a new record",
                first.span().line()
            );
            return Err(keyword.error(format!("`{}` is given twice", keyword.key()), hint));
        }
        self.0.push((keyword, rest));
        Ok(())
    }

    fn get(&self, keyword: &str) -> Option<Line> {
        self.0.iter().find(|(word, _)| word.key() == keyword).map(|(_, rest)| rest.clone())
    }

    /// Reads a header that has one word, if it is there.
    fn value<T>(
        &self,
        keyword: &str,
        usage: &str,
        read: impl FnOnce(&Word) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let Some(mut line) = self.get(keyword) else { return Ok(None) };
        let value = read(&line.expect("a value", usage)?)?;
        line.finish(usage).map(|()| Some(value))
    }

    fn number<T: std::str::FromStr>(word: &Word, usage: &str) -> Parsed<T> {
        word.key().parse().map_err(|_| word.is_not("a number", usage))
    }

    /// The record that these headers start. `first` is its first line.
    pub(super) fn record(&self, first: Span) -> Parsed<Record> {
        let mut record = Record::new(self.setup(&first)?, first);
        let setup = &record.game.setup;
        record.me =
            self.value("me", "`me` takes one of the names that `players` gives", |name| {
                let seat = setup.seat(name.text()).map_err(|error| match self.get("players") {
                    Some(_) => error,
                    None => error.with_hint("the players are A and B, unless a line such as `players Ann Bob` names them"),
                });
                seat.map_err(|error| name.blame(error))
            })?;
        record.style = self.value(
            "style",
            "write the name of a built-in style, such as `style casual`",
            |word| word.key().parse().map_err(|error| word.blame(error)),
        )?;
        let usage = format!("a seed is a whole number from 0 to {}", u64::MAX);
        record.seed = self.value("seed", &usage, |word| Headers::number(word, &usage))?;
        if let Some(seed) = record.seed {
            if let Some(line) = self.get("deal").or(self.get("pile")) {
                let message = "this record has a `seed`, which stands for both `deal` and `pile`";
                return Err(line.span().error(message, "keep the `seed`, or the other two"));
            }
            // The header stands for game 0 in the series of its seed.
            let (deal, pile) = Deal::seeded(setup, seed, 0);
            (record.deal, record.pile) = (Some(deal), Some(pile));
        } else {
            record.deal =
                self.get("deal").map(|line| all_colours(line, setup.size)).transpose()?.map(Deal);
            record.pile = self.get("pile").map(|line| pile(line, &record.game)).transpose()?;
        }
        Ok(record)
    }

    fn setup(&self, first: &Span) -> Parsed<Setup> {
        let usage = "write `size 4`, `size 3` or `size 2`";
        let size = self.value("size", usage, |word| {
            Size::new(Headers::number(word, usage)?).map_err(|error| word.blame(error))
        })?;
        let usage = "write `order free` for the paper's rule; the default is `order fixed`";
        let order = self.value("order", usage, |word| match &*word.key() {
            "free" => Ok(Order::Free),
            "fixed" => Ok(Order::Fixed),
            _ => Err(word.is_not("an order", usage)),
        })?;
        let players = self.get("players");
        // Without a `players` header, the players are A and B.
        let mut names = Names::new("player", ["A", "B"].into_iter().filter(|_| players.is_none()));
        if let Some(line) = players.clone() {
            line.take(MOST_NAMES).try_for_each(|name| names.declare(&name))?;
        }
        Setup::new(size.unwrap_or(Size::FULL), order.unwrap_or_default(), names)
            .map_err(|error| players.as_ref().map_or(first, Line::span).blame(error))
    }
}

/// Reads the colours of a `deal` or `shown` line, and checks that each colour has the right number
/// of cards.
pub(super) fn all_colours(line: Line, size: Size) -> Parsed<Vec<Colour>> {
    let (mut all, span) = (Vec::new(), line.span().clone());
    for word in line {
        let (colours, _spelling) = syntax::colours(&word, size)?;
        all.extend(colours);
    }
    let count = |colour| all.iter().filter(|&&other| other == colour).count();
    let mut wrong = size.colours().iter().filter(|&colour| count(colour) != size.side()).peekable();
    if wrong.peek().is_none() {
        return Ok(all);
    }
    let found = wrong
        .map(|colour| format!("{} {}", count(colour), ColourNames::Yellow.name(colour)))
        .join(", ");
    let hint = format!(
        "a game of size {0} has {1} cards, {0} of each colour",
        size.side(),
        size.cards().len()
    );
    Err(span.error(format!("these {} cannot be right: {found}", counted(all.len(), "card")), hint))
}

/// Reads a `pile` line, which must list all the hints of the game, top first.
fn pile(line: Line, game: &Game) -> Parsed<Vec<Hint>> {
    let (mut pile, span) = (Vec::new(), line.span().clone());
    for word in line {
        let (colours, _spelling) = syntax::colours(&word, game.setup.size)?;
        let hint = syntax::hint(&colours, &word)?;
        game.check_draw(hint, &pile).map_err(|error| word.blame(error))?;
        pile.push(hint);
    }
    if pile.len() < game.setup.hints() {
        let hint = format!("list all {} hints of this game, top first", game.setup.hints());
        return Err(span.error(format!("this pile has only {}", counted(pile.len(), "hint")), hint));
    }
    Ok(pile)
}
