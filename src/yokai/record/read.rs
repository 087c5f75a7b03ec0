//! Reads records from lines of text. The referee checks each action as it is read.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use std::iter::Peekable;

use itertools::Itertools;

use super::Record;
use super::header::{self, Headers};
use super::syntax::{self, ACTIONS, ParsedAction};
use crate::budget::Budget;
use crate::error::{Diagnostic, Result};
use crate::source::{COMMENTS, Line, Source, Span, Word, nearest};
use crate::yokai::rules::{Action, Deal};

/// The records of a file, which lines of dashes separate. A file with none has one empty record.
pub(crate) fn records(
    source: &Source,
    budget: &Budget,
) -> impl Iterator<Item = Result<Record>> + use<> {
    let (mut lines, budget) = (source.lines().peekable(), budget.clone());
    // A file that is not valid text yields that error and no record.
    let decoding_error = source.check_decoded(COMMENTS).err();
    let is_decoded = decoding_error.is_none();
    // The first iteration always takes this span, so only it can read a record with no line.
    let mut start = Some(source.span(0..0));
    let records = std::iter::from_fn(move || {
        skip_separators(&mut lines);
        let first = lines.peek().map(|line| line.span().clone()).or(start.take())?;
        let record = read(&mut lines, first, &budget);
        // After an error, skip to the next separator, so that the remaining lines are not read as
        // another record.
        lines.by_ref().take_while(|line| !is_separator(line)).for_each(drop);
        Some(record)
    });
    decoding_error
        .map(|error| Err(error.into()))
        .into_iter()
        .chain(records.take_while(move |_| is_decoded))
}

impl Record {
    /// The one record of a file.
    pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Record> {
        source.check_decoded(COMMENTS)?;
        Record::read_lines(source.lines(), source, budget)
    }

    /// The record of a file, as it would be with the `typed` lines at its end.
    pub(crate) fn read_with(source: &Source, typed: &Source, budget: &Budget) -> Result<Record> {
        [source, typed].iter().try_for_each(|text| text.check_decoded(COMMENTS))?;
        Record::read_lines(source.lines().chain(typed.lines()), source, budget)
    }

    fn read_lines(
        lines: impl Iterator<Item = Line>,
        source: &Source,
        budget: &Budget,
    ) -> Result<Record> {
        let mut lines = lines.peekable();
        skip_separators(&mut lines);
        let first = lines.peek().map_or(source.span(0..0), |line| line.span().clone());
        let record = read(&mut lines, first, budget)?;
        skip_separators(&mut lines);
        lines.next().map_or(Ok(record), |line| {
            let hint =
                "only `score` and `selfplay` take several; put this one in a file of its own";
            Err(line.span().error("a second record starts here", hint).into())
        })
    }
}

/// Whether the line separates two records. That is usually `---`, but any line of dashes other than
/// a single `-` counts, since a word processor may replace hyphens with Unicode dashes.
pub(crate) fn is_separator(line: &Line) -> bool {
    let text = line.span().text();
    text != "-" && text.chars().all(|c| matches!(c, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}'))
}

fn skip_separators(lines: &mut Peekable<impl Iterator<Item = Line>>) {
    while lines.next_if(is_separator).is_some() {}
}

/// Reads one record, up to a separator. `first` is the span of its first line.
fn read(
    lines: &mut Peekable<impl Iterator<Item = Line>>,
    first: Span,
    budget: &Budget,
) -> Result<Record> {
    budget.check()?;
    let (mut headers, mut early_fixes, mut last) = (Headers::default(), Vec::new(), first.clone());
    // A `fix` may stand among the headers. It is put aside until they have set up the game.
    let is_early = |line: &Line| is_header(line) || starts_with(line, "fix");
    while let Some(mut line) = lines.next_if(is_early) {
        budget.check()?;
        last = line.span().clone();
        match line.next_if(|word| word.key() != "fix") {
            Some(keyword) => headers.add(keyword, line)?,
            None => early_fixes.push(line),
        }
    }
    let mut record = Record { last, ..headers.record(first)? };
    for line in early_fixes.into_iter().chain(lines.peeking_take_while(|line| !is_separator(line)))
    {
        record.read_line(line)?;
    }
    Ok(record)
}

fn is_header(line: &Line) -> bool {
    header::KEYWORDS.iter().any(|keyword| starts_with(line, keyword))
}

/// A line that starts with `NAME:` is a round, even if the name is a keyword.
fn starts_with(line: &Line, keyword: &str) -> bool {
    let mut line = line.clone();
    line.eat(keyword) && !line.eat(":")
}

impl Record {
    /// Reads a line after the headers: a player's actions, a `fix` or `shown`.
    fn read_line(&mut self, mut line: Line) -> Result<(), Diagnostic> {
        let span = line.span().clone();
        if self.shown {
            return Err(span.error(
                "nothing can follow `shown`",
                "it closes the record; `---` starts a new one",
            ));
        }
        self.last = span.clone();
        if let Some(name) = syntax::speaker(&mut line) {
            self.read_round(&name, line)
        } else if line.eat("fix") {
            let step = syntax::card_move(&mut line, &self.game.table)?;
            line.finish("a `fix` has a line of its own")?;
            self.play(&ParsedAction::new(Action::Fix(step), span))
        } else if line.eat("shown") {
            self.read_shown(line)
        } else {
            Err(self.misplaced(&line.expect("a word", "")?))
        }
    }

    fn read_round(&mut self, name: &Word, mut line: Line) -> Result<(), Diagnostic> {
        let seat = self.game.setup.seat(name.text()).map_err(|error| {
            let key = name.key();
            let is_keyword = header::KEYWORDS.iter().chain(&["fix", "shown"]).contains(&&*key);
            name.blame(if is_keyword {
                error.with_hint(format!("`{key}` takes no colon"))
            } else {
                error
            })
        })?;
        self.game.check_turn(seat).map_err(|error| name.blame(error))?;
        while line.peek().is_some() {
            for stated in syntax::actions(&mut line, &self.game)? {
                self.game.check_turn(seat).map_err(|error| stated.span.blame(error))?;
                self.play(&stated)?;
            }
        }
        Ok(())
    }

    /// Reads `shown`, which lists the colours in the reading order of the final table, and sorts
    /// them by card to get the deal.
    fn read_shown(&mut self, line: Line) -> Result<(), Diagnostic> {
        let (span, table) = (line.span().clone(), self.game.table);
        let in_reading_order = table.cards.iter().sorted_by_key(|&card| table.cell(card));
        let shown = in_reading_order
            .zip(header::all_colours(line, self.game.setup.size)?)
            .sorted()
            .collect_vec();
        for &(card, colour) in &shown {
            let hint = "`shown` gives the final table in reading order; is a `fix` missing?";
            self.check_colour(card, colour).map_err(|error| span.blame(error.with_hint(hint)))?;
        }
        self.deal = Some(Deal(shown.into_iter().map(|(_, colour)| colour).collect()));
        self.shown = true;
        Ok(())
    }

    /// The error for a line among the rounds that starts with the unexpected `word`.
    fn misplaced(&self, word: &Word) -> Diagnostic {
        let key = word.key();
        if header::KEYWORDS.contains(&&*key) {
            return word.error(
                format!("the header `{key}` comes too late"),
                "headers go before the first round",
            );
        }
        let due = self.game.setup.name(self.game.to_act().unwrap_or_default());
        let round = format!("a round starts with its player and a colon, as in `{due}: look 1 2`");
        let is_round = ACTIONS.contains(&&*key) || self.game.setup.seat(&key).is_ok();
        let near = nearest(&key, header::KEYWORDS.into_iter().chain(["fix", "shown"]));
        word.is_not("a header or a round", near.filter(|_| !is_round).unwrap_or(round))
    }
}
